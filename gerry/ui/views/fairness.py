"""The same voters three ways: best for A, proportional, best for B."""

from dataclasses import replace

import numpy as np
import streamlit as st

from gerry.lesson.proportional import can_tie
from gerry.model.metrics import Score, score
from gerry.model.workspace import Workspace
from gerry.ui import page
from gerry.ui.session import jobs, proofs
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components, measures
from gerry.wording import results, verdicts
from gerry.workers import tasks

FAVOURED_PARTY = {"Best for A": "A", "Proportional": None, "Best for B": "B"}  # by the title of each column
UNPROVEN = "The best found, not proven."


def show(state: VisitorState) -> None:
    st.title("The same voters, three ways", anchor=False)
    problem = page.problem_or_message(state)
    if problem is None:
        return
    st.markdown(f"Nobody moves and nobody changes their vote: A has {problem.vote_share('A'):.0%} in all three.")

    state.record_answer_shown()
    question = state.workspace.maximising
    measures_by_title = {}
    columns = st.columns(len(FAVOURED_PARTY))
    for (title, party), column in zip(FAVOURED_PARTY.items(), columns, strict=True):
        with column:
            st.header(title, anchor=False)
            if party is None:
                scored = _proportional_map(state, title, question)
            else:
                scored = _best_map(state, title, replace(question, party=party))
        if scored and scored.metrics:
            measures_by_title[title] = list(results.metrics(scored.metrics))
    if measures_by_title:
        measures.table(measures_by_title)


def _best_map(state: VisitorState, title: str, question: Workspace) -> Score | None:
    """Show the favoured party's best map. Returns its score, or None while there is no map."""
    result = proofs.best(state, question)
    if result is None:
        return None
    if result.plan is None:
        st.info(verdicts.judge(None, result).text)
        return None
    claim = "Proven best." if result.status == "optimal" else UNPROVEN
    return _show_map(title, question, result.plan, claim, mark_victim=True)


def _proportional_map(state: VisitorState, title: str, question: Workspace) -> Score | None:
    """Show the map whose seats are nearest to the votes. Returns its score, or None while there is no map."""
    found = jobs.need(state, "Looking for the most proportional map.", tasks.fairest, question)
    if found is None:
        return None
    if found.plan is None:
        st.info("No valid map exists: that is proven." if found.proven else "No valid map was found.")
        return None
    if not found.proven:
        claim = UNPROVEN
    elif can_tie(question.problem()):
        claim = "As near to the vote share as any map gets, counting a tie as half a seat each."
    else:
        claim = "As near to the vote share as any map gets."
    return _show_map(title, question, found.plan, claim, mark_victim=False)


def _show_map(title: str, question: Workspace, plan: np.ndarray, claim: str, *, mark_victim: bool) -> Score:
    scored = score(question.problem(), plan, question.party)
    split = results.seat_split(scored)
    components.district_map(title, question, plan, description=split, scored=scored, mark_victim=mark_victim)
    st.markdown(f"**{split}** {claim}")
    measures.panel(title, scored)
    return scored
