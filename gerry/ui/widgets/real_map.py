"""A real map in the browser. Its shapes and its votes are sent once, and each rerun sends only the plan."""

import base64
import hashlib
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from gerry.model.metrics import Score
from gerry.ui.session.maps import MapSession
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components
from gerry.workers.places import Place, Table

_PICTURE = """<div class="title"></div><div class="canvas" role="img"><canvas></canvas></div><div class="tip"></div>
<div class="under"><div class="row legend"></div><div class="saves"></div><div class="zooms"></div></div>
<div class="bars"></div>"""
_HTML = f'<div class="board real-map">{_PICTURE}</div>'
_EDITOR = f"""<div class="board unit-editor"><div class="real-map"><div class="row tools"></div>{_PICTURE}</div>
<div class="panel"><div class="status"></div><div class="notes" role="status"></div>
<div class="districts" role="region" aria-label="Your districts"></div>
<small class="remark"></small></div><div class="spoken" aria-live="polite"></div></div>"""
_SEATS = """<div class="board seats"><div class="caption"></div><div class="strip" role="img"></div>
<div class="districts" tabindex="0" role="region" aria-label="The districts"></div></div>"""
COLOURS = {"blue": "#3b82d6", "red": "#d8434f", "orange": "#d9741a"}


def hues(parties: tuple[str, str]) -> tuple[str, str]:
    """Democrats are blue and Republicans red, whichever comes first.

    >>> hues(("Republicans", "Democrats")), hues(("Coderre", "Joly")), hues(("Green", "Democrats"))
    (('red', 'blue'), ('blue', 'orange'), ('orange', 'blue'))
    """
    first, second = ({"Democrats": "blue", "Republicans": "red"}.get(name) for name in parties)
    first = first or ("orange" if second == "blue" else "blue")
    return first, second or ("orange" if first == "blue" else "blue")


def _keys(table: Table) -> dict[str, str]:
    votes = repr((table.place, table.columns))
    parts = {"shapes": table.place, "votes": votes, "extras": votes + table.adjacency}
    return {kind: hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16] for kind, text in parts.items()}


def fill_browser_cache(place: Place, table: Table, drawing: bool) -> None:
    """Each payload is sent until the browser says that it has it. It keeps the latest of each kind."""
    held = st.session_state.setdefault("map-cache", {})
    payloads = place.outlines, table.payload, table.for_drawing * drawing
    for (kind, key), content in zip(_keys(table).items(), payloads, strict=True):
        if content and place.outlines and held.get(kind) != key:
            held[kind], content = None, f"{kind}:{key}:".encode() + content
            arrived = partial(held.update, {kind: key})
            components.mount("real_map/map_cache", f"map-cache-{kind}-{key}", content, on_ready_change=arrived)


def _packed(plan: np.ndarray) -> str:
    """Bytes to a unit, then the plan in base64. Streamlit would write a list, read it and write it at each rerun.

    >>> _packed(np.array([1, 2, 0])), _packed(np.array([1, 256]))
    ('1AQIA', '2AQAAAQ==')
    """
    kind = np.min_scalar_type(plan.max()).newbyteorder("<")
    return f"{kind.itemsize}{base64.b64encode(plan.astype(kind).tobytes()).decode()}"


def _data(key: str, session: MapSession, plan: np.ndarray | None, title: str, height: str) -> dict[str, Any]:
    assert session.place is not None and session.table is not None
    data: dict[str, Any] = {"names": session.parties, "hues": hues(session.parties), "title": title, "height": height}
    data["key"], data["plan"] = key, None if plan is None else _packed(plan)
    data["source"] = f"{session.place.title}, {session.election}".strip(", ")
    return data | (_keys(session.table) if session.place.outlines else {})


def show(
    key: str, session: MapSession, plan: np.ndarray | None, title: str, height: str, scored: Score | None = None
) -> None:
    data = _data(key, session, plan, title, height)
    if scored:  # faults name districts by their numbers
        data |= {"bars": components.bars(scored, session.parties)} if scored.seats else {"numbered": True}
        data["finished"] = True
        data["districts"] = {each.number: each.name for each in scored.districts if each.name != str(each.number)}
    components.mount("real_map/map", key, data, _HTML, "board/board.css")


def editor(state: VisitorState, session: MapSession, plan: np.ndarray, height: str, more: dict[str, Any]) -> None:
    """`plan` is read when the editor appears, and again when Python changes its revision."""
    data = _data("map-editor", session, plan, "Your map", height) | more
    data |= {"kind": "units", "revision": state.revisions["units"], "serial": state.serials["units"]}
    components.mount("real_map/editor", "map-editor", data, _EDITOR, "board/board.css")


def seats(key: str, session: MapSession, scored: Score | None, table: bool) -> None:
    """Every seat of the map called `key`, as a bar and perhaps as a row. Pointing at either lights it on that map."""
    if scored and scored.seats is not None:
        rows = [[each.number, each.name, each.population, *each.votes.values()] for each in scored.districts]
        data = {"map": key, "names": session.parties, "hues": hues(session.parties), "rows": rows, "table": table}
        components.mount("real_map/seats", f"seats-of-{key}", data, _SEATS, "board/board.css")
