"""Every rule through every method, the census, the sampler and the validity check, against brute force.

A rule that is added to `Rules` fails here until it has a value in `UNUSUAL`, and brute force knows it.
"""

import warnings
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import gerry
from gerry.model.rules import GRID, MAP, RULES
from gerry.search.result import METHODS
from tests.brute import Small
from tests.brute_maps import SmallMap
from tests.files.maps.samples import frame, squares

# For each rule, a value that changes the valid plans of the problems below, or their seats.
UNUSUAL = {
    "district_size": 3,
    "votes_per_cell": 2,
    "adjacency": "queen",
    "periodic": True,
    "ties": "favoured",
    "districts": 2,
    "tolerance": 0.25,
    "win_share": 0.6,
    "max_splits": 1,
    "max_cut_edges": 5,
}
VOTES = [[1, 1, 0, 1], [0, 1, 1, 0], [1, 0, 1, 0]]
# A map of three rows of three squares, with a county for each column.
PEOPLE = [3, 2, 4, 3, 3, 2, 4, 3, 3]
FOR_A = [2, 0, 3, 1, 2, 0, 3, 0, 2]
COUNTIES = "xyzxyzxyz"
BUDGETS = {"exact": {}, "auto": {}, "recom": {"work": 50_000}, "ising": {"updates": 10, "effort": 2_000}}

every_rule = pytest.mark.parametrize(
    ("name", "kind"), [(name, kind) for name, rule in RULES.items() for kind in rule.on]
)


class OnGrid:
    def __init__(self, **rules):
        self.brute = replace(Small(VOTES, district_size=4), **rules)
        self.problem = self.brute.problem()
        self.plans = list(self.brute.plans())

    def as_labels(self, plan):
        labels = np.zeros_like(VOTES)
        for number, district in enumerate(plan, start=1):
            for cell in district:
                labels[cell] = number
        return labels


class OnMap:
    def __init__(self, adjacency="rook", **rules):
        rules = {"districts": 3, "tolerance": 0.5, "win_share": 0.5} | rules
        for_b = [people - votes for people, votes in zip(PEOPLE, FOR_A, strict=True)]
        table = frame(squares(3, 3), TOTPOP=PEOPLE, DEM=FOR_A, REP=for_b, county=list(COUNTIES))
        with warnings.catch_warnings(action="ignore"):  # such votes do not look real
            self.problem = gerry.Problem.from_map(
                table, population="TOTPOP", votes=("DEM", "REP"), adjacency=adjacency, **rules
            )
        layout = Small([[0] * 3] * 3, adjacency=adjacency)
        edges = [(a, b) for b in range(9) for a in range(b) if layout.touch(divmod(a, 3), divmod(b, 3))]
        shares_as_text = {name: str(rules[name]) for name in ("tolerance", "win_share")}
        rows = list(zip(PEOPLE, FOR_A, for_b, strict=True))
        self.brute = SmallMap(rows, edges, counties=COUNTIES, **rules | shares_as_text)
        self.plans = list(filter(self.brute.within_limits, self.brute.plans(list(range(9)), self.brute.districts)))

    def as_labels(self, plan):
        labels = np.zeros(9, dtype=int)
        for number, district in enumerate(plan, start=1):
            labels[list(district)] = number
        return labels


@cache
def case(kind, name=None):
    """With the rule `name` at its unusual value, or else with the usual rules."""
    rules = {name: UNUSUAL[name]} if name else {}
    return {GRID: OnGrid, MAP: OnMap}[kind](**rules)


def seats_of(each, plan):
    return sum(each.brute.wins(district, "A") for district in plan)


def by_seats(each):
    return dict(Counter(seats_of(each, plan) for plan in each.plans))


@every_rule
def test_the_unusual_value_matters_and_leaves_some_plans(name, kind):
    assert by_seats(case(kind, name)) not in (by_seats(case(kind)), {})


@every_rule
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("target", [None, 0])
def test_a_method_finds_the_best_plan_that_keeps_the_rule(name, kind, method, target):
    each = case(kind, name)
    result = gerry.solve(each.problem, seats=target, method=method, **BUDGETS[method])
    best = max(by_seats(each)) if target is None else min(by_seats(each))
    assert each.brute.seats_if_valid(result.plan.tolist()) == result.seats == best
    assert result.upper_bound >= max(by_seats(each))


@every_rule
def test_the_census_counts_the_plans_that_keep_the_rule(name, kind):
    each = case(kind, name)
    assert gerry.count_plans(each.problem).by_seats == by_seats(each)


@every_rule
def test_the_sampler_draws_only_plans_that_keep_the_rule(name, kind):
    each = case(kind, name)
    sample = gerry.sample_plans(each.problem, 300)
    edges = each.problem.graph.edges
    possible = set()
    for plan in each.plans:
        first, second = each.as_labels(plan).ravel()[edges].T
        possible.add((seats_of(each, plan), (first != second).sum()))
    assert set(zip(sample.seats, sample.cut_edges, strict=True)) <= possible
    for seats, plans in sample.examples.items():
        assert {each.brute.seats_if_valid(plan.tolist()) for plan in plans} == {seats}


@every_rule
def test_the_validity_check_keeps_the_rule(name, kind):
    """On plans that are valid with the rule, and on plans that are valid without it."""
    each = case(kind, name)
    for plan in each.plans[:100] + case(kind).plans[:100]:
        labels = each.as_labels(plan)
        expected = each.brute.seats_if_valid(labels.tolist())
        assert gerry.score(each.problem, labels).valid == (expected is not None)
        assert expected is None or each.problem.seats(labels) == expected
