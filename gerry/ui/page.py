"""What every page has: navigation, the rules in the sidebar, messages, and the work kept in the address."""

from collections.abc import Callable
from urllib.parse import urlencode

import streamlit as st

from gerry.errors import GerryError
from gerry.model.problem import Problem
from gerry.ui.session import address, delivery, jobs, maps, patches, proofs
from gerry.ui.session import state as states
from gerry.ui.session.notices import show_notices
from gerry.ui.session.rerun_queue import reruns
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import challenge_picker, components, opening, rules, settings, sharing

FIRST_PAGE = "Gerrymander"
DRAWING_PAGE = "Draw your own"  # the one with the challenges
REAL_MAPS_PAGE = "Real maps"
PAGES = {  # each one's script, by its name
    FIRST_PAGE: "app.py",
    "Present": "pages/present.py",
    DRAWING_PAGE: "pages/draw.py",
    "All maps": "pages/all_maps.py",
    "Fairness": "pages/fairness.py",
    REAL_MAPS_PAGE: "pages/real_maps.py",
    delivery.PAGE: "pages/delivery.py",
    "How it works": "pages/how_it_works.py",
    "Experiments": "pages/experiments.py",
}
OWN_PARAMETERS = (*address.PARAMETERS, *maps.ADDRESS)
SPARE_CHARACTERS = 100  # in an address: for another page's longer path, and for what a browser may escape


@reruns.rerun()
def show(name: str, view: Callable[[VisitorState], dict[str, str] | None], sidebar: bool = True) -> None:
    """Draw the page called `name`. Its `view` draws the body, and may return more parameters for the address."""
    st.set_page_config(page_title=f"{name} · gerry", page_icon="🦎", layout="wide", initial_sidebar_state="auto")
    patches.apply()
    proofs.warm_up()
    state = _begin_rerun(name)
    work = address.parts_of(state, drawing_is_on_show=name == REAL_MAPS_PAGE)

    components.add_styles("page/page.css")
    _navigation(state, _address(work, view_parameters={}).parameters)
    if sidebar:
        with st.sidebar:
            _sidebar(state, name)

    # Always present, so that a message coming or going does not move, and so remount, the editor.
    # It is filled last, because the view may add messages.
    notice_area = st.container(key="notices")
    record_before = _record_of(state)
    drawing_before = state.drawing
    with st.container():
        view_parameters = view(state) or {}
    if state.drawing is not drawing_before:
        work = address.parts_of(state, drawing_is_on_show=name == REAL_MAPS_PAGE)
    written = _address(work, view_parameters)
    with notice_area:
        show_notices(state.notices)
        if written.warning:
            st.warning(written.warning)
        if name != DRAWING_PAGE:
            challenge_picker.reminder(state)

    _keep_in_address(written.parameters)
    if _record_of(state) != record_before:
        st.rerun()  # so that the address and every link say so
    proofs.redraw_when_warm()


def _begin_rerun(page: str) -> VisitorState:
    """The visitor's state, brought up to date with their strokes, their page and their job."""
    if "state" not in st.session_state:
        st.session_state.state = address.restore(st.query_params.to_dict())
    state = states.current()
    st.session_state["reruns"] = st.session_state.get("reruns", 0) + 1
    state.enter_page(page, has_challenges=page == DRAWING_PAGE)
    jobs.collect(state)
    state.needed.clear()
    return state


def _record_of(state: VisitorState) -> tuple[int, str | None]:
    """What a view may add to as it is drawn: the number of solved challenges, and the help on the open board."""
    return len(state.solved), state.workspace.help


def _navigation(state: VisitorState, parameters: dict[str, str]) -> None:
    """Plain links, because beside a pages/ folder `st.navigation` would break a deep link to a server just started."""
    with st.container(horizontal=True, gap="xxsmall", key="navigation"):
        for label, script in PAGES.items():
            st.page_link(script, label=label, query_params=parameters)
        components.edit_sync(state)


def _sidebar(state: VisitorState, page: str) -> None:
    rules.show(state)
    if page == FIRST_PAGE:
        components.folded("Solver settings", "section-tune", lambda: settings.show(state.workspace), icon="tune")
    components.folded("Share and save", "section-share", lambda: sharing.show(state), icon="share")
    components.folded("Open a file or paste", "section-upload", lambda: opening.show(state), icon="upload")


def _address(work: list[address.Part], view_parameters: dict[str, str]) -> address.Address:
    """The view's parameters, and as much of the visitor's work as fits beside the rest of the address."""
    rewritten = (*OWN_PARAMETERS, *view_parameters)
    foreign = {name: value for name, value in st.query_params.items() if name not in rewritten}
    rest = f"{st.context.url}?{urlencode(foreign)}"
    settings = address.Part("this page's settings", view_parameters)
    return address.fit([settings, *work], beside=len(rest) + SPARE_CHARACTERS)


def _keep_in_address(parameters: dict[str, str]) -> None:
    """Put these parameters in the browser's address bar, and take out the rest of gerry's own."""
    if st.session_state["reruns"] == 1:
        return  # page/page_layout.js keeps such changes out of the browser's history, and has not loaded yet
    for name in OWN_PARAMETERS:
        if name not in parameters:
            st.query_params.pop(name, None)
    # Even if it looks unchanged: the browser may have sent an address that has since been replaced.
    if parameters:
        st.query_params.update(parameters)


def problem_or_message(state: VisitorState) -> Problem | None:
    """The visitor's problem, or None after saying why the grid and the rules do not make one."""
    try:
        return state.workspace.problem()
    except GerryError as error:
        st.warning(f"{error} The grid and the rules are on the first page.")
        return None
