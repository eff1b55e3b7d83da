"""A real place: both parties' gerrymanders, beside neutral maps."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gerry.errors import GerryError
from gerry.model.metrics import score
from gerry.model.problem import PARTIES, Problem
from gerry.plurals import count
from gerry.search.result import Result
from gerry.ui import page
from gerry.ui.session import atlas as atlases
from gerry.ui.session import jobs
from gerry.ui.session.atlas import Atlas
from gerry.ui.session.notices import plain, show_notices
from gerry.ui.session.state import State
from gerry.ui.widgets import convergence, map_cards, map_files, places, real_map, sharing
from gerry.workers import map_tasks
from gerry.workers.places import BUILT_IN, UPLOAD
from gerry.workers.sharing import Ticket, exchange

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


def show(state: State) -> None:
    atlas = atlases.current()
    st.title("Gerrymander a real place", anchor=False)
    controls = st.container(horizontal=True, vertical_alignment="bottom", key="map-rules")
    with (messages := st.container(key="notices-of-map")):
        ready = map_files.fetch(state, atlas)
        show_notices(atlas.notices)
    if atlas.place is None:
        return
    try:
        problem, obstacle = (problem := atlas.question.problem()), problem.obstacle()
    except GerryError as error:
        problem, obstacle = None, str(error)
    if obstacle:
        messages.warning(f"**No valid map exists.** {plain(obstacle)}")

    pressed = atlas.asked == atlas.question and not obstacle
    step = _advance(state, atlas) if pressed and ready else None
    if not pressed and state.job and state.job.job.function in (map_tasks.draw, map_tasks.neutral):
        exchange().stop(state.job)
        state.job = atlas.asked = None  # what it had so far answers no question on show
    with controls:
        places.rules(atlas)
        _button(atlas, running=step is not None, ready=ready and not obstacle)
    cards = map_cards.cards_of(atlas, pressed)
    with st.container(key="result"):
        if step is not None and state.job and problem:
            jobs.watch(state.job, partial(_live, atlas, step, state.job))
        elif problem and any(card.key not in atlas.given_plans for card in cards):
            with st.container(key="cards"):
                _finished(atlas, problem, cards)
        else:
            _opening(atlas, problem)
    st.caption(LIMITS)
    page.keep_in_address(atlases.ADDRESS, atlas.address())
    real_map.send_parcels(atlas)
    convergence.load_plotly()


def _button(atlas: Atlas, running: bool, ready: bool) -> None:
    def stop() -> None:
        atlas.stopped = True
        jobs.stop()

    if running:
        st.button(
            "Stop and keep the best map", on_click=stop, icon=":material/stop:", key="stop", disabled=atlas.stopped
        )
    else:
        options = {"on_click": atlas.run, "disabled": not ready, "icon": ":material/play_arrow:"}
        st.button("Draw both gerrymanders", type="primary", key="run", **options)  # type: ignore[arg-type]


def _advance(state: State, atlas: Atlas) -> str | None:
    """Take each answer that has come, and ask for the next. Returns the step that is awaited, if any."""
    question = atlas.question
    for step in (*PARTIES, "neutral"):
        if step in atlas.answers:
            continue
        task = (map_tasks.draw, (question, step))
        if step == "neutral":
            task = map_tasks.neutral, (replace(question, win_share=0.5),)  # type: ignore[assignment]
        if atlas.stopped and task not in state.outcomes and not (state.job and state.job.key == task):
            return None
        if (answer := jobs.claim(state, task[0], *task[1])) is None:
            return step
        atlas.answers[step] = state.outcomes.pop(task, answer)
    return None


def _about(atlas: Atlas) -> None:
    assert atlas.place is not None
    if words := ABOUT.get(atlas.place.address):
        st.markdown(words)
    if not atlas.place.outlines:
        st.markdown("This file has no shapes, so there are results but no picture.")
    places.columns(atlas)


def _stage(atlas: Atlas) -> list[DeltaGenerator]:
    """The places for the picture, and for the words beside it."""
    stage = st.container(key="stage")
    return stage.columns([3, 2], gap="medium") if atlas.place and atlas.place.outlines else [stage, stage]


def _opening(atlas: Atlas, problem: Problem | None) -> None:
    assert atlas.place is not None
    left, right = _stage(atlas)
    title, plan = [(atlas.place.name, None), *atlas.given_plans.values()][-1]
    with left:
        scored = score(problem, plan) if problem and plan is not None else None
        real_map.show("map-place", atlas, plan, title, HEIGHT, scored)
        if scored:
            verdict = "is valid under these rules." if scored.valid else f"is not valid here. {scored.faults[-1]}"
            st.markdown(plain(f"{title} {verdict}"))
        if atlas.added:
            map_files.remove_button(atlas)
    with right:
        for answer in atlas.answers.values() if atlas.asked == atlas.question else ():
            st.warning(plain(str(answer)))
        _about(atlas)
        map_files.drop_zone(atlas)


def _live(atlas: Atlas, step: str, ticket: Ticket) -> None:
    job = ticket.job
    now = job.progress if job.function is map_tasks.draw else None
    last = atlas.answers.get("B")
    plan = now.plan if now else last.plan if isinstance(last, Result) else None
    title = f"Drawn for {atlas.parties[step != 'A']}"
    left, right = _stage(atlas)
    with left:
        real_map.show("map-live", atlas, plan, title, HEIGHT)
    with right:
        if step == "neutral":
            st.header("3 of 3: neutral maps", anchor=False)
            jobs.show_progress(ticket, f"Drawing {map_tasks.SAMPLE_SIZE:,} maps without looking at the votes.")
            return
        st.header(f"{PARTIES.index(step) + 1} of 3: drawing for {plain(atlas.parties[step != 'A'])}", anchor=False)
        doing = "Looking for a first map."
        if now and now.seats is not None:
            doing = f"Best so far: {count(now.seats, 'seat')}; at most {now.upper_bound}."
        jobs.show_progress(ticket, doing)
        if now:
            bound = -now.upper_bound, f"Bound: {count(now.upper_bound, 'seat')}"
            convergence.plot(list(job.updates), map_tasks.UPDATES, bound, step, height=260)


def _finished(atlas: Atlas, problem: Problem, cards: list[map_cards.Card]) -> None:
    assert atlas.place is not None
    for answer in atlas.answers.values():
        if isinstance(answer, GerryError) and not atlas.stopped:
            st.warning(plain(str(answer)))
    if atlas.stopped:
        st.info("You stopped the run, so this is only what it had found by then.")
    map_cards.show(atlas, problem, cards)
    st.header("This place, and others", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        _about(atlas)
        if atlas.place.address != UPLOAD:
            section = st.expander("Share these maps", icon=":material/share:", key="section-link", on_change="rerun")
            if section.open:
                with section:
                    sharing.link(atlas.address())
    with right:
        map_files.drop_zone(atlas)
