"""The annealer's local tests of whether a unit can leave its district, against networkx."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest

from gerry.ising.contiguity import LARGEST_RING, SEARCHED_UNITS, UNSEEN, joined_in_ring, joined_nearby, rings_of
from gerry.model.graph import links_of

GRAPHS = {
    "squares": nx.grid_2d_graph(9, 9),  # no two neighbours of a unit touch
    "triangles": nx.triangular_lattice_graph(8, 16),  # they all touch in a chain
    "irregular": nx.random_geometric_graph(90, 0.17, seed=1),  # and this one is not planar
}


def with_links(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    return graph, links_of(len(graph), np.array(graph.edges))


def neighbours_of(links, unit):
    return links.others[links.starts[unit] : links.starts[unit + 1]].tolist()


def cases(graph, links):
    """Random labels, with each unit that has neighbours of its own label, and those neighbours."""
    rng = np.random.default_rng(0)
    for share in (0.5, 0.7, 0.9):
        labels = (rng.random(len(graph)) < share).astype(np.int32)
        for unit in graph:
            own = [other for other in neighbours_of(links, unit) if labels[other] == labels[unit]]
            if own:
                yield labels, unit, own


def search(links, labels, unit):
    marks = np.full(len(labels), UNSEEN, dtype=np.int8)
    joined = joined_nearby(links, labels, marks, np.empty(len(labels), dtype=np.int32), unit)
    assert (marks == UNSEEN).all()
    return joined


@pytest.mark.parametrize("name", GRAPHS)
def test_the_quick_test_says_whether_the_neighbours_are_connected_among_themselves(name):
    graph, links = with_links(GRAPHS[name])
    rings = rings_of(links)
    answers = Counter()
    for _, unit, own in cases(graph, links):
        ring = neighbours_of(links, unit)
        bits = np.uint64(sum(1 << ring.index(other) for other in own))
        joined = joined_in_ring(rings, links.starts[unit], bits)
        assert joined == nx.is_connected(graph.subgraph(own))
        answers[joined] += 1
    assert min(answers[True], answers[False]) >= 10


@pytest.mark.parametrize("name", GRAPHS)
def test_the_search_never_allows_a_split_and_misses_nothing_within_its_reach(name):
    graph, links = with_links(GRAPHS[name])
    answers = Counter()
    for labels, unit, own in cases(graph, links):
        rest = graph.subgraph(other for other in graph if labels[other] == labels[unit] and other != unit)
        piece = nx.node_connected_component(rest, own[0])
        connected = piece.issuperset(own)
        joined = search(links, labels, unit)
        if not connected or len(piece) <= SEARCHED_UNITS:
            assert joined == connected
        answers[joined] += 1
    assert min(answers[True], answers[False]) >= 10


@pytest.mark.parametrize(("units", "joined"), [(SEARCHED_UNITS, True), (2 * SEARCHED_UNITS, False)])
def test_the_search_gives_up_on_a_long_way_round(units, joined):
    _, links = with_links(nx.cycle_graph(units))
    assert search(links, np.zeros(units, dtype=np.int32), 0) == joined


@pytest.mark.parametrize("name", GRAPHS)
def test_a_ring_has_gaps_when_too_few_neighbours_touch_to_make_a_chain(name):
    graph, links = with_links(GRAPHS[name])
    expected = [nx.triangles(graph, unit) < graph.degree(unit) - 1 for unit in graph]
    assert rings_of(links).has_gaps.tolist() == expected


@pytest.mark.parametrize(("neighbours", "has_gaps"), [(LARGEST_RING, False), (LARGEST_RING + 1, True)])
def test_a_ring_that_does_not_fit_in_a_set_of_bits_is_left_to_the_search(neighbours, has_gaps):
    _, links = with_links(nx.wheel_graph(neighbours + 1))
    assert rings_of(links).has_gaps[0] == has_gaps
