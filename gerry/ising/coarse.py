"""Coarser copies of a map. On thousands of units, districts tangle long before they have moved far enough.

Each copy merges pairs of neighbours of the one before into *groups*, which are its units. This is the heavy-edge
matching of multilevel graph partitioning (Karypis and Kumar, 1998), with a preference for neighbours that are alike.
"""

from typing import NamedTuple

import numpy as np

from gerry.ising.spins import PottsModel, new_model
from gerry.model.amounts import by_district
from gerry.model.graph import Links, links_of, read_only
from gerry.search.compiling import inner_kernel
from gerry.search.criteria import Criterion
from gerry.search.map_constraints import for_groups

UNASSIGNED = -1
CLOSE_ENOUGH = 1.4  # times the groups that are wanted. A copy has about half as many, which would be no closer.
STALLED = 0.92  # a copy that keeps more than this share of the units is not worth a part of the round
LARGEST_GROUP = 2  # times the people of an average group on the coarsest map
# Added to the difference between two neighbours, in standard deviations, so that among very alike ones the longest
# shared border decides.
BASE_DIFFERENCE = 0.1
ORDER_NOISE = (0.5, 1.5)  # small units choose a partner first, but only roughly, so that each round has other groups


class Level(NamedTuple):
    """One copy of the map."""

    model: PottsModel
    groups: np.ndarray  # for each true unit, the unit of this copy that holds it


def levels_of(
    model: PottsModel, labels: np.ndarray, groups_per_district: float, rng: np.random.Generator
) -> list[Level]:
    """Ever coarser copies, from the true map on. No group spans two districts, two counties or two homes."""
    districts = model.quota.districts
    most_people = LARGEST_GROUP * model.quota.people.sum() / districts / groups_per_district
    groups = np.arange(len(labels))
    levels = [Level(model, groups)]
    while unit_count(model) > CLOSE_ENOUGH * groups_per_district * districts:
        pairs = _choose_pairs(model, by_group(labels, groups), most_people, rng)
        coarser = _merged(model, pairs)
        if unit_count(coarser) > STALLED * unit_count(model):
            break
        model = coarser
        groups = pairs[groups]
        levels.append(Level(model, groups))
    return levels


def unit_count(model: PottsModel) -> int:
    return len(model.quota.people)


def by_group(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Each group's value, where all the units of a group have the same."""
    shared = np.empty(groups.max() + 1, dtype=np.int32)
    shared[groups] = values
    return shared


def grow_districts(model: PottsModel, regions: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Connected districts of any size, spread from where random people live.

    `regions` gives the connected part of the map that each unit lies in. Each gets at least one district.
    """
    districts = model.quota.districts
    # A random order in which a unit's chance to come next goes by its people (Efraimidis and Spirakis, 2006).
    shuffled = np.argsort(rng.exponential(size=len(regions)) / (model.quota.people + 1))
    _, first_places = np.unique(regions[shuffled], return_index=True)
    first_in_region = shuffled[first_places]
    others = shuffled[~np.isin(shuffled, first_in_region)]
    seeds = np.append(first_in_region, others)[:districts]
    labels = np.full(len(regions), UNASSIGNED, dtype=np.int32)
    labels[seeds] = np.arange(districts)
    return spread(model.links, labels)


def spread(links: Links, labels: np.ndarray) -> np.ndarray:
    """Let the districts grow into the UNASSIGNED units, one ring of neighbours at a time. It changes `labels`."""
    sources, targets = np.concatenate([links.edges, links.edges[:, ::-1]]).T
    while True:
        spreading = (labels[sources] != UNASSIGNED) & (labels[targets] == UNASSIGNED)
        if not spreading.any():
            return labels
        labels[targets[spreading]] = labels[sources[spreading]]


def _choose_pairs(model: PottsModel, labels: np.ndarray, most_people: float, rng: np.random.Generator) -> np.ndarray:
    """For each unit, the number of its pair. A unit that finds no partner is a pair by itself."""
    people = model.quota.people
    # How much each unit does for a district to count, per person, in standard deviations.
    leaning = model.criterion.columns @ model.criterion.scales / np.maximum(people, 1)
    deviation = np.sqrt(np.average(leaning**2, weights=people))
    if deviation:
        leaning /= deviation
    order = np.argsort(people * rng.uniform(*ORDER_NOISE, size=len(people)))
    pairs = np.full(len(people), UNASSIGNED, dtype=np.int32)
    _match(model, labels, leaning, most_people, order, pairs)
    return pairs


@inner_kernel
def _match(
    model: PottsModel, labels: np.ndarray, leaning: np.ndarray, most_people: float, order: np.ndarray, pairs: np.ndarray
) -> None:
    """Fill in `pairs`. Each unit in turn takes the free neighbour that is most like it, for the border they share."""
    links = model.links
    people = model.quota.people
    counties = model.constraints.counties
    count = 0
    for unit in order:
        if pairs[unit] != UNASSIGNED:
            continue
        partner = unit
        least_difference = np.inf
        for link in range(links.starts[unit], links.starts[unit + 1]):
            other = links.others[link]
            if pairs[other] != UNASSIGNED:
                continue
            # A group moves as one, so its units must agree in all that the plan and the energy tell apart.
            if labels[other] != labels[unit] or counties[other] != counties[unit]:
                continue
            if model.home[other] != model.home[unit]:
                continue
            # An empty unit can join even one that is too large already.
            both_have_people = people[unit] > 0 and people[other] > 0
            if both_have_people and people[unit] + people[other] > most_people:
                continue
            difference = (abs(leaning[other] - leaning[unit]) + BASE_DIFFERENCE) / model.true_edges[link]
            if difference < least_difference:
                partner = other
                least_difference = difference
        pairs[unit] = count
        pairs[partner] = count
        count += 1


def _merged(model: PottsModel, pairs: np.ndarray) -> PottsModel:
    """The map whose units are the pairs."""
    count = int(pairs.max()) + 1

    # All the links between two pairs become one edge, which is as long as they are together.
    from_pair = np.repeat(pairs, np.diff(model.links.starts)).astype(np.int64)
    to_pair = pairs[model.links.others]
    upwards = from_pair < to_pair  # leaves out the links within a pair, and takes the others in one direction
    codes, edge_of_link = np.unique((from_pair * count + to_pair)[upwards], return_inverse=True)
    edges = np.column_stack(np.divmod(codes, count))
    edge_counts = np.bincount(edge_of_link, weights=model.true_edges[upwards]).astype(np.int32)

    columns = np.column_stack([by_district(pairs, column) for column in model.criterion.columns.T])
    scales = model.criterion.scales * count / unit_count(model)  # an average unit has grown
    return new_model(
        links_of(count, edges),
        model.quota._replace(people=by_district(pairs, model.quota.people)),
        for_groups(model.constraints, pairs),
        Criterion(read_only(columns), scales),
        edge_counts=edge_counts,
        home=by_group(model.home, pairs),
    )
