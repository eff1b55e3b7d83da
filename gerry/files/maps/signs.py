"""Signs that a column is not what it is taken for. A guess must show none, and a user's choice gets a warning."""

import re
from collections.abc import Mapping
from datetime import date

import numpy as np

Counts = Mapping[str, np.ndarray]
POPULATION = re.compile(
    r"pop(?!ula[ri]|ulist|e$)|persons|^person\b|people(?!.?s|.*party)|(?<!p)resident|habitant|einwohner|poblaci"
    r"|(cens|acs).*total|^p0*10*_?0*1n?$"
)
_EVERYONE = re.compile(  # any other word in a name could make it a part, a rate or a target
    r"(datasets|totale?|tot|all|population|popolazione|poblaci[oó]n|pop|persons?|people|residents?|(in)?habitant[es]*"
    r"|einwohner(zahl)?|census|cens|acs|adj(usted)?|est(imated?)?|count|num(ber)?|of|sum|usual|pl|t|[\W\d_])+"
    r"|p0*10*_?0*1n?"
)
_PLACE = re.compile(r"county|precinct|prec|vtd|ward|town|city|muni(cipal(e|ity)?)?|tract|block|unit")
REGISTER = re.compile(
    r"regist|enrol|affil|eligib|elector(?!al.?vot)|inscri|wahlberecht"
    r"|(?<![a-z])(dem|rep|gop|[dr])?(reg|rv)(dem|rep|gop|[dr]|vot[a-z]*)?(?![a-z])"
)
WAY_OF_VOTING = re.compile(
    r"absent(ee)?|(by.?)?mail(.?in)?|early|advance|provisional|postal|in.?person|election.?day"
    r"|(?<![a-z])(abs|vbm|e_?day|prov)(?![a-z])"
)
_PRIMARY = re.compile(r"prim(ar|(?![a-z]))|caucus|^p\d\d[a-z]{7}$|\d\d[\W_]?(p|pri)[\W_]")
SHARE = re.compile(r"pct|perc|share|prop(?![a-z]*\d)|ratio(?!n)|dens|margin|%|(?<![a-z])per(?![a-z])")
# Votes may be this many times the people: a census may be old, and parties' columns may add up several elections.
FAR = {False: 2.0, True: 4.0}
FEW = 4  # with fewer units than this, the values show nothing


def years(name: str) -> list[int]:
    """
    >>> years("E_16-20_COMP"), years("pop1990"), years("P0010001")
    ([2016, 2020], [1990], [])
    """
    found = re.findall(r"(?<!\d)(19|20)?(\d\d)(?!\d)", name)
    return [int((century or ("19" if year >= "60" else "20")) + year) for century, year in found]


def is_everyone(name: str, values: np.ndarray) -> bool:
    """Whether a column is named as all of a unit's people. A larger place's number repeats from unit to unit."""
    text, places = _PLACE.subn("", name.lower())
    if not (POPULATION.search(text) and _EVERYONE.fullmatch(text)) or max(years(text), default=0) > date.today().year:
        return False
    return not places or len(np.unique(values[values > 0])) > 0.5 * int(np.count_nonzero(values)) + 1


def lesser_count(name: str) -> str:
    """What a column is named as, if that is not all of a general election's votes."""
    kinds = {REGISTER: "registered voters", _PRIMARY: "a primary", WAY_OF_VOTING: "only one way of voting"}
    return next((kind for pattern, kind in kinds.items() if pattern.search(name.lower())), "")


def are_plans(a: np.ndarray, b: np.ndarray, people: np.ndarray | None) -> bool:
    """Both run through 1, 2, 3 and so on, again and again, and are far too small for votes."""
    if (a + b).std() == 0 or (people is not None and (a + b).sum() > 0.1 * people.sum()):
        return False
    first, second = np.unique(a), np.unique(b)
    numbered = np.array_equal(first, second) and first[0] <= 1 and (np.diff(first) == 1).all()
    return bool(numbered) and len(a) > FEW and 1 < len(first) <= len(a) / 2


def move_together(a: np.ndarray, b: np.ndarray) -> bool:
    voting = a + b > 0
    if voting.sum() < FEW or not (a.std() and b.std()):
        return False
    return bool((a[voting] / (a + b)[voting]).std() < 0.05 and np.corrcoef(a, b)[0, 1] > 0.95)


def are_shares(a: np.ndarray, b: np.ndarray, people: np.ndarray | None) -> bool:
    both = (a + b)[a + b > 0]
    fractions = bool((a % 1).any() or (b % 1).any())
    if fractions and both.max() <= 1.01:
        return True
    if len(both) < FEW or both.max() > 101 or np.quantile(both, 0.1) < 80:
        return False
    return fractions or (both.min() >= 99 if people is None else people.max() > 1.5 * people[a + b > 0].min())


