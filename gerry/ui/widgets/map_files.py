"""The Real maps page's files: the box that they are dropped in, and what the workers read from them."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.ui.session import atlas as atlases
from gerry.ui.session import jobs
from gerry.ui.session.atlas import Atlas
from gerry.ui.session.notices import plain
from gerry.ui.session.state import State
from gerry.workers import map_tasks
from gerry.workers.places import MONTREAL, Source, sort_drop

WHERE = (
    "GeoJSON, a shapefile (zipped, or all its parts), a GeoPackage or a GerryChain graph. For a US state, use its zip "
    "from [Dave's Redistricting](https://github.com/dra2020/vtd_data), as downloaded. "
    "A plan is a CSV of id and district."
)


def drop_zone(atlas: Atlas) -> None:
    st.file_uploader(
        "Drop in your own place, or a plan for this one",
        accept_multiple_files=True,
        key=f"place-upload-{atlas.uploads}",
        max_upload_size=limits.MAP_FILE.value,
        on_change=_dropped,
        args=[atlas.uploads],
    )
    st.caption(WHERE)


def _dropped(number: int) -> None:
    atlas = atlases.current()
    files = {file.name: file.getvalue() for file in st.session_state.get(f"place-upload-{number}") or ()}
    if number != atlas.uploads or not files:
        return
    atlas.uploads, atlas.notices, atlas.linked = number + 1, [], {}  # an empty box, for the next file
    place, atlas.adding = sort_drop(files, atlas.table)
    atlas.opening = place or atlas.opening


def fetch(state: State, atlas: Atlas) -> bool:
    """Take in what the workers have read. False while something is still awaited."""

    def get(doing: str, failure: str, function: Callable[..., Any], *arguments: Any) -> Any:
        outcome = jobs.ask(state, plain(doing), function, *arguments)
        state.outcomes.pop((function, arguments), None)
        if isinstance(outcome, GerryError):
            atlas.notices.append(("error", f"{failure}: {outcome}"))
        return outcome

    def read(function: Callable[..., Any], source: Source, *arguments: Any) -> Any:
        return get(f"Reading {source.name}.", f"{source.name} was not opened", function, source, *arguments)

    while source := atlas.opening:
        if (place := read(map_tasks.open_place, source)) is None:
            return False
        atlas.opening = None
        if not isinstance(place, GerryError):
            atlas.arrive(place)
            continue
        atlas.adding = None  # it was for that map
        if atlas.place is None and source != MONTREAL:
            atlas.opening, atlas.linked = MONTREAL, {}
    if source := atlas.adding:
        if (added := read(map_tasks.open_plan, source, atlas.table)) is None:
            return False
        atlas.adding = None
        if not isinstance(added, GerryError):
            atlas.add(added)
    if atlas.choosing and atlas.place:
        table = get(
            "Reading the columns.", "The columns were not changed", map_tasks.choose, atlas.place, atlas.choosing
        )
        if table is None:
            return False
        atlas.table, atlas.choosing = atlas.table if isinstance(table, GerryError) else table, None
    if atlas.linked.pop("run", None) == "1" and atlas.table:
        atlas.run()
    return True


def remove_button(atlas: Atlas) -> None:
    def remove() -> None:
        atlas.added, atlas.notices = None, []

    st.button("Remove your plan", on_click=remove, icon=":material/close:", type="tertiary", key="remove")
