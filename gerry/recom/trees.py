"""Recombination (DeFord, Duchin and Solomon, 2021): merge districts, then cut a random spanning tree."""

from collections.abc import Iterator

import numpy as np

from gerry.model.graph import CellGraph
from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import below, random_state


@kernel
def new_scratch(neighbours: np.ndarray) -> np.ndarray:
    """Room for `split`. Its first row is all -1 between calls."""
    return np.full((8, neighbours.size), -1, np.int32)


@inner_kernel
def split(
    neighbours: np.ndarray, cells: np.ndarray, size: int, piece: np.ndarray, scratch: np.ndarray, random: np.ndarray
) -> int:
    """Cut the connected `cells` into pieces of a multiple of `size`. Returns how many; `piece` says which.

    It draws a spanning tree as Kruskal's method does under random weights, and cuts it wherever it can.
    """
    local, ends, other_ends, leader = scratch[0], scratch[1], scratch[2], scratch[3]
    degree, linked, weight, order = scratch[4], scratch[5], scratch[6], scratch[7]
    count, edges = len(cells), 0
    for i in range(count):
        local[cells[i]] = leader[i] = i
        degree[i], linked[i], weight[i] = 0, 0, 1
    for i in range(count):
        for k in range(neighbours.shape[1]):
            other = neighbours[cells[i], k]
            if other >= 0 and local[other] > i:
                ends[edges], other_ends[edges] = i, local[other]
                edges += 1
    joined = 1
    while joined < count:
        pick = below(random, edges)
        edges -= 1
        a, b = ends[pick], other_ends[pick]
        ends[pick], other_ends[pick] = ends[edges], other_ends[edges]
        top_a, top_b = a, b
        while leader[top_a] != top_a:
            leader[top_a] = leader[leader[top_a]]
            top_a = leader[top_a]
        while leader[top_b] != top_b:
            leader[top_b] = leader[leader[top_b]]
            top_b = leader[top_b]
        if top_a != top_b:
            leader[top_a] = top_b
            joined += 1
            degree[a] += 1
            degree[b] += 1
            linked[a] ^= b
            linked[b] ^= a

    # Peel leaves towards cell 0. `linked` is the xor of a cell's tree neighbours, so a leaf's is its parent.
    peeled = 0
    for i in range(count):
        local[cells[i]] = -1
        leaf = i
        while leaf != 0 and degree[leaf] == 1:
            parent = linked[leaf]
            order[peeled] = leaf
            peeled += 1
            degree[leaf] = 0
            degree[parent] -= 1
            linked[parent] ^= leaf
            weight[parent] += weight[leaf]
            leaf = parent
    piece[0], pieces = 0, 1
    for i in range(peeled - 1, -1, -1):
        if weight[order[i]] % size == 0:
            piece[order[i]] = pieces
            pieces += 1
        else:
            piece[order[i]] = piece[linked[order[i]]]
    return pieces


def first_plan(graph: CellGraph, size: int, rng: np.random.Generator) -> Iterator[tuple[np.ndarray | None, int]]:
    """Look for any valid plan, for ever if there is none. Yields the work done: with None, then with the plan."""
    labels, random = graph.regions.copy(), random_state(rng)
    while np.bincount(labels).max() > size:
        yield None, _break_up(graph.neighbours, labels, size, 20 * len(graph), random) // 10 + 20
    yield labels, 0


@kernel
def _break_up(neighbours: np.ndarray, labels: np.ndarray, size: int, limit: int, random: np.ndarray) -> int:
    """Split the parts that are too big. One that resists takes in some neighbours, and is split with them."""
    total = len(labels)
    scratch = new_scratch(neighbours)
    cells, piece, names = np.empty((3, total), np.int32)
    sizes, taken = np.zeros((2, total), np.int32)
    parts = handled = 0
    for cell in range(total):
        sizes[labels[cell]] += 1
        parts = max(parts, labels[cell] + 1)
    while parts * size < total and handled < limit:
        start = below(random, total)
        while sizes[labels[start]] == size:
            start = below(random, total)
        # Gather the part and, as the search meets them, up to `extra` of the parts around it.
        extra = below(random, 4)
        cells[0], names[0], taken[start] = start, labels[start], 1
        head, count, merged = 0, 1, 1
        while head < count:
            for k in range(neighbours.shape[1]):
                other = neighbours[cells[head], k]
                if other < 0 or taken[other]:
                    continue
                known = False
                for i in range(merged):
                    known |= names[i] == labels[other]
                if not known and merged <= extra and below(random, 3) == 0:
                    names[merged], known = labels[other], True
                    merged += 1
                if known:
                    cells[count], taken[other] = other, 1
                    count += 1
            head += 1
        for i in range(count):
            taken[cells[i]] = 0
        handled += count
        pieces = split(neighbours, cells[:count], size, piece, scratch, random)
        if pieces >= merged:
            for i in range(pieces):
                if i >= merged:
                    names[i] = parts
                    parts += 1
                sizes[names[i]] = 0
            for i in range(count):
                labels[cells[i]] = names[piece[i]]
                sizes[labels[cells[i]]] += 1
    return handled
