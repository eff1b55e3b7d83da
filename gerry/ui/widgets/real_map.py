"""A real map in the browser. Its shapes and its votes are sent once, and each drawing sends only the plan."""

import base64
import hashlib
from typing import Any

import numpy as np
import streamlit as st

from gerry.model.metrics import Score
from gerry.ui.session.atlas import Atlas
from gerry.ui.widgets import components

_HTML = """<div class="board atlas"><div class="title"></div><div class="canvas" role="img"><canvas></canvas></div>
<div class="tip"></div><div class="under"><div class="row legend"></div><div class="zooms"></div></div>
<div class="bars"></div></div>"""
COLOURS = {"blue": "#3b82d6", "red": "#d8434f", "orange": "#d9741a"}


def hues(parties: tuple[str, str]) -> tuple[str, str]:
    """Democrats are blue and Republicans red, whichever comes first.

    >>> hues(("Republicans", "Democrats")), hues(("Coderre", "Joly")), hues(("Green", "Democrats"))
    (('red', 'blue'), ('blue', 'orange'), ('orange', 'blue'))
    """
    first, second = ({"Democrats": "blue", "Republicans": "red"}.get(name) for name in parties)
    first = first or ("orange" if second == "blue" else "blue")
    return first, second or ("orange" if first == "blue" else "blue")


def _keys(atlas: Atlas) -> dict[str, str]:
    assert atlas.table is not None
    parts = {"shapes": atlas.table.place, "votes": repr((atlas.table.place, atlas.table.columns))}
    return {kind: hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16] for kind, text in parts.items()}


def send_parcels(atlas: Atlas) -> None:
    """Each goes until the browser says that it has it. The browser keeps the latest of each kind."""
    assert atlas.place is not None and atlas.table is not None
    held = st.session_state.setdefault("parcels", {})
    for (kind, key), content in zip(_keys(atlas).items(), (atlas.place.outlines, atlas.table.parcel), strict=True):
        if content and atlas.place.outlines and held.get(kind) != key:
            held[kind] = None
            name = f"parcel-{kind}-{key}"

            def arrived(kind: str = kind, key: str = key) -> None:
                held[kind] = key

            components.mount("atlas/parcel", name, f"{kind}:{key}:".encode() + content, on_ready_change=arrived)


def _packed(plan: np.ndarray) -> str:
    """Bytes to a unit, then the plan in base64. Streamlit would write a list, read it and write it at each drawing.

    >>> _packed(np.array([1, 2, 0])), _packed(np.array([1, 256]))
    ('1AQIA', '2AQAAAQ==')
    """
    kind = np.min_scalar_type(plan.max()).newbyteorder("<")
    return f"{kind.itemsize}{base64.b64encode(plan.astype(kind).tobytes()).decode()}"


def show(key: str, atlas: Atlas, plan: np.ndarray | None, title: str, height: str, scored: Score | None = None) -> None:
    assert atlas.place is not None
    data: dict[str, Any] = {"names": atlas.parties, "hues": hues(atlas.parties), "title": title, "height": height}
    data |= {
        "plan": None if plan is None else _packed(plan),
        "source": f"{atlas.place.name}, {atlas.election}".strip(", "),
    }
    if scored:  # faults name districts by their numbers
        data |= {"bars": components.bars(scored, atlas.parties)} if scored.valid else {"numbered": True}
    data |= _keys(atlas) if atlas.place.outlines else {}
    components.mount("atlas/atlas", key, data, _HTML, "board/board.css")
