"""The rules in the sidebar, and the way any control is tied to the workspace."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.model.rules import PARTIES
from gerry.model.workspace import Workspace
from gerry.ui.session import state as states
from gerry.ui.session.controls import controlled
from gerry.ui.session.state import VisitorState

NEIGHBOURS = {
    "rook": "A side (rook)",
    "queen": "A side or a corner (queen)",
    "diagonal": "Only a corner (the paper's “queen”)",
}


def apply(change: Callable[[Workspace], Workspace]) -> None:
    """For callbacks: change the workspace, or say why not and leave it as it was."""
    state = states.current()
    try:
        state.change(change(state.workspace))
    except GerryError as error:
        state.notices = [("error", str(error))]


def bound(name: str, value: Any, change: Callable[[Workspace, Any], Workspace]) -> dict[str, Any]:
    """The arguments for a widget that shows `value` and changes the workspace."""
    return controlled(name, value, lambda entered: apply(lambda workspace: change(workspace, entered)))


def _rule(workspace: Workspace, name: str) -> dict[str, Any]:
    return bound(name, getattr(workspace, name), lambda old, value: replace(old, **{name: value}))


def show(state: VisitorState) -> None:
    workspace = state.workspace
    st.header("Rules", anchor=False)
    st.segmented_control(
        "Draw the map to favour",
        PARTIES,
        format_func="Party {}".format,
        required=True,
        width="stretch",
        **_rule(workspace, "party"),
    )
    st.number_input(
        "Seats to aim for",
        0,
        limits.CELLS.value,
        value=None,
        placeholder="As many as possible",
        help="Leave this empty for the most seats. A number asks for exactly that many, or the nearest possible.",
        **_rule(workspace, "seats"),
    )
    st.number_input(
        "District size", 1, limits.CELLS.value, help="Cells in each district (Nc).", **_rule(workspace, "district_size")
    )
    st.number_input(
        "Votes per cell",
        1,
        limits.VOTES_PER_CELL.value,
        help="Voters who live in each cell (Nv). Changing it keeps each cell's share of votes.",
        **bound("votes_per_cell", workspace.votes_per_cell, Workspace.rescaled),
    )
    st.radio(
        "Cells are neighbours if they share",
        list(NEIGHBOURS),
        format_func=NEIGHBOURS.__getitem__,
        help="A district must be one piece of neighbours. What the paper calls queen is corners only, "
        "which scripts call `diagonal`. Elsewhere queen means sides or corners.",
        **_rule(workspace, "adjacency"),
    )
    st.toggle(
        "Wrap around the edges",
        help="The left edge joins the right, and the top joins the bottom (periodic).",
        **_rule(workspace, "periodic"),
    )
    st.toggle(
        "The favoured party wins ties",
        help="Otherwise nobody wins a tied district. A tie needs an even number of votes in a district.",
        **bound(
            "ties", workspace.ties == "favoured", lambda old, on: replace(old, ties="favoured" if on else "nobody")
        ),
    )
