"""Coarser copies of a map. On thousands of units, districts tangle long before they have moved far enough."""

import numpy as np

from gerry.ising.spins import Field, field_of
from gerry.model.amounts import by_district
from gerry.model.graph import Links, links_of
from gerry.search.compiling import inner_kernel

Level = tuple[Field, np.ndarray]  # with the place in it of every true unit
LIKENESS = 0.1  # added to a difference in leaning, in standard deviations, before it is divided by the shared border


def levels_of(field: Field, labels: np.ndarray, grain: float, rng: np.random.Generator) -> list[Level]:
    """From the true map to one of about `grain` groups a district. No group spans two districts, or two counties."""
    levels, districts = [(field, np.arange(len(labels)))], field.quota.districts
    largest = 2 * field.quota.people.sum() / districts / grain
    while len(field.votes) > 1.4 * grain * districts:
        coarser, groups = _coarsen(field, on_level(labels, levels[-1][1]), largest, rng)
        if len(coarser.votes) > 0.92 * len(field.votes):
            break
        levels.append((field := coarser, groups[levels[-1][1]]))
    return levels


def on_level(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    coarse = np.empty(places.max() + 1, dtype=np.int32)
    coarse[places] = values
    return coarse


def grown(field: Field, regions: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Connected districts of any size, spread from the homes of random people. Each region gets at least one."""
    districts = field.quota.districts
    shuffled = np.argsort(rng.exponential(size=len(regions)) / (field.quota.people + 1))
    firsts = shuffled[np.unique(regions[shuffled], return_index=True)[1]]
    labels = np.full(len(regions), -1, dtype=np.int32)
    labels[np.append(firsts, shuffled[~np.isin(shuffled, firsts)])[:districts]] = np.arange(districts)
    return spread(field.links, labels)


def spread(links: Links, labels: np.ndarray) -> np.ndarray:
    """Let the districts grow into the units that are labelled -1."""
    sources, targets = np.concatenate([links.edges, links.edges[:, ::-1]]).T
    while (spreading := (labels[sources] >= 0) & (labels[targets] < 0)).any():
        labels[targets[spreading]] = labels[sources[spreading]]
    return labels


def _coarsen(field: Field, labels: np.ndarray, largest: float, rng: np.random.Generator) -> Level:
    """Pair neighbours that vote alike and share a long border. Returns the map of the pairs, and each unit's pair."""
    people, links = field.quota.people, field.links
    groups, lean = np.full(len(labels), -1, dtype=np.int32), field.votes @ field.vote / np.maximum(people, 1)
    lean /= np.sqrt(np.average(lean**2, weights=people)) or 1
    count = _pair(field, labels, lean, largest, np.argsort(people * rng.uniform(0.5, 1.5, len(people))), groups)
    firsts, seconds = np.repeat(groups, np.diff(links.starts)).astype(np.int64), groups[links.others]
    keys, index = np.unique((firsts * count + seconds)[once := firsts < seconds], return_inverse=True)
    lengths = np.bincount(index, field.lengths[once]).astype(np.int32)
    quota = field.quota._replace(people=by_district(groups, people))
    limits = field.limits._replace(counties=on_level(field.limits.counties, groups))
    votes = np.column_stack([by_district(groups, votes) for votes in field.votes.T])
    coarse = links_of(count, np.column_stack(np.divmod(keys, count))), lengths, quota, limits, votes
    coarser = field_of(*coarse, field.needed, field.vote * count / len(labels))
    return coarser._replace(home=on_level(field.home, groups)), groups


@inner_kernel
def _pair(
    field: Field, labels: np.ndarray, lean: np.ndarray, largest: float, order: np.ndarray, groups: np.ndarray
) -> int:
    links, people, counties, count = field.links, field.quota.people, field.limits.counties, 0
    for unit in order:
        if groups[unit] >= 0:
            continue
        partner, least = unit, np.inf
        for link in range(links.starts[unit], links.starts[unit + 1]):
            other = links.others[link]
            alike = labels[other] == labels[unit] and field.home[other] == field.home[unit]
            if groups[other] < 0 and alike and counties[other] == counties[unit]:
                unlike = (abs(lean[other] - lean[unit]) + LIKENESS) / field.lengths[link]
                if unlike < least and (
                    people[unit] + people[other] <= largest or min(people[unit], people[other]) == 0
                ):
                    partner, least = other, unlike
        groups[unit] = groups[partner] = count
        count += 1
    return count
