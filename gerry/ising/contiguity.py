"""Whether a district stays in one piece when a unit leaves it, judged from close by."""

import numpy as np

from gerry.model.graph import Links
from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import ONE, ZERO, Bits, bit, lowest

REACH = 40  # units searched to show that a district stays in one piece


@kernel
def rings_of(links: Links) -> tuple[np.ndarray, np.ndarray]:
    """For each link of a unit, the others whose units touch that one, as bits; and whether each ring has gaps."""
    units = len(links.starts) - 1
    rings, gapped, places = np.zeros(len(links.others), np.uint64), np.ones(units, np.bool_), np.full(units, -1)
    for unit in range(units):
        first, last, touching = links.starts[unit], links.starts[unit + 1], 0
        if last - first > 64:
            continue
        for link in range(first, last):
            places[links.others[link]] = link - first
        for link in range(first, last):
            for onward in range(links.starts[links.others[link]], links.starts[links.others[link] + 1]):
                if places[links.others[onward]] >= 0:
                    rings[link] |= bit(places[links.others[onward]])
                    touching += 1
        for link in range(first, last):
            places[links.others[link]] = -1
        gapped[unit] = touching < 2 * (last - first - 1)
    return rings, gapped


@inner_kernel
def is_one_arc(rings: np.ndarray, first: int, own: Bits) -> bool:
    """Whether the neighbours `own` of the unit whose links start at `first` touch each other in a chain."""
    edge = bit(lowest(own))
    own ^= edge
    while edge and own:
        new = rings[first + lowest(edge)] & own
        edge, own = (edge & (edge - ONE)) | new, own ^ new
    return own == ZERO


@inner_kernel
def holds_together(links: Links, labels: np.ndarray, marks: np.ndarray, queue: np.ndarray, unit: int) -> bool:
    """Whether a short search joins up the unit's neighbours in its district, without it."""
    others, label, sought = links.others, labels[unit], -1
    for link in range(links.starts[unit], links.starts[unit + 1]):
        other = np.uint32(others[np.uint32(link)])
        if labels[other] == label:
            queue[0], marks[other] = other, 1
            sought += 1
    marks[queue[0]], marks[unit] = 2, 2
    head, tail = 0, 1
    while sought and head < min(tail, REACH):
        here = np.uint32(queue[head])
        head += 1
        for link in range(links.starts[here], links.starts[here + 1]):
            other = np.uint32(others[np.uint32(link)])
            if labels[other] == label and marks[other] != 2:
                sought -= marks[other]
                queue[tail], marks[other] = other, 2
                tail += 1
    for i in range(tail):
        marks[np.uint32(queue[i])] = 0
    for link in range(links.starts[unit], links.starts[unit + 1]):
        marks[np.uint32(others[np.uint32(link)])] = 0
    marks[unit] = 0
    return sought == 0
