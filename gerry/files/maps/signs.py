"""Signs that a column is not what it is taken for. A guess must show none, and a user's choice gets a warning.

The thresholds here are rules of thumb. Each trades a needless question to the user against a wrong guess.
"""

import re
from collections.abc import Mapping
from datetime import date

import numpy as np

Counts = Mapping[str, np.ndarray]  # columns of numbers by name, each with a value for every unit

# These patterns are for names in lower case, unless they say (?i).
POPULATION = re.compile(
    r"pop(?!ula[ri]|ulist|e$)"  # totpop, but not popular, populist or pope
    r"|persons|^person\b"  # but not "in person"
    r"|people(?!.?s|.*party)"  # but not "people's party"
    r"|(?<!p)resident"  # but not president
    r"|habitant|einwohner|poblaci"
    r"|(cens|acs).*total"  # t_20_cens.total, from Dave's Redistricting
    r"|^p0*10*_?0*1n?$"  # p0010001 or p1_001n, the Census Bureau's codes for the total
)
# A name made of only these words, such as total_pop_2020. Any other could make it a part, a rate or a target.
_EVERYONE = re.compile(
    r"(datasets|totale?|tot|all|population|popolazione|poblaci[oó]n|pop|persons?|people|residents?|(in)?habitant[es]*"
    r"|einwohner(zahl)?|census|cens|acs|adj(usted)?|est(imated?)?|count|num(ber)?|of|sum|usual|pl|t|[\W\d_])+"
    r"|p0*10*_?0*1n?"
)
_PLACE = re.compile(r"county|precinct|prec|vtd|ward|town|city|muni(cipal(e|ity)?)?|tract|block|unit")  # in county_pop
_BARE_TOTAL = re.compile(r"(?i)tot(al)?[\W\d_]*")  # TOTAL, Tot_20
REGISTER = re.compile(
    r"regist|enrol|affil|eligib|inscri|wahlberecht"  # registered, enrolment, inscrits
    r"|elector(?!al.?vot)"  # electorate, but not "electoral votes"
    r"|(?<![a-z])(dem|rep|gop|[dr])?(reg|rv)(dem|rep|gop|[dr]|vot[a-z]*)?(?![a-z])"  # demreg, rv20_dem, regvoters
)
WAY_OF_VOTING = re.compile(
    r"absent(ee)?|(by.?)?mail(.?in)?|early|advance|provisional|postal|in.?person|election.?day"
    r"|(?<![a-z])(abs|vbm|e_?day|prov)(?![a-z])"  # the same in short, as whole words: dem_abs, vbm_rep
)
_PRIMARY = re.compile(
    r"prim(ar|(?![a-z]))|caucus"  # primary, pres24_prim_d
    r"|^p\d\d[a-z]{7}$"  # p20predsan, from VEST
    r"|\d\d[\W_]?(p|pri)[\W_]"  # el16p_gv_d
)
SHARE = re.compile(
    r"pct|perc|share|dens|margin|%"  # pct_dem, pop_density
    r"|prop(?![a-z]*\d)"  # proportion, but not the ballot measure prop8
    r"|ratio(?!n)"  # but not registration
    r"|(?<![a-z])per(?![a-z])"  # per_km
)
_BARE_PARTY = re.compile(r"(?i)(dem(ocrat(ic)?)?|rep(ublican)?|gop|[dr])s?")  # Dem, Republicans, R
_YEAR = re.compile(r"(?<!\d)(?P<century>19|20)?(?P<year>\d\d)(?!\d)")  # 2016 or 16, but not within 0010001
_FIRST_YEAR_OF_LAST_CENTURY = 60  # 60 is read as 1960, and 59 as 2059

_FEW_UNITS = 4  # with fewer than this, the values show nothing

# Votes may be this many times the people, because a census may be old.
_MOST_VOTES_PER_PERSON = 2.0
_MOST_PARTY_VOTES_PER_PERSON = 4.0  # parties' columns may also add up several elections
_MOST_DISTRICT_NUMBERS_PER_PERSON = 0.1  # two columns that add up to more are large enough to be votes

# Two columns move together if the first's share of both hardly varies, and they correlate.
_STEADY_SHARE = 0.05  # as a standard deviation
_HIGH_CORRELATION = 0.95
_TWIN_SIZE = 0.6  # of a candidate's votes, which the same party's candidate in another race is expected to pass

# What two parties' percentages add up to, with room for rounding.
_MOST_PERCENT = 101
_NEARLY_ALL_PERCENT = 99
_USUAL_PERCENT = 80  # in all but a tenth of the units, since other parties take some
_UNEQUAL_POPULATIONS = 1.5  # the largest unit over the smallest, above which their votes would not all be near 100

# Values that do not look like counts. A spread is from the lowest to the highest.
_MOST_DEGREES = 360
_COORDINATE_SPREAD = 0.3  # of the highest
_SMALLEST_CODE = 1000
_CODE_SPREAD = 0.1  # of the lowest: 27001 to 27173
_FEW_VALUES = 1.3  # times the root of the number of units

