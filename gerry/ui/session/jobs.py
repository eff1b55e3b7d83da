"""A visitor's one job in the shared pool: starting it, waiting for it, and keeping what it gave.

A page does not wait for a long job. It draws a progress bar, which polls until the job ends and then reruns the page.
That rerun begins with `collect`, so when the page asks for the same job again, the outcome is there.

There are three ways to ask, each built on the one before: `claim` draws nothing, `ask` draws the progress, and `need`
also draws a failure. Only the first page's Run button calls `start` itself.
"""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from gerry.errors import GerryError
from gerry.paths import ASSETS
from gerry.search.result import Result
from gerry.ui.session import patches
from gerry.ui.session import state as states
from gerry.ui.session.notices import plain
from gerry.ui.session.rerun_queue import reruns
from gerry.ui.session.state import EngineMap, VisitorState
from gerry.warm_up import is_compiled
from gerry.workers.shared_jobs import Ticket, shared_jobs

Value = TypeVar("Value")

KEPT_OUTCOMES = 12  # for each visitor; a page that asked for more jobs than this would never finish
QUICK_SECONDS = 0.3  # a page waits this long for an answer before it draws a progress bar instead

# Every poll costs the server a rerun of a fragment, so only those with something to watch poll quickly.
QUICK_POLL_SECONDS = 0.25
SLOW_POLL_SECONDS = 2.0
FRONT_OF_QUEUE = 2  # jobs further back than this are polled slowly
CROWD = 8  # a visitor who finds more than this many watching a job polls slowly too
CROWD_SECONDS = 3.0  # and first waits this long for the run to end, which saves drawing their page twice

BEHIND_OTHER_JOB = "Waiting for your other calculation to finish."
NO_REPLY = "The server has stopped answering. The page will carry on when it does answer. If this lasts, reload it."
NO_REPLY_STYLE = (ASSETS / "components" / "page" / "no_reply.css").read_text(encoding="utf-8")


def start(state: VisitorState, function: Callable[..., Any], *arguments: Any, is_run: bool = False) -> Ticket:
    """Start a job in place of the visitor's last one. `is_run` marks the first page's run."""
    previous = state.job
    session = patches.session_id()  # read here, because the pool asks from a thread that belongs to no visitor
    state.job = shared_jobs().ask(function, arguments, present=lambda: patches.is_connected(session))
    state.job_is_run = is_run
    if previous:
        shared_jobs().stop(previous)  # only after asking, so that an identical job runs on and is not begun again
    if is_run and _is_in_crowd(state.job):
        _wait(state.job, CROWD_SECONDS)
    return state.job


def stop() -> None:
    """The callback of a Stop button. It waits a moment, so that the rerun which follows can show the outcome."""
    ticket = states.current().job
    if ticket:
        shared_jobs().stop(ticket)
        _wait(ticket, QUICK_SECONDS)


def collect(state: VisitorState) -> None:
    """If the visitor's job has ended, move its outcome into their state."""
    if state.job is None or not state.job.done:
        return
    _wait_for_turn()
    ticket = state.job
    if not state.job_is_run:
        _keep_outcome(state, ticket)
    elif isinstance(ticket.outcome, Result):
        state.engine = EngineMap.of(ticket.outcome)
    else:
        state.notices.append(("error", str(ticket.outcome)))
    state.job = None
    state.job_is_run = False


def _keep_outcome(state: VisitorState, ticket: Ticket) -> None:
    state.outcomes[ticket.key] = ticket.outcome
    while len(state.outcomes) > KEPT_OUTCOMES:
        least_recently_used = next(iter(state.outcomes))
        del state.outcomes[least_recently_used]


def _is_in_crowd(ticket: Ticket) -> bool:
    return ticket.earlier_watchers > CROWD


def _wait(ticket: Ticket, seconds: float) -> None:
    """Wait for the job to end, but no longer than `seconds`."""
    if not ticket.done:
        reruns.leave()  # so that nobody's rerun is queued behind one that is only waiting
        ticket.job.done.wait(seconds)


def _wait_for_turn() -> None:
    """Join the queue of reruns. If the visitor has begun a newer rerun meanwhile, this one goes no further.

    Both reruns hold the same VisitorState, so the older one must not go on to change it.
    """
    reruns.join()
    st.session_state.get("state")  # any use of session_state is a point at which Streamlit ends an outdated rerun


def claim(state: VisitorState, function: Callable[..., Any], *arguments: Any) -> Any:
    """What the task `function` gives in a worker, or its GerryError.

    Until then this returns None, and `state.job` is what to wait for. That may be another job, which has to end first.
    """
    key = function, arguments
    if key not in state.outcomes:
        must_wait = _has_job_to_finish(state, key)
        state.needed.add(key)
        if not must_wait:
            _start_and_wait_briefly(state, function, arguments)
    if key not in state.outcomes:
        return None
    outcome = state.outcomes.pop(key)
    state.outcomes[key] = outcome  # at the end, as the most recently used
    return outcome


