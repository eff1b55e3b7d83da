"""The browser components in assets/: mounting one, the editor and the map."""

import posixpath
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
import streamlit as st

from gerry.model.metrics import Score
from gerry.model.rules import PARTIES
from gerry.model.workspace import Workspace
from gerry.paths import ASSETS
from gerry.plurals import dimensions
from gerry.ui.session.state import VisitorState

_IMPORT = re.compile(r'(?m)^import [^;]*?"(.+?)";')
_EDITOR = """<div class="board"><div class="row tools"></div>
<div class="canvas editable" role="application" tabindex="0"></div>
<div class="status" role="status"></div><div class="spoken" aria-live="polite"></div></div>"""
_MAP = """<div class="board"><div class="canvas" role="img"></div><div class="banner"></div>
<div class="tip"></div><div class="under"><div class="row legend"></div><div class="zooms"></div></div>
<div class="bars"></div></div>"""


@cache
def asset(name: str) -> str:
    return (ASSETS / "components" / name).read_text(encoding="utf-8")


@cache
def _bundle(entry: str) -> str:
    """A script after all that it imports, as one module: a component cannot load another file."""
    done: dict[str, str] = {}

    def add(name: str) -> None:
        for imported in _IMPORT.findall(asset(name)):
            add(posixpath.normpath(posixpath.join(posixpath.dirname(name), imported)))
        done.setdefault(name, re.sub(r"(?m)^export (?!default)", "", _IMPORT.sub("", asset(name))))

    add(f"{entry}.js")
    return "\n".join(done.values())


def mount(script: str, key: str, data: Any, html: str | None = None, css: str | None = None, **callbacks: Any) -> None:
    """Show the component whose entry is `script`, under assets/components. With no `css` it shares the page's."""
    options: Any = {"html": html, "css": css and asset(css), "isolate_styles": bool(css)}
    component = st.components.v2.component(f"gerry_{script.replace('/', '_')}", js=_bundle(script), **options)
    component(key=key, data=data, **callbacks)


def folded(label: str, key: str, draw: Callable[[], object], icon: str = "") -> None:
    """A section that is folded away, and worked out only while it is open."""
    section = st.expander(label, icon=f":material/{icon}:" if icon else None, key=key, on_change="rerun")
    if section.open:
        with section:
            draw()


def chart(figure: Any, key: str, **options: Any) -> None:
    st.plotly_chart(figure, key=key, config={"displayModeBar": False}, **options)


def _board(workspace: Workspace, height: str, description: str) -> dict[str, Any]:
    return {
        "cells": workspace.grid,
        "most": workspace.votes_per_cell,
        "size": workspace.district_size,
        "adjacency": workspace.adjacency,
        "periodic": workspace.periodic,
        "ties": workspace.ties,
        "party": PARTIES.index(workspace.party),
        "names": PARTIES,
        "unit": "District",
        "height": height,
        "description": description,
    }


def _flat(workspace: Workspace, cells: Iterable[Sequence[int]]) -> list[int]:
    return [int(row * workspace.shape[1] + column) for row, column in cells]


def edit_sync(state: VisitorState) -> None:
    """The way from both editors to `VisitorState.take_edits`."""
    mount(
        "page/edit_sync",
        "edit-sync",
        {"session": state.session_token, "revisions": state.revisions, "serials": state.serials},
        on_edits_change=lambda: None,
    )


def _editor(state: VisitorState, kind: str, data: dict[str, Any]) -> None:
    data |= {"kind": kind, "revision": state.revisions[kind], "serial": state.serials[kind]}
    mount("board/editor", f"{kind}-editor", data, _EDITOR, "board/board.css")


def voter_editor(state: VisitorState, height: str) -> None:
    board = _board(state.workspace, height, f"The voters: a grid of {dimensions(*state.workspace.shape)}.")
    _editor(state, "voters", board | {"basis": "", "name": "voters"})


def district_editor(
    state: VisitorState, name: str, plan: np.ndarray, height: str, hint: Iterable[Sequence[int]] = ()
) -> None:
    """`plan` is read when the editor appears, and again when the grid or the rules change. Undo goes by `name`."""
    workspace = state.workspace
    board = _board(workspace, height, "Your districts.") | {"plan": plan.tolist(), "hint": _flat(workspace, hint)}
    _editor(state, "districts", board | {"basis": str(hash(workspace.question)), "name": name})


def district_map(
    key: str,
    workspace: Workspace,
    plan: np.ndarray | None,
    description: str,
    *,
    height: str = "22rem",
    scored: Score | None = None,
    rings: Iterable[Sequence[int]] = (),
    arrows: Iterable[Sequence[int]] | None = None,
    **options: Any,
) -> None:
    """A map. With `scored` it marks packing and cracking, and sets votes against seats underneath.

    `options`: a `banner` fades it and says why; `legend`, `victim`, `names` and `unit` replace the defaults.
    """
    data = _board(workspace, height, description) | {"legend": True, "banner": ""}
    data |= {"plan": None if plan is None else plan.tolist(), "rings": _flat(workspace, rings)}
    if arrows is not None:
        data["arrows"] = _flat(workspace, arrows)
    if scored is not None and scored.seats is not None:
        data |= {"bars": bars(scored), "victim": victim(scored)}
    mount("board/map", key, data | options, _MAP, "board/board.css")


def victim(scored: Score) -> int | None:
    """The party, 0 for A, that has more than half a seat less than its votes. A tie counts as half a seat each."""
    assert scored.seats is not None
    a, b = (sum(district.votes[party] for district in scored.districts) for party in PARTIES)
    surplus = (scored.seats["A"] - scored.seats["B"]) * (a + b) - len(scored.districts) * (a - b)
    return None if abs(surplus) <= a + b else int(surplus > 0)


def bars(scored: Score, names: Sequence[str] = PARTIES) -> list[dict[str, Any]]:
    """Votes against seats."""
    share, total = scored.vote_share(), len(scored.districts)
    first, tied, second = (sum(each.winner == party for each in scored.districts) for party in ("A", None, "B"))
    votes = (share, f"{names[0]} {share:.0%}"), (0, ""), (1 - share, f"{names[1]} {1 - share:.0%}")
    open_ = "tied" if all(each.share is not None for each in scored.districts) else "undecided"
    seats = (first, f"{names[0]} {first}"), (tied, f"{tied} {open_}"), (second, f"{names[1]} {second}")
    return [
        {"title": title, "parts": [{"share": part / whole, "text": text} for part, text in parts]}
        for title, parts, whole in (("Votes", votes, 1), ("Seats", seats, total))
    ]
