"""The Real maps page's box for files, and the other controls that bring a file in or take one away."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

import streamlit as st

from gerry import limits
from gerry.files.maps.downloads import missing
from gerry.ui.session import map_opening, patches
from gerry.ui.session import state as states
from gerry.ui.session.map_hand_ins import MOST_HAND_INS
from gerry.ui.session.maps import LoadedMap, MapSession
from gerry.ui.session.notices import plain

FORMATS = (
    "GeoJSON, a shapefile (zipped, or all its parts), a GeoPackage or a GerryChain graph. "
    "If the votes are in a table of their own, drop in both files. "
    "A plan is a CSV of id and district. "
    f"For a table of a class's work, drop in up to {MOST_HAND_INS} files that were handed in."
)


def drop_zone(session: MapSession, label: str = "Drop in your own place, or a plan for this one") -> None:
    st.file_uploader(
        label,
        accept_multiple_files=True,
        key=_box_key(session.drop_box_number),
        max_upload_size=limits.MAP_FILE.value,
        on_change=_take_files,
        args=[session, session.drop_box_number],
    )
    st.caption(FORMATS)


def _box_key(box_number: int) -> str:
    return f"place-upload-{box_number}"


def _take_files(session: MapSession, box_number: int) -> None:
    uploads = st.session_state.get(_box_key(box_number)) or ()
    # A file that Streamlit has been told to forget comes again as a placeholder with no name.
    files = by_name(upload for upload in uploads if hasattr(upload, "name"))
    patches.forget_uploads(uploads)
    is_late_message = box_number != session.drop_box_number
    if is_late_message or not files:
        return
    session.drop_box_number += 1  # an empty box, for the next file
    map_opening.drop_files(session, states.current(), files)


def by_name(uploads: Iterable[Any]) -> dict[str, bytes]:
    """Each upload's content. Hand-ins from several folders may have one name, so the later ones are numbered."""
    files: dict[str, bytes] = {}
    for upload in uploads:
        name = upload.name
        path = PurePath(name)
        copies = 1
        while name in files:
            copies += 1
            name = f"{path.stem} ({copies}){path.suffix}"
        files[name] = upload.getvalue()
    return files


def download_advice(session: MapSession) -> None:
    """After a failed download, and for as long as its error is on show, a link to the file."""
    failed = session.pending.failed_download
    if failed is None or not states.current().notices:
        return
    missing_files = list(missing(failed).values())
    if missing_files:
        file = missing_files[0]
        link = f"[{plain(file.name)}]({file.link})"
        st.info(f"To fetch it by hand, download {link}, and drop it in the box further down this page.")


def remove_plan_button(loaded: LoadedMap) -> None:
    def remove() -> None:
        loaded.given_plan = None
        loaded.page_is_stale = True
        states.current().notices = []

    st.button("Remove your plan", on_click=remove, icon=":material/close:", type="tertiary", key="remove")
