"""Below the editor of a real map: what the drawing began from, and its link and file."""

from functools import partial

import streamlit as st

from gerry import limits
from gerry.files.drawings import BEGINNINGS, Drawing, write_hand_in
from gerry.ui.session.maps import LoadedMap
from gerry.ui.widgets import components, map_verdicts, sharing
from gerry.workers.map_sources import UPLOAD


def show(loaded: LoadedMap, drawing: Drawing, *, is_valid: bool) -> None:
    if drawing.began != "nothing":
        st.caption(f"This drawing has used {BEGINNINGS[drawing.began]} as a start. Its link and file say so.")
    if not _fits_in_address(drawing):
        st.warning("This drawing is too large for the address, so a reload would lose it. Save it under Hand in.")
    hand_in = partial(_link_and_file, loaded, drawing, is_valid=is_valid)
    components.folded("Hand in", "section-hand-in", hand_in, icon="send")


def _fits_in_address(drawing: Drawing) -> bool:
    return len(drawing.code) <= limits.LINK.value


def _link_and_file(loaded: LoadedMap, drawing: Drawing, *, is_valid: bool) -> None:
    if not drawing.painted:
        st.markdown("Paint some districts first.")
        return

    if loaded.map.address == UPLOAD:
        st.markdown("This place was uploaded, so whoever opens your file will need the place's own file too.")
    elif _fits_in_address(drawing):
        sharing.link({"drawn": drawing.code}, "hand-in")
    else:
        st.markdown("A link to this map would be too long, so hand in its file.")

    stem = map_verdicts.file_name(loaded, "your map")
    with st.container(horizontal=True):
        write_file = partial(write_hand_in, drawing)
        sharing.download("File to hand in", write_file, f"{stem}-hand-in.json", "application/json", width="content")
        if not is_valid:  # a valid map has this among its own downloads
            write_csv = partial(map_verdicts.plan_as_csv, loaded.question, drawing.plan)
            sharing.download("Plan (CSV)", write_csv, f"{stem}.csv", "text/csv", width="content")
    st.caption("To open the file, drop it in the box at the end of this page.")
