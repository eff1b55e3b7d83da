"""Moving between the visitor's own grid and the challenges, without losing the work on any of them."""

import streamlit as st

from gerry.lesson.challenges import Challenge, challenges
from gerry.ui.session import state as states
from gerry.ui.session.controls import controlled
from gerry.ui.session.state import OWN_GRID, VisitorState


def _switch_to(number: int) -> None:
    states.current().open_challenge(number)


def _current_challenge(state: VisitorState) -> Challenge | None:
    if state.challenge == OWN_GRID:
        return None
    return challenges()[state.challenge - 1]


def unchanged_challenge(state: VisitorState) -> Challenge | None:
    """The open challenge, unless its grid or its rules have been changed."""
    challenge = _current_challenge(state)
    if challenge and challenge.workspace == state.workspace.question:
        return challenge
    return None


def show(state: VisitorState) -> None:
    """The list of challenges, a Next button, and a way back if the open one has been changed."""
    names = {OWN_GRID: "My own grid"}
    for number, challenge in enumerate(challenges(), start=1):
        names[number] = f"Challenge {number}: {challenge.title}"
    following = state.challenge + 1
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Challenge",
            list(names),
            format_func=names.__getitem__,
            **controlled("challenge", state.challenge, _switch_to),
        )
        st.button("Next", on_click=_switch_to, args=[following], disabled=following not in names, key=f"to-{following}")

    opened = _current_challenge(state)
    if opened and not unchanged_challenge(state):
        st.button("Reset this changed challenge", on_click=lambda: states.current().change(opened.workspace))


def solved_badges(state: VisitorState) -> None:
    badges = []
    for number in sorted(state.solved):
        if number in state.hinted:
            badges.append(f":violet-badge[✓ {number} with a hint]")
        else:
            badges.append(f":green-badge[✓ {number}]")
    if badges:
        st.caption(f"Solved: {' '.join(badges)}")


def reminder(state: VisitorState) -> None:
    """On any other page than the drawing page, say so if a link has opened a challenge there."""
    if state.challenge == OWN_GRID or state.town_is_on_show:
        return
    words = f"This is the grid of challenge {state.challenge}."
    if state.challenge not in state.solved:
        words += " Once an answer has been shown, it will not count as solved."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(words, width="content")
        st.button("Back to my own grid", on_click=_switch_to, args=[OWN_GRID], type="tertiary", icon=":material/undo:")
