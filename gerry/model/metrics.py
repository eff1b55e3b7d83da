"""How a plan treats the two parties. A positive value favours A, as in GerryChain."""

import math
import statistics
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from gerry.model.graph import STEPS
from gerry.model.problem import PARTIES, Problem, opponent
from gerry.model.validity import Fault, as_plan, find_faults


@dataclass(frozen=True)
class District:
    """One district's tally. `votes` and `wasted` are by party; `winner` is None for a tie that nobody wins."""

    number: int
    cells: int
    votes: dict[str, int]
    winner: str | None
    wasted: dict[str, float]
    polsby_popper: float | None


@dataclass(frozen=True)
class Score:
    """A plan's faults and tallies. Only a valid plan has seats, metrics and a seats-votes curve."""

    faults: tuple[Fault, ...]
    districts: tuple[District, ...]
    seats: dict[str, int] | None = None
    metrics: dict[str, float | None] | None = None
    seats_votes: tuple[tuple[float, float], ...] | None = None

    @property
    def valid(self) -> bool:
        return not self.faults


def score(problem: Problem, plan: Any, party: str = "A") -> Score:
    """Check and measure `plan`, a 2-D table of district numbers. `party` takes ties if the rules say so.

    >>> score(Problem.from_grid([[1, 0, 1], [0, 0, 1]], 3), [[1, 1, 1], [2, 2, 2]]).seats
    {'A': 1, 'B': 1}
    """
    problem.contest(party)
    plan = as_plan(problem, plan)
    labels = plan[problem.graph.mask]
    districts = _tally(problem, labels, party)
    if faults := find_faults(problem, plan):
        return Score(faults, districts)
    shares = [Fraction(d.votes["A"], sum(d.votes.values())) for d in districts]
    shapes = [d.polsby_popper for d in districts if d.polsby_popper is not None]
    compared = len(districts) > 1
    metrics = {
        "efficiency_gap": efficiency_gap(districts),
        "mean_median": float(statistics.median(shares) - statistics.mean(shares)) if compared else None,
        "partisan_bias": partisan_bias(shares) if compared else None,
        "cut_edges": cut_edges(problem, labels),
        "polsby_popper": statistics.fmean(shapes) if len(shapes) == len(districts) else None,
    }
    seats = {side: sum(d.winner == side for d in districts) for side in PARTIES}
    return Score((), districts, seats, metrics, seats_votes_curve(shares))


def cut_edges(problem: Problem, labels: np.ndarray) -> int:
    """Pairs of neighbouring cells that lie in different districts."""
    edges = problem.graph.edges
    return int((labels[edges[:, 0]] != labels[edges[:, 1]]).sum())


def efficiency_gap(districts: tuple[District, ...]) -> float:
    """B's wasted votes less A's, as a share of all votes (Stephanopoulos and McGhee, 2015)."""
    return sum(d.wasted["B"] - d.wasted["A"] for d in districts) / sum(sum(d.votes.values()) for d in districts)


def partisan_bias(shares: list[Fraction]) -> float:
    """A's share of the seats above a half once a uniform swing ties the election. A tied district is half."""
    mean = statistics.mean(shares)
    return sum((share > mean) - (share < mean) for share in shares) / (2 * len(shares))


def seats_votes_curve(shares: list[Fraction]) -> tuple[tuple[float, float], ...]:
    """The corners of A's (vote share, seat share) staircase under a uniform swing, from no votes to all."""
    mean = statistics.mean(shares)
    flips = [min(max(mean + Fraction(1, 2) - share, Fraction(0)), Fraction(1)) for share in shares]
    corners, won = [(0.0, 0.0)], 0
    for flip in sorted(set(flips)):
        corners.append((float(flip), won / len(shares)))
        won += flips.count(flip)
        corners.append((float(flip), won / len(shares)))
    return (*corners, (1.0, 1.0))


def _tally(problem: Problem, labels: np.ndarray, party: str) -> tuple[District, ...]:
    numbers, index, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    votes_a = np.bincount(index, weights=problem.votes).astype(int)
    first, second = index[problem.graph.pairs(STEPS["rook"])].T
    perimeters = 4 * sizes - 2 * np.bincount(first[first == second], minlength=len(numbers))
    districts = []
    for number, size, a, perimeter in np.column_stack([numbers, sizes, votes_a, perimeters]).tolist():
        if number == 0:
            continue
        votes = {"A": a, "B": size * problem.votes_per_cell - a}
        lead = votes[party] - votes[opponent(party)]
        winner = None
        if lead or problem.ties == "favoured":
            winner = party if lead >= 0 else opponent(party)
        half = sum(votes.values()) / 2
        wasted = {side: float(votes[side] - (half if side == winner else 0)) for side in PARTIES}
        roundness = 4 * math.pi * size / perimeter**2 if perimeter else None
        districts.append(District(number, size, votes, winner, wasted, roundness))
    return tuple(districts)
