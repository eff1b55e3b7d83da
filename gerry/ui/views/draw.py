"""Draw districts by hand, on your own grid or on a challenge."""

import numpy as np
import streamlit as st

from gerry.figures import charts
from gerry.lesson.challenges import Challenge
from gerry.lesson.dead_ends import cases, dead_ends
from gerry.model.checks import place
from gerry.model.metrics import Score, score
from gerry.model.problem import Problem
from gerry.model.workspace import Workspace
from gerry.plurals import count, one_in
from gerry.search.result import Result
from gerry.ui import page
from gerry.ui.session import proofs
from gerry.ui.session import state as states
from gerry.ui.session.state import OWN_GRID, VisitorState
from gerry.ui.widgets import census, challenge_picker, components, hints, measures, rules
from gerry.wording import verdicts

EDITOR_HEIGHT = "clamp(22rem, 100vh - 21.5rem, 56vh)"  # what the rest of the page leaves of the window, within bounds
SHAPES = {"A": "circles", "B": "diamonds"}  # of the voters, where each cell has one
HELP_IN_WORDS = {  # by `Workspace.help`
    "hinted": "A hint was used",
    "opened": "A map from a file was opened",
    "shown": "A finished map was shown",
}
CALLED_IMPOSSIBLE = "claimed"  # the key in st.session_state of the question on which "It can't be done" was pressed


def show(state: VisitorState) -> None:
    st.title("Draw your own districts", anchor=False)
    picker_area, task_area = st.columns([2, 3], gap="medium", vertical_alignment="bottom")
    editor_area, feedback_area = st.container(key="stage").columns([3, 2], gap="medium")
    with picker_area:
        challenge_picker.show(state)
    with editor_area:
        problem = page.problem_or_message(state)
    if problem is None:
        return

    workspace = state.workspace
    challenge = challenge_picker.unchanged_challenge(state)
    plan = workspace.drawn_plan()
    scored = score(problem, plan, workspace.party)
    meets_target = scored.seats is not None and scored.seats[workspace.party] == workspace.seats
    called_impossible = st.session_state.get(CALLED_IMPOSSIBLE) == workspace.question
    rightly_called_impossible = called_impossible and challenge is not None and not challenge.solutions
    if challenge and (meets_target or rightly_called_impossible):
        _record_solved(state)

    task_area.markdown(_task(workspace, problem, challenge))
    with feedback_area:
        best = proofs.best(state, workspace.question)
        _buttons(state, best, challenge, is_finished=scored.valid)
        if challenge and called_impossible and not meets_target:
            _say_whether_impossible(challenge)
        dotted_cells = hints.show(state, best, challenge)
        if scored.valid:
            _judge(workspace, scored, best, challenge)
        if workspace.help:
            board = "grid" if state.challenge == OWN_GRID else "challenge"
            st.caption(f"{HELP_IN_WORDS[workspace.help]} on this {board}, and its link says so.")
        challenge_picker.solved_badges(state)
    with editor_area:
        components.district_editor(state, name="draw", plan=plan, height=EDITOR_HEIGHT, hint=dotted_cells)

    # On a challenge the histogram waits until the target is met, because it would show whether that can be done.
    may_show_histogram = meets_target or not challenge
    if challenge and rightly_called_impossible:
        _show_why_impossible(challenge)
    elif scored.valid and may_show_histogram:
        _show_among_all_maps(state, problem, plan, scored)


def _record_solved(state: VisitorState) -> None:
    """Count the open challenge as solved, unless a map was shown or opened. A hint counts only if it came first."""
    help_given = state.workspace.help
    if help_given in ("opened", "shown"):
        return
    if help_given and state.challenge not in state.solved:
        state.hinted.add(state.challenge)
    state.solved.add(state.challenge)


def _task(workspace: Workspace, problem: Problem, challenge: Challenge | None) -> str:
    """What the visitor should aim for, and how to draw."""
    party = workspace.party
    who = f"Party {party}"
    if problem.votes_per_cell == 1:
        who += f" ({SHAPES[party]})"
    goal = "as many seats as possible" if workspace.seats is None else f"exactly {count(workspace.seats, 'seat')}"
    if challenge and challenge.kind == "proportional":
        goal += ", its fair share"
    return (
        f"{who} has {problem.vote_share(party):.0%} of the votes. **Give it {goal}.**  \n"
        f"Drag over the cells to draw {count(problem.district_count, 'district')} of {problem.district_size}, "
        "each in one piece. Tap a cell again to take it out."
    )


