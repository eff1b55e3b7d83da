"""Exact search on a grid: for each number of seats, the best first, find a plan or prove that there is none.

A search from one corner of the grid is often far easier than from another, so it makes short attempts from each corner
in turn. If they all fail, it fits prices to the cells (`prices.py`), and goes on with longer and longer attempts.

Work is counted in steps of roughly a microsecond. The constants here were found by trial.
"""

import enum
import itertools
from collections.abc import Generator

import numpy as np

from gerry import limits
from gerry.exact import cover
from gerry.exact.candidates import count_candidates, list_candidates
from gerry.exact.dead_end_table import DeadEndTable
from gerry.exact.prices import Costs, fit_prices, sum_by_candidate, wasted_votes
from gerry.model.contest import CellContest
from gerry.search.run import Run, Steps

# Memory.
BYTES_PER_CANDIDATE = 100
BYTES_PER_ENTRY = 8  # an *entry* is one cell of one candidate
CANDIDATES_SHARE = 0.8  # of the limit at most, which leaves the rest for dead ends

# Candidates are counted in growing rounds, so that a small budget is not spent on a list that it could never use.
FIRST_COUNT = 10_000
COUNT_GROWTH = 8

# What each task counts for as work.
COUNTED_PER_WORK = 50  # candidates
LISTED_PER_WORK = 20  # entries
FILED_PER_WORK = 100  # entries
PRICED_PER_WORK = 1_000  # entries
STEPS_PER_WORK = 500  # of `cover.find_cover`
WORK_PER_ATTEMPT = 50

# The steps in an attempt. The first has a few times what it costs to file the candidates and to lay one plan.
FIRST_STEPS = 100_000
FIRST_STEPS_PER_ENTRY = 10
FIRST_STEPS_PER_CELL = 1_000
STEPS_GROWTH = 1.25
LONGEST_STEPS = 100_000_000  # between two chances to stop
FALLBACK_SHARE = 0.25  # of an attempt's steps, for a plan that is merely better
QUICK_TURNS = 3  # attempts that may fail before anything costlier is tried
LUCK_LEVELS = 3  # attempts take turns to shuffle the candidates by up to 1, 2 and 3 edges

TAG_SHIFT = 32  # a dead end's tag keeps the bits below this for the wins that are still wanted


