"""Every district that a plan could use: each connected set of the right number of cells."""

from functools import lru_cache

import numpy as np

from gerry.model.graph import CellGraph, read_only
from gerry.search.compiling import kernel
from gerry.search.kernel import STEPS_PER_SET

KEPT_ENTRIES = 500_000


def count_candidates(graph: CellGraph, size: int, most: int) -> int | None:
    """How many candidates there are, or None if more than `most` or as slow to find."""
    count = _count(graph, size, most)
    return None if count > most else count


@lru_cache(maxsize=64)
def _count(graph: CellGraph, size: int, most: int) -> int:
    nothing = np.empty((0, size), dtype=np.int32), np.empty(0, dtype=np.int32)
    return _grow(graph.neighbours, graph.regions, *nothing, most)


def list_candidates(graph: CellGraph, size: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The cells of each of the `count` candidates, and how many edges lie within it. Short lists are kept."""
    return (_kept_list if count * size <= KEPT_ENTRIES else _list)(graph, size, count)


def _list(graph: CellGraph, size: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    cells, inner = np.empty((count, size), dtype=np.int32), np.empty(count, dtype=np.int32)
    _grow(graph.neighbours, graph.regions, cells, inner, 2**50)
    return read_only(cells), read_only(inner)


_kept_list = lru_cache(maxsize=8)(_list)


@kernel
def _grow(neighbours: np.ndarray, regions: np.ndarray, cells: np.ndarray, inner: np.ndarray, most: int) -> int:
    """Redelmeier's method (1981): grow each set once, from its lowest cell. Fills the rows that there are."""
    total, size = len(neighbours), cells.shape[1]
    seen = np.zeros(total, np.bool_)
    touching = np.zeros(total, np.int32)  # each cell's neighbours among the chosen
    untried = np.empty(total, np.int32)
    # By depth: the cell chosen, the stretch of `untried` that is left, and the edges within the set.
    chosen, start, end, edges = np.zeros((4, size + 1), np.int32)
    left = np.zeros(total, np.int32)  # by region: its cells from the root on
    for cell in range(total):
        left[regions[cell]] += 1
    count = steps = 0
    for root in range(total):
        spare = left[regions[root]] - size  # how many of them a set can do without
        left[regions[root]] -= 1
        untried[0], seen[root] = root, True
        depth, start[0], end[0] = 0, 0, 1
        while depth >= 0:
            if start[depth] == end[depth] or start[depth] - depth > spare:
                depth -= 1
                if depth >= 0:
                    for i in range(end[depth], end[depth + 1]):
                        seen[untried[i]] = False
                    for k in range(neighbours.shape[1]):
                        if neighbours[chosen[depth], k] > root:
                            touching[neighbours[chosen[depth], k]] -= 1
                continue
            cell = chosen[depth] = untried[start[depth]]
            start[depth] += 1
            if depth == size - 1:
                if count < len(cells):
                    for i in range(size):
                        cells[count, i] = chosen[i]
                    inner[count] = edges[depth] + touching[cell]
                count += 1
                if count > most:
                    return count
                continue
            steps += 1
            if steps > STEPS_PER_SET * most:
                return most + 1
            edges[depth + 1] = edges[depth] + touching[cell]
            start[depth + 1], end[depth + 1] = start[depth], end[depth]
            depth += 1
            for k in range(neighbours.shape[1]):
                other = neighbours[cell, k]
                if other > root:
                    touching[other] += 1
                    if not seen[other]:
                        untried[end[depth]], seen[other] = other, True
                        end[depth] += 1
    return count
