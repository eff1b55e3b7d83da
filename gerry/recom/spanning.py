"""Random minimum spanning trees, by Borůvka's method (1926).

Each edge gets a random weight, and each unit starts as a group of its own. In a round, every group joins the group at
the far end of its lightest edge. That leaves about a quarter as many groups, and the rounds go on until one is left.

A processor cannot predict a branch that depends on random weights, so these loops have almost none. They write a value
in any case, and then add a truth value to a counter to keep it or not. That makes this method as fast as Kruskal's on
ten units, and twice as fast on hundreds.
"""

from typing import Any, NamedTuple

import numpy as np

from gerry.search.compiling import inline_kernel, inner_kernel, kernel
from gerry.search.kernel import ALL_BITS, SPLITMIX_STEP, Bits, scramble

# An edge's key has three fields, so that the least of some keys both is the lightest edge and says where to find it.
LATE: Bits = np.uint64(1 << 63)  # set on an edge that is to be taken only when no other will do
_WEIGHT: Bits = np.uint64(0x7FFFFFFF00000000)
_PLACE: Bits = np.uint64(0xFFFFFFFF)  # among the live edges; it also breaks ties

u32: Any = np.uint32  # an unsigned index spares numba's check for a negative one

_FIRST_GROUP, _SECOND_GROUP, _ORIGIN = range(3)  # the rows of `SpanningTree.live`
_LEADER, _NUMBER = range(2)  # the rows of `SpanningTree.groups`


class SpanningTree(NamedTuple):
    """Room for a tree on some units, which are numbered from 0. Unit 0 is the root."""

    # What the caller fills in.
    ends: np.ndarray  # two rows, with a column for each edge to choose from
    late: np.ndarray  # for each edge, LATE or 0

    # What `draw` gives.
    parent: np.ndarray  # of each unit but the root
    order: np.ndarray  # all the units but the root, each before its parent

    # Scratch. An edge is live while its ends are in different groups.
    live: np.ndarray  # for each live edge: the groups at its two ends, and its column in `ends`
    keys: np.ndarray  # of each live edge
    lightest: np.ndarray  # for each group, the key of its lightest edge
    groups: np.ndarray  # for each group: the group that it joins, and its number in the next round
    degree: np.ndarray  # each unit's edges in the tree


@kernel
def new_tree(units: int, edges: int) -> SpanningTree:
    # The loops without branches can write one place past the last that they keep.
    unit_room = units + 1
    edge_room = edges + 1
    return SpanningTree(
        ends=np.zeros((2, edge_room), np.uint32),
        late=np.zeros(edge_room, np.uint64),
        parent=np.zeros(unit_room, np.uint32),
        order=np.zeros(unit_room, np.uint32),
        live=np.zeros((3, edge_room), np.uint32),
        keys=np.zeros(edge_room, np.uint64),
        lightest=np.zeros(unit_room, np.uint64),
        groups=np.zeros((2, unit_room), np.uint32),
        degree=np.zeros(unit_room, np.uint32),
    )


@inner_kernel
def draw(tree: SpanningTree, count: int, edges: int, random: np.ndarray) -> None:
    """Draw a tree on `count` units from the first `edges` of `tree.ends`, which must connect them."""
    _weigh_edges(tree, edges, random)
    for unit in range(count):
        tree.degree[unit] = 0
        tree.parent[unit] = 0
    groups = count
    live_edges = edges
    while groups > 1:
        _find_lightest_edges(tree, groups, live_edges)
        merged_groups = _take_lightest_edges(tree, groups)
        _number_merged_groups(tree, groups)
        live_edges = _drop_inner_edges(tree, live_edges)
        groups = merged_groups
    _peel_leaves(tree, count)


@inline_kernel
def _weigh_edges(tree: SpanningTree, edges: int, random: np.ndarray) -> None:
    """Make every edge live, with a random weight."""
    # Each number is worked out straight from the generator's counter, so that none waits for the one before.
    counter = random[0]
    for edge in range(edges):
        tree.live[_FIRST_GROUP, edge] = tree.ends[0, edge]
        tree.live[_SECOND_GROUP, edge] = tree.ends[1, edge]
        tree.live[_ORIGIN, edge] = edge
        weight = scramble(counter + SPLITMIX_STEP * np.uint64(edge + 1)) & _WEIGHT
        tree.keys[edge] = tree.late[edge] | weight | np.uint64(edge)
    random[0] = counter + SPLITMIX_STEP * np.uint64(edges)


