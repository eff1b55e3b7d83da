"""Annealing the paper's Hamiltonian on a real map, where each unit has one district (a Potts spin).

H_cst1 is each district's population beyond the tolerance, linear plus squared. H_cst2 is not needed, because the
tallies are kept. H_gerr is the votes by which the most promising districts fall short in their worst election, and
H_rook is the cut edges. Limits add two terms. H_cut is the cut edges over the limit. H_split is half of each county
split, one more for each over the limit, and for each piece of a county the root of its share of the people, which
gives a slope towards whole counties. To repair a drawn plan, H_stay is the people who are not in their `home` district.

People, votes and edges count in units of a mean unit's. A move gives one border unit to a neighbouring district, or
redraws two districts along a spanning tree. None leaves a district in pieces.
"""

from typing import Any, NamedTuple

import numpy as np

from gerry.ising.contiguity import holds_together, is_one_arc
from gerry.ising.spins import CUT, LISTED, OFF, SPLITS, Field, Spins
from gerry.recom.regions import gather, keep_together, mark_changes, span
from gerry.recom.spanning import u32
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import ZERO, below, uniform
from gerry.search.map_limits import NO_LIMIT
from gerry.search.ranking import FAULTS, SEATS, improves, note_change

SECOND_LOOKS = 16  # a unit whose ring is whole gets a search once in so many times: it could only find a loop
TREES = 3  # that are tried for one redrawing
i64: Any = np.int64  # so that `gather` is compiled for one kind of index
Ramp = tuple[float, float]  # a value at a round's start and at its end. In between it changes by a steady factor.


class Round(NamedTuple):
    """One cooling. It holds the `held` most promising districts, or as many as are won, and pulls `stride` more."""

    temperature: Ramp
    a: Ramp
    c: Ramp
    e: Ramp
    f: Ramp
    step: float  # what any miss of the tolerance or of a win costs by the end, however small it is
    redraws: float  # the share of the time that goes to redrawing pairs of districts
    moves: int
    goal: int  # the seats that a kept plan should be nearest to
    exact: bool  # whether more seats than the goal are unwanted
    held: int
    most: int  # the most districts that are pulled
    stride: int = 0
    pull: float = 1.0  # on those further districts, as a share of C
    keep_from: int = 0  # the first move at which a plan can be kept
    stop_at_goal: bool = False
    stay: float = 0.0  # the weight of H_stay


class Weights(NamedTuple):
    """Those of a round at one moment. C is in `Spins.pulls`."""

    temperature: float
    a: float
    e: float
    f: float
    step: float
    stay: float


@inner_kernel
def _at(ramp: Ramp, done: float) -> float:
    return ramp[0] * (ramp[1] / ramp[0]) ** done


@inner_kernel
def _crowding(field: Field, people: int, a: float, step: float) -> float:
    beyond = max(field.quota.low - people, people - field.quota.high)
    excess = beyond * field.person
    return a * (excess + excess * excess) + step if beyond > 0 else 0.0


@inner_kernel
def _shortfall(short: float, pull: float, step: float) -> float:
    return pull * short + step if (short > 0) == (pull > 0) else 0.0


@inner_kernel
def _short(field: Field, spins: Spins, district: Any, unit: Any, sign: int) -> float:
    """What the district would lack with the unit added or taken away."""
    short = -np.inf
    for election in range(len(field.needed)):
        tally = spins.tallies[district, election] + sign * field.votes[unit, election]
        short = max(short, (field.needed[election] - tally) * field.vote[election])
    return short


@inner_kernel
def _pulling(field: Field, spins: Spins, unit: Any, district: Any, sign: int, step: float) -> float:
    """The change in the district's part of C H_gerr."""
    pull = spins.pulls[district]
    if pull == 0:
        return 0.0
    after = _shortfall(_short(field, spins, district, unit, sign), pull, step)
    return after - _shortfall(spins.short[district], pull, step)


@inner_kernel
def _aim(spins: Spins, round: Round, c: float) -> None:
    ranked, short = spins.ranked, spins.short
    for i in range(1, len(ranked)):
        while i and short[ranked[i]] < short[ranked[i - 1]]:
            ranked[i], ranked[i - 1] = ranked[i - 1], ranked[i]
            i -= 1
    held, pull = max(round.held, spins.now[SEATS]), c
    for rank in range(len(ranked)):
        pull = pull * round.pull if rank >= held else c
        if rank >= round.goal:
            spins.pulls[ranked[rank]] = -c * round.exact
        else:
            spins.pulls[ranked[rank]] = pull * (rank < min(held + round.stride, round.most))


