"""Every possible map: how many give each result, and what they look like."""

import streamlit as st

from gerry.figures import charts
from gerry.model.metrics import score
from gerry.model.problem import Problem
from gerry.plurals import big, count
from gerry.ui import page
from gerry.ui.session import proofs
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import census, components, measures
from gerry.workers import tasks
from gerry.workers.tasks import Histogram


def show(state: VisitorState) -> None:
    st.title("All possible maps", anchor=False)
    problem = page.problem_or_message(state)
    if problem is None:
        return
    with st.container():
        histogram = census.fetch(state, st.session_state.get("examples-seed", 0))
    if histogram is None:
        return
    if not histogram.by_seats:
        st.info(f"No valid map exists: that is proven. {problem.obstacle() or ''}")
        return

    party, by_seats = state.workspace.party, histogram.by_seats
    marks = _marks(state, problem)
    total = sum(by_seats.values())
    mean = sum(seats * plans for seats, plans in by_seats.items()) / total
    ways = f"{big(total)} way{'s' * (total > 1)}"
    opening = (
        f"These voters can be split into districts in **{ways}**."
        if histogram.exact
        else f"{total:,} maps were sampled."
    )
    spread = f"from {min(by_seats)} to {max(by_seats)} seats, and {mean:.1f} on average"
    spread = spread if len(by_seats) > 1 else f"{count(min(by_seats), 'seat')} every time"
    rarities = [f"{name}: {census.rarity(histogram, seats, party)}" for name, seats in marks.items()]
    st.markdown("  \n".join([f"{opening} Party {party} wins {spread}.", *rarities]))

    if st.session_state.get("bar") not in by_seats:
        st.session_state["bar"] = max(by_seats)
    arrows, log = census.arrows(problem, party, marks), st.session_state.get("log", False)
    made = charts.histogram(by_seats, party, arrows, 290, st.session_state["bar"], log)
    components.chart(made, "histogram", on_select=_pick_bar, selection_mode="points")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Example maps with this many seats:", width="content")
        picker = st.pills if len(by_seats) <= 14 else st.selectbox
        options = {"required": True} if len(by_seats) <= 14 else {"width": 120}
        picker("Seats", list(by_seats), key="bar", label_visibility="collapsed", **options)  # type: ignore[operator]
        st.button("Others", on_click=_reshuffle, icon=":material/casino:")
        st.toggle("Log scale", key="log", persist_state="session", help="Makes the rarest results visible.")
    _examples(state, problem, histogram, st.session_state["bar"])


def _marks(state: VisitorState, problem: Problem) -> dict[str, int]:
    party, plan = state.workspace.party, state.fresh_plan
    if plan is None and (best := proofs.known(state, state.workspace.question)):
        plan = best.plan
    plans = {"The engine's map": plan, "Your map": state.workspace.drawn_plan()}
    seats = {name: score(problem, plan, party).seats for name, plan in plans.items() if plan is not None}
    return {name: won[party] for name, won in seats.items() if won}


def _pick_bar() -> None:
    if points := st.session_state["histogram"].selection.points:
        st.session_state["bar"] = points[0]["x"]


def _reshuffle() -> None:
    st.session_state["examples-seed"] = st.session_state.get("examples-seed", 0) + 1


def _examples(state: VisitorState, problem: Problem, histogram: Histogram, seats: int) -> None:
    party, plans = state.workspace.party, histogram.examples.get(seats)
    if not plans:
        st.info("The maps could be counted, but picking examples of this shape needs more memory than is allowed.")
        return
    for number, (plan, column) in enumerate(zip(plans, st.columns(tasks.EXAMPLES), strict=False)):
        with column:
            scored = score(problem, plan, party)
            description = f"An example map in which {party} wins {count(seats, 'seat')}."
            components.district_map(f"example-{number}", state.workspace, plan, description, scored=scored)
            measures.panel(f"example-{number}", scored)
    if histogram.exact:
        st.caption(
            f"Each is picked uniformly at random. "
            f"Maps that give {party} {count(seats, 'seat')}: {big(histogram.by_seats[seats])}."
        )