def _buttons(state: VisitorState, best: Result | None, challenge: Challenge | None, is_finished: bool) -> None:
    engine_plan = state.fresh_plan
    if engine_plan is None and best is not None:
        engine_plan = best.plan
    with st.container(horizontal=True):
        st.button("Hint", icon=":material/lightbulb:", on_click=hints.ask, disabled=is_finished)
        if challenge:
            st.button("It can't be done", on_click=_call_impossible)
        st.button(
            "Start from the engine's map",
            disabled=engine_plan is None,
            help="This shows an answer, so the challenge will not count as solved." if challenge else None,
            on_click=rules.change_workspace,
            args=[lambda old: old.with_shown(engine_plan)],
        )


def _call_impossible() -> None:
    st.session_state[CALLED_IMPOSSIBLE] = states.current().workspace.question


def _say_whether_impossible(challenge: Challenge) -> None:
    if challenge.solutions:
        st.info(f"It can: 1 map in {one_in(challenge.solutions, challenge.plans)} does it. Keep going.")
    else:
        st.success(
            f"**Right: it is impossible.** A has the votes, but none of the {challenge.plans:,} valid maps does it. "
            "See why below."
        )


def _show_why_impossible(challenge: Challenge) -> None:
    """A proof by cases: each district that one voter could be in, and why it fails."""
    question = challenge.workspace
    voter = cases(question).voter
    ends = dead_ends(question)
    st.header("Why it cannot be done", anchor=False)
    st.markdown(
        f"{hints.arithmetic(question)} Within that, the voter at {place(*voter)} can be in only "
        f"{count(len(ends), 'district')}, and each one is a dead end."
    )
    columns = st.columns(len(ends))
    for number, end in enumerate(ends):
        with columns[number]:
            components.district_map(
                f"dead-end-{number}",
                question,
                end.plan,
                description=end.reason,
                rings=end.trouble,
                legend=False,
                height="16rem",
            )
            st.markdown(end.reason)


def _judge(workspace: Workspace, scored: Score, best: Result | None, challenge: Challenge | None) -> None:
    """Say how good a valid map is: against the challenge if there is one, and otherwise against the best map."""
    assert scored.seats is not None
    seats = scored.seats[workspace.party]
    st.markdown(f"This map is valid. {measures.votes_against_seats(scored, workspace.party)}")
    if challenge is not None:
        _judge_challenge(workspace, seats, challenge)
    elif best is not None:
        measures.show_verdict(verdicts.judge(seats, best))


def _judge_challenge(workspace: Workspace, seats: int, challenge: Challenge) -> None:
    odds = f"{challenge.solutions:,} of the {challenge.plans:,} valid maps do it."
    if seats != workspace.seats:
        st.info(f"**Not yet:** the goal is exactly {workspace.seats}. Change some districts, unless it can't be done.")
    elif workspace.help == "shown":
        st.info(f"**This meets the goal, but an answer was shown.** {odds}")
    elif workspace.help == "opened":
        st.info(f"**This meets the goal, but a map from a file was opened.** {odds}")
    elif workspace.help == "hinted":
        st.success(f"**Solved, with a hint.** {odds}")
    else:
        st.success(f"**Solved!** {odds}")


def _show_among_all_maps(state: VisitorState, problem: Problem, plan: np.ndarray, scored: Score) -> None:
    """The visitor's finished map, beside the histogram of all maps."""
    assert scored.seats is not None
    party = state.workspace.party
    seats = scored.seats[party]
    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.header("Your map", anchor=False)
        components.district_map("drawn-map", state.workspace, plan, description="Your finished map.", scored=scored)
    with right:
        st.header("Among all maps", anchor=False)
        histogram = census.fetch(state)
        if histogram:
            st.markdown(census.rarity(histogram, seats, party))
            marks = census.marks(problem, party, {"Your map": seats})
            figure = charts.histogram(histogram.by_seats, party, marks, height=320, chosen=seats)
            components.chart(figure, key="placed")
    measures.panel("drawn", scored, wide=True)
