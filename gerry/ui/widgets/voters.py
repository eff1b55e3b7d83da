"""The left half of the first page: painting the voters, and what each party could win with them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.lesson.presets import presets
from gerry.model.problem import Problem
from gerry.model.random_grids import random_grid
from gerry.model.rules import PARTIES
from gerry.model.workspace import Workspace
from gerry.plurals import count
from gerry.ui.session import proofs
from gerry.ui.session.controls import controlled
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components
from gerry.ui.widgets.rules import change_workspace, workspace_control

ENOUGH_FOR_HELP = (
    "“Enough for” is the seats that the votes could buy if districts could be in pieces. "
    "That is the paper's Nmax, once the votes are put in lowest terms."
)
FIRST_RANDOM_GRID = {"share": 50, "clustering": 0, "seed": 0}  # the first two are in per cent
OFFERED_SIZES = 3


def editor(state: VisitorState, height: str) -> None:
    """The grid to paint on, and under it the ways to replace or resize it."""
    components.voter_editor(state, height)
    with st.container(horizontal=True):
        st.menu_button("Examples", list(presets()), key="preset", on_click=_load_example)
        _popover("Random", _random_controls)
        _popover("Size", lambda: _size_controls(state.workspace))


def _popover(label: str, draw: Callable[[], None]) -> None:
    """`draw` is called only while it is open."""
    popover = st.popover(label, key=f"section-{label}", on_change="rerun")
    if popover.open:
        with popover:
            draw()


def _load_example() -> None:
    """The visitor's own districts stay, as far as they fit."""
    example = presets()[st.session_state["preset"]]
    change_workspace(lambda old: replace(example, drawn=old.drawn_on(example.shape)))


def _random_controls() -> None:
    """Changing any of them scatters the voters anew."""
    settings = st.session_state.setdefault("random-grid", dict(FIRST_RANDOM_GRID))

    def scatter_with(name: str, value: int) -> None:
        settings[name] = value
        change_workspace(lambda old: _with_random_voters(old, settings))

    def control(name: str) -> dict[str, Any]:
        return controlled(f"grid-{name}", settings[name], partial(scatter_with, name))

    st.button(
        "Scatter the voters again",
        on_click=lambda: scatter_with("seed", settings["seed"] + 1),
        width="stretch",
        icon=":material/casino:",
    )
    per_cent: dict[str, Any] = {"min_value": 0, "max_value": 100, "format": "%d%%"}
    st.slider("Party A's share of the votes", **per_cent, **control("share"))
    st.slider("Clustering: like lives near like", step=5, **per_cent, **control("clustering"))
    st.number_input("Seed: the same seed gives the same grid", min_value=0, **control("seed"))


def _with_random_voters(workspace: Workspace, settings: dict[str, int]) -> Workspace:
    """Blank cells stay blank."""
    rows, columns = workspace.shape
    blank = [[votes is None for votes in row] for row in workspace.grid]
    votes = random_grid(
        rows,
        columns,
        share=settings["share"] / 100,
        clustering=settings["clustering"] / 100,
        votes_per_cell=workspace.votes_per_cell,
        seed=settings["seed"],
        blank=blank,
    )
    grid = votes.astype(object)  # which can hold None
    grid[blank] = None
    return workspace.with_grid(grid.tolist())


def _size_controls(workspace: Workspace) -> None:
    rows, columns = workspace.shape
    most = limits.CELLS.value
    st.number_input("Rows", min_value=1, max_value=most, **workspace_control("rows", rows, _with_rows))
    st.number_input("Columns", min_value=1, max_value=most, **workspace_control("columns", columns, _with_columns))
    st.caption("Your painting stays. New cells go to party B.")


def _with_rows(workspace: Workspace, rows: int) -> Workspace:
    _, columns = workspace.shape
    return workspace.resized(rows, columns)


def _with_columns(workspace: Workspace, columns: int) -> Workspace:
    rows, _ = workspace.shape
    return workspace.resized(rows, columns)


def problem_or_sizes(state: VisitorState) -> Problem | None:
    """The problem, or None after offering the nearest district sizes that would make one."""
    try:
        return state.workspace.problem()
    except GerryError as error:
        st.warning(str(error))
    with st.container(horizontal=True):
        for size in _nearest_sizes(state.workspace):
            st.button(f"Use districts of {size}", on_click=_use_district_size, args=[size])
    return None


def _nearest_sizes(workspace: Workspace) -> list[int]:
    """District sizes that divide the grid, other than one cell and all of them."""
    cells = len(_votes_for_a(workspace))
    sizes = [size for size in range(2, cells) if cells % size == 0]
    sizes.sort(key=lambda size: abs(size - workspace.district_size))
    return sorted(sizes[:OFFERED_SIZES])


def _use_district_size(size: int) -> None:
    change_workspace(lambda old: replace(old, district_size=size))


def _votes_for_a(workspace: Workspace) -> list[int]:
    """Party A's votes in each cell that is not blank."""
    return [votes for row in workspace.grid for votes in row if votes is not None]


def total_votes(workspace: Workspace) -> dict[str, int]:
    """Each party's votes, even on a grid that does not divide into districts."""
    votes_for_a = _votes_for_a(workspace)
    everyone = len(votes_for_a) * workspace.votes_per_cell
    return {"A": sum(votes_for_a), "B": everyone - sum(votes_for_a)}


def totals(state: VisitorState, problem: Problem | None) -> None:
    """A box for each party: its votes, the seats that they are enough for, and the seats of its best map."""
    votes = total_votes(state.workspace)
    everyone = max(sum(votes.values()), 1)  # every cell may be blank
    columns = st.container(key="totals").columns(2, wrap=False)
    for party, column in zip(PARTIES, columns, strict=True):
        with column.container(border=True, gap="xxsmall", key=f"totals-{party}"):
            lines = [f"**Party {party}: {count(votes[party], 'vote')}** ({votes[party] / everyone:.0%})"]
            if problem is not None:
                lines.append(f"Enough for {problem.enough_for(party):,} of {count(problem.district_count, 'seat')}")
                lines.append(_best_map_line(state, party))
            st.markdown("  \n".join(lines), help=ENOUGH_FOR_HELP if party == "A" else None)


def _best_map_line(state: VisitorState, party: str) -> str:
    result = proofs.known(state, replace(state.workspace.maximising, party=party))
    if result is None:
        return "Best map: warming up…"
    if result.status == "infeasible":
        return "Proven: **no valid map exists**"
    if result.seats is None:
        return f"Best map: at most {result.upper_bound:,}, if any"
    if result.status == "optimal":
        return f"Best map: **{count(result.seats, 'seat')}, proven**"
    return f"Best map: **{result.seats:,} to {count(result.upper_bound, 'seat')}**"
