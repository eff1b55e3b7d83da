"""What counting says about locked districts, against brute force."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np

from gerry.model.refusals import find_refusal, forced_by_locks
from gerry.model.rules import CONSTRAINTS, CUT_EDGES
from tests.brute_maps import SmallMap


def lattice(rows, columns, people=None, **rules):
    size = rows * columns
    across = [(unit, unit + 1) for unit in range(size) if (unit + 1) % columns]
    down = [(unit, unit + columns) for unit in range(size - columns)]
    table = [[str(each), "1", "1"] for each in people or [1] * size]
    return SmallMap(table, across + down, **rules)


def seeded_map(rng):
    """Eight units, some of them empty, in counties that may be in pieces. A missing edge or two may divide it."""
    people = [2, *rng.choice([0, 1, 1.5, 2, 3], size=7)]
    rules = {"districts": int(rng.integers(2, 5)), "tolerance": rng.choice(["0.2", "0.5"])}
    small = lattice(2, 4, people, counties="".join(rng.choice(list("xyz"), size=8)), **rules)
    small.edges = [edge for edge in small.edges if rng.random() < 0.9]
    small.max_splits = [None, 1, 2, 3][rng.integers(4)]
    small.max_cut_edges = [None, 3, 4, 6][rng.integers(4)]
    return small


def sets_to_lock(small, rng):
    """Single districts, pairs of them and units taken by lot, which seldom make a district."""
    subsets = [set(units) for size in range(1, 8) for units in itertools.combinations(range(8), size)]
    districts = [units for units in subsets if small.is_district(tuple(units))]
    pairs = [[one, other] for one, other in itertools.combinations(districts, 2) if not one & other]
    choices = [[district] for district in districts] + pairs + [[subsets[rng.integers(len(subsets))]]]
    return [choices[index] for index in rng.permutation(len(choices))[:12]]


def test_a_refusal_is_proven_and_no_plan_has_less_than_is_forced():
    seen = Counter()
    for seed in range(60):
        rng = np.random.default_rng(seed)
        small = seeded_map(rng)
        problem = small.problem()
        every_plan = [[set(district) for district in plan] for plan in small.plans(list(range(8)), small.districts)]
        for districts in sets_to_lock(small, rng):
            locked = range(1, len(districts) + 1)
            drawn = rng.choice([0, 3, 4, 5], size=8)  # what is not locked must make no difference
            for number, district in zip(locked, districts, strict=True):
                drawn[list(district)] = number
            keeping = [plan for plan in every_plan if all(district in plan for district in districts)]

            refusal = find_refusal(problem, drawn, locked)
            if refusal:
                assert not any(map(small.within_limits, keeping)), (seed, refusal)
                seen["limit" if refusal.blames_limit else "area" if refusal.areas else "other"] += 1
            forced = forced_by_locks(problem, drawn, locked)
            for plan in keeping:
                found = {"county_splits": small.splits(plan), "cut_edges": small.cut_edges(plan)}
                assert all(forced[key] <= found[key] for key in found), seed
                if len(districts) == small.districts - 1:  # the last district has no choice
                    assert forced == found
                    seen["exact"] += 1
    assert min(seen[kind] for kind in ("limit", "area", "other", "exact")) >= 20, seen


def test_a_county_that_a_locked_district_only_begins_is_a_split_already():
    problem = lattice(1, 6, districts=3, tolerance="0", counties="xxxyzz").problem()
    assert forced_by_locks(problem, np.array([1, 1, 0, 0, 0, 0]), [1]) == {"county_splits": 1, "cut_edges": 2}
    assert forced_by_locks(problem, np.array([1, 1, 0, 0, 0, 0]), [2]) == {}

    problem = lattice(1, 6, districts=3, tolerance="0", counties="wxxyzz", max_splits=0).problem()
    assert find_refusal(problem, np.array([1, 1, 0, 0, 0, 0]), []) is None
    refusal = find_refusal(problem, np.array([1, 1, 0, 0, 0, 0]), [1])
    assert "at least 1 county split (x), and the limit is 0." in refusal.reason
    assert refusal.blames_limit


def test_a_hole_is_blamed_before_the_district_that_it_leaves_too_small():
    problem = lattice(6, 3, districts=2, tolerance="0").problem()
    drawn = np.array([1, 1, 1, 1, 0, 1, 1, 1, 1] + [0] * 9)
    refusal = find_refusal(problem, drawn, [1])
    assert refusal.areas == ((4,),)
    assert "cut off by district 1: unit 04, with a population of 1." in refusal.reason
    assert not refusal.blames_limit


def test_regions_between_one_district_and_two_are_blamed_the_smallest_first():
    problem = lattice(1, 15, districts=5, tolerance="0").problem()
    refusal = find_refusal(problem, np.array([0] * 7 + [2] * 3 + [0] * 5), [2])
    assert refusal.areas == (tuple(range(10, 15)), tuple(range(7)))
    assert "unit 010 and 4 other units" in refusal.reason


def test_regions_that_each_fit_may_make_too_few_districts():
    problem = lattice(1, 4, [12, 12, 12, 4], districts=4, tolerance="0.6").problem()
    refusal = find_refusal(problem, np.array([0, 0, 1, 1]), [1])
    assert "population of 24 for 3 more districts of 4 to 16 people" in refusal.reason


def test_a_map_that_is_all_locked_is_refused_even_by_a_constraint_that_forces_nothing(monkeypatch):
    monkeypatch.setitem(CONSTRAINTS, "max_cut_edges", replace(CUT_EDGES, forced=None))
    problem = lattice(2, 2, districts=2, tolerance="0", max_cut_edges=1).problem()
    assert "1 over the limit" in find_refusal(problem, np.array([1, 1, 2, 2]), [1, 2]).reason
