"""A real place: both parties' gerrymanders, beside neutral maps."""

import streamlit as st

from gerry.errors import GerryError
from gerry.model.problem import Problem
from gerry.ui.session import jobs, maps
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import (
    columns,
    components,
    convergence,
    evidence,
    map_cards,
    map_editor,
    map_files,
    map_rules,
    map_stage,
    measures,
    places,
    real_map,
    sharing,
)
from gerry.ui.widgets.map_cards import Card
from gerry.wording import results
from gerry.workers import map_tasks
from gerry.workers.places import UPLOAD
from gerry.workers.shared_jobs import shared_jobs

LIMITS = (
    "These maps are an experiment, not a proposal or a forecast. They use past votes and whole precincts, "
    "and keep only the rules stated at the top. Real districts must also obey voting-rights law."
)


def show(state: VisitorState) -> dict[str, str]:
    session = maps.current()
    title, controls = st.container(key="map-title"), st.container(key="map-rules", gap="xxsmall")
    with (messages := st.container(key="notices-of-map")):
        ready = map_files.fetch(state, session)
        map_files.by_hand(session)
    known = session.place.state if session.place and not session.unsure else None
    title.title(f"Gerrymander {known.name if known else 'a real place'}", anchor=False)
    if session.unsure and not session.opening:
        columns.ask(session, session.unsure)
    if session.unsure or session.place is None or session.table is None:
        return session.address()
    try:
        problem, obstacle = (problem := Problem.of(session.table.units, session.rules)), problem.obstacle()
    except GerryError as error:
        problem, obstacle = None, str(error)

    press = None if obstacle else session.press
    step = press.advance(state, session.question, session.table.columns.scored_on) if press and ready else None
    if not press and state.job and state.job.job.function in (map_tasks.draw, map_tasks.neutral):
        shared_jobs().stop(state.job)
        state.job = session.last_press = None  # what it had so far answers no question on show
    with controls:
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            places.choose(session)
            map_rules.show(session)
            _button(session, running=step is not None, ready=ready and not obstacle)
        if ready:
            map_rules.in_words(session)
    with messages:
        places.doubts(session)
        if obstacle:
            st.warning(f"**No valid map exists.** {plain(obstacle)}")
        for words in press.errors if press else ():
            st.warning(plain(words))
        if press and press.stopped:
            st.info("You stopped the run, so this is only what it had found by then.")

    if ready and step is None:
        map_editor.take_finished(state, session)
    if ready:
        session.label_drawing()
    cards = map_cards.cards_of(session, problem) if problem else {}
    ticket = state.job if step or session.finishing else None
    with st.container(key="result"):
        (stage := map_stage.Stage(session, problem, cards, step, ticket)).show()
    with st.container():  # always there, so that the box for files below it never moves
        if step is None and ("drawn" in cards if stage.view == "drawn" else press):
            _evidence(session, list(cards.values()))
    if step is None:
        _others(session, described=stage.view == "votes")
    st.caption(LIMITS)
    real_map.fill_browser_cache(session.place, session.table, drawing=stage.view == "drawn")
    convergence.load_plotly()
    return session.address()


def _button(session: MapSession, running: bool, ready: bool) -> None:
    if running and (press := session.press):

        def stop() -> None:
            press.stopped = True
            jobs.stop()

        st.button(
            "Stop and keep the best map", on_click=stop, icon=":material/stop:", key="stop", disabled=press.stopped
        )
    else:
        options = {"on_click": session.run, "disabled": not ready, "icon": ":material/play_arrow:"}
        st.button("Draw both gerrymanders", type="primary", key="run", **options)  # type: ignore[arg-type]


def _evidence(session: MapSession, cards: list[Card]) -> None:
    assert session.table is not None
    marked = [evidence.Marked(card.mark, card.scored) for card in cards if card.scored and card.scored.seats]
    if not marked:
        return
    if session.rules.win_share > 0.5 or session.table.columns.also:
        election = plain(map_rules.election_name(session, session.table.columns.scored_on))
        st.caption(f"The maps' colours and bars, and all that follows, count every win in {election}, however narrow.")
    with st.container(key="evidence"):
        if sample := session.press and session.press.sample(session.table.columns.scored_on):
            evidence.ensemble(sample, marked, session.parties[0])
        evidence.swing(marked, session.parties)
        st.header("The measures", anchor=False)
        measures.table(
            {
                each.mark.name: list(results.metrics(each.scored.metrics or {}, False, session.parties))
                for each in marked
            }
        )
    st.caption(
        "No one measure settles it. Mean-median and partisan bias ask what would happen in a tied election, so a map "
        "of very narrow wins can seem to lean against the party that it was drawn for."
    )


def _others(session: MapSession, described: bool) -> None:
    assert session.place is not None
    st.header("This place, and others", anchor=False)
    left, right = st.columns(2, gap="medium")
    with left:
        with st.container():
            if not described:
                places.about(session)
            if session.added and described:  # it fits no map under these rules, so it has no card
                map_files.remove_button(session)
        components.folded("Columns and notes", "section-columns", lambda: columns.choose(session), "table")
        if session.place.address != UPLOAD:
            components.folded("Share these maps", "section-link", lambda: sharing.link(session.address()), "share")
    with right:
        map_files.drop_zone(session)
