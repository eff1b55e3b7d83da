"""Recombination (DeFord, Duchin and Solomon, 2021): merge districts, then cut a random spanning tree."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gerry.model.graph import CellGraph
from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import below, random_state


class Tree(NamedTuple):
    """Room for a spanning tree on some units, which it numbers from 0."""

    local: np.ndarray  # each unit's number here: all -1 between uses
    ends: np.ndarray  # of the edges to choose from
    other_ends: np.ndarray
    leader: np.ndarray
    degree: np.ndarray
    parent: np.ndarray
    order: np.ndarray  # all but unit 0, each before its parent
    weight: np.ndarray  # for the caller


@kernel
def new_tree(units: int, edges: int) -> Tree:
    of_units, of_edges = np.full((5, units), -1, np.int32), np.empty((2, edges + 1), np.int32)
    local, leader, degree, parent, order = of_units[0], of_units[1], of_units[2], of_units[3], of_units[4]
    return Tree(local, of_edges[0], of_edges[1], leader, degree, parent, order, np.empty(units, np.int64))


@inner_kernel
def draw(tree: Tree, count: int, edges: int, random: np.ndarray) -> None:
    """Span `count` connected units, as Kruskal's method does under random weights. The edges end up shuffled."""
    _, ends, other_ends, leader, degree, linked, order, _ = tree
    for i in range(count):
        leader[i], degree[i], linked[i] = i, 0, 0
    joined = 1
    while joined < count:
        pick = below(random, edges)
        edges -= 1
        a, b = ends[pick], other_ends[pick]
        ends[pick], other_ends[pick], ends[edges], other_ends[edges] = ends[edges], other_ends[edges], a, b
        top_a, top_b = np.uint32(a), np.uint32(b)
        while leader[top_a] != top_a:
            leader[top_a] = leader[np.uint32(leader[top_a])]
            top_a = np.uint32(leader[top_a])
        while leader[top_b] != top_b:
            leader[top_b] = leader[np.uint32(leader[top_b])]
            top_b = np.uint32(leader[top_b])
        if top_a != top_b:
            leader[top_a] = top_b
            joined += 1
            degree[a] += 1
            degree[b] += 1
            linked[a] ^= b
            linked[b] ^= a

    # Peel leaves towards unit 0. `linked` is the xor of a unit's tree neighbours, so a leaf's is its parent.
    peeled = 0
    for i in range(count):
        leaf = i
        while leaf != 0 and degree[leaf] == 1:
            parent = linked[leaf]
            order[peeled] = leaf
            peeled += 1
            degree[leaf] = 0
            degree[parent] -= 1
            linked[parent] ^= leaf
            leaf = parent


@inner_kernel
def split(
    neighbours: np.ndarray, cells: np.ndarray, size: int, piece: np.ndarray, tree: Tree, random: np.ndarray
) -> int:
    """Cut a tree on the connected `cells` wherever that leaves a multiple of `size`.

    Returns how many pieces there are; `piece` says which each cell is in.
    """
    local, weight, order, count, edges = tree.local, tree.weight, tree.order, len(cells), 0
    for i in range(count):
        local[cells[i]], weight[i] = i, 1
    for i in range(count):
        for k in range(neighbours.shape[1]):
            other = neighbours[cells[i], k]
            if other >= 0 and local[other] > i:
                tree.ends[edges], tree.other_ends[edges] = i, local[other]
                edges += 1
    for i in range(count):
        local[cells[i]] = -1
    draw(tree, count, edges, random)
    for i in range(count - 1):
        weight[tree.parent[order[i]]] += weight[order[i]]
    piece[0], pieces = 0, 1
    for i in range(count - 2, -1, -1):
        if weight[order[i]] % size == 0:
            piece[order[i]] = pieces
            pieces += 1
        else:
            piece[order[i]] = piece[tree.parent[order[i]]]
    return pieces


def first_grid_plan(graph: CellGraph, size: int, rng: np.random.Generator) -> Iterator[tuple[np.ndarray | None, int]]:
    """What `first_plan` does on a grid, where one tree can be cut in many places at once."""
    labels, random = graph.regions.copy(), random_state(rng)
    while np.bincount(labels).max() > size:
        yield None, _break_up(graph.neighbours, labels, size, 20 * len(graph), random) // 10 + 20
    yield labels, 0


@kernel
def _break_up(neighbours: np.ndarray, labels: np.ndarray, size: int, limit: int, random: np.ndarray) -> int:
    """Split the parts that are too big. One that resists takes in some neighbours, and is split with them."""
    total = len(labels)
    tree = new_tree(total, neighbours.size)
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
        pieces = split(neighbours, cells[:count], size, piece, tree, random)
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
