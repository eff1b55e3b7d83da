"""Which columns make an election, by the names that MGGG, VEST, ALARM, Dave's Redistricting and people give them.

`party_elections` finds columns that are named for Democrats and Republicans. Where there are none, `candidates` and
`candidate_elections` look for columns that could be named for anyone.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from gerry.files.maps import signs
from gerry.files.maps.cells import has_letter
from gerry.files.maps.signs import POPULATION, REGISTER, SHARE, WAY_OF_VOTING, Counts

# For names in lower case. The first that fits is the office, and within a year they are preferred in this order.
# (?<![a-z]) and (?![a-z]) mark the ends of a word, which a digit or _ may stand next to.
_OFFICES = {
    "President": r"pres|prs|(?<![a-z])(pre|pr)(?![a-z])",  # pres16d, usprsdfl, pre_20
    "State Senate": r"ssen|sldu|st(ate)?.?sen|(?<![a-z])wss",  # ssen16d, state_senate, wssdem12
    "State House": r"sldl|st(ate)?.?(hou|rep)|assembly|(?<![a-z])(wsa|sth)",  # state_house, wsadem12
    "Senate": r"sen|uss",  # sen18d, uss_20
    "Lieutenant Governor": r"ltg|lt.?gov|(?<![a-z])lg(?![a-z])",  # ltg18d, lt_gov
    "Governor": r"gov|(?<![a-z])gv(?![a-z])",  # gov18d, el16g_gv_d
    "Attorney General": r"atg|attorney|(?<![a-z])w?ag(?![a-z])",  # atg16d, ag18d
    "Secretary of State": r"sos|secretary",  # sos18d
    "Treasurer": r"(?<![a-z])tre",  # tre18d
    "Auditor": r"aud",  # aud18d
    "Composite": r"composite|\d\d\W\d\d\W?_?comp",  # e_16-20_comp, but not the comptroller's comp18
    "House": r"ush|usrep|house|cong?(?![a-z])|hal(?![a-z])",  # ush20d, e_22_cong
}
_OFTEN_UNCONTESTED = ("House", "State Senate", "State House")
_YEARS_BETWEEN_ELECTIONS = {"President": 4, "Senate": 2, "House": 2}
_FIRST_CERTAIN_YEAR = 2010  # the 01 to 09 in a name may be serial numbers
_NEARLY_EVERYWHERE = 0.9  # of the units that the widest election reaches. One that reaches fewer is incomplete.

_DEMOCRATS = ("democratic", "democrats", "democrat", "dems", "dem", "dfl", "npl", "d")  # the longest is tried first
_REPUBLICANS = ("republicans", "republican", "reps", "rep", "gop", "r")
_DEMOCRATIC_WORD = re.compile("|".join(_DEMOCRATS))  # the d of pres16d
# G20PREDBID: a general, runoff or special election, its year and office, the party, and the candidate.
_VEST_NAME = re.compile(r"(?P<race>[GRS](?P<year>\d\d)(?P<office>[A-Z][A-Z\d]{2}))(?P<party>[DR])[A-Z]{3}", re.I)
_ENDS_WITH_PARTY = re.compile("(dem|rep)$", re.I)  # G20GOVRDEM, which has the same form but names no candidate
# pre_20_dem_bid
_ALARM_NAME = re.compile(r"(?P<race>.+[\W_])(?P<party>dem|dfl|rep|gop)[\W_](?P<candidate>[^\W\d]+)", re.I)

_WORD = re.compile(r"[^\W_]+")  # PRES and 20 in PRES_20
_ONLY_LETTERS = re.compile(r"[^\W\d_]+")  # Coderre
_NUMBER = re.compile(r"\d+")  # 20 in PRES20D
_PROPER_NAME = re.compile(r"(?<![^\W_])([A-Z][a-z]{3,}|(?i:con)(?![^\W\d_]))")  # Jensen, or CON for Conservative
_OFFICES_IN_FULL = ("pres", "senat", "gover", "attor", "secre", "congr")  # how they begin
# What may follow the start of a common word, as in Tot-al or Regist-ered, but not Code-rre.
_COMMON_ENDING = re.compile(
    r"(al|ate|ered|ed|t|le|old|ing|ulation|ent(age)?|ity|th|eter|anic|ration|ment|tion|igte)?s?"
)
_NOT_VOTES = re.compile(
    # Totals, sizes, ids and coordinates: aland20, shape_leng, countyfp, intptlat20.
    r"tot|vap|area|(^|_)a?land|water|perim|leng|_len|^shape|label|id\d*$|fp\d*$|fips"
    r"|(^|_|pt)(lat|lon|lng)\d*$|(lat|long)itude"
    # Codes, and counts of ballots: turnout, valid_votes, precinct_no.
    r"|code|year|turnout|^[xy]$|ballot|valid|reject|spoil|blank|^(all|votes|voters|cast)$"
    r"|(^|_)(num(ber)?|nbr|no|zip)(_|\d|$)|^(county|state|town|ward|precinct|poll|tract|block)"
    # What a census counts: nh_white, households, median_income.
    r"|white|black|hisp|asian|native|amin|nhpi|other|more|male|^(wo)?men$|^age|adult|child"
    r"|househ|housing|houses|dwell|owner|rent(er|ed|$)|vacant|occupied|famil|income|median|mean|av(era)?ge?$|urban|rural"
    r"|employ|citizen|labou?r.?force|worker|student|veteran|poverty|born|degree|married|retired|senior"
    # The other lines of a result, in English, French and German: majority, exprimés, gültige.
    r"|majority|plurality|^lead$|swing|absten|(under|over).?vot|write.?in|formal|votant|exprim|^blanc|^nul"
    r"|w(ä|ae|a)hle(r|nde)|g(ü|ue|u)ltig"
)
# The Total of Biden_Total, or the Mail of Trump Mail.
_TALLY_WORD = re.compile(rf"(?<![a-z])(totals?|tot|popular|vot(es?|ing)|{WAY_OF_VOTING.pattern})(?![a-z])", re.I)
_LEADING_CANDIDATES = 3  # each pair of these is offered


@dataclass(frozen=True)
class Election:
    label: str  # such as "2020 President"
    columns: tuple[str, str]
    parties: tuple[str, str]  # what to call the two sides


class _PartyColumns(NamedTuple):
    race: str  # what the two names have in common, such as "PRES16"
    democratic: str
    republican: str


class _ElectionRank(NamedTuple):
    """How good a default an election is. They are compared field by field, and the lesser comes first.

    A plan is best judged on votes that were cast for the same two candidates in every unit, so the first two fields
    put back the counts that were not. Of the rest, a presidential election is the usual yardstick, and the latest says
    the most about today's voters. The last two fields only settle ties.
    """

    lesser_count: bool  # of registered voters, a primary, or one way of voting
    incomplete: bool  # missing in many units, or for an office that is often uncontested
    not_presidential: bool
    minus_year: int
    office_order: int
    minus_votes: float


class _RankedElection(NamedTuple):
    rank: _ElectionRank
    label: str
    columns: tuple[str, str]


class _Race(NamedTuple):
    """What the names of one race's columns have in common."""

    numbers: tuple[str, ...]
    office: str


