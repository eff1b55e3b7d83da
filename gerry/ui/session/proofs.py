"""The best map of a grid, with a proof if there is one.

Most grids are quick enough to solve in the server itself, so that their answers never wait in the queue.
"""

import gc
import threading
from collections.abc import Iterator
from dataclasses import replace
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
PATIENT_OPTIONS = (("work", tasks.PATIENT_WORK),)  # of the longer search in a worker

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
    """The best that is known at once: from a moment's work, and from the visitor's searches on these voters and rules.

    It is usually proven. It is None while the engine warms up.
    """
    last_run = state.last_run_on(question)
    if is_settled(last_run):
        return last_run
    if not is_warm():
        return None
    answer = _solve_quickly(question)
    for asked in _related(state, question):
        if is_settled(answer):
            break
        for finding in _findings(state, asked):
            answer = combine(answer, _aimed_at(finding, question.seats))
    return answer


def _related(state: VisitorState, question: Workspace) -> list[Workspace]:
    """The question, and its twin with or without the visitor's target. One page answers both, so they must agree."""
    on_show = state.workspace.question
    if on_show.seats is None or question not in (on_show, on_show.maximising):
        return [question]
    return [on_show, on_show.maximising]


def _findings(state: VisitorState, question: Workspace) -> Iterator[Result]:
    """What each search on this very question has found."""
    quick = _solve_quickly(question)
    yield quick

    patient = state.outcomes.get((tasks.run, (question, PATIENT_OPTIONS)))
    if isinstance(patient, Result):
        yield patient

    engine = state.engine
    if engine is None or engine.question != question:
        return
    if engine.result:
        yield engine.result
    elif engine.plan is not None:  # it came in a link, without its run
        seats = quick.problem.seats(engine.plan, question.party)
        yield replace(quick, plan=engine.plan, seats=seats, status="feasible")


def _aimed_at(result: Result, target: int | None) -> Result:
    """A result as evidence on another target. Its map and its bound still hold, but its claim to be best does not."""
    if result.plan is None:
        return replace(result, target=target)
    is_best = result.seats == target or (result.target == target and result.status == "optimal")
    return replace(result, target=target, status="optimal" if is_best else "feasible")


def best(state: VisitorState, question: Workspace) -> Result | None:
    """What is `known`, if that is proven. Otherwise a worker searches for longer, and meanwhile this gives None."""
    quick = known(state, question)
    if is_settled(quick):
        return quick
    patient = jobs.need(state, "Looking for the best map.", tasks.run, question, PATIENT_OPTIONS)
    if patient is None:
        return None
    return known(state, question) or patient
