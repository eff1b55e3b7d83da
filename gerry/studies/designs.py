"""What each study runs, and what it writes down. A study is a list of tasks, and each task gives one row of results.

The paper prints its grids only as figures. Ours are drawn the same way, but they are not its own.

A *budget* sets the size of a study: "quick" is for the dashboard, "standard" gave the results that gerry ships, and
"paper" is as long as the paper's own runs.
"""

import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from gerry.exact.census import count_plans
from gerry.model.problem import Problem
from gerry.model.random_grids import random_grid
from gerry.search.result import Progress, Result
from gerry.solving import solve

Row = dict[str, Any]
Choice = TypeVar("Choice")

BUDGETS = ("quick", "standard", "paper")
GRIDS_PER_SEED = 1_000_000  # more than any study has, so that two seeds never share a grid

# The paper's setting.
ROWS = 7
COLUMNS = 10
DISTRICTS = 14
PAPER_UPDATES = 1_000
PAPER_TRIALS = 5_000  # the larger of its two values of N_TS
# We read one of its "trials" as one restart of tabu search, which is 5 steps for each of the model's 1,064 bits.
STEPS_PER_TRIAL = 5 * 1_064

# The options of `solve` for each sampler in the studies.
SAMPLERS: dict[str, Row] = {
    "swap": {"sampler": "swap"},
    "tabu": {"sampler": "tabu", "window": 3},
    "neal": {"sampler": "neal", "window": 3},
    "tabu, whole model": {"sampler": "tabu", "window": DISTRICTS},
    "neal, whole model": {"sampler": "neal", "window": DISTRICTS},
}
# The steps in an update, on the standard budget. For tabu and neal they are `solve`'s defaults on this grid.
EFFORTS = {"swap": 28_000, "tabu": 176_400, "neal": 264_600, "tabu, whole model": 20_000, "neal, whole model": 20_000}


@dataclass(frozen=True)
class Study:
    """One experiment."""

    design: Callable[[str], list[Row]]  # lists the tasks for a budget, each with a `grid` number
    measure: Callable[[Row], Row]  # does one task, and gives the rest of its row

    def tasks(self, budget: str, seed: int) -> list[Row]:
        """The tasks, numbered. A task's `grid` is the seed of both its grid and its search."""
        tasks = []
        for number, settings in enumerate(self.design(budget)):
            task = {"task": number} | settings
            task["grid"] += seed * GRIDS_PER_SEED
            tasks.append(task)
        return tasks


def _by_budget(budget: str, *, quick: Choice, standard: Choice, paper: Choice) -> Choice:
    return {"quick": quick, "standard": standard, "paper": paper}[budget]


def _combinations(**choices: Iterable[Any]) -> list[Row]:
    """A task for each combination of the choices. The last one varies fastest.

    >>> _combinations(grid=[0], party="AB")
    [{'grid': 0, 'party': 'A'}, {'grid': 0, 'party': 'B'}]
    """
    return [dict(zip(choices, values, strict=True)) for values in itertools.product(*choices.values())]


def _even_grid(task: Row) -> Problem:
    """The paper's setting: each party has half of the cells, scattered at random."""
    return Problem.from_grid(random_grid(ROWS, COLUMNS, seed=task["grid"]))


