"""Which columns make an election, by the names that MGGG, VEST, ALARM, Dave's Redistricting and people give them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from gerry.files.maps.signs import POPULATION, REGISTER, SHARE, WAY_OF_VOTING, Counts, lesser_count, parts_of, years

_OFFICES = {  # in the order of preference within a year
    "President": r"pres|prs|(?<![a-z])(pre|pr)(?![a-z])",
    "State Senate": r"ssen|sldu|st(ate)?.?sen|(?<![a-z])wss",
    "State House": r"sldl|st(ate)?.?(hou|rep)|assembly|(?<![a-z])(wsa|sth)",
    "Senate": r"sen|uss",
    "Lieutenant Governor": r"ltg|lt.?gov|(?<![a-z])lg(?![a-z])",
    "Governor": r"gov|(?<![a-z])gv(?![a-z])",
    "Attorney General": r"atg|attorney|(?<![a-z])w?ag(?![a-z])",
    "Secretary of State": r"sos|secretary",
    "Treasurer": r"(?<![a-z])tre",
    "Auditor": r"aud",
    "Composite": r"composite|\d\d\W\d\d\W?_?comp",
    "House": r"ush|usrep|house|cong?(?![a-z])|hal(?![a-z])",
}
_LOCAL = ("House", "State Senate", "State House")  # often uncontested
_CYCLES = {"President": 4, "Senate": 2, "House": 2}  # in years
_DEMOCRATS = ("democratic", "democrats", "democrat", "dems", "dem", "dfl", "npl", "d")
_REPUBLICANS = ("republicans", "republican", "reps", "rep", "gop", "r")
_VEST = re.compile(r"([GRS]\d\d[A-Z][A-Z\d]{2})([DR])[A-Z]{3}", re.I)  # G20PREDBID: election, party, candidate
_WORDED = re.compile(r"(.+[\W_])(dem|dfl|rep|gop)[\W_]([^\W\d]+)", re.I)  # pre_20_dem_bid
_ENDING = re.compile(r"(al|ate|ered|ed|t|le|old|ing|ulation|ent(age)?|ity|th|eter|anic|ration|ment|tion|igte)?s?")
_NOT_VOTES = re.compile(
    r"tot|vap|area|(^|_)a?land|water|perim|leng|_len|^shape|label|id\d*$|fp\d*$|fips"
    r"|(^|_|pt)(lat|lon|lng)\d*$|(lat|long)itude"
    r"|code|year|turnout|^[xy]$|ballot|valid|reject|spoil|blank|^(all|votes|voters|cast)$"
    r"|(^|_)(num(ber)?|nbr|no|zip)(_|\d|$)|^(county|state|town|ward|precinct|poll|tract|block)"
    r"|white|black|hisp|asian|native|amin|nhpi|other|more|male|^(wo)?men$|^age|adult|child"
    r"|househ|housing|houses|dwell|owner|rent(er|ed|$)|vacant|occupied|famil|income|median|mean|av(era)?ge?$|urban|rural"
    r"|employ|citizen|labou?r.?force|worker|student|veteran|poverty|born|degree|married|retired|senior"
    r"|majority|plurality|^lead$|swing|absten|(under|over).?vot|write.?in|formal|votant|exprim|^blanc|^nul"
    r"|w(ä|ae|a)hle(r|nde)|g(ü|ue|u)ltig"
)
_TALLY = re.compile(rf"(?<![a-z])(totals?|tot|popular|vot(es?|ing)|{WAY_OF_VOTING.pattern})(?![a-z])")


@dataclass(frozen=True)
class Election:
    label: str
    columns: tuple[str, str]
    parties: tuple[str, str]


def _office(name: str) -> str:
    return next((office for office, pattern in _OFFICES.items() if re.search(pattern, name.lower())), "")


def _pairs(counts: Counts) -> Iterator[tuple[str, str, str]]:
    """An election's name and its two columns, whose own names differ only in the party, or also in its candidate."""
    lower, paired = {name.lower(): name for name in counts}, set()
    for text, name in lower.items():
        for party in re.finditer("|".join(_DEMOCRATS), text):
            before, after = text[: party.start()], text[party.end() :]
            rivals = [word for word in _REPUBLICANS if before + word + after in lower]
            alike = [word for word in rivals if (len(word) == 1) == (len(party[0]) == 1)]
            if rival := next(iter(alike or rivals * (len(party[0]) > 1 and not after[:1].isalpha())), None):
                paired |= {name, lower[before + rival + after]}
                yield f"{name[: party.start()]} {name[party.end() :]}", name, lower[before + rival + after]
    races: dict[tuple[str, str], dict[bool, str]] = {}
    for name in sorted(counts.keys() - paired, key=lambda name: (counts[name].sum(), name)):  # the leader is kept
        if (vest := _VEST.fullmatch(name)) and not re.search("(dem|rep)$", name, re.I):
            race = vest[1].upper()
            races.setdefault((race, f"{race[1:3]} {race[3:]}"), {})[vest[2].upper() == "D"] = name
        elif (worded := _WORDED.fullmatch(name)) and not _office(worded[3]):
            races.setdefault((worded[1].lower(), worded[1]), {})[worded[2].lower() in _DEMOCRATS] = name
    yield from ((race, parties[True], parties[False]) for (_, race), parties in races.items() if len(parties) == 2)


