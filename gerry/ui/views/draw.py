"""Draw districts by hand, on your own grid or on a challenge."""

import numpy as np
import streamlit as st

from gerry.figures import charts
from gerry.lesson.challenges import Challenge
from gerry.lesson.dead_ends import cases, dead_ends
from gerry.model.checks import place
from gerry.model.metrics import Score, score
from gerry.model.problem import Problem
from gerry.plurals import count, one_in
from gerry.search.result import Result
from gerry.ui import page
from gerry.ui.session import proofs
from gerry.ui.session import state as states
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import census, challenge_picker, components, hints, measures, rules
from gerry.wording import verdicts

HELPED = {
    "hinted": "A hint was used on this grid, and its link says so.",
    "shown": "A finished map was shown on this grid, and its link says so.",
}


def show(state: VisitorState) -> None:
    st.title("Draw your own districts", anchor=False)
    picker, brief = st.columns([2, 3], gap="medium", vertical_alignment="bottom")
    left, right = st.container(key="stage").columns([3, 2], gap="medium")
    with picker:
        challenge_picker.show(state)
    with left:
        problem = page.problem_or_message(state)
    if problem is None:
        return
    workspace, challenge = state.workspace, challenge_picker.intact(state)
    plan = workspace.drawn_plan()
    scored = score(problem, plan, workspace.party)
    met = scored.seats is not None and scored.seats[workspace.party] == workspace.seats
    claimed = challenge is not None and st.session_state.get("claimed") == workspace.question
    if challenge and workspace.help != "shown" and (met or (claimed and not challenge.solutions)):
        if workspace.help and state.challenge not in state.solved:
            state.hinted.add(state.challenge)
        state.solved.add(state.challenge)
    brief.markdown(_brief(state, problem, challenge))
    with right:
        best = proofs.best(state, workspace.question)
        _buttons(state, best, challenge, finished=scored.valid)
        if challenge and claimed and not met:
            _answer(challenge)
        dotted = hints.show(state, best, challenge)
        if scored.valid:
            _judge(state, scored, best, challenge)
        if workspace.help:
            st.caption(HELPED[workspace.help])
        challenge_picker.ticks(state)
    with left:
        components.district_editor(state, "draw", plan, "clamp(22rem, 100vh - 21.5rem, 56vh)", dotted)
    if challenge and claimed and not challenge.solutions:
        _why_not(challenge)
    elif scored.valid and (met or not challenge):  # the histogram would show whether a challenge can be done
        _place(state, problem, plan, scored)


def _brief(state: VisitorState, problem: Problem, challenge: Challenge | None) -> str:
    party, seats = state.workspace.party, state.workspace.seats
    goal = "as many seats as possible" if seats is None else f"exactly {count(seats, 'seat')}"
    shape = "" if problem.votes_per_cell > 1 else " (circles)" if party == "A" else " (diamonds)"
    reason = ", its fair share" if challenge and challenge.kind == "proportional" else ""
    return (
        f"Party {party}{shape} has {problem.vote_share(party):.0%} of the votes. "
        f"**Give it {goal}{reason}.**  \nDrag over the cells to draw {count(problem.district_count, 'district')} of "
        f"{problem.district_size}, each in one piece. Tap a cell again to take it out."
    )


def _buttons(state: VisitorState, best: Result | None, challenge: Challenge | None, finished: bool) -> None:
    engine = state.fresh_plan if state.fresh_plan is not None or best is None else best.plan
    with st.container(horizontal=True):
        st.button("Hint", icon=":material/lightbulb:", on_click=hints.ask, disabled=finished)
        if challenge:
            st.button(
                "It can't be done",
                on_click=lambda: st.session_state.update(claimed=states.current().workspace.question),
            )
        st.button(
            "Start from the engine's map",
            disabled=engine is None,
            help="This shows an answer, so the challenge will not count as solved." if challenge else None,
            on_click=rules.apply,
            args=[lambda old: old.with_shown(engine)],
        )


def _answer(challenge: Challenge) -> None:
    if challenge.solutions:
        st.info(f"It can: 1 map in {one_in(challenge.solutions, challenge.plans)} does it. Keep going.")
    else:
        st.success(
            f"**Right: it is impossible.** A has the votes, but none of the {challenge.plans:,} valid maps does it. "
            "See why below."
        )


def _why_not(challenge: Challenge) -> None:
    question = challenge.workspace
    found, ends = cases(question), dead_ends(question)
    st.header("Why it cannot be done", anchor=False)
    st.markdown(
        f"{hints.arithmetic(question)} Within that, the voter at {place(*found.voter)} can be in only "
        f"{count(len(ends), 'district')}, and each one is a dead end."
    )
    for number, (end, column) in enumerate(zip(ends, st.columns(len(ends)), strict=True)):
        with column:
            options = {"rings": end.trouble, "legend": False, "height": "16rem"}
            components.district_map(f"dead-end-{number}", question, end.plan, end.reason, **options)  # type: ignore[arg-type]
            st.markdown(end.reason)


def _judge(state: VisitorState, scored: Score, best: Result | None, challenge: Challenge | None) -> None:
    assert scored.seats is not None
    workspace = state.workspace
    seats = scored.seats[workspace.party]
    st.markdown(f"This map is valid. {measures.votes_against_seats(scored, workspace.party)}")
    if challenge is None:
        if best is not None:
            verdict = verdicts.judge(seats, best)
            (st.success if verdict.proven_best else st.info)(verdict.text)
    elif seats != workspace.seats:
        st.info(f"**Not yet:** the goal is exactly {workspace.seats}. Change some districts, unless it can't be done.")
    else:
        odds = f"{challenge.solutions:,} of the {challenge.plans:,} valid maps do it."
        if workspace.help == "shown":
            st.info(f"**This meets the goal, but an answer was shown.** {odds}")
        else:
            st.success(f"**{'Solved, with a hint.' if workspace.help else 'Solved!'}** {odds}")


def _place(state: VisitorState, problem: Problem, plan: np.ndarray, scored: Score) -> None:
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
            marks = census.arrows(problem, party, {"Your map": seats})
            components.chart(charts.histogram(histogram.by_seats, party, marks, 320, seats), "placed")
    measures.panel("drawn", scored, wide=True)
