"""For a projector: the same voters twice, with each party's best map hidden until the teacher reveals it."""

from dataclasses import replace

import streamlit as st

from gerry.model.metrics import score
from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.plurals import count
from gerry.ui import page
from gerry.ui.session import proofs
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components
from gerry.wording import results, verdicts

HEIGHT = "max(12rem, 100vh - 17.2rem)"


def show(state: VisitorState) -> None:
    st.html(f"<style>{components.asset('page/present.css')}</style>")
    st.title("Same voters. Who draws the lines?", anchor=False)
    problem = page.problem_or_message(state)
    if problem is None:
        return
    a, b = problem.ballots.whole.sum(axis=1).tolist()
    st.markdown(f"**A has {count(a, 'vote')} and B has {b:,}.** {results.how_to_win(problem, 'the one who draws')}")
    for party, column in zip(PARTIES, st.columns(2, gap="medium"), strict=True):
        with column:
            _half(state, problem, party)


def _half(state: VisitorState, problem: Problem, party: str) -> None:
    question = replace(state.workspace.maximising, party=party)
    revealed = st.session_state.setdefault("revealed", set())
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.header(f"If party {party} draws them", anchor=False, width="content")
        shown = question in revealed
        st.button(
            f"{'Hide' if shown else 'Reveal'} {party}'s map",
            type="secondary" if shown else "primary",
            on_click=revealed.discard if shown else revealed.add,
            args=[question],
        )
    picture, words = st.container(), st.container(key=f"answer-{party}")
    with words:
        result = proofs.best(state, question) if shown else None
    plan = result.plan if result else None
    scored = None if plan is None else score(problem, plan, party)
    seats = count(problem.district_count, "seat")
    sentence = f"How many of the {seats} can {party} win?"
    if result and result.seats is not None:
        proof = "No map gives it more." if result.status == "optimal" else "That is the best found, not proven."
        sentence = f"**{party} wins {result.seats} of {seats}.** {proof}"
    elif result:
        sentence = verdicts.judge(None, result).text
    with picture:
        components.district_map(
            f"best-{party}", question, plan, sentence.replace("*", ""), height=HEIGHT, scored=scored
        )
    words.markdown(sentence)
