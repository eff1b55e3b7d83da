"""Annealing the paper's Hamiltonian on a real map, where each unit has one district (a Potts spin).

H_cst1 is each district's population beyond the tolerance, linear plus squared. H_cst2 is not needed, because the
tallies are kept. H_gerr is the votes by which the most promising districts fall short of a win, and H_rook is the cut
edges. People and votes count in units of a mean unit's. A move gives one border unit to a neighbouring district, and
never leaves a district in pieces.
"""

from typing import Any, NamedTuple

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.contest import Quota
from gerry.model.graph import Links, read_only
from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import ONE, ZERO, Bits, below, bit, lowest, uniform
from gerry.search.ranking import COST, FAULTS, SEATS, improves, note_change

OFF, CUT = FAULTS, COST  # what those places in `Spins.now` and `Spins.best` hold here
REACH = 40  # units searched to show that a district stays in one piece
SECOND_LOOKS = 16  # a unit whose ring is whole gets that search once in so many times: it could only find a loop
A_GROWTH, C_GROWTH = 50.0, 6.0  # as the map cools
STEP = 7.0  # what any miss of the tolerance or of a win costs by the end, however small it is


class Field(NamedTuple):
    links: Links
    quota: Quota
    votes: np.ndarray  # those of the contest
    needed: int
    person: float  # one person, in mean units
    vote: float
    rings: np.ndarray  # for each link of a unit, the others among its links whose units touch that one, as bits
    gapped: np.ndarray  # for each unit, whether its neighbours fail to touch all the way round


class Round(NamedTuple):
    """One cooling. It holds the `held` most promising districts, or as many as are won, and pulls `stride` more."""

    a: float
    c: float
    hot: float
    cold: float
    pull: float  # on those further districts, as a share of C
    moves: int
    held: int
    stride: int
    goal: int
    exact: bool  # whether more seats than the goal are unwanted
    keep_from: int = 0  # the first move at which a plan can be kept
    stop_at_goal: bool = False


class Spins(NamedTuple):
    labels: np.ndarray
    people: np.ndarray  # of each district
    tallies: np.ndarray
    cut: np.ndarray  # the cut edges come first
    place: np.ndarray  # of each edge in `cut`
    now: np.ndarray  # districts beyond the tolerance, seats, and cut edges
    best: np.ndarray
    kept: np.ndarray  # the labels that go with `best`
    changed: np.ndarray  # how many units differ from `kept`, then which
    listed: np.ndarray  # for each unit, whether it is among those
    ranked: np.ndarray  # the districts, the most promising first
    pulls: np.ndarray  # on each district: towards a win, or if negative away from one
    marks: np.ndarray  # scratch: 0 between uses
    queue: np.ndarray


def field_of(links: Links, quota: Quota, votes: np.ndarray, needed: int, vote: float) -> Field:
    person = len(votes) / int(quota.people.sum())
    return Field(
        links, quota._replace(people=read_only(quota.people)), read_only(votes), needed, person, vote, *_rings(links)
    )


def spins_of(field: Field, labels: np.ndarray) -> Spins:
    labels, quota, edges = labels.astype(np.int32), field.quota, field.links.edges
    people, tallies = by_district(labels, quota.people), by_district(labels, field.votes)
    inner = labels[edges[:, 0]] == labels[edges[:, 1]]
    cut, place = np.argsort(inner, kind="stable").astype(np.int32), np.empty(len(edges), dtype=np.int32)
    place[cut] = np.arange(len(edges))
    off = ((people < quota.low) | (people > quota.high)).sum()
    return Spins(
        labels=labels,
        people=people,
        tallies=tallies,
        cut=cut,
        place=place,
        now=np.array([off, (tallies >= field.needed).sum(), (~inner).sum()]),
        best=np.full(3, 2**60),
        kept=labels.copy(),
        changed=np.zeros(len(labels) + 1, dtype=np.int32),
        listed=np.zeros(len(labels), dtype=np.bool_),
        ranked=np.argsort(-tallies, kind="stable"),
        pulls=np.zeros(len(people)),
        marks=np.zeros(len(labels), dtype=np.int8),
        queue=np.empty(len(labels), dtype=np.int32),
    )


@kernel
def _rings(links: Links) -> tuple[np.ndarray, np.ndarray]:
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
def _is_one_arc(rings: np.ndarray, first: int, own: Bits) -> bool:
    """Whether the neighbours `own` of the unit whose links start at `first` touch each other in a chain."""
    edge = bit(lowest(own))
    own ^= edge
    while edge and own:
        new = rings[first + lowest(edge)] & own
        edge, own = (edge & (edge - ONE)) | new, own ^ new
    return own == ZERO


@inner_kernel
def _crowding(field: Field, people: int, a: float, step: float) -> float:
    beyond = max(field.quota.low - people, people - field.quota.high)
    excess = beyond * field.person
    return a * (excess + excess * excess) + step if beyond > 0 else 0.0


@inner_kernel
def _shortfall(field: Field, tally: int, pull: float, step: float) -> float:
    short = field.needed - tally if pull >= 0 else tally - field.needed + 1
    return abs(pull) * short * field.vote + step if short > 0 and pull != 0 else 0.0


