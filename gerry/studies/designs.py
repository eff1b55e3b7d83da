"""What each study runs, and what it writes down. One task gives one row.

The paper prints its grids only as figures. Ours are drawn the same way, but they are not its own.
"""

import itertools
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from gerry.exact.census import count_plans
from gerry.model.problem import Problem
from gerry.model.random_grids import random_grid
from gerry.search.result import Progress, Result
from gerry.solving import solve

Row = dict[str, Any]
BUDGETS = ("quick", "standard", "paper")
STEPS_PER_TRIAL = 5 * 1_064  # we read one of the paper's "trials" as one restart of tabu on its 7x10 model

SOLVERS: dict[str, Row] = {
    "swap": {"sampler": "swap"},
    "tabu": {"sampler": "tabu", "window": 3},
    "neal": {"sampler": "neal", "window": 3},
    "tabu, whole model": {"sampler": "tabu", "window": 14},
    "neal, whole model": {"sampler": "neal", "window": 14},
}
EFFORTS = {"swap": 28_000, "tabu": 176_400, "neal": 264_600, "tabu, whole model": 20_000, "neal, whole model": 20_000}
VARIANTS: dict[str, Row] = {
    "corners, doubled bonds": {"adjacency": "diagonal"},
    "corners, plain bonds": {"adjacency": "diagonal"},
    "corners, periodic": {"adjacency": "diagonal", "periodic": True},
    "3 votes a cell": {"votes_per_cell": 3},
    "delivery": {},
}


@dataclass(frozen=True)
class Study:
    """`design(budget)` lists the tasks, each with a `grid` number; `measure(task)` gives the rest of its row."""

    design: Callable[[str], list[Row]]
    measure: Callable[[Row], Row]

    def tasks(self, budget: str, seed: int) -> list[Row]:
        """A task's `grid` is the seed of both its grid and its search."""
        return [
            {"task": number, **task, "grid": seed * 1_000_000 + task["grid"]}
            for number, task in enumerate(self.design(budget))
        ]


def _pick(budget: str, quick: Any, standard: Any, paper: Any) -> Any:
    return (quick, standard, paper)[BUDGETS.index(budget)]


def _each(**choices: Any) -> list[Row]:
    return [dict(zip(choices, values, strict=True)) for values in itertools.product(*choices.values())]


def _even_grid(task: Row) -> Problem:
    return Problem.from_grid(random_grid(7, 10, seed=task["grid"]))


def _effort(budget: str, sampler: str) -> int:
    """For the bit-flipping samplers, the paper's budget is its 5,000 trials."""
    usual = EFFORTS[sampler]
    return int(_pick(budget, usual // 8, usual, usual if sampler == "swap" else 5_000 * STEPS_PER_TRIAL))


def _ising(problem: Problem, task: Row, **options: Any) -> Result:
    options |= {name: task[name] for name in ("party", "updates", "effort", "tuning") if name in task}
    return solve(problem, method="ising", seed=task["grid"], **SOLVERS[task.get("sampler", "swap")], **options)


def _proven(problem: Problem, party: str = "A", seats: int | None = None) -> int | None:
    """The seats of the best plan, or None if the search ends without a proof."""
    result = solve(problem, party, seats, method="exact")
    return result.seats if result.status == "optimal" else None


def _design_nmax(budget: str) -> list[Row]:
    tasks = _each(grid=range(_pick(budget, 2, 10, 10)), party="AB", sampler=SOLVERS)
    for task in tasks:
        updates = _pick(budget, 2, 20, 1_000) if "whole" in task["sampler"] else _pick(budget, 12, 100, 1_000)
        task.update(updates=updates, effort=_effort(budget, task["sampler"]))
    return tasks


def _measure_nmax(task: Row) -> Row:
    problem, party = _even_grid(task), task["party"]
    result = _ising(problem, task)
    bounds = {"nmax": problem.counting_bound(party), "optimum": _proven(problem, party)}
    return bounds | {"seats": result.seats, "updates_used": len(result.updates)}


def _design_effort(budget: str) -> list[Row]:
    return [
        task
        for sampler in list(SOLVERS)[: _pick(budget, 2, 4, 4)]
        for task in _each(
            sampler=[sampler],
            grid=range(_pick(budget, 3, 20, 20)),
            effort=(_effort(budget, sampler) // lower for lower in _pick(budget, (4, 1), (8, 2), (4, 1))),
            tuning=("bayesian", "random"),
            updates=[_pick(budget, 14, 30, 1_000)],
        )
    ]


def _measure_effort(task: Row) -> Row:
    result = _ising(_even_grid(task), task, stop_early=False)
    objectives = [update.objective for update in result.updates]
    return {
        "valid_updates": sum(update.valid for update in result.updates),
        "seats": result.seats,
        "best_h_bo": min(objectives),
        "mean_h_bo": round(sum(objectives) / len(objectives), 3),
    }


def _design_enclaves(budget: str) -> list[Row]:
    return _each(grid=range(_pick(budget, 150, 10_000, 100_000)))


def _measure_enclaves(task: Row) -> Row:
    """The short search is weak on purpose: one that always succeeds would say nothing about difficulty."""
    problem = _even_grid(task)
    return {
        "enclaves": len(problem.enclaves()),
        "nmax": problem.counting_bound(),
        "optimum": _proven(problem),
        "short_search": _ising(problem, task, updates=3, effort=5_000, tuning="random").seats,
    }


def _design_variants(budget: str) -> list[Row]:
    tasks = _each(sampler=("swap", "tabu"), variant=VARIANTS, grid=range(_pick(budget, 1, 20, 20)))
    return [
        task | {"updates": _pick(budget, 12, 40, 1_000), "effort": _effort(budget, task["sampler"])} for task in tasks
    ]


def _measure_variant(task: Row) -> Row:
    rules, delivery = VARIANTS[task["variant"]], task["variant"] == "delivery"
    votes_per_cell = rules.get("votes_per_cell", 1)
    shape = (5, 8) if votes_per_cell > 1 else (7, 10)
    grid = random_grid(*shape, share=0.3 if delivery else 0.5, votes_per_cell=votes_per_cell, seed=task["grid"])
    problem = Problem.from_grid(grid, **rules)
    target = problem.proportional_seats() if delivery else None
    goal = problem.counting_bound() if target is None else target
    optimum = _proven(problem, seats=target)
    seen: deque[Progress] = deque(maxlen=1)
    result = _ising(
        problem,
        task,
        seats=target,
        double_boundary="plain" not in task["variant"],
        progress=seen.append,
        stop=lambda: (
            seen[-1].update is not None and seen[-1].seats == optimum
        ),  # saves waiting for a bound that cannot be met
    )
    first = next((update.number for update in result.updates if update.valid and update.seats == optimum), None)
    return {"goal": goal, "optimum": optimum, "seats": result.seats, "updates_to_optimum": first}


def _design_landscape(budget: str) -> list[Row]:
    shares = _pick(budget, (0.3, 0.5, 0.7), *[[percent / 100 for percent in range(20, 81, 10)]] * 2)
    levels = _pick(budget, (0.0, 0.5, 1.0), *[(0.0, 0.2, 0.4, 0.6, 0.8, 1.0)] * 2)
    return _each(share=shares, clustering=levels, grid=range(_pick(budget, 2, 20, 200)))


def _measure_landscape(task: Row) -> Row:
    grid = random_grid(7, 10, share=task["share"], clustering=task["clustering"], seed=task["grid"])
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
