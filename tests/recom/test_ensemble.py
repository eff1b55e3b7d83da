from collections import Counter
from dataclasses import replace
from functools import partial

import gerrychain
import numpy as np
import pytest
from distributed import LocalCluster
from gerrychain.proposals import recom

import gerry
from tests import known
from tests.search.test_real_maps import generated


def rows(sample):
    return sample.seats.tolist(), sample.cut_edges.tolist(), sample.shares.tolist()


@pytest.mark.parametrize("problem", [partial(generated, 200, 5, 0.05), partial(known.named, "paper-rook-0A")])
def test_each_row_is_what_its_plan_scores(problem):
    sample = gerry.sample_plans(problem := problem(), 101, "B", every=3)
    assert sum(sample.by_seats.values()) == 101 and sample.examples.keys() == sample.by_seats.keys()
    for seats, plans in sample.examples.items():
        for plan in plans:
            scored = gerry.score(problem, plan)
            shares = sorted(1 - float(district.share) for district in scored.districts)
            same = np.isclose(sample.shares, shares).all(axis=1) & (sample.cut_edges == scored.metrics["cut_edges"])
            assert scored.seats["B"] == seats and seats in sample.seats[same]


def test_one_core_two_cores_and_a_cluster_give_the_same_sample():
    sampling = partial(gerry.sample_plans, generated(200, 5, 0.05), 200, seed=5)
    with LocalCluster(
        n_workers=1, processes=False, host="127.0.0.1", dashboard_address=None, protocol="tcp"
    ) as cluster:
        assert rows(sampling(jobs=1)) == rows(sampling(jobs=2)) == rows(sampling(scheduler=cluster.scheduler_address))
    assert rows(sampling(seed=6)) != rows(sampling())


def test_the_chain_has_gerrychains_distribution():
    problem = generated(24, 3, 0.2)
    graph = problem.graph.to_networkx()
    for unit, people in enumerate(problem.source.population):
        graph.nodes[unit]["people"] = people
    start = dict(enumerate(gerry.solve(problem).plan.tolist()))
    updaters = {"people": gerrychain.updaters.Tally("people")}
    first = gerrychain.Partition(gerrychain.Graph.from_networkx(graph), start, updaters)
    proposal = partial(recom, pop_col="people", pop_target=problem.source.population.sum() / 3, epsilon=0.2)
    theirs = Counter(
        len(plan["cut_edges"])
        for plan in gerrychain.MarkovChain(proposal, initial_partition=first, total_steps=3_000, rng=0)
    )
    ours = Counter(gerry.sample_plans(problem, 30_000).cut_edges.tolist())
    assert sum(abs(theirs[cut] / 3_000 - ours[cut] / 30_000) for cut in theirs | ours) / 2 < 0.06


def test_chains_that_differ_are_reported():
    sample = gerry.sample_plans(generated(200, 5, 0.05), 4_000)
    assert sample.chains_agree and sample.r_hat < 1.1
    assert replace(sample, seats=sample.seats + 3 * (sample.chain == 0)).chains_agree is False
    assert gerry.sample_plans(sample.problem, 400, chains=1).chains_agree is None


def test_one_district_and_too_large_a_sample():
    assert gerry.sample_plans(generated(24, 1), 5).cut_edges.tolist() == [0] * 5
    with pytest.raises(gerry.LimitError, match="GERRY_MAX_SAMPLE"):
        gerry.sample_plans(generated(24, 3, 0.2), 10**9)
