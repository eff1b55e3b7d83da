"""A constraint that is added to the rules, and not taught to the kernels, is refused by name and never ignored."""

from dataclasses import dataclass

import numpy as np
import pytest

import gerry
from gerry.ising.repair import repair
from gerry.model.constraints import Constraint
from gerry.model.rules import CONSTRAINTS, MAP, RULES, Rule, Rules
from gerry.search.result import METHODS
from tests.search.test_real_maps import units

REFUSAL = r"The limit on units \(max_units\) cannot be kept"
MOST_UNITS = Constraint(
    key="most_units",
    noun="unit",
    run_version=4,
    meaning="How many units the district with the most has.",
    when_unlimited="a district may have any number of units",
    measure=lambda _, labels: int(np.bincount(labels)[1:].max(initial=0)),
)


@dataclass(frozen=True)
class MoreRules(Rules):
    max_units: int | None = None


@pytest.fixture(autouse=True)
def new_constraint(monkeypatch):
    """What a new field of `Rules` would bring about."""
    rule = Rule(title="The limit on units", kind=int, on=(MAP,), help="", constraint=MOST_UNITS)
    monkeypatch.setattr(Rules, "max_units", None, raising=False)
    monkeypatch.setitem(RULES, "max_units", rule)
    monkeypatch.setitem(CONSTRAINTS, "max_units", MOST_UNITS)


def problem_of(count=24, **limits):
    return gerry.Problem.of(units(count), MoreRules(districts=3, tolerance=0.2, **limits))


@pytest.mark.parametrize("others", [{}, {"max_cut_edges": 40}])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_refuses_it(method, others):
    with pytest.raises(gerry.GerryError, match=REFUSAL):
        gerry.solve(problem_of(max_units=9, **others), method=method)


def test_auto_refuses_it_on_a_map_too_large_for_the_census():
    with pytest.raises(gerry.GerryError, match=REFUSAL):
        gerry.solve(problem_of(200, max_units=70))


def test_the_census_refuses_it():
    with pytest.raises(gerry.GerryError, match=REFUSAL):
        gerry.count_plans(problem_of(max_units=9))


def test_the_sampler_refuses_it():
    with pytest.raises(gerry.GerryError, match=REFUSAL):
        gerry.sample_plans(problem_of(max_units=9), 10)


def test_a_repair_refuses_a_plan_that_breaks_it_and_leaves_alone_one_that_keeps_it():
    plan = gerry.solve(problem_of()).plan
    most = np.bincount(plan).max()
    assert np.array_equal(repair(problem_of(max_units=most), plan), plan)
    with pytest.raises(gerry.GerryError, match=REFUSAL):
        repair(problem_of(max_units=most - 1), plan)


def test_it_is_in_nobodys_way_while_it_is_not_set():
    problem = problem_of(max_cut_edges=40)
    assert gerry.solve(problem).seats == max(gerry.count_plans(problem).by_seats)
    assert gerry.sample_plans(problem, 10).total == 10
