"""What every page has: navigation, the rules in the sidebar, messages, and the work kept in the address."""

from collections.abc import Callable

import streamlit as st

from gerry.errors import GerryError, LimitError
from gerry.model.problem import Problem
from gerry.ui.session import jobs, proofs
from gerry.ui.serving import keep_local
from gerry.ui.session import state as states
from gerry.ui.session.state import State
from gerry.ui.widgets import chooser, components, rules, settings, transfer
from gerry.ui.widgets.notices import show_notices

PAGES = {
    "Gerrymander": "app.py",
    "Draw your own": "pages/draw.py",
    "All maps": "pages/all_maps.py",
    "Fairness": "pages/fairness.py",
    "Delivery zones": "pages/delivery.py",
    "How it works": "pages/how_it_works.py",
    "Experiments": "pages/experiments.py",
}


def show(name: str, view: Callable[[State], None]) -> None:
    """Draw the page called `name`. `st.navigation` would break cold deep links beside a pages/ folder."""
    st.set_page_config(f"{name} · gerry", "🦎", layout="wide", initial_sidebar_state="auto")
    keep_local()
    proofs.warm_up()
    state = states.current()
    jobs.collect(state)
    state.needed.clear()
    address = _keep_in_address(state)

    st.html(f"<style>{components.asset('page.css')}</style>")
    with st.container(horizontal=True, gap="xxsmall", key="navigation"):
        for label, script in PAGES.items():
            st.page_link(script, label=label, query_params=address)
        components.courier(state)
    with st.sidebar:
        rules.show(state)
        if name == "Gerrymander":
            settings.show(state.workspace)
        transfer.show(state)

    # Always present, so that a message coming or going does not move, and so remount, the editor.
    with st.container(key="notices"):
        show_notices(state.notices)
        if name != "Draw your own":
            chooser.reminder(state)
    with st.container():
        view(state)
    proofs.redraw_when_warm()


def _keep_in_address(state: State) -> dict[str, str]:
    try:
        address = state.address()
    except LimitError as error:
        address = {}
        notice = "error", f"{error} Reloading this tab would lose the grid, so save it as a file."
        state.notices = [*(other for other in state.notices if other != notice), notice]
    for name in ("s", "puzzle", "own"):
        if name not in address:
            st.query_params.pop(name, None)
        else:  # even if it looks unchanged: the browser may have sent an address that has since been replaced
            st.query_params[name] = address[name]
    return address


def problem_or_message(state: State) -> Problem | None:
    """The visitor's problem, or None after saying why the grid and the rules do not make one."""
    try:
        return state.workspace.problem()
    except GerryError as error:
        st.warning(f"{error} The grid is on the first page, and the rules are in the sidebar.")
        return None
