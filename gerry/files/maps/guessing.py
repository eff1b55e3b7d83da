"""What a map's columns hold. A name suggests a guess, and the values must bear it out; otherwise the user is asked."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps import signs
from gerry.files.maps.columns import read_counts, texts
from gerry.files.maps.elections import Election, candidate_elections, candidates, party_elections
from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.plan_headings import CHAMBERS, NOT_A_LEGISLATURE, NOT_A_PLAN
from gerry.files.maps.signs import POPULATION, REGISTER, SHARE, Counts, years
from gerry.plurals import listed

_NAME_HEADING = re.compile(r".*name.*|district|precinct|county|town|ward", re.I)  # NAME20, Precinct
_THREE_LETTERS = re.compile(r"[^\W\d_]{3}")  # as in "Ames 4", but not in the code "4A"
_OTHER_DISTRICTS = re.compile(".*dist(rict)?|ward", re.I)  # SCHOOLDIST or WARD: plans, but of no legislature
_CONGRESS = re.compile(r"(?<!\d)1[0-2]\d(?!\d)")  # the 118 of CD118FP
_YEAR_OF_CONGRESS_ZERO = 1787  # each sits for two years, and the 118th first met in 2023
_NEARLY_ALL_UNITS = 0.9  # must have a district in a plan. Some, such as those of open water, may have none.
_MOST_DOUBTS = 2  # sentences that are shown
_MOST_COLUMNS_LISTED = 14

Doubts = dict[Election, list[str]]  # elections, the likeliest first, each with the signs against it


@dataclass(frozen=True)
class Guess:
    id: str | None
    totals: dict[str, float]  # of each column that could count people or votes
    population: str | None
    elections: tuple[Election, ...]  # the best default first
    plans: dict[str, int]  # each column's number of districts, congressional first
    enacted: tuple[str, ...]  # those of the plans that are named for a legislature
    name: str | None  # a column that says what each unit is called
    votes_doubt: str = ""  # why there are no elections
    population_doubt: str = ""  # why a likely population cannot be used

    @property
    def likely(self) -> str:
        """For someone who has to choose: the columns that could be people or votes, with their totals."""
        columns = [f"{name} ({total:,.0f})" for name, total in self.totals.items() if total]
        if not columns:
            return ""
        return f"The columns of numbers, with their totals: {listed(columns, most=_MOST_COLUMNS_LISTED)}."


class _PopulationRank(NamedTuple):
    """How good a column of all the people is. They are compared field by field, and the greater wins.

    A table that the user joined on is there to be used, so it comes first. Districts are drawn on a census, so any
    census comes before the American Community Survey, and then the latest. Only some states use adjusted counts.
    """

    joined: bool
    not_survey: bool
    year: float
    unadjusted: bool
    total: float


class _PlanRank(NamedTuple):
    """Which of one chamber's plans is offered first. The greater wins: one that the user joined on, then the latest."""

    joined: bool
    year: int


def guess(mapfile: MapFile) -> Guess:
    numbers = {name: values for name, values in mapfile.numbers.items() if name not in (mapfile.id_column, "id")}
    by_party = party_elections(numbers)
    party_columns = {name for election in by_party for name in election.columns}
    plans, enacted = _plans(mapfile, party_columns)
    counts = {name: values for name, values in numbers.items() if name not in plans}

    # A column with a bad cell still takes part. If it is the likeliest, the user is told of the cell, and is not
    # quietly given the next best.
    flaws = _flaws(mapfile, counts)
    population, population_doubt = _population(counts, mapfile.joined)
    possible_elections = _possible_elections(by_party, counts, population, mapfile.joined)
    elections, votes_doubt = _elections_to_offer(possible_elections, flaws)
    if population and population in flaws:
        population_doubt = flaws[population]
        population = None

    return Guess(
        id=mapfile.id_column,
        totals={name: float(values.sum()) for name, values in counts.items() if name not in flaws},
        population=population,
        elections=elections,
        plans=plans,
        enacted=enacted,
        name=_name_column(mapfile, plans),
        votes_doubt=votes_doubt,
        population_doubt=population_doubt,
    )


def _flaws(mapfile: MapFile, counts: Counts) -> dict[str, str]:
    """For each column that cannot be read as people or votes, a sentence that names the cell at fault."""
    ids = mapfile.ids()
    flaws = {}
    for name in counts:
        try:
            read_counts(mapfile.table[name], ids)
        except GerryError as error:
            flaws[name] = str(error)
    return flaws


def _possible_elections(
    by_party: list[Election], counts: Counts, population: str | None, joined: Sequence[str]
) -> Doubts:
    """The elections of a joined table, and after them those of the whole map."""
    joined_counts = {name: values for name, values in counts.items() if name in joined}
    found = _elections_among(joined_counts, party_elections(joined_counts), counts, population)
    if found and not by_party:  # there is no call to search the map's own columns for candidates too
        return found
    taken = {election.columns for election in found}
    for election, doubts in _elections_among(counts, by_party, counts, population).items():
        if election.columns not in taken:
            found[election] = doubts
    return found


