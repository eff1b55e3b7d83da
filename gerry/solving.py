"""`solve`: the one way in to every method."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass, field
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
from gerry.recom import on_grids, on_maps
from gerry.search.compiling import clock
from gerry.search.result import METHODS, Progress, Result
from gerry.search.run import Run, Steps

DEFAULT_WORK = 15_000_000

# How `auto` shares its work. A method is charged its work times its cost, and the least charged has the next turn.
# The values were found by trial on the benchmarks.
HEAD_START = 3_000  # of exact search, in which most small problems are proven
SMALL_GRID = 150  # cells; beyond that a proof is less likely, and exact search gets a fifth of the work
LARGE_GRID_EXACT_COST = 4.0
SMALL_MAP = 1_000  # units; on such a map with no limits, recombination gets a third of the work
SMALL_MAP_RECOM_COST = 2.0
LARGE_MAP_RECOM_COST = 15.0  # elsewhere the annealer does better, and gets nearly all
MAP_EXACT_COST = 0.25  # where a map's districts can be listed, the proof comes first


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
    size_limit = limits.CELLS if problem.is_grid else limits.MAP_UNITS
    size_limit.check(target or 0, "The number of seats")
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and float(time_limit) >= 0):
        raise GerryError(f"The time limit must be 0 or more seconds, not {time_limit!r}.")
    ising_options = {
        "sampler": sampler,
        "updates": updates,
        "effort": effort,
        "stop_early": stop_early,
        "double_boundary": double_boundary,
        "tuning": tuning,
        "window": window,
        "lengthen": lengthen,
    }
    given = {name: value for name, value in ising_options.items() if value is not None}
    run = Run(problem, party, target, seed=checks.whole_number(seed, "Seed"))

    if method == "ising":
        if work is not None:
            raise GerryError("The ising method's budget is set by updates and effort, not by work.")
        search = _ising_search(run, given)
    else:
        if given:
            raise GerryError(f"{next(iter(given))} is an option of the ising method, not of {method}.")
        budget = _budget(method, work, time_limit)
        search = _Search(method, _steps(run, method), work=budget)
    stopped = _drive(run, search, time_limit, progress, stop)
    if not run.wanted and stopped != "cancelled":  # an Ising run that was told not to stop early
        stopped = "proven"
    _finish(run, method, stopped)
    return run.result(method, stopped, search.settings)


@dataclass(frozen=True)
class _Search:
    """A method that is ready to run, with its budget: in work, or for the Ising method in updates."""

    method: str
    steps: Steps
    work: float = math.inf
    updates: float = math.inf
    settings: dict[str, str | int | bool] = field(default_factory=dict)


def _ising_search(run: Run, options: dict[str, Any]) -> _Search:
    from gerry.ising.method import IsingMethod  # slow to load, and no other method needs it

    ising = IsingMethod(run, **options)
    return _Search("ising", ising.steps(), updates=ising.updates, settings=ising.settings)


def _budget(method: str, work: int | None, time_limit: float | None) -> float:
    if work is not None:
        return checks.whole_number(work, "Work", least=1)
    if time_limit is not None or method == "exact":
        return math.inf
    return DEFAULT_WORK


def _steps(run: Run, method: str) -> Steps:
    if method == "auto":
        return _auto(run)
    if run.problem.is_grid:
        return exact.steps(run) if method == "exact" else on_grids.steps(run)
    if method == "exact":
        check_units(run.problem)
        return small_maps.steps(run)
    return on_maps.steps(run)


def _drive(
    run: Run,
    search: _Search,
    time_limit: float | None,
    progress: Callable[[Progress], object] | None,
    stop: Callable[[], bool] | None,
) -> str:
    """Take a method's steps until there is a reason to stop. Returns that reason, a key of STOP_REASONS."""
    if not run.possible:
        return "proven"
    so_far = partial(run.result, search.method, "cancelled", search.settings)
    stops_early = search.settings.get("stop_early", True)
    for update in search.steps:
        elapsed = clock() - run.started
        if progress:
            time_used = elapsed / time_limit if time_limit else 0.0
            fraction = max(run.work / search.work, len(run.updates) / search.updates, time_used)
            progress(run.progress(fraction, update, so_far))

        if stops_early and not run.wanted:
            return "proven"
        if stop and stop():
            return "cancelled"
        if run.hopeless and run.labels is None:
            return "gave_up"
        if run.work >= search.work or len(run.updates) >= search.updates:
            return "budget"
        if time_limit is not None and elapsed >= time_limit:
            return "time_limit"
    return "memory" if run.wanted else "proven"  # the only two reasons for which a method ends itself


def _finish(run: Run, method: str, stopped: str) -> None:
    """Tidy the plan. Where a real map has none, say what would help."""
    if run.problem.is_grid:
        if method != "ising":  # its plans are shown as the paper's method makes them
            on_grids.make_compact(run)
        return
    polish(run, hurry=stopped == "cancelled")
    if run.labels is None and run.wanted:
        run.note = f"{run.note} {run.why_no_plan()}".strip()


@dataclass
class _Turns:
    """One of the methods that `auto` runs in turn."""

    steps: Steps
    cost: float = 1.0  # of each unit of its work: the higher, the fewer turns it gets
    charged: float = 0.0


def _auto(run: Run) -> Steps:
    """Share the work between proving and improving. The bigger the map, the less a proof is to be hoped for."""
    methods = _grid_methods(run) if run.problem.is_grid else _map_methods(run)
    while run.wanted:
        method = min(methods, key=lambda each: each.charged)
        work_before = run.work
        try:
            yield next(method.steps)
        except (StopIteration, LimitError):
            method.charged = math.inf  # it gets no more turns
        method.charged += method.cost * (run.work - work_before)


def _grid_methods(run: Run) -> list[_Turns]:
    is_small = len(run.problem.graph) <= SMALL_GRID
    return [
        _Turns(exact.steps(run), cost=1.0 if is_small else LARGE_GRID_EXACT_COST, charged=-HEAD_START),
        _Turns(on_grids.steps(run)),
    ]


def _map_methods(run: Run) -> list[_Turns]:
    suits_recom = len(run.problem.graph) <= SMALL_MAP and not run.problem.rules.has_constraints
    recom_cost = SMALL_MAP_RECOM_COST if suits_recom else LARGE_MAP_RECOM_COST
    methods = [
        _Turns(annealer.steps(run)),
        _Turns(on_maps.steps(run, gives_up=False), cost=recom_cost, charged=1.0),  # so that the annealer starts
    ]
    if can_list(run.problem):
        methods.append(_Turns(small_maps.steps(run), cost=MAP_EXACT_COST, charged=-HEAD_START))
    return methods
