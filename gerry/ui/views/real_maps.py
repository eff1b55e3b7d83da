"""A real place: both parties' gerrymanders, beside neutral maps. `session/maps.py` describes this page's state."""

from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gerry.errors import GerryError
from gerry.model.problem import Problem
from gerry.ui.session import jobs, map_drawings, map_page, map_settings
from gerry.ui.session.map_run import MapRun, RunJob
from gerry.ui.session.maps import DRAWN, VOTES, LoadedMap, MapSession
from gerry.ui.session.notices import plain
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import (
    columns,
    components,
    convergence,
    evidence,
    hand_in_list,
    map_cards,
    map_files,
    map_rules,
    measures,
    places,
    real_map,
    sharing,
)
from gerry.ui.widgets.map_cards import Card
from gerry.ui.widgets.map_stage import Stage
from gerry.wording import results
from gerry.workers.map_sources import UPLOAD

DISCLAIMER = (
    "These maps are an experiment, not a proposal or a forecast. They use past votes and whole precincts, "
    "and keep only the rules stated at the top. Real districts must also obey voting-rights law."
)


class TopOfPage(NamedTuple):
    """Containers that are laid out first, and filled in once the workers' answers have been taken."""

    title: DeltaGenerator
    controls: DeltaGenerator
    messages: DeltaGenerator


def show(state: VisitorState) -> dict[str, str]:
    """Draw the page, and return its part of the address."""
    session = map_page.current()
    top = TopOfPage(
        title=st.container(key="map-title"),
        controls=st.container(key="map-rules", gap="xxsmall"),
        messages=st.container(key="notices-of-map"),
    )
    with top.messages:
        ready = map_page.advance_loading(state, session)
        map_files.download_advice(session)
    top.title.title(f"Gerrymander {_place_name(session)}", anchor=False)

    prompt = session.pending.column_prompt
    if prompt:
        if session.pending.source is None:  # or else a table of votes is being read, which may settle it
            columns.ask(session, prompt)
    elif session.loaded:
        _show_loaded(state, session, session.loaded, top, ready=ready)
    return map_settings.address_of(session)


def _place_name(session: MapSession) -> str:
    if session.loaded and session.loaded.map.state and not session.pending.column_prompt:
        return session.loaded.map.state.name
    return "a real place"


def _show_loaded(state: VisitorState, session: MapSession, loaded: LoadedMap, top: TopOfPage, *, ready: bool) -> None:
    problem, obstacle = _problem_and_obstacle(loaded)
    run = None if obstacle else loaded.run
    awaited = None
    if run is None:
        map_page.abandon_run(state, session, loaded)
    elif ready:
        awaited = map_page.advance_run(state, session, run, _jobs_of(run, loaded))
    running = awaited is not None

    with top.controls:
        _controls(session, loaded, ready=ready, running=running, can_run=not obstacle)
    with top.messages:
        _messages(loaded, run, obstacle)
        hand_in_list.bar(session, loaded)

    if ready:
        if not running:
            map_page.advance_finish(state, loaded)
        map_drawings.label_drawing(loaded, state)
    drawing = map_drawings.drawing_on(loaded, state)
    cards = map_cards.cards_of(loaded, problem, drawing) if problem else {}
    ticket = state.job if running or loaded.pending.finish else None
    stage = Stage(loaded=loaded, problem=problem, cards=cards, awaited=awaited, ticket=ticket)
    with st.container(key="result"):
        stage.show()

    has_evidence = DRAWN in cards if stage.view == DRAWN else run is not None
    with st.container():  # always there, so that the box for files below it never moves
        if has_evidence and not running:
            _evidence(loaded, list(cards.values()))
    with st.container():
        hand_in_list.table(session, loaded)
    if not running:
        _this_place_and_others(session, loaded, stage.view)
    st.caption(DISCLAIMER)
    real_map.fill_browser_cache(loaded, with_editor=stage.view == DRAWN)
    convergence.load_plotly()


