"""Joins the Real maps page's session, which `maps.py` describes, to Streamlit and to the pool of workers."""

from functools import partial
from typing import Any

import streamlit as st

from gerry.ui.session import jobs, map_finish, map_loading, map_opening
from gerry.ui.session import state as states
from gerry.ui.session.map_jobs import MapJob
from gerry.ui.session.map_run import MapRun, RunJob
from gerry.ui.session.maps import LoadedMap, MapSession
from gerry.ui.session.notices import plain
from gerry.ui.session.state import VisitorState
from gerry.workers.shared_jobs import shared_jobs


def current() -> MapSession:
    """This visitor's session. The first call makes it from the address."""
    if "maps" not in st.session_state:
        st.session_state.maps = map_opening.new_session(states.current(), st.query_params.to_dict())
    return st.session_state.maps


def advance_loading(state: VisitorState, session: MapSession) -> bool:
    """Take the steps of loading, and draw the progress of any that has to wait. Returns whether the page is ready."""
    return map_loading.advance(session, state, ask=partial(_ask_with_progress, state))


def advance_run(state: VisitorState, session: MapSession, run: MapRun, run_jobs: list[RunJob]) -> RunJob | None:
    """Work through the jobs of a run. Returns the one that is awaited, if any."""

    def ask(job: MapJob) -> Any:
        session.last_run_job = job.key  # before asking, because a newer rerun can end this one at any point in that
        return _ask_quietly(state, job)

    def has_begun(job: MapJob) -> bool:
        is_running = state.job is not None and state.job.key == job.key
        return is_running or job.key in state.outcomes

    return run.advance(run_jobs, ask, has_begun)


def abandon_run(state: VisitorState, session: MapSession, loaded: LoadedMap) -> None:
    """If a worker is still busy with a run that is no longer on show, stop it and forget the unfinished run."""
    if state.job and state.job.key == session.last_run_job:
        shared_jobs().stop(state.job)
        state.job = None
        loaded.last_run = None


def advance_finish(state: VisitorState, loaded: LoadedMap) -> None:
    map_finish.advance_finish(loaded, state, ask=partial(_ask_quietly, state))


def _ask_with_progress(state: VisitorState, job: MapJob) -> Any:
    outcome = _ask_quietly(state, job)
    if outcome is None:
        if job.notice:
            st.info(plain(job.notice))
        jobs.show_wait(state, plain(job.doing), job.key)
    return outcome


def _ask_quietly(state: VisitorState, job: MapJob) -> Any:
    """Draws nothing, as for a job whose progress the stage shows."""
    outcome = jobs.claim(state, job.task, *job.arguments)
    state.outcomes.pop(job.key, None)  # the session keeps what it needs, and a job that failed can be tried again
    return outcome
