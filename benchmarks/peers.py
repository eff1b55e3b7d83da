"""The same problems in GerryChain and in OR-Tools CP-SAT: first for grids, and then for real maps."""

import itertools
import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import gerrychain
import networkx as nx
import numpy as np
from gerrychain.optimization import SingleMetricOptimizer
from gerrychain.proposals import recom
from gerrychain.tree import bipartition_tree
from ortools.sat.python import cp_model

from gerry import Problem, sample_plans
from gerry.exact.candidates import count_candidates, list_candidates
from gerry.model.rules import Rules

STEPS_PER_BURST = 10
ENDLESS_BURSTS = 10**8  # so many that only the goal or the clock ends a search
MOST_PART_CREDIT = 0.99  # below 1, so that a tied district does not score as a seat
COUNTY_SURCHARGE = 1.0  # on an edge between counties, so that spanning trees tend to keep each county whole

MOST_CANDIDATES = 10**6  # districts that CP-SAT can choose from
PORTFOLIO = {"num_workers": 8}  # CP-SAT's usual mix of searches; left to itself on two cores it is far slower
TUNED = {"num_workers": 1, "linearization_level": 2, "cp_model_presolve": False}  # the fastest that we found


def _snake_plan(problem: Problem) -> dict[int, int]:
    """Each cell's district, when districts are cut from a path that runs along the rows, turning at each end."""
    rows, columns = problem.cells.positions.T
    width = problem.cells.shape[1]
    runs_backwards = rows % 2 == 1
    place_in_row = np.where(runs_backwards, width - 1 - columns, columns)
    place_on_path = rows * width + place_in_row
    districts = place_on_path // problem.district_size
    return dict(enumerate(districts.tolist()))


def _first_grid_partition(problem: Problem, party: str) -> gerrychain.Partition:
    """GerryChain's own seeding often fails at exact balance, so it is handed a first plan for free."""
    graph = problem.graph.to_networkx()
    for cell, votes in enumerate(problem.contest(party).votes.tolist()):
        graph.nodes[cell].update(population=1, votes=votes)
    updaters = {name: gerrychain.updaters.Tally(name) for name in ("population", "votes")}
    return gerrychain.Partition(gerrychain.Graph.from_networkx(graph), _snake_plan(problem), updaters)


def _grid_proposal(problem: Problem) -> Any:
    """A ReCom step that keeps the districts exactly equal."""
    cut_tree = partial(bipartition_tree, max_attempts=100, warn_attempts=1_000, allow_pair_reselection=True)
    return partial(
        recom, pop_col="population", pop_target=problem.district_size, epsilon=0, bipartition_tree_fn=cut_tree
    )


def short_bursts(problem: Problem, party: str, goal: int, seconds: float) -> int:
    """The most seats that short bursts reach on a grid before they meet `goal` or run out of time.

    The score gives part credit for the nearest loss, as GerryChain's own `Gingleator.reward_partial_dist` does.
    """
    deadline = time.perf_counter() + seconds
    needed = problem.contest(party).needed

    def score(partition: gerrychain.Partition) -> float:
        tallies = partition["votes"].values()
        seats = sum(votes >= needed for votes in tallies)
        nearest_loss = max((votes for votes in tallies if votes < needed), default=0)
        return seats + nearest_loss / needed

    optimizer = SingleMetricOptimizer(
        _grid_proposal(problem),
        constraints=[],
        initial_state=_first_grid_partition(problem, party),
        optimization_metric_fn=score,
        rng=0,
    )
    best = 0
    for partition in optimizer.short_bursts(STEPS_PER_BURST, ENDLESS_BURSTS):
        best = max(best, int(score(partition)))
        if best >= goal or time.perf_counter() > deadline:
            break
    return best


def recom_steps(problem: Problem, steps: int) -> None:
    """Run a neutral chain on a grid, for the caller to time."""
    first = _first_grid_partition(problem, "A")
    for _ in gerrychain.MarkovChain(_grid_proposal(problem), initial_partition=first, total_steps=steps, rng=0):
        pass


def set_partitioning(problem: Problem, party: str, settings: dict[str, int]) -> int:
    """The most seats on a grid, proven by CP-SAT. It is given our candidate districts and our bound on the seats."""
    contest = problem.contest(party)
    count = count_candidates(problem.cells, problem.district_size, most=MOST_CANDIDATES) or 0
    candidates, _ = list_candidates(problem.cells, problem.district_size, count)  # a row of cells for each

    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in candidates]
    for cell in range(len(problem.graph)):
        holds_cell = (candidates == cell).any(axis=1)
        model.add_exactly_one(itertools.compress(chosen, holds_cell))
    is_won = contest.votes[candidates].sum(axis=1) >= contest.needed
    seats = sum(itertools.compress(chosen, is_won))
    model.add(seats <= problem.counting_bound(party))
    model.maximize(seats)

    solver = cp_model.CpSolver()
    for name, value in settings.items():
        setattr(solver.parameters, name, value)
    if solver.solve(model) != cp_model.OPTIMAL:
        raise RuntimeError("CP-SAT ended without a proof.")
    return round(solver.objective_value)


