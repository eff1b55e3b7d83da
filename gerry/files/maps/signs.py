"""Signs that a column is not what it is taken for. A guess must show none, and a user's choice gets a warning."""

import re
from collections.abc import Mapping

import numpy as np

Counts = Mapping[str, np.ndarray]
POPULATION = re.compile(r"pop|person|people|resident|habitant|einwohner|poblaci|(cens|acs).*total|^p0*10*_?0*1n?$")
SHARE = re.compile(r"pct|perc|share|prop(?![a-z]*\d)|ratio(?!n)|dens|margin|%|(?<![a-z])per(?![a-z])")
# Votes may be this many times the people: a census may be old, and parties' columns may add up several elections.
FAR = {False: 2.0, True: 4.0}
FEW = 4  # with fewer units than this, the values show nothing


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
    for other in sorted(counts, key=lambda other: -counts[other].sum()):
        fits = POPULATION.search(other.lower()) or re.fullmatch(r"(?i)tot(al)?[\W\d_]*", other)
        if fits and counts[name].sum() < 0.8 * counts[other].sum() and (counts[name] <= counts[other]).all():
            return other
    return None


def against_votes(a: str, b: str, counts: Counts, population: str | None, parties: bool) -> list[str]:
    """Why the two may not be one election's votes. Columns that are named for `parties` need less proof."""
    first, second, people = counts[a], counts[b], counts[population] if population else None
    if are_shares(first, second, people):
        return [f"{a} and {b} look like shares or percentages, which cannot be added up as votes."]
    signs = []
    if people is not None and first.sum() + second.sum() > FAR[parties] * people.sum():
        times = (first.sum() + second.sum()) / people.sum()
        signs.append(f"{a} and {b} together are {times:.1f} times the population in {population}.")
    if parties:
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
    shares = first[voting] / (first + second)[voting]
    if first.std() and second.std() and shares.std() < 0.05 and np.corrcoef(first, second)[0, 1] > 0.95:
        return [f"{a} and {b} rise and fall together, as one party's votes in two elections would."]
    return []


def against_population(name: str, counts: Counts) -> list[str]:
    whole = whole_of(name, counts)
    return [f"{name} looks like a part of {whole}, and not the whole population."] if whole else []
