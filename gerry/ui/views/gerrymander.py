"""The first page: paint the voters, run the search, watch it and see the map."""

import streamlit as st

from gerry.model.metrics import score
from gerry.ui.session import jobs
from gerry.ui.session import state as states
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import convergence, grid_run, measures, settings, voters
from gerry.wording import results
from gerry.workers import tasks

GRID_HEIGHT = "clamp(16rem, 36vh, 34rem)"  # low enough that a laptop shows the Run button too
PAPER = "[Okamoto's 2021 paper](https://doi.org/10.1038/s41598-021-03050-z)"


def show(state: VisitorState) -> None:
    st.title("How far can district lines tilt an election?", anchor=False)
    left, right = st.container(key="stage").columns([2, 3], gap="medium")
    below = st.container()
    with left:
        introduction = st.container()
        voters.editor(state, height=GRID_HEIGHT)
        with st.container(gap="xsmall"):
            problem = voters.problem_or_sizes(state)
            _run_or_stop_button(state, can_run=problem is not None)
            settings.choice_beside_run(state.workspace)
    how_to_win = results.how_to_win(problem, favoured=f"party {state.workspace.party}") if problem else ""
    introduction.markdown(f"{how_to_win} Based on {PAPER}.")

    with right.container(key="result"):
        ticket = state.job if state.job_is_run else None
        if ticket or state.engine:
            state.record_answer_shown()
        valid_plan = jobs.watch(ticket, lambda: grid_run.show(state, ticket))
    with left:
        voters.totals(state, problem)  # after the map, which need not wait for the searches that this makes
    if valid_plan is not None and state.engine is not None:
        question = state.engine.question
        with below:
            measures.panel("engine", score(question.problem(), valid_plan, question.party), wide=True)
    convergence.load_plotly()


def _run_or_stop_button(state: VisitorState, can_run: bool) -> None:
    if state.job_is_run:
        st.button("Stop and keep the best map", on_click=jobs.stop, icon=":material/stop:", width="stretch", key="stop")
    else:
        st.button(
            f"Gerrymander for party {state.workspace.party}",
            type="primary",
            on_click=_start_run,
            disabled=not can_run,
            icon=":material/play_arrow:",
            width="stretch",
            key="run",
        )


def _start_run() -> None:
    state = states.current()
    state.notices = []
    grid_run.reset()
    jobs.start(state, tasks.run, state.workspace.question, settings.options(state.workspace), is_run=True)
