"""Every possible map: how many give each result, and what they look like."""

import streamlit as st

from gerry.figures import charts
from gerry.model.metrics import score
from gerry.model.problem import Problem
from gerry.plurals import agreeing, big, count
from gerry.ui import page
from gerry.ui.session import proofs
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import census, components, measures
from gerry.workers import tasks
from gerry.workers.tasks import Histogram

MOST_PILLS = 14  # with more results than this to choose from, they are offered in a drop-down list

# Keys in st.session_state.
CHOSEN_SEATS = "bar"  # the number of seats whose examples are on show
EXAMPLES_SEED = "examples-seed"
LOG_SCALE = "log"
HISTOGRAM = "histogram"


def show(state: VisitorState) -> None:
    st.title("All possible maps", anchor=False)
    problem = page.problem_or_message(state)
    if problem is None:
        return
    with st.container():
        histogram = census.fetch(state, seed=st.session_state.get(EXAMPLES_SEED, 0))
    if histogram is None:
        return
    if not histogram.by_seats:
        st.info(f"No valid map exists: that is proven. {problem.obstacle() or ''}")
        return

    state.record_answer_shown()
    party = state.workspace.party
    seats_by_map = _seats_of_known_maps(state, problem)
    lines = [_summary(histogram, party)]
    for name, seats in seats_by_map.items():
        lines.append(f"{name}: {census.rarity(histogram, seats, party)}")
    st.markdown("  \n".join(lines))

    if st.session_state.get(CHOSEN_SEATS) not in histogram.by_seats:
        st.session_state[CHOSEN_SEATS] = max(histogram.by_seats)
    figure = charts.histogram(
        histogram.by_seats,
        party,
        census.marks(problem, party, seats_by_map),
        height=290,
        chosen=st.session_state[CHOSEN_SEATS],
        log=st.session_state.get(LOG_SCALE, False),
    )
    components.chart(figure, key=HISTOGRAM, on_select=_choose_clicked_bar, selection_mode="points")
    _controls(list(histogram.by_seats))
    _examples(state, problem, histogram, seats=st.session_state[CHOSEN_SEATS])


def _summary(histogram: Histogram, party: str) -> str:
    """How many maps there are, and the range of their results."""
    by_seats = histogram.by_seats
    total = sum(by_seats.values())
    if histogram.exact:
        ways = agreeing(total, "way", "ways")
        how_many = f"These voters can be split into districts in **{big(total)} {ways}**."
    else:
        how_many = f"{count(total, 'map')} {agreeing(total, 'was', 'were')} sampled."
    if len(by_seats) == 1:
        spread = f"{count(min(by_seats), 'seat')} every time"
    else:
        mean = sum(seats * plans for seats, plans in by_seats.items()) / total
        spread = f"from {min(by_seats)} to {count(max(by_seats), 'seat')}, and {mean:.1f} on average"
    return f"{how_many} Party {party} wins {spread}."


def _seats_of_known_maps(state: VisitorState, problem: Problem) -> dict[str, int]:
    """The favoured party's seats in the engine's map and in the visitor's, by their names, if they are valid."""
    engine_plan = state.fresh_plan
    if engine_plan is None:
        best = proofs.known(state, state.workspace.question)
        engine_plan = best.plan if best else None
    plans = {"The engine's map": engine_plan, "Your map": state.workspace.drawn_plan()}

    party = state.workspace.party
    seats_by_map = {}
    for name, plan in plans.items():
        seats = None if plan is None else score(problem, plan, party).seats
        if seats:
            seats_by_map[name] = seats[party]
    return seats_by_map


def _controls(results: list[int]) -> None:
    """The row under the histogram. `results` are the numbers of seats that some map gives."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Example maps with this many seats:", width="content")
        if len(results) <= MOST_PILLS:
            st.pills("Seats", results, key=CHOSEN_SEATS, label_visibility="collapsed", required=True)
        else:
            st.selectbox("Seats", results, key=CHOSEN_SEATS, label_visibility="collapsed", width=120)
        st.button("Others", on_click=_choose_other_examples, icon=":material/casino:")
        st.toggle("Log scale", key=LOG_SCALE, persist_state="session", help="Makes the rarest results visible.")


def _choose_clicked_bar() -> None:
    clicked = st.session_state[HISTOGRAM].selection.points
    if clicked:
        st.session_state[CHOSEN_SEATS] = clicked[0]["x"]


def _choose_other_examples() -> None:
    st.session_state[EXAMPLES_SEED] = st.session_state.get(EXAMPLES_SEED, 0) + 1


def _examples(state: VisitorState, problem: Problem, histogram: Histogram, seats: int) -> None:
    plans = histogram.examples.get(seats)
    if not plans:
        st.info("The maps could be counted, but picking examples of this shape needs more memory than is allowed.")
        return
    party = state.workspace.party
    description = f"An example map in which {party} wins {count(seats, 'seat')}."
    columns = st.columns(tasks.EXAMPLES)
    for number, (plan, column) in enumerate(zip(plans, columns, strict=False)):
        key = f"example-{number}"
        scored = score(problem, plan, party)
        with column:
            components.district_map(key, state.workspace, plan, description, scored=scored)
            measures.panel(key, scored)
    if histogram.exact:
        st.caption(
            "Each is picked uniformly at random. "
            f"Maps that give {party} {count(seats, 'seat')}: {big(histogram.by_seats[seats])}."
        )
