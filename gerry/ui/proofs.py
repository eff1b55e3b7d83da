"""Answers that are quick enough to work out in the server itself, so that they never wait in the queue."""

import threading
from dataclasses import replace
from functools import cache, lru_cache

import streamlit as st

from gerry.result import Result
from gerry.solving import solve
from gerry.ui import jobs, tasks
from gerry.ui.pool import shared_pool
from gerry.ui.state import State
from gerry.workspace import Workspace

QUICK_WORK = 60_000
_warm = threading.Event()


@cache
def warm_up() -> None:
    """Let a worker do the compiling, which would stall every page here, and then load its work."""

    def load() -> None:
        shared_pool().ready.wait()
        for warm in tasks.QUICK_WARM_UPS:
            warm()
        _warm.set()

    threading.Thread(target=load, daemon=True).start()


def is_warm() -> bool:
    return _warm.is_set()


@lru_cache(maxsize=128)
def _solve(question: Workspace) -> Result:
    return solve(question.problem(), question.party, question.seats, work=QUICK_WORK)


def quick(question: Workspace) -> Result | None:
    """The best map that a moment's work finds, which is usually proven. None while the engine warms up."""
    return _solve(question) if _warm.is_set() else None


def most_for(question: Workspace, party: str) -> Result | None:
    return quick(replace(question, party=party, seats=None))


def best(state: State, question: Workspace) -> Result | None:
    """The quick answer if it is proven, and else a worker's more patient one. None while that is awaited."""
    result = quick(question)
    if result is not None and result.status in ("optimal", "infeasible"):
        return result
    return jobs.need(state, "Looking for the best map.", tasks.run, question, (("work", tasks.PATIENT_WORK),))


def redraw_when_warm() -> None:
    if not _warm.is_set():
        st.fragment(lambda: st.rerun() if _warm.is_set() else None, run_every=1)()
