"""What every page has: navigation, the rules in the sidebar, messages, and the work kept in the address."""

from collections.abc import Callable

import streamlit as st

from gerry.errors import GerryError, LimitError
from gerry.model.problem import Problem
from gerry.ui.session import jobs, maps, patches, proofs
from gerry.ui.session import state as states
from gerry.ui.session.notices import show_notices
from gerry.ui.session.rerun_queue import reruns
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import challenge_picker, components, opening, rules, settings, sharing

CHALLENGES = "Draw your own"
PAGES = {
    "Gerrymander": "app.py",
    "Present": "pages/present.py",
    "Draw your own": "pages/draw.py",
    "All maps": "pages/all_maps.py",
    "Fairness": "pages/fairness.py",
    "Real maps": "pages/real_maps.py",
    "Delivery zones": "pages/delivery.py",
    "How it works": "pages/how_it_works.py",
    "Experiments": "pages/experiments.py",
}


@reruns.rerun()
def show(name: str, view: Callable[[VisitorState], dict[str, str] | None], sidebar: bool = True) -> None:
    """Draw the page called `name`. Its `view` may return more parameters for the address.

    `st.navigation` would break cold deep links beside a pages/ folder.
    """
    st.set_page_config(f"{name} · gerry", "🦎", layout="wide", initial_sidebar_state="auto")
    patches.apply()
    proofs.warm_up()
    state = states.current()
    st.session_state["reruns"] = st.session_state.get("reruns", 0) + 1
    state.enter_page(name, has_challenges=name == CHALLENGES)
    jobs.collect(state)
    state.needed.clear()
    address = _address(state)

    st.html(f"<style>{components.asset('page/page.css')}</style>")
    with st.container(horizontal=True, gap="xxsmall", key="navigation"):
        for label, script in PAGES.items():
            st.page_link(script, label=label, query_params=address)
        components.edit_sync(state)
    if sidebar:
        with st.sidebar:
            rules.show(state)
            if name == "Gerrymander":
                components.folded("Solver settings", "section-tune", lambda: settings.show(state.workspace), "tune")
            components.folded("Share and save", "section-share", lambda: sharing.show(state), "share")
            components.folded("Open a file or paste", "section-upload", lambda: opening.show(state), "upload")

    # Always present, so that a message coming or going does not move, and so remount, the editor.
    notices, solved, drawing = st.container(key="notices"), len(state.solved), state.drawing
    with st.container():
        more = view(state) or {}
    with notices:
        show_notices(state.notices)
        if name != CHALLENGES:
            challenge_picker.reminder(state)
    _keep_in_address((address if state.drawing is drawing else _address(state)) | more)
    if len(state.solved) != solved:
        st.rerun()  # so that the address has the new tick
    proofs.redraw_when_warm()


def _address(state: VisitorState) -> dict[str, str]:
    try:
        return state.address()
    except LimitError as error:
        notice = "error", f"{error} Reloading this tab would lose the grid, so save it as a file."
        state.notices = [*(other for other in state.notices if other != notice), notice]
        return {}


def _keep_in_address(address: dict[str, str]) -> None:
    """Not at a visit's first rerun, before assets/components/page/page_layout.js keeps changes out of the history."""
    if st.session_state["reruns"] == 1:
        return
    for name in (*states.ADDRESS, *maps.ADDRESS):
        if name not in address:
            st.query_params.pop(name, None)
    # Even if it looks unchanged: the browser may have sent an address that has since been replaced.
    if address:
        st.query_params.update(address)


def problem_or_message(state: VisitorState) -> Problem | None:
    """The visitor's problem, or None after saying why the grid and the rules do not make one."""
    try:
        return state.workspace.problem()
    except GerryError as error:
        st.warning(f"{error} The grid and the rules are on the first page.")
        return None
