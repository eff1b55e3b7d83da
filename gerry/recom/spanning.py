"""Random minimum spanning trees of large regions, by Borůvka's method.

Every group of units takes its lightest edge at once, and the groups shrink about fourfold with each round. The loops
have almost no branches, which makes this far faster on hundreds of units than Kruskal's method in `trees.py`.
"""

from typing import Any, NamedTuple

import numpy as np

from gerry.search.compiling import inner_kernel
from gerry.search.kernel import scramble

LATE: Any = np.uint64(1 << 63)  # in an edge's key: it is taken only when no other will do
_WEIGHT: Any = np.uint64(0x7FFFFFFF00000000)  # a key has a random weight here, and the edge's place below it
_PLACE: Any = np.uint64(0xFFFFFFFF)
u32: Any = np.uint32  # as an index it spares the check for a negative one


class Forest(NamedTuple):
    """Room for a tree on some units, which it numbers from 0."""

    ends: np.ndarray  # two rows: the edges to choose from
    late: np.ndarray  # for each, LATE or 0
    live: np.ndarray  # three rows: the groups at the ends of each edge that is left, and its place in `ends`
    keys: np.ndarray
    lightest: np.ndarray  # each group's key
    groups: np.ndarray  # two rows of scratch
    degree: np.ndarray
    parent: np.ndarray
    order: np.ndarray  # all but unit 0, each before its parent


def new_forest(units: int, edges: int) -> Forest:
    of_edges, of_units = np.zeros((5, edges + 1), np.uint32), np.zeros((5, units + 1), np.uint32)
    late, keys, lightest = (np.zeros(size + 1, np.uint64) for size in (edges, edges, units))
    return Forest(of_edges[:2], late, of_edges[2:], keys, lightest, of_units[:2], *of_units[2:])


@inner_kernel
def draw(forest: Forest, count: int, edges: int, random: np.ndarray) -> None:
    """Span `count` connected units."""
    ends, late, live, keys, lightest, groups, degree, linked, order = forest
    firsts, seconds, places, leader, number = live[0], live[1], live[2], groups[0], groups[1]
    seed, step = random[0], np.uint64(0x9E3779B97F4A7C15)
    for edge in range(edges):
        firsts[edge], seconds[edge], places[edge] = ends[0, edge], ends[1, edge], edge
        keys[edge] = scramble(seed + step * np.uint64(edge + 1)) & _WEIGHT | late[edge] | np.uint64(edge)
    random[0] = seed + step * np.uint64(edges)
    for unit in range(count):
        degree[unit] = linked[unit] = 0
    left = count
    while left > 1:
        for group in range(left):
            lightest[group] = ~np.uint64(0)
        for edge in range(edges):
            key, a, b = keys[edge], firsts[edge], seconds[edge]
            lightest[a], lightest[b] = min(lightest[a], key), min(lightest[b], key)
        roots = 0
        for group in range(left):
            edge = u32(lightest[group] & _PLACE)
            other = u32(firsts[edge] ^ seconds[edge] ^ group)
            root = (lightest[other] == lightest[group]) & (group < other)  # of two that chose each other
            leader[group], number[group] = group if root else other, roots
            roots += root
            a, b, taken = ends[0, places[edge]], ends[1, places[edge]], 1 - root
            degree[a] += taken
            degree[b] += taken
            linked[a] ^= b * taken
            linked[b] ^= a * taken
        for group in range(left):
            top = leader[leader[leader[leader[group]]]]
            while leader[top] != top:
                top = leader[top]
            leader[group], number[group] = top, number[top]
        kept = u32(0)
        for edge in range(edges):
            a, b = number[firsts[edge]], number[seconds[edge]]
            firsts[kept], seconds[kept], places[kept], keys[kept] = a, b, places[edge], keys[edge] & ~_PLACE | kept
            kept = u32(kept + (a != b))
        left, edges = roots, np.int64(kept)  # type: ignore[assignment]

    # Peel leaves towards unit 0. `linked` is the xor of a unit's tree neighbours, so a leaf's is its parent.
    degree[0] += 1
    tail = u32(0)
    for unit in range(count):
        order[tail] = unit
        tail = u32(tail + (degree[unit] == 1))
    for head in range(count - 1):
        leaf = order[head]
        parent = linked[leaf]
        degree[parent] -= 1
        linked[parent] ^= leaf
        order[tail] = parent
        tail = u32(tail + (degree[parent] == 1))
