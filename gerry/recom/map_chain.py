"""The ReCom chain on any problem: neutral for an ensemble, or leaning towards a number of seats for a search."""

from typing import Any, NamedTuple

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.contest import Contest, Quota
from gerry.model.graph import Links
from gerry.model.problem import Problem
from gerry.recom.regions import Region, add_up, gather, keep_together, mark_changes, new_region, span
from gerry.recom.spanning import u32
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import below, random_state, uniform
from gerry.search.map_limits import NO_LIMIT, Limits, limits_of, pieces_of, splits_in

PATIENCE = 1_000  # trees for one pair of districts, after which a neutral step leaves the plan as it is
CUT, SPLITS, SPANNED = range(3)  # the places in `Chain.totals`
MISS = 0.5  # the seats that a search would give for one split, or for 1% of the cut edges, over the limit


class Chain(NamedTuple):
    links: Links
    quota: Quota
    limits: Limits
    values: np.ndarray  # a row a unit: its margin in each election, then anything else that is to be added up
    elections: int
    needed: int
    labels: np.ndarray
    tallies: np.ndarray  # a row of those values for each district
    contacts: np.ndarray  # the edges between each two districts, under the lower one
    pieces: np.ndarray  # the units of each county in each district
    totals: np.ndarray
    region: Region
    sums: np.ndarray  # scratch: a row for each election
    random: np.ndarray


def new_chain(problem: Problem, contest: Contest, labels: np.ndarray, rng: np.random.Generator, *more: Any) -> Chain:
    graph, limits, values = problem.graph, limits_of(problem, counted=True), np.column_stack([contest.margins, *more])
    first, second = np.sort(labels[graph.edges], axis=1).T
    contacts, pieces = np.zeros((contest.quota.districts,) * 2, dtype=np.int32), pieces_of(limits.counties, labels)
    np.add.at(contacts, (first, second), first != second)
    return Chain(
        links=graph.links,
        quota=contest.quota,
        limits=limits,
        values=values,
        elections=contest.margins.shape[1],
        needed=contest.needed,
        labels=labels.astype(np.int32),
        tallies=np.column_stack([by_district(labels, column) for column in values.T]),
        contacts=contacts,
        pieces=pieces,
        totals=np.array([(first != second).sum(), splits_in(pieces), 0]),
        region=new_region(graph.links),
        sums=np.empty(contest.margins.shape[::-1], dtype=np.int64),
        random=random_state(rng),
    )


@inner_kernel
def margin(chain: Chain, district: int) -> int:
    """The votes to spare in a district's worst election. It is won if that is 0 or more."""
    least = chain.tallies[district, 0]
    for election in range(1, chain.elections):
        least = min(least, chain.tallies[district, election])
    return least - chain.needed


@inner_kernel
def miss(chain: Chain) -> float:
    """How far the plan is over its limits: 1 for each split, and for each 1% of the cut edges."""
    limits, totals = chain.limits, chain.totals
    return max(totals[SPLITS] - limits.splits, 0) + 100 * max(totals[CUT] - limits.cut_edges, 0) / (totals[CUT] + 1)


@inner_kernel
def _merge(chain: Chain) -> tuple[int, int, int, int]:
    """Gather two districts that touch, each such pair as likely as any other. Returns them, the units and the edges."""
    edges, labels, region = chain.links.edges, chain.labels, chain.region
    districts = len(chain.contacts)
    while True:
        if districts <= 64:  # it is quicker to draw the pair itself than an edge between them
            g, h = below(chain.random, districts), below(chain.random, districts)
            if chain.contacts[g, h]:
                start = 0
                while labels[start] != g:
                    start += 1
                break
        else:
            edge = below(chain.random, len(edges))
            start, g, h = edges[edge, 0], labels[edges[edge, 0]], labels[edges[edge, 1]]
            if g != h and below(chain.random, chain.contacts[min(g, h), max(g, h)]) == 0:
                break
    count, inner = gather(chain.links, chain.quota.people, labels, start, h, region)
    if chain.limits.splits < NO_LIMIT:
        keep_together(region, inner, chain.limits.counties)
    return g, h, count, inner


@inner_kernel
def _span(chain: Chain, count: int, edges: int) -> tuple[int, int]:
    """Draw a tree. Returns the range of people below a cut that leaves two districts."""
    span(chain.region, count, edges, chain.random)
    chain.totals[SPANNED] += count + 10
    both = chain.region.weight[0]
    return max(chain.quota.low, both - chain.quota.high), min(chain.quota.high, both - chain.quota.low)