# Parts and wholes, as shares of the whole.
_NEARLY_ALL = 0.9
_LEFT_BY_PARTS = 0.1
_CLEARLY_A_PART = 0.8


def years(name: str) -> list[int]:
    """The years that a name may refer to.

    >>> years("E_16-20_COMP"), years("pop1990"), years("P0010001")
    ([2016, 2020], [1990], [])
    """
    found = []
    for match in _YEAR.finditer(name):
        likely_century = "19" if int(match["year"]) >= _FIRST_YEAR_OF_LAST_CENTURY else "20"
        century = match["century"] or likely_century
        found.append(int(century + match["year"]))
    return found


def is_everyone(name: str, values: np.ndarray) -> bool:
    """Whether a column is named as all of a unit's people, and not as a part, a forecast or a larger place's."""
    text, places_named = _PLACE.subn("", name.lower())
    if not (POPULATION.search(text) and _EVERYONE.fullmatch(text)):
        return False
    if any(year > date.today().year for year in years(text)):
        return False
    if not places_named:
        return True
    # COUNTY_POP is right on a map of counties. On a map of precincts, it repeats from unit to unit.
    different_values = len(np.unique(values[values > 0]))
    return different_values > int(np.count_nonzero(values)) / 2 + 1


def lesser_count(name: str) -> str:
    """What a column is named as, in words, if that is not all of a general election's votes. Otherwise nothing."""
    text = name.lower()
    if REGISTER.search(text):
        return "registered voters"
    if _PRIMARY.search(text):
        return "a primary"
    if WAY_OF_VOTING.search(text):
        return "only one way of voting"
    return ""


def are_plans(a: np.ndarray, b: np.ndarray, people: np.ndarray | None) -> bool:
    """Whether both columns run through 1, 2, 3 and so on, again and again, and are far too small for votes."""
    both = a + b
    if both.std() == 0:  # as on a grid, where two parties share the same few votes in every cell
        return False
    if people is not None and both.sum() > _MOST_DISTRICT_NUMBERS_PER_PERSON * people.sum():
        return False
    numbers = np.unique(a)
    if not np.array_equal(numbers, np.unique(b)):
        return False
    count_upwards = bool(numbers[0] <= 1 and (np.diff(numbers) == 1).all())
    come_again = 1 < len(numbers) <= len(a) / 2
    return count_upwards and come_again and len(a) > _FEW_UNITS


def are_shares(a: np.ndarray, b: np.ndarray, people: np.ndarray | None) -> bool:
    """Whether two columns add up to about 1, or to about 100, in the units that voted."""
    voting = a + b > 0
    sums = (a + b)[voting]
    has_fractions = bool((a % 1).any() or (b % 1).any())
    if has_fractions and sums.max() <= _MOST_PERCENT / 100:
        return True
    if len(sums) < _FEW_UNITS or sums.max() > _MOST_PERCENT or np.quantile(sums, 0.1) < _USUAL_PERCENT:
        return False
    if has_fractions:
        return True
    # Whole numbers may be true votes, from units that each have about 100 voters.
    if people is None:
        return bool(sums.min() >= _NEARLY_ALL_PERCENT)
    return bool(people.max() > _UNEQUAL_POPULATIONS * people[voting].min())


def _move_together(a: np.ndarray, b: np.ndarray) -> bool:
    """Whether two columns keep much the same ratio from unit to unit, which rivals' votes do not."""
    voting = a + b > 0
    if voting.sum() < _FEW_UNITS or a.std() == 0 or b.std() == 0:
        return False
    shares = a[voting] / (a + b)[voting]
    return bool(shares.std() < _STEADY_SHARE and np.corrcoef(a, b)[0, 1] > _HIGH_CORRELATION)


def _code_or_measure(values: np.ndarray) -> str:
    """What a column seems to hold, in words, if its values do not look like counts. Otherwise nothing."""
    units = len(values)
    distinct = np.unique(values)
    if units < _FEW_UNITS or len(distinct) == 1:
        return ""
    lowest = distinct[0]
    highest = distinct[-1]
    spread = highest - lowest
    if (values % 1).any():
        like_degrees = highest <= _MOST_DEGREES and spread < _COORDINATE_SPREAD * highest
        return "coordinates or measurements" if like_degrees else ""

    serial_numbers = units > _FEW_UNITS and len(distinct) == units and spread < 2 * units
    few_categories = units > _FEW_UNITS + 1 and len(distinct) <= _FEW_VALUES * units**0.5
    long_codes = lowest >= _SMALLEST_CODE and spread < _CODE_SPREAD * lowest
    return "ids or codes" if serial_numbers or few_categories or long_codes else ""


