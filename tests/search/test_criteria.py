"""The kernels for real maps tally any columns, and wins are one case of that."""

import inspect
import re

import numpy as np
import pytest

import gerry
from gerry.ising import coarse, cooling, energy, potts, spins
from gerry.ising.polishing import CUT_EDGE_WEIGHT, POPULATION_WEIGHT, SPLIT_WEIGHT
from gerry.model.graph import read_only
from gerry.recom import map_chain, map_climb, recording
from gerry.search import criteria
from gerry.search.kernel import random_state
from tests.ising.test_repair import neutral_plan
from tests.search.test_map_rules import by_hand, limited


def counting(columns, labels):
    """For each district, whether the sum of each column is above 0."""
    return np.array([(columns[labels == label].sum(axis=0) > 0).all() for label in np.unique(labels)])


def arbitrary_criterion(problem):
    """Two columns that have nothing to do with the votes."""
    columns = np.random.default_rng(0).integers(-5, 6, size=(len(problem.graph), 2))
    return criteria.Criterion(read_only(columns), scales=np.full(2, 0.1))


@pytest.mark.parametrize("module", [spins, energy, potts, coarse, cooling, map_chain, map_climb, recording])
def test_no_kernel_names_a_party_or_an_election(module):
    words = set(re.findall("[a-z]+", inspect.getsource(module).lower()))
    assert not words & {"party", "vote", "votes", "win", "wins", "won", "election", "elections"}


@pytest.mark.parametrize("party", "AB")
@pytest.mark.parametrize("share", [0.5, 0.53])
def test_safe_wins_in_several_elections_are_columns(party, share):
    problem = limited(win_share=share)
    plan = neutral_plan(problem)
    _, _, worst_shares = by_hand(problem, plan, party)
    for criterion in (criteria.winning(problem, problem.contest(party)), criteria.winning_with(problem, party, share)):
        assert np.array_equal(counting(criterion.columns, plan), worst_shares > share)


@pytest.mark.parametrize(("ties", "expected"), [("nobody", [False, False, True]), ("favoured", [False, True, True])])
def test_a_grids_wins_are_columns_under_either_rule_for_ties(ties, expected):
    problem = gerry.Problem.from_grid([[0, 2], [1, 2], [2, 2]], district_size=2, votes_per_cell=3, ties=ties)
    rows = np.array([0, 0, 1, 1, 2, 2])
    assert counting(problem.contest("A").columns, rows).tolist() == expected


def test_the_annealer_gains_districts_by_any_columns_and_keeps_its_totals_true():
    problem = limited()
    criterion = arbitrary_criterion(problem)
    model = spins.model_of(problem, criterion)
    start = neutral_plan(problem) - 1
    goal = int(counting(criterion.columns, start).sum()) + 1
    state = spins.spins_of(model, start)
    round = potts.Round(
        moves=200_000,
        redraw_share=0.15,
        temperature=potts.Ramp(2.0, 0.3),
        population_weight=POPULATION_WEIGHT,
        pull_weight=potts.Ramp(20.0, 100.0),
        split_weight=SPLIT_WEIGHT,
        cut_edge_weight=CUT_EDGE_WEIGHT,
        miss_cost=7.0,
        goal=goal,
        held=goal,
        most_pulled=goal,
    )
    potts.anneal(model, state, round, 0, round.moves, random_state(np.random.default_rng(0)))
    assert gerry.score(problem, state.best_labels + 1).valid
    assert counting(criterion.columns, state.best_labels).sum() == goal

    afresh = spins.spins_of(model, state.labels)
    afresh.totals[spins.FAULTS] = state.totals[spins.FAULTS]  # it is worked out only when a plan is ranked
    for name in ("totals", "people", "sums", "shortfalls", "piece_units", "piece_people"):
        assert np.array_equal(getattr(state, name), getattr(afresh, name)), name


def test_the_chain_gains_districts_by_any_columns():
    problem = limited()
    columns = arbitrary_criterion(problem).columns
    best = (neutral_plan(problem) - 1).astype(np.int32)
    before = int(counting(columns, best).sum())
    chain = map_chain.new_chain(problem, columns, best, np.random.default_rng(0))
    aim = map_climb.ClimbAim(hits=before + 1, wants_counting=True, scale=20.0, temperature=0.03)
    assert map_climb.climb(chain, aim, 5_000_000, best, before) == before + 1
    assert counting(columns, best).sum() == before + 1
    assert gerry.score(problem, best + 1).valid
