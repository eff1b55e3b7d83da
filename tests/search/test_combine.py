"""Two runs on one question, made into one result."""

from dataclasses import replace

import pytest

import gerry
from gerry.files.runs import read_run, write_run
from gerry.search.result import combine
from tests.files.maps.test_gaps import ISLAND
from tests.search.test_real_maps import generated

GRID = gerry.Problem.from_grid([[1, 1, 0], [1, 1, 0], [0, 0, 0]], district_size=3)


def on_the_island(party="A", **options):
    return gerry.solve(gerry.Problem.from_map(ISLAND, 2, "TOTPOP", ("DEM", "REP")), party, **options)


def unproven(result, **changes):
    return replace(result, status="feasible", stopped="budget", **changes)


@pytest.mark.parametrize("seats", [None, 1])
def test_a_second_runs_proof_comes_with_its_caveat_and_its_ending(seats):
    drawn = on_the_island(seats=seats, method="ising", updates=2)
    assert (drawn.status, drawn.stopped) == ("feasible", "budget")
    combined = combine(drawn, on_the_island(seats=seats, method="exact"))
    assert (combined.status, combined.stopped, combined.upper_bound) == ("optimal", "proven", 0)
    assert (combined.method, combined.updates) == ("ising", drawn.updates)
    assert combined.note.count("gerry added") == 1 and "proof holds only for those neighbours" in combined.note
    assert read_run(write_run(combined)).note == combined.note


def test_a_tighter_bound_that_proves_nothing_keeps_its_caveat_too():
    drawn = replace(on_the_island(method="ising", updates=2), upper_bound=2)
    combined = combine(drawn, replace(drawn, upper_bound=1, searched=True))
    assert (combined.status, combined.stopped, combined.upper_bound) == ("feasible", "budget", 1)
    assert combined.note.count("gerry added") == 1 and "proof holds only" in combined.note


def test_the_better_plan_is_kept_with_the_tighter_bound():
    worse = unproven(gerry.solve(GRID, seats=1), target=None, upper_bound=2)
    better = unproven(gerry.solve(GRID), upper_bound=3)
    for pair in ((worse, better), (better, worse)):
        combined = combine(*pair)
        assert (combined.seats, combined.upper_bound, combined.status) == (2, 2, "optimal")
        assert combined.plan is better.plan
    assert combine(worse, None) is worse


def test_of_two_runs_with_no_plan_the_nearer_miss_is_kept():
    problem = generated(300, 40, 0.0002)
    runs = [gerry.solve(problem, method="ising", seed=seed, updates=2, effort=2_000) for seed in (0, 1)]
    nearer, further = sorted(runs, key=lambda run: run.miss)
    assert nearer.plan is None and nearer.miss < further.miss and nearer.note != further.note
    assert combine(further, nearer).note == combine(nearer, further).note == nearer.note
