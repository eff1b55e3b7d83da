"""Neutral samples: what they record, that they repeat, and that they match GerryChain's."""

from collections import Counter
from dataclasses import replace
from functools import partial

import gerrychain
import numpy as np
import pytest
from distributed import LocalCluster
from gerrychain.proposals import recom

import gerry
from gerry.model.rules import CONSTRAINTS
from tests import known
from tests.search.test_map_rules import limited
from tests.search.test_real_maps import generated


def rows(sample):
    return sample.seats.tolist(), sample.cut_edges.tolist(), sample.shares.tolist()


def five_districts():
    return generated(200, districts=5, tolerance=0.05)


@pytest.mark.parametrize("make_problem", [five_districts, partial(known.named, "paper-rook-0A")])
def test_each_row_is_what_its_plan_scores(make_problem):
    problem = make_problem()
    sample = gerry.sample_plans(problem, 101, "B", every=3)
    assert sum(sample.by_seats.values()) == 101
    assert sample.examples.keys() == sample.by_seats.keys()
    for seats, plans in sample.examples.items():
        for plan in plans:
            scored = gerry.score(problem, plan)
            shares = sorted(1 - float(district.share) for district in scored.districts)
            same_shares = np.isclose(sample.shares, shares).all(axis=1)
            same_borders = sample.cut_edges == scored.metrics["cut_edges"]
            assert scored.seats["B"] == seats
            assert seats in sample.seats[same_shares & same_borders]


def test_what_a_limit_can_cap_is_read_by_its_key():
    problem = limited()
    sample = gerry.sample_plans(problem, 1)
    [[plan]] = sample.examples.values()
    assert sample.measures.keys() == {"cut_edges", "county_splits"}
    for constraint in CONSTRAINTS.values():
        if constraint.key in sample.measures:
            assert sample.measures[constraint.key].tolist() == [constraint.measure(problem.source, plan)]
    assert sample.measures["cut_edges"] is sample.cut_edges
    assert sample.measures["county_splits"] is sample.county_splits


@pytest.mark.parametrize("make_problem", [five_districts, partial(known.named, "paper-rook-0A")])
def test_splits_are_not_measured_without_counties(make_problem):
    sample = gerry.sample_plans(make_problem(), 1)
    assert sample.measures.keys() == {"cut_edges"}
    assert sample.county_splits is None


def test_one_core_two_cores_and_a_cluster_give_the_same_sample():
    sampling = partial(gerry.sample_plans, five_districts(), 200, seed=5)
    with LocalCluster(
        n_workers=1, processes=False, host="127.0.0.1", dashboard_address=None, protocol="tcp"
    ) as cluster:
        assert rows(sampling(jobs=1)) == rows(sampling(jobs=2)) == rows(sampling(scheduler=cluster.scheduler_address))
    assert rows(sampling(seed=6)) != rows(sampling())


def test_the_chain_has_gerrychains_distribution():
    problem = generated(24, districts=3, tolerance=0.2)
    graph = problem.graph.to_networkx()
    for unit, people in enumerate(problem.source.population):
        graph.nodes[unit]["people"] = people
    start = dict(enumerate(gerry.solve(problem).plan.tolist()))
    updaters = {"people": gerrychain.updaters.Tally("people")}
    first = gerrychain.Partition(gerrychain.Graph.from_networkx(graph), start, updaters)
    proposal = partial(recom, pop_col="people", pop_target=problem.source.population.sum() / 3, epsilon=0.2)
    their_chain = gerrychain.MarkovChain(proposal, initial_partition=first, total_steps=3_000, rng=0)
    theirs = Counter(len(plan["cut_edges"]) for plan in their_chain)
    ours = Counter(gerry.sample_plans(problem, 30_000).cut_edges.tolist())
    differences = [abs(theirs[cut] / 3_000 - ours[cut] / 30_000) for cut in theirs | ours]
    total_variation = sum(differences) / 2
    assert total_variation < 0.06


def test_chains_that_differ_are_reported():
    sample = gerry.sample_plans(five_districts(), 4_000)
    assert sample.chains_agree
    assert sample.r_hat < 1.1
    first_chain_shifted = np.where(sample.chain == 0, sample.seats + 3, sample.seats)
    assert replace(sample, seats=first_chain_shifted).chains_agree is False
    assert gerry.sample_plans(sample.problem, 400, chains=1).chains_agree is None


def test_one_district_and_too_large_a_sample():
    assert gerry.sample_plans(generated(24, districts=1), 5).cut_edges.tolist() == [0] * 5
    with pytest.raises(gerry.LimitError, match="GERRY_MAX_SAMPLE"):
        gerry.sample_plans(generated(24, districts=3, tolerance=0.2), 10**9)
