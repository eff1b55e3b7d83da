"""How the first page searches: one choice beside the Run button, and the rest folded away in the sidebar."""

from typing import Any

import streamlit as st

from gerry import limits
from gerry.lesson import run_options
from gerry.model.workspace import Workspace
from gerry.ui.session.controls import controlled

METHODS = {
    "ising": "The paper's Ising method",
    "auto": "Fastest: exact and recombination",
    "exact": "Exact search, with a proof",
    "recom": "Recombination, for big grids",
}
SAMPLERS = {"swap": "Our quick search", "tabu": "The paper's method", "neal": "Annealing (dwave-neal)"}
SAMPLER_CAPTIONS = {
    "swap": "Swaps cells between districts, on the paper's energy.",
    "tabu": "dwave-tabu on the paper's own model. It takes longer.",
    "neal": "dwave-neal on the paper's own model.",
}
SAMPLERS_BESIDE_RUN = ("swap", "tabu")
BIT_FLIPPING_SAMPLERS = ("tabu", "neal")
BIT_FLIPPING_CELLS = 150  # beyond about this many, those samplers seldom find a valid map in the page's budget


def _settings() -> dict[str, Any]:
    """The visitor's choices. They are kept apart from their widgets, which are gone while the section is folded."""
    return st.session_state.setdefault("settings", dict(run_options.DEFAULTS))


def _setting_control(name: str) -> dict[str, Any]:
    """The keywords for a widget that shows and sets one setting."""

    def store(entered: Any) -> None:
        _settings()[name] = entered

    return controlled(f"setting-{name}", _settings()[name], store)


def _use_sampler(sampler: str | None) -> None:
    """It clears the effort too, because one that suits one sampler does not suit another."""
    if sampler:
        _settings().update(method="ising", sampler=sampler, effort=None)


def options(workspace: Workspace) -> tuple[tuple[str, Any], ...]:
    """The options of `tasks.run` that the settings come to on this grid."""
    return run_options.options(workspace, **_settings())


def choice_beside_run(workspace: Workspace) -> None:
    """A switch between the two main samplers. Neither is selected if the sidebar has chosen something else."""
    method = _settings()["method"]
    sampler = _settings()["sampler"] if method == "ising" else None
    is_offered = sampler in SAMPLERS_BESIDE_RUN
    st.segmented_control(
        "How to search",
        SAMPLERS_BESIDE_RUN,
        format_func=SAMPLERS.__getitem__,
        label_visibility="collapsed",
        width="stretch",
        required=is_offered,
        **controlled("search", sampler if is_offered else None, _use_sampler),
    )
    rows, columns = workspace.shape
    if sampler is None:
        st.caption(f"Chosen under Solver settings: {METHODS[method].lower()}.")
    elif sampler in BIT_FLIPPING_SAMPLERS and rows * columns > BIT_FLIPPING_CELLS:
        st.caption("On a grid this big it takes minutes, and may find no valid map. Our quick search suits it better.")
    else:
        st.caption(SAMPLER_CAPTIONS[sampler])


def show(workspace: Workspace) -> None:
    """All the settings, for the sidebar."""
    st.selectbox("Method", list(METHODS), format_func=METHODS.__getitem__, **_setting_control("method"))
    if _settings()["method"] == "ising":
        _ising_settings(workspace)
    st.number_input("Seed", min_value=0, help="The same seed gives the same run.", **_setting_control("seed"))


def _ising_settings(workspace: Workspace) -> None:
    sampler = _settings()["sampler"]
    st.radio(
        "Sampler",
        list(SAMPLERS),
        format_func=SAMPLERS.__getitem__,
        **controlled("setting-sampler", sampler, _use_sampler),
    )
    st.number_input(
        "Updates",
        min_value=1,
        max_value=limits.UPDATES.value,
        step=10,
        help="Sets of weights to try. The paper tries 1,000.",
        **_setting_control("updates"),
    )
    st.number_input(
        "Effort in each update",
        min_value=1,
        max_value=limits.EFFORT.value,
        value=None,  # which lets the box be empty
        step=1_000,
        placeholder="Grows as needed",
        help="Steps that the sampler takes with each set of weights: the paper's N_TS. Left empty, it starts low and "
        "grows until a map wins as many seats as the votes allow. The fewer steps, the more the weights matter.",
        **_setting_control("effort"),
    )
    if sampler in BIT_FLIPPING_SAMPLERS:
        st.number_input(
            "Districts redrawn at a time",
            min_value=2,
            max_value=limits.CELLS.value,
            help="The window. One as large as the map hands the sampler the whole model, which seldom works.",
            **_setting_control("window"),
        )
    st.toggle("Stop as soon as nothing better is possible", **_setting_control("stop_early"))
    if workspace.adjacency == "diagonal" and not workspace.periodic:
        st.toggle("Count bonds at the boundary twice, as the paper does", **_setting_control("double_boundary"))
