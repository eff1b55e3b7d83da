"""The Hint button's answers. On a challenge, none of them says whether it can be done."""

from dataclasses import dataclass

import numpy as np
import streamlit as st

from gerry.lesson.challenges import Challenge
from gerry.lesson.dead_ends import cases
from gerry.lesson.hints import Hint, finished_districts, next_district
from gerry.model.checks import place
from gerry.model.workspace import Workspace
from gerry.plurals import count
from gerry.search.result import Result
from gerry.ui.session import jobs, proofs
from gerry.ui.session import state as states
from gerry.ui.session.state import VisitorState
from gerry.wording import verdicts
from gerry.workers import tasks

DottedCells = tuple[tuple[int, int], ...]  # each a row and a column
LISTED_CELLS = 10  # of a hint, in words


@dataclass(frozen=True)
class _Request:
    """The last press of the Hint button."""

    workspace: Workspace  # as it was then
    is_first: bool  # whether the visitor had had no help on it before

    def still_applies_to(self, workspace: Workspace) -> bool:
        """A hint stays up while its district is being drawn, and goes once the finished districts change."""
        if self.workspace.question != workspace.question:
            return False
        return np.array_equal(finished_districts(self.workspace), finished_districts(workspace))


def ask() -> None:
    """The Hint button's callback."""
    state = states.current()
    workspace = state.workspace
    st.session_state["hint-request"] = _Request(workspace, is_first=workspace.help is None)
    state.workspace = workspace.with_help("hinted")


def arithmetic(question: Workspace) -> str:
    """Two sentences on how many votes the party can waste, and still meet its target."""
    contest = question.problem().contest(question.party)
    seats = question.seats or 0
    spare = cases(question).spare
    return (
        f"A win takes {count(contest.needed, 'vote')}, so {count(seats, 'win')} take {seats * contest.needed}. "
        f"{question.party} has {contest.votes.sum()}, so it can waste {spare or 'none'}."
    )


def show(state: VisitorState, best: Result | None, challenge: Challenge | None) -> DottedCells:
    """Show the hint, if one was asked for on the map as it is now. Returns the cells that the editor should dot."""
    if best is None:
        return ()
    if best.status == "infeasible":  # which the visitor is told without asking
        st.info(verdicts.judge(None, best).text)
        return ()
    request = st.session_state.get("hint-request")
    if request is None or not request.still_applies_to(state.workspace):
        return ()
    if best.seats is None:
        st.info(verdicts.judge(None, best).text)
        return ()
    if challenge and _gets_only_a_start(request, challenge):
        return _show_where_to_start(challenge)

    target = state.workspace.seats
    goal = target if challenge and target else best.seats
    hint = _find_hint(state, request.workspace, goal)
    if hint is None:
        return ()
    _show_next_district(hint, goal)
    return hint.cells


def _gets_only_a_start(request: _Request, challenge: Challenge) -> bool:
    """The first hint on a challenge is only a place to start. So is any that would give an impossible one away."""
    has_finished_district = finished_districts(request.workspace).any()
    would_give_it_away = not challenge.solutions and not has_finished_district
    return request.is_first or would_give_it_away


def _show_where_to_start(challenge: Challenge) -> DottedCells:
    voter = cases(challenge.workspace).voter
    advice = f"Start with the dotted voter, at {place(*voter)}: few districts suit it."
    st.info(f"{arithmetic(challenge.workspace)} {advice}")
    return (voter,)


def _find_hint(state: VisitorState, workspace: Workspace, goal: int) -> Hint | None:
    """The server tries for a moment, and then a worker tries for longer. None while that is awaited."""
    if proofs.is_warm():
        hint = next_district(workspace, goal, work=proofs.QUICK_WORK)
        if hint.proven:
            return hint
    return jobs.need(state, "Looking for a hint.", tasks.hint, workspace, goal)


def _show_next_district(hint: Hint, goal: int) -> None:
    seats = count(goal, "seat")
    if hint.cells:
        st.info(f"The dotted cells make a district that still leads to {seats}.")
        places = "; ".join(place(row, column) for row, column in hint.cells[:LISTED_CELLS])
        ending = "…" if len(hint.cells) > LISTED_CELLS else "."
        st.caption(f"They are: {places}{ending}")
    elif hint.proven:
        st.warning(f"No next district leads to {seats} with the ones that you have finished. Undo or erase one.")
    else:
        st.warning(f"No way to {seats} was found from here, though one may exist.")
