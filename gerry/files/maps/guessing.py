"""What a map's columns hold. A name suggests a guess, and the values must bear it out; otherwise the user is asked."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gerry.errors import GerryError
from gerry.files.maps import signs
from gerry.files.maps.columns import read_counts, texts
from gerry.files.maps.elections import Election, candidate_elections, party_elections, years
from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.signs import POPULATION, SHARE, Counts
from gerry.plurals import listed

_TOTAL = re.compile(r"(datasets|total|tot|population|pop|persons|census|cens|acs|adj|pl|t|[\W\d_])+|p0*10*_?0*1n?")
_GROUP = re.compile(r"white|black|hisp|latin|asian|native|amin|nhpi|other|male|women|^(nh_?)?[wbha]_?pop")
_NAME = re.compile(r".*name.*|district|precinct|county|town|ward", re.I)
_SPECIAL = re.compile(r"sch|fire|water|sewer|park|librar|hospital|court|judic|tax|voting|election", re.I)
_WORD = re.compile(r"[^\W\d_]{3}")
_PLANS = tuple(  # congressional first
    rf"(.*[\W_])?({chamber})([\W_\d]|dist(rict)?|plan|enacted|name|num|no|id|fp|st)*"
    for chamber in (
        "cd|cong?|congress(ional)?|us_?house",
        "send?|senate|sd|sldu",
        "hd|hdist|house|asm|assembly|sldl",
        "(leg(islative)?_?)?dist(rict)?|plan|assignment|enacted",
        ".*dist(rict)?|ward",  # such as school districts, which are offered under their own name
    )
)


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
    elections = party_elections(everything)
    plans, enacted = _plans(mapfile, {name for election in elections for name in election.columns})
    counts = {name: values for name, values in everything.items() if name not in plans}
    population, ids = _population(counts), mapfile.ids()
    flaws = {name: flaw for name in counts if (flaw := _flaw(mapfile.table[name], ids))}

    if parties := bool(elections):  # shares are no votes at all, so real ones may stand behind them
        people = counts[population] if population else None
        elections.sort(key=lambda each: signs.are_shares(counts[each.columns[0]], counts[each.columns[1]], people))
    else:
        elections = candidate_elections(counts)
    doubts = [
        [flaws[name] for name in each.columns if name in flaws]
        or signs.against_votes(*each.columns, counts, population, parties or each.columns == ("A", "B"))
        for each in elections
    ]
    if not elections or doubts[0]:
        doubt = " ".join(doubts[0][:2]) if elections else "No two columns look like one election's votes."
        elections = []
    else:
        doubt, elections = "", [each for each in elections if not flaws.keys() & {*each.columns}]
    totals = {name: float(values.sum()) for name, values in counts.items() if name not in flaws}
    unsure = flaws.get(population or "", "")
    name = _name(mapfile, plans)
    population = None if unsure else population
    return Guess(mapfile.id_column, totals, population, tuple(elections), plans, enacted, name, doubt, unsure)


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


def _population(counts: Counts) -> str | None:
    totals = {name: float(values.sum()) for name, values in counts.items()}

    def merit(name: str) -> tuple[float, ...]:
        text = name.lower()
        if not _TOTAL.fullmatch(text):  # perhaps a part of the people, so the largest is the likeliest
            return (0, totals[name])
        return (1, "acs" not in text, max(years(text), default=0), "adj" not in text, totals[name])

    names = [name for name in totals if totals[name] and POPULATION.search(name.lower())]
    if (best := max((name for name in names if not SHARE.search(name.lower())), key=merit, default=None)) is None:
        return None
    return signs.whole_of(best, counts) or (None if _GROUP.search(best.lower()) else best)


def _plans(mapfile: MapFile, votes: set[str]) -> tuple[dict[str, int], tuple[str, ...]]:
    plans: dict[str, int] = {}
    enacted = []
    for pattern in _PLANS:
        names = [name for name in mapfile.table.columns if re.fullmatch(pattern, name, re.I)]
        for name in sorted(names, key=lambda name: -max(years(name), default=0)):
            if name in plans or name in votes or POPULATION.search(name.lower()):
                continue
            try:
                plan = mapfile.plan(name).value
            except GerryError:
                continue
            if 2 <= plan.max() <= len(plan) / 2 and plan.astype(bool).mean() > 0.9:
                plans[name] = int(plan.max())
                enacted += [name] * (pattern != _PLANS[-1] and not _SPECIAL.search(name))
    return plans, tuple(enacted)
