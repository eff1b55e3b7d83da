"""The order in which a census covers a map's units, and the map as it is seen through each window of 64 of them."""

from typing import NamedTuple

import numpy as np

from gerry.errors import LimitError
from gerry.exact.layers import check_units
from gerry.model.contest import Quota
from gerry.model.graph import CellGraph
from gerry.model.problem import Problem
from gerry.search.kernel import ONE, WORD_BITS

UNEQUAL = 0  # the `district_size` of a real map


class WindowedMap(NamedTuple):
    """A map whose units are numbered in the order of covering. In the window at `low`, bit i is unit low + i."""

    near: np.ndarray  # `near[low, i]` holds the neighbours of unit low + i that are in the window
    exits: np.ndarray  # `exits[low]` holds the window's units that have a neighbour past its end
    quota: Quota  # with its people in the same order
    district_size: int  # in cells, or UNEQUAL


def covering_order(problem: Problem) -> np.ndarray:
    """The units, in an order that keeps the states few. Raises LimitError if a district could overrun its window."""
    if problem.is_grid:
        return _narrow_order(problem.cells, problem.district_size)
    check_units(problem)
    # The most populous free unit has the fewest districts to choose from.
    return np.argsort(-problem.quota.people, kind="stable")


def _narrow_order(graph: CellGraph, size: int) -> np.ndarray:
    """A sweep across the grid, or failing that the reverse Cuthill-McKee order, which suits shapes such as rings."""
    from scipy.sparse import coo_array  # slow to load
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    sweep = np.argsort(graph.ranks[0])
    if _fits_windows(graph, sweep, size):
        return sweep
    first, second = graph.edges.T
    adjacency = coo_array((np.ones(len(first)), (first, second)), shape=(len(graph), len(graph)))
    banded = reverse_cuthill_mckee(adjacency.tocsr())
    if _fits_windows(graph, banded, size):
        return banded
    raise LimitError("These districts can stretch too far for every map to be counted, past the limit of the method.")


def _fits_windows(graph: CellGraph, order: np.ndarray, size: int) -> bool:
    """Whether, in this order, each district is sure to lie within the 64 cells from its lowest one on."""
    lower, higher = _renumbered_edges(graph.edges, order)
    cells = np.arange(len(graph))
    one_step = cells.copy()  # the highest cell that an edge reaches, from this cell or any lower one
    np.maximum.at(one_step, lower, higher)
    one_step = np.maximum.accumulate(one_step)
    reach = cells
    for _ in range(size - 1):
        reach = one_step[reach]
    return bool((reach - cells).max() < WORD_BITS)


def _renumbered_edges(edges: np.ndarray, order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The lower and the higher end of each edge, as places in `order`."""
    places = np.argsort(order)
    lower, higher = np.sort(places[edges], axis=1).T
    return lower, higher


def windowed_map(problem: Problem, order: np.ndarray) -> WindowedMap:
    lower, higher = _renumbered_edges(problem.graph.edges, order)
    units = np.concatenate([lower, higher])  # each edge, once from either end
    neighbours = np.concatenate([higher, lower])
    near = np.zeros((len(order), WORD_BITS), dtype=np.uint64)
    exits = np.zeros(len(order), dtype=np.uint64)
    for i in range(WORD_BITS):
        low = units - i  # the window in which each unit is bit i
        exists = low >= 0
        offset = neighbours - low
        inside = exists & (offset >= 0) & (offset < WORD_BITS)
        beyond = exists & (offset >= WORD_BITS)
        np.bitwise_or.at(near[:, i], low[inside], ONE << offset[inside].astype(np.uint64))
        exits[low[beyond]] |= ONE << np.uint64(i)
    return WindowedMap(
        near=near,
        exits=exits,
        quota=problem.quota._replace(people=problem.quota.people[order]),
        district_size=problem.district_size if problem.is_grid else UNEQUAL,
    )
