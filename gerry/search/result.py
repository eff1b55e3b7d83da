"""What every method returns, and what it reports on the way."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from gerry.model import inferred
from gerry.model.metrics import narrowest_win
from gerry.model.problem import Problem
from gerry.plurals import count
from gerry.search.ranking import rank

TERMS = {"A": "H_cst1", "B": "H_cst2", "C": "H_gerr", "D": "H_rook"}
"""Each weight of the Hamiltonian, and the term that it multiplies."""
CONSTRAINT_TERMS = {"E": "H_split", "F": "H_cut"}  # those that a real map has where it has limits
METHODS = ("auto", "ising", "exact", "recom")
STATUSES = ("optimal", "feasible", "infeasible", "unknown")
STOP_REASONS = {
    "proven": "nothing better is possible",
    "budget": "its work budget was used up",
    "time_limit": "it reached the time limit",
    "cancelled": "it was stopped",
    "memory": "it reached the memory limit",
    "gave_up": "it came no nearer to a valid plan",
}


@dataclass(frozen=True, eq=False)
class Update:
    """One step of the Ising method: the weights that were tried, and the sample that they gave."""

    number: int  # from 1
    weights: dict[str, float]  # A, B, C and D
    terms: dict[str, float]  # H_cst1, H_cst2, H_gerr and H_rook, before weighting
    disconnected: int  # N_dis
    seats: int  # N_seat
    objective: float  # H_BO
    valid: bool
    plan: np.ndarray = field(repr=False)  # a cell that the sample puts in no district, or in several, is 0
    dials: dict[str, float] = field(default_factory=dict)  # also tuned: they guide the search, and are no energy

    @property
    def tried(self) -> dict[str, float]:
        return self.weights | self.dials


@dataclass(frozen=True, eq=False)
class Progress:
    """The state of a run: its best valid plan so far, and the update just made, if any."""

    fraction: float
    plan: np.ndarray | None = field(repr=False)
    seats: int | None
    upper_bound: int
    update: Update | None = None
    so_far: Callable[[], "Result"] | None = field(default=None, repr=False)  # what Stop would give now


@dataclass(frozen=True, eq=False)
class Result:
    """What `solve` found, and what it proved.

    Attributes
    ----------
    plan : numpy.ndarray or None
        Always valid. Districts count from 1, in the grid's shape with 0 for a blank, or in the order of a map's units.
    assignment : dict or None
        The same plan as {id: district}.
    seats : int or None
        Those that the plan gives `party`.
    upper_bound : int
        Proven: no valid plan gives `party` more.
    status : {"optimal", "feasible", "infeasible", "unknown"}
    stopped, note : str
        Why the run ended, and more detail if there is any.
    updates : tuple of Update
        Each step of the Ising method.

    Examples
    --------
    >>> import gerry
    >>> gerry.solve(Problem.from_grid([[1, 1, 0], [1, 1, 0], [0, 0, 0]], district_size=3), method="exact")
    <Result: A wins 2 of 3 seats (at most 2); optimal, by exact>

    References
    ----------
    The bound starts from the Nmax of Okamoto (2021), doi:10.1038/s41598-021-03050-z. On a real map it is the test of
    Duchin and others (2019), Locating the representational baseline, Election Law Journal.
    """

    problem: Problem
    party: str
    target: int | None  # the `seats` that were asked for
    seed: int
    plan: np.ndarray | None  # always valid: districts from 1, blanks 0
    seats: int | None
    upper_bound: int  # proven: no valid plan gives `party` more
    status: str  # one of STATUSES
    method: str  # the method that found the plan; the one asked for if there is no plan
    stopped: str  # a key of STOP_REASONS
    seconds: float
    note: str = ""  # why there is no plan or no proof, where more is known than `stopped`
    settings: dict[str, str | int | bool] = field(default_factory=dict)  # the Ising method's options
    updates: tuple[Update, ...] = ()
    # `combine` goes by these two. A saved run keeps neither.
    searched: bool = field(default=False, kw_only=True)  # whether its proof went beyond counting people and votes
    miss: float = field(default=math.inf, kw_only=True)  # with no plan: how far its nearest attempt was from valid

    def __repr__(self) -> str:
        seats = count(self.problem.district_count, "seat")
        won = "no plan" if self.seats is None else f"{self.party} wins {self.seats} of {seats}"
        return f"<Result: {won} (at most {self.upper_bound}); {self.status}, by {self.method}>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the plan, or the whole run, to a file.

        Parameters
        ----------
        path : str or path
            Its ending chooses the format: `.csv` for the plan, `.geojson` for the districts' shapes, `.html` for a
            picture, `.json` for GerryChain, or `run.json` for all of the run, which `gerry.load` opens again.
        """
        from gerry.saving import save

        save(self, Path(path))

    @property
    def gap(self) -> int | None:
        """Seats between the plan and the proven bound."""
        return None if self.seats is None else self.upper_bound - self.seats

    @property
    def narrowest_win(self) -> float | None:
        """The party's lowest share of the two-party vote among its seats, in any of the elections."""
        if self.plan is None:
            return None
        return narrowest_win(self.problem, self.problem.labels_of(self.plan), self.party)

    @property
    def assignment(self) -> dict[str, int] | None:
        """Each unit's district, by id."""
        if self.plan is None:
            return None
        return dict(zip(self.problem.units, self.plan[self.problem.graph.mask].tolist(), strict=True))

    @property
    def best_attempt(self) -> Update | None:
        """Where the Ising method found no valid plan, its invalid update with the lowest H_BO."""
        if self.plan is not None:
            return None
        return min(self.updates, key=lambda update: update.objective, default=None)


def is_settled(result: Result | None) -> bool:
    return result is not None and result.status in ("optimal", "infeasible")


def combine(first: Result, second: Result | None) -> Result:
    """One result from two runs on one question: the better plan, or the nearer miss, with all that either proved."""
    if second is None or is_settled(first):
        return first
    if second.status == "infeasible":
        return second
    aim = first.problem.district_count if first.target is None else first.target

    def shortfall(result: Result) -> tuple[float, ...]:
        if result.seats is None:
            return rank(faults=1, seats=aim, aim=aim, cost=result.miss)
        return rank(faults=0, seats=result.seats, aim=aim, cost=0)

    better = min(first, second, key=shortfall)  # the first, if they are equal
    bound = min(first.upper_bound, second.upper_bound)
    searched = first.searched or second.searched
    combined = replace(better, upper_bound=bound, searched=searched)
    caveat = _caveat(combined)

    # A proof that the second run's plan is the best is also a proof for any plan that is as good.
    meets_the_bound = better.seats == bound <= aim
    if meets_the_bound or second.status == "optimal":
        return replace(combined, status="optimal", stopped="proven", note=caveat)
    own_note = better.note.removesuffix(_caveat(better)).strip()
    return replace(combined, note=f"{own_note} {caveat}".strip())


def _caveat(result: Result) -> str:
    """The end of a result's note, where it rests on neighbours that gerry inferred."""
    labels = None if result.plan is None else result.problem.labels_of(result.plan)
    return inferred.on_result(result.problem, labels, result.searched)
