"""The solver settings, folded away in the sidebar."""

from typing import Any

import streamlit as st

from gerry import limits
from gerry.lesson.workspace import Workspace
from gerry.search.solving import DEFAULT_WORK
from gerry.ui.session.controls import tied

METHODS = {
    "ising": "The paper's Ising method",
    "auto": "Fastest: exact and recombination",
    "exact": "Exact search, with a proof",
    "recom": "Recombination, for big grids",
}
SAMPLERS = {"swap": "Swap tabu (ours)", "tabu": "Tabu search (dwave-tabu)", "neal": "Annealing (dwave-neal)"}
DEFAULTS = {"method": "ising", "sampler": "swap", "updates": 40, "effort": None}
DEFAULTS |= {"stop_early": False, "double_boundary": True, "seed": 0}
SWAPS_PER_CELL = 2  # low on purpose: with much more, nearly any weights succeed and there is no curve to watch
ISING_CELLS = 150  # beyond about this many, the Ising method seldom finds a valid map in the page's budget


def _chosen() -> dict[str, Any]:
    return st.session_state.setdefault("settings", dict(DEFAULTS))


def _setting(name: str) -> dict[str, Any]:
    return tied(f"setting-{name}", _chosen()[name], lambda entered: _chosen().update({name: entered}))


def _cells(workspace: Workspace) -> int:
    return workspace.shape[0] * workspace.shape[1]


def suit(example: Workspace) -> None:
    """Choose the method that shows an example at its best."""
    _chosen()["method"] = "ising" if _cells(example) <= ISING_CELLS else "auto"


def advice(workspace: Workspace) -> str | None:
    if _chosen()["method"] == "ising" and _cells(workspace) > ISING_CELLS:
        return "The Ising method struggles on a grid this big. Under Solver settings, try the fastest method."
    return None


def options(workspace: Workspace) -> tuple[tuple[str, Any], ...]:
    """The arguments for `gerry.solve`."""
    chosen = dict(_chosen())
    if chosen["method"] != "ising":
        work = None if chosen["method"] == "exact" else DEFAULT_WORK
        return ("method", chosen["method"]), ("seed", chosen["seed"]), ("work", work)
    if chosen["effort"] is None and chosen["sampler"] == "swap":
        chosen["effort"] = SWAPS_PER_CELL * _cells(workspace)
    return tuple(chosen.items())


def show(workspace: Workspace) -> None:
    section = st.expander("Solver settings", icon=":material/tune:", key="section-settings", on_change="rerun")
    if not section.open:
        return
    with section:
        st.selectbox("Method", list(METHODS), format_func=METHODS.__getitem__, **_setting("method"))
        if _chosen()["method"] == "ising":
            _ising(workspace)
        st.number_input("Seed", 0, help="The same seed gives the same run.", **_setting("seed"))


def _ising(workspace: Workspace) -> None:
    st.radio("Sampler", list(SAMPLERS), format_func=SAMPLERS.__getitem__, **_setting("sampler"))
    swap = _chosen()["sampler"] == "swap"
    st.caption(
        "Swapping cells never breaks the size rules, so weights A and B have no effect. Only C against D is tuned."
        if swap
        else "This flips single bits of the paper's own model, and tunes A, B, C and D. On a 7 x 10 grid it "
        "rarely finds a valid map, even in minutes, and then a poor one. The Small grid under Examples suits it."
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
        "Effort in each update (N_TS)",
        1,
        limits.EFFORT.value,
        value=None,
        step=50,
        placeholder=f"{SWAPS_PER_CELL * _cells(workspace)} swaps" if swap else "The sampler's default",
        help="Steps that the sampler takes with each set of weights. The fewer, the more the weights matter.",
        **_setting("effort"),
    )
    st.toggle("Stop as soon as the bound is reached", **_setting("stop_early"))
    if workspace.adjacency == "diagonal" and not workspace.periodic:
        st.toggle("Count bonds at the boundary twice, as the paper does", **_setting("double_boundary"))
