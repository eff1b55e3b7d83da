"""Limits on splits and cut edges, several elections, and wider wins, on generated maps too large for brute force."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import gerry
from gerry.cli import main
from gerry.files.runs import read_run, write_run
from gerry.ising import annealer, polishing
from tests.brute_maps import SmallMap
from tests.generated import generated_map, with_counties
from tests.search.test_real_maps import check, cut_edges_of, generated

ELECTIONS = [("DEM", "REP"), ("DEM2", "REP2")]
COUNTIES = 25
MAX_SPLITS = 7
MAX_CUT_EDGES = 250
BUDGETS = {"auto": {"work": 400_000}, "ising": {"updates": 10}, "recom": {"work": 400_000}}


@cache
def state():
    return with_counties(generated_map(900, 1), 5)


@cache
def limited(splits=MAX_SPLITS, cut_edges=MAX_CUT_EDGES, votes=tuple(ELECTIONS), **more):
    return gerry.Problem.from_map(
        state(), 6, "TOTPOP", votes, tolerance=0.02, max_splits=splits, max_cut_edges=cut_edges, **more
    )


def by_hand(problem, plan, party="A"):
    """Splits, cut edges, and the party's worst share in each district, from the table."""
    districts = state().assign(district=plan).groupby("district")
    sums = districts[["DEM", "REP", "DEM2", "REP2"]].sum()
    side = "AB".index(party)
    shares = [sums[pair[side]] / sums[list(pair)].sum(axis=1) for pair in ELECTIONS]
    splits = districts.county.nunique().sum() - COUNTIES
    cut_edges = sum(plan[one] != plan[other] for one, other in problem.source.edges)
    return splits, cut_edges, np.min(shares, axis=0)


@pytest.mark.parametrize("method", BUDGETS)
@pytest.mark.parametrize(("party", "target", "share"), [("A", None, 0.5), ("B", None, 0.53), ("B", 3, 0.5)])
def test_each_method_keeps_all_the_rules_at_once(method, party, target, share):
    problem = limited(win_share=share)
    result = gerry.solve(problem, party, seats=target, method=method, **BUDGETS[method])
    splits, cut_edges, shares = by_hand(problem, result.plan, party)
    assert splits <= MAX_SPLITS
    assert cut_edges <= MAX_CUT_EDGES
    assert target in (None, result.seats)

    winning_shares = shares[shares > share]
    assert result.seats == len(winning_shares)
    assert result.narrowest_win == pytest.approx(winning_shares.min())

    bounds_alone = [limited(votes=pair, win_share=share).counting_bound(party) for pair in ELECTIONS]
    assert result.seats <= result.upper_bound <= min(bounds_alone)


def test_a_neutral_sample_keeps_the_limits_and_ignores_the_votes():
    problem = limited()
    sample = gerry.sample_plans(problem, 400)
    assert sample.county_splits.max() <= MAX_SPLITS
    assert sample.cut_edges.max() <= MAX_CUT_EDGES
    assert len(set(sample.cut_edges)) > 10

    rows = set(zip(sample.county_splits, sample.cut_edges, sample.seats, strict=True))
    for plans in sample.examples.values():
        for plan in plans:
            splits, cut_edges, shares = by_hand(problem, plan)
            assert (splits, cut_edges, (shares > 0.5).sum()) in rows

    with_other_votes = gerry.sample_plans(limited(votes=("REP2", "DEM")), 400)
    assert np.array_equal(with_other_votes.cut_edges, sample.cut_edges)


def test_trees_hold_counties_together_only_under_a_limit():
    free = gerry.sample_plans(limited(splits=None, cut_edges=None), 200)
    held = gerry.sample_plans(limited(splits=999, cut_edges=None), 200)
    assert held.county_splits.mean() < free.county_splits.mean() / 2


def test_a_missed_limit_gives_a_slope_and_is_named():
    result = gerry.solve(limited(splits=None, cut_edges=120), method="ising", updates=6)
    assert result.plan is None
    assert result.status == "unknown"
    assert "over the limit of 120" in result.note

    assert all(update.terms["H_cut"] > 0 for update in result.updates)
    scores_without_seats = {round(update.objective + update.seats, 6) for update in result.updates}
    assert len(scores_without_seats) == 6
    assert "F" in result.updates[0].weights
    assert "E" not in result.updates[0].weights


def test_too_few_splits_are_refused_at_once():
    path = [(unit, unit + 1) for unit in range(5)]
    small = SmallMap([["1", "1", "0"]] * 6, path, districts=3, tolerance="0", counties="xxxxxy", max_splits=1)
    result = gerry.solve(small.problem(), method="ising")
    assert result.status == "infeasible"
    assert result.updates == ()
    assert "2 splits" in result.note


@pytest.mark.parametrize("method", BUDGETS)
def test_a_hopeless_search_gives_up_with_its_advice(method, monkeypatch):
    monkeypatch.setattr(annealer, "PATIENCE", 0)
    result = gerry.solve(generated(300, districts=40, tolerance=0.0002), method=method)
    assert (result.stopped, result.status) == ("gave_up", "unknown")
    assert "larger tolerance" in result.note
    assert read_run(write_run(result)).stopped == "gave_up"


def test_few_units_to_a_district_still_beat_chance():
    problem = generated(300, districts=24, tolerance=0.02)
    result = gerry.solve(problem, method="ising", updates=8)
    check(problem, result)
    assert result.seats > gerry.sample_plans(problem, 200, every=5).seats.max()


def test_wins_are_widened_at_a_small_cost_in_borders(monkeypatch):
    problem = generated()
    wide = gerry.solve(problem, work=200_000)
    monkeypatch.setattr(polishing, "WIDENINGS", 0)
    narrow = gerry.solve(problem, work=200_000)
    assert wide.seats == narrow.seats
    assert wide.narrowest_win > narrow.narrowest_win
    assert cut_edges_of(problem, wide.plan) <= 1.1 * cut_edges_of(problem, narrow.plan)


def test_the_flags_take_limits_from_a_plan_and_score_any_election(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("state.geojson").write_text(state().rename(columns={"county": "region"}).to_json(to_wgs84=True))
    first = gerry.solve(limited(), work=200_000)
    first.save("first.csv")
    splits, cut_edges, _ = by_hand(first.problem, first.plan)

    columns = "state.geojson --counties region --tolerance 0.02 --votes DEM REP --votes DEM2 REP2"
    main(f"solve {columns} --like first.csv --party B --work 300000 --out second.run.json".split())
    saved = gerry.load("second.run.json")
    assert saved.problem.rules == replace(first.problem.rules, max_splits=splits, max_cut_edges=cut_edges)
    assert list(saved.problem.source.elections) == ELECTIONS
    assert "in both elections" in capsys.readouterr().out

    main(f"score {columns} first.csv --election 1 --max-splits {splits - 1}".split())
    printed = capsys.readouterr().out
    scored = gerry.score(first.problem, first.plan, election=1)
    assert "INVALID" in printed
    assert f"{scored.districts[0].votes['A']:,.0f}" in printed
    assert all(f"{name} ({parts})" in printed for name, parts in scored.split_counties.items())
    assert sum(scored.split_counties.values()) - len(scored.split_counties) == splits


def test_a_stored_run_with_limits_opens():
    run = gerry.load(Path(__file__).parents[1] / "stored" / "run-3.json")
    rules = run.problem.rules
    assert (rules.max_splits, rules.max_cut_edges) == (3, 40)
    assert list(run.problem.source.elections) == ELECTIONS
    assert run.problem.source.counties.column == "county"
    assert len(run.updates) == 2
    assert gerry.score(run.problem, run.plan).valid
