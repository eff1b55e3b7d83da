"""The parts that run in the browser, from assets/components/: mounting one, and the data for a grid's editors and maps.

The keys of each `data` are read by the component's script, so they change only together with it.
"""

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

Positions = Iterable[Sequence[int]]  # of cells: each a row and a column

_IMPORT = re.compile(r'^import [^;]*?"(?P<path>.+?)";', re.MULTILINE)  # a whole statement, on one line or several
_NAMED_EXPORT = re.compile(r"^export (?!default)", re.MULTILINE)

_EDITOR_HTML = """<div class="board"><div class="row tools"></div>
<div class="canvas editable" role="application" tabindex="0"></div>
<div class="status" role="status"></div><div class="spoken" aria-live="polite"></div></div>"""
_MAP_HTML = """<div class="board"><div class="canvas" role="img"></div><div class="banner"></div>
<div class="tip"></div><div class="under"><div class="row legend"></div><div class="zooms"></div></div>
<div class="bars"></div></div>"""
_BOARD_CSS = "board/board.css"


@cache
def asset(name: str) -> str:
    """The text of a file under assets/components/."""
    return (ASSETS / "components" / name).read_text(encoding="utf-8")


@cache
def _bundle(entry: str) -> str:
    """A script after all that it imports, as one module, because a component cannot load another file.

    The files then share one scope, so their top-level names must differ, and only `entry` may have a default export.
    """
    sources: dict[str, str] = {}  # by path; each comes after those that it imports

    def add(path: str) -> None:
        if path in sources:
            return
        source = asset(path)
        folder = posixpath.dirname(path)
        for statement in _IMPORT.finditer(source):
            add(posixpath.normpath(posixpath.join(folder, statement["path"])))
        without_imports = _IMPORT.sub("", source)
        sources[path] = _NAMED_EXPORT.sub("", without_imports)

    add(f"{entry}.js")
    return "\n".join(sources.values())


def mount(script: str, key: str, data: Any, html: str | None = None, css: str | None = None, **callbacks: Any) -> None:
    """Show a component. `script` is the path of its entry, without ".js", and `css` that of its style sheet.

    With no style sheet of its own, it takes the page's styles.
    """
    component = st.components.v2.component(
        f"gerry_{script.replace('/', '_')}",
        js=_bundle(script),
        html=html,
        css=asset(css) if css else None,
        isolate_styles=bool(css),
    )
    component(key=key, data=data, **callbacks)


def add_styles(css: str) -> None:
    """Apply a style sheet to the whole page."""
    st.html(f"<style>{asset(css)}</style>")


def folded(label: str, key: str, draw: Callable[[], object], icon: str = "") -> None:
    """A section that is folded away. `draw` is called only while it is open. `icon` is a Material icon's name."""
    section = st.expander(label, icon=f":material/{icon}:" if icon else None, key=key, on_change="rerun")
    if section.open:
        with section:
            draw()


def chart(figure: Any, key: str, **options: Any) -> None:
    """A plotly figure without its toolbar."""
    st.plotly_chart(figure, key=key, config={"displayModeBar": False}, **options)


def edit_sync(state: VisitorState) -> None:
    """The unseen component that carries every editor's painting to `VisitorState.take_edits`."""
    confirmed = {
        "session": state.session_token,
        "revisions": state.revisions,
        "serials": state.serials,
        "bases": state.bases(),
    }
    # The callback has nothing to do, but a component's state has a key only for each callback.
    mount("page/edit_sync", key="edit-sync", data=confirmed, on_edits_change=lambda: None)


def voter_editor(state: VisitorState, height: str) -> None:
    """The grid on which the voters are painted. `height` is a CSS length."""
    description = f"The voters: a grid of {dimensions(*state.workspace.shape)}."
    board = _board(state.workspace, height, description)
    _editor(state, "voters", board, name="voters")


def district_editor(
    state: VisitorState, name: str, plan: np.ndarray, height: str, hint: Positions = (), from_engine: bool = False
) -> None:
    """The grid on which districts are drawn. Each `name` has its own history for Undo on each board.

    `plan` is read when the editor appears, and again when the grid or the rules change. If it is `from_engine`, a
    stroke on it records that a finished map was shown.
    """
    workspace = state.workspace
    board = _board(workspace, height, "Your districts.")
    board["plan"] = plan.tolist()
    board["hint"] = _cell_numbers(workspace, hint)
    board["fromEngine"] = from_engine
    _editor(state, "districts", board, name=name)


