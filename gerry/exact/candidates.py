"""The *candidates* of a grid: every connected set of the right number of cells, and so every possible district."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gerry.model.graph import CellGraph, read_only
from gerry.search.compiling import inline_kernel, kernel
from gerry.search.kernel import STEPS_PER_SET

# Candidates depend only on a grid's shape, so they are kept for the next grid of that shape.
CACHED_COUNTS = 64
CACHED_LISTS = 8
MOST_CACHED_CELLS = 500_000  # in one list, which is then 2 MB

NO_LIMIT = 2**50  # more than any count, and still within an int64 when it is multiplied by STEPS_PER_SET


class CandidateList(NamedTuple):
    cells: np.ndarray  # a row for each candidate
    inner_edges: np.ndarray  # how many edges lie within each one: the more, the more compact it is


def count_candidates(graph: CellGraph, size: int, most: int) -> int | None:
    """How many candidates there are. None if there are more than `most`, or if they take as long to find."""
    count = _count(graph, size, most)
    return None if count > most else count


@lru_cache(maxsize=CACHED_COUNTS)
def _count(graph: CellGraph, size: int, most: int) -> int:
    no_cells = np.empty((0, size), dtype=np.int32)
    no_edges = np.empty(0, dtype=np.int32)
    return _grow(graph.neighbours, graph.regions, no_cells, no_edges, most)


def list_candidates(graph: CellGraph, size: int, count: int) -> CandidateList:
    """All the candidates, of which `count_candidates` found `count`."""
    if count * size <= MOST_CACHED_CELLS:
        return _cached_list(graph, size, count)
    return _list(graph, size, count)


def _list(graph: CellGraph, size: int, count: int) -> CandidateList:
    cells = np.empty((count, size), dtype=np.int32)
    inner_edges = np.empty(count, dtype=np.int32)
    _grow(graph.neighbours, graph.regions, cells, inner_edges, NO_LIMIT)
    return CandidateList(read_only(cells), read_only(inner_edges))


_cached_list = lru_cache(maxsize=CACHED_LISTS)(_list)


@kernel
def _grow(neighbours: np.ndarray, regions: np.ndarray, cells: np.ndarray, inner_edges: np.ndarray, most: int) -> int:
    """Count the candidates, and write down as many as `cells` has rows for. Returns more than `most` if it gives up.

    This is the method of Redelmeier (1981), Counting polyominoes: yet another attack. Each set is grown once, from its
    lowest cell, the *root*. Unlike `connected_sets`, it works on a grid of any size.
    """
    total = len(neighbours)
    size = cells.shape[1]
    untried = np.empty(total, np.int32)  # the root, and the higher cells next to the set, in the order that they came
    seen = np.zeros(total, np.bool_)  # whether a cell is in `untried`
    touching = np.zeros(total, np.int32)  # each cell's neighbours in the set
    # These have a place for each depth, which is the number of cells in the set so far.
    chosen = np.zeros(size + 1, np.int32)  # the cell that is added there
    start = np.zeros(size + 1, np.int32)  # the choices that are left there run from `start` to `end` in `untried`
    end = np.zeros(size + 1, np.int32)
    edges = np.zeros(size + 1, np.int32)  # within the set

    cells_left = np.zeros(total, np.int32)  # for each connected part of the grid, its cells from the root on
    for cell in range(total):
        cells_left[regions[cell]] += 1

    count = 0
    steps = 0
    for root in range(total):
        spare = cells_left[regions[root]] - size  # how many cells can be passed over, and still leave enough
        cells_left[regions[root]] -= 1
        untried[0] = root
        seen[root] = True
        start[0] = 0
        end[0] = 1
        depth = 0
        while depth >= 0:
            passed_over = start[depth] - depth
            if start[depth] == end[depth] or passed_over > spare:
                # Take back the last cell, and the neighbours that came with it.
                depth -= 1
                if depth >= 0:
                    for i in range(end[depth], end[depth + 1]):
                        seen[untried[i]] = False
                    _untouch_neighbours(neighbours, chosen[depth], root, touching)
                continue

            cell = untried[start[depth]]
            start[depth] += 1
            chosen[depth] = cell
            if depth == size - 1:  # this cell completes a set
                if count < len(cells):
                    for i in range(size):
                        cells[count, i] = chosen[i]
                    inner_edges[count] = edges[depth] + touching[cell]
                count += 1
                if count > most:
                    return count
                continue

            steps += 1
            if steps > STEPS_PER_SET * most:
                return most + 1
            edges[depth + 1] = edges[depth] + touching[cell]
            start[depth + 1] = start[depth]
            end[depth + 1] = _touch_neighbours(neighbours, cell, root, touching, seen, untried, end[depth])
            depth += 1
    return count


@inline_kernel
def _touch_neighbours(
    neighbours: np.ndarray, cell: int, root: int, touching: np.ndarray, seen: np.ndarray, untried: np.ndarray, end: int
) -> int:
    """For a cell that has joined the set: add its unseen neighbours at the `end` of `untried`. Returns the new end."""
    for k in range(neighbours.shape[1]):
        other = neighbours[cell, k]
        if other > root:  # the sets with a lower cell have been listed already
            touching[other] += 1
            if not seen[other]:
                seen[other] = True
                untried[end] = other
                end += 1
    return end


@inline_kernel
def _untouch_neighbours(neighbours: np.ndarray, cell: int, root: int, touching: np.ndarray) -> None:
    for k in range(neighbours.shape[1]):
        other = neighbours[cell, k]
        if other > root:
            touching[other] -= 1
