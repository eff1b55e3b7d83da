"""Sharing, saving and opening, in the sidebar of every page."""

from dataclasses import replace
from functools import partial

import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.files.exports import write_graph
from gerry.files.grids import read_grid, write_grid
from gerry.files.plans import read_plan, write_plan
from gerry.files.runs import read_run, write_run
from gerry.model.metrics import score
from gerry.ui.session import state as states
from gerry.ui.session.state import EngineMap, State
from gerry.ui.widgets.notices import plain, show_notices
from gerry.wording.numbers import dimensions

KINDS = {"grid": "A grid of voters", "plan": "A district map", "run": "A saved run"}


def show(state: State) -> None:
    for label, icon, draw in (("Share and save", "share", _save), ("Open a file or paste", "upload", _open)):
        section = st.expander(label, icon=f":material/{icon}:", key=f"section-{icon}", on_change="rerun")
        if section.open:
            with section:
                draw(state)


def _save(state: State) -> None:
    workspace = state.workspace
    try:
        st.code(f"{st.context.url}?s={state.link_code()}", language=None)
        st.caption("This link holds the grid, the rules and the maps. Nothing is stored on the server.")
    except GerryError as error:
        st.warning(plain(str(error)))
    download = partial(st.download_button, on_click="ignore", icon=":material/download:", width="stretch")
    download("Grid (CSV)", partial(write_grid, workspace.grid, workspace.votes_per_cell), "grid.csv", "text/csv")
    if state.engine and state.engine.result:
        download("Whole run (JSON)", partial(write_run, state.engine.result), "run.json", "application/json")
    try:
        problem = workspace.problem()
    except GerryError:
        return
    for owner, plan in (("Engine's", state.fresh_plan), ("Your", workspace.drawn_plan())):
        if plan is not None and plan.any():
            download(f"{owner} map (CSV)", partial(write_plan, plan, problem), "plan.csv", "text/csv")
            if score(problem, plan).valid:
                label = f"{owner} map for GerryChain"
                download(label, partial(write_graph, problem, plan), "graph.json", "application/json")
    st.caption("For a picture, press SVG or PNG under a map.")


def _open(state: State) -> None:
    st.radio("What is it?", list(KINDS), format_func=KINDS.__getitem__, key="open-kind", persist_state="session")
    kind = st.session_state["open-kind"]
    st.file_uploader(
        "JSON" if kind == "run" else "CSV, TSV, text or xlsx",
        key=f"upload-{kind}",
        max_upload_size=limits.UPLOAD.value,
        on_change=partial(_load_upload, kind),
    )
    if kind != "run":
        st.text_area(
            "Or paste the cells", key="pasted", placeholder="AABAB\nBBABA" if kind == "grid" else "11122\n11222"
        )
        st.button("Read the pasted cells", on_click=lambda: _load(kind, st.session_state["pasted"]), width="stretch")
    show_notices(state.notices)  # here too, because on a phone the sidebar hides the page


def _load_upload(kind: str) -> None:
    """Once for each upload: a late message repeats it, as gerry.ui.session.controls explains."""
    file, opened = st.session_state[f"upload-{kind}"], st.session_state.setdefault("opened", set())
    if file and file.file_id not in opened:
        opened.add(file.file_id)
        _load(kind, file.getvalue())


def _load(kind: str, source: bytes | str) -> None:
    """Nothing changes until all of `source` has been read."""
    state = states.current()
    workspace = state.workspace
    try:
        if kind == "grid":
            reading = read_grid(source, workspace.votes_per_cell)
            workspace = workspace.with_grid(reading.value)
            notes = [f"Opened a grid of {dimensions(*workspace.shape)}.", *reading.notes]
        elif kind == "plan":
            reading = read_plan(source, workspace.problem())
            workspace = workspace.with_drawn(reading.value)
            notes = ["Opened the map: see it under Draw your own.", *reading.notes]
        else:
            state.engine = EngineMap.of(read_run(source))
            workspace = replace(state.engine.question, drawn=workspace.drawn_on(state.engine.question.shape))
            notes = ["Opened the run, with its grid and rules."]
    except GerryError as error:
        state.notices = [("error", f"{error} Nothing was changed.")]
        return
    state.change(workspace)
    state.notices = [("info", " ".join(notes))]
