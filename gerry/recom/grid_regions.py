"""Recombination (DeFord, Duchin and Solomon, 2021) on a grid: merge districts, then cut a random spanning tree.

All cells have the same number of people, so one tree can be cut in many places at once. Real maps use `regions.py`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gerry.model.graph import CellGraph
from gerry.recom.spanning import SpanningTree, draw, new_tree
from gerry.search.compiling import inline_kernel, inner_kernel, kernel
from gerry.search.kernel import below, random_state

# These were found by trial. Work is counted in steps of roughly a microsecond.
SPANS_PER_CHUNK = 20  # how often the grid's worth of cells is spanned between two chances to stop
CELLS_PER_WORK = 10
WORK_PER_CHUNK = 20  # for the call itself
# A part that no tree can cut needs cells from the parts around it, but redrawing those can undo finished districts.
MOST_EXTRA_PARTS = 3
MERGE_ONE_IN = 3  # the odds that an edge into another part brings that part in


class PlanAttempt(NamedTuple):
    """One chunk of the search for a first plan."""

    labels: np.ndarray | None  # the plan, once there is one
    work: int


class CellRegion(NamedTuple):
    """Room for the cells that are being redrawn. `piece`, `weight` and `tree` number them as `cells` lists them."""

    cells: np.ndarray
    local: np.ndarray  # for each cell of the grid, its place in that list: all -1 between uses
    piece: np.ndarray  # after `split`: the piece that each cell is in
    weight: np.ndarray  # how many cells there are from each one down the tree
    tree: SpanningTree


@kernel
def new_cell_region(neighbours: np.ndarray, most_cells: int) -> CellRegion:
    return CellRegion(
        cells=np.empty(most_cells, np.int32),
        local=np.full(len(neighbours), -1, np.int32),
        piece=np.empty(most_cells, np.int32),
        weight=np.empty(most_cells, np.int32),
        tree=new_tree(most_cells, most_cells * neighbours.shape[1]),
    )


@inner_kernel
def split(neighbours: np.ndarray, region: CellRegion, count: int, size: int, random: np.ndarray) -> int:
    """Draw a tree on the region's first `count` cells, and cut it wherever that leaves a multiple of `size`.

    The cells must be connected. Returns how many pieces there are, and fills in `region.piece`.
    """
    tree = region.tree
    weight = region.weight
    piece = region.piece
    edges = _list_edges(neighbours, region, count)
    draw(tree, count, edges, random)

    for i in range(count):
        weight[i] = 1
    for i in range(count - 1):
        child = tree.order[i]
        weight[tree.parent[child]] += weight[child]

    piece[0] = 0
    pieces = 1
    for i in range(count - 2, -1, -1):  # from the root down
        child = tree.order[i]
        if weight[child] % size == 0:
            piece[child] = pieces
            pieces += 1
        else:
            piece[child] = piece[tree.parent[child]]
    return pieces


@inline_kernel
def _list_edges(neighbours: np.ndarray, region: CellRegion, count: int) -> int:
    """Give the region's tree the edges among its cells to choose from. Returns how many there are."""
    cells = region.cells
    local = region.local
    for i in range(count):
        local[cells[i]] = i
    edges = 0
    for i in range(count):
        for k in range(neighbours.shape[1]):
            other = neighbours[cells[i], k]
            if other >= 0 and local[other] > i:  # in the region, and not yet listed from its other end
                region.tree.ends[0, edges] = i
                region.tree.ends[1, edges] = local[other]
                edges += 1
    for i in range(count):
        local[cells[i]] = -1
    return edges


def first_grid_plan(graph: CellGraph, size: int, rng: np.random.Generator) -> Iterator[PlanAttempt]:
    """Look for a plan, for ever if there is none. The grid's connected parts are cut until all have `size` cells."""
    labels = graph.regions.copy()
    random = random_state(rng)
    while np.bincount(labels).max() > size:
        spanned = _break_up(graph.neighbours, labels, size, SPANS_PER_CHUNK * len(graph), random)
        yield PlanAttempt(labels=None, work=spanned // CELLS_PER_WORK + WORK_PER_CHUNK)
    yield PlanAttempt(labels, work=0)


@kernel
def _break_up(neighbours: np.ndarray, labels: np.ndarray, size: int, limit: int, random: np.ndarray) -> int:
    """Split the parts that are too big, until none is or `limit` cells have been spanned. Returns the cells spanned."""
    total = len(labels)
    region = new_cell_region(neighbours, total)
    cells = region.cells
    piece = region.piece
    piece_labels = np.empty(total, np.int32)
    sizes = np.zeros(total, np.int32)  # by label
    parts = 0
    for cell in range(total):
        sizes[labels[cell]] += 1
        parts = max(parts, labels[cell] + 1)

    spanned = 0
    while parts * size < total and spanned < limit:
        start = below(random, total)
        while sizes[labels[start]] == size:
            start = below(random, total)
        count, merged = _gather(neighbours, labels, start, region, piece_labels, random)
        spanned += count
        pieces = split(neighbours, region, count, size, random)
        if pieces < merged:  # that would be a step back
            continue

        # The first pieces reuse the labels of the merged parts, and any others get new ones.
        for i in range(merged, pieces):
            piece_labels[i] = parts
            parts += 1
        for i in range(pieces):
            sizes[piece_labels[i]] = 0
        for i in range(count):
            label = piece_labels[piece[i]]
            labels[cells[i]] = label
            sizes[label] += 1
    return spanned


@inline_kernel
def _gather(
    neighbours: np.ndarray,
    labels: np.ndarray,
    start: int,
    region: CellRegion,
    merged_labels: np.ndarray,
    random: np.ndarray,
) -> tuple[int, int]:
    """List in `region.cells` the part that holds `start`, and by lot a few of the parts that the search meets.

    The parts' labels go in `merged_labels`. Returns how many cells there are, and how many parts.
    """
    cells = region.cells
    local = region.local
    most_parts = 1 + below(random, MOST_EXTRA_PARTS + 1)
    merged_labels[0] = labels[start]
    merged = 1
    cells[0] = start
    local[start] = 0
    count = 1
    head = 0
    while head < count:
        for k in range(neighbours.shape[1]):
            other = neighbours[cells[head], k]
            if other < 0 or local[other] >= 0:  # no neighbour, or one that is listed already
                continue
            belongs = False
            for i in range(merged):
                belongs |= merged_labels[i] == labels[other]
            if not belongs and merged < most_parts and below(random, MERGE_ONE_IN) == 0:
                merged_labels[merged] = labels[other]
                merged += 1
                belongs = True
            if belongs:
                cells[count] = other
                local[other] = count
                count += 1
        head += 1
    for i in range(count):
        local[cells[i]] = -1
    return count, merged
