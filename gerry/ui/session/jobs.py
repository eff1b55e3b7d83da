"""A visitor's one job in the shared pool: starting it, waiting for it, and keeping what it gave."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import streamlit as st
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from gerry.errors import GerryError
from gerry.search.result import Result
from gerry.ui.session import state as states
from gerry.ui.session.state import EngineMap, State
from gerry.ui.widgets.notices import plain
from gerry.workers.pool import Job, shared_pool

Value = TypeVar("Value")
KEPT_OUTCOMES = 12
QUICK_SECONDS = 0.3  # a page waits this long for an answer before it draws a progress bar instead
RUNNING_POLL, WAITING_POLL = 0.2, 2.0


def _key(job: Job) -> Hashable:
    return job.function, job.arguments


def start(state: State, function: Callable[..., Any], *arguments: Any, is_run: bool = False) -> Job:
    """Take the place of the visitor's job, if any. The first page's run is kept as the engine's map."""
    if state.job:
        shared_pool().stop(state.job)
    context = get_script_run_ctx()
    session = context.session_id if context else ""
    state.job = Job(function, arguments, lambda: not Runtime.exists() or Runtime.instance().is_active_session(session))
    state.running = is_run
    shared_pool().submit(state.job)
    return state.job


def stop() -> None:
    if job := states.current().job:
        shared_pool().stop(job)
        job.done.wait(QUICK_SECONDS)


def collect(state: State) -> None:
    job = state.job
    if job is None or not job.done.is_set():
        return
    if not state.running:
        state.outcomes[_key(job)] = job.outcome
        while len(state.outcomes) > KEPT_OUTCOMES:
            del state.outcomes[next(iter(state.outcomes))]
    elif isinstance(job.outcome, Result):
        state.engine = EngineMap.of(job.outcome)
    else:
        state.notices.append(("error", str(job.outcome)))
    state.job, state.running = None, False


def poll_seconds(job: Job) -> float:
    """Those far back in the queue have nothing to watch, so they leave the server to the others."""
    return WAITING_POLL if shared_pool().place(job) > 2 or not shared_pool().ready.is_set() else RUNNING_POLL


def keep_polling(job: Job, seconds: float | None) -> None:
    """In a polling fragment: redraw the page once the job is done, or should be polled at another pace."""
    context = get_script_run_ctx()
    if context and context.fragment_ids_this_run and (job.done.is_set() or poll_seconds(job) != seconds):
        st.rerun()


def show_progress(job: Job, doing: str) -> None:
    if not shared_pool().ready.is_set():
        doing = "Warming up the engine. The very first start takes up to a minute."
    elif place := shared_pool().place(job):
        doing = f"Waiting for a free worker: you are number {place} in the queue."
    st.progress(min(job.progress.fraction, 1.0) if job.progress else 0.0, doing)


def ask(state: State, doing: str, function: Callable[..., Value], *arguments: Any) -> Value | GerryError | None:
    """What `function` gives in a worker. Until then this shows progress and returns None."""
    key = function, arguments
    if key not in state.outcomes:
        busy = state.job is not None and (state.running or _key(state.job) in (key, *state.needed))
        state.needed.add(key)
        if not busy:
            job = start(state, function, *arguments)
            job.done.wait(QUICK_SECONDS if shared_pool().place(job) <= 1 else 0)
            collect(state)
    if key in state.outcomes:
        state.outcomes[key] = state.outcomes.pop(key)
        return state.outcomes[key]

    assert state.job is not None
    job, seconds = state.job, poll_seconds(state.job)

    @st.fragment(run_every=seconds)
    def wait() -> None:
        keep_polling(job, seconds)
        show_progress(job, doing if _key(job) == key else "Waiting for your other calculation to finish.")

    wait()
    return None


def need(state: State, doing: str, function: Callable[..., Value], *arguments: Any) -> Value | None:
    """Like `ask`, but a failure is shown, with a way to try again."""
    outcome = ask(state, doing, function, *arguments)
    if isinstance(outcome, GerryError):
        show_failure(state, outcome)
        return None
    return outcome


def show_failure(state: State, error: GerryError) -> None:
    def forget() -> None:
        state.outcomes = {key: outcome for key, outcome in state.outcomes.items() if outcome is not error}

    st.warning(plain(str(error)))
    st.button("Try again", key=f"retry-{id(error)}", on_click=forget)
