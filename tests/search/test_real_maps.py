"""Every method on real maps: small ones against brute force, and generated ones of some size."""

from functools import cache

import dimod
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gerry
from gerry.files.maps.reading import read_map
from tests.brute import parties
from tests.brute_maps import SmallMap, small_maps
from tests.generated import generated_map

BUDGETS = {"exact": {}, "auto": {}, "recom": {"work": 3_000}, "ising": {"updates": 2, "effort": 2_000}}


@cache
def units(count):
    return read_map(generated_map(count, 1)).units("TOTPOP", ("DEM", "REP"))


def generated(count=900, districts=6, tolerance=0.02, win_share=0.5):
    return gerry.Problem.from_units(units(count), districts, tolerance, win_share)


def cut_edges_of(problem, plan):
    return gerry.score(problem, plan).metrics["cut_edges"]


def check(problem, result):
    """Check a result's plan and its seats with networkx and plain sums."""
    source = problem.source
    graph = nx.Graph(source.edges.tolist())
    ideal = source.population.sum() / problem.district_count
    wins = 0
    assert sorted(set(result.plan)) == list(range(1, problem.district_count + 1))
    for district in set(result.plan):
        inside = np.flatnonzero(result.plan == district)
        assert nx.is_connected(graph.subgraph(inside))
        assert abs(source.population[inside].sum() - ideal) <= problem.tolerance * ideal
        votes = source.votes[:, inside].sum(axis=1)
        wins += votes["AB".index(result.party)] > problem.win_share * votes.sum()
    assert wins == result.seats <= result.upper_bound


@settings(max_examples=300)
@given(small_maps(), parties)
def test_the_census_and_the_bound_agree_with_brute_force(small, party):
    problem = small.problem()
    expected = small.by_seats(party)
    counted = gerry.count_plans(problem, party)
    assert counted.by_seats == expected
    assert problem.counting_bound(party) >= max(expected, default=0)
    assert not (problem.obstacle() and expected)
    for seats in expected:
        [plan] = counted.sample(1, seats)
        assert small.seats_if_valid(plan.tolist(), party) == seats


@pytest.mark.parametrize("method", BUDGETS)
@given(small=small_maps(), party=parties, target=st.none() | st.integers(0, 3))
def test_every_claim_agrees_with_brute_force(method, small, party, target):
    attainable = small.by_seats(party)
    aim = small.districts if target is None else target
    result = gerry.solve(small.problem(), party, target, method, **BUDGETS[method])
    assert result.upper_bound >= max(attainable, default=0)
    assert not (result.status == "infeasible" and attainable)
    if result.plan is not None:
        assert small.seats_if_valid(result.plan.tolist(), party) == result.seats
        assert result.assignment == {f"0{unit}": district for unit, district in enumerate(result.plan)}
    if result.status == "optimal":
        assert abs(result.seats - aim) == min(abs(seats - aim) for seats in attainable)
    if method in ("exact", "auto"):
        assert result.status == ("optimal" if attainable else "infeasible")


@given(small_maps(), st.data())
def test_validity_agrees_with_brute_force(small, data):
    plan = [data.draw(st.integers(1, small.districts + 1)) for _ in small.rows]
    assert gerry.score(small.problem(), plan).valid == (small.seats_if_valid(plan) is not None)


def test_rounding_decides_no_seat():
    """In floating point, 0.1 + 0.2 is more than 0.3."""
    small = SmallMap([["1", "0.1", "0.3"], ["1", "0.2", "0"]], [(0, 1)], districts=1, tolerance="0")
    assert gerry.solve(small.problem()).seats == 0
    assert small.problem().counting_bound() == 0


@pytest.mark.parametrize(
    ("method", "budget"), [("auto", {"work": 300_000}), ("ising", {"updates": 9}), ("recom", {"work": 300_000})]
)
def test_each_method_beats_neutral_maps_and_repeats(method, budget):
    problem = generated(win_share=0.52)
    first = gerry.solve(problem, method=method, seed=3, **budget)
    again = gerry.solve(problem, method=method, seed=3, **budget)
    check(problem, first)
    assert np.array_equal(first.plan, again.plan)
    assert first.seats > np.median(gerry.sample_plans(problem, 200).seats)


@pytest.mark.parametrize("method", ["auto", "ising", "recom"])
@pytest.mark.parametrize("target", [2, 4])
def test_a_target_is_met_from_either_side(method, target):
    problem = generated()
    result = gerry.solve(problem, "B", seats=target, method=method)
    check(problem, result)
    assert (result.seats, result.status) == (target, "optimal")


@pytest.mark.parametrize("method", ["auto", "ising", "recom"])
def test_stop_keeps_an_early_valid_plan(method):
    problem = generated(districts=30, tolerance=0.05)
    seen = []
    result = gerry.solve(problem, method=method, progress=seen.append, stop=lambda: seen[-1].plan is not None)
    check(problem, result)
    assert result.stopped == "cancelled"
    assert len(seen) < 5


