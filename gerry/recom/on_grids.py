"""Search for big grids: get a valid plan at once, then improve it until stopped.

Each round anneals the plan (`grid_chain.py`), and then redraws windows of it exactly (`windows.py`). Both raise
`CellContest.nearness`, which gathers the wasted votes into few districts.

Work is counted in steps of roughly a microsecond. The constants here were found by trial.
"""

import itertools

import numpy as np

from gerry.recom.grid_chain import Moves, walk
from gerry.recom.regions import first_plan
from gerry.recom.windows import WindowSettings, redraw_windows
from gerry.search.kernel import Worth, cell_plan, random_state
from gerry.search.run import Run, Steps

CHUNK = 50_000  # work between two chances to stop
LARGEST_FOR_WINDOWS = 9  # beyond this many cells a district, even three have too many covers

# Rounds grow, so that easy problems end early and hard ones get long, slow cooling.
FIRST_WORK_PER_CELL = 5
ROUND_GROWTH = 1.5
MOST_GROWTH_STEPS = 24

# Annealing. Temperatures and the bonus are in the units of `nearness`, in which one cell near a win is worth about 1.
HOTTEST = 0.25
COLDEST = 0.04
WIN_BONUS = 0.75  # more of it guards the seats in hand, and less lets votes move to where they are needed
TREE_SHARE = 0.05  # a recombination changes more than a swap does, but takes far longer
FEWEST_STAGES = 10  # temperatures in a round
WORK_PER_STAGE = 20  # for the call itself
# A move takes about as long as visiting a district's cells and a few more.
CELL_VISITS_PER_WORK = 200
EXTRA_VISITS_PER_MOVE = 12

# Windows.
WINDOW_WORK = 25  # for one window: more gives larger windows, but fewer
WINDOW_NOISE = 0.3  # over the votes that win a district
SETTLED_FOCUS = 0.05  # a district that wastes no votes has none to give, so it seldom starts a window

# Making a plan compact. Temperatures and noise are in edges.
COMPACT_WINDOWS_PER_DISTRICT = 5
COMPACT_LEAST_WINDOW_WORK = 8
COMPACT_MOST_WORK = 4 * CHUNK
COMPACT_NOISE = 0.3
COMPACT_TEMPERATURES = (0.6, 0.45, 0.3, 0.1)
COMPACT_MOVES_PER_CELL = 200  # at each temperature
COMPACT_TREE_SHARE = 0.1


def steps(run: Run) -> Steps:
    """Ends only when the plan meets the bound."""
    attempts = first_plan(run.problem.graph, run.problem.quota, run.rng)
    while run.labels is None:  # another method may find a plan first
        attempt = next(attempts)
        run.work += attempt.work
        if attempt.labels is not None:
            run.offer(attempt.labels, "recom")
        yield None

    for turn in itertools.count():
        if not run.wanted:
            return
        work = int(FIRST_WORK_PER_CELL * len(run.problem.graph) * ROUND_GROWTH ** min(turn, MOST_GROWTH_STEPS))
        grid_round = GridRound(run)
        yield from grid_round.anneal(work)
        if run.problem.district_size <= LARGEST_FOR_WINDOWS:
            yield from grid_round.improve_windows(patience=work)


def _moves_within(work: int, size: int) -> int:
    """How many moves of the chain take about `work`, with districts of `size` cells."""
    return CELL_VISITS_PER_WORK * work // (size + EXTRA_VISITS_PER_MOVE)


