"""Moving between the visitor's own grid and the challenges, without losing the work on any of them."""

from dataclasses import replace

import streamlit as st

from gerry.lesson.challenges import Challenge, challenges
from gerry.ui.session import state as states
from gerry.ui.session.controls import controlled
from gerry.ui.session.state import VisitorState


def switch(number: int) -> None:
    """For callbacks. 0 is the visitor's own grid."""
    states.current().open_challenge(number)


def intact(state: VisitorState) -> Challenge | None:
    """The open challenge, unless its grid or its rules have been changed."""
    challenge = challenges()[state.challenge - 1] if state.challenge else None
    return challenge if challenge and challenge.workspace == state.workspace.question else None


def show(state: VisitorState) -> None:
    names = ["My own grid", *(f"Challenge {n}: {each.title}" for n, each in enumerate(challenges(), 1))]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = controlled("challenge", state.challenge, switch)
        st.selectbox("Challenge", range(len(names)), format_func=names.__getitem__, **chosen)
        following = state.challenge + 1
        st.button("Next", on_click=switch, args=[following], disabled=following == len(names), key=f"to-{following}")
    if state.challenge and not intact(state):
        original = replace(challenges()[state.challenge - 1].workspace, help=state.workspace.help)
        st.button("Reset this changed challenge", on_click=lambda: states.current().change(original))


def ticks(state: VisitorState) -> None:
    if state.solved:
        badges = (
            f":violet-badge[✓ {number} with a hint]" if number in state.hinted else f":green-badge[✓ {number}]"
            for number in sorted(state.solved)
        )
        st.caption(f"Solved: {' '.join(badges)}")


def reminder(state: VisitorState) -> None:
    """For a link that opens a challenge on another page."""
    if state.challenge:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"This is the grid of challenge {state.challenge}.", width="content")
            st.button("Back to my own grid", on_click=switch, args=[0], type="tertiary", icon=":material/undo:")
