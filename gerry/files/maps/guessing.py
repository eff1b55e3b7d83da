"""What a map's columns hold. A name suggests a guess, and the values must bear it out; otherwise the user is asked."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gerry.errors import GerryError
from gerry.files.maps import signs
from gerry.files.maps.columns import read_counts, texts
from gerry.files.maps.elections import Election, candidate_elections, candidates, party_elections
from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.plans import CHAMBERS, NO_LEGISLATURE, NO_PLAN
from gerry.files.maps.signs import POPULATION, REGISTER, SHARE, Counts, years
from gerry.plurals import listed

_NAME = re.compile(r".*name.*|district|precinct|county|town|ward", re.I)
_WORD = re.compile(r"[^\W\d_]{3}")
_PLANS = *CHAMBERS, ".*dist(rict)?|ward"  # the last, such as school districts, are offered under their own name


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
        return f"The columns of numbers, with their totals: {listed(columns, 14)}." if columns else ""


def guess(mapfile: MapFile) -> Guess:
    everything = {name: values for name, values in mapfile.numbers.items() if name not in (mapfile.id_column, "id")}
    parties = party_elections(everything)
    plans, enacted = _plans(mapfile, {name for election in parties for name in election.columns})
    counts, ids = {name: values for name, values in everything.items() if name not in plans}, mapfile.ids()
    flaws = {name: flaw for name in counts if (flaw := _flaw(mapfile.table[name], ids))}
    population, unsure = _population(counts, mapfile.joined)

    joined = {name: values for name, values in counts.items() if name in mapfile.joined}
    found = _elections(party_elections(joined), joined, counts, population)
    rest = _elections(parties, counts, counts, population) if parties or not found else {}
    taken = {each.columns for each in found}
    found |= {each: doubts for each, doubts in rest.items() if each.columns not in taken}
    doubts = ["No two columns look like one election's votes."]
    if best := next(iter(found), None):
        doubts = [flaws[name] for name in best.columns if name in flaws] or found[best]
    elections = () if doubts else tuple(each for each in found if not flaws.keys() & {*each.columns})

    totals = {name: float(values.sum()) for name, values in counts.items() if name not in flaws}
    if population and population in flaws:
        unsure, population = flaws[population], None
    name, doubt = _name(mapfile, plans), " ".join(doubts[:2])
    return Guess(mapfile.id_column, totals, population, elections, plans, enacted, name, doubt, unsure)


def _elections(
    parties: list[Election], among: Counts, counts: Counts, population: str | None
) -> dict[Election, list[str]]:
    """The elections `among` some of the columns, the likeliest first, each with the signs against it."""
    people = counts[population] if population else None

    def no_votes(election: Election) -> bool:
        a, b = (counts[name] for name in election.columns)
        registered = REGISTER.search(election.columns[0].lower())
        return bool(registered) or signs.are_shares(a, b, people) or signs.are_plans(a, b, people)

    false = [each for each in parties if no_votes(each)]  # real votes may stand behind these
    true = [each for each in parties if each not in false]
    found = {each: signs.against_votes(*each.columns, counts, population, True) for each in true + false}
    if true:
        return found
    race = candidates({name: among[name] for name in among if not any(name in each.columns for each in false)})
    named = {
        each: signs.against_votes(*each.columns, counts, population, False) or signs.second_race(each.columns, race)
        for each in candidate_elections(race)
    }
    return found if found and (not named or named[next(iter(named))]) else named


def _flaw(column: Any, ids: Sequence[str]) -> str:
    """Names the cell that keeps a column of numbers from being read."""
    try:
        read_counts(column, ids)
    except GerryError as error:
        return str(error)
    return ""


def _name(mapfile: MapFile, plans: dict[str, int]) -> str | None:
    """The column of names that tells the most units apart, in words and not in codes."""
    columns = [name for name in mapfile.table.columns if _NAME.fullmatch(name) and name not in plans]
    words = {name: len(set(filter(_WORD.search, texts(mapfile.table[name])))) for name in columns}
    return max((name for name in words if words[name] > 1), key=words.__getitem__, default=None)


def _population(counts: Counts, joined: Sequence[str]) -> tuple[str | None, str]:
    """The column of all the people, or else why the likeliest is in doubt."""
    totals = {name: float(values.sum()) for name, values in counts.items() if POPULATION.search(name.lower())}
    names = [name for name in totals if totals[name] and not SHARE.search(name.lower())]
    whole = [name for name in names if signs.is_everyone(name, counts[name])]
    dated = max((totals[name] for name in whole if years(name) and "acs" not in name.lower()), default=0)

    def merit(name: str) -> tuple[float, ...]:
        text = name.lower()
        year = max(years(text), default=math.inf if totals[name] > dated and "adj" not in text else 0)
        return name in joined, "acs" not in text, year, "adj" not in text, totals[name]

    if not names:
        return None, ""
    best = max(whole, key=merit) if whole else max(names, key=totals.__getitem__)
    if (found := signs.whole_of(best, counts)) or whole:
        return found or best, ""
    return None, f"{best} may not be the whole population of each unit."


def _plan_merit(name: str, joined: Sequence[str]) -> tuple[bool, int]:
    """The 118th Congress first met in 2023."""
    congresses = [1787 + 2 * int(number) for number in re.findall(r"(?<!\d)1[0-2]\d(?!\d)", name)]
    return name in joined, max(years(name) + congresses, default=0)


def _plans(mapfile: MapFile, votes: set[str]) -> tuple[dict[str, int], tuple[str, ...]]:
    plans: dict[str, int] = {}
    enacted = []
    for pattern in _PLANS:
        names = [name for name in mapfile.table.columns if re.fullmatch(pattern, name, re.I)]
        for name in sorted(names, key=lambda name: _plan_merit(name, mapfile.joined), reverse=True):
            if name in plans or name in votes or NO_PLAN.search(name):
                continue
            try:
                plan = mapfile.plan(name).value
            except GerryError:
                continue
            if 2 <= plan.max() <= len(plan) / 2 and plan.astype(bool).mean() > 0.9:
                plans[name] = int(plan.max())
                enacted += [name] * (pattern in CHAMBERS and not NO_LEGISLATURE.search(name))
    return {name: plans[name] for name in (*enacted, *plans)}, tuple(enacted)
