"""Finishing a drawn plan."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gerry
from gerry.ising import potts
from gerry.ising.repair import repair
from gerry.wording import results
from tests.brute_maps import SmallMap, small_maps
from tests.search.test_map_rules import COUNTIES, MAX_CUT_EDGES, MAX_SPLITS, by_hand, limited

PROOFS = "No valid map exists|unlock it first|cannot be finished"  # the errors that claim there is no repair


def locked_districts(plan, locked):
    return [set(np.flatnonzero(plan == number)) for number in locked if number in plan]


def can_be_repaired(small, plan, locked):
    """By brute force: whether some valid plan has the locked districts as they were drawn."""
    wanted = locked_districts(plan, locked)
    for candidate in small.plans(list(range(len(plan))), small.districts):
        districts = [set(district) for district in candidate]
        if small.within_limits(candidate) and all(district in districts for district in wanted):
            return True
    return False


def check_repaired(small, plan, locked, repaired):
    assert small.seats_if_valid(repaired.tolist()) is not None
    assert locked_districts(repaired, locked) == locked_districts(plan, locked)


def neutral_plan(problem):
    [[plan]] = gerry.sample_plans(problem, 1).examples.values()
    return plan


@settings(max_examples=80)
@given(small_maps(), st.data())
def test_it_gives_a_valid_plan_or_says_why_not_and_leaves_a_valid_one_alone(small, data):
    problem = small.problem()
    plan = np.array([data.draw(st.integers(0, small.districts + 1)) for _ in small.rows])
    locked = data.draw(st.sets(st.integers(1, small.districts), max_size=1))
    try:
        repaired = repair(problem, plan, locked)
    except gerry.GerryError as error:
        if re.search(PROOFS, str(error)):
            assert not can_be_repaired(small, plan, locked)
        else:
            assert "one may exist" in str(error)
        return
    check_repaired(small, plan, locked, repaired)
    assert np.array_equal(repair(problem, repaired), repaired)


def solvable_map(rng):
    """Three rows of three units, with the limits of one of its plans. Returns the map and that plan."""
    across = [(unit, unit + 1) for unit in range(9) if unit % 3 < 2]
    down = [(unit, unit + 3) for unit in range(6)]
    plans = []
    while not plans:
        rows = [[str(people), "1", "1"] for people in rng.integers(1, 5, size=9)]
        small = SmallMap(rows, across + down, districts=3, tolerance="0.2", counties="xxyxxyzzz")
        plans = list(small.plans(list(range(9)), small.districts))
    districts = plans[rng.integers(len(plans))]
    small.max_splits = small.splits(districts)
    small.max_cut_edges = small.cut_edges(districts)
    plan = np.zeros(9, dtype=int)
    for number, district in enumerate(districts, start=1):
        plan[list(district)] = number
    return small, plan


@pytest.mark.parametrize("locked", [(), (1,)])
def test_it_seldom_gives_up_on_a_small_map_that_has_a_valid_plan(locked):
    """The limits are so tight that often a single plan keeps them, and a search can miss that one."""
    given_up = []
    for seed in range(20):
        rng = np.random.default_rng(seed)
        small, valid = solvable_map(rng)
        scribble = rng.choice([0, 2, 3, 4], size=len(valid))  # with blanks, strays and a district too many
        drawn = np.where(valid == 1, 1, scribble)
        try:
            repaired = repair(small.problem(), drawn, locked)
        except gerry.GerryError as error:
            assert "one may exist" in str(error)
            given_up.append(seed)
        else:
            check_repaired(small, drawn, locked, repaired)
    assert len(given_up) <= 2


def test_a_repair_that_keeps_failing_does_not_compile_the_annealer_again():
    """No district can pass through the middle of a star, so every round fails and lowers the weight on staying."""
    spokes = [(0, unit) for unit in range(1, 8)]
    star = SmallMap([["1", "1", "0"]] * 8, spokes, districts=2, tolerance="0").problem()
    with pytest.raises(gerry.GerryError, match="one may exist"):
        repair(star, np.zeros(8, dtype=int))
    assert len(potts.anneal.signatures) == 1


def test_a_sketch_by_counties_is_finished_within_the_limits_by_moving_few_people_blindly():
    problem = limited()
    counties = problem.counties.of_unit
    people = problem.source.population
    start = neutral_plan(problem)
    commonest_district = [np.bincount(start[counties == county]).argmax() for county in range(COUNTIES)]
    sketch = np.array(commonest_district)[counties]

    repaired = repair(problem, sketch)
    splits, cut_edges, _ = by_hand(problem, repaired)
    assert gerry.score(problem, repaired).valid
    assert splits <= MAX_SPLITS
    assert cut_edges <= MAX_CUT_EDGES

    must_move = (np.bincount(sketch, people) - problem.quota.high).clip(0).sum()
    moved = people[sketch != repaired].sum()
    assert 0 < must_move <= moved < people[sketch != start].sum()
    assert f"population {moved:,.0f}" in results.changes(people, sketch, repaired)

    other_votes = replace(problem.source, votes=problem.source.votes[::-1, ::-1], further={})
    assert np.array_equal(repair(gerry.Problem.of(other_votes, problem.rules), sketch), repaired)


def test_a_locked_district_stays_as_it_is_unless_it_is_at_fault():
    problem = limited()
    start = neutral_plan(problem)
    holed = np.where(np.isin(start, (2, 3, 4)), 0, start)
    assert np.array_equal(repair(problem, holed, locked=[1]) == 1, start == 1)

    merged = np.where(start == 2, 1, start)
    with pytest.raises(gerry.GerryError, match=r"District 1 is too big.*unlock it first"):
        repair(problem, merged, locked=[1])
