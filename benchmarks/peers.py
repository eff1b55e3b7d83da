"""The same problems in GerryChain and in OR-Tools CP-SAT."""

import itertools
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import gerrychain
import networkx as nx
import numpy as np
from gerrychain.optimization import SingleMetricOptimizer
from gerrychain.proposals import recom
from gerrychain.tree import bipartition_tree
from ortools.sat.python import cp_model

from gerry import Problem, sample_plans
from gerry.exact.candidates import count_candidates, list_candidates

BURST = 10
PORTFOLIO = {"num_workers": 8}  # its usual mix of searches; left to itself on two cores it is far slower
TUNED = {"num_workers": 1, "linearization_level": 2, "cp_model_presolve": False}  # the fastest that we found


def _start(problem: Problem, party: str) -> tuple[Any, Any]:
    """A first plan, and the ReCom proposal."""
    graph = problem.graph.to_networkx()
    for cell, votes in enumerate(problem.contest(party).votes.tolist()):
        graph.nodes[cell].update(population=1, votes=votes)
    updaters = {name: gerrychain.updaters.Tally(name) for name in ("population", "votes")}
    tree = partial(bipartition_tree, max_attempts=100, warn_attempts=1_000, allow_pair_reselection=True)
    proposal = partial(
        recom, pop_col="population", pop_target=problem.district_size, epsilon=0, bipartition_tree_fn=tree
    )
    # Its own seeding often fails at exact balance, so it is handed a snake through the rows for free.
    rows, columns = problem.cells.positions.T
    along = rows * problem.cells.shape[1] + (problem.cells.shape[1] - 1 - 2 * columns) * (rows % 2) + columns
    assignment = dict(enumerate((along // problem.district_size).tolist()))
    return gerrychain.Partition(gerrychain.Graph.from_networkx(graph), assignment, updaters), proposal


def short_bursts(problem: Problem, party: str, goal: int, seconds: float, seed: int = 0) -> int:
    """The most seats that short bursts reach before they meet `goal` or run out of time.

    The score gives part credit for the nearest loss, as GerryChain's own `Gingleator.reward_partial_dist` does.
    """
    deadline, needed = time.perf_counter() + seconds, problem.contest(party).needed
    first, proposal = _start(problem, party)

    def score(partition: Any) -> float:
        tallies = partition["votes"].values()
        return sum(votes >= needed for votes in tallies) + max((v for v in tallies if v < needed), default=0) / needed

    best = 0
    for partition in SingleMetricOptimizer(proposal, [], first, score, rng=seed).short_bursts(BURST, 10**8):
        best = max(best, int(score(partition)))
        if best >= goal or time.perf_counter() > deadline:
            break
    return best


def recom_steps(problem: Problem, steps: int) -> None:
    first, proposal = _start(problem, "A")
    for _ in gerrychain.MarkovChain(proposal, initial_partition=first, total_steps=steps, rng=0):
        pass


def set_partitioning(problem: Problem, party: str, settings: dict[str, int]) -> int:
    """The proven maximum by CP-SAT. It is given our candidate districts and the bound Nmax."""
    size, contest = problem.district_size, problem.contest(party)
    cells, _ = list_candidates(problem.cells, size, count_candidates(problem.cells, size, 10**6) or 0)
    model = cp_model.CpModel()
    used = [model.new_bool_var("") for _ in cells]
    for cell in range(len(problem.graph)):
        model.add_exactly_one(itertools.compress(used, (cells == cell).any(axis=1)))
    seats = sum(itertools.compress(used, contest.votes[cells].sum(axis=1) >= contest.needed))
    model.add(seats <= problem.counting_bound(party))
    model.maximize(seats)
    solver = cp_model.CpSolver()
    for name, value in settings.items():
        setattr(solver.parameters, name, value)
    if solver.solve(model) != cp_model.OPTIMAL:
        raise RuntimeError("CP-SAT ended without a proof.")
    return round(solver.objective_value)


def _map_start(problem: Problem, party: str) -> tuple[Any, Any, Callable[[Any], bool]]:
    """A neutral first plan of a real map, which it is handed for free; the ReCom proposal; and a test of the limits."""
    graph, people, rules = problem.graph.to_networkx(), problem.quota.people, problem.rules
    margins = {f"margin{number}": values for number, values in enumerate(problem.contest(party).margins.T)}
    columns = {"population": people} | margins | ({"county": problem.counties.of_unit} if problem.counties else {})
    for name, values in columns.items():
        nx.set_node_attributes(graph, dict(enumerate(values.tolist())), name)
    updaters: dict[str, Any] = {name: gerrychain.updaters.Tally(name) for name in ("population", *margins)}
    updaters["margins"] = lambda plan: [min(plan[name][part] for name in margins) for part in plan.parts]
    plan = dict(enumerate(sample_plans(problem, 1).examples.popitem()[1][0].tolist()))
    first = gerrychain.Partition(gerrychain.Graph.from_networkx(graph), plan, updaters)
    counties = {node: first.graph.node_data(node).get("county") for node in first.graph.node_indices}

    def within_limits(plan: Any) -> bool:
        if rules.max_cut_edges is not None and len(plan["cut_edges"]) > rules.max_cut_edges:
            return False
        if rules.max_splits is None:
            return True
        pieces = {(county, plan.assignment.mapping[node]) for node, county in counties.items()}
        return len(pieces) - len(set(counties.values())) <= rules.max_splits

    options = {"pop_target": people.sum() / problem.district_count, "epsilon": rules.tolerance}
    surcharge = None if rules.max_splits is None else {"county": 1.0}
    tree = partial(bipartition_tree, max_attempts=1_000, warn_attempts=10_000, allow_pair_reselection=True)
    proposal = partial(recom, pop_col="population", region_surcharge=surcharge, bipartition_tree_fn=tree, **options)
    return first, proposal, within_limits


def map_bursts(problem: Problem, party: str, seconds: float) -> int:
    """The most seats that short bursts reach in `seconds`, with part credit for the nearest loss."""
    first, proposal, within_limits = _map_start(problem, party)
    deadline, scale, best = time.perf_counter() + seconds, abs(problem.contest(party).votes).sum(), 0

    def score(partition: Any) -> float:
        margins = partition["margins"]
        return sum(m > 0 for m in margins) + 0.99 * max((1 + m / scale for m in margins if m <= 0), default=0)

    for partition in SingleMetricOptimizer(proposal, [within_limits], first, score, rng=0).short_bursts(BURST, 10**8):
        best = max(best, int(score(partition)))
        if time.perf_counter() > deadline:
            break
    return best


def map_steps(problem: Problem, steps: int) -> tuple[float, np.ndarray]:
    """The seconds that ReCom steps take, and each plan's seats for A and cut edges. It stays put at a limit."""
    first, proposal, within_limits = _map_start(problem, "A")

    def accept(plan: Any, **_: Any) -> bool:
        return within_limits(plan)

    started = time.perf_counter()
    chain = gerrychain.MarkovChain(proposal, [], accept, first, total_steps=steps, rng=0)
    rows = [(sum(m > 0 for m in plan["margins"]), len(plan["cut_edges"])) for plan in chain]
    return time.perf_counter() - started, np.array(rows)