def _problem_and_obstacle(loaded: LoadedMap) -> tuple[Problem | None, str | None]:
    """The problem, if the rules make one on this map, and the reason if it plainly has no valid plan."""
    try:
        problem = Problem.of(loaded.units, loaded.rules)
        return problem, problem.obstacle()
    except GerryError as error:
        return None, str(error)


def _jobs_of(run: MapRun, loaded: LoadedMap) -> list[RunJob]:
    """All that this page wants of a run, in order. More jobs can be added here."""
    return run.jobs(loaded.question, shown=loaded.data.columns.scored_on, party_names=loaded.parties_drawn_for)


def _controls(session: MapSession, loaded: LoadedMap, *, ready: bool, running: bool, can_run: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        places.picker(session, loaded)
        map_rules.show(loaded)
        if running and loaded.run:
            _stop_button(loaded.run)
        else:
            _run_button(loaded, enabled=ready and can_run)
    if ready:
        map_rules.caption(loaded)


def _run_button(loaded: LoadedMap, *, enabled: bool) -> None:
    st.button(
        "Draw both gerrymanders",
        type="primary",
        key="run",
        icon=":material/play_arrow:",
        disabled=not enabled,
        on_click=map_settings.request_run,
        args=[loaded],
    )


def _stop_button(run: MapRun) -> None:
    def stop() -> None:
        run.stopped = True
        jobs.stop()

    st.button("Stop and keep the best map", key="stop", icon=":material/stop:", disabled=run.stopped, on_click=stop)


def _messages(loaded: LoadedMap, run: MapRun | None, obstacle: str | None) -> None:
    places.doubts(loaded)
    if obstacle:
        st.warning(f"**No valid map exists.** {plain(obstacle)}")
    if run:
        for error in run.errors:
            st.warning(plain(error))
        if run.stopped:
            st.info("You stopped the run, so this is only what it had found by then.")
        elif run.found_no_plan:
            st.info("No neutral maps were drawn, because no valid map has been found to start from.")


def _evidence(loaded: LoadedMap, cards: list[Card]) -> None:
    """The plans beside neutral maps, under a swing of the vote, and by the usual measures."""
    plans = [evidence.Marked(card.mark, card.scored) for card in cards if card.scored and card.scored.seats]
    if not plans:
        return
    shown = loaded.data.columns.scored_on
    if not loaded.every_win_counts:
        election = plain(loaded.map.election_name(shown))
        st.caption(f"The maps' colours and bars, and all that follows, count every win in {election}, however narrow.")

    with st.container(key="evidence"):
        sample = loaded.run.sample(shown) if loaded.run else None
        if sample:
            evidence.ensemble(sample, plans, loaded.parties[0])
        evidence.swing(plans, loaded.parties)
        st.header("The measures", anchor=False)
        measures_by_plan = {}
        for plan in plans:
            metrics = plan.scored.metrics or {}
            measures_by_plan[plan.mark.name] = list(results.metrics(metrics, on_grid=False, names=loaded.parties))
        measures.table(measures_by_plan)
    st.caption(
        "No one measure settles it. Mean-median and partisan bias ask what would happen in a tied election, so a map "
        "of very narrow wins can seem to lean against the party that it was drawn for."
    )


def _this_place_and_others(session: MapSession, loaded: LoadedMap, view: str) -> None:
    st.header("This place, and others", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        with st.container():
            if view != VOTES:  # that view describes the place itself
                places.about(loaded)
            elif loaded.given_plan:  # it has no card under these rules, so its button is nowhere else
                map_files.remove_plan_button(loaded)
        components.folded("Columns and notes", "section-columns", lambda: columns.choose(loaded), icon="table")
        if loaded.map.address != UPLOAD:
            address = map_settings.settings_of(loaded)
            components.folded("Share these maps", "section-link", lambda: sharing.link(address), icon="share")
    with right:
        map_files.drop_zone(session)
