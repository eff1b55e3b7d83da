"""The left half of the first page: painting the voters, and what each party could win with them."""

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
from gerry.ui.widgets import components, rules

NMAX = (
    "“Enough for” is the seats that the votes could buy if districts could be in pieces. "
    "That is the paper's Nmax, once the votes are put in lowest terms."
)


def editor(state: VisitorState, height: str) -> None:
    components.voter_editor(state, height)
    with st.container(horizontal=True):
        st.menu_button("Examples", list(presets()), key="preset", on_click=_load_preset)
        for label, draw in (("Random", _random), ("Size", _size)):
            section = st.popover(label, key=f"section-{label}", on_change="rerun")
            if section.open:
                with section:
                    draw(state)


def _load_preset() -> None:
    example = presets()[st.session_state["preset"]]
    rules.apply(lambda old: replace(example, drawn=old.drawn_on(example.shape)))


def _random(state: VisitorState) -> None:
    chosen = st.session_state.setdefault("scatter", {"share": 50, "clustering": 0, "seed": 0})

    def scatter(name: str, value: int) -> None:
        chosen[name] = value
        rules.apply(lambda old: _scattered(old, chosen["share"] / 100, chosen["clustering"] / 100, chosen["seed"]))

    def control(name: str) -> dict[str, Any]:
        return controlled(f"grid-{name}", chosen[name], partial(scatter, name))

    st.button(
        "Scatter the voters again",
        on_click=lambda: scatter("seed", chosen["seed"] + 1),
        width="stretch",
        icon=":material/casino:",
    )
    st.slider("Party A's share of the votes", 0, 100, format="%d%%", **control("share"))
    st.slider("Clustering: like lives near like", 0, 100, step=5, format="%d%%", **control("clustering"))
    st.number_input("Seed: the same seed gives the same grid", 0, **control("seed"))


def _scattered(workspace: Workspace, share: float, clustering: float, seed: int) -> Workspace:
    blank = [[votes is None for votes in row] for row in workspace.grid]
    options = {"share": share, "clustering": clustering, "votes_per_cell": workspace.votes_per_cell, "seed": seed}
    grid = random_grid(*workspace.shape, **options, blank=blank).astype(object)  # type: ignore[arg-type]
    grid[blank] = None
    return workspace.with_grid(grid.tolist())


def _size(state: VisitorState) -> None:
    rows, columns = state.workspace.shape
    most = limits.CELLS.value
    st.number_input("Rows", 1, most, **rules.bound("rows", rows, lambda old, n: old.resized(n, old.shape[1])))
    st.number_input("Columns", 1, most, **rules.bound("columns", columns, lambda old, n: old.resized(old.shape[0], n)))
    st.caption("Your painting stays. New cells go to party B.")


def problem_or_sizes(state: VisitorState) -> Problem | None:
    """The problem, or None after offering the nearest district sizes that would make one."""
    workspace = state.workspace
    try:
        return workspace.problem()
    except GerryError as error:
        st.warning(str(error))
    cells = sum(votes is not None for row in workspace.grid for votes in row)
    sizes = [size for size in range(2, cells) if cells % size == 0]
    with st.container(horizontal=True):
        for size in sorted(sorted(sizes, key=lambda size: abs(size - workspace.district_size))[:3]):
            st.button(
                f"Use districts of {size}",
                on_click=rules.apply,
                args=[lambda old, size=size: replace(old, district_size=size)],
            )
    return None


def totals(state: VisitorState, problem: Problem | None) -> None:
    workspace = state.workspace
    values = [votes for row in workspace.grid for votes in row if votes is not None]
    everyone = len(values) * workspace.votes_per_cell
    for party, votes, column in zip(
        PARTIES, (sum(values), everyone - sum(values)), st.container(key="totals").columns(2, wrap=False), strict=True
    ):
        with column.container(border=True, gap="xxsmall", key=f"totals-{party}"):
            lines = [f"**Party {party}: {count(votes, 'vote')}** ({votes / max(everyone, 1):.0%})"]
            if problem is not None:
                lines.append(f"Enough for {problem.enough_for(party):,} of {count(problem.district_count, 'seat')}")
                lines.append(_most(state, party))
            st.markdown("  \n".join(lines), help=NMAX if party == "A" else None)


def _most(state: VisitorState, party: str) -> str:
    result = proofs.known(state, replace(state.workspace.maximising, party=party))
    if result is None:
        return "Best map: warming up…"
    if result.status == "infeasible":
        return "Proven: **no valid map exists**"
    if result.seats is None:
        return f"Best map: at most {result.upper_bound:,}, if any"
    if result.status == "optimal":
        return f"Best map: **{count(result.seats, 'seat')}, proven**"
    return f"Best map: **{result.seats:,} to {result.upper_bound:,} seats**"
