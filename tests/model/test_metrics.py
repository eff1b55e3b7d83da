import math

import gerrychain
import numpy as np
import pytest
from gerrychain.metrics import polsby_popper
from hypothesis import given

import gerry
from gerry.files.exports import write_graph
from gerry.model.random_grids import random_grid
from tests.brute import small_problems

SIGNED = ("efficiency_gap", "mean_median", "partisan_bias")


@pytest.mark.parametrize("seed", range(12))
def test_gerrychain_loads_the_export_and_agrees(seed, tmp_path):
    most = (1, 3, 7)[seed % 3]
    problem = gerry.Problem.from_grid(random_grid(5, 7, share=0.46, votes_per_cell=most, seed=seed), 5, most)
    plan = gerry.count_plans(problem).sample(seed=seed)[0]
    (tmp_path / "graph.json").write_text(write_graph(problem, plan))
    updaters = {"vote": gerrychain.Election("vote", {"A": "A", "B": "B"})}
    theirs = gerrychain.Partition(gerrychain.Graph.from_json(str(tmp_path / "graph.json")), "district", updaters)

    ours = gerry.score(problem, plan)
    assert ours.seats == {party: theirs["vote"].seats(party) for party in "AB"}
    assert ours.metrics["cut_edges"] == len(theirs["cut_edges"])
    for name in SIGNED:
        assert ours.metrics[name] == pytest.approx(getattr(theirs["vote"], name)())
    padded = np.pad(plan, 1)
    perimeters = {d: sum(np.diff(padded == d, axis=axis).sum() for axis in (0, 1)) for d in range(1, 8)}

    class Shapes(dict):
        parts = perimeters

    roundness = polsby_popper(Shapes(area=dict.fromkeys(perimeters, 5), perimeter=perimeters))
    assert {d.number: d.polsby_popper for d in ours.districts} == pytest.approx(roundness)


@given(small_problems())
def test_swapping_the_parties_flips_each_sign(small):
    problem = small.problem()
    if (plan := gerry.solve(problem).plan) is None:
        return
    small.grid = [[None if v is None else small.votes_per_cell - v for v in row] for row in small.grid]
    before, after = gerry.score(problem, plan, "A"), gerry.score(small.problem(), plan, "B")
    assert before.seats == {"A": after.seats["B"], "B": after.seats["A"]}
    assert [before.metrics[name] for name in SIGNED] == [after.metrics[n] and -after.metrics[n] for n in SIGNED]


def test_a_worked_example():
    scored = gerry.score(gerry.Problem.from_grid([[6, 6, 0]], 1, votes_per_cell=10), [[1, 2, 3]])
    assert [d.wasted for d in scored.districts] == [{"A": 1, "B": 4}, {"A": 1, "B": 4}, {"A": 0, "B": 5}]
    expected = {"efficiency_gap": 11 / 30, "mean_median": 0.2, "partisan_bias": 1 / 6, "cut_edges": 2}
    assert scored.metrics == pytest.approx(expected | {"polsby_popper": math.pi / 4})
    assert scored.seats_votes == ((0, 0), (0.3, 0), (0.3, 2 / 3), (0.9, 2 / 3), (0.9, 1), (1, 1))


def test_ties_and_uniform_plans_favour_nobody():
    scored = gerry.score(gerry.Problem.from_grid([[1, 0]] * 3, 2), [[1, 1], [2, 2], [3, 3]])
    assert scored.seats == {"A": 0, "B": 0}
    assert [scored.metrics[name] for name in SIGNED] == [0, 0, 0]


def test_what_is_not_defined_is_none():
    metrics = gerry.score(gerry.Problem.from_grid(np.ones((3, 3)), 9, periodic=True), np.ones((3, 3))).metrics
    assert [metrics[name] for name in ("mean_median", "partisan_bias", "polsby_popper")] == [None] * 3


def test_an_invalid_plan_has_no_seats_or_metrics():
    scored = gerry.score(gerry.Problem.from_grid([[1, 1, 0, 0]], 2), [[1, 2, 1, 2]])
    assert (scored.valid, scored.seats, scored.metrics) == (False, None, None)
