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

UNPROVEN = "The best found, not proven."


def show(state: VisitorState) -> None:
    st.title("The same voters, three ways", anchor=False)
    problem = page.problem_or_message(state)
    if problem is None:
        return
    st.markdown(f"Nobody moves and nobody changes their vote: A has {problem.vote_share('A'):.0%} in all three.")
    question, table = state.workspace.maximising, {}
    for party, column in zip(("A", None, "B"), st.columns(3), strict=True):
        title = f"Best for {party}" if party else "Proportional"
        with column:
            st.header(title, anchor=False)
            scored = _best(state, title, replace(question, party=party)) if party else _fair(state, title, question)
        if scored and scored.metrics:
            table[title] = list(results.metrics(scored.metrics))
    if table:
        measures.table(table)


def _best(state: VisitorState, title: str, question: Workspace) -> Score | None:
    result = proofs.best(state, question)
    if result and result.plan is not None:
        return _map(title, question, result.plan, "Proven best." if result.status == "optimal" else UNPROVEN)
    if result:
        st.info(verdicts.judge(None, result).text)
    return None


def _fair(state: VisitorState, title: str, question: Workspace) -> Score | None:
    found = jobs.need(state, "Looking for the most proportional map.", tasks.fairest, question)
    if found and found.plan is not None:
        ties = ", counting a tie as half a seat each" * can_tie(question.problem())
        claim = f"As near to the vote share as any map gets{ties}." if found.proven else UNPROVEN
        return _map(title, question, found.plan, claim, victim=None)
    if found:
        st.info("No valid map exists: that is proven." if found.proven else "No valid map was found.")
    return None


def _map(title: str, question: Workspace, plan: np.ndarray, claim: str, **options: None) -> Score:
    scored = score(question.problem(), plan, question.party)
    split = results.seat_split(scored)
    components.district_map(title, question, plan, split, scored=scored, **options)  # type: ignore[arg-type]
    st.markdown(f"**{split}** {claim}")
    measures.panel(title, scored)
    return scored