def parts_of(name: str, counts: Counts) -> list[str]:
    """The two or more columns that add up to nearly all of this one in every unit, if there are any."""
    whole = counts[name]
    parts = []
    left = whole * (1 + 1e-9)  # so that rounding does not keep the last part out
    for other in largest_first(counts):
        is_smaller = 0 < counts[other].sum() < _NEARLY_ALL * whole.sum()
        if is_smaller and (counts[other] <= left).all():
            parts.append(other)
            left = left - counts[other]
    little_is_left = (left <= _LEFT_BY_PARTS * whole + 1e-6).all()
    return parts if len(parts) > 1 and len(whole) >= _FEW_UNITS and little_is_left else []


def largest_first(counts: Counts) -> list[str]:
    """The names of the columns, by their totals."""
    return sorted(counts, key=lambda name: -counts[name].sum())


def whole_of(name: str, counts: Counts) -> str | None:
    """Another column of people that has at least as many in every unit, and far more in all."""
    own = counts[name]
    own_years = years(name)
    larger = {
        other: values
        for other, values in counts.items()
        if own.sum() < _CLEARLY_A_PART * values.sum() and (own <= values).all()
    }
    for other in largest_first(larger):
        if not (is_everyone(other, counts[other]) or _BARE_TOTAL.fullmatch(other)):
            continue
        # POP1950 is no part of POP2020, however much the place has grown.
        of_another_year = own_years and years(other) and years(other) != own_years
        if not (of_another_year and is_everyone(name, own)):
            return other
    return None


def _register_of(a: str, b: str, counts: Counts) -> str | None:
    """The column of registered voters that two bare party names, such as Dem and Rep, may be parts of."""
    if not _BARE_PARTY.fullmatch(a):
        return None
    named_as_people = a.lower().endswith("s")  # Democrats
    for name, registered in counts.items():
        if name in (a, b) or not REGISTER.search(name.lower()):
            continue
        both = counts[a] + counts[b]
        if not (both <= registered).all():
            continue
        fill_it = both.sum() > _NEARLY_ALL * registered.sum()
        if named_as_people or fill_it or {a, b} <= set(parts_of(name, counts)):
            return name
    return None


def against_votes(a: str, b: str, counts: Counts, population: str | None, named_for_parties: bool) -> list[str]:
    """Why two columns may not be one election's votes, in sentences. Those named for parties need less proof."""
    votes_a = counts[a]
    votes_b = counts[b]
    people = counts[population] if population else None
    if are_shares(votes_a, votes_b, people):
        return [f"{a} and {b} look like shares or percentages, which cannot be added up as votes."]
    if are_plans(votes_a, votes_b, people):
        return [f"{a} and {b} look like the numbers of districts, not votes."]

    signs = [f"{name} is named as {lesser_count(name)}." for name in (a, b) if lesser_count(name)]
    register = _register_of(a, b, counts)
    if register:
        signs.append(f"{a} and {b} may be the parties' parts of {register}, and not votes.")
    if people is not None and people.sum() > 0:
        votes = votes_a.sum() + votes_b.sum()
        most_per_person = _MOST_PARTY_VOTES_PER_PERSON if named_for_parties else _MOST_VOTES_PER_PERSON
        if votes > most_per_person * people.sum():
            signs.append(f"{a} and {b} together are {votes / people.sum():.1f} times the population in {population}.")
    if (a, b) == ("A", "B") and len(votes_a) >= _FEW_UNITS and (votes_a > votes_b).all():
        signs.append("A is more than B in every unit, so they may be an electorate and its voters, as in Germany.")
    if named_for_parties or {a, b} == {"A", "B"}:  # gerry's own exports call the parties A and B
        return signs

    for name in (a, b):
        holds = _code_or_measure(counts[name])
        if holds:
            signs.append(f"{name} looks like {holds}, not votes.")
    return signs or _against_rivals(a, b, counts)


def _against_rivals(a: str, b: str, counts: Counts) -> list[str]:
    """Why two columns that could each be votes may not be those of two rivals in one race."""
    units_voting = (counts[a] + counts[b] > 0).sum()
    if units_voting < _FEW_UNITS:
        return []
    small, large = sorted((a, b), key=lambda name: counts[name].sum())
    if (counts[large] >= counts[small]).all() and (counts[large] > counts[small]).any():
        return [f"{large} is at least {small} in every unit, so it may be a total that includes it."]
    if _move_together(counts[a], counts[b]):
        return [f"{a} and {b} rise and fall together, as one party's votes in two elections would."]
    return []


def second_race(pair: tuple[str, str], candidates: Counts) -> list[str]:
    """Why the candidates may be those of two races: one of the pair has a twin of much the same size among them."""
    signs = []
    for name in pair:
        votes = candidates[name]
        for other, other_votes in candidates.items():
            if other in pair:
                continue
            if other_votes.sum() > _TWIN_SIZE * votes.sum() and _move_together(votes, other_votes):
                signs.append(f"{name} and {other} rise and fall together, as one party's votes in two races would.")
    return signs


def against_population(name: str, counts: Counts) -> list[str]:
    """Why a column may not be the whole population, in sentences."""
    whole = whole_of(name, counts)
    return [f"{name} looks like a part of {whole}, and not the whole population."] if whole else []
