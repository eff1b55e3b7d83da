"""The ReCom chain on any problem: neutral for an ensemble, or leaning towards a number of seats for a search."""

from typing import NamedTuple

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.contest import Contest, Quota
from gerry.model.graph import Graph, Links
from gerry.recom.regions import Region, add_up, cut, gather, new_region
from gerry.recom.trees import draw
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import below, random_state, uniform

PATIENCE = 1_000  # trees for one pair of districts, after which a neutral step leaves the plan as it is


class Chain(NamedTuple):
    links: Links
    quota: Quota
    votes: np.ndarray  # those of the contest
    needed: int
    labels: np.ndarray
    tallies: np.ndarray
    contacts: np.ndarray  # the edges between each two districts, under the lower one
    totals: np.ndarray  # the cut edges, and the units spanned so far
    region: Region
    sums: np.ndarray  # scratch
    random: np.ndarray


def new_chain(graph: Graph, contest: Contest, labels: np.ndarray, rng: np.random.Generator) -> Chain:
    first, second = np.sort(labels[graph.edges], axis=1).T
    contacts = np.zeros((contest.quota.districts,) * 2, dtype=np.int32)
    np.add.at(contacts, (first, second), first != second)
    return Chain(
        links=graph.links,
        quota=contest.quota,
        votes=contest.votes,
        needed=contest.needed,
        labels=labels.astype(np.int32),
        tallies=by_district(labels, contest.votes),
        contacts=contacts,
        totals=np.array([(first != second).sum(), 0]),
        region=new_region(graph),
        sums=np.empty(len(graph), dtype=np.int64),
        random=random_state(rng),
    )


@inner_kernel
def _merge(chain: Chain) -> tuple[int, int, int, int]:
    """Gather two districts that touch, each such pair as likely as any other. Returns them, the units and the edges."""
    edges, labels = chain.links.edges, chain.labels
    while True:
        edge = below(chain.random, len(edges))
        g, h = labels[edges[edge, 0]], labels[edges[edge, 1]]
        if g != h and below(chain.random, chain.contacts[min(g, h), max(g, h)]) == 0:
            count, inner = gather(chain.links, labels, edges[edge, 0], h, chain.region)
            return g, h, count, inner


@inner_kernel
def _span(chain: Chain, count: int, edges: int) -> tuple[int, int]:
    """Draw a tree. Returns the range of people below a cut that leaves two districts."""
    tree = chain.region.tree
    draw(tree, count, edges, chain.random)
    add_up(chain.region, count, chain.quota.people, tree.weight)
    chain.totals[1] += count + 5
    both = tree.weight[0]
    return max(chain.quota.low, both - chain.quota.high), min(chain.quota.high, both - chain.quota.low)


@inner_kernel
def _redraw(chain: Chain, g: int, h: int, count: int, top: int) -> None:
    links, labels, units = chain.links, chain.labels, chain.region.units
    for sign in (-1, 1):
        for i in range(count):
            own = labels[units[i]]
            chain.tallies[own] += sign * chain.votes[units[i]]
            for link in range(links.starts[units[i]], links.starts[units[i] + 1]):
                other = labels[np.uint32(links.others[np.uint32(link)])]
                if other != own and not (own == h and other == g):
                    chain.contacts[min(own, other), max(own, other)] += sign
                    chain.totals[0] += sign
        if sign < 0:
            cut(chain.region, count, top, labels, g, h)


@inner_kernel
def neutral_step(chain: Chain) -> int:
    """Redraw a pair by the first tree that can be cut, as GerryChain does. Returns the units in the pair, or 0."""
    if chain.totals[0] == 0:
        return 0
    g, h, count, edges = _merge(chain)
    for _ in range(PATIENCE):
        low, high = _span(chain, count, edges)
        top = options = 0
        for unit in range(1, count):
            if low <= chain.region.tree.weight[unit] <= high:
                options += 1
                top = unit if below(chain.random, options) == 0 else top
        if options:
            _redraw(chain, g, h, count, top)
            return count
    return 0


@inner_kernel
def _worth(margin: int, scale: float) -> float:
    """A seat is worth 1. A loss is worth more the nearer it is, and a win a little less the wider it is."""
    if margin >= 0:
        return 1.0 + 0.25 / (1.0 + margin / scale)
    return 0.9 / (1.0 - margin / scale)


@inner_kernel
def climb(chain: Chain, goal: int, scale: float, temperature: float, units: int, best: np.ndarray, seats: int) -> int:
    """Redraw pairs by the Metropolis rule until `units` more have been spanned, or `goal` seats are won.

    A plan with more than `seats` is copied to `best`. Returns the most seats.
    """
    tallies, needed, sums, end = chain.tallies, chain.needed, chain.sums, chain.totals[1] + units
    won = 0
    for tally in tallies:
        won += tally >= needed
    while chain.totals[0] and chain.totals[1] < end and seats < goal:
        g, h, count, edges = _merge(chain)
        others = won - (tallies[g] >= needed) - (tallies[h] >= needed)
        for _ in range(8):
            low, high = _span(chain, count, edges)
            add_up(chain.region, count, chain.votes, sums)
            top, most = 0, _worth(tallies[g] - needed, scale) + _worth(tallies[h] - needed, scale)
            most += temperature * np.log(1.0 - uniform(chain.random))
            for unit in range(1, count):
                if low <= chain.region.tree.weight[unit] <= high:
                    one, other = sums[unit] - needed, sums[0] - sums[unit] - needed
                    worth = _worth(one, scale) + _worth(other, scale)
                    if worth > most and others + (one >= 0) + (other >= 0) <= goal:
                        top, most = unit, worth
            if top:
                _redraw(chain, g, h, count, top)
                won = others + (tallies[g] >= needed) + (tallies[h] >= needed)
                break
        if won > seats:
            seats = won
            for unit in range(len(best)):
                best[unit] = chain.labels[unit]
    return seats
