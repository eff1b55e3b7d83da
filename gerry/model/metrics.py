"""How a plan treats the two parties. A positive value favours A, as in GerryChain."""

import math
import statistics
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry.errors import GerryError
from gerry.model import checks
from gerry.model.amounts import Amounts, by_district
from gerry.model.graph import count_cut_edges
from gerry.model.problem import Problem, check_problem
from gerry.model.rules import CUT_EDGES, PARTIES, Rules, constraints_on
from gerry.model.units import Units
from gerry.model.validity import (
    Fault,
    Names,
    as_plan,
    deviation,
    find_faults,
    named_plan,
)
from gerry.plurals import count

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class District:
    """One district's tally. `votes` and `wasted` are by party; `winner` is None for a tie that nobody wins."""

    number: int
    cells: int  # or units
    votes: dict[str, float]
    winner: str | None
    wasted: dict[str, float]
    polsby_popper: float | None
    population: float
    deviation: float  # from an equal share of the population, as a share of that
    name: str  # such as 1A, or else the number as text

    @property
    def share(self) -> Fraction | None:
        """A's share of the votes, if there are any."""
        a, b = (Fraction(repr(self.votes[party])) for party in PARTIES)
        return a / (a + b) if a + b else None


@dataclass(frozen=True)
class Score:
    """A plan's faults and tallies.

    A valid plan also has seats, metrics and a seats-votes curve. On a real map, so has any plan that gives a district
    to every unit with people: an enacted plan often has small faults once it is fitted to whole precincts.

    Attributes
    ----------
    valid : bool
    faults : tuple of Fault
        Each has a `kind`, a `district`, its `units` or `cells`, and a `message`.
    districts : tuple of District
        `to_frame` gives them as a table.
    seats : dict or None
        By party.
    metrics : dict or None
        A positive value favours A. docs/scripting.md defines each.
    seats_votes : tuple or None
        The corners of A's seats-votes curve under a uniform swing.
    split_counties : dict
        Each county that is split, and the number of districts that it lies in.

    Examples
    --------
    >>> score(Problem.from_grid([[1, 0, 1], [0, 0, 1]], 3), [[1, 1, 1], [2, 2, 2]])
    <Score: valid; of 2 districts, A wins 1 and B wins 1>

    References
    ----------
    See `score`.
    """

    faults: tuple[Fault, ...]
    districts: tuple[District, ...]
    seats: dict[str, int] | None = None
    metrics: dict[str, float | None] | None = None
    seats_votes: tuple[tuple[float, float], ...] | None = None
    split_counties: dict[str, int] = field(default_factory=dict)

    @property
    def valid(self) -> bool:
        return not self.faults

    def __repr__(self) -> str:
        verdict = "valid" if self.valid else f"INVALID, with {count(len(self.faults), 'fault')}"
        districts = count(len(self.districts), "district")
        seats = self.seats and f"of {districts}, A wins {self.seats['A']} and B wins {self.seats['B']}"
        return f"<Score: {verdict}; {seats or districts}>"

    def to_frame(self) -> "DataFrame":
        """A table with a row for each district.

        >>> score(Problem.from_grid([[1, 0, 1], [0, 0, 1]], 3), [[1, 1, 1], [2, 2, 2]]).to_frame().votes_A.tolist()
        [2, 1]
        """
        from pandas import DataFrame  # slow to load

        columns = "district units population deviation votes_A votes_B share_A winner wasted_A wasted_B polsby_popper"
        rows = []
        for each in self.districts:
            sizes = (
                each.name if each.name != str(each.number) else each.number,
                each.cells,
                each.population,
                each.deviation,
            )
            result = (
                *each.votes.values(),
                math.nan if each.share is None else float(each.share),
                each.winner,
                *each.wasted.values(),
            )
            rows.append((*sizes, *result, each.polsby_popper))
        return DataFrame(rows, columns=columns.split())

    def vote_share(self, party: str = "A") -> float:
        return sum(d.votes[party] for d in self.districts) / sum(sum(d.votes.values()) for d in self.districts)


