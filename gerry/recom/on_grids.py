"""Search for big grids: get a valid plan at once, then improve it until stopped."""

import itertools

import numpy as np

from gerry.recom.grid_chain import Moves, walk
from gerry.recom.regions import first_plan
from gerry.recom.windows import Windows, resolve
from gerry.search.kernel import Worth, cell_plan, random_state
from gerry.search.run import Run, Steps

LARGEST_FOR_WINDOWS = 9  # beyond this many cells a district, even three have too many covers
CHUNK = 50_000  # work between two chances to stop
WINDOW_WORK = 25
TEMPERATURES = (0.25, 0.04)  # in the units of `Contest.nearness`
TREE_SHARE = 0.05


def steps(run: Run) -> Steps:
    """Ends only when the plan meets the bound."""
    tries = first_plan(run.problem.graph, run.problem.quota, run.rng)
    while run.labels is None:
        labels, work = next(tries)
        run.work += work
        if labels is not None:
            run.offer(labels, "recom")
        yield None
    for turn in itertools.count():
        if not run.wanted:
            return
        # Rounds grow, so that easy problems end early and hard ones get long, slow cooling.
        climb = Climb(run)
        length = int(5 * len(run.problem.graph) * 1.5 ** min(turn, 24))
        yield from climb.anneal(length)
        if run.problem.district_size <= LARGEST_FOR_WINDOWS:
            yield from climb.resolve_windows(length)


def _moves(work: int, size: int) -> int:
    """How many moves of the chain take about `work`: larger districts are slower to check."""
    return 200 * work // (size + 12)


class Climb:
    """One round of improvement, from the run's best plan towards the best seat count still wanted."""

    def __init__(self, run: Run) -> None:
        assert run.labels is not None and run.seats is not None
        self.run, self.graph = run, run.problem.cells
        self.contest, self.goal = run.side(run.wanted[0] > run.seats, run.wanted[0])
        self.plan, self.random = cell_plan(run.labels, self.contest.district_size), random_state(run.rng)
        self.labels = self.plan.labels
        self.worth = Worth(
            self.graph.neighbours, self.contest.votes, self.contest.needed, self.contest.nearness(0.75), 0.0
        )

    def anneal(self, work: int) -> Steps:
        stages = max(10, work // CHUNK)
        moves = _moves(work // stages, self.contest.district_size) + 1
        best, best_seats = self.labels.copy(), self.contest.seats(self.labels)
        for temperature in np.geomspace(*TEMPERATURES, stages):
            before = best_seats
            tries = Moves(moves, TREE_SHARE, temperature, fewest=0, most=self.goal)
            best_seats = walk(self.worth, tries, self.plan, best, best_seats, self.random)
            self.run.work += work // stages + 20
            if best_seats > before:
                self.run.offer(best, "recom")
            yield None

    def resolve_windows(self, patience: int) -> Steps:
        """Go on until `patience` work passes without a gain."""
        votes = np.arange(self.contest.district_votes + 1)
        focus = np.where((votes == 0) | (votes == self.contest.needed), 0.05, 1.0)
        chunk, idle = min(CHUNK, patience // 2), 0
        while idle < patience and (short := self.goal - self.contest.seats(self.labels)):
            windows = Windows(self.graph.ranks[0], focus, 0.3 / self.contest.needed, short, WINDOW_WORK, chunk)
            gained = resolve(self.worth, windows, self.plan, self.random)
            self.run.work += chunk
            idle = 0 if gained else idle + chunk
            if gained:
                self.run.offer(self.labels, "recom")
            yield None


def make_compact(run: Run) -> None:
    """Shorten the borders of the run's plan within a small, fixed amount of work. Its seats stay."""
    if run.labels is None or run.seats is None or run.found_by is None:
        return
    graph, size = run.problem.cells, run.problem.district_size
    contest, seats = run.side(run.seats >= run.problem.proportional_seats(run.party), run.seats)
    plan, random, flat = cell_plan(run.labels, size), random_state(run.rng), np.zeros(contest.district_votes + 1)
    worth = Worth(graph.neighbours, contest.votes, contest.needed, flat, edge_value=1.0)
    if size <= LARGEST_FOR_WINDOWS:
        window_work = max(8, 2 ** (size - 2))
        work = min(5 * window_work * len(plan.members), 4 * CHUNK)
        resolve(worth, Windows(graph.ranks[0], flat + 1, 0.3, 0, window_work, work), plan, random)
    else:
        moves = min(200 * len(graph), _moves(CHUNK, size) // 4)
        for temperature in (0.6, 0.45, 0.3, 0.1):
            walk(worth, Moves(moves, 0.1, temperature, fewest=seats, most=seats), plan, plan.labels, seats, random)
    run.offer(plan.labels, run.found_by)
