"""Counting by columns that are no election, against brute force."""

import itertools
from collections import Counter

import networkx as nx
import numpy as np
import pytest

import gerry
from gerry.exact.path_counts import CountingRule, count_backwards, numbered_plan


def all_plans(graph, size):
    """Each is a set of districts."""
    if not graph:
        yield frozenset()
        return
    first, *others = sorted(graph)
    for companions in itertools.combinations(others, size - 1):
        district = frozenset((first, *companions))
        if nx.is_connected(graph.subgraph(district)):
            for rest in all_plans(graph.subgraph(set(graph) - district).copy(), size):
                yield rest | {district}


@pytest.mark.parametrize(("width", "bound"), [(1, 0), (2, -2), (3, 1)])
def test_each_number_gives_another_plan_with_that_many_districts_above_the_bound(width, bound):
    problem = gerry.Problem.from_grid(np.zeros((3, 4)), 3)
    columns = np.random.default_rng(width).integers(-2, 4, size=(12, width))
    outcomes = {
        plan: sum(columns[list(district)].sum(axis=0).min() > bound for district in plan)
        for plan in all_plans(problem.graph.to_networkx(), 3)
    }
    assert len(set(outcomes.values())) > 1

    layers = gerry.count_plans(problem)._layers
    rule = CountingRule(columns, bound)
    counts = list(count_backwards(layers, rule))[::-1]
    found = {}
    for outcome in range(5):
        assert counts[0].paths(0, outcome) == Counter(outcomes.values())[outcome]
        for number in range(counts[0].paths(0, outcome)):
            labels = numbered_plan(layers, counts, rule, outcome, number)
            found[frozenset(frozenset(np.flatnonzero(labels == label).tolist()) for label in range(4))] = outcome
    assert found == outcomes