def _has_job_to_finish(state: VisitorState, key: object) -> bool:
    """Whether the visitor's present job must not give way to the one with this key.

    If two parts of one page could displace each other's jobs, neither would ever end.
    """
    if state.job is None:
        return False
    return state.job_is_run or state.job.key == key or state.job.key in state.needed


def _start_and_wait_briefly(state: VisitorState, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    """Many jobs end within a moment, and then no progress bar need flash by."""
    ticket = start(state, function, *arguments)
    is_running_or_next = shared_jobs().pool.queue_position(ticket.job) <= 1
    _wait(ticket, QUICK_SECONDS if is_running_or_next else 0)
    _wait_for_turn()
    collect(state)


def ask(state: VisitorState, doing: str, function: Callable[..., Value], *arguments: Any) -> Value | GerryError | None:
    """Like `claim`, but meanwhile it shows a progress bar with the words `doing`."""
    outcome = claim(state, function, *arguments)
    if outcome is None:
        show_wait(state, doing, key=(function, arguments))
    return outcome


def show_wait(state: VisitorState, doing: str, key: object) -> None:
    """The progress bar that follows a `claim` which gave None. `key` is that of the job that was claimed."""
    ticket = state.job
    assert ticket is not None
    words = doing if ticket.key == key else BEHIND_OTHER_JOB
    watch(ticket, lambda: show_progress(ticket, words))


def need(state: VisitorState, doing: str, function: Callable[..., Value], *arguments: Any) -> Value | None:
    """Like `ask`, but a failure is shown, with a way to try again, and gives None."""
    outcome = ask(state, doing, function, *arguments)
    if isinstance(outcome, GerryError):
        show_failure(state, outcome)
        return None
    return outcome


def watch(ticket: Ticket | None, draw: Callable[[], Value], least_seconds: float = 0.0) -> Value:
    """Call `draw` now, and again at every poll while the job runs. When the job ends, the whole page is rerun.

    All that `draw` draws is sent again at each poll, so it should hold only what changes. If that is large,
    `least_seconds` keeps the polls further apart.

    With no ticket there is no polling. `draw` is still put in a fragment, so that what it draws keeps its place on
    the page when a job begins or ends.
    """

    def pace() -> float | None:
        return max(_poll_seconds(ticket), least_seconds) if ticket else None

    def reply() -> Value:
        value = draw()
        if ticket:
            _put_off_no_reply_notice()
        return value

    seconds = pace()
    is_part_of_page_rerun = True  # later calls come from the fragment's timer, or from a widget inside it

    @st.fragment(run_every=seconds)
    def poll() -> Value:
        nonlocal is_part_of_page_rerun
        if is_part_of_page_rerun:
            is_part_of_page_rerun = False
            return reply()
        with reruns.rerun():
            if ticket:
                _wait_for_turn()
                # A fragment's timer is set with the page, so changing its pace takes a rerun of the page too.
                if ticket.done or pace() != seconds:
                    st.rerun()
            return reply()

    if ticket:
        st.html(f"<style>{NO_REPLY_STYLE}</style>")
    return poll()


def _put_off_no_reply_notice() -> None:
    """The notice's style hides it for its first seconds, so it is seen only if no later poll comes to replace it."""
    st.html(f'<p class="gerry-no-reply" role="alert" data-sent="{time.monotonic()}">{NO_REPLY}</p>')


def _poll_seconds(ticket: Ticket) -> float:
    pool = shared_jobs().pool
    is_far_back = pool.queue_position(ticket.job) > FRONT_OF_QUEUE
    is_compiling = not pool.ready.is_set() and not is_compiled()
    if is_far_back or is_compiling or _is_in_crowd(ticket):
        return SLOW_POLL_SECONDS
    return QUICK_POLL_SECONDS


def show_progress(ticket: Ticket, doing: str) -> None:
    """A progress bar with the words `doing`, or else with the reason why the job has not begun."""
    progress = ticket.job.progress
    fraction = min(progress.fraction, 1.0) if progress else 0.0
    st.progress(fraction, text=_reason_for_delay(ticket) or doing)


def _reason_for_delay(ticket: Ticket) -> str | None:
    if ticket.job.started is not None:
        return None  # a download begins even while the workers are starting
    pool = shared_jobs().pool
    if not pool.ready.is_set():
        if is_compiled():
            return "Starting the engine."
        return "Compiling the engine for this computer. It happens once, and takes a minute or two."
    position = pool.queue_position(ticket.job)
    if position:
        return f"Waiting for a free worker: you are number {position} in the queue."
    return None


def show_failure(state: VisitorState, error: GerryError) -> None:
    """Show why a job failed. Its button forgets the failure, so that the next rerun asks for the job anew."""

    def forget() -> None:
        state.outcomes = {key: outcome for key, outcome in state.outcomes.items() if outcome is not error}

    st.warning(plain(str(error)))
    st.button("Try again", key=f"retry-{id(error)}", on_click=forget)
