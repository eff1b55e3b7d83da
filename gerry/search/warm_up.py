"""Small problems that, between them, make every kernel compile or load."""

from collections.abc import Callable
from typing import Any

from gerry.exact.census import count_plans
from gerry.model.problem import Problem
from gerry.model.random_grids import random_grid
from gerry.search.solving import solve


def _warm_up(method: str, size: int = 5, **options: Any) -> Callable[[], object]:
    """A small problem whose bound is out of reach, so that the method goes through all its stages."""
    return lambda: solve(Problem.from_grid(random_grid(10, 10, clustering=0.7, seed=1), size), method=method, **options)


QUICK_WARM_UPS = (_warm_up("recom", work=20_000), _warm_up("recom", 10, work=1_000), _warm_up("exact", work=40_000))
WARM_UPS = (
    _warm_up("ising", updates=10, effort=10),
    _warm_up("ising", sampler="tabu", updates=1, effort=10),
    lambda: count_plans(Problem.from_grid(random_grid(5, 6))).sample(),
    *QUICK_WARM_UPS,
)