def party_elections(counts: Counts) -> list[Election]:
    """Democrats against Republicans, the best default first."""
    counts = {name: values for name, values in counts.items() if values.max() > 0 and not SHARE.search(name.lower())}
    names = {(a, b): name for name, a, b in _pairs(counts)}
    reach = {(a, b): np.count_nonzero(counts[a] + counts[b]) for a, b in names}
    ranked = []
    for pair, name in names.items():
        office = _office(name)
        held = [year for year in years(name) if year > 2009 or year % _CYCLES.get(office, 1) == 0]  # 01 may count names
        label = f"{'–'.join(map(str, held))} {office}".strip() if office else ""
        label = label or " ".join(re.findall(r"[^\W_]+", name)) or "Votes"
        partial = reach[pair] < 0.9 * max(reach.values()) or office in _LOCAL
        order = [*_OFFICES, ""].index(office)
        lesser, size = bool(lesser_count(pair[0])), sum(counts[column].sum() for column in pair)
        ranked.append(((lesser, partial, office != "President", -max(held, default=0), order, -size), label, pair))
    labels = [label for _, label, _ in ranked]
    return [
        Election(label if labels.count(label) == 1 else f"{label} ({pair[0]})", pair, ("Democrats", "Republicans"))
        for _, label, pair in sorted(ranked)
    ]


def _stem(name: str) -> tuple[tuple[str, ...], str]:
    """What the columns of one race have in common: the numbers and the office in their names."""
    words = re.sub(r"(?<![^\W_])([A-Z][a-z]{3,}|(?i:con)(?![^\W\d_]))", _if_office, name)
    return tuple(re.findall(r"\d+", name)), _office(words)


def _if_office(word: re.Match[str]) -> str:
    """Jensen, Claude and Con are names, though offices hide in them."""
    return word[0] if word[0].lower().startswith(("pres", "senat", "gover", "attor", "secre", "congr")) else ""


def _is_something_else(name: str) -> bool:
    """A word hidden in a proper name does not count: Coderre is no code."""
    proper = re.fullmatch(r"[^\W\d_]+", name) and name.istitle()
    hits = [hit for pattern in (_NOT_VOTES, POPULATION, REGISTER, SHARE) for hit in pattern.finditer(name.lower())]
    return any(not proper or (hit.start() == 0 and _ENDING.fullmatch(name[hit.end() :])) for hit in hits)


def _who(name: str) -> str:
    """A column's name without the words that say how its votes were cast or added up.

    >>> _who("Biden_Total"), _who("Election Day Votes")
    ('Biden', '')
    """
    return re.sub(_TALLY.pattern, "", name, flags=re.I).strip(" _.-()")


def candidates(counts: Counts) -> Counts:
    """With no parties in the names: the columns of the race that has the very largest, in the file's order."""
    who = {name: _who(name) for name in counts if counts[name].any()}
    who = {name: text for name, text in who.items() if re.search(r"[^\W\d_]", text) and not _is_something_else(text)}
    totals = [name for name in who if "tot" in name.lower() and "tot" not in who[name].lower()]
    names = [
        name
        for name in who
        if name not in totals or (len(totals) > 1 and _stem(name) == _stem(totals[0]) == _stem(totals[1]))
    ]
    words = {name: set(re.findall(r"[^\W_]+", who[name].lower())) for name in names}

    def within(part: str, whole: str) -> bool:
        named = part != whole and words[whole] <= words[part] and not lesser_count(whole)
        return named and counts[part].sum() < counts[whole].sum() and bool((counts[part] <= counts[whole]).all())

    names = [name for name in names if not any(within(name, other) for other in names)]
    names = [name for name in names if not parts_of(name, {other: counts[other] for other in names})]
    leader = max(names, key=lambda name: counts[name].sum(), default="")
    return {name: counts[name] for name in names if _stem(name) == _stem(leader)}


def candidate_elections(race: Counts) -> list[Election]:
    """Each pair of the three largest."""
    leaders = sorted(race, key=lambda name: -race[name].sum())[:3]
    pairs = [sorted(pair, key=[*race].index) for pair in combinations(leaders, 2)]
    return [Election(f"{a} against {b}", (a, b), (a, b)) for a, b in pairs]
