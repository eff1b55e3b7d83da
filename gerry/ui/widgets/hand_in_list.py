"""For whoever opens hand-ins: a bar that says which one is open, and a table of them all."""

from typing import Any

import streamlit as st

from gerry.files.drawings import BEGINNINGS, Drawing
from gerry.model.rules import CONSTRAINTS, Rules
from gerry.plurals import count, listed
from gerry.ui.session import map_drawings, map_hand_ins, map_opening
from gerry.ui.session import state as states
from gerry.ui.session.maps import LoadedMap, MapSession
from gerry.ui.session.notices import plain
from gerry.ui.widgets import components, map_titles

TABLE_KEY = "hand-in-table"
TABLE_ANCHOR = "hand-ins"
NO_NAME = "No name"


def bar(session: MapSession, loaded: LoadedMap) -> None:
    """Nothing, unless a hand-in is open."""
    drawing = map_drawings.drawing_on(loaded, states.current())
    if not drawing.hand_in:
        return
    hand_ins = list(session.hand_ins)
    has_others = len(hand_ins) > 1 and drawing.hand_in in hand_ins

    def open_other(position: int) -> None:
        map_opening.pick_hand_in(session, states.current(), hand_ins[position % len(hand_ins)])

    def close() -> None:
        if session.loaded:
            map_opening.close_hand_in(session, states.current(), session.loaded)

    position = hand_ins.index(drawing.hand_in) if has_others else 0
    which = f"Hand-in {position + 1} of {len(hand_ins)}" if has_others else "A hand-in"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="open-hand-in"):
        st.markdown(f"{which} is open: **{plain(drawing.name or NO_NAME)}** ({plain(_origin(drawing))})")
        st.space("stretch")  # so that the buttons do not move with the length of the name
        if has_others:
            st.markdown(f"[See the table](#{TABLE_ANCHOR})")
            st.button("Previous", key="previous-hand-in", on_click=open_other, args=[position - 1])
            st.button("Next", key="next-hand-in", on_click=open_other, args=[position + 1])
        st.button("Close the hand-in", on_click=close, help="Go back to your own drawing, which is as you left it.")


def _origin(drawing: Drawing) -> str:
    return drawing.file_name or "from a link"


def table(session: MapSession, loaded: LoadedMap) -> None:
    """Nothing, unless the list has any."""
    if not session.hand_ins:
        return

    def open_chosen() -> None:
        chosen = st.session_state[TABLE_KEY].get("open")
        map_opening.pick_hand_in(session, states.current(), str(chosen))

    def clear() -> None:
        map_hand_ins.start_list(session, states.current())

    state = states.current()
    open_hand_in = map_drawings.drawing_on(loaded, state).hand_in
    rows = map_hand_ins.rows(session, loaded, state)
    data = {
        "titles": ["Name", "Map", "Seats", "Rules", "Began from"],
        "rows": [_row_for_browser(loaded, row, is_open=row.drawing.hand_in == open_hand_in) for row in rows],
    }
    st.header(count(len(rows), "hand-in"), anchor=TABLE_ANCHOR)
    for error in session.hand_in_errors:
        st.warning(plain(error))
    components.add_styles("real_map/hand_in_table.css")
    components.mount("real_map/hand_in_table", TABLE_KEY, data, html="<div></div>", on_open_change=open_chosen)
    election = loaded.map.election_name(loaded.data.columns.scored_on)
    st.caption(
        f"Each map is checked under the rules in its row. Seats count every win in {plain(election)}. "
        "The name and the start are as the file gives them. The table is not kept after a reload, so keep the files."
    )
    if len(rows) > 1:
        st.button("Clear the table", on_click=clear, help="The open hand-in stays, and so does any that you changed.")


def _row_for_browser(loaded: LoadedMap, row: map_hand_ins.Row, *, is_open: bool) -> dict[str, Any]:
    """Each cell has its main text, and a smaller one to go below it."""
    drawing = row.drawing
    origin = _origin(drawing) if drawing.is_as_handed_in else f"{_origin(drawing)}, changed here since"
    seats_won = zip(loaded.parties, row.marks.seats, strict=False)
    seats = ", ".join(f"{party}\N{NO-BREAK SPACE}{won}" for party, won in seats_won)
    cells = [
        (drawing.name or NO_NAME, origin),
        (row.marks.verdict, row.marks.detail),
        (seats or "Not counted", ""),
        _rules_in_words(row.rules) if row.rules else ("Not checked", ""),
        (map_titles.with_capital(BEGINNINGS[drawing.began]), ""),
    ]
    return {"id": drawing.hand_in, "isOpen": is_open, "cells": cells}


def _rules_in_words(rules: Rules) -> tuple[str, str]:
    sizes = f"{count(rules.districts or 0, 'district')}, within {100 * rules.tolerance:g}%"
    amounts = [CONSTRAINTS[name].amount(limit) for name, limit in rules.constraints.items()]
    return sizes, f"At most {listed(amounts)}" if amounts else "No other limits"
