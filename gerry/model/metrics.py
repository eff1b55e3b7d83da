"""How a plan treats the two parties. A positive value favours A, as in GerryChain."""

import math
import statistics
from collections import Counter
from dataclasses import astuple, dataclass, field, fields
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry.errors import GerryError
from gerry.model import checks
from gerry.model.amounts import Amounts, by_district
from gerry.model.graph import count_cut_edges
from gerry.model.plans import Names, as_plan, named_plan
from gerry.model.problem import Problem, check_problem
from gerry.model.rules import CUT_EDGES, PARTIES, Rules, constraints_on
from gerry.model.units import Units
from gerry.model.validity import Fault, deviation, find_faults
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
        a, b = (Fraction(repr(self.votes[party])) for party in PARTIES)  # as written: 0.1 is a tenth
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
        if self.seats is None:
            return f"<Score: {verdict}; {districts}>"
        return f"<Score: {verdict}; of {districts}, A wins {self.seats['A']} and B wins {self.seats['B']}>"

    def to_frame(self) -> "DataFrame":
        """A table with a row for each district.

        >>> score(Problem.from_grid([[1, 0, 1], [0, 0, 1]], 3), [[1, 1, 1], [2, 2, 2]]).to_frame().votes_A.tolist()
        [2, 1]
        """
        from pandas import DataFrame  # slow to load

        rows = [astuple(_row(district)) for district in self.districts]
        return DataFrame(rows, columns=[column.name for column in fields(_Row)])

    def vote_share(self, party: str = "A") -> float:
        return sum(district.votes[party] for district in self.districts) / _all_votes(self.districts)


@dataclass(frozen=True)
class _Row:
    """A district in `Score.to_frame`."""

    district: int | str
    units: int
    population: float
    deviation: float
    votes_A: float
    votes_B: float
    share_A: float
    winner: str | None
    wasted_A: float
    wasted_B: float
    polsby_popper: float | None


def _row(district: District) -> _Row:
    has_own_name = district.name != str(district.number)
    return _Row(
        district=district.name if has_own_name else district.number,
        units=district.cells,
        population=district.population,
        deviation=district.deviation,
        votes_A=district.votes["A"],
        votes_B=district.votes["B"],
        share_A=math.nan if district.share is None else float(district.share),
        winner=district.winner,
        wasted_A=district.wasted["A"],
        wasted_B=district.wasted["B"],
        polsby_popper=district.polsby_popper,
    )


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
    election = checks.whole_number(election, "The election")
    if election >= len(problem.elections):
        raise GerryError(f"This problem has {count(len(problem.elections), 'election')}, and they count from 0.")
    ballots = problem.elections[election]
    plan, names = named_plan(problem, plan)
    labels = plan[problem.graph.mask]
    faults = find_faults(problem, plan, names)
    districts = _tally(problem, ballots, labels, party, names)
    shares = [district.share for district in districts if district.share is not None]

    leaves_people_out = problem.population.whole[labels == 0].any()
    if faults and (problem.is_grid or leaves_people_out or not shares):
        return Score(faults, districts)
    overall_share = Fraction(int(ballots.whole[0].sum()), int(ballots.whole.sum()))
    return Score(
        faults=faults,
        districts=districts,
        seats={side: sum(district.winner == side for district in districts) for side in PARTIES},
        metrics=_metrics(problem, labels, districts, shares),
        seats_votes=seats_votes_curve(shares, overall_share),
        split_counties=problem.counties.split_by(labels) if problem.counties else {},
    )


def _metrics(
    problem: Problem, labels: np.ndarray, districts: tuple[District, ...], shares: list[Fraction]
) -> dict[str, float | None]:
    roundness = [district.polsby_popper for district in districts if district.polsby_popper is not None]
    can_compare = len(shares) > 1
    metrics = {
        "efficiency_gap": efficiency_gap(districts),
        "mean_median": float(statistics.median(shares) - statistics.mean(shares)) if can_compare else None,
        "partisan_bias": partisan_bias(shares) if can_compare else None,
        CUT_EDGES.key: count_cut_edges(problem.graph.edges, labels),  # a grid has these too
        "polsby_popper": statistics.fmean(roundness) if len(roundness) == len(districts) else None,
    }
    if problem.source:
        metrics["population_deviation"] = max(abs(district.deviation) for district in districts)
        for constraint in constraints_on(problem.source).values():
            metrics[constraint.key] = constraint.measure(problem.source, labels)
    return metrics