@inner_kernel
def _move(field: Field, spins: Spins, unit: Any, to: Any) -> None:
    links, labels, cut, place, now = field.links, spins.labels, spins.cut, spins.place, spins.now
    old, size, county = u32(labels[unit]), field.quota.people[unit], u32(field.limits.counties[unit])
    for link in range(links.starts[unit], links.starts[unit + 1]):
        label = u32(labels[u32(links.others[u32(link)])])
        if label == old or label == to:  # noqa: SIM109  a tuple would be slower
            edge, slot, sign = u32(links.numbers[u32(link)]), now[LISTED] - (label == to), 1 if label == old else -1
            other = u32(cut[u32(slot)])
            cut[u32(slot)], cut[u32(place[edge])], place[other], place[edge] = edge, other, place[edge], slot
            now[LISTED] += sign
            now[CUT] += sign * field.lengths[u32(link)]
    labels[unit] = to
    for district, sign in ((old, -1), (u32(to), 1)):
        now[OFF] += field.quota.low <= spins.people[district] <= field.quota.high
        now[SEATS] -= spins.short[district] <= 0
        spins.people[district] += sign * size
        spins.short[district] = _short(field, spins, district, unit, sign)
        for election in range(len(field.needed)):
            spins.tallies[district, election] += sign * field.votes[unit, election]
        now[OFF] -= field.quota.low <= spins.people[district] <= field.quota.high
        now[SEATS] += spins.short[district] <= 0
        if field.limits.splits < NO_LIMIT:
            now[SPLITS] -= spins.pieces[county, district] > 0
            spins.pieces[county, district] += sign
            spins.piece_people[county, district] += sign * size
            now[SPLITS] += spins.pieces[county, district] > 0
    note_change(spins.changed, spins.listed, unit)


@inner_kernel
def _splitting(field: Field, spins: Spins, unit: Any, g: Any, h: Any) -> float:
    """The change in H_split if the unit goes from g to h."""
    county, size = u32(field.limits.counties[unit]), field.quota.people[unit]
    more = np.int64(spins.pieces[county, h] == 0) - np.int64(spins.pieces[county, g] == 1)
    over = spins.now[SPLITS] - field.limits.splits
    here, there = spins.piece_people[county, g], spins.piece_people[county, h]
    roots = np.sqrt(here - size) - np.sqrt(here) + np.sqrt(there + size) - np.sqrt(there)
    return 0.5 * more + max(over + more, 0) - max(over, 0) + roots * np.sqrt(field.county_person[county])


@inner_kernel
def _cost(field: Field, spins: Spins, unit: Any, g: Any, h: Any, longer: int, weights: Weights) -> float:
    """The change in energy if the unit goes from g to h, which makes the borders `longer` by so many edges."""
    _, a, e, f, step, stay = weights
    size, people, over = field.quota.people[unit], spins.people, spins.now[CUT] - field.limits.cut_edges
    cost = field.edge * (longer + f * (max(over + longer, 0) - max(over, 0)))
    cost += _crowding(field, people[g] - size, a, step) - _crowding(field, people[g], a, step)
    cost += _crowding(field, people[h] + size, a, step) - _crowding(field, people[h], a, step)
    cost += _pulling(field, spins, unit, g, -1, step) + _pulling(field, spins, unit, h, 1, step)
    if stay:
        cost += stay * size * field.person * (np.int64(field.home[unit] == g) - np.int64(field.home[unit] == h))
    if field.limits.splits < NO_LIMIT:
        cost += e * _splitting(field, spins, unit, g, h)
    return cost


@inner_kernel
def _exchange(field: Field, spins: Spins, g: Any, h: Any, count: int, weights: Weights) -> float:
    """Move each marked unit to the other district. Returns the change in energy. A second call undoes it."""
    links, labels, cost = field.links, spins.labels, 0.0
    for i in range(count):
        if spins.region.side[i]:
            unit, longer = u32(spins.region.units[i]), 0
            old, new = u32(labels[unit]), u32(g + h - labels[unit])
            for link in range(links.starts[unit], links.starts[unit + 1]):
                label = labels[u32(links.others[u32(link)])]
                longer += field.lengths[u32(link)] * (np.int64(label == old) - np.int64(label == new))
            cost += _cost(field, spins, unit, old, new, longer, weights)
            _move(field, spins, unit, new)
    return cost