def steps(run: Run) -> Steps:
    """Ends when the answer is proven, or at the memory limit."""
    size = run.problem.district_size
    memory = limits.SEARCH_MEMORY.value * limits.MEGABYTE
    bytes_each = BYTES_PER_CANDIDATE + BYTES_PER_ENTRY * size
    count = yield from _count_in_rounds(run, room=int(CANDIDATES_SHARE * memory) // bytes_each)
    if count is None:
        run.out_of_memory = True
        run.note = f"Listing every possible district for a proof would pass {limits.SEARCH_MEMORY}."
        return
    run.work += count * size // LISTED_PER_WORK
    yield None
    yield from ExactSearch(run, count, spare_bytes=memory - count * bytes_each).steps()


def _count_in_rounds(run: Run, room: int) -> Generator[None, None, int | None]:
    """The number of candidates, or None if there are more than `room`."""
    most = FIRST_COUNT
    while True:
        count = count_candidates(run.problem.cells, run.problem.district_size, min(most, room))
        if count is not None or most >= room:
            return count
        most *= COUNT_GROWTH
        run.work += most // COUNTED_PER_WORK
        yield None


def first_limit(entries: int, cells: int) -> int:
    """The steps in a first attempt."""
    return FIRST_STEPS + FIRST_STEPS_PER_ENTRY * entries + FIRST_STEPS_PER_CELL * cells


class Viewpoint(enum.Enum):
    """Whose wins a search counts. To give one side some seats is to give the other side all the rest."""

    FAVOURED = 0
    OPPONENT = 1
    NOBODY = 2  # in a search for any plan at all


class Side:
    """The candidates' votes and costs, from one viewpoint."""

    def __init__(self, viewpoint: Viewpoint, contest: CellContest, cells: np.ndarray) -> None:
        self.viewpoint = viewpoint
        self.contest = contest
        self.votes = int(contest.votes.sum())
        # numba would compile the kernel once more for an array that is read-only, so it gets a copy.
        self.tallies = sum_by_candidate(contest.votes.copy(), cells)
        self.costs: Costs = wasted_votes(self.tallies, contest.needed, self.votes)
        self.priced = False  # whether the costs come from fitted prices


class ExactSearch:
    """What the attempts of one run share: the candidates, their costs, and the dead ends."""

    def __init__(self, run: Run, count: int, spare_bytes: int) -> None:
        self.run = run
        self.graph = run.problem.cells
        self.spare_bytes = spare_bytes  # for the dead ends
        self.cells, self.inner_edges = list_candidates(self.graph, run.problem.district_size, count)
        self.dead_ends = DeadEndTable(len(self.graph))
        self.sides: dict[Viewpoint, Side] = {}

    def steps(self) -> Steps:
        run = self.run
        limit = first_limit(self.cells.size, len(self.graph))
        for turn in itertools.count():
            if not run.wanted or run.out_of_memory:
                return
            settled = yield from self.attempt(run.wanted[0], turn, limit)
            if not settled and turn >= QUICK_TURNS:
                yield from self.try_other_ways(turn, limit)
                limit = min(int(limit * STEPS_GROWTH), LONGEST_STEPS)

    def try_other_ways(self, turn: int, limit: int) -> Steps:
        """The best number of seats is proving hard. Fit prices for it, and get a plan in case the proof never ends."""
        run = self.run
        side, _ = self.side_for(run.wanted[0])
        if run.labels is None:
            yield from self.attempt(None, turn, limit)
        if not side.priced and run.wanted:
            yield from self.price(side)
        elif len(run.wanted) > 1:
            second_best = run.wanted[int(run.rng.integers(1, len(run.wanted)))]
            yield from self.attempt(second_best, turn, int(limit * FALLBACK_SHARE))

    def side_for(self, seats: int | None) -> tuple[Side, int]:
        """The side to search from for this many seats, or with None for any plan, and the wins that it needs.

        That is the side with fewer votes to spare, for which more candidates are too wasteful to use.
        """
        if seats is None:
            no_votes = np.zeros_like(self.run.contest.votes)
            contest = CellContest(no_votes, needed=1, quota=self.run.problem.quota, votes_per_cell=1)
            return self.side(Viewpoint.NOBODY, contest), 0
        ours, our_wins = self.run.side(gaining=True, seats=seats)
        theirs, their_wins = self.run.side(gaining=False, seats=seats)
        our_spare = ours.votes.sum() - ours.needed * our_wins
        their_spare = theirs.votes.sum() - theirs.needed * their_wins
        if our_spare <= their_spare:
            return self.side(Viewpoint.FAVOURED, ours), our_wins
        return self.side(Viewpoint.OPPONENT, theirs), their_wins

    def side(self, viewpoint: Viewpoint, contest: CellContest) -> Side:
        if viewpoint not in self.sides:
            self.sides[viewpoint] = Side(viewpoint, contest, self.cells)
        return self.sides[viewpoint]

    def price(self, side: Side) -> Steps:
        """Give the side fitted prices, and rule out the seats that it cannot afford at those prices."""
        wins = (side.tallies >= side.contest.needed).astype(np.int64)
        fitting = fit_prices(self.cells, wins, start=side.contest.votes / side.contest.needed)
        try:
            while True:
                self.run.work += next(fitting) // PRICED_PER_WORK
                yield None
        except StopIteration as done:
            side.costs = done.value
            side.priced = True

        def is_too_dear(seats: int) -> bool:
            favoured = side.viewpoint is Viewpoint.FAVOURED
            side_wins = seats if favoured else self.run.problem.district_count - seats
            return side.costs.budget(side_wins) < 0

        self.run.rule_out(is_too_dear)

    def attempt(self, seats: int | None, turn: int, limit: int) -> Generator[None, None, bool]:
        """Search for about `limit` steps for exactly `seats`, or with None for any plan. True if that settled it."""
        run = self.run
        side, wins = self.side_for(seats)
        budget = side.costs.budget(wins)
        sweeps = self.graph.ranks
        sweep = turn % len(sweeps)
        in_use = self.affordable_in_order(side.costs, budget, luck=1 + turn % LUCK_LEVELS)
        board = cover.new_board(self.graph.neighbours, sweeps[sweep], self.cells, in_use)
        run.work += self.cells.size // FILED_PER_WORK + WORK_PER_ATTEMPT

        # A dead end holds only for its own sweep, by which its cells are numbered, and its own viewpoint.
        kind = 1 + sweep + len(sweeps) * side.viewpoint.value
        goal = cover.CoverGoal(
            tallies=side.tallies,
            costs=side.costs.each,
            needed=side.contest.needed,
            wins=wins,
            votes=side.votes,
            budget=budget,
            tag=kind << TAG_SHIFT,
        )

        result = self.find_cover(board, goal, limit)
        if result.outcome == cover.FOUND:
            run.offer(result.labels, "exact")
        elif result.outcome == cover.IMPOSSIBLE:
            run.rule_out(lambda count: seats is None or count == seats)
        yield None
        return result.outcome in (cover.FOUND, cover.IMPOSSIBLE)

    def affordable_in_order(self, costs: Costs, budget: int, luck: int) -> np.ndarray:
        """The candidates within the budget: cheap before dear, and then compact before straggling.

        Up to `luck` edges are added to each one's straggle at random, so that no two attempts are the same.
        """
        affordable = np.flatnonzero(costs.each <= budget)
        missing_edges = self.inner_edges.max(initial=0) - self.inner_edges[affordable]
        straggle = missing_edges + luck * self.run.rng.random(len(affordable))
        tie_break = straggle / (straggle.max(initial=0) + 1)  # below 1, so it never outweighs a cost
        return affordable[np.argsort(costs.each[affordable] + tie_break)]

    def find_cover(self, board: cover.Board, goal: cover.CoverGoal, limit: int) -> cover.CoverResult:
        """Search, and start again with a larger table whenever the dead ends fill theirs."""
        while True:
            result = cover.find_cover(board, goal, self.dead_ends, limit)
            limit -= result.steps
            self.run.work += result.steps // STEPS_PER_WORK
            if result.outcome != cover.TABLE_FULL:
                return result
            if not self.dead_ends.grow(self.spare_bytes):
                self.run.out_of_memory = True
                self.run.note = f"The proof was left unfinished at {limits.SEARCH_MEMORY}."
                return result
