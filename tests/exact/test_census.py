import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.stats import chisquare

import gerry
from gerry.exact import census
from gerry.model.random_grids import random_grid
from tests import known
from tests.brute import Small, parties, small_problems


@settings(max_examples=300)
@given(small_problems(), parties)
def test_counts_and_samples_agree_with_brute_force(small, party):
    counted = gerry.count_plans(small.problem(), party)
    assert counted.by_seats == small.by_seats(party)
    for seats in counted.by_seats:
        assert small.seats_if_valid(counted.sample(1, seats)[0], party) == seats


@pytest.mark.parametrize("case", known.load("census.jsonl"), ids=lambda case: case["name"])
def test_known_histograms(case):
    expected = {int(seats): plans for seats, plans in case["plans_by_seats"].items()}
    assert gerry.count_plans(known.problem_of(case)).by_seats == expected


@pytest.mark.parametrize(
    ("shape", "size", "adjacency", "plans"),
    [
        ((5, 5), 5, "queen", 1_397_790),  # MGGG's table of grid partitions
        ((6, 6), 12, "rook", 264_500),  # the same
        ((7, 7), 7, "rook", 158_753_814),  # the same
        ((5, 12), 5, "rook", 6_048_166_230),  # OEIS A174249
        ((12, 3), 18, "rook", 5_717),  # OEIS A167242
    ],
)
def test_published_totals(shape, size, adjacency, plans):
    assert gerry.count_plans(gerry.Problem.from_grid(np.zeros(shape), size, adjacency=adjacency)).total == plans


def test_counts_do_not_overflow():
    """On a 2 x n strip with A along the top, upright dominoes tie, and each flat pair wins A one seat."""
    n = 400
    counted = gerry.count_plans(gerry.Problem.from_grid([[1] * n, [0] * n], 2))
    assert counted.by_seats == {pairs: math.comb(n - pairs, pairs) for pairs in range(n // 2 + 1)}
    assert all(type(plans) is int for plans in counted.by_seats.values())
    assert gerry.score(counted.problem, counted.sample(1, 110)[0]).seats["A"] == 110


def test_a_long_ring_is_counted():
    """Dominoes on a periodic 2 x n strip: the Lucas number L(n), and 2 more where n is even."""
    lucas = [2, 1]
    while len(lucas) <= 60:
        lucas.append(lucas[-1] + lucas[-2])
    assert gerry.count_plans(gerry.Problem.from_grid(np.zeros((2, 60)), 2, periodic=True)).total == lucas[60] + 2


@pytest.mark.parametrize("seats", [None, 2])
def test_sampling_is_uniform(seats):
    small = Small(random_grid(4, 4, seed=1).tolist(), 4)
    counted = gerry.count_plans(small.problem())
    expected = 117 if seats is None else small.by_seats("A")[seats]
    drawn = Counter(plan.tobytes() for plan in counted.sample(40 * expected, seats))
    assert len(drawn) == expected > 5
    assert chisquare(list(drawn.values())).pvalue > 0.01


def test_sampling_an_outcome_that_no_plan_has():
    with pytest.raises(gerry.GerryError, match="No valid plan gives party A 3 seats"):
        gerry.count_plans(known.named("all-b")).sample(1, 3)


@pytest.mark.parametrize(("shape", "size"), [((10, 10), 5), ((8, 8), 32), ((50, 50), 5)])
def test_too_large_a_census_is_refused(shape, size, monkeypatch):
    monkeypatch.setenv("GERRY_MAX_CENSUS_MB", "64")
    with pytest.raises(gerry.LimitError, match="limit"):
        gerry.count_plans(gerry.Problem.from_grid(np.zeros(shape), size))


def test_a_shape_is_built_once_and_the_cache_is_bounded():
    built = []
    for columns in [*range(2, 30), 29]:
        ticks = []
        gerry.count_plans(gerry.Problem.from_grid(random_grid(3, columns, seed=len(built)), 3), progress=ticks.append)
        built.append(min(ticks) < census.BUILDING)
    assert built[-2:] == [True, False]
    assert len(census._cache) == census.CACHED_SHAPES
