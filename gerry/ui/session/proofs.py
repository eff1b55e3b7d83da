"""Answers that are quick enough to work out in the server itself, so that they never wait in the queue."""

import gc
import threading
from functools import cache, lru_cache

import streamlit as st

from gerry.model.workspace import Workspace
from gerry.search.result import Result, combine, is_settled
from gerry.solving import solve
from gerry.ui.session import jobs
from gerry.ui.session.state import VisitorState
from gerry.warm_up import QUICK_WARM_UPS, is_compiled
from gerry.workers import tasks
from gerry.workers.shared_jobs import shared_jobs

QUICK_WORK = 60_000
_warm = threading.Event()


@cache
def warm_up() -> None:
    """Let a worker do any compiling, which would stall every page here, and then load its work."""

    def load() -> None:
        ready = shared_jobs().pool.ready
        if not is_compiled():
            ready.wait()
        for warm in QUICK_WARM_UPS:
            warm()
        gc.freeze()  # the libraries are loaded for good, so later collections need not stall every page on them
        _warm.set()

    threading.Thread(target=load, daemon=True).start()


def is_warm() -> bool:
    return _warm.is_set()


@lru_cache(maxsize=128)
def _solve(question: Workspace) -> Result:
    return solve(question.problem(), question.party, question.seats, work=QUICK_WORK)


def known(state: VisitorState, question: Workspace) -> Result | None:
    """The best that is known at once: from a moment's work, and from the last run if it was on this question.

    It is usually proven. None while the engine warms up.
    """
    run = state.engine.result if state.engine and state.engine.question == question else None
    if is_settled(run):
        return run
    return combine(_solve(question), run) if _warm.is_set() else None


def best(state: VisitorState, question: Workspace) -> Result | None:
    """What is known if that is proven, and else after a worker's more patient try. None while that is awaited."""
    result = known(state, question)
    if is_settled(result):
        return result
    patient = jobs.need(state, "Looking for the best map.", tasks.run, question, (("work", tasks.PATIENT_WORK),))
    return patient and combine(patient, result)


def redraw_when_warm() -> None:
    if not _warm.is_set():
        st.fragment(lambda: st.rerun() if _warm.is_set() else None, run_every=1)()