def party_elections(counts: Counts) -> list[Election]:
    """Democrats against Republicans, the best default first."""
    counts = {name: values for name, values in counts.items() if values.max() > 0 and not SHARE.search(name.lower())}
    races = {(pair.democratic, pair.republican): pair.race for pair in _party_columns(counts)}
    units_reached = {(a, b): np.count_nonzero(counts[a] + counts[b]) for a, b in races}
    widest_reach = max(units_reached.values(), default=0)

    ranked = []
    for (a, b), race in races.items():
        office = _office(race)
        years = _election_years(race, office)
        rank = _ElectionRank(
            lesser_count=bool(signs.lesser_count(a)),
            incomplete=bool(units_reached[a, b] < _NEARLY_EVERYWHERE * widest_reach) or office in _OFTEN_UNCONTESTED,
            not_presidential=office != "President",
            minus_year=-max(years, default=0),
            office_order=list(_OFFICES).index(office) if office else len(_OFFICES),
            minus_votes=-(counts[a].sum() + counts[b].sum()),
        )
        ranked.append(_RankedElection(rank, _label(race, office, years), columns=(a, b)))

    labels = [each.label for each in ranked]
    elections = []
    for each in sorted(ranked):
        is_unique = labels.count(each.label) == 1
        label = each.label if is_unique else f"{each.label} ({each.columns[0]})"
        elections.append(Election(label, each.columns, parties=("Democrats", "Republicans")))
    return elections