def _neutral_plan(problem: Problem) -> dict[int, int]:
    """Each unit's district, in a plan from our own neutral sampler."""
    _, plans = sample_plans(problem, steps=1).examples.popitem()
    return dict(enumerate(plans[0].tolist()))


def _first_map_partition(problem: Problem, party: str) -> gerrychain.Partition:
    """A neutral first plan of a real map, which GerryChain is handed for free.

    Its "margins" are each district's lead in its worst election. A district is won when that is above 0.
    """
    margins = {f"margin{election}": values for election, values in enumerate(problem.contest(party).margins.T)}
    columns = {"population": problem.quota.people} | margins
    if problem.counties:
        columns["county"] = problem.counties.of_unit
    graph = problem.graph.to_networkx()
    for name, values in columns.items():
        nx.set_node_attributes(graph, dict(enumerate(values.tolist())), name)

    def worst_margins(partition: gerrychain.Partition) -> list[int]:
        return [min(partition[name][district] for name in margins) for district in partition.parts]

    updaters: dict[str, Any] = {name: gerrychain.updaters.Tally(name) for name in ("population", *margins)}
    updaters["margins"] = worst_margins
    return gerrychain.Partition(gerrychain.Graph.from_networkx(graph), _neutral_plan(problem), updaters)


def _map_proposal(problem: Problem) -> Any:
    """A ReCom step that keeps the districts within the problem's tolerance."""
    rules = problem.rules
    cut_tree = partial(bipartition_tree, max_attempts=1_000, warn_attempts=10_000, allow_pair_reselection=True)
    return partial(
        recom,
        pop_col="population",
        pop_target=problem.quota.people.sum() / problem.district_count,
        epsilon=rules.tolerance,
        region_surcharge=None if rules.max_splits is None else {"county": COUNTY_SURCHARGE},
        bipartition_tree_fn=cut_tree,
    )


def _constraint_check(rules: Rules, graph: Any) -> Callable[[gerrychain.Partition], bool]:
    """A test of whether a partition of GerryChain's `graph` keeps the constraints on cut edges and county splits."""
    county_of = {node: graph.node_data(node).get("county") for node in graph.node_indices}

    def keeps_constraints(partition: gerrychain.Partition) -> bool:
        if rules.max_cut_edges is not None and len(partition["cut_edges"]) > rules.max_cut_edges:
            return False
        if rules.max_splits is None:
            return True
        pieces = {(county, partition.assignment.mapping[node]) for node, county in county_of.items()}
        splits = len(pieces) - len(set(county_of.values()))
        return splits <= rules.max_splits

    return keeps_constraints


def _map_seats(partition: gerrychain.Partition) -> int:
    return sum(margin > 0 for margin in partition["margins"])


def map_bursts(problem: Problem, party: str, seconds: float) -> int:
    """The most seats that short bursts reach on a real map in `seconds`, with part credit for the nearest loss."""
    first = _first_map_partition(problem, party)
    keeps_constraints = _constraint_check(problem.rules, first.graph)
    deadline = time.perf_counter() + seconds
    widest_margin = abs(problem.contest(party).votes).sum()

    def score(partition: gerrychain.Partition) -> float:
        losses = [margin for margin in partition["margins"] if margin <= 0]
        nearness = 1 + max(losses) / widest_margin if losses else 0
        return _map_seats(partition) + MOST_PART_CREDIT * nearness

    optimizer = SingleMetricOptimizer(
        _map_proposal(problem),
        constraints=[keeps_constraints],
        initial_state=first,
        optimization_metric_fn=score,
        rng=0,
    )
    best = 0
    for partition in optimizer.short_bursts(STEPS_PER_BURST, ENDLESS_BURSTS):
        best = max(best, int(score(partition)))
        if time.perf_counter() > deadline:
            break
    return best


class ChainRecord(NamedTuple):
    """What a neutral chain took, and a value for each of its plans."""

    seconds: float  # for the steps alone, without the first plan
    seats: np.ndarray  # for party A
    cut_edges: np.ndarray


def map_steps(problem: Problem, steps: int) -> ChainRecord:
    """Run a neutral chain on a real map. When a step would break a constraint, the chain stays where it is."""
    first = _first_map_partition(problem, "A")
    proposal = _map_proposal(problem)
    keeps_constraints = _constraint_check(problem.rules, first.graph)

    def accept(partition: gerrychain.Partition, **_: Any) -> bool:
        return keeps_constraints(partition)

    seats = []
    cut_edges = []
    started = time.perf_counter()
    for partition in gerrychain.MarkovChain(proposal, [], accept, initial_partition=first, total_steps=steps, rng=0):
        seats.append(_map_seats(partition))
        cut_edges.append(len(partition["cut_edges"]))
    seconds = time.perf_counter() - started
    return ChainRecord(seconds, np.array(seats), np.array(cut_edges))