class GridRound:
    """One round of improvement, from the run's best plan towards the best number of seats that is still wanted."""

    def __init__(self, run: Run) -> None:
        assert run.labels is not None and run.seats is not None
        self.run = run
        self.graph = run.problem.cells
        # A target below the seats in hand is reached by gaining seats for the other side.
        target = run.wanted[0]
        self.contest, self.goal = run.side(gaining=target > run.seats, seats=target)
        self.plan = cell_plan(run.labels, self.contest.district_size)
        self.random = random_state(run.rng)
        self.worth = Worth(
            neighbours=self.graph.neighbours,
            votes=self.contest.votes,
            needed=self.contest.needed,
            values=self.contest.nearness(WIN_BONUS),
            edge_value=0.0,
        )

    def anneal(self, work: int) -> Steps:
        """Cool the plan once, and offer the run each plan with more seats."""
        stages = max(FEWEST_STAGES, work // CHUNK)
        stage_work = work // stages
        number = _moves_within(stage_work, self.contest.district_size) + 1
        best = self.plan.labels.copy()
        best_seats = self.contest.seats(best)
        for temperature in np.geomspace(HOTTEST, COLDEST, stages):
            moves = Moves(number=number, tree_share=TREE_SHARE, temperature=temperature, fewest=0, most=self.goal)
            seats = walk(self.worth, moves, self.plan, best, best_seats, self.random)
            self.run.work += stage_work + WORK_PER_STAGE
            if seats > best_seats:
                best_seats = seats
                self.run.offer(best, "recom")
            yield None

    def improve_windows(self, patience: int) -> Steps:
        """Redraw windows until the goal is met, or `patience` work passes without a gain."""
        votes = np.arange(self.contest.district_votes + 1)
        wastes_none = (votes == 0) | (votes == self.contest.needed)
        focus = np.where(wastes_none, SETTLED_FOCUS, 1.0)
        chunk = min(CHUNK, patience // 2)
        idle_work = 0
        while idle_work < patience:
            seats_short = self.goal - self.contest.seats(self.plan.labels)
            if seats_short == 0:
                return
            settings = WindowSettings(
                rank=self.graph.ranks[0],
                focus=focus,
                noise=WINDOW_NOISE / self.contest.needed,
                gain=seats_short,
                window_work=WINDOW_WORK,
                work=chunk,
            )
            gained = redraw_windows(self.worth, settings, self.plan, self.random)
            self.run.work += chunk
            if gained:
                idle_work = 0
                self.run.offer(self.plan.labels, "recom")
            else:
                idle_work += chunk
            yield None


def make_compact(run: Run) -> None:
    """Shorten the borders of the run's plan within a small, fixed amount of work. Its seats stay."""
    if run.labels is None or run.seats is None or run.found_by is None:
        return
    graph = run.problem.cells
    size = run.problem.district_size
    # The side that is ahead of its share has fewer votes to waste, which rules out more districts.
    is_ahead = run.seats >= run.problem.proportional_seats(run.party)
    contest, seats = run.side(gaining=is_ahead, seats=run.seats)
    plan = cell_plan(run.labels, size)
    random = random_state(run.rng)
    worth = Worth(
        neighbours=graph.neighbours,
        votes=contest.votes,
        needed=contest.needed,
        values=np.zeros(contest.district_votes + 1),
        edge_value=1.0,
    )

    if size <= LARGEST_FOR_WINDOWS:
        window_work = max(COMPACT_LEAST_WINDOW_WORK, 2 ** (size - 2))  # larger districts have far more shapes
        settings = WindowSettings(
            rank=graph.ranks[0],
            focus=np.ones(contest.district_votes + 1),
            noise=COMPACT_NOISE,
            gain=0,
            window_work=window_work,
            work=min(COMPACT_WINDOWS_PER_DISTRICT * window_work * len(plan.members), COMPACT_MOST_WORK),
        )
        redraw_windows(worth, settings, plan, random)
    else:
        number = min(COMPACT_MOVES_PER_CELL * len(graph), _moves_within(CHUNK, size) // len(COMPACT_TEMPERATURES))
        for temperature in COMPACT_TEMPERATURES:
            moves = Moves(number, tree_share=COMPACT_TREE_SHARE, temperature=temperature, fewest=seats, most=seats)
            walk(worth, moves, plan, best=plan.labels, best_seats=seats, random=random)
    run.offer(plan.labels, run.found_by)
