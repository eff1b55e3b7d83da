"""Below the editor of a real map: what the drawing began from, and its link and file."""

from functools import partial

import streamlit as st

from gerry import limits
from gerry.files.drawings import BEGINNINGS, LONGEST_NAME, Drawing, hand_in_file_name, write_hand_in
from gerry.ui.session import map_drawings
from gerry.ui.session import state as states
from gerry.ui.session.maps import LoadedMap
from gerry.ui.session.notices import plain
from gerry.ui.widgets import components, map_verdicts, sharing
from gerry.workers.map_sources import UPLOAD

NAME_BOX_WIDTH = 360


def show(loaded: LoadedMap, drawing: Drawing, *, is_valid: bool) -> None:
    if drawing.began != "nothing":
        st.caption(f"This drawing has used {BEGINNINGS[drawing.began]} as a start. Its link and file say so.")
    if drawing.hand_in and not drawing.is_as_handed_in:
        st.caption("This map has been changed here since it was handed in.")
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

    _name_box(loaded, drawing)
    linked = drawing.as_hand_in(drawing.digest)
    if loaded.map.address == UPLOAD:
        st.markdown("This place was uploaded, so whoever opens your file will need the place's own file too.")
    elif _fits_in_address(linked):
        sharing.link({"drawn": linked.code}, "hand-in")
    else:
        st.markdown("A link to this map would be too long, so hand in its file.")

    file_name = hand_in_file_name(drawing, place=map_verdicts.file_name(loaded, title=""))
    with st.container(horizontal=True):
        write_file = partial(write_hand_in, drawing)
        sharing.download("File to hand in", write_file, file_name, "application/json", width="content")
        if not is_valid:  # a valid map has this among its own downloads
            stem = map_verdicts.file_name(loaded, "your map")
            write_csv = partial(map_verdicts.plan_as_csv, loaded.question, drawing.plan)
            sharing.download("Plan (CSV)", write_csv, f"{stem}.csv", "text/csv", width="content")
    st.caption(plain(f"The file is {file_name}. To open it, drop it in the box at the end of this page."))


def _name_box(loaded: LoadedMap, drawing: Drawing) -> None:
    """It is not `controlled`, since Python's echo would overwrite what is being typed. Only this box changes a name."""
    key = f"name-on-{drawing.fingerprint}"

    def sign() -> None:
        map_drawings.sign_drawing(states.current(), drawing.fingerprint, st.session_state[key])
        loaded.page_is_stale = True  # so that the address gets the name

    st.text_input(
        "Your name (optional)",
        value=drawing.name,
        max_chars=LONGEST_NAME,
        help="It goes in the link, the file and the file's name, for whoever opens them to see.",
        live=True,  # or a download pressed straight after typing would leave without the name
        width=NAME_BOX_WIDTH,
        key=key,
        on_change=sign,
    )