@inner_kernel
def _redraw(field: Field, spins: Spins, unit: Any, h: Any, weights: Weights, random: np.ndarray) -> int:
    """Try to cut the unit's district and h anew, no less evenly than they are. Returns the work, in moves."""
    region, quota, g = spins.region, field.quota, u32(spins.labels[unit])
    count, edges = gather(field.links, quota.people, spins.labels, i64(unit), i64(h), region)
    if field.limits.splits < NO_LIMIT:
        keep_together(region, edges, field.limits.counties)
    both = spins.people[g] + spins.people[h]
    low = min(max(quota.low, both - quota.high), spins.people[g], spins.people[h])
    for tree in range(1, TREES + 1):
        span(region, count, edges, random)
        top = cuts = 0
        for below_cut in range(1, count):
            if low <= region.weight[below_cut] <= both - low:
                cuts += 1
                top = below_cut if below(random, cuts) == 0 else top
        if top:
            mark_changes(region, spins.labels, count, top)
            if uniform(random) > np.exp(-_exchange(field, spins, g, h, count, weights) / weights.temperature):
                _exchange(field, spins, g, h, count, weights)
            return count * (tree + 2) // 3
    return count * (TREES + 1) // 3


@inner_kernel
def _keep_if_best(field: Field, spins: Spins, goal: int) -> None:
    now, limits = spins.now, field.limits
    now[FAULTS] = 20 * (now[OFF] + max(now[SPLITS] - limits.splits, 0)) + max(now[CUT] - limits.cut_edges, 0)
    if improves(now, goal, spins.best):
        for i in range(1, spins.changed[0] + 1):
            unit = spins.changed[i]
            spins.kept[unit], spins.listed[unit] = spins.labels[unit], False
        spins.changed[0] = 0


@inner_kernel
def anneal(field: Field, spins: Spins, round: Round, first: int, last: int, random: np.ndarray) -> bool:
    """Try the round's moves from `first` to `last` by the Metropolis rule. True if it stopped at the goal."""
    links, labels, now, stage = field.links, spins.labels, spins.now, 100 + 20 * len(spins.people)
    owed = 0.0  # to redrawing, in moves
    for start in range(first, last, stage):
        if start >= round.keep_from:
            _keep_if_best(field, spins, round.goal)
        if now[LISTED] == 0 or (round.stop_at_goal and spins.best[FAULTS] == 0 == spins.best[SEATS]):
            _keep_if_best(field, spins, round.goal)
            return True
        done = start / round.moves
        temperature, step = _at(round.temperature, done), round.step * done * done
        weights = Weights(temperature, _at(round.a, done), _at(round.e, done), _at(round.f, done), step, round.stay)
        _aim(spins, round, _at(round.c, done))
        moves = min(stage, last - start)
        flips, owed = int(moves * (1 - round.redraws)), owed + moves * round.redraws
        while flips > 0 or owed > 0:
            end = below(random, 2 * now[LISTED])
            edge = u32(spins.cut[u32(end >> 1)])
            unit = u32(links.edges[edge, end & 1])
            g, h = u32(labels[unit]), u32(labels[u32(links.edges[edge, 1 - (end & 1)])])
            if flips == 0:
                owed -= _redraw(field, spins, unit, h, weights, random)
            else:
                flips -= 1
                leaves = longer = 0
                own, base, degree = ZERO, links.starts[unit], links.starts[unit + 1] - links.starts[unit]
                for k in range(degree):
                    label = labels[u32(links.others[u32(base + k)])]
                    own |= np.uint64(label == g) << np.uint64(k & 63)
                    leaves += label == g
                    longer += field.lengths[u32(base + k)] * (np.int64(label == g) - np.int64(label == h))
                if leaves == 0:
                    continue
                cost = _cost(field, spins, unit, g, h, longer, weights)
                if cost > 12 * temperature or (cost > 0 and uniform(random) > np.exp(-cost / temperature)):
                    continue
                if not (leaves == 1 or (degree <= 64 and is_one_arc(field.rings, base, own))) and not (
                    (field.gapped[unit] or below(random, SECOND_LOOKS) == 0)
                    and holds_together(links, labels, spins.marks, spins.queue, unit)
                ):
                    continue
                _move(field, spins, unit, h)
            if start >= round.keep_from:
                _keep_if_best(field, spins, round.goal)
    if last == round.moves:
        _keep_if_best(field, spins, round.goal)
    return False
