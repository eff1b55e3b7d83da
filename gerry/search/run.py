"""A run in progress: what every method reads, reports to, and is stopped by."""

import bisect
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from gerry.model import inferred
from gerry.model.contest import CellContest
from gerry.model.graph import count_cut_edges
from gerry.model.metrics import narrowest_win
from gerry.model.problem import Problem
from gerry.model.validity import find_faults
from gerry.search.advice import advice
from gerry.search.compiling import clock
from gerry.search.ranking import rank
from gerry.search.result import Progress, Result, Update

Steps = Iterator[Update | None]
"""A method: it does a short piece of work on a Run, yields, and may be left there for good."""


@dataclass
class Run:
    """The best plan so far, and the seat counts that have not been ruled out.

    `work` counts steps of roughly a microsecond. It never depends on the clock, so runs repeat.
    """

    problem: Problem
    party: str
    target: int | None
    seed: int
    labels: np.ndarray | None = None  # of the best plan, from 0
    seats: int | None = None
    found_by: str | None = None
    work: int = 0
    out_of_memory: bool = False
    allowance: int = 0  # cut edges that cost nothing, so that within them wider wins are better
    nearest: np.ndarray | None = None  # the labels of the invalid plan that came nearest to the rules
    miss: float = math.inf  # and how far it was from them
    hopeless: bool = False  # whether a search has given up
    searched: bool = False  # whether a proof by search has ruled out the best seats that counting allowed
    note: str = ""
    updates: list[Update] = field(default_factory=list)
    started: float = field(default_factory=clock)

    def __post_init__(self) -> None:
        self.rng = np.random.default_rng(self.seed)
        self.contest = self.problem.contest(self.party).reduced()
        self.aim = self.problem.district_count if self.target is None else self.target
        self.note = self.problem.obstacle() or ""
        self.possible = [] if self.note else self._seats_that_counting_allows()
        self._plan: np.ndarray | None = None

    def _seats_that_counting_allows(self) -> list[int]:
        """The nearest to the aim first, and of two that are as near, the higher."""
        regions = self.problem.graph.regions
        counts = range(self.contest.fewest(regions), self.contest.bound(regions) + 1)
        return sorted(counts, key=lambda seats: (self.distance(seats), -seats))

    @property
    def plan(self) -> np.ndarray | None:
        """The best plan as users get it. It is checked here, on its way out, so a superseded one costs nothing."""
        if self._plan is None and self.labels is not None:
            self._plan = checked_plan(self.problem, self.labels, str(self.found_by))
        return self._plan

    def distance(self, seats: int) -> int:
        return abs(seats - self.aim)

    @property
    def wanted(self) -> list[int]:
        """The seat counts that are still possible and would beat the plan in hand, the best first."""
        if self.seats is None:
            return self.possible
        nearer = bisect.bisect_left(self.possible, self.distance(self.seats), key=self.distance)
        return self.possible[:nearer]

    @property
    def upper_bound(self) -> int:
        return max(self.possible, default=0)

    def rule_out(self, impossible: Callable[[int], bool]) -> None:
        """Record a proof."""
        best_open = self.wanted[:1]
        self.possible = [seats for seats in self.possible if not impossible(seats)]
        if self.wanted[:1] != best_open:
            self.searched = True

    def side(self, gaining: bool, seats: int) -> tuple[CellContest, int]:
        """On a grid: the favoured party and `seats`, or else the other side and the seats that this leaves it."""
        assert isinstance(self.contest, CellContest)
        if gaining:
            return self.contest, seats
        return self.contest.flipped(), self.problem.district_count - seats

    def offer(self, labels: np.ndarray, method: str) -> None:
        """Keep a valid plan, with districts from 0, if it is better than the one in hand."""
        seats = self.contest.seats(labels)
        if self.labels is not None and self._rank(labels, seats) >= self._rank(self.labels, self.seats):
            return
        self.labels = labels.copy()
        self.seats = seats
        self.found_by = method
        self._plan = None

    def _rank(self, labels: np.ndarray, seats: int | None) -> tuple[float, ...]:
        cut_edges = count_cut_edges(self.problem.graph.edges, labels + 1)
        cost: float = max(cut_edges, self.allowance)
        if self.allowance:
            # Half of a share is less than one cut edge, so it only breaks ties.
            cost -= (narrowest_win(self.problem, labels, self.party) or 0) / 2
        return rank(faults=0, seats=seats, aim=self.aim, cost=cost)

    def note_miss(self, labels: np.ndarray, miss: float) -> bool:
        """Keep the connected plan that came nearest to the rules, to say what it missed if no valid one is found."""
        is_nearer = self.nearest is None or miss < self.miss
        if is_nearer:
            self.nearest = labels.copy()
            self.miss = miss
        return is_nearer

    def why_no_plan(self) -> str:
        return advice(self.problem, None if self.nearest is None else self.nearest + 1)

    def progress(self, fraction: float, update: Update | None, so_far: Callable[[], Result]) -> Progress:
        return Progress(
            fraction=min(fraction, 1.0),
            plan=self.plan,
            seats=self.seats,
            upper_bound=self.upper_bound,
            update=update,
            so_far=so_far,
        )

    def result(self, method: str, stopped: str, settings: dict[str, str | int | bool]) -> Result:
        if self.plan is None:
            status = "unknown" if self.wanted else "infeasible"
        else:
            status = "feasible" if self.wanted else "optimal"
        own_note = "" if status == "optimal" else self.note
        caveat = inferred.on_result(self.problem, self.labels, self.searched)
        return Result(
            problem=self.problem,
            party=self.party,
            target=self.target,
            seed=self.seed,
            plan=None if self.plan is None else self.plan.copy(),
            seats=self.seats,
            upper_bound=self.upper_bound,
            status=status,
            method=self.found_by or method,
            stopped=stopped,
            seconds=clock() - self.started,
            note=f"{own_note} {caveat}".strip(),
            settings=settings,
            updates=tuple(self.updates),
            searched=self.searched,
            miss=self.miss,
        )


def checked_plan(problem: Problem, labels: np.ndarray, method: str) -> np.ndarray:
    """The gate between a method and the user: an invalid plan here is a bug, and never gets out."""
    plan = number_districts(problem, labels)
    faults = find_faults(problem, plan)
    if faults:
        raise RuntimeError(f"The {method} method made an invalid plan: {faults[0]}")
    return plan


def number_districts(problem: Problem, labels: np.ndarray) -> np.ndarray:
    """A plan as users get it: with its districts numbered from 1 in the order of the units. -1 becomes 0."""
    assigned = labels >= 0
    _, first_units, districts = np.unique(labels[assigned], return_index=True, return_inverse=True)
    order_of_appearance = np.argsort(np.argsort(first_units))
    numbers = np.zeros(len(labels), dtype=np.int64)
    numbers[assigned] = order_of_appearance[districts] + 1
    return problem.graph.to_grid(numbers)
