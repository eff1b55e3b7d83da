"""The Hint button's answers. On a challenge, none of them says whether it can be done."""

from dataclasses import replace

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

Cells = tuple[tuple[int, int], ...]


def ask() -> None:
    state = states.current()
    st.session_state.update(hinted=state.workspace, first_hint=state.workspace.help is None)
    state.workspace = replace(state.workspace, help=state.workspace.help or "hinted")


def arithmetic(question: Workspace) -> str:
    contest, seats = question.problem().contest(question.party), question.seats or 0
    spare = cases(question).spare
    return (
        f"A win takes {count(contest.needed, 'vote')}, so {count(seats, 'win')} take {seats * contest.needed}. "
        f"{question.party} has {contest.votes.sum()}, so it can waste {spare or 'none'}."
    )


def show(state: VisitorState, best: Result | None, challenge: Challenge | None) -> Cells:
    """Show the hint, if one was asked for on the map as it is now. Returns the cells to mark."""
    workspace, hinted = state.workspace, st.session_state.get("hinted")
    if best and best.status == "infeasible":
        st.info(verdicts.judge(None, best).text)
        return ()
    # A hint stays up while its district is being drawn.
    if best is None or hinted is None or hinted.question != workspace.question:
        return ()
    finished = finished_districts(hinted)
    if not np.array_equal(finished, finished_districts(workspace)):
        return ()
    if best.seats is None:
        st.info(verdicts.judge(None, best).text)
        return ()
    if challenge and (st.session_state["first_hint"] or not (challenge.solutions or finished.any())):
        voter = cases(challenge.workspace).voter
        st.info(
            f"{arithmetic(challenge.workspace)} Start with the dotted voter, at {place(*voter)}: few districts suit it."
        )
        return (voter,)

    goal = workspace.seats if challenge and workspace.seats else best.seats
    hint: Hint | None = next_district(hinted, goal, proofs.QUICK_WORK) if proofs.is_warm() else None
    if hint is None or not hint.proven:
        hint = jobs.need(state, "Looking for a hint.", tasks.hint, hinted, goal)
    if hint is None:
        return ()
    seats = count(goal, "seat")
    if hint.cells:
        st.info(f"The dotted cells make a district that still leads to {seats}.")
        st.caption(f"They are: {'; '.join(place(*cell) for cell in hint.cells[:10])}{'…' if hint.cells[10:] else '.'}")
    elif not hint.proven:
        st.warning(f"No way to {seats} was found from here, though one may exist.")
    else:
        st.warning(f"No next district leads to {seats} with the ones that you have finished. Undo or erase one.")
    return hint.cells
