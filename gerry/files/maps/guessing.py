"""What a map's columns hold, guessed from the names that MGGG, VEST, Dave's Redistricting and people give them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps.columns import read_counts, texts
from gerry.files.maps.mapfile import MapFile

_OFFICES = {  # in the order of preference within a year
    "President": r"pres|(?<![a-z])(pre|prs|pr)(?![a-z])",
    "State Senate": r"ssen|sldu|st(ate)?.?sen|(?<![a-z])wss",
    "State House": r"sldl|st(ate)?.?(hou|rep)|assembly|(?<![a-z])(wsa|sth)",
    "Senate": r"sen|uss",
    "Lieutenant Governor": r"ltg|lt.?gov|(?<![a-z])lg(?![a-z])",
    "Governor": r"gov|(?<![a-z])gv(?![a-z])",
    "Attorney General": r"atg|attorney|(?<![a-z])w?ag(?![a-z])",
    "Secretary of State": r"sos|secretary",
    "Treasurer": r"(?<![a-z])tre",
    "Auditor": r"aud",
    "Composite": r"comp(?!t)",
    "House": r"ush|house|cong?(?![a-z])|hal(?![a-z])",
}
_LOCAL = ("House", "State Senate", "State House")  # often uncontested
_DEMOCRATS = ("democratic", "democrats", "democrat", "dems", "dem", "d")
_REPUBLICANS = ("republicans", "republican", "reps", "rep", "gop", "r")
_VEST = re.compile(r"([GRS]\d\d[A-Z][A-Z\d]{2})([DR])[A-Z]{3}", re.I)  # G20PREDBID: election, party, candidate
_POPULATION = re.compile(r"pop|person|people|resident|habitant|einwohner|poblaci|(cens|acs).*total|^p0*10*_?0*1n?$")
_TOTAL = re.compile(r"(datasets|total|tot|population|pop|persons|census|cens|acs|adj|pl|t|[\W\d_])+|p0*10*_?0*1n?")
_SHARE = re.compile(r"pct|perc|share|prop(?![a-z]*\d)|ratio(?!n)|dens|margin|%|(?<![a-z])per(?![a-z])")
_NOT_VOTES = re.compile(
    r"tot|vap|area|land|water|perim|len|^shape|lat$|lon$|label|id\d*$|fp\d*$|fips|code$|year|turnout|regist|^[xy]$"
    r"|white|black|hisp|asian|native|amin|nhpi|other|more"
)
_NAME = re.compile(r".*name.*|district|precinct|county|town|ward", re.I)
_WORD = re.compile(r"[^\W\d_]{3}")
_PLANS = tuple(  # congressional first
    rf"(.*[\W_])?({chamber})([\W_\d]|dist(rict)?|plan|enacted|name|num|no|id|fp|st)*"
    for chamber in (
        "cd|cong?|congress(ional)?|us_?house",
        "send?|senate|sd|sldu",
        "hd|hdist|house|asm|assembly|sldl",
        ".*dist(rict)?|plan|assignment|enacted",
    )
)


@dataclass(frozen=True)
class Election:
    label: str
    columns: tuple[str, str]
    parties: tuple[str, str]


@dataclass(frozen=True)
class Guess:
    id: str | None
    totals: dict[str, float]  # of each column that could count people or votes
    population: str | None
    elections: tuple[Election, ...]  # the best default first
    plans: dict[str, int]  # each column's number of districts, congressional first
    name: str | None  # a column that says what each unit is called


def guess(mapfile: MapFile) -> Guess:
    ids, counts = mapfile.ids(), {}
    for name in mapfile.table.columns:
        try:
            counts[name] = read_counts(mapfile.table[name], ids)[0]
        except GerryError:
            continue
    counts = {name: values for name, values in counts.items() if name not in (mapfile.id_column, "id")}
    elections = _two_party_elections(counts)
    plans = _plans(mapfile, {name for election in elections for name in election.columns})
    totals = {name: float(values.sum()) for name, values in counts.items() if name not in plans}
    name = _name(mapfile, plans)
    return Guess(mapfile.id_column, totals, _population(totals), elections or _other_elections(totals), plans, name)


def _name(mapfile: MapFile, plans: dict[str, int]) -> str | None:
    """The column of names that tells the most units apart, in words and not in codes."""
    columns = [name for name in mapfile.table.columns if _NAME.fullmatch(name) and name not in plans]
    words = {name: len(set(filter(_WORD.search, texts(mapfile.table[name])))) for name in columns}
    return max((name for name in words if words[name] > 1), key=words.__getitem__, default=None)


def _years(name: str) -> list[int]:
    """
    >>> _years("E_16-20_COMP"), _years("pop1990"), _years("P0010001")
    ([2016, 2020], [1990], [])
    """
    found = re.findall(r"(?<!\d)(19|20)?(\d\d)(?!\d)", name)
    return [int((century or ("19" if year >= "60" else "20")) + year) for century, year in found]


def _population(totals: dict[str, float]) -> str | None:
    def merit(name: str) -> tuple[float, ...]:
        text = name.lower()
        if not _TOTAL.fullmatch(text):  # perhaps a part of the people, so the largest is the likeliest
            return (0, totals[name])
        return (1, "acs" not in text, max(_years(text), default=0), "adj" not in text, totals[name])

    names = [name for name in totals if totals[name] and _POPULATION.search(name.lower())]
    return max((name for name in names if not _SHARE.search(name.lower())), key=merit, default=None)


def _pairs(counts: dict[str, np.ndarray]) -> Iterator[tuple[str, str, str]]:
    """An election's name and its two columns, whose own names differ only in the party, or in VEST's candidate."""
    candidates: dict[str, dict[str, str]] = {}
    lower = {name.lower(): name for name in counts}
    for name in sorted(counts, key=lambda name: counts[name].sum()):  # so a party's leading candidate is kept
        if (vest := _VEST.fullmatch(name)) and not re.search("(dem|rep)$", name, re.I):
            candidates.setdefault(vest[1].upper(), {})[vest[2].upper()] = name
    for election, parties in candidates.items():
        if len(parties) == 2:
            yield f"{election[1:3]} {election[3:]}", parties["D"], parties["R"]
    for text, name in lower.items():
        for party in re.finditer("|".join(_DEMOCRATS), text):
            before, after = text[: party.start()], text[party.end() :]
            rivals = [word for word in _REPUBLICANS if before + word + after in lower]
            if rival := next((word for word in rivals if (len(word) == 1) == (len(party[0]) == 1)), None):
                yield f"{name[: party.start()]} {name[party.end() :]}", name, lower[before + rival + after]


def _two_party_elections(counts: dict[str, np.ndarray]) -> tuple[Election, ...]:
    counts = {name: values for name, values in counts.items() if values.max() > 0 and not _SHARE.search(name.lower())}
    names = {(a, b): name for name, a, b in _pairs(counts)}
    reach = {(a, b): np.count_nonzero(counts[a] + counts[b]) for a, b in names}
    ranked = []
    for pair, name in names.items():
        text, years = name.lower(), _years(name)
        office = next((office for office, pattern in _OFFICES.items() if re.search(pattern, text)), "")
        label = f"{'–'.join(map(str, years))} {office}".strip() if office else ""
        label = label or " ".join(re.findall(r"[^\W_]+", name)) or "Votes"
        partial = reach[pair] < 0.9 * max(reach.values()) or office in _LOCAL or "reg" in text
        order = [*_OFFICES, ""].index(office)
        ranked.append(((partial, office != "President", -max(years, default=0), order), label, pair))
    labels = [label for _, label, _ in ranked]
    return tuple(
        Election(label if labels.count(label) == 1 else f"{label} ({pair[0]})", pair, ("Democrats", "Republicans"))
        for _, label, pair in sorted(ranked)
    )


def _other_elections(totals: dict[str, float]) -> tuple[Election, ...]:
    """Each pair of the three largest columns that are not plainly something else."""
    others = (_NOT_VOTES, _POPULATION, _SHARE)
    names = [name for name in totals if totals[name] and not any(kind.search(name.lower()) for kind in others)]
    leaders = sorted(names, key=totals.__getitem__, reverse=True)[:3]
    pairs = [(a, b) if names.index(a) < names.index(b) else (b, a) for a, b in combinations(leaders, 2)]
    return tuple(Election(f"{a} against {b}", (a, b), (a, b)) for a, b in pairs)


def _plans(mapfile: MapFile, votes: set[str]) -> dict[str, int]:
    plans: dict[str, int] = {}
    for pattern in _PLANS:
        names = [name for name in mapfile.table.columns if re.fullmatch(pattern, name, re.I)]
        for name in sorted(names, key=lambda name: -max(_years(name), default=0)):
            if name in plans or name in votes or _POPULATION.search(name.lower()):
                continue
            try:
                plan = mapfile.plan(name).value
            except GerryError:
                continue
            if 2 <= plan.max() <= len(plan) / 2 and plan.astype(bool).mean() > 0.9:
                plans[name] = int(plan.max())
    return plans
