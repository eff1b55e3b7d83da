"""`solve`: the one way in to every method."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.exact import search as exact
from gerry.exact import small_maps
from gerry.exact.layers import can_list, check_units
from gerry.ising import annealer
from gerry.ising.polishing import polish
from gerry.model import checks
from gerry.model.problem import Problem, check_problem
from gerry.recom import on_grids as recom
from gerry.recom import on_maps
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

    Parameters
    ----------
    problem : Problem
    party : {"A", "B"}
        The favoured party.
    seats : int, optional
        A target. By default it gets as many as can be.
    method : {"auto", "ising", "exact", "recom"}
        `ising` is the paper's, `exact` proves its answer, and `recom` handles big problems. `auto` runs the last two
        in turn, with the annealer of `ising` on a real map.
    seed : int
        The same seed and budget always give the same result.
    time_limit : float, optional
        In seconds. It replaces the default budget.
    work : int, optional
        The budget of all methods but `ising`, in steps of roughly a microsecond. Without it or a time limit, `exact`
        runs to the end, and the others for 15 million steps.
    sampler : {"swap", "tabu", "neal"} or a dimod sampler
        For `ising` on a grid. The default is "swap".
    updates, effort : int, optional
        For `ising`: the sets of weights to try, and the sampler's steps with each (the paper's N_TS).
    stop_early, double_boundary, lengthen : bool, optional
        For `ising`: whether it ends at the bound, doubles the boundary's bonds under `diagonal` as the paper does, and
        raises the effort while the bound is not met.
    tuning : {"bayesian", "random"}
        For `ising`: how the weights are chosen.
    window : int, optional
        For `ising` with any sampler but "swap": the districts that are redrawn at a time.
    progress : callable, optional
        Called as the run goes, with an object that has `fraction`, `plan`, `seats`, `upper_bound` and `update`.
    stop : callable, optional
        The run ends with its best plan once this returns true.

    Returns
    -------
    Result
        Its plan is always valid, or None. Its status is "optimal" or "infeasible" only with a proof.

    Examples
    --------
    >>> solve(Problem.from_grid([[1, 1, 0], [1, 1, 0], [0, 0, 0]], district_size=3)).seats
    2

    References
    ----------
    `ising`: Okamoto (2021), doi:10.1038/s41598-021-03050-z. `recom`: DeFord, Duchin and Solomon (2021),
    Recombination: a family of Markov chains for redistricting, Harvard Data Science Review 3(1).
    """
    check_problem(problem)
    checks.one_of(method, "Method", METHODS)
    target = None if seats is None else checks.whole_number(seats, "Seats")
    (limits.CELLS if problem.is_grid else limits.MAP_UNITS).check(target or 0, "The number of seats")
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
        steps = _searches(run, method)

    so_far = partial(run.result, method, "cancelled", settings)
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
            progress(run.progress(max(run.work / budget, len(run.updates) / length, used), update, so_far))
        if not run.wanted and settings.get("stop_early", True):
            stopped = "proven"
        elif stop and stop():
            stopped = "cancelled"
        elif run.hopeless and run.labels is None:
            stopped = "gave_up"
        elif run.work >= budget or len(run.updates) >= length:
            stopped = "budget"
        elif time_limit is not None and elapsed >= time_limit:
            stopped = "time_limit"
    if not run.wanted and stopped != "cancelled":
        stopped = "proven"
    if not problem.is_grid:
        polish(run, hurry=stopped == "cancelled")
        if run.labels is None and run.wanted:
            run.note = f"{run.note} {run.why_no_plan()}".strip()
    elif method != "ising":
        recom.make_compact(run)
    return run.result(method, stopped, settings)


def _auto(run: Run) -> Steps:
    """Share the work between proving and improving. The bigger the map, the less a proof is to be hoped for."""
    units = len(run.problem.graph)
    if run.problem.is_grid:
        # The first has a head start, in which most small problems are proven.
        shares = [_Share(exact.steps(run), 1.0 if units <= 150 else 4.0, -3000.0), _Share(recom.steps(run), 1.0)]
    else:
        rate = 2.0 if units <= 1_000 and not run.problem.rules.has_constraints else 15.0
        shares = [_Share(annealer.steps(run), 1.0), _Share(on_maps.steps(run, gives_up=False), rate, 1.0)]
        if can_list(run.problem):
            shares.append(_Share(small_maps.steps(run), 0.25, -3000.0))
    while run.wanted:
        share, before = min(shares, key=lambda share: share.spent), run.work
        try:
            yield next(share.steps)
        except (StopIteration, LimitError):
            share.spent = math.inf
        share.spent += share.rate * (run.work - before)


@dataclass
class _Share:
    steps: Steps
    rate: float  # the higher, the fewer turns it gets
    spent: float = 0.0


def _searches(run: Run, method: str) -> Steps:
    if method == "auto":
        return _auto(run)
    if run.problem.is_grid:
        return (exact if method == "exact" else recom).steps(run)
    if method == "exact":
        check_units(run.problem)
    return (small_maps if method == "exact" else on_maps).steps(run)
