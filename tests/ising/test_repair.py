"""Finishing a drawn plan."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gerry
from gerry.ising.repair import repair
from gerry.wording import results
from tests.brute_maps import small_maps
from tests.search.test_map_rules import by_hand, limited


@settings(max_examples=80)
@given(small_maps(), st.data())
def test_it_gives_a_valid_plan_or_says_why_not_and_leaves_a_valid_one_alone(small, data):
    problem = small.problem()
    plan = np.array([data.draw(st.integers(0, small.districts + 1)) for _ in small.rows])
    locked = data.draw(st.sets(st.integers(1, small.districts), max_size=1))
    kept = [set(np.flatnonzero(plan == number)) for number in locked if number in plan]
    plans = filter(small.within_limits, small.plans(list(range(len(plan))), small.districts))
    possible = any(all(district in map(set, each) for district in kept) for each in plans)
    try:
        repaired = repair(problem, plan, locked)
    except gerry.GerryError as error:
        proven = re.search("No valid map exists|unlock it first|leave no room", str(error))
        assert not possible if proven else "one may exist" in str(error)
        return
    assert small.seats_if_valid(repaired.tolist()) is not None
    assert kept == [set(np.flatnonzero(repaired == number)) for number in locked if number in plan]
    assert np.array_equal(repair(problem, repaired), repaired)


def test_a_sketch_by_counties_is_finished_within_the_limits_by_moving_few_people_blindly():
    problem = limited()
    counties, people = problem.counties.of_unit, problem.source.population
    start = next(iter(gerry.sample_plans(problem, 1).examples.values()))[0]
    sketch = np.array([np.bincount(start[counties == county]).argmax() for county in range(25)])[counties]
    repaired = repair(problem, sketch)
    splits, cut, _ = by_hand(problem, repaired)
    must_move = (np.bincount(sketch, people) - problem.quota.high).clip(0).sum()
    assert gerry.score(problem, repaired).valid and splits <= 7 and cut <= 250
    assert 0 < must_move <= people[sketch != repaired].sum() < people[sketch != start].sum()
    assert f"population {people[sketch != repaired].sum():,.0f}" in results.changes(people, sketch, repaired)
    other_votes = replace(problem.source, votes=problem.source.votes[::-1, ::-1], further={})
    assert np.array_equal(repair(gerry.Problem.of(other_votes, problem.rules), sketch), repaired)

    holed = np.where(np.isin(start, (2, 3, 4)), 0, start)
    assert np.array_equal(repair(problem, holed, [1]) == 1, start == 1)
    with pytest.raises(gerry.GerryError, match=r"District 1 is too big.*unlock it first"):
        repair(problem, np.where(start == 2, 1, start), [1])