def _editor(state: VisitorState, kind: str, board: dict[str, Any], *, name: str) -> None:
    """The editor reloads its painting from `board` whenever its revision or its `basis` changes."""
    data = board | {
        "basis": state.bases()[kind],
        "name": f"{name}-{state.challenge}",
        "kind": kind,
        "session": state.session_token,
        "revision": state.revisions[kind],
        "serial": state.serials[kind],
    }
    mount("board/editor", key=f"{kind}-editor", data=data, html=_EDITOR_HTML, css=_BOARD_CSS)


def district_map(
    key: str,
    workspace: Workspace,
    plan: np.ndarray | None,
    description: str,
    *,
    height: str = "22rem",
    scored: Score | None = None,
    mark_victim: bool = True,
    rings: Positions = (),
    ring_name: str | None = None,
    arrows: Positions | None = None,
    banner: str = "",
    legend: bool = True,
    party_names: Sequence[str] = PARTIES,
    district_name: str = "District",
) -> None:
    """A grid to look at, with the districts of `plan` if there is one.

    Parameters
    ----------
    description
        What a screen reader says.
    scored
        The plan's score. With it, votes are set against seats underneath.
    mark_victim
        Whether a scored plan's districts are marked where they pack or crack the party that the plan hurts.
    rings, ring_name
        Cells to circle, and what the legend calls them if they are not enclaves.
    arrows
        Cells from which arrows point to their neighbours.
    banner
        Fades the map, and says why.
    """
    data = _board(workspace, height, description) | {
        "names": party_names,
        "unit": district_name,
        "legend": legend,
        "banner": banner,
        "plan": None if plan is None else plan.tolist(),
        "rings": _cell_numbers(workspace, rings),
    }
    if ring_name is not None:
        data["ringName"] = ring_name
    if arrows is not None:
        data["arrows"] = _cell_numbers(workspace, arrows)
    if scored is not None and scored.seats is not None:
        data["bars"] = bars(scored)
        data["victim"] = victim(scored) if mark_victim else None
    mount("board/map", key=key, data=data, html=_MAP_HTML, css=_BOARD_CSS)


def _board(workspace: Workspace, height: str, description: str) -> dict[str, Any]:
    """What every editor and map of a grid is told."""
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


def _cell_numbers(workspace: Workspace, cells: Positions) -> list[int]:
    """The browser numbers the cells from 0, row by row."""
    columns = workspace.shape[1]
    return [int(row * columns + column) for row, column in cells]


def victim(scored: Score) -> int | None:
    """The party, 0 for A and 1 for B, that falls more than half a seat short of its share of the votes.

    A tie counts as half a seat each.
    """
    assert scored.seats is not None
    votes_a = sum(district.votes["A"] for district in scored.districts)
    votes_b = sum(district.votes["B"] for district in scored.districts)
    all_votes = votes_a + votes_b
    # Half a seat more for A is half a seat less for B, so it moves A's lead by one seat.
    # The leads are multiplied by all the votes, so that nothing is divided and rounded.
    lead = (scored.seats["A"] - scored.seats["B"]) * all_votes
    proportional_lead = len(scored.districts) * (votes_a - votes_b)
    if abs(lead - proportional_lead) <= all_votes:
        return None
    return PARTIES.index("B" if lead > proportional_lead else "A")


def bars(scored: Score, names: Sequence[str] = PARTIES) -> list[dict[str, Any]]:
    """A bar of the votes and a bar of the seats. Each has three parts: the first party's, nobody's and the second's."""
    name_a, name_b = names
    share_a = scored.vote_share()
    share_b = 1 - share_a
    vote_parts = [
        {"share": share_a, "text": f"{name_a} {share_a:.0%}"},
        {"share": 0.0, "text": ""},
        {"share": share_b, "text": f"{name_b} {share_b:.0%}"},
    ]

    winners = [district.winner for district in scored.districts]
    seats_a = winners.count("A")
    seats_b = winners.count("B")
    not_won = winners.count(None)
    all_have_votes = all(district.share is not None for district in scored.districts)
    why_not_won = "tied" if all_have_votes else "undecided"
    seat_parts = [
        {"share": seats_a / len(winners), "text": f"{name_a} {seats_a}"},
        {"share": not_won / len(winners), "text": f"{not_won} {why_not_won}"},
        {"share": seats_b / len(winners), "text": f"{name_b} {seats_b}"},
    ]
    return [{"title": "Votes", "parts": vote_parts}, {"title": "Seats", "parts": seat_parts}]
