"""The contract that every method keeps, then what exact, recom and auto each promise."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gerry
from gerry.exact import search
from gerry.model.random_grids import random_grid
from gerry.sampling import sample_plans
from tests import known
from tests.brute import Small, parties, small_problems

BUDGETS = {"exact": {}, "auto": {}, "recom": {"work": 5_000}, "ising": {"updates": 3, "effort": 200}}
every_method = pytest.mark.parametrize("method", BUDGETS)


@every_method
@settings(max_examples=200)
@given(small=small_problems(), party=parties, target=st.none() | st.integers(0, 5))
def test_every_claim_agrees_with_brute_force(method, small, party, target):
    attainable = small.by_seats(party)
    result = gerry.solve(small.problem(), party, target, method, **BUDGETS[method])
    aim = 99 if target is None else target
    assert result.upper_bound >= max(attainable, default=0)
    assert (result.plan is None) == (result.status in ("infeasible", "unknown"))
    assert not (result.status == "infeasible" and attainable)
    if result.plan is not None:
        assert small.seats_if_valid(result.plan, party) == result.seats
        assert result.method in (("exact", "recom") if method == "auto" else (method,))
    if result.status == "optimal":
        assert abs(result.seats - aim) == min(abs(seats - aim) for seats in attainable)
    if method in ("exact", "auto"):
        assert result.status == ("optimal" if attainable else "infeasible")


@every_method
def test_the_same_seed_gives_the_same_plan(method):
    first, again, other = (
        gerry.solve(known.named("paper-rook-0A"), method=method, seed=seed, **BUDGETS[method]) for seed in (1, 1, 2)
    )
    assert (first.plan == again.plan).all()
    assert (first.plan != other.plan).any()


@every_method
def test_stop_keeps_the_best_so_far(method):
    problem, seen = gerry.Problem.from_grid(random_grid(14, 15, clustering=0.6, seed=1)), []
    result = gerry.solve(
        problem, method=method, progress=seen.append, stop=lambda: bool(seen) and seen[-1].plan is not None
    )
    assert (result.stopped, result.status, result.seats) == ("cancelled", "feasible", seen[-1].seats)
    assert gerry.score(problem, result.plan).valid


@every_method
def test_a_time_limit_is_reported(method):
    result = gerry.solve(known.named("large-50x50-by-5"), method=method, time_limit=0)
    assert (result.stopped, result.upper_bound) == ("time_limit", 416)


@every_method
@pytest.mark.parametrize(
    ("name", "status", "seats"),
    [("all-b", "optimal", 0), ("one-cell", "optimal", 1), ("no-plan-diagonal", "infeasible", None)],
)
def test_degenerate_problems_end_with_a_proof(method, name, status, seats):
    result = gerry.solve(known.named(name), method=method)
    assert (result.status, result.seats, result.stopped) == (status, seats, "proven")


@pytest.mark.parametrize("method", ["ising", "recom"])
def test_a_search_that_fails_does_not_claim_impossibility(method):
    assert gerry.solve(known.named("no-plan-cross"), method=method, **BUDGETS[method]).status == "unknown"


@pytest.mark.parametrize(
    "options",
    [
        {"party": "C"},
        {"seats": -1},
        {"method": "magic"},
        {"seed": 1.5},
        {"time_limit": float("nan")},
        {"method": "exact", "sampler": "tabu"},
        {"method": "ising", "sampler": "qbsolv"},
        {"method": "ising", "updates": 0},
        {"method": "ising", "updates": 10**9},
        {"method": "ising", "work": 5},
        {"method": "ising", "window": 3},
        {"method": "ising", "sampler": "tabu", "window": 1},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(gerry.GerryError):
        gerry.solve(known.named("all-b"), **options)


@pytest.mark.parametrize("method", ["exact", "auto"])
@pytest.mark.parametrize("case", known.OPTIMA, ids=lambda case: case["name"])
def test_known_optima_are_proven(case, method):
    result = gerry.solve(known.problem_of(case), case["party"], method=method)
    assert result.seats == case["max_seats"]
    assert (result.status, result.upper_bound) == (
        ("infeasible", 0) if result.plan is None else ("optimal", result.seats)
    )


@pytest.mark.parametrize("method", ["exact", "auto"])
@pytest.mark.parametrize("seed", range(30))
def test_pricing_and_restarts_agree_with_the_census(seed, method, monkeypatch):
    """Problems small enough for brute force end in the first try, so here the first tries are cut short."""
    monkeypatch.setattr(search, "first_limit", lambda *_: 40)
    most = 1 + seed % 3
    grid = random_grid(6, 6, share=0.35 + seed / 100, clustering=seed % 5 / 5, votes_per_cell=most, seed=seed)
    problem = gerry.Problem.from_grid(grid, (3, 4)[seed % 2], most, ties=("nobody", "favoured")[seed % 4 // 2])
    attainable = gerry.count_plans(problem).by_seats
    for target, expected in ((None, max(attainable)), (0, min(attainable))):
        result = gerry.solve(problem, seats=target, method=method)
        assert (result.seats, result.status, result.stopped) == (expected, "optimal", "proven")
        assert result.upper_bound >= max(attainable)


@pytest.mark.parametrize(("shape", "periodic"), [((5, 60), False), ((14, 15), False), ((4, 50), True)])
def test_exact_has_no_cell_ceiling(shape, periodic):
    grid = random_grid(*shape, share=0.52, seed=4).tolist()
    small = Small(grid, periodic=periodic)
    result = gerry.solve(small.problem(), seats=len(small.cells) * 3 // 20, method="exact")
    assert result.status == "optimal"
    assert small.seats_if_valid(result.plan) == result.target


@pytest.mark.parametrize("shape", [(7, 10), (50, 50)])
def test_one_huge_district(shape):
    result = gerry.solve(gerry.Problem.from_grid(np.ones(shape), shape[0] * shape[1]), method="exact")
    assert (result.status, result.seats) == ("optimal", 1)


@pytest.mark.parametrize("method", ["exact", "auto"])
def test_a_run_ends_when_prices_finish_the_proof(method):
    problem = gerry.Problem.from_grid(10 * random_grid(7, 10), votes_per_cell=10)
    result = gerry.solve(problem, "B", method=method)
    assert (result.seats, result.stopped) == (max(gerry.count_plans(problem, "B").by_seats), "proven")


def test_exact_stops_at_the_memory_limit_with_an_honest_bound(monkeypatch):
    monkeypatch.setenv("GERRY_MAX_SEARCH_MB", "2")
    unlisted = gerry.solve(known.named("large-20x20-by-25"), method="exact")
    assert (unlisted.status, unlisted.stopped, unlisted.upper_bound) == ("unknown", "memory", 15)
    assert "GERRY_MAX_SEARCH_MB" in unlisted.note
    unfinished = gerry.solve(gerry.Problem.from_grid(random_grid(10, 10, seed=1897)), method="exact")
    assert (unfinished.status, unfinished.stopped, unfinished.upper_bound) == ("feasible", "memory", 16)


def test_equally_good_plans_are_made_compact():
    problem = known.named("paper-rook-0A")
    typical = [gerry.score(problem, plan).metrics["cut_edges"] for plan in gerry.count_plans(problem).sample(50, 11)]
    assert gerry.score(problem, gerry.solve(problem).plan).metrics["cut_edges"] < np.quantile(typical, 0.1)


@pytest.mark.parametrize("method", ["recom", "auto"])
@pytest.mark.parametrize(("name", "seats"), [("large-20x20-by-5", 66), ("large-20x20-by-25", 15)])
def test_big_grids_reach_the_bound(name, seats, method):
    result = gerry.solve(known.named(name), method=method)
    assert (result.seats, result.status, result.gap) == (seats, "optimal", 0)


@pytest.mark.parametrize("target", [18, 40, 60])
def test_recom_meets_a_target_from_either_side(target):
    assert gerry.solve(known.named("large-20x20-by-5"), seats=target, method="recom").seats == target


def test_the_recombination_sample_is_valid_and_moves():
    small = Small(random_grid(6, 6).tolist(), 9)
    plans = [sample_plans(small.problem(), 1, seed=seed).examples.popitem()[1][0] for seed in range(40)]
    assert all(small.seats_if_valid(plan) is not None for plan in plans)
    assert len({plan.tobytes() for plan in plans}) > 30
    with pytest.raises(gerry.GerryError, match="No valid map was found"):
        sample_plans(known.named("no-plan-cross"), 1)


@pytest.mark.parametrize(("method", "size"), [("auto", 4), ("auto", 5), ("ising", 5)])
@pytest.mark.parametrize("ties", ["nobody", "favoured"])
def test_the_same_voters_at_another_scale_get_the_same_plan_and_proof(method, size, ties):
    grid = random_grid(6, 10, seed=3)
    one, five = (gerry.Problem.from_grid(grid * scale, size, scale, ties=ties) for scale in (1, 5))
    small, large = (gerry.solve(problem, method=method) for problem in (one, five))
    assert (large.status, large.upper_bound, large.plan.tolist()) == ("optimal", small.upper_bound, small.plan.tolist())
    assert five.counting_bound() == min(five.district_count, 150 // ((5 * size + 1 + (ties == "nobody")) // 2))
