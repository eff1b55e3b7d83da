"""For a projector: the same voters twice, with each party's best map hidden until the teacher reveals it."""

from dataclasses import replace

import streamlit as st

from gerry.model.metrics import score
from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.model.workspace import Workspace
from gerry.plurals import agreeing, count
from gerry.search.result import Result
from gerry.ui import page
from gerry.ui.session import proofs
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components
from gerry.wording import results, verdicts

MAP_HEIGHT = "max(12rem, 100vh - 17.2rem)"  # what the rest of the page leaves of the window


def show(state: VisitorState) -> None:
    components.add_styles("page/present.css")
    st.title("Same voters. Who draws the lines?", anchor=False)
    problem = page.problem_or_message(state)
    if problem is None:
        return
    votes_a, votes_b = problem.ballots.whole.sum(axis=1).tolist()
    how_to_win = results.how_to_win(problem, favoured="the one who draws")
    st.markdown(f"**A has {count(votes_a, 'vote')} and B has {votes_b:,}.** {how_to_win}")
    for party, column in zip(PARTIES, st.columns(2, gap="medium"), strict=True):
        with column:
            _party_column(state, problem, party)


def _party_column(state: VisitorState, problem: Problem, party: str) -> None:
    question = replace(state.workspace.maximising, party=party)
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.header(f"If party {party} draws them", anchor=False, width="content")
        is_revealed = _reveal_button(question)
    if is_revealed:
        state.record_answer_shown()
    map_area = st.container()
    answer_area = st.container(key=f"answer-{party}")
    with answer_area:  # where a progress bar goes, if the map takes a while
        result = proofs.best(state, question) if is_revealed else None

    plan = result.plan if result else None
    scored = None if plan is None else score(problem, plan, party)
    sentence = _question_or_answer(problem, party, result)
    description = sentence.replace("*", "")
    with map_area:
        components.district_map(f"best-{party}", question, plan, description, height=MAP_HEIGHT, scored=scored)
    answer_area.markdown(sentence)


def _reveal_button(question: Workspace) -> bool:
    """Returns whether the map is revealed. That is remembered by question, so on a new grid it is hidden again."""
    revealed = st.session_state.setdefault("revealed", set())
    if question in revealed:
        st.button(f"Hide {question.party}'s map", type="secondary", on_click=revealed.discard, args=[question])
        return True
    st.button(f"Reveal {question.party}'s map", type="primary", on_click=revealed.add, args=[question])
    return False


def _question_or_answer(problem: Problem, party: str, result: Result | None) -> str:
    all_seats = count(problem.district_count, "seat")
    if result is None:
        of_one = f"Can {party} win the one seat?"
        of_several = f"How many of the {all_seats} can {party} win?"
        return agreeing(problem.district_count, of_one, of_several)
    if result.seats is None:
        return verdicts.judge(None, result).text
    proof = "No map gives it more." if result.status == "optimal" else "That is the best found, not proven."
    return f"**{party} wins {result.seats} of {all_seats}.** {proof}"
