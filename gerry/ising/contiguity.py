"""Whether a district stays in one piece when a unit leaves it, judged from close by.

It does if the unit's neighbours in that district can still reach each other. Both tests here say yes only when that
is so. They may say no when the way round is long, which costs the annealer no more than a move.

A unit's *ring* is its neighbours. For such local tests see King, Jacobson, Sewell and Cho (2012), Geo-graphs: an
efficient model for enforcing contiguity and hole constraints in planar graph partitioning.
"""

from typing import NamedTuple

import numpy as np

from gerry.model.graph import Links
from gerry.recom.spanning import u32
from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import ONE, ZERO, Bits, bit, lowest

LARGEST_RING = 64  # neighbours that fit in one set of bits
SEARCHED_UNITS = 40  # before a search gives up: more would allow a few more moves, and slow every refusal
UNSEEN, SOUGHT, REACHED = range(3)  # the marks of that search


class Rings(NamedTuple):
    """Which of each unit's neighbours touch each other. Bit k of a set stands for the unit's k-th neighbour."""

    touching: np.ndarray  # for each link of a unit, the set of its other neighbours that touch the one linked to
    has_gaps: np.ndarray  # for each unit, whether too few of its neighbours touch to make a chain, or it has too many


@kernel
def rings_of(links: Links) -> Rings:
    """Work out every unit's ring, once for a map."""
    units = len(links.starts) - 1
    touching = np.zeros(len(links.others), np.uint64)
    has_gaps = np.ones(units, np.bool_)
    place_in_ring = np.full(units, -1)  # -1 outside the ring that is being looked at
    for unit in range(units):
        first = links.starts[unit]
        last = links.starts[unit + 1]
        if last - first > LARGEST_RING:
            continue
        for link in range(first, last):
            place_in_ring[links.others[link]] = link - first
        contacts = 0  # each pair of neighbours that touch is met twice
        for link in range(first, last):
            neighbour = links.others[link]
            for onward in range(links.starts[neighbour], links.starts[neighbour + 1]):
                place = place_in_ring[links.others[onward]]
                if place >= 0:
                    touching[link] |= bit(place)
                    contacts += 1
        for link in range(first, last):
            place_in_ring[links.others[link]] = -1
        pairs_in_a_chain = last - first - 1
        has_gaps[unit] = contacts < 2 * pairs_in_a_chain
    return Rings(touching, has_gaps)


@inner_kernel
def joined_in_ring(rings: Rings, first_link: int, neighbours: Bits) -> bool:
    """Whether some neighbours of a unit, at least one, are connected among themselves. This is the quick test."""
    frontier = bit(lowest(neighbours))
    unreached = neighbours ^ frontier
    while frontier and unreached:
        found = rings.touching[first_link + lowest(frontier)] & unreached
        frontier &= frontier - ONE  # drops the lowest bit, which has just been looked at
        frontier |= found
        unreached ^= found
    return unreached == ZERO


@inner_kernel
def joined_nearby(links: Links, labels: np.ndarray, marks: np.ndarray, queue: np.ndarray, unit: int) -> bool:
    """Whether a short breadth-first search joins up the unit's neighbours in its district, without passing through it.

    There must be at least one. `queue` and `marks` are scratch, and the marks are all UNSEEN before and after.
    """
    district = labels[unit]
    sought = 0
    for link in range(links.starts[unit], links.starts[unit + 1]):
        neighbour = u32(links.others[u32(link)])
        if labels[neighbour] == district:
            marks[neighbour] = SOUGHT
            sought += 1
            queue[0] = neighbour  # the search starts from the last of them
    marks[queue[0]] = REACHED
    sought -= 1
    marks[unit] = REACHED  # so that the search never enters it

    head = 0
    tail = 1
    while sought and head < min(tail, SEARCHED_UNITS):
        here = u32(queue[head])
        head += 1
        for link in range(links.starts[here], links.starts[here + 1]):
            other = u32(links.others[u32(link)])
            if labels[other] == district and marks[other] != REACHED:
                sought -= marks[other] == SOUGHT
                marks[other] = REACHED
                queue[tail] = other
                tail += 1

    for place in range(tail):
        marks[u32(queue[place])] = UNSEEN
    for link in range(links.starts[unit], links.starts[unit + 1]):
        marks[u32(links.others[u32(link)])] = UNSEEN
    marks[unit] = UNSEEN
    return sought == 0