@inner_kernel
def _aim(spins: Spins, round: Round, c: float) -> None:
    ranked, tallies = spins.ranked, spins.tallies
    for i in range(1, len(ranked)):
        while i and tallies[ranked[i]] > tallies[ranked[i - 1]]:
            ranked[i], ranked[i - 1] = ranked[i - 1], ranked[i]
            i -= 1
    held, pull = max(round.held, spins.now[SEATS]), c
    for rank in range(len(ranked)):
        pull = pull * round.pull if rank >= held else c
        if rank >= round.goal:
            spins.pulls[ranked[rank]] = -c * round.exact
        else:
            spins.pulls[ranked[rank]] = pull * (rank < held + round.stride)


@inner_kernel
def _holds_together(links: Links, spins: Spins, unit: int) -> bool:
    """Whether a short search joins up the unit's neighbours in its district, without it."""
    labels, marks, queue, others = spins.labels, spins.marks, spins.queue, links.others
    label, sought = labels[unit], -1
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


@inner_kernel
def _move(field: Field, spins: Spins, unit: int, to: Any) -> None:
    links, labels, cut, place, now = field.links, spins.labels, spins.cut, spins.place, spins.now
    old = labels[unit]
    for link in range(links.starts[unit], links.starts[unit + 1]):
        label = labels[np.uint32(links.others[np.uint32(link)])]
        if label in (old, to):
            edge, slot = links.numbers[np.uint32(link)], now[CUT] - (label == to)
            other = cut[slot]
            cut[slot], cut[place[edge]], place[other], place[edge] = edge, other, place[edge], slot
            now[CUT] += 1 if label == old else -1
    labels[unit] = to
    for district, sign in ((np.int64(old), -1), (np.int64(to), 1)):
        now[OFF] += field.quota.low <= spins.people[district] <= field.quota.high
        now[SEATS] -= spins.tallies[district] >= field.needed
        spins.people[district] += sign * field.quota.people[unit]
        spins.tallies[district] += sign * field.votes[unit]
        now[OFF] -= field.quota.low <= spins.people[district] <= field.quota.high
        now[SEATS] += spins.tallies[district] >= field.needed
    note_change(spins.changed, spins.listed, unit)


@inner_kernel
def _keep_if_best(spins: Spins, goal: int) -> None:
    if improves(spins.now, goal, spins.best):
        for i in range(1, spins.changed[0] + 1):
            unit = spins.changed[i]
            spins.kept[unit], spins.listed[unit] = spins.labels[unit], False
        spins.changed[0] = 0


@inner_kernel
def anneal(field: Field, spins: Spins, round: Round, first: int, last: int, random: np.ndarray) -> bool:
    """Try the round's moves from `first` to `last` by the Metropolis rule. True if it stopped at the goal."""
    links, labels, people, tallies, pulls = field.links, spins.labels, spins.people, spins.tallies, spins.pulls
    stage = 100 + 20 * len(people)
    for start in range(first, last, stage):
        if start >= round.keep_from:
            _keep_if_best(spins, round.goal)
        if spins.now[CUT] == 0 or (round.stop_at_goal and spins.best[OFF] == 0 == spins.best[SEATS]):
            _keep_if_best(spins, round.goal)
            return True
        done = start / round.moves
        temperature = round.hot * (round.cold / round.hot) ** done
        a, step = round.a * A_GROWTH**done, STEP * done * done
        _aim(spins, round, round.c * C_GROWTH**done)
        for _ in range(min(stage, last - start)):
            end = below(random, 2 * spins.now[CUT])
            edge = np.uint32(spins.cut[np.uint32(end >> 1)])
            unit: Any = np.uint32(links.edges[edge, end & 1])
            g, h = np.uint32(labels[unit]), np.uint32(labels[np.uint32(links.edges[edge, 1 - (end & 1)])])
            leaves = joins = 0
            own, base, degree = ZERO, links.starts[unit], links.starts[unit + 1] - links.starts[unit]
            for k in range(degree):
                label = labels[np.uint32(links.others[np.uint32(base + k)])]
                own |= np.uint64(label == g) << np.uint64(k & 63)
                leaves += label == g
                joins += label == h
            safe = leaves == 1 or (leaves > 0 and degree <= 64 and _is_one_arc(field.rings, base, own))
            if not safe and (leaves == 0 or not (field.gapped[unit] or below(random, SECOND_LOOKS) == 0)):
                continue
            size, votes = field.quota.people[unit], field.votes[unit]
            cost = leaves - joins + 0.0
            cost += _crowding(field, people[g] - size, a, step) - _crowding(field, people[g], a, step)
            cost += _crowding(field, people[h] + size, a, step) - _crowding(field, people[h], a, step)
            cost += _shortfall(field, tallies[g] - votes, pulls[g], step) - _shortfall(
                field, tallies[g], pulls[g], step
            )
            cost += _shortfall(field, tallies[h] + votes, pulls[h], step) - _shortfall(
                field, tallies[h], pulls[h], step
            )
            if cost > 12 * temperature or (cost > 0 and uniform(random) > np.exp(-cost / temperature)):
                continue
            if safe or _holds_together(links, spins, unit):
                _move(field, spins, unit, np.int32(h))
                if start >= round.keep_from:
                    _keep_if_best(spins, round.goal)
    if last == round.moves:
        _keep_if_best(spins, round.goal)
    return False