def _elections_among(among: Counts, by_party: list[Election], counts: Counts, population: str | None) -> Doubts:
    """The elections `among` some of the `counts`: those named `by_party`, unless all of them only look like votes."""
    look_alikes = [election for election in by_party if _is_not_votes(election, counts, population)]
    real = [election for election in by_party if election not in look_alikes]
    of_parties: Doubts = {}
    for election in real + look_alikes:
        a, b = election.columns
        of_parties[election] = signs.against_votes(a, b, counts, population, named_for_parties=True)
    if real:
        return of_parties

    # Real votes may stand behind the look-alikes, as Biden and Trump do behind REG_DEM and REG_REP.
    set_aside = {name for election in look_alikes for name in election.columns}
    race = candidates({name: values for name, values in among.items() if name not in set_aside})
    of_candidates: Doubts = {}
    for election in candidate_elections(race):
        a, b = election.columns
        doubts = signs.against_votes(a, b, counts, population, named_for_parties=False)
        of_candidates[election] = doubts or signs.second_race(election.columns, race)

    likeliest = next(iter(of_candidates), None)
    if likeliest is not None and not of_candidates[likeliest]:
        return of_candidates
    return of_parties or of_candidates  # neither will be offered, but their doubts tell the user why


def _is_not_votes(election: Election, counts: Counts, population: str | None) -> bool:
    """Whether two parties' columns hold registered voters, shares or plans."""
    a, b = election.columns
    if REGISTER.search(a.lower()):
        return True
    people = counts[population] if population else None
    return signs.are_shares(counts[a], counts[b], people) or signs.are_plans(counts[a], counts[b], people)


def _elections_to_offer(possible: Doubts, flaws: dict[str, str]) -> tuple[tuple[Election, ...], str]:
    """Every election that can be read. But if the likeliest is in doubt, then none, and the reason."""
    if not possible:
        return (), "No two columns look like one election's votes."
    likeliest = next(iter(possible))
    bad_cells = [flaws[name] for name in likeliest.columns if name in flaws]
    doubts = bad_cells or possible[likeliest]
    if doubts:
        return (), " ".join(doubts[:_MOST_DOUBTS])
    readable = [election for election in possible if not any(name in flaws for name in election.columns)]
    return tuple(readable), ""


def _population(counts: Counts, joined: Sequence[str]) -> tuple[str | None, str]:
    """The column of all the people. Or else None, and why the likeliest column is in doubt, if there is one."""
    totals = {}
    for name, values in counts.items():
        if POPULATION.search(name.lower()) and not SHARE.search(name.lower()) and values.any():
            totals[name] = float(values.sum())
    if not totals:
        return None, ""

    everyone = {name: total for name, total in totals.items() if signs.is_everyone(name, counts[name])}
    if everyone:
        best = max(everyone, key=lambda name: _population_rank(name, everyone, joined))
        return signs.whole_of(best, counts) or best, ""

    # Every name is qualified, as HISP_POP is. The largest may still be a part of a column such as TOTAL.
    largest = max(totals, key=lambda name: totals[name])
    whole = signs.whole_of(largest, counts)
    if whole:
        return whole, ""
    return None, f"{largest} may not be the whole population of each unit."


def _population_rank(name: str, totals: dict[str, float], joined: Sequence[str]) -> _PopulationRank:
    """The rank of one of the columns that count everyone, whose `totals` are given."""
    unadjusted = "adj" not in name.lower()
    year: float = max(years(name), default=0)
    if not year and unadjusted:
        # Most places grow, so TOTPOP is taken for the latest count if it is larger than that of every dated census.
        dated = [total for other, total in totals.items() if years(other) and not _is_survey(other)]
        if totals[name] > max(dated, default=0):
            year = math.inf
    return _PopulationRank(
        joined=name in joined, not_survey=not _is_survey(name), year=year, unadjusted=unadjusted, total=totals[name]
    )


def _is_survey(name: str) -> bool:
    return "acs" in name.lower()


def _plans(mapfile: MapFile, vote_columns: set[str]) -> tuple[dict[str, int], tuple[str, ...]]:
    """Each column that holds a plan, with its number of districts; and those of legislatures, which come first."""
    enacted: dict[str, int] = {}
    others: dict[str, int] = {}
    for pattern in (*CHAMBERS, _OTHER_DISTRICTS):
        names = [name for name in mapfile.table.columns if pattern.fullmatch(name)]
        names.sort(key=lambda name: _plan_rank(name, mapfile.joined), reverse=True)
        for name in names:
            if name in enacted or name in others or name in vote_columns or NOT_A_PLAN.search(name):
                continue
            districts = _count_districts(mapfile, name)
            if districts is None:
                continue
            if pattern in CHAMBERS and not NOT_A_LEGISLATURE.search(name):
                enacted[name] = districts
            else:
                others[name] = districts
    return enacted | others, tuple(enacted)


def _plan_rank(name: str, joined: Sequence[str]) -> _PlanRank:
    congress_years = [_YEAR_OF_CONGRESS_ZERO + 2 * int(number) for number in _CONGRESS.findall(name)]
    return _PlanRank(joined=name in joined, year=max(years(name) + congress_years, default=0))


def _count_districts(mapfile: MapFile, column: str) -> int | None:
    """How many districts a column has, or None if its values do not look like a plan."""
    try:
        plan = mapfile.plan(column).value
    except GerryError:
        return None
    districts = int(plan.max())
    units_share_districts = 2 <= districts <= len(plan) / 2
    share_assigned = np.count_nonzero(plan) / len(plan)
    return districts if units_share_districts and share_assigned > _NEARLY_ALL_UNITS else None


def _name_column(mapfile: MapFile, plans: dict[str, int]) -> str | None:
    """The column of names that tells the most units apart, in words and not in codes."""
    different_names = {}
    for column in mapfile.table.columns:
        if _NAME_HEADING.fullmatch(column) and column not in plans:
            names = {text for text in texts(mapfile.table[column]) if _THREE_LETTERS.search(text)}
            if len(names) > 1:
                different_names[column] = len(names)
    return max(different_names, key=lambda column: different_names[column], default=None)
