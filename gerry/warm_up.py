"""Small problems that, between them, make every kernel compile or load.

Each budget must let its method reach its last kernel, and is otherwise kept small. The answers are thrown away.
"""

from collections.abc import Callable

import numpy as np

from gerry.exact.census import count_plans
from gerry.model.problem import Problem
from gerry.model.random_grids import random_grid
from gerry.model.units import Units
from gerry.sampling import sample_plans
from gerry.search.compiling import cache_folder
from gerry.solving import solve

COMPLETE = "complete"  # an empty file in the cache's folder, which says that every kernel is there


def _grid(district_size: int = 5) -> Problem:
    """A grid whose bound is out of reach, so that a method goes through all its stages."""
    return Problem.from_grid(random_grid(10, 10, clustering=0.7, seed=1), district_size)


def _real_map(side: int, districts: int = 2) -> Problem:
    """A square of equal units with random votes, stated as a real map so that it goes to the kernels for those."""
    graph = Problem.from_grid(np.zeros((side, side)), district_size=1).graph
    votes = np.random.default_rng(0).random((2, len(graph)))
    units = Units(ids=graph.ids, population=np.ones(len(graph)), votes=votes, edges=graph.edges)
    return Problem.from_units(units, districts=districts, tolerance=0.1)


def _first_run() -> object:
    """It has enough updates to get past the random first guesses, and so loads the tuner too."""
    return solve(_grid(), method="ising", updates=10, effort=10)


WarmUp = Callable[[], object]

# What the first page's Run button needs.
FIRST_RUN: WarmUp = _first_run

# What the dashboard's server needs for the small questions that it answers itself.
QUICK_WARM_UPS: tuple[WarmUp, ...] = (
    lambda: solve(_grid(), method="recom", work=20_000),
    lambda: solve(_grid(district_size=10), method="recom", work=1_000),
    lambda: solve(_grid(), method="exact", work=40_000),
)

WARM_UPS: tuple[WarmUp, ...] = (
    FIRST_RUN,
    *QUICK_WARM_UPS,
    lambda: solve(_grid(), method="ising", sampler="tabu", updates=1, effort=10),
    lambda: count_plans(Problem.from_grid(random_grid(5, 6))).sample(),
    lambda: solve(_real_map(side=30), method="ising", updates=1, effort=10),
    # With so many districts the first plan falls short of the bound, and the search itself has to run.
    lambda: solve(_real_map(side=30, districts=12), method="recom", work=50_000),
    lambda: sample_plans(_real_map(side=4), 4),
)


def is_compiled() -> bool:
    """Whether `compile_all` has finished for the kernels as they are."""
    folder = cache_folder()
    return folder is not None and (folder / COMPLETE).exists()


def compile_all(progress: Callable[[float], object] = lambda _: None) -> None:
    """Compile every kernel that is not on disk yet. `progress` is told the share that is done."""
    for done, warm_up in enumerate(WARM_UPS):
        progress(done / len(WARM_UPS))
        warm_up()
    folder = cache_folder()
    if folder is not None:
        (folder / COMPLETE).touch()
