"""A real place: both parties' gerrymanders, beside neutral maps."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gerry.errors import GerryError
from gerry.model.metrics import score
from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.model.validity import as_plan
from gerry.plurals import count
from gerry.search.result import Result
from gerry.ui.session import jobs, maps
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.ui.session.state import State
from gerry.ui.widgets import columns, components, convergence, map_cards, map_files, places, real_map, sharing
from gerry.workers import map_tasks
from gerry.workers.places import BUILT_IN, UPLOAD
from gerry.workers.shared_jobs import Ticket, shared_jobs

HEIGHT = "clamp(19rem, 100vh - 19rem, 62vh)"
ABOUT = {
    BUILT_IN: "Montréal's 2013 vote for mayor, by the city's 58 electoral districts, from the sample data in plotly. "
    "The larger districts drawn here are imagined. Votes cast stand in for population, and only the two chosen "
    "candidates count towards a seat.",
    UPLOAD: "Only you can see this file. It is not kept, so a reload will need it again.",
}
LIMITS = (
    "These maps are an experiment, not a proposal or a forecast: they use past votes and whole precincts, "
    "and ignore voting-rights law and county lines."
)


def show(state: State) -> dict[str, str]:
    session = maps.current()
    st.title("Gerrymander a real place", anchor=False)
    controls = st.container(horizontal=True, vertical_alignment="bottom", key="map-rules")
    with (messages := st.container(key="notices-of-map")):
        ready = map_files.fetch(state, session)
    if session.unsure and not session.opening:
        columns.ask(session, session.unsure)
    if session.unsure or session.place is None:
        return session.address()
    try:
        problem, obstacle = (problem := session.question.problem()), problem.obstacle()
    except GerryError as error:
        problem, obstacle = None, str(error)
    if obstacle:
        messages.warning(f"**No valid map exists.** {plain(obstacle)}")

    pressed = session.asked == session.question and not obstacle
    step = _advance(state, session) if pressed and ready else None
    if not pressed and state.job and state.job.job.function in (map_tasks.draw, map_tasks.neutral):
        shared_jobs().stop(state.job)
        state.job = session.asked = None  # what it had so far answers no question on show
    with controls:
        places.rules(session)
        _button(session, running=step is not None, ready=ready and not obstacle)
    cards = map_cards.cards_of(session, pressed)
    with st.container(key="result"):
        if step is not None and state.job and problem:
            jobs.watch(state.job, partial(_live, session, step, state.job))
        elif problem and any(card.key not in session.given_plans for card in cards):
            with st.container(key="cards"):
                _finished(session, problem, cards)
        else:
            _opening(session, problem)
    st.caption(LIMITS)
    real_map.fill_browser_cache(session.place, session.question.table)
    convergence.load_plotly()
    return session.address()


def _button(session: MapSession, running: bool, ready: bool) -> None:
    def stop() -> None:
        session.stopped = True
        jobs.stop()

    if running:
        st.button(
            "Stop and keep the best map", on_click=stop, icon=":material/stop:", key="stop", disabled=session.stopped
        )
    else:
        options = {"on_click": session.run, "disabled": not ready, "icon": ":material/play_arrow:"}
        st.button("Draw both gerrymanders", type="primary", key="run", **options)  # type: ignore[arg-type]


def _advance(state: State, session: MapSession) -> str | None:
    """Take each answer that has come, and ask for the next. Returns the step that is awaited, if any."""
    question = session.question
    for step in (*PARTIES, "neutral"):
        if step in session.answers:
            continue
        task = (map_tasks.draw, (question, step))
        if step == "neutral":
            task = map_tasks.neutral, (replace(question, rules=replace(question.rules, win_share=0.5)),)  # type: ignore[assignment]
        if session.stopped and task not in state.outcomes and not (state.job and state.job.key == task):
            return None
        if (answer := jobs.claim(state, task[0], *task[1])) is None:
            return step
        session.answers[step] = state.outcomes.pop(task, answer)
    return None


def _about(session: MapSession) -> None:
    assert session.place is not None
    if words := ABOUT.get(session.place.address):
        st.markdown(words)
    if not session.place.outlines:
        st.markdown("This file has no shapes, so there are results but no picture.")
    places.summary(session)
    components.folded("Columns and notes", "section-columns", lambda: columns.choose(session), "table")


def _stage(session: MapSession) -> list[DeltaGenerator]:
    """The places for the picture, and for the words beside it."""
    stage = st.container(key="stage")
    return stage.columns([3, 2], gap="medium") if session.place and session.place.outlines else [stage, stage]


def _opening(session: MapSession, problem: Problem | None) -> None:
    assert session.place is not None
    left, right = _stage(session)
    title, plan = [(session.place.name, None), *session.given_plans.values()][-1]
    with left:
        scored = score(problem, plan) if problem and plan is not None else None
        plan = as_plan(problem, plan) if problem and scored else None
        real_map.show("map-place", session, plan, title, HEIGHT, scored)
        if scored and scored.valid:
            st.markdown(plain(f"{title} is valid under these rules."))
        elif scored:
            st.markdown(f"**{plain(title)}**")
            map_cards.faults(scored)
        if session.added:
            map_files.remove_button(session)
    with right:
        for answer in session.answers.values() if session.asked == session.question else ():
            st.warning(plain(str(answer)))
        _about(session)
        map_files.drop_zone(session)


def _live(session: MapSession, step: str, ticket: Ticket) -> None:
    job = ticket.job
    now = job.progress if job.function is map_tasks.draw else None
    last = session.answers.get("B")
    plan = now.plan if now else last.plan if isinstance(last, Result) else None
    title = f"Drawn for {session.parties[step != 'A']}"
    left, right = _stage(session)
    with left:
        real_map.show("map-live", session, plan, title, HEIGHT)
    with right:
        if step == "neutral":
            st.header("3 of 3: neutral maps", anchor=False)
            jobs.show_progress(ticket, f"Drawing {map_tasks.SAMPLE_SIZE:,} maps without looking at the votes.")
            return
        st.header(f"{PARTIES.index(step) + 1} of 3: drawing for {plain(session.parties[step != 'A'])}", anchor=False)
        doing = "Looking for a first map."
        if now and now.seats is not None:
            doing = f"Best so far: {count(now.seats, 'seat')}; at most {now.upper_bound}."
        jobs.show_progress(ticket, doing)
        if now:
            convergence.plot(list(job.updates), map_tasks.UPDATES, now.upper_bound, step, height=260)


def _finished(session: MapSession, problem: Problem, cards: list[map_cards.Card]) -> None:
    assert session.place is not None
    for answer in session.answers.values():
        if isinstance(answer, GerryError) and not session.stopped:
            st.warning(plain(str(answer)))
    if session.stopped:
        st.info("You stopped the run, so this is only what it had found by then.")
    map_cards.show(session, problem, cards)
    st.header("This place, and others", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        _about(session)
        if session.place.address != UPLOAD:
            components.folded("Share these maps", "section-link", lambda: sharing.link(session.address()), "share")
    with right:
        map_files.drop_zone(session)