def test_updates_break_ties_by_nearness_to_the_next_seat():
    problem = generated(districts=20, tolerance=0.05)
    updates = gerry.solve(problem, method="ising", updates=10, effort=60_000).updates
    assert len(updates) == 10
    assert len({update.weights["C"] for update in updates}) == 10
    valid = sorted((update for update in updates if update.valid), key=lambda update: update.objective)
    seats_then_shortfall = [(-update.seats, update.terms["H_gerr"]) for update in valid]
    assert seats_then_shortfall == sorted(seats_then_shortfall)
    for update in valid:
        assert -update.seats - 1 < update.objective < -update.seats
        assert update.terms["H_rook"] == cut_edges_of(problem, update.plan)


def test_borders_are_shortened_without_losing_a_seat():
    problem = generated()
    seen = []
    result = gerry.solve(problem, work=200_000, progress=seen.append)
    unpolished = seen[-1]
    assert result.seats == unpolished.seats
    assert cut_edges_of(problem, result.plan) < cut_edges_of(problem, unpolished.plan)


@pytest.mark.parametrize("sampler", ["tabu", "neal", dimod.RandomSampler()])
def test_the_dimod_samplers_are_refused(sampler):
    with pytest.raises(gerry.GerryError, match="need a grid"):
        gerry.solve(generated(), method="ising", sampler=sampler)


def test_exact_methods_take_35_units_and_refuse_many_more():
    problem = generated(35, districts=4, tolerance=0.02)
    result = gerry.solve(problem, method="exact")
    check(problem, result)
    assert (result.status, result.seats) == ("optimal", max(gerry.count_plans(problem).by_seats))
    with pytest.raises(gerry.LimitError, match="900 units"):
        gerry.count_plans(generated())
    with pytest.raises(gerry.LimitError, match="900 units"):
        gerry.solve(generated(), method="exact")


@pytest.mark.parametrize(
    ("people", "edges", "words"),
    [
        ("1 1 4", [(0, 1), (1, 2)], r"unit 02 alone is 4.* at least about 34%"),
        ("3 3 2", [(0, 1)], r"2 parts .* unit 02 \(population 2\).* at least about 50%"),
    ],
)
def test_an_obstacle_is_named_with_the_tolerance_that_would_help(people, edges, words):
    rows = [[each, "1", "1"] for each in people.split()]
    result = gerry.solve(SmallMap(rows, edges, districts=2, tolerance="0.1").problem())
    assert result.status == "infeasible"
    with pytest.raises(gerry.GerryError, match=words):
        gerry.sample_plans(result.problem, 1)
    assert gerry.solve(SmallMap(rows, edges, districts=2, tolerance="0.5").problem()).status == "optimal"


def test_a_search_for_a_first_plan_ends():
    """No district can pass through the middle of a star, and counting does not show it."""
    spokes = [(0, unit) for unit in range(1, 60)]
    star = SmallMap([["1", "1", "0"]] * 60, spokes, districts=2, tolerance="0.1").problem()
    for options in ({"work": 200_000}, {"method": "recom", "work": 200_000}, {"method": "ising", "updates": 2}):
        result = gerry.solve(star, **options)
        assert (result.status, result.plan) == ("unknown", None)
        assert "larger tolerance" in result.note


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"districts": 0}, "districts must be"),
        ({"districts": 9}, "2 units cannot make 9"),
        ({"tolerance": 5}, "For 1%, give 0.01"),
        ({"win_share": 55}, "give 0.55"),
    ],
)
def test_bad_rules_name_their_cause(rules, message):
    graph = SmallMap([["1", "1", "0"]] * 2, [(0, 1)], districts=1, tolerance="0").graph
    with pytest.raises(gerry.GerryError, match=message):
        gerry.Problem.from_map(graph, population="people", votes=("a", "b"), **{"districts": 1} | rules)


def test_plans_are_scored_by_id_and_faults_name_units():
    problem = SmallMap([["1", "1", "0"]] * 4, [(0, 1), (1, 2), (2, 3)], districts=2, tolerance="0").problem()
    assert gerry.score(problem, {"00": 0, "01": 0, "02": 1, "03": 1}).seats == {"A": 2, "B": 0}
    faults = gerry.score(problem, {"00": 1, "02": 1, "03": 2}).faults
    assert [(fault.kind, fault.units) for fault in faults] == [
        ("unassigned", ("01",)),
        ("in_pieces", ("02",)),
        ("too_small", ("03",)),
    ]
    assert "unit 02 is cut off" in faults[1].message
    with pytest.raises(gerry.GerryError, match="such as '9'"):
        gerry.score(problem, {"9": 1})
