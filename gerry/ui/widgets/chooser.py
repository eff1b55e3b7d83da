"""Moving between the visitor's own grid and the challenges, without losing the work on any of them."""

import streamlit as st

from gerry.lesson.challenges import Challenge, challenges
from gerry.ui.session import state as states
from gerry.ui.session.controls import tied
from gerry.ui.session.state import State


def switch(number: int) -> None:
    """For callbacks. 0 is the visitor's own grid."""
    state = states.current()
    state.shelf[state.challenge] = state.workspace
    fresh = challenges()[number - 1].workspace if number else states.default_workspace()
    state.change(state.shelf.pop(number, fresh))
    state.challenge = number


def intact(state: State) -> Challenge | None:
    """The open challenge, unless its grid or its rules have been changed."""
    challenge = challenges()[state.challenge - 1] if state.challenge else None
    return challenge if challenge and challenge.workspace == state.workspace.question else None


def show(state: State) -> None:
    names = ["My own grid", *(f"Challenge {n}: {each.title}" for n, each in enumerate(challenges(), 1))]
    st.selectbox(
        "Challenge", range(len(names)), format_func=names.__getitem__, **tied("challenge", state.challenge, switch)
    )
    if state.challenge and not intact(state):
        original = challenges()[state.challenge - 1].workspace
        st.button("Reset this changed challenge", on_click=lambda: states.current().change(original))


def reminder(state: State) -> None:
    if state.challenge:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"This is the grid of challenge {state.challenge}.", width="content")
            st.button("Back to my own grid", on_click=switch, args=[0], type="tertiary", icon=":material/undo:")
