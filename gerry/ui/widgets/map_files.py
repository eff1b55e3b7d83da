"""The Real maps page's files: the box that they are dropped in, and what the workers read from them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.files.drawings import Drawing, is_hand_in, read_hand_in
from gerry.files.maps.downloads import BY_HAND, downloads_allowed, is_fetched, missing
from gerry.model.notes import NoteKind
from gerry.ui.session import jobs, maps, patches
from gerry.ui.session import state as states
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.ui.session.presses import Press
from gerry.ui.session.state import VisitorState
from gerry.workers import map_tasks
from gerry.workers.places import MONTREAL, Place, Question, Source, downloaded, sort_drop

WHERE = (
    "GeoJSON, a shapefile (zipped, or all its parts), a GeoPackage or a GerryChain graph. "
    "If the votes are in a table of their own, drop in both files. "
    "A plan is a CSV of id and district, or a map that was handed in."
)


def drop_zone(session: MapSession, label: str = "Drop in your own place, or a plan for this one") -> None:
    st.file_uploader(
        label,
        accept_multiple_files=True,
        key=f"place-upload-{session.uploads}",
        max_upload_size=limits.MAP_FILE.value,
        on_change=_dropped,
        args=[session.uploads],
    )
    st.caption(WHERE)


def _dropped(number: int) -> None:
    session = maps.current()
    uploads = st.session_state.get(f"place-upload-{number}") or ()
    files = {file.name: file.getvalue() for file in uploads if hasattr(file, "name")}  # or else it was forgotten
    patches.forget_uploads(uploads)
    if number != session.uploads or not files:
        return
    session.uploads, states.current().notices, session.linked = number + 1, [], {}  # an empty box, for the next file
    handed_in = {name: files.pop(name) for name in list(files) if is_hand_in(files[name])}
    place, session.adding = sort_drop(files, session.table)
    session.opening = place or session.opening
    session.unsure = session.unsure if place is None or place.votes_only else None
    try:
        if len(handed_in) > 1:
            raise GerryError(f"{len(handed_in)} maps that were handed in came together. Drop in one at a time.")
        for content in handed_in.values():
            _open_hand_in(session, read_hand_in(content), with_its_map=place is not None)
    except GerryError as error:
        states.notify("error", str(error))


def _open_hand_in(session: MapSession, drawing: Drawing, with_its_map: bool) -> None:
    state = states.current()
    if (own := state.drawings.get(drawing.fingerprint)) and own.painted and not own.looks_like(drawing):
        states.notify("info", "This took the place of the map that was being drawn here. Undo brings that one back.")
    state.keep(drawing)
    session.expected = drawing
    if not with_its_map:
        session.follow(dict(drawing.address))


def fetch(state: VisitorState, session: MapSession) -> bool:
    """Take in what the workers have read. False while something is still awaited."""

    def get(doing: str, failure: str, function: Callable[..., Any], *arguments: Any) -> Any:
        outcome = jobs.ask(state, plain(doing), function, *arguments)
        state.outcomes.pop((function, arguments), None)
        if isinstance(outcome, GerryError):
            state.notices.append(("error", f"{failure}{outcome}".partition(BY_HAND)[0]))
        return outcome

    def read(function: Callable[..., Any], source: Source, *arguments: Any) -> Any:
        return get(f"Reading {source.name}.", f"{source.name} was not opened: ", function, source, *arguments)

    def download_and_read(source: Source) -> Any:
        """If only a plan fails to arrive, the map still opens."""
        if listed := source.state:
            if missing(listed) and downloads_allowed() and session.unfetched != listed:
                st.info(plain(listed.terms))
                if (outcome := get(f"Downloading {listed.name}.", "", map_tasks.download, listed)) is None:
                    return None
                session.unfetched = listed if isinstance(outcome, GerryError) else None
            if not is_fetched(listed):
                return GerryError()
            source = downloaded(listed)
        return read(map_tasks.open_place, source, (session.unsure or session.place) if source.votes_only else None)

    while source := session.opening:
        if (place := download_and_read(source)) is None:
            return False
        session.opening = None
        if not isinstance(place, GerryError):
            session.arrive(place)
            joined = place.table.units.told(NoteKind.JOIN) if isinstance(place, Place) else ()
            if joined:
                state.notices.append(("info", " ".join(joined)))
            continue
        session.adding, session.linked = None, {}  # they were for that map
        if session.place is None and source != MONTREAL:
            session.opening = MONTREAL
    if session.unsure and session.settling:
        answer = session.unsure, session.settling
        if (place := get("Reading the columns.", "These columns cannot be used: ", map_tasks.settle, *answer)) is None:
            return False
        session.settling = None
        if not isinstance(place, GerryError):
            session.arrive(place)
    if session.unsure:
        return False
    if source := session.adding:
        if (added := read(map_tasks.open_plan, source, session.table)) is None:
            return False
        session.adding = None
        if not isinstance(added, GerryError):
            session.add(added)
    if session.table and (session.choosing or session.table.adjacency != session.rules.adjacency):
        wanted = session.place, session.choosing or session.table.columns, session.rules.adjacency
        if (table := get("Reading the columns.", "The columns were not changed: ", map_tasks.choose, *wanted)) is None:
            return False
        session.table, session.choosing = session.table if isinstance(table, GerryError) else table, None
        session.rules = replace(session.rules, adjacency=session.table.adjacency)
    if session.table and session.legislature and session.limited_for != session.basis:
        found = enacted = session.enacted_limits
        question = Question(session.question.table, replace(session.rules, **maps.NO_LIMITS))
        if not enacted and not question.obstacle():
            doing, failure = "Measuring typical neutral maps, to set the limits.", "No limits could be set: "
            if (found := get(doing, failure, map_tasks.typical_limits, question)) is None:
                return False
        session.limit(found if isinstance(found, dict) else {}, typical=not enacted)
    if session.linked.pop("run", None) == "1" and session.table:
        session.last_press = Press.from_address(session.question, session.linked)
    return True


def by_hand(session: MapSession) -> None:
    """After a failed download, for as long as its error is on show."""
    if (failed := session.unfetched) and states.current().notices and (files := [*missing(failed).values()]):
        link = f"[{plain(files[0].name)}]({files[0].link})"
        st.info(f"To fetch it by hand, download {link}, and drop it in the box further down this page.")


def remove_button(session: MapSession) -> None:
    def remove() -> None:
        session.added, session.outdated, states.current().notices = None, True, []

    st.button("Remove your plan", on_click=remove, icon=":material/close:", type="tertiary", key="remove")
