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
from tests.search.test_real_maps import check, generated

ELECTIONS = [("DEM", "REP"), ("DEM2", "REP2")]
BUDGETS = {"auto": {"work": 400_000}, "ising": {"updates": 10}, "recom": {"work": 400_000}}


@cache
def state():
    return with_counties(generated_map(900, 1), 5)


@cache
def limited(splits=7, cut_edges=250, votes=tuple(ELECTIONS), **more):
    limits = {"max_splits": splits, "max_cut_edges": cut_edges}
    return gerry.Problem.from_map(state(), 6, "TOTPOP", votes, 0.02, **limits, **more)


def by_hand(problem, plan, party="A"):
    """Splits, cut edges, and the party's worst share in each district, from the table."""
    districts = state().assign(district=plan).groupby("district")
    sums = districts[["DEM", "REP", "DEM2", "REP2"]].sum()
    shares = [sums[pair["AB".index(party)]] / sums[list(pair)].sum(axis=1) for pair in ELECTIONS]
    cut = sum(plan[one] != plan[other] for one, other in problem.source.edges)
    return districts.county.nunique().sum() - 25, cut, np.min(shares, axis=0)


@pytest.mark.parametrize("method", BUDGETS)
@pytest.mark.parametrize(("party", "target", "share"), [("A", None, 0.5), ("B", None, 0.53), ("B", 3, 0.5)])
def test_each_method_keeps_all_the_rules_at_once(method, party, target, share):
    result = gerry.solve(problem := limited(win_share=share), party, target, method, **BUDGETS[method])
    splits, cut, shares = by_hand(problem, result.plan, party)
    assert splits <= 7 and cut <= 250 and target in (None, result.seats)
    assert (result.seats, result.narrowest_win) == ((shares > share).sum(), pytest.approx(shares[shares > share].min()))
    alone = [limited(votes=pair, win_share=share).counting_bound(party) for pair in ELECTIONS]
    assert result.seats <= result.upper_bound <= min(alone)


def test_a_neutral_sample_keeps_the_limits_and_ignores_the_votes():
    sample = gerry.sample_plans(problem := limited(), 400)
    assert sample.county_splits.max() <= 7 and sample.cut_edges.max() <= 250 and len({*sample.cut_edges}) > 10
    rows = set(zip(sample.county_splits, sample.cut_edges, sample.seats, strict=True))
    for plan in (plan for plans in sample.examples.values() for plan in plans):
        splits, cut, shares = by_hand(problem, plan)
        assert (splits, cut, (shares > 0.5).sum()) in rows
    assert np.array_equal(gerry.sample_plans(limited(votes=("REP2", "DEM")), 400).cut_edges, sample.cut_edges)


def test_trees_hold_counties_together_only_under_a_limit():
    free, held = (gerry.sample_plans(limited(splits, None), 200).county_splits.mean() for splits in (None, 999))
    assert held < free / 2


def test_a_missed_limit_gives_a_slope_and_is_named():
    result = gerry.solve(limited(None, 120), method="ising", updates=6)
    assert result.plan is None and result.status == "unknown" and "over the limit of 120" in result.note
    missed = [(update.terms["H_cut"], update.objective + update.seats) for update in result.updates]
    assert all(over > 0 for over, _ in missed) and len({round(score, 6) for _, score in missed}) == 6
    assert "F" in result.updates[0].weights and "E" not in result.updates[0].weights


def test_too_few_splits_are_refused_at_once():
    problem = SmallMap(
        [["1", "1", "0"]] * 6, [(n, n + 1) for n in range(5)], 3, "0", counties="xxxxxy", max_splits=1
    ).problem()
    result = gerry.solve(problem, method="ising")
    assert (result.status, result.updates) == ("infeasible", ()) and "2 splits" in result.note


@pytest.mark.parametrize("method", BUDGETS)
def test_a_hopeless_search_gives_up_with_its_advice(method, monkeypatch):
    monkeypatch.setattr(annealer, "PATIENCE", 0)
    result = gerry.solve(generated(300, 40, 0.0002), method=method)
    assert (result.stopped, result.status) == ("gave_up", "unknown") and "larger tolerance" in result.note
    assert read_run(write_run(result)).stopped == "gave_up"


def test_few_units_to_a_district_still_beat_chance():
    problem = generated(300, 24, 0.02)
    result = gerry.solve(problem, method="ising", updates=8)
    check(problem, result)
    assert result.seats > gerry.sample_plans(problem, 200, every=5).seats.max()


def test_wins_are_widened_at_a_small_cost_in_borders(monkeypatch):
    wide = gerry.solve(problem := generated(), work=200_000)
    monkeypatch.setattr(polishing, "WIDENINGS", 0)
    narrow = gerry.solve(problem, work=200_000)
    costs = [gerry.score(problem, each.plan).metrics["cut_edges"] for each in (wide, narrow)]
    assert wide.seats == narrow.seats and wide.narrowest_win > narrow.narrowest_win and costs[0] <= 1.1 * costs[1]


def test_the_flags_take_limits_from_a_plan_and_score_any_election(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("state.geojson").write_text(state().rename(columns={"county": "region"}).to_json(to_wgs84=True))
    (first := gerry.solve(limited(), work=200_000)).save("first.csv")
    splits, cut, _ = by_hand(first.problem, first.plan)
    columns = "state.geojson --counties region --tolerance 0.02 --votes DEM REP --votes DEM2 REP2"
    main(f"solve {columns} --like first.csv --party B --work 300000 --out second.run.json".split())
    saved = gerry.load("second.run.json")
    assert saved.problem.rules == replace(first.problem.rules, max_splits=splits, max_cut_edges=cut)
    assert [*saved.problem.source.elections] == ELECTIONS and "in both elections" in capsys.readouterr().out
    main(f"score {columns} first.csv --election 1 --max-splits {splits - 1}".split())
    printed, scored = capsys.readouterr().out, gerry.score(first.problem, first.plan, election=1)
    assert "INVALID" in printed and f"{scored.districts[0].votes['A']:,.0f}" in printed
    assert all(f"{name} ({parts})" in printed for name, parts in scored.split_counties.items())
    assert sum(scored.split_counties.values()) - len(scored.split_counties) == splits


def test_a_stored_run_with_limits_opens():
    run = gerry.load(Path(__file__).parents[1] / "stored" / "run-3.json")
    rules, units = run.problem.rules, run.problem.source
    assert (rules.max_splits, rules.max_cut_edges, [*units.elections]) == (3, 40, ELECTIONS)
    assert (units.counties.column, len(run.updates), gerry.score(run.problem, run.plan).valid) == ("county", 2, True)
