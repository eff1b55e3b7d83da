"""`solve`: the one way in to every method."""

import math
import numbers
from collections.abc import Callable
from typing import Any

from gerry import limits
from gerry.errors import GerryError
from gerry.exact import search as exact
from gerry.model import checks
from gerry.model.problem import Problem
from gerry.recom import search as recom
from gerry.search.compiling import clock
from gerry.search.result import METHODS, Progress, Result
from gerry.search.run import Run, Steps

DEFAULT_WORK = 15_000_000


def solve(
    problem: Problem,
    party: str = "A",
    seats: int | None = None,
    method: str = "auto",
    seed: int = 0,
    time_limit: float | None = None,
    *,
    work: int | None = None,
    sampler: Any = None,
    updates: int | None = None,
    effort: int | None = None,
    stop_early: bool | None = None,
    double_boundary: bool | None = None,
    tuning: str | None = None,
    window: int | None = None,
    lengthen: bool | None = None,
    progress: Callable[[Progress], object] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Result:
    """Draw the districts that give `party` the most seats, or as near to `seats` as any can.

    Methods: `ising` is the paper's, `exact` proves its answer, `recom` handles big problems, and `auto`
    runs the last two in turn. The same `seed` and budget always give the same result.

    The budget of `exact`, `recom` and `auto` is `work`, in steps of roughly a microsecond. Without it they
    run until `time_limit` (seconds), or else `exact` to the end and the other two for DEFAULT_WORK.

    `ising` makes `updates` updates of `effort` (the paper's N_TS) steps each, with `sampler` "swap"
    (the default), "tabu", "neal" or a dimod sampler. `stop_early` (on) ends it at the bound,
    `double_boundary` (on) is the paper's bond rule for `diagonal`, and `tuning` is "bayesian" or "random".
    `window` is the districts that all but "swap" redraw at a time, and `lengthen` lets the effort grow.

    `progress` is called as the run goes. It ends early, with its best plan, once `stop()` is true.

    >>> solve(Problem.from_grid([[1, 1, 0], [1, 1, 0], [0, 0, 0]], district_size=3)).seats
    2
    """
    if not isinstance(problem, Problem):
        raise GerryError("The first argument must be a Problem: build one with gerry.Problem.from_grid.")
    checks.one_of(method, "Method", METHODS)
    target = None if seats is None else checks.whole_number(seats, "Seats")
    limits.CELLS.check(target or 0, "The number of seats")
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and float(time_limit) >= 0):
        raise GerryError(f"The time limit must be 0 or more seconds, not {time_limit!r}.")
    given = {"sampler": sampler, "updates": updates, "effort": effort, "stop_early": stop_early}
    given |= {"double_boundary": double_boundary, "tuning": tuning, "window": window, "lengthen": lengthen}
    options = {name: value for name, value in given.items() if value is not None}
    run = Run(problem, party, target, checks.whole_number(seed, "Seed"))

    budget, length, settings = math.inf, math.inf, {}
    if method == "ising":
        from gerry.ising.method import IsingMethod  # slow to load, and no other method needs it

        if work is not None:
            raise GerryError("The ising method's budget is set by updates and effort, not by work.")
        ising = IsingMethod(run, **options)
        steps, length, settings = ising.steps(), ising.updates, ising.settings
    else:
        if options:
            raise GerryError(f"{next(iter(options))} is an option of the ising method, not of {method}.")
        if work is not None:
            budget = checks.whole_number(work, "Work", least=1)
        elif time_limit is None and method != "exact":
            budget = DEFAULT_WORK
        steps = {"exact": exact.steps, "recom": recom.steps, "auto": _auto}[method](run)

    stopped = None if run.possible else "proven"
    while stopped is None:
        try:
            update = next(steps)
        except StopIteration:
            stopped = "memory" if run.wanted else "proven"  # the only two reasons for which a method ends itself
            break
        elapsed = clock() - run.started
        if progress:
            used = elapsed / time_limit if time_limit else 0.0
            progress(run.progress(max(run.work / budget, len(run.updates) / length, used), update))
        if not run.wanted and settings.get("stop_early", True):
            stopped = "proven"
        elif stop and stop():
            stopped = "cancelled"
        elif run.work >= budget or len(run.updates) >= length:
            stopped = "budget"
        elif time_limit is not None and elapsed >= time_limit:
            stopped = "time_limit"
    if not run.wanted and stopped != "cancelled":
        stopped = "proven"
    if method != "ising":
        recom.make_compact(run)
    return run.result(method, stopped, settings)


def _auto(run: Run) -> Steps:
    """Share the work between proving and improving. The bigger the map, the less a proof is to be hoped for."""
    methods = [exact.steps(run), recom.steps(run)]
    rates = [1.0 if len(run.problem.graph) <= 150 else 4.0, 1.0]
    spent = [-3000.0, 0.0]  # a head start, in which most small problems are proven
    while run.wanted:
        turn, before = spent.index(min(spent)), run.work
        try:
            yield next(methods[turn])
        except StopIteration:
            spent[turn] = math.inf
        spent[turn] += rates[turn] * (run.work - before)
