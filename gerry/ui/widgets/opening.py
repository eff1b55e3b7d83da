"""The one place to open a grid, a district map or a run. Nothing changes until the visitor has seen what was read."""

from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids.opening import Opened, open_anything, open_beside
from gerry.model.workspace import Workspace
from gerry.plurals import count, dimensions
from gerry.ui.session import delivery
from gerry.ui.session import state as states
from gerry.ui.session.notices import plain, show_notices
from gerry.ui.session.state import OWN_GRID, EngineMap, VisitorState
from gerry.ui.widgets import components
from gerry.ui.widgets.voters import total_votes


@dataclass(frozen=True)
class Preview:
    """A file or pasted text that has been read, and waits for the visitor to accept it."""

    source: bytes | str
    read_against: Workspace  # what a file means depends on the grid and the rules that are already there
    readings: tuple[Opened, ...]  # more than one if it could be, say, either a grid or a district map


def show(state: VisitorState) -> None:
    st.file_uploader(
        "A grid, a district map or a saved run",
        key="upload",
        max_upload_size=limits.UPLOAD.value,
        on_change=_read_upload,
    )
    st.text_area("Or paste the cells", key="pasted", placeholder="AABAB\nBBABA")
    st.button("Read the pasted cells", on_click=_read_pasted, width="stretch")

    preview = st.session_state.get("preview")
    if preview and preview.read_against != state.workspace:
        _read(preview.source)
        preview = st.session_state.get("preview")
    if preview:
        _show_preview(state, _choose_reading(preview.readings))
    show_notices(state.notices)  # here too, because on a phone the sidebar hides the page


def _read_upload() -> None:
    """Read each upload only once. A late message can repeat this callback, as `session/controls.py` explains."""
    file = st.session_state["upload"]
    already_read = st.session_state.setdefault("opened", set())
    if file and file.file_id not in already_read:
        already_read.add(file.file_id)
        _read(file.getvalue())


def _read_pasted() -> None:
    _read(st.session_state["pasted"])


def _read(source: bytes | str) -> None:
    state = states.current()
    try:
        if state.challenge == OWN_GRID:
            readings = open_anything(source, state.workspace)
        else:
            readings = open_beside(source, challenge=state.workspace, own=state.work_on(OWN_GRID))
    except GerryError as error:
        _cancel()
        state.notices = [("error", f"{error} Nothing was changed.")]
    else:
        st.session_state["preview"] = Preview(source, read_against=state.workspace, readings=readings)
        state.notices = []


def _cancel() -> None:
    st.session_state["preview"] = None


def _describe(opened: Opened) -> str:
    """Such as "a grid of 7 rows and 10 columns"."""
    if opened.kind == "plan":
        plan = opened.workspace.drawn_plan()
        districts = len(np.unique(plan[plan != 0]))
        return f"a district map with {count(districts, 'district')}"
    size = dimensions(*opened.workspace.shape)
    if opened.kind == "grid":
        return f"a grid of {size}"
    return f"a run, with its rules and its grid of {size}"


def _choose_reading(readings: tuple[Opened, ...]) -> Opened:
    if len(readings) == 1:
        return readings[0]
    names = [_describe(reading).capitalize() for reading in readings]
    key = f"as-{id(readings)}"  # so that a choice does not carry over to the next file
    chosen = st.radio("It could be:", range(len(names)), format_func=names.__getitem__, key=key)
    return readings[chosen]


def _show_preview(state: VisitorState, opened: Opened) -> None:
    workspace = opened.workspace
    votes = total_votes(workspace)
    totals = f"A has {count(votes['A'], 'vote')} and B has {votes['B']:,}."
    st.markdown(f"**Preview: {_describe(opened)}.** {totals}")

    districts = workspace.drawn if opened.kind == "plan" else workspace.found
    plan = None if districts is None else np.array(districts)
    components.district_map("preview", workspace, plan, description=totals, height="14rem", legend=False)
    if opened.notes:
        st.caption(plain(" ".join(opened.notes)))
    if _leaves_challenge(state, opened):
        st.caption("This will replace your own grid. The challenge stays as it is.")
    elif _help_from(state, opened):
        st.caption("A map from a file could be anyone's, so using it will not count as solving the challenge.")
    with st.container(horizontal=True):
        st.button("Use this", type="primary", on_click=_use, args=[opened])
        st.button("Cancel", on_click=_cancel)


def _leaves_challenge(state: VisitorState, opened: Opened) -> bool:
    return state.challenge != OWN_GRID and not opened.fits(state.workspace)


def _help_from(state: VisitorState, opened: Opened) -> str | None:
    """The help that a file gives on the open challenge. A map that the visitor has drawn there gives none."""
    if state.challenge == OWN_GRID:
        return None
    if opened.workspace.found is not None:
        return "shown"
    return None if state.has_drawn(opened.workspace) else "opened"


def _use(opened: Opened) -> None:
    state = states.current()
    preview = st.session_state.pop("preview", None)
    if not preview:
        return  # a second press, or a late message, after it has been used or cancelled
    if _leaves_challenge(state, opened):
        state.open_challenge(OWN_GRID)
    state.challenge_to_resume = None  # so that Draw your own shows what was opened
    if state.town_is_on_show:
        state.delivery_choices.customers = delivery.MY_GRID  # likewise for this page
    if opened.result:
        state.engine = EngineMap.of(opened.result)
    workspace = replace(opened.workspace, found=None)
    state.change(workspace.with_help(_help_from(state, opened)))

    sentences = [f"Opened {_describe(opened)}."]
    if opened.kind == "plan":
        sentences.append("See it under Draw your own.")
    sentences += opened.notes
    state.notices = [("info", " ".join(sentences))]