def narrowest_win(problem: Problem, labels: np.ndarray, party: str) -> float | None:
    """The party's lowest share, in any election, of the districts that count for it. These labels count from 0."""
    won = problem.contest(party).won(labels)
    if not won.any():
        return None
    lowest = []
    for election in range(len(problem.elections)):
        ours, theirs = (by_district(labels, votes)[won] for votes in problem.ballots_of(party, election))
        lowest.append((ours / (ours + theirs)).min())
    return float(min(lowest))


def rules_like(units: Units, plan: Any) -> dict[str, int]:
    """A plan's number of districts, and the tightest limits that it meets, by the names of the rules."""
    problem = Problem.of(units, Rules(districts=1))
    labels = as_plan(problem, plan)
    districts = len(set(labels.tolist()) - {0})
    limits = {name: constraint.measure(units, labels) for name, constraint in constraints_on(units).items()}
    return {"districts": districts} | limits


def efficiency_gap(districts: tuple[District, ...]) -> float:
    """B's wasted votes less A's, as a share of all votes (Stephanopoulos and McGhee, 2015)."""
    difference = sum(district.wasted["B"] - district.wasted["A"] for district in districts)
    return difference / _all_votes(districts)


def partisan_bias(shares: list[Fraction]) -> float:
    """A's share of the seats above a half once a uniform swing ties the election. A tied district is half."""
    mean = statistics.mean(shares)
    won = sum(share > mean for share in shares)
    lost = sum(share < mean for share in shares)
    return (won - lost) / (2 * len(shares))


def seats_votes_curve(shares: list[Fraction], overall: Fraction) -> tuple[tuple[float, float], ...]:
    """The corners of A's (vote share, seat share) staircase under a uniform swing, from no votes to all."""
    # The overall share at which each district would be tied, kept between 0 and 1.
    ties = [overall + Fraction(1, 2) - share for share in shares]
    flips = Counter(min(max(tie, Fraction(0)), Fraction(1)) for tie in ties)
    corners = [(0.0, 0.0)]
    won = 0
    for vote_share, districts in sorted(flips.items()):
        corners.append((float(vote_share), won / len(shares)))
        won += districts
        corners.append((float(vote_share), won / len(shares)))
    return (*corners, (1.0, 1.0))


def _all_votes(districts: tuple[District, ...]) -> float:
    return sum(sum(district.votes.values()) for district in districts)


def _tally(problem: Problem, ballots: Amounts, labels: np.ndarray, party: str, names: Names) -> tuple[District, ...]:
    numbers, places, sizes = np.unique(labels, return_inverse=True, return_counts=True)
    people = by_district(places, problem.population.whole).tolist()
    for_a = by_district(places, ballots.whole[0]).tolist()
    for_b = by_district(places, ballots.whole[1]).tolist()
    roundness = _polsby_popper(problem, places)
    takes_a_tie = party if problem.rules.ties == "favoured" else None

    districts = []
    for place, number in enumerate(numbers.tolist()):
        if number == 0:
            continue
        winner = _winner(for_a[place], for_b[place], takes_a_tie)
        votes = {"A": ballots.real(for_a[place]), "B": ballots.real(for_b[place])}
        district = District(
            number=number,
            cells=int(sizes[place]),
            votes=votes,
            winner=winner,
            wasted=_wasted(votes, winner),
            polsby_popper=roundness[place],
            population=problem.population.real(people[place]),
            deviation=deviation(problem, people[place]),
            name=names.get(number, str(number)),
        )
        districts.append(district)
    return tuple(districts)


def _winner(for_a: int, for_b: int, takes_a_tie: str | None) -> str | None:
    if for_a == for_b:
        return takes_a_tie
    return "A" if for_a > for_b else "B"


def _wasted(votes: dict[str, float], winner: str | None) -> dict[str, float]:
    """Every losing vote is wasted, and so is every winning vote above half."""
    wasted = {side: float(votes[side]) for side in PARTIES}
    if winner:
        wasted[winner] -= sum(votes.values()) / 2
    return wasted


def _polsby_popper(problem: Problem, places: np.ndarray) -> list[float | None]:
    """4 pi area / perimeter ** 2 for each district (Polsby and Popper, 1991), if it has a known border."""
    districts = places.max() + 1
    outline = problem.graph.outline
    if outline is None:
        return [None] * districts
    areas = np.bincount(places, weights=outline.areas)
    # A border within a district is in the perimeters of both its units, and is no part of the district's.
    first, second = places[outline.pairs].T
    inner_lengths = np.where(first == second, outline.lengths, 0.0)
    inner_borders = np.bincount(first, weights=inner_lengths, minlength=districts)
    perimeters = np.bincount(places, weights=outline.perimeters) - 2 * inner_borders
    return [
        4 * math.pi * area / perimeter**2 if perimeter > 0 else None
        for area, perimeter in zip(areas.tolist(), perimeters.tolist(), strict=True)
    ]