def _office(name: str) -> str:
    """The office that a name refers to, or nothing."""
    for office, pattern in _OFFICES.items():
        if re.search(pattern, name.lower()):
            return office
    return ""


def _election_years(race: str, office: str) -> list[int]:
    """The years in a name. The 01 of PRSDEM01 is none, since no president was elected in 2001."""
    cycle = _YEARS_BETWEEN_ELECTIONS.get(office, 1)
    return [year for year in signs.years(race) if year >= _FIRST_CERTAIN_YEAR or year % cycle == 0]


def _label(race: str, office: str, years: list[int]) -> str:
    if not office:
        return " ".join(_WORD.findall(race)) or "Votes"
    span = "–".join(str(year) for year in years)
    return f"{span} {office}".strip()


def _party_columns(counts: Counts) -> list[_PartyColumns]:
    pairs = list(_differing_in_party(counts))
    paired = {name for pair in pairs for name in (pair.democratic, pair.republican)}
    rest = {name: values for name, values in counts.items() if name not in paired}
    return pairs + list(_differing_in_candidate(rest))


def _differing_in_party(counts: Counts) -> Iterator[_PartyColumns]:
    """Pairs whose names differ only in the party, as PRES16D and PRES16R do."""
    by_lower_name = {name.lower(): name for name in counts}
    for text, name in by_lower_name.items():
        for party in _DEMOCRATIC_WORD.finditer(text):
            before = text[: party.start()]
            after = text[party.end() :]
            rival_words = [word for word in _REPUBLICANS if before + word + after in by_lower_name]
            rival_word = _matching_word(party[0], rival_words, ends_word=not after[:1].isalpha())
            if rival_word:
                race = f"{name[: party.start()]} {name[party.end() :]}"
                yield _PartyColumns(race, democratic=name, republican=by_lower_name[before + rival_word + after])


def _matching_word(democratic_word: str, rival_words: list[str], ends_word: bool) -> str | None:
    """D goes with R, and a longer word with a longer one. Failing that, DFL or the like goes with R at a word's end."""
    is_letter = len(democratic_word) == 1
    for word in rival_words:
        if (len(word) == 1) == is_letter:
            return word
    if rival_words and not is_letter and ends_word:
        return rival_words[0]
    return None


def _differing_in_candidate(counts: Counts) -> Iterator[_PartyColumns]:
    """Pairs whose names differ in the party and its candidate, as G20PREDBID and G20PRERTRU do."""
    nominees: dict[tuple[str, str], dict[str, str]] = {}  # by a race's key and name: each party's column, under D or R
    # From the fewest votes up, so that of a party's several candidates the leader is the one that stays.
    for name in sorted(counts, key=lambda name: (counts[name].sum(), name)):
        vest = _VEST_NAME.fullmatch(name)
        alarm = _ALARM_NAME.fullmatch(name)
        if vest and not _ENDS_WITH_PARTY.search(name):
            key = vest["race"].upper()
            race = f"{vest['year']} {vest['office'].upper()}"
            party = vest["party"].upper()
        elif alarm and not _office(alarm["candidate"]):
            key = alarm["race"].lower()
            race = alarm["race"]
            party = "D" if alarm["party"].lower() in _DEMOCRATS else "R"
        else:
            continue
        nominees.setdefault((key, race), {})[party] = name

    for (_, race), columns in nominees.items():
        if len(columns) == 2:
            yield _PartyColumns(race, democratic=columns["D"], republican=columns["R"])


