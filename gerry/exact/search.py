"""Exact search on a grid: for each seat count, the best first, find a plan or prove that there is none."""

import itertools
from collections.abc import Generator

import numpy as np

from gerry import limits
from gerry.exact import cover
from gerry.exact.candidates import count_candidates, list_candidates
from gerry.exact.prices import Costs, add_up, fit_prices, wasted_votes
from gerry.model.contest import CellContest
from gerry.search.run import Run, Steps

STEPS_PER_WORK = 500
LONGEST_STEPS = 100_000_000  # between two chances to stop
BYTES_PER_CANDIDATE = 100  # besides 8 for each of its cells


def steps(run: Run) -> Steps:
    """Ends when the answer is proven, or at the memory limit."""
    graph, size = run.problem.cells, run.problem.district_size
    memory, each = limits.SEARCH_MEMORY.value * limits.MEGABYTE, BYTES_PER_CANDIDATE + 8 * size
    most, room = 10_000, int(0.8 * memory) // each
    # Count in growing rounds, so that a small budget is not spent on a list that it could never use.
    while (count := count_candidates(graph, size, min(most, room))) is None:
        if most >= room:
            run.out_of_memory = True
            run.note = f"Listing every possible district for a proof would pass {limits.SEARCH_MEMORY}."
            return
        most *= 8
        run.work += most // 50
        yield None
    run.work += count * size // 20
    yield None
    yield from Search(run, count, memory - count * each).steps()


def first_limit(entries: int, cells: int) -> int:
    """The steps in a first try: a few times what it costs to file the candidates and to lay one plan."""
    return 100_000 + 10 * entries + 1_000 * cells


class Side:
    """The candidates as one side of the contest sees them."""

    def __init__(self, contest: CellContest, cells: np.ndarray, number: int) -> None:
        self.contest, self.number = contest, number
        self.votes = int(contest.votes.sum())
        self.tallies = add_up(contest.votes.copy(), cells)
        self.costs: Costs = wasted_votes(self.tallies, contest.needed, self.votes)
        self.priced = False


class Search:
    def __init__(self, run: Run, count: int, spare_bytes: int) -> None:
        self.run, self.spare_bytes = run, spare_bytes
        self.cells, self.inner = list_candidates(run.problem.cells, run.problem.district_size, count)
        self.failures = cover.Failures(len(run.problem.cells))
        self.sides: dict[bool | None, Side] = {}

    def steps(self) -> Steps:
        """Short tries from each corner of the map in turn, since one of them is usually far easier."""
        run = self.run
        limit = first_limit(self.cells.size, len(run.problem.cells))
        for turn in itertools.count():
            if not run.wanted or run.out_of_memory:
                return
            if not (yield from self.attempt(run.wanted[0], turn, limit)) and turn >= 3:
                side, _ = self.side(run.wanted[0])
                if run.labels is None:
                    yield from self.attempt(None, turn, limit)
                if not side.priced and run.wanted:
                    yield from self.price(side)
                elif len(run.wanted) > 1:
                    # A plan that is merely better, in case the proof never finishes.
                    yield from self.attempt(run.wanted[int(run.rng.integers(1, len(run.wanted)))], turn, limit // 4)
                limit = min(limit * 5 // 4, LONGEST_STEPS)

    def side(self, seats: int | None) -> tuple[Side, int]:
        """The side with fewer votes to spare for this outcome, and the wins that it needs. None: any plan."""
        if seats is None:
            gaining, wins = None, 0
            contest = CellContest(np.zeros_like(self.run.contest.votes), 1, self.run.problem.quota, votes_per_cell=1)
        else:
            views = {gaining: self.run.side(gaining, seats) for gaining in (True, False)}
            spare = {key: view.votes.sum() - view.needed * wins for key, (view, wins) in views.items()}
            gaining = bool(spare[True] <= spare[False])
            contest, wins = views[gaining]
        if gaining not in self.sides:
            self.sides[gaining] = Side(contest, self.cells, len(self.sides))
        return self.sides[gaining], wins

    def price(self, side: Side) -> Steps:
        wins = (side.tallies >= side.contest.needed).astype(np.int64)
        fitting = fit_prices(self.cells, wins, side.contest.votes / side.contest.needed)
        try:
            while True:
                self.run.work += next(fitting) // 1000
                yield None
        except StopIteration as done:
            side.costs, side.priced = done.value, True
        gaining = side is self.sides.get(True)
        districts = self.run.problem.district_count
        self.run.rule_out(lambda seats: side.costs.budget(seats if gaining else districts - seats) < 0)

    def attempt(self, seats: int | None, turn: int, limit: int) -> Generator[None, None, bool]:
        """Search for exactly `seats` for about `limit` steps. True if that settled it."""
        run, graph = self.run, self.run.problem.cells
        side, wins = self.side(seats)
        budget = side.costs.budget(wins)
        sweep = turn % len(graph.ranks)
        rank = graph.ranks[sweep]

        # Cheap before dear, then compact before straggling, with some luck in it.
        affordable = np.flatnonzero(side.costs.each <= budget)
        straggle = self.inner.max(initial=0) - self.inner[affordable] + (1 + turn % 3) * run.rng.random(len(affordable))
        key = side.costs.each[affordable] + straggle / (straggle.max(initial=0) + 1)
        filing = cover.file_candidates(self.cells, affordable[np.argsort(key)], rank)
        run.work += self.cells.size // 100 + 50
        tag = (1 + sweep + len(graph.ranks) * side.number) << 32
        board = cover.Board(graph.neighbours, rank, self.cells, *filing)
        goal = cover.Goal(side.tallies, side.costs.each, side.contest.needed, wins, side.votes, budget, tag)

        outcome = cover.FULL
        while outcome == cover.FULL:
            labels = np.zeros(len(graph), dtype=np.int32)
            outcome, taken = cover.cover(board, goal, self.failures.table, self.failures.used, limit, labels)
            limit -= taken
            run.work += taken // STEPS_PER_WORK
            if outcome == cover.FULL and not self.failures.grow(self.spare_bytes):
                run.out_of_memory = True
                run.note = f"The proof was left unfinished at {limits.SEARCH_MEMORY}."
                break
        if outcome == cover.FOUND:
            run.offer(labels - 1, "exact")
        elif outcome == cover.IMPOSSIBLE:
            run.rule_out(lambda count: seats in (None, count))
        yield
        return outcome in (cover.FOUND, cover.IMPOSSIBLE)
