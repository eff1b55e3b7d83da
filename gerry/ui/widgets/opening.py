"""The one place to open a grid, a district map or a run. Nothing changes until the visitor has seen what was read."""

from dataclasses import dataclass, replace

import numpy as np
import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids.opening import Opened, open_anything
from gerry.model.workspace import Workspace
from gerry.plurals import count, dimensions
from gerry.ui.session import state as states
from gerry.ui.session.notices import plain, show_notices
from gerry.ui.session.state import EngineMap, VisitorState
from gerry.ui.widgets import components


@dataclass(frozen=True)
class Preview:
    source: bytes | str
    basis: Workspace  # the work that it was read against
    readings: tuple[Opened, ...]


def show(state: VisitorState) -> None:
    st.file_uploader(
        "A grid, a district map or a saved run", key="upload", max_upload_size=limits.UPLOAD.value, on_change=_upload
    )
    st.text_area("Or paste the cells", key="pasted", placeholder="AABAB\nBBABA")
    st.button("Read the pasted cells", on_click=lambda: _read(st.session_state["pasted"]), width="stretch")
    if (preview := st.session_state.get("preview")) and preview.basis != state.workspace:
        _read(preview.source)
    if preview := st.session_state.get("preview"):
        _preview(preview.readings)
    show_notices(state.notices)  # here too, because on a phone the sidebar hides the page


def _upload() -> None:
    """Once for each upload: a late message repeats it, as gerry.ui.session.controls explains."""
    file, opened = st.session_state["upload"], st.session_state.setdefault("opened", set())
    if file and file.file_id not in opened:
        opened.add(file.file_id)
        _read(file.getvalue())


def _read(source: bytes | str) -> None:
    state = states.current()
    try:
        st.session_state["preview"] = Preview(source, state.workspace, open_anything(source, state.workspace))
        state.notices = []
    except GerryError as error:
        st.session_state["preview"] = None
        state.notices = [("error", f"{error} Nothing was changed.")]


def _name(opened: Opened) -> str:
    workspace = opened.workspace
    if opened.kind == "plan":
        return f"a district map with {count(len(np.unique(np.append(workspace.drawn_plan(), 0))) - 1, 'district')}"
    return (
        f"a {'grid' if opened.kind == 'grid' else 'run, with its rules and its grid'} of {dimensions(*workspace.shape)}"
    )


def _preview(readings: tuple[Opened, ...]) -> None:
    chosen = 0
    if len(readings) > 1:
        names = [_name(each).capitalize() for each in readings]
        chosen = st.radio("It could be:", range(len(names)), format_func=names.__getitem__, key=f"as-{id(readings)}")
    opened = readings[chosen]
    workspace = opened.workspace
    votes = [each for row in workspace.grid for each in row if each is not None]
    totals = f"A has {count(sum(votes), 'vote')} and B has {len(votes) * workspace.votes_per_cell - sum(votes):,}."
    st.markdown(f"**Preview: {_name(opened)}.** {totals}")
    plan = workspace.drawn if opened.kind == "plan" else workspace.found
    components.district_map("preview", workspace, plan and np.array(plan), totals, height="14rem", legend=False)  # type: ignore[arg-type]
    if opened.notes:
        st.caption(plain(" ".join(opened.notes)))
    with st.container(horizontal=True):
        st.button("Use this", type="primary", on_click=_use, args=[opened])
        st.button("Cancel", on_click=lambda: st.session_state.update(preview=None))


def _use(opened: Opened) -> None:
    state = states.current()
    if not st.session_state.pop("preview", None):
        return
    if opened.result:
        state.engine = EngineMap.of(opened.result)
    shown = state.challenge and (opened.kind != "grid" or opened.workspace.drawn != state.workspace.drawn)
    state.change(replace(opened.workspace, found=None, help="shown" if shown else opened.workspace.help))
    where = " See it under Draw your own." * (opened.kind == "plan")
    state.notices = [("info", " ".join([f"Opened {_name(opened)}.{where}", *opened.notes]))]