@inline_kernel
def _find_lightest_edges(tree: SpanningTree, groups: int, live_edges: int) -> None:
    lightest = tree.lightest
    for group in range(groups):
        lightest[group] = ALL_BITS
    for edge in range(live_edges):
        key = tree.keys[edge]
        first = tree.live[_FIRST_GROUP, edge]
        second = tree.live[_SECOND_GROUP, edge]
        lightest[first] = min(lightest[first], key)
        lightest[second] = min(lightest[second], key)


@inline_kernel
def _take_lightest_edges(tree: SpanningTree, groups: int) -> int:
    """Add each group's lightest edge to the tree, and point the group at its far end. Returns the groups left.

    Among the groups that merge, exactly two chose the same edge. The lower of those two leads them all.
    """
    leaders = 0
    for group in range(groups):
        edge = u32(tree.lightest[group] & _PLACE)
        far_end = u32(tree.live[_FIRST_GROUP, edge] ^ tree.live[_SECOND_GROUP, edge] ^ group)
        leads = (tree.lightest[far_end] == tree.lightest[group]) & (group < far_end)
        tree.groups[_LEADER, group] = group if leads else far_end
        tree.groups[_NUMBER, group] = leaders  # for any other group this is overwritten later
        leaders += leads

        taken = 1 - leads  # a leader's edge is added by the other group that chose it
        origin = tree.live[_ORIGIN, edge]
        first = tree.ends[0, origin]
        second = tree.ends[1, origin]
        tree.degree[first] += taken
        tree.degree[second] += taken
        # Until the leaves are peeled, `parent` holds the xor of all a unit's neighbours in the tree.
        tree.parent[first] ^= second * taken
        tree.parent[second] ^= first * taken
    return leaders


@inline_kernel
def _number_merged_groups(tree: SpanningTree, groups: int) -> None:
    """Follow the pointers from each group to its leader, and give it the leader's number."""
    leader = tree.groups[_LEADER]
    number = tree.groups[_NUMBER]
    for group in range(groups):
        top = leader[leader[leader[leader[group]]]]  # nearly always far enough, so the loop below is predictable
        while leader[top] != top:
            top = leader[top]
        leader[group] = top
        number[group] = number[top]


@inline_kernel
def _drop_inner_edges(tree: SpanningTree, live_edges: int) -> Any:
    """Keep the edges that still join two groups, under those groups' new numbers. Returns how many there are."""
    live = tree.live
    kept = u32(0)
    for edge in range(live_edges):
        first = tree.groups[_NUMBER, live[_FIRST_GROUP, edge]]
        second = tree.groups[_NUMBER, live[_SECOND_GROUP, edge]]
        live[_FIRST_GROUP, kept] = first
        live[_SECOND_GROUP, kept] = second
        live[_ORIGIN, kept] = live[_ORIGIN, edge]
        tree.keys[kept] = (tree.keys[edge] & ~_PLACE) | kept
        kept = u32(kept + (first != second))
    return np.int64(kept)


@inline_kernel
def _peel_leaves(tree: SpanningTree, count: int) -> None:
    """Fill in `parent` and `order`, by taking off leaves until only the root is left.

    A leaf has one neighbour left, so the xor of its neighbours is its parent. `order` serves as the queue of leaves.
    """
    degree = tree.degree
    order = tree.order
    degree[0] += 1  # so that the root is no leaf while it has a child
    queued = u32(0)
    for unit in range(count):
        order[queued] = unit
        queued = u32(queued + (degree[unit] == 1))
    for head in range(count - 1):
        leaf = order[head]
        parent = tree.parent[leaf]
        degree[parent] -= 1
        tree.parent[parent] ^= leaf
        order[queued] = parent
        queued = u32(queued + (degree[parent] == 1))
