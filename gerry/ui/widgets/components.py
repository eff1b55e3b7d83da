"""The browser components in assets/: the editor, the map and the live plot."""

import gzip
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import streamlit as st

from gerry.lesson.workspace import Workspace
from gerry.model.metrics import Score
from gerry.model.problem import PARTIES
from gerry.paths import ASSETS
from gerry.ui.session.state import State
from gerry.wording.numbers import count, dimensions

_EDITOR = """<div class="board"><div class="row tools"></div>
<div class="canvas editable" role="application" tabindex="0"></div>
<div class="status" role="status"></div><div class="spoken" aria-live="polite"></div></div>"""
_MAP = """<div class="board"><div class="canvas" role="img"></div><div class="banner"></div>
<div class="tip"></div><div class="row legend"></div><div class="bars"></div></div>"""


@cache
def asset(*names: str) -> str:
    """Scripts are joined, in order, into one module: a component cannot import another's."""
    return "\n".join((ASSETS / "components" / name).read_text(encoding="utf-8") for name in names)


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


def courier(state: State) -> None:
    """The way from both editors to `State.take_edits`."""
    component = st.components.v2.component("gerry_courier", js=asset("gate.js", "courier.js"))
    component(
        key="courier", data={"revisions": state.revisions, "serials": state.serials}, on_edits_change=lambda: None
    )


def _editor(state: State, kind: str, data: dict[str, Any]) -> None:
    # The gate comes too, so that it sees every click after a stroke, even if the courier has not loaded yet.
    scripts = asset("gate.js", "districts.js", "drawing.js", "brushes.js", "editor.js")
    component = st.components.v2.component("gerry_editor", html=_EDITOR, css=asset("board.css"), js=scripts)
    data |= {"kind": kind, "revision": state.revisions[kind], "serial": state.serials[kind]}
    component(key=f"{kind}-editor", data=data)


def voter_editor(state: State, height: str) -> None:
    board = _board(state.workspace, height, f"The voters: a grid of {dimensions(*state.workspace.shape)}.")
    _editor(state, "voters", board | {"basis": "", "name": "voters"})


def district_editor(state: State, name: str, plan: np.ndarray, height: str, hint: Iterable[Sequence[int]] = ()) -> None:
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

    `options`: a `banner` fades it and says why; `legend`, `tactics`, `names` and `unit` replace the defaults.
    """
    data = _board(workspace, height, description) | {"legend": True, "banner": "", "tactics": scored is not None}
    data |= {"plan": None if plan is None else plan.tolist(), "rings": _flat(workspace, rings)}
    if arrows is not None:
        data["arrows"] = _flat(workspace, arrows)
    if scored is not None and scored.seats is not None:
        data["bars"] = _bars(scored, scored.seats)
    scripts = asset("districts.js", "drawing.js", "map.js")
    st.components.v2.component("gerry_map", html=_MAP, css=asset("board.css"), js=scripts)(key=key, data=data | options)


def _bars(scored: Score, seats: dict[str, int]) -> list[dict[str, Any]]:
    a, b = (sum(district.votes[party] for district in scored.districts) for party in PARTIES)
    total = len(scored.districts)
    tied = total - sum(seats.values())
    rows = {
        "Votes": [(a / (a + b), f"A {a / (a + b):.0%}"), (0, ""), (b / (a + b), f"B {b / (a + b):.0%}")],
        "Seats": [
            (seats["A"] / total, f"A {seats['A']}"),
            (tied / total, f"{tied} tied"),
            (seats["B"] / total, f"B {seats['B']}"),
        ],
    }
    return [
        {"title": title, "parts": [{"share": share, "text": text} for share, text in parts]}
        for title, parts in rows.items()
    ]


@cache
def _packed_plotly() -> bytes:
    return gzip.compress((files("plotly") / "package_data" / "plotly.min.js").read_bytes(), 6)


def load_plotly() -> None:
    """Send plotly.js until the browser says that it has it."""
    if not st.session_state.get("has-plotly"):
        component = st.components.v2.component("gerry_plotly", js=asset("gate.js", "plotly-loader.js"))
        component(
            key="plotly-loader",
            data=_packed_plotly(),
            on_ready_change=lambda: st.session_state.update({"has-plotly": True}),
        )


def convergence_plot(
    points: Sequence[tuple[float, bool]], length: int, bound: int, bound_name: str, run: str, chosen: int | None
) -> None:
    """Clicking a point sets the `inspected` slider. The zoom lasts as long as `run` stays the same."""

    def inspect() -> None:
        clicked = st.session_state["convergence"].get("clicked")
        if isinstance(clicked, int) and 1 <= clicked <= len(points):
            st.session_state["inspected"] = clicked

    data = {
        "objectives": [objective for objective, _ in points],
        "valid": [valid for _, valid in points],
        "description": f"H_BO over {count(len(points), 'update')}, {sum(valid for _, valid in points)} of them valid.",
    }
    data |= {"length": length, "bound": bound, "boundName": bound_name, "run": run, "chosen": chosen, "height": 185}
    component = st.components.v2.component(
        "gerry_plot", html='<div class="gerry-plot" role="img"></div>', js=asset("plot.js"), isolate_styles=False
    )
    component(key="convergence", data=data, on_clicked_change=inspect)