@inner_kernel
def _exchange(chain: Chain, g: int, h: int, count: int) -> None:
    """Move each marked unit to the other district. A second call undoes it."""
    links, labels, totals, contacts = chain.links, chain.labels, chain.totals, chain.contacts
    for i in range(count):
        if not chain.region.side[i]:
            continue
        unit = u32(chain.region.units[i])
        old, new, county = u32(labels[unit]), u32(g + h - labels[unit]), u32(chain.limits.counties[unit])
        for link in range(links.starts[unit], links.starts[unit + 1]):
            other = u32(labels[u32(links.others[u32(link)])])
            contacts[min(old, other), max(old, other)] -= other != old
            contacts[min(new, other), max(new, other)] += other != new
            totals[CUT] += np.int64(other != new) - np.int64(other != old)
        labels[unit] = new
        for column in range(chain.values.shape[1]):
            chain.tallies[old, column] -= chain.values[unit, column]
            chain.tallies[new, column] += chain.values[unit, column]
        chain.pieces[county, old] -= 1
        totals[SPLITS] += np.int64(chain.pieces[county, new] == 0) - np.int64(chain.pieces[county, old] == 0)
        chain.pieces[county, new] += 1


@inner_kernel
def _on_county_line(chain: Chain, unit: int) -> bool:
    units, counties = chain.region.units, chain.limits.counties
    return chain.limits.splits < NO_LIMIT and counties[units[unit]] != counties[units[chain.region.tree.parent[unit]]]


@inner_kernel
def neutral_step(chain: Chain) -> None:
    """Redraw a pair by the first tree that can be cut, on a county line if it can. Stay put if that breaks a limit."""
    if chain.totals[CUT] == 0:
        return
    g, h, count, edges = _merge(chain)
    for _ in range(PATIENCE):
        low, high = _span(chain, count, edges)
        top, best = 0, 0.0
        for unit in range(1, count):
            if np.uint64(chain.region.weight[unit] - low) <= np.uint64(high - low):
                lot = uniform(chain.random) + _on_county_line(chain, unit)
                top, best = (unit, lot) if lot >= best else (top, best)
        if top:
            mark_changes(chain.region, chain.labels, count, top)
            _exchange(chain, g, h, count)
            if miss(chain) > 0:
                _exchange(chain, g, h, count)
            return


class Climb(NamedTuple):
    """A search for `goal` seats. Unless it is `gaining`, it counts and seeks the districts that are lost."""

    goal: int
    gaining: bool
    scale: float  # the margin that counts as half way to a seat
    temperature: float


@inner_kernel
def _seen(aim: Climb, margin: int) -> int:
    return margin if aim.gaining else -1 - margin


@inner_kernel
def _worth(margin: int, scale: float) -> float:
    """A seat is worth 1. A loss is worth more the nearer it is, and a win a little less the wider it is."""
    if margin >= 0:
        return 1.0 + 0.25 / (1.0 + margin / scale)
    return 0.9 / (1.0 - margin / scale)


@inner_kernel
def climb(chain: Chain, aim: Climb, units: int, best: np.ndarray, seats: int) -> int:
    """Redraw pairs by the Metropolis rule until `units` more have been spanned, or the goal is met.

    A plan within the limits that has more than `seats` is copied to `best`. Returns the most seats.
    """
    region, sums, end, won = chain.region, chain.sums, chain.totals[SPANNED] + units, 0
    for district in range(len(chain.tallies)):
        won += _seen(aim, margin(chain, district)) >= 0
    while True:
        if won > seats and miss(chain) == 0:
            seats = won
            for unit in range(len(best)):
                best[unit] = chain.labels[unit]
        if chain.totals[CUT] == 0 or chain.totals[SPANNED] >= end or seats >= aim.goal:
            return seats
        g, h, count, edges = _merge(chain)
        one, other, missed = _seen(aim, margin(chain, g)), _seen(aim, margin(chain, h)), miss(chain)
        others, now = won - (one >= 0) - (other >= 0), _worth(one, aim.scale) + _worth(other, aim.scale)
        for _ in range(8):
            low, high = _span(chain, count, edges)
            for election in range(chain.elections):
                for i in range(count):
                    sums[election, i] = chain.values[u32(region.units[i]), election]
                add_up(region.tree, count, sums[election])
            top, wins, floor = 0, 0, now + aim.temperature * np.log(1.0 - uniform(chain.random))
            most = floor if missed == 0 else -np.inf
            for unit in range(1, count):
                if low <= region.weight[unit] <= high:
                    one = other = NO_LIMIT * 2**20
                    for election in range(chain.elections):
                        one = min(one, sums[election, unit] - chain.needed)
                        other = min(other, sums[election, 0] - sums[election, unit] - chain.needed)
                    one, other = _seen(aim, one), _seen(aim, other)
                    worth, total = _worth(one, aim.scale) + _worth(other, aim.scale), others + (one >= 0) + (other >= 0)
                    if worth > most and total <= max(aim.goal, won):
                        top, most, wins = unit, worth, total
            if top:
                mark_changes(chain.region, chain.labels, count, top)
                _exchange(chain, g, h, count)
                if most - floor > MISS * (miss(chain) - missed) and (missed > 0 or miss(chain) == 0):
                    won = wins
                    break
                _exchange(chain, g, h, count)
