"""Small problems that, between them, make every kernel compile or load."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gerry.exact.census import count_plans
from gerry.model.problem import Problem
from gerry.model.random_grids import random_grid
from gerry.model.units import Units
from gerry.sampling import sample_plans
from gerry.search.compiling import cache_folder
from gerry.solving import solve


def _grid(size: int = 5) -> Problem:
    """Its bound is out of reach, so that a method goes through all its stages."""
    return Problem.from_grid(random_grid(10, 10, clustering=0.7, seed=1), size)


def _map(side: int) -> Problem:
    graph, rng = Problem.from_grid(np.zeros((side, side)), 1).graph, np.random.default_rng(0)
    return Problem.from_units(Units(graph.ids, np.ones(side**2), rng.random((2, side**2)), graph.edges), 2, 0.1)


def _solving(problem: Callable[[], Problem], method: str, **options: Any) -> Callable[[], object]:
    return lambda: solve(problem(), method=method, **options)


FIRST_RUN = _solving(_grid, "ising", updates=10, effort=10)
QUICK_WARM_UPS = (
    _solving(_grid, "recom", work=20_000),
    _solving(lambda: _grid(10), "recom", work=1_000),
    _solving(_grid, "exact", work=40_000),
)
WARM_UPS = (
    FIRST_RUN,
    *QUICK_WARM_UPS,
    _solving(_grid, "ising", sampler="tabu", updates=1, effort=10),
    lambda: count_plans(Problem.from_grid(random_grid(5, 6))).sample(),
    _solving(lambda: _map(30), "ising", updates=1, effort=10),
    _solving(lambda: _map(30), "recom", work=5_000),
    lambda: sample_plans(_map(4), 4),
)


def is_compiled() -> bool:
    return (folder := cache_folder()) is not None and (folder / "complete").exists()


def compile_all(progress: Callable[[float], object] = lambda _: None) -> None:
    for done, warm in enumerate(WARM_UPS):
        progress(done / len(WARM_UPS))
        warm()
    if folder := cache_folder():
        (folder / "complete").touch()
