"""A grid's rules in the sidebar, and how any widget changes the workspace."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.model.rules import PARTIES
from gerry.model.workspace import Workspace
from gerry.plurals import count
from gerry.ui.session import delivery
from gerry.ui.session import state as states
from gerry.ui.session.controls import controlled
from gerry.ui.session.state import VisitorState

NEIGHBOURS = {  # what neighbours share, by the name of the adjacency
    "rook": "A side (rook)",
    "queen": "A side or a corner (queen)",
    "diagonal": "Only a corner (the paper's “queen”)",
}


def change_workspace(change: Callable[[Workspace], Workspace]) -> None:
    """For callbacks: replace the workspace with what `change` makes of it, or say why not and leave it as it was.

    It takes a function because a stroke may have changed the workspace since the widget was drawn.
    """
    state = states.current()
    try:
        state.change(change(state.workspace))
    except GerryError as error:
        state.notices = [("error", str(error))]


def workspace_control(name: str, value: Any, change: Callable[[Workspace, Any], Workspace]) -> dict[str, Any]:
    """The keywords for a widget that shows `value`. `change` takes the workspace and an entered value."""

    def on_enter(entered: Any) -> None:
        change_workspace(lambda workspace: change(workspace, entered))

    return controlled(name, value, on_enter)


def _field_control(workspace: Workspace, name: str) -> dict[str, Any]:
    """The keywords for a widget that shows and sets one field of the workspace."""

    def with_field(old: Workspace, entered: Any) -> Workspace:
        return replace(old, **{name: entered})

    return workspace_control(name, getattr(workspace, name), with_field)


def _with_ties(workspace: Workspace, favoured_wins: bool) -> Workspace:
    return replace(workspace, ties="favoured" if favoured_wins else "nobody")


def _target(workspace: Workspace) -> None:
    """It offers no more seats than there are. A link or a change of size can still bring more, and that is kept."""
    try:
        all_seats = workspace.problem().district_count
    except GerryError:
        all_seats = limits.CELLS.value  # until the grid divides into districts
    target = workspace.seats or 0
    st.number_input(
        "Seats to aim for",
        min_value=0,
        max_value=max(all_seats, target),
        value=None,  # which lets the box be empty
        placeholder="As many as possible",
        help="Leave this empty for the most seats. A number asks for exactly that many, or the nearest possible.",
        **_field_control(workspace, "seats"),
    )
    if target > all_seats:
        st.warning(f"This grid has only {count(all_seats, 'seat')}, so no map can give {target:,}.")


def show(state: VisitorState) -> None:
    st.header("Rules", anchor=False)
    if state.town_is_on_show:
        _town_rules(state.delivery_choices.town())
    else:
        _controls(state.workspace)


def _town_rules(town: Workspace) -> None:
    """No controls, because they would change the visitor's own grid while it is out of sight."""
    st.markdown(f"Each zone of the example town has {count(town.district_size, 'customer')}, joined by their sides.")
    st.caption(
        f"Your own grid is kept as you left it. To use it here, choose **{delivery.SOURCES[delivery.MY_GRID]}**."
    )


def _controls(workspace: Workspace) -> None:
    st.segmented_control(
        "Draw the map to favour",
        PARTIES,
        format_func="Party {}".format,
        required=True,
        width="stretch",
        **_field_control(workspace, "party"),
    )
    _target(workspace)
    st.number_input(
        "District size",
        min_value=1,
        max_value=limits.CELLS.value,
        help="Cells in each district (Nc).",
        **_field_control(workspace, "district_size"),
    )
    st.number_input(
        "Votes per cell",
        min_value=1,
        max_value=limits.VOTES_PER_CELL.value,
        help="Voters who live in each cell (Nv). Changing it keeps each cell's share of votes.",
        **workspace_control("votes_per_cell", workspace.votes_per_cell, Workspace.rescaled),
    )
    st.radio(
        "Cells are neighbours if they share",
        list(NEIGHBOURS),
        format_func=NEIGHBOURS.__getitem__,
        help="A district must be one piece of neighbours. What the paper calls queen is corners only, "
        "which scripts call `diagonal`. Elsewhere queen means sides or corners.",
        **_field_control(workspace, "adjacency"),
    )
    st.toggle(
        "Wrap around the edges",
        help="The left edge joins the right, and the top joins the bottom (periodic).",
        **_field_control(workspace, "periodic"),
    )
    st.toggle(
        "The favoured party wins ties",
        help="Otherwise nobody wins a tied district. A tie needs an even number of votes in a district.",
        **workspace_control("ties", workspace.ties == "favoured", _with_ties),
    )
