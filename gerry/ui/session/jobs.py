"""A visitor's one job in the shared pool: starting it, waiting for it, and keeping what it gave."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from gerry.errors import GerryError
from gerry.search.result import Result
from gerry.ui.session import patches
from gerry.ui.session import state as states
from gerry.ui.session.notices import plain
from gerry.ui.session.rerun_queue import reruns
from gerry.ui.session.state import EngineMap, VisitorState
from gerry.warm_up import is_compiled
from gerry.workers.shared_jobs import Ticket, shared_jobs

Value = TypeVar("Value")
KEPT_OUTCOMES = 12
QUICK_SECONDS = 0.3  # a page waits this long for an answer before it draws a progress bar instead
RUNNING_POLL, WAITING_POLL = 0.25, 2.0
CROWD = 8  # of those who watch one job, the later ones poll slowly
CROWD_SECONDS = 3.0  # and first wait this long for the run to end, which saves drawing their page twice


def start(state: VisitorState, function: Callable[..., Any], *arguments: Any, is_run: bool = False) -> Ticket:
    """Take the place of the visitor's job, if any. The first page's run is kept as the engine's map."""
    old, session = state.job, patches.session_id()
    state.job = shared_jobs().ask(function, arguments, lambda: patches.is_connected(session))
    state.running = is_run
    if old:
        shared_jobs().stop(old)
    if is_run and state.job.earlier_watchers > CROWD:
        _wait(state.job, CROWD_SECONDS)
    return state.job


def _wait(ticket: Ticket, seconds: float) -> None:
    if not ticket.done:
        reruns.leave()
        ticket.job.done.wait(seconds)


def _take_turn() -> None:
    reruns.join()
    st.session_state.get("state")  # Streamlit ends this rerun here if a newer one has begun meanwhile


def stop() -> None:
    if ticket := states.current().job:
        shared_jobs().stop(ticket)
        _wait(ticket, QUICK_SECONDS)


def collect(state: VisitorState) -> None:
    if state.job is None or not state.job.done:
        return
    _take_turn()
    ticket = state.job
    if not state.running:
        state.outcomes[ticket.key] = ticket.outcome
        while len(state.outcomes) > KEPT_OUTCOMES:
            del state.outcomes[next(iter(state.outcomes))]
    elif isinstance(ticket.outcome, Result):
        state.engine = EngineMap.of(ticket.outcome)
    else:
        state.notices.append(("error", str(ticket.outcome)))
    state.job, state.running = None, False


def _poll_seconds(ticket: Ticket) -> float:
    """Those far back in the queue have nothing to watch, so they leave the server to the others."""
    pool = shared_jobs().pool
    slow = pool.queue_position(ticket.job) > 2 or ticket.earlier_watchers > CROWD or not (pool.ready.is_set() or is_compiled())
    return WAITING_POLL if slow else RUNNING_POLL


def watch(ticket: Ticket | None, draw: Callable[[], Value]) -> Value:
    """Call `draw` now, and again and again while the job runs. Then the whole page is drawn anew."""
    seconds, first = _poll_seconds(ticket) if ticket else None, [True]

    @st.fragment(run_every=seconds)
    def poll() -> Value:
        if first:  # called with the rest of the page, and not by the fragment's timer
            first.clear()
            return draw()
        with reruns.rerun():
            if ticket:
                _take_turn()
                if ticket.done or _poll_seconds(ticket) != seconds:
                    st.rerun()
            return draw()

    return poll()


def show_progress(ticket: Ticket, doing: str) -> None:
    pool, now = shared_jobs().pool, ticket.job.progress
    if not pool.ready.is_set():
        doing = "Starting the engine."
        if not is_compiled():
            doing = "Compiling the engine for this computer. It happens once, and takes a minute or two."
    elif place := pool.queue_position(ticket.job):
        doing = f"Waiting for a free worker: you are number {place} in the queue."
    st.progress(min(now.fraction, 1.0) if now else 0.0, doing)


def claim(state: VisitorState, function: Callable[..., Any], *arguments: Any) -> Any:
    """What `function` gives in a worker. Until then this returns None, and `state.job` is what to wait for."""
    key = function, arguments
    if key not in state.outcomes:
        busy = state.job is not None and (state.running or state.job.key in (key, *state.needed))
        state.needed.add(key)
        if not busy:
            ticket = start(state, function, *arguments)
            _wait(ticket, QUICK_SECONDS if shared_jobs().pool.queue_position(ticket.job) <= 1 else 0)
            _take_turn()
            collect(state)
    if key not in state.outcomes:
        return None
    state.outcomes[key] = state.outcomes.pop(key)
    return state.outcomes[key]


def ask(state: VisitorState, doing: str, function: Callable[..., Value], *arguments: Any) -> Value | GerryError | None:
    """Like `claim`, but shows progress meanwhile."""
    if (outcome := claim(state, function, *arguments)) is not None:
        return outcome
    assert state.job is not None
    ticket = state.job
    words = doing if ticket.key == (function, arguments) else "Waiting for your other calculation to finish."
    watch(ticket, lambda: show_progress(ticket, words))
    return None


def need(state: VisitorState, doing: str, function: Callable[..., Value], *arguments: Any) -> Value | None:
    """Like `ask`, but a failure is shown, with a way to try again."""
    outcome = ask(state, doing, function, *arguments)
    if isinstance(outcome, GerryError):
        show_failure(state, outcome)
        return None
    return outcome


def show_failure(state: VisitorState, error: GerryError) -> None:
    def forget() -> None:
        state.outcomes = {key: outcome for key, outcome in state.outcomes.items() if outcome is not error}

    st.warning(plain(str(error)))
    st.button("Try again", key=f"retry-{id(error)}", on_click=forget)
