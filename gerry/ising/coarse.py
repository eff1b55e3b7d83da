"""Coarser copies of a map. On thousands of units, districts tangle long before they have moved far enough."""

import numpy as np

from gerry.ising.potts import Field, field_of
from gerry.model.amounts import by_district
from gerry.model.graph import Links, links_of
from gerry.search.compiling import inner_kernel


def coarsen(field: Field, labels: np.ndarray, rng: np.random.Generator) -> tuple[Field, np.ndarray]:
    """Pair neighbours that share a district and vote alike. Returns the map of the pairs, and each unit's pair."""
    people = field.quota.people
    groups = np.full(len(labels), -1, dtype=np.int32)
    lean = field.votes / np.maximum(people, 1)
    count = _pair(field.links, labels, lean, np.argsort(people * rng.uniform(0.5, 1.5, len(people))), groups)
    ends = np.sort(groups[field.links.edges].astype(np.int64), axis=1)
    keys = np.unique((ends[:, 0] * count + ends[:, 1])[ends[:, 0] != ends[:, 1]])
    links = links_of(count, np.column_stack(np.divmod(keys, count)))
    quota, votes = field.quota._replace(people=by_district(groups, people)), by_district(groups, field.votes)
    shrink = count / len(labels)
    return field_of(links, quota, votes, field.needed, field.vote * shrink), groups


@inner_kernel
def _pair(links: Links, labels: np.ndarray, lean: np.ndarray, order: np.ndarray, groups: np.ndarray) -> int:
    count = 0
    for unit in order:
        if groups[unit] >= 0:
            continue
        partner, least = unit, np.inf
        for link in range(links.starts[unit], links.starts[unit + 1]):
            other = links.others[link]
            if groups[other] < 0 and labels[other] == labels[unit] and abs(lean[other] - lean[unit]) < least:
                partner, least = other, abs(lean[other] - lean[unit])
        groups[unit] = groups[partner] = count
        count += 1
    return count
