"""A real map in the browser. Its shapes and its votes are sent once, and each rerun sends only the plan."""

import base64
import hashlib
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from gerry.model.metrics import Score
from gerry.ui.session.maps import LoadedMap
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components
from gerry.workers.map_data import ColumnData

_PICTURE = """<div class="title"></div>
<div class="canvas" role="img"><canvas></canvas><div class="banner"></div></div><div class="tip"></div>
<div class="under"><div class="row legend"></div><div class="saves"></div><div class="zooms"></div></div>
<div class="bars"></div>"""
_VIEWER = f'<div class="board real-map">{_PICTURE}</div>'
_EDITOR = f"""<div class="board unit-editor"><div class="real-map"><div class="row tools"></div>
<div class="row district-buttons" role="group" aria-label="The district to paint"></div>{_PICTURE}</div>
<div class="panel"><div class="status"></div><div class="notes" role="status"></div>
<div class="districts" role="region" aria-label="Your districts"></div>
<small class="remark"></small></div><div class="spoken" aria-live="polite"></div></div>"""
_SEATS = """<div class="board seats"><div class="caption"></div><div class="strip" role="img"></div>
<div class="districts" tabindex="0" role="region" aria-label="The districts"></div></div>"""
_STYLE = "board/board.css"

COLOURS = {"blue": "#3b82d6", "red": "#d8434f", "orange": "#d9741a"}
_USUAL_HUES = {"Democrats": "blue", "Republicans": "red"}


def hues(parties: tuple[str, str]) -> tuple[str, str]:
    """Democrats are blue and Republicans red, whichever comes first. Any other is blue, or orange if blue is taken.

    >>> hues(("Republicans", "Democrats")), hues(("Coderre", "Joly")), hues(("Green", "Democrats"))
    (('red', 'blue'), ('blue', 'orange'), ('orange', 'blue'))
    """
    first = _USUAL_HUES.get(parties[0])
    second = _USUAL_HUES.get(parties[1])
    if first is None:
        first = "orange" if second == "blue" else "blue"
    if second is None:
        second = "orange" if first == "blue" else "blue"
    return first, second


def _cache_keys(data: ColumnData) -> dict[str, str]:
    """The name under which the browser keeps each kind of payload. It changes whenever that payload may."""
    map_and_columns = repr((data.map_key, data.columns))
    return {
        "shapes": _short_hash(data.map_key),
        "votes": _short_hash(map_and_columns),
        "extras": _short_hash(map_and_columns + data.adjacency),
    }


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def fill_browser_cache(loaded: LoadedMap, *, with_editor: bool) -> None:
    """Send each payload until the browser says that it has it. The browser keeps the latest of each kind."""
    if not loaded.map.outlines:
        return
    payloads = {"shapes": loaded.map.outlines, "votes": loaded.data.for_viewer}
    if with_editor:
        payloads["extras"] = loaded.data.for_editor

    keys = _cache_keys(loaded.data)
    keys_in_browser = st.session_state.setdefault("map-cache", {})
    for kind, payload in payloads.items():
        key = keys[kind]
        if keys_in_browser.get(kind) == key:
            continue
        keys_in_browser[kind] = None  # this payload will push the last one out
        message = f"{kind}:{key}:".encode() + payload
        note_arrival = partial(keys_in_browser.update, {kind: key})
        components.mount("real_map/map_cache", f"map-cache-{kind}-{key}", message, on_ready_change=note_arrival)


def _packed(plan: np.ndarray) -> str:
    """A digit for the bytes to a unit, then the plan in base64. Streamlit would copy a list three times a rerun.

    >>> _packed(np.array([1, 2, 0])), _packed(np.array([1, 256]))
    ('1AQIA', '2AQAAAQ==')
    """
    smallest_type = np.min_scalar_type(plan.max()).newbyteorder("<")
    encoded = base64.b64encode(plan.astype(smallest_type).tobytes()).decode()
    return f"{smallest_type.itemsize}{encoded}"


def _picture_data(key: str, loaded: LoadedMap, plan: np.ndarray | None, title: str, height: str) -> dict[str, Any]:
    """What both the viewer and the editor are sent."""
    data: dict[str, Any] = {
        "names": loaded.parties,
        "hues": hues(loaded.parties),
        "title": title,
        "height": height,
        "key": key,
        "plan": None if plan is None else _packed(plan),
        "source": f"{loaded.map.title}, {loaded.election_label}".strip(", "),
    }
    if loaded.map.outlines:
        data |= _cache_keys(loaded.data)
    return data


def show(
    key: str, loaded: LoadedMap, *, plan: np.ndarray | None, title: str, height: str, scored: Score | None = None
) -> None:
    """The map with a plan on it, or with only its votes. A plan that is still being searched for has no `scored`."""
    data = _picture_data(key, loaded, plan, title, height)
    if scored:
        if scored.seats:
            data["bars"] = components.bars(scored, loaded.parties)
        else:
            data["numbered"] = True  # its faults name districts by their numbers
        data["finished"] = True
        named = [district for district in scored.districts if district.name != str(district.number)]
        data["districts"] = {district.number: district.name for district in named}
    components.mount("real_map/map", key, data, html=_VIEWER, css=_STYLE)


def editor(
    state: VisitorState, loaded: LoadedMap, plan: np.ndarray, *, height: str, editor_data: dict[str, Any]
) -> None:
    """The map with a brush. It reads `plan` when it appears, and again when Python changes its revision."""
    key = "map-editor"
    data = _picture_data(key, loaded, plan, "Your map", height) | editor_data
    data |= {
        "kind": "units",
        "session": state.session_token,
        "revision": state.revisions["units"],
        "serial": state.serials["units"],
    }
    components.mount("real_map/editor", key, data, html=_EDITOR, css=_STYLE)


def seats(map_key: str, loaded: LoadedMap, scored: Score | None, *, with_table: bool) -> None:
    """Every seat as a bar, and perhaps as a row. Pointing at either lights it on the map whose key is `map_key`."""
    if scored is None or scored.seats is None:
        return
    rows = [
        [district.number, district.name, district.population, district.votes["A"], district.votes["B"]]
        for district in scored.districts
    ]
    data = {"map": map_key, "names": loaded.parties, "hues": hues(loaded.parties), "rows": rows, "table": with_table}
    components.mount("real_map/seats", f"seats-of-{map_key}", data, html=_SEATS, css=_STYLE)
