"""The best map of a grid, with a proof if there is one.

Most grids are quick enough to solve in the server itself, so that their answers never wait in the queue.
"""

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

# The budget of a search in the server. More proves more grids at once, and slows the rerun after every stroke.
QUICK_WORK = 60_000
KEPT_ANSWERS = 128  # for all visitors together
WARM_POLL_SECONDS = 1

_warm = threading.Event()  # set once the server has loaded its kernels


@cache  # so that only the first call does anything
def warm_up() -> None:
    """Begin to load the kernels that the server itself uses, in the background."""
    threading.Thread(target=_load_kernels, daemon=True).start()


def _load_kernels() -> None:
    pool = shared_jobs().pool
    if not is_compiled():
        pool.ready.wait()  # a worker does the compiling, which would stall every page if it were done here
    for solve_small_problem in QUICK_WARM_UPS:
        solve_small_problem()
    gc.freeze()  # the libraries are loaded for good, so later collections need not stall every page on them
    _warm.set()


def is_warm() -> bool:
    """Whether the server can search without stalling."""
    return _warm.is_set()


def redraw_when_warm() -> None:
    """If this page was drawn before the kernels were loaded, rerun it once they are."""

    def rerun_if_warm() -> None:
        if is_warm():
            st.rerun()

    if not is_warm():
        st.fragment(rerun_if_warm, run_every=WARM_POLL_SECONDS)()


@lru_cache(maxsize=KEPT_ANSWERS)
def _solve_quickly(question: Workspace) -> Result:
    return solve(question.problem(), question.party, question.seats, work=QUICK_WORK)


def known(state: VisitorState, question: Workspace) -> Result | None:
    """The best that is known at once: from a moment's work, and from the last run if it was on this question.

    It is usually proven. It is None while the engine warms up.
    """
    last_run = state.last_run_on(question)
    if is_settled(last_run):
        return last_run
    if not is_warm():
        return None
    return combine(_solve_quickly(question), last_run)


def best(state: VisitorState, question: Workspace) -> Result | None:
    """What is `known`, if that is proven. Otherwise a worker searches for longer, and meanwhile this gives None."""
    quick = known(state, question)
    if is_settled(quick):
        return quick
    options = (("work", tasks.PATIENT_WORK),)
    patient = jobs.need(state, "Looking for the best map.", tasks.run, question, options)
    if patient is None:
        return None
    return combine(patient, quick)