def score(problem: Problem, plan: Any, party: str = "A", election: int = 0) -> Score:
    """Check a plan against the rules, and measure how it treats the two parties.

    Parameters
    ----------
    problem : Problem
    plan : array or dict
        District numbers, laid out as the units are, or as {id: district}. 0, None and NaN mean no district, but the
        districts of a dict may also count from 0, as GerryChain's do. Names such as "1A" are kept.
    party : {"A", "B"}
        The favoured party. It matters only where the rules give it the tied districts.
    election : int
        Which of the problem's elections to measure, from 0.

    Returns
    -------
    Score

    Examples
    --------
    >>> score(Problem.from_grid([[1, 0, 1], [0, 0, 1]], 3), [[1, 1, 1], [2, 2, 2]]).seats
    {'A': 1, 'B': 1}

    References
    ----------
    Efficiency gap: Stephanopoulos and McGhee (2015). Mean-median: McDonald and Best (2015). Partisan bias: Katz,
    King and Rosenblatt (2020). Compactness: Polsby and Popper (1991).
    """
    check_problem(problem)
    checks.one_of(party, "Party", PARTIES)
    if checks.whole_number(election, "The election") >= len(problem.elections):
        raise GerryError(f"This problem has {count(len(problem.elections), 'election')}, and they count from 0.")
    (plan, names), ballots = named_plan(problem, plan), problem.elections[int(election)]
    labels, faults = plan[problem.graph.mask], find_faults(problem, plan, names)
    districts = _tally(problem, ballots, labels, party, names)
    shares = [district.share for district in districts if district.share is not None]
    if faults and (problem.is_grid or problem.population.whole[labels == 0].any() or not shares):
        return Score(faults, districts)
    shapes = [d.polsby_popper for d in districts if d.polsby_popper is not None]
    compared = len(shares) > 1
    split = problem.counties.split_by(labels) if problem.counties else {}
    metrics = {
        "efficiency_gap": efficiency_gap(districts),
        "mean_median": float(statistics.median(shares) - statistics.mean(shares)) if compared else None,
        "partisan_bias": partisan_bias(shares) if compared else None,
        CUT_EDGES.key: count_cut_edges(problem.graph.edges, labels),
        "polsby_popper": statistics.fmean(shapes) if len(shapes) == len(districts) else None,
    }
    if problem.source:
        metrics["population_deviation"] = max(abs(district.deviation) for district in districts)
        for constraint in constraints_on(problem.source).values():
            metrics[constraint.key] = constraint.measure(problem.source, labels)
    overall = Fraction(int(ballots.whole[0].sum()), int(ballots.whole.sum()))
    seats = {side: sum(d.winner == side for d in districts) for side in PARTIES}
    return Score(faults, districts, seats, metrics, seats_votes_curve(shares, overall), split)


def narrowest_win(problem: Problem, labels: np.ndarray, party: str) -> float | None:
    """The party's lowest share, in any election, of the districts that count for it. These labels count from 0."""
    if not (won := problem.contest(party).won(labels)).any():
        return None
    tallies = [problem.ballots_of(party, election) for election in range(len(problem.elections))]
    sums = np.array([[by_district(labels, votes)[won] for votes in sides] for sides in tallies])
    return float((sums[:, 0] / sums.sum(axis=1)).min())


def rules_like(units: Units, plan: Any) -> dict[str, int]:
    """A plan's number of districts, and the tightest limits that it meets, by the names of the rules."""
    problem = Problem.of(units, Rules(districts=1))
    labels = as_plan(problem, plan)
    districts = len(set(labels.tolist()) - {0})
    limits = {name: constraint.measure(units, labels) for name, constraint in constraints_on(units).items()}
    return {"districts": districts} | limits


def efficiency_gap(districts: tuple[District, ...]) -> float:
    """B's wasted votes less A's, as a share of all votes (Stephanopoulos and McGhee, 2015)."""
    return sum(d.wasted["B"] - d.wasted["A"] for d in districts) / sum(sum(d.votes.values()) for d in districts)


def partisan_bias(shares: list[Fraction]) -> float:
    """A's share of the seats above a half once a uniform swing ties the election. A tied district is half."""
    mean = statistics.mean(shares)
    return sum((share > mean) - (share < mean) for share in shares) / (2 * len(shares))


def seats_votes_curve(shares: list[Fraction], overall: Fraction) -> tuple[tuple[float, float], ...]:
    """The corners of A's (vote share, seat share) staircase under a uniform swing, from no votes to all."""
    flips = [min(max(overall + Fraction(1, 2) - share, Fraction(0)), Fraction(1)) for share in shares]
    corners, won = [(0.0, 0.0)], 0
    for flip in sorted(set(flips)):
        corners.append((float(flip), won / len(shares)))
        won += flips.count(flip)
        corners.append((float(flip), won / len(shares)))
    return (*corners, (1.0, 1.0))


def _tally(problem: Problem, ballots: Amounts, labels: np.ndarray, party: str, names: Names) -> tuple[District, ...]:
    numbers, index, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    sums = [by_district(index, values) for values in (problem.population.whole, *ballots.whole)]
    rows = np.column_stack([numbers, sizes, *sums]).tolist()
    districts = []
    for (number, size, people, a, b), roundness in zip(rows, _polsby_popper(problem, index), strict=True):
        if number == 0:
            continue
        winner = None
        if a != b or problem.rules.ties == "favoured":
            winner = party if a == b else "A" if a > b else "B"
        votes = {"A": ballots.real(a), "B": ballots.real(b)}
        half = sum(votes.values()) / 2
        wasted = {side: float(votes[side] - (half if side == winner else 0)) for side in PARTIES}
        population = problem.population.real(people), deviation(problem, people)
        districts.append(
            District(number, size, votes, winner, wasted, roundness, *population, names.get(number, str(number)))
        )
    return tuple(districts)


def _polsby_popper(problem: Problem, index: np.ndarray) -> list[float | None]:
    """4 pi area / perimeter ** 2 for each district (Polsby and Popper, 1991), if it has a known border."""
    outline = problem.graph.outline
    if outline is None:
        return [None] * (index.max() + 1)
    first, second = index[outline.pairs].T
    areas, perimeters = np.bincount(index, outline.areas), np.bincount(index, outline.perimeters)
    perimeters -= 2 * np.bincount(first, outline.lengths * (first == second), len(areas))
    return [
        4 * math.pi * area / border**2 if border > 0 else None
        for area, border in zip(areas.tolist(), perimeters.tolist(), strict=True)
    ]
