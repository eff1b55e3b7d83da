"""Search for big problems: get a valid plan at once, then improve it until stopped."""

import itertools

import numpy as np

from gerry.recom.chain import walk
from gerry.recom.trees import first_plan
from gerry.recom.windows import resolve
from gerry.search.kernel import members_of, random_state
from gerry.search.run import Run, Steps

LARGEST_FOR_WINDOWS = 9  # beyond this many cells a district, even three have too many covers
CHUNK = 50_000  # work between two chances to stop
WINDOW_WORK = 25
TEMPERATURES = (0.25, 0.04)  # in the units of `Contest.nearness`
TREE_SHARE = 0.05


def steps(run: Run) -> Steps:
    """Ends only when the plan meets the bound."""
    if run.labels is None:
        for labels, work in first_plan(run.problem.graph, run.problem.district_size, run.rng):
            run.work += work
            if labels is not None:
                run.offer(labels, "recom")
            yield None
            if run.labels is not None:
                break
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
        self.run, self.graph = run, run.problem.graph
        self.contest, self.goal = run.side(run.wanted[0] > run.seats, run.wanted[0])
        self.labels, self.random = run.labels.copy(), random_state(run.rng)
        self.members = members_of(self.labels, self.contest.district_size)
        self.model = self.contest.votes, self.contest.needed, self.contest.nearness() + self.bonus()

    def bonus(self) -> np.ndarray:
        return 0.75 * (np.arange(self.contest.district_votes + 1) >= self.contest.needed) / self.contest.votes_per_cell

    def anneal(self, work: int) -> Steps:
        stages = max(10, work // CHUNK)
        moves = _moves(work // stages, self.contest.district_size) + 1
        best, best_seats = self.labels.copy(), self.contest.seats(self.labels)
        for temperature in np.geomspace(*TEMPERATURES, stages):
            before = best_seats
            best_seats = walk(
                self.graph.neighbours, *self.model, 0.0, 0, self.goal, TREE_SHARE, temperature,
                moves, self.labels, self.members, best, best_seats, self.random,
            )  # fmt: skip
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
            gained = resolve(
                self.graph.neighbours, self.graph.ranks[0], *self.model, 0.0, 0.3 / self.contest.needed,
                focus, short, WINDOW_WORK, chunk, self.labels, self.members, self.random,
            )  # fmt: skip
            self.run.work += chunk
            idle = 0 if gained else idle + chunk
            if gained:
                self.run.offer(self.labels, "recom")
            yield None


def make_compact(run: Run) -> None:
    """Shorten the borders of the run's plan within a small, fixed amount of work. Its seats stay."""
    if run.labels is None or run.seats is None or run.found_by is None:
        return
    graph, size = run.problem.graph, run.problem.district_size
    contest, seats = run.side(run.seats >= run.problem.proportional_seats(run.party), run.seats)
    labels, random = run.labels.copy(), random_state(run.rng)
    members, flat = members_of(labels, size), np.zeros(contest.district_votes + 1)
    model = contest.votes, contest.needed, flat, 1.0
    if size <= LARGEST_FOR_WINDOWS:
        window_work = max(8, 2 ** (size - 2))
        work = min(5 * window_work * len(members), 4 * CHUNK)
        resolve(graph.neighbours, graph.ranks[0], *model, 0.3, flat + 1, 0, window_work, work, labels, members, random)
    else:
        moves = min(200 * len(graph), _moves(CHUNK, size) // 4)
        for temperature in (0.6, 0.45, 0.3, 0.1):
            walk(
                graph.neighbours, *model, seats, seats, 0.1, temperature, moves, labels, members, labels, seats, random
            )
    run.offer(labels, run.found_by)
