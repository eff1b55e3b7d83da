"""`draw` against networkx, and against every order of a small graph's edges."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chisquare

from gerry.recom.spanning import LATE, draw, new_tree
from gerry.search.kernel import random_state


def drawn_trees(graph, times, late=(), seed=0):
    """Each is a set of edges. They share one `SpanningTree`, with no room to spare."""
    edges = list(graph.edges)
    tree = new_tree(len(graph), len(edges))
    for place, edge in enumerate(edges):
        tree.ends[:, place] = edge
        tree.late[place] = LATE if edge in late else 0
    random = random_state(np.random.default_rng(seed))
    for _ in range(times):
        draw(tree, len(graph), len(edges), random)
        order = [*tree.order[: len(graph) - 1].tolist(), 0]
        parent = tree.parent.tolist()
        assert sorted(order) == sorted(graph)
        assert all(order.index(parent[unit]) > place for place, unit in enumerate(order[:-1]))
        yield frozenset(frozenset((unit, parent[unit])) for unit in order[:-1])


def kruskal(edges):
    groups = nx.utils.UnionFind()
    taken = set()
    for first, second in edges:
        if groups[first] != groups[second]:
            groups.union(first, second)
            taken.add(frozenset((first, second)))
    return frozenset(taken)


def grid(rows, columns):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


GRAPHS = {
    "one unit": nx.empty_graph(1),
    "two units": nx.path_graph(2),
    "path": nx.path_graph(200),
    "star": nx.star_graph(50),
    "complete": nx.complete_graph(20),
    "grid": grid(15, 20),
    "irregular": nx.connected_watts_strogatz_graph(100, 4, 0.3, seed=1),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_it_draws_a_spanning_tree_with_each_unit_before_its_parent(name):
    graph = GRAPHS[name]
    for edges in drawn_trees(graph, times=10):
        tree = nx.empty_graph(len(graph))
        tree.add_edges_from(edges)
        assert nx.is_tree(tree)
        assert all(graph.has_edge(first, second) for first, second in edges)


@pytest.mark.parametrize("late", [[], [(0, 1), (0, 3)]])
def test_each_tree_is_as_likely_as_under_kruskals_method(late):
    graph = nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (2, 3), (3, 4), (1, 4)])
    early = [edge for edge in graph.edges if edge not in late]
    orders = itertools.product(itertools.permutations(early), itertools.permutations(late))
    exact = Counter(kruskal(first + last) for first, last in orders)

    times = 20_000
    drawn = Counter(drawn_trees(graph, times, late))
    assert drawn.keys() == exact.keys()
    observed = [drawn[tree] for tree in exact]
    expected = [times * ways / exact.total() for ways in exact.values()]
    assert chisquare(observed, expected).pvalue > 0.01
    if not late:  # there are enough draws to tell it from the uniform distribution on trees
        assert chisquare(observed).pvalue < 1e-6


def test_late_edges_are_taken_only_to_join_what_the_others_cannot():
    graph = grid(6, 6)
    quarter = {unit: (unit // 6 // 3, unit % 6 // 3) for unit in graph}
    between = [(first, second) for first, second in graph.edges if quarter[first] != quarter[second]]
    for edges in drawn_trees(graph, times=50, late=between):
        assert sum(frozenset(edge) in edges for edge in between) == 3


def test_the_seed_decides_the_trees():
    graph = grid(5, 5)
    trees = list(drawn_trees(graph, times=5, seed=1))
    assert len(set(trees)) == 5
    assert trees == list(drawn_trees(graph, times=5, seed=1))
    assert trees != list(drawn_trees(graph, times=5, seed=2))