def code_or_measure(values: np.ndarray) -> str:
    """What a column holds, if its values do not look like counts."""
    distinct, whole = np.unique(values), not (values % 1).any()
    if len(values) < FEW or len(distinct) == 1:
        return ""
    low, high = distinct[[0, -1]]
    if not whole:
        return "coordinates or measurements" if high <= 360 and high - low < 0.3 * high else ""
    counting = len(distinct) == len(values) and high - low < 2 * len(values) and len(values) > FEW
    few = len(values) > FEW + 1 and len(distinct) <= 1.3 * len(values) ** 0.5
    return "ids or codes" if counting or few or (low >= 1000 and high - low < 0.1 * low) else ""


def parts_of(name: str, counts: Counts) -> list[str]:
    """The two or more columns that add up to nearly all of this one in every unit, if there are any."""
    whole, parts = counts[name], list[str]()
    left = whole * (1 + 1e-9)
    for other in sorted(counts, key=lambda other: -counts[other].sum()):
        if 0 < counts[other].sum() < 0.9 * whole.sum() and (counts[other] <= left).all():
            parts, left = [*parts, other], left - counts[other]
    return parts if len(parts) > 1 and len(whole) >= FEW and (left <= 0.1 * whole + 1e-6).all() else []


def whole_of(name: str, counts: Counts) -> str | None:
    """Another column of people that has at least as many in every unit, and far more in all."""
    own, dates = counts[name], years(name)
    larger = [other for other in counts if own.sum() < 0.8 * counts[other].sum() and (own <= counts[other]).all()]
    for other in sorted(larger, key=lambda other: -counts[other].sum()):
        fits = is_everyone(other, counts[other]) or re.fullmatch(r"(?i)tot(al)?[\W\d_]*", other)
        if fits and not (is_everyone(name, own) and dates and years(other) not in ([], dates)):
            return other
    return None


def _register_of(a: str, b: str, counts: Counts) -> str | None:
    """The column of registered voters that two bare party names may be parts of."""
    if not re.fullmatch(r"(?i)(dem(ocrat(ic)?)?|rep(ublican)?|gop|[dr])s?", a):
        return None
    for name in (name for name in counts if REGISTER.search(name.lower()) and name not in (a, b)):
        both = counts[a] + counts[b]
        fills = both.sum() > 0.9 * counts[name].sum() or {a, b} <= {*parts_of(name, counts)}
        if (both <= counts[name]).all() and (fills or a.lower().endswith("s")):
            return name
    return None


def against_votes(a: str, b: str, counts: Counts, population: str | None, parties: bool) -> list[str]:
    """Why the two may not be one election's votes. Columns that are named for `parties` need less proof."""
    first, second, people = counts[a], counts[b], counts[population] if population else None
    if are_shares(first, second, people):
        return [f"{a} and {b} look like shares or percentages, which cannot be added up as votes."]
    if are_plans(first, second, people):
        return [f"{a} and {b} look like the numbers of districts, not votes."]
    signs = [f"{name} is named as {kind}." for name in (a, b) if (kind := lesser_count(name))]
    if register := _register_of(a, b, counts):
        signs.append(f"{a} and {b} may be the parties' parts of {register}, and not votes.")
    if people is not None and first.sum() + second.sum() > FAR[parties] * people.sum() > 0:
        times = (first.sum() + second.sum()) / people.sum()
        signs.append(f"{a} and {b} together are {times:.1f} times the population in {population}.")
    if (a, b) == ("A", "B") and len(first) >= FEW and (first > second).all():
        signs.append("A is more than B in every unit, so they may be an electorate and its voters, as in Germany.")
    if parties or {a, b} == {"A", "B"}:
        return signs
    for name in (a, b):
        if holds := code_or_measure(counts[name]):
            signs.append(f"{name} looks like {holds}, not votes.")
    voting = first + second > 0
    if signs or voting.sum() < FEW:
        return signs
    small, large = sorted((a, b), key=lambda name: counts[name].sum())
    if (counts[large] >= counts[small]).all() and (counts[large] > counts[small]).any():
        return [f"{large} is at least {small} in every unit, so it may be a total that includes it."]
    if move_together(first, second):
        return [f"{a} and {b} rise and fall together, as one party's votes in two elections would."]
    return []


def second_race(pair: tuple[str, str], candidates: Counts) -> list[str]:
    """One of the pair may have a twin of much the same size among the other candidates."""
    return [
        f"{name} and {other} rise and fall together, as one party's votes in two races would."
        for name in pair
        for other, values in candidates.items()
        if other not in pair and values.sum() > 0.6 * candidates[name].sum() and move_together(candidates[name], values)
    ]


def against_population(name: str, counts: Counts) -> list[str]:
    whole = whole_of(name, counts)
    return [f"{name} looks like a part of {whole}, and not the whole population."] if whole else []
