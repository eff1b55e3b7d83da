"""Draw districts by hand, on your own grid or on a challenge."""

from dataclasses import replace

import numpy as np
import streamlit as st

from gerry.lesson.challenges import Challenge
from gerry.lesson.hints import Hint, finished_districts, next_district
from gerry.model.metrics import Score, score
from gerry.model.problem import Problem
from gerry.search.result import Result
from gerry.ui import page
from gerry.ui.session import jobs, proofs
from gerry.ui.session import state as states
from gerry.ui.session.state import State
from gerry.ui.widgets import census, chooser, components, figures, measures, rules
from gerry.wording import verdicts
from gerry.wording.numbers import count, one_in
from gerry.workers import tasks


def show(state: State) -> None:
    st.title("Draw your own districts", anchor=False)
    picker, brief = st.columns([1, 2], gap="medium", vertical_alignment="bottom")
    left, right = st.columns([3, 2], gap="medium")
    with picker:
        chooser.show(state)
    with left:
        problem = page.problem_or_message(state)
    if problem is None:
        return
    workspace, challenge = state.workspace, chooser.intact(state)
    plan = workspace.drawn_plan()
    scored = score(problem, plan, workspace.party)
    brief.markdown(_brief(state, problem, challenge))
    with right:
        best = proofs.best(state, workspace.question)
        hint = _help(state, best, challenge, finished=scored.valid)
    with left:
        components.district_editor(state, "draw", plan, "max(22rem, 100vh - 21.5rem)", hint.cells if hint else ())
    if scored.valid:
        with right:
            _judge(state, scored, best, challenge)
        _place(state, problem, plan, scored)


def _brief(state: State, problem: Problem, challenge: Challenge | None) -> str:
    party, seats = state.workspace.party, state.workspace.seats
    goal = "as many seats as possible" if seats is None else f"exactly {count(seats, 'seat')}"
    shape = "circles" if party == "A" else "diamonds"
    reason = ", its fair share" if challenge and challenge.kind == "proportional" else ""
    return (
        f"Party {party} ({shape}) has {problem.vote_share(party):.0%} of the votes. "
        f"**Give it {goal}{reason}.**  \nDrag over the cells to draw {count(problem.district_count, 'district')} of "
        f"{problem.district_size}, each in one piece. Click a cell again to take it out."
    )


def _help(state: State, best: Result | None, challenge: Challenge | None, finished: bool) -> Hint | None:
    """The buttons that help, and the hint if one was asked for on the map as it is now."""
    workspace = state.workspace
    engine = state.fresh_plan if state.fresh_plan is not None or best is None else best.plan

    def remember(name: str) -> None:
        st.session_state[name] = states.current().workspace

    with st.container(horizontal=True):
        st.button("Hint", icon=":material/lightbulb:", on_click=remember, args=["hinted"], disabled=finished)
        st.button(
            "Start from the engine's map",
            disabled=engine is None,
            on_click=lambda: rules.apply(lambda old: replace(old, drawn=engine.tolist())),  # type: ignore[union-attr]
        )
        if challenge:
            st.button("It can't be done", on_click=remember, args=["claimed"])
    if challenge and st.session_state.get("claimed") == workspace:
        if challenge.solutions:
            st.info(f"It can: 1 map in {one_in(challenge.solutions, challenge.plans)} does it. Keep going.")
        else:
            st.success(
                f"**Right: it is impossible.** A has the votes, but none of the {challenge.plans:,} valid maps does it."
            )
    if best and best.status == "infeasible":
        st.info(verdicts.judge(None, best).text)
        return None
    # A hint stays up while its district is being drawn.
    hinted = st.session_state.get("hinted")
    if best is None or hinted is None or hinted.question != workspace.question:
        return None
    if not np.array_equal(finished_districts(hinted), finished_districts(workspace)):
        return None
    if best.seats is None:
        st.info(verdicts.judge(None, best).text)
        return None

    goal = workspace.seats if challenge and workspace.seats else best.seats
    hint: Hint | None = next_district(hinted, goal, proofs.QUICK_WORK) if proofs.is_warm() else None
    if hint is None or not hint.proven:
        hint = jobs.need(state, "Looking for a hint.", tasks.hint, hinted, goal)
    if hint is None:
        return None
    seats = count(goal, "seat")
    if hint.cells:
        cells = "; ".join(f"row {row + 1}, column {column + 1}" for row, column in hint.cells[:10])
        st.info(f"The dotted cells make a district that still leads to {seats}.")
        st.caption(f"They are: {cells}{'…' if len(hint.cells) > 10 else '.'}")
    elif not hint.proven:
        st.warning(f"No way to {seats} was found from here, though one may exist.")
    elif goal != best.seats:
        st.warning(f"No district leads to {seats}, not even on an empty map.")
    else:
        st.warning(f"No next district leads to {seats} with the ones that you have finished. Undo or erase one.")
    return hint


def _judge(state: State, scored: Score, best: Result | None, challenge: Challenge | None) -> None:
    assert scored.seats is not None
    party = state.workspace.party
    st.markdown(f"Your map is valid. {measures.votes_against_seats(scored, party)}")
    if challenge and scored.seats[party] == challenge.workspace.seats:
        st.success(f"**Solved!** {challenge.solutions:,} of the {challenge.plans:,} valid maps do it.")
    elif best is not None:
        verdict = verdicts.judge(scored.seats[party], best)
        (st.success if verdict.proven_best else st.info)(verdict.text)


def _place(state: State, problem: Problem, plan: np.ndarray, scored: Score) -> None:
    assert scored.seats is not None
    party = state.workspace.party
    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.header("Your map", anchor=False)
        components.district_map("drawn-map", state.workspace, plan, "Your finished map.", scored=scored)
    with right:
        st.header("Among all maps", anchor=False)
        if histogram := census.fetch(state):
            seats = scored.seats[party]
            st.markdown(census.rarity(histogram, seats, party))
            marks = {"Proportional": problem.vote_share(party) * problem.district_count, "Your map": seats}
            figures.show(figures.histogram(histogram.by_seats, party, marks, seats, False, 320), "placed")
    measures.panel("drawn", scored, wide=True)