def candidates(counts: Counts) -> Counts:
    """With no parties in the names: the columns of the race that has the very largest, in the file's order."""
    names = [name for name in counts if counts[name].any() and _could_name_a_candidate(name)]
    names = _without_grand_totals(names)
    words = {name: set(_WORD.findall(_candidate_in(name).lower())) for name in names}

    def is_part_of(part: str, whole: str) -> bool:
        """As Biden_Mail is of Biden."""
        if part == whole or not words[whole] <= words[part] or signs.lesser_count(whole):
            return False
        return counts[part].sum() < counts[whole].sum() and bool((counts[part] <= counts[whole]).all())

    wholes = {name: counts[name] for name in names if not any(is_part_of(name, other) for other in names)}
    # A column that is the sum of some others is no candidate, whatever it is called.
    names = [name for name in wholes if not signs.parts_of(name, wholes)]
    leader = max(names, key=lambda name: counts[name].sum(), default="")
    return {name: counts[name] for name in names if _race_of(name) == _race_of(leader)}


def candidate_elections(race: Counts) -> list[Election]:
    """Each pair of the leading candidates, the two largest first. Within a pair they keep the file's order."""
    leaders = signs.largest_first(race)[:_LEADING_CANDIDATES]
    elections = []
    for pair in combinations(leaders, 2):
        a, b = sorted(pair, key=list(race).index)
        elections.append(Election(f"{a} against {b}", columns=(a, b), parties=(a, b)))
    return elections


def _candidate_in(name: str) -> str:
    """A column's name without the words that say how its votes were cast or added up.

    >>> _candidate_in("Biden_Total"), _candidate_in("Election Day Votes")
    ('Biden', '')
    """
    return _TALLY_WORD.sub("", name).strip(" _.-()")


def _could_name_a_candidate(name: str) -> bool:
    """Whether a name is not plainly something else. A word hidden in a proper name is harmless: Coderre is no code."""
    candidate = _candidate_in(name)
    if not has_letter(candidate):
        return False
    is_proper_name = _ONLY_LETTERS.fullmatch(candidate) and candidate.istitle()
    for pattern in (_NOT_VOTES, POPULATION, REGISTER, SHARE):
        for found in pattern.finditer(candidate.lower()):
            is_whole_word = found.start() == 0 and _COMMON_ENDING.fullmatch(candidate[found.end() :])
            if is_whole_word or not is_proper_name:
                return False
    return True


def _without_grand_totals(names: list[str]) -> list[str]:
    """One column such as Mayor_Total adds up a race. Several in one race, such as Biden_Total, are its candidates."""
    totals = [name for name in names if "tot" in name.lower() and "tot" not in _candidate_in(name).lower()]
    of_candidates = []
    if len(totals) > 1 and _race_of(totals[0]) == _race_of(totals[1]):
        of_candidates = [name for name in totals if _race_of(name) == _race_of(totals[0])]
    return [name for name in names if name not in totals or name in of_candidates]


def _race_of(name: str) -> _Race:
    without_proper_names = _PROPER_NAME.sub(_kept_if_office, name)
    return _Race(numbers=tuple(_NUMBER.findall(name)), office=_office(without_proper_names))


def _kept_if_office(word: re.Match[str]) -> str:
    """Senate is an office. Jensen, Claude and Con are names, though "sen", "aud" and "con" hide in them."""
    return word[0] if word[0].lower().startswith(_OFFICES_IN_FULL) else ""
