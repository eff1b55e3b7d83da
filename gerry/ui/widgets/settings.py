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
EXPLAINED = {
    "swap": "Swaps cells between districts, on the paper's energy.",
    "tabu": "dwave-tabu on the paper's own model. It takes longer.",
    "neal": "dwave-neal on the paper's own model.",
}
LITERAL_CELLS = 150  # beyond about this many, the bit-flipping samplers seldom find a valid map in the page's budget


def _chosen() -> dict[str, Any]:
    return st.session_state.setdefault("settings", dict(run_options.DEFAULTS))


def _setting(name: str) -> dict[str, Any]:
    return controlled(f"setting-{name}", _chosen()[name], lambda entered: _chosen().update({name: entered}))


def _use(sampler: str | None) -> None:
    """An effort that suits one sampler does not suit another."""
    if sampler:
        _chosen().update(method="ising", sampler=sampler, effort=None)


def options(workspace: Workspace) -> tuple[tuple[str, Any], ...]:
    return run_options.options(workspace, **_chosen())


def choice(workspace: Workspace) -> None:
    chosen, offered = _chosen(), ("swap", "tabu")
    sampler = chosen["sampler"] if chosen["method"] == "ising" else None
    st.segmented_control(
        "How to search",
        offered,
        format_func=SAMPLERS.__getitem__,
        label_visibility="collapsed",
        width="stretch",
        required=sampler in offered,
        **controlled("search", sampler if sampler in offered else None, _use),
    )
    words = EXPLAINED[sampler] if sampler else f"Chosen under Solver settings: {METHODS[chosen['method']].lower()}."
    if sampler in ("tabu", "neal") and workspace.shape[0] * workspace.shape[1] > LITERAL_CELLS:
        words = "On a grid this big it takes minutes, and may find no valid map. Our quick search suits it better."
    st.caption(words)


def show(workspace: Workspace) -> None:
    st.selectbox("Method", list(METHODS), format_func=METHODS.__getitem__, **_setting("method"))
    if _chosen()["method"] == "ising":
        _ising(workspace)
    st.number_input("Seed", 0, help="The same seed gives the same run.", **_setting("seed"))


def _ising(workspace: Workspace) -> None:
    sampler = _chosen()["sampler"]
    st.radio(
        "Sampler", list(SAMPLERS), format_func=SAMPLERS.__getitem__, **controlled("setting-sampler", sampler, _use)
    )
    st.number_input(
        "Updates",
        1,
        limits.UPDATES.value,
        step=10,
        help="Sets of weights to try. The paper tries 1,000.",
        **_setting("updates"),
    )
    st.number_input(
        "Effort in each update",
        1,
        limits.EFFORT.value,
        value=None,
        step=1_000,
        placeholder="Grows as needed",
        help="Steps that the sampler takes with each set of weights: the paper's N_TS. Left empty, it starts low and "
        "grows until a map wins as many seats as the votes allow. The fewer steps, the more the weights matter.",
        **_setting("effort"),
    )
    if sampler != "swap":
        st.number_input(
            "Districts redrawn at a time",
            2,
            limits.CELLS.value,
            help="The window. One as large as the map hands the sampler the whole model, which seldom works.",
            **_setting("window"),
        )
    st.toggle("Stop as soon as nothing better is possible", **_setting("stop_early"))
    if workspace.adjacency == "diagonal" and not workspace.periodic:
        st.toggle("Count bonds at the boundary twice, as the paper does", **_setting("double_boundary"))