def _effort(budget: str, sampler: str) -> int:
    standard = EFFORTS[sampler]
    paper = standard if sampler == "swap" else PAPER_TRIALS * STEPS_PER_TRIAL  # the paper has no swap sampler
    return _by_budget(budget, quick=standard // 8, standard=standard, paper=paper)


def _run_ising(problem: Problem, task: Row, **options: Any) -> Result:
    """Solve by the Ising method, with these options and those that the task states."""
    options |= SAMPLERS[task.get("sampler", "swap")]
    options |= {name: task[name] for name in ("party", "updates", "effort", "tuning") if name in task}
    return solve(problem, method="ising", seed=task["grid"], **options)


def _proven_optimum(problem: Problem, party: str = "A", target: int | None = None) -> int | None:
    """The seats of the best plan, or None if the exact search ends without a proof."""
    result = solve(problem, party, seats=target, method="exact")
    return result.seats if result.status == "optimal" else None


def _design_nmax(budget: str) -> list[Row]:
    """The paper's main result: how often 10 grids, for each party, reach the bound Nmax."""
    grids = _by_budget(budget, quick=2, standard=10, paper=10)
    tasks = _combinations(grid=range(grids), party="AB", sampler=SAMPLERS)
    for task in tasks:
        takes_whole_model = SAMPLERS[task["sampler"]].get("window") == DISTRICTS
        if takes_whole_model:  # it does not reach the bound, and so runs all the updates that it is given
            task["updates"] = _by_budget(budget, quick=2, standard=20, paper=PAPER_UPDATES)
        else:
            task["updates"] = _by_budget(budget, quick=12, standard=100, paper=PAPER_UPDATES)
        task["effort"] = _effort(budget, task["sampler"])
    return tasks


def _measure_nmax(task: Row) -> Row:
    problem = _even_grid(task)
    result = _run_ising(problem, task)
    return {
        "nmax": problem.counting_bound(task["party"]),
        "optimum": _proven_optimum(problem, task["party"]),
        "seats": result.seats,
        "updates_used": len(result.updates),
    }


def _design_effort(budget: str) -> list[Row]:
    """The paper's Table 1, which compares one effort with four times as much. Each runs with and without tuning."""
    samplers = ["swap", "tabu"]
    if budget != "quick":
        samplers += ["neal", "tabu, whole model"]
    grids = _by_budget(budget, quick=3, standard=20, paper=20)
    divisors = _by_budget(budget, quick=(4, 1), standard=(8, 2), paper=(4, 1))
    updates = _by_budget(budget, quick=14, standard=30, paper=PAPER_UPDATES)
    tasks = []
    for sampler in samplers:
        efforts = [_effort(budget, sampler) // divisor for divisor in divisors]
        tasks += _combinations(
            sampler=[sampler], grid=range(grids), effort=efforts, tuning=("bayesian", "random"), updates=[updates]
        )
    return tasks


def _measure_effort(task: Row) -> Row:
    result = _run_ising(_even_grid(task), task, stop_early=False)
    objectives = [update.objective for update in result.updates]
    return {
        "valid_updates": sum(update.valid for update in result.updates),
        "seats": result.seats,
        "best_h_bo": min(objectives),
        "mean_h_bo": round(sum(objectives) / len(objectives), 3),
    }


def _design_enclaves(budget: str) -> list[Row]:
    """The paper's suggestion that enclaves, supporters with no like neighbour, put Nmax out of reach."""
    grids = _by_budget(budget, quick=150, standard=10_000, paper=100_000)
    return _combinations(grid=range(grids))


def _measure_enclaves(task: Row) -> Row:
    """The short search is weak on purpose: one that always succeeds would say nothing about difficulty."""
    problem = _even_grid(task)
    return {
        "enclaves": len(problem.enclaves()),
        "nmax": problem.counting_bound(),
        "optimum": _proven_optimum(problem),
        "short_search": _run_ising(problem, task, updates=3, effort=5_000, tuning="random").seats,
    }


@dataclass(frozen=True, kw_only=True)
class Variant:
    """How one of the paper's later experiments differs from its main setting."""

    shape: tuple[int, int] = (ROWS, COLUMNS)
    share: float = 0.5  # A's, of the votes
    votes_per_cell: int = 1
    adjacency: str = "rook"
    periodic: bool = False
    double_boundary: bool = True
    proportional: bool = False  # whether the goal is A's fair share of the seats, and not the most

    def problem(self, seed: int) -> Problem:
        rows, columns = self.shape
        grid = random_grid(rows, columns, share=self.share, votes_per_cell=self.votes_per_cell, seed=seed)
        return Problem.from_grid(
            grid, votes_per_cell=self.votes_per_cell, adjacency=self.adjacency, periodic=self.periodic
        )


VARIANTS = {
    "corners, doubled bonds": Variant(adjacency="diagonal"),  # the paper's Figure 5
    "corners, plain bonds": Variant(adjacency="diagonal", double_boundary=False),
    "corners, periodic": Variant(adjacency="diagonal", periodic=True),  # Figure S2
    "3 votes a cell": Variant(shape=(5, 8), votes_per_cell=3),  # Figure 6
    "delivery": Variant(share=0.3, proportional=True),  # Figure 7
}


def _design_variants(budget: str) -> list[Row]:
    grids = _by_budget(budget, quick=1, standard=20, paper=20)
    tasks = _combinations(sampler=("swap", "tabu"), variant=VARIANTS, grid=range(grids))
    for task in tasks:
        task["updates"] = _by_budget(budget, quick=12, standard=40, paper=PAPER_UPDATES)
        task["effort"] = _effort(budget, task["sampler"])
    return tasks


def _measure_variant(task: Row) -> Row:
    variant = VARIANTS[task["variant"]]
    problem = variant.problem(seed=task["grid"])
    target = problem.proportional_seats() if variant.proportional else None
    optimum = _proven_optimum(problem, target=target)

    # The Ising method proves nothing, so left alone it would go on after a bound that cannot be met.
    at_optimum = False

    def watch(progress: Progress) -> None:
        nonlocal at_optimum
        at_optimum = progress.update is not None and progress.seats == optimum

    result = _run_ising(
        problem, task, seats=target, double_boundary=variant.double_boundary, progress=watch, stop=lambda: at_optimum
    )
    optimal_updates = [update.number for update in result.updates if update.valid and update.seats == optimum]
    return {
        "goal": problem.counting_bound() if target is None else target,
        "optimum": optimum,
        "seats": result.seats,
        "updates_to_optimum": min(optimal_updates, default=None),
    }


def _design_landscape(budget: str) -> list[Row]:
    """Beyond the paper: what all the maps of a grid give, as A's share and the clustering of its voters change."""
    if budget == "quick":
        shares = [0.3, 0.5, 0.7]
        clusterings = [0.0, 0.5, 1.0]
    else:
        shares = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
        clusterings = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0]
    grids = _by_budget(budget, quick=2, standard=20, paper=200)
    return _combinations(share=shares, clustering=clusterings, grid=range(grids))


def _measure_landscape(task: Row) -> Row:
    grid = random_grid(ROWS, COLUMNS, share=task["share"], clustering=task["clustering"], seed=task["grid"])
    census = count_plans(Problem.from_grid(grid))
    mean = sum(seats * plans for seats, plans in census.by_seats.items()) / census.total
    return {"fewest": min(census.by_seats), "typical": round(mean, 4), "most": max(census.by_seats)}


STUDIES = {
    "nmax": Study(_design_nmax, _measure_nmax),
    "effort": Study(_design_effort, _measure_effort),
    "enclaves": Study(_design_enclaves, _measure_enclaves),
    "variants": Study(_design_variants, _measure_variant),
    "landscape": Study(_design_landscape, _measure_landscape),
}
