"""The Real maps page's files: the box that they are dropped in, and what the workers read from them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.ui.session import jobs, maps, patches
from gerry.ui.session import state as states
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.ui.session.state import State
from gerry.workers import map_tasks
from gerry.workers.places import MONTREAL, Place, Source, sort_drop

JOIN_NOTES = ("The table's", "No unit was found", "These units have no row")
WHERE = (
    "GeoJSON, a shapefile (zipped, or all its parts), a GeoPackage or a GerryChain graph. For a US state, use its zip "
    "from [Dave's Redistricting](https://github.com/dra2020/vtd_data), as downloaded. "
    "If the votes are in a table of their own, drop in both files. A plan is a CSV of id and district."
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
    place, session.adding = sort_drop(files, session.table)
    session.opening = place or session.opening
    session.unsure = session.unsure if place is None or place.votes_only else None


def fetch(state: State, session: MapSession) -> bool:
    """Take in what the workers have read. False while something is still awaited."""

    def get(doing: str, failure: str, function: Callable[..., Any], *arguments: Any) -> Any:
        outcome = jobs.ask(state, plain(doing), function, *arguments)
        state.outcomes.pop((function, arguments), None)
        if isinstance(outcome, GerryError):
            state.notices.append(("error", f"{failure}: {outcome}"))
        return outcome

    def read(function: Callable[..., Any], source: Source, *arguments: Any) -> Any:
        return get(f"Reading {source.name}.", f"{source.name} was not opened", function, source, *arguments)

    while source := session.opening:
        shown = (session.unsure or session.place) if source.votes_only else None
        if (place := read(map_tasks.open_place, source, shown)) is None:
            return False
        session.opening = None
        if not isinstance(place, GerryError):
            session.arrive(place)
            notes = place.table.units.notes if isinstance(place, Place) else ()
            if joined := [note for note in notes if note.startswith(JOIN_NOTES)]:
                state.notices.append(("info", " ".join(joined)))
            continue
        session.adding = None  # it was for that map
        if session.place is None and source != MONTREAL:
            session.opening, session.linked = MONTREAL, {}
    if session.unsure and session.settling:
        answer = session.unsure, session.settling
        if (place := get("Reading the columns.", "These columns cannot be used", map_tasks.settle, *answer)) is None:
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
        if (table := get("Reading the columns.", "The columns were not changed", map_tasks.choose, *wanted)) is None:
            return False
        session.table, session.choosing = session.table if isinstance(table, GerryError) else table, None
        session.rules = replace(session.rules, adjacency=session.table.adjacency)
    if session.linked.pop("run", None) == "1" and session.table:
        session.run()
    return True


def remove_button(session: MapSession) -> None:
    def remove() -> None:
        session.added, states.current().notices = None, []

    st.button("Remove your plan", on_click=remove, icon=":material/close:", type="tertiary", key="remove")
