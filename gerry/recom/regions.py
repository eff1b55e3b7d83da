"""Recombination (DeFord, Duchin and Solomon, 2021) on a real map, whose units differ in population.

Neighbouring parts of the map are merged into a *region*, and a random spanning tree of the region is cut in two. The
steps are `gather`, `span`, and `cut` or `mark_changes`. `first_plan` uses them to draw a plan from nothing.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.contest import Quota
from gerry.model.graph import CellGraph, Graph, Links
from gerry.recom.grid_regions import PlanAttempt, first_grid_plan
from gerry.recom.spanning import LATE, SpanningTree, draw, new_tree, u32
from gerry.search.compiling import inline_kernel, inner_kernel
from gerry.search.kernel import below, random_state, uniform

UNITS_PER_WORK = 25  # spanned by a tree in about a microsecond
UNITS_PER_TREE = 20  # what a tree costs besides its units, counted in units
WORK_PER_CHUNK = 10  # for the call itself
UNITS_PER_CHUNK = 200_000  # spanned between two chances to stop

# The values below were found by trial.
# Early cuts can leave a part that no later cut can mend, so the search starts afresh after some chunks. Each start gets
# longer, up to a point, in case the map is merely slow.
FIRST_CHUNKS = 20
CHUNK_GROWTH = 1.2
MOST_GROWTH_STEPS = 25

# The more trees in a row fail to make a new part, the more the search is willing to disturb.
FAILURES_TO_LOOSEN = 10  # then a part may be redrawn with a neighbour, and may come nearer to the population limits
MERGE_ONE_IN = 3  # the odds of that redrawing
FAILURES_TO_REOPEN = 50  # then a finished district may be redrawn with a neighbour too
REOPEN_RARITY = 4  # the odds of that are one in this many times the number of districts
USUAL_LEEWAY = 0.5  # how far a part that is still to be cut may go, from the mean towards a population limit
NEIGHBOUR_TRIES = 100  # random edges in which to find one that leads out of a part

NO_CUT = -1


class Region(NamedTuple):
    """Room for the units that are being redrawn. The last four fields number them as `units` lists them."""

    units: np.ndarray
    local: np.ndarray  # for each unit of the map, its place in that list: all -1 between uses
    people: np.ndarray  # of each unit
    weight: np.ndarray  # the people from each unit down the tree
    side: np.ndarray  # 1 for the units that `cut` or `mark_changes` marked, and 0 for the others
    tree: SpanningTree


def new_region(links: Links) -> Region:
    size = len(links.starts) - 1
    room = size + 1  # `gather` can write one place past the last that it keeps
    return Region(
        units=np.full(room, -1, np.int32),
        local=np.full(room, -1, np.int32),
        people=np.empty(size, np.int64),
        weight=np.empty(size, np.int64),
        side=np.full(room, -1, np.int32),
        tree=new_tree(size, len(links.edges)),
    )


@inner_kernel
def gather(
    links: Links, people: np.ndarray, labels: np.ndarray, start: int, other_label: int, region: Region
) -> tuple[int, int]:
    """Fill `region` with the part that holds `start`, and its neighbour `other_label`, by a breadth-first search.

    For one part alone, give its own label. Returns how many units there are, and how many edges among them.
    """
    units = region.units
    local = region.local
    ends = region.tree.ends
    label = labels[start]
    units[0] = start
    local[start] = 0
    count = 1
    edges = 0
    head = 0
    while head < count:
        unit = u32(units[head])
        # As in `spanning.py`, each unit and edge is written in any case, and then counted or not. That spares a branch.
        for link in range(links.starts[unit], links.starts[unit + 1]):
            other = u32(links.others[u32(link)])
            belongs = (labels[other] == label) | (labels[other] == other_label)
            known_place = local[other]
            is_new = belongs & (known_place < 0)
            place = count if is_new else known_place
            units[u32(count)] = other
            local[other] = place
            count += is_new
            ends[0, u32(edges)] = head
            ends[1, u32(edges)] = place
            edges += place > head  # in the region, and not yet listed from its other end
        head += 1
    for i in range(count):
        unit = u32(units[i])
        local[unit] = -1
        region.people[i] = people[unit]
    return count, edges


@inner_kernel
def keep_together(region: Region, edges: int, counties: np.ndarray) -> None:
    """Let the edges between counties come last, so that a tree spans each county before it leaves it."""
    tree = region.tree
    for edge in range(edges):
        first = u32(region.units[tree.ends[0, edge]])
        second = u32(region.units[tree.ends[1, edge]])
        crosses = counties[first] != counties[second]
        tree.late[edge] = LATE * np.uint64(crosses)


@inner_kernel
def add_up(tree: SpanningTree, count: int, sums: np.ndarray) -> None:
    """Turn each unit's value in `sums` into the sum from that unit down the tree."""
    for i in range(count - 1):
        child = tree.order[i]
        sums[tree.parent[child]] += sums[child]


@inner_kernel
def span(region: Region, count: int, edges: int, random: np.ndarray) -> None:
    """Draw a tree on the region, and fill in `region.weight`. The root's weight is that of the whole region."""
    draw(region.tree, count, edges, random)
    for i in range(count):
        region.weight[i] = region.people[i]
    add_up(region.tree, count, region.weight)


@inner_kernel
def cut(region: Region, count: int, top: int) -> None:
    """Cut the tree just above `top`, and mark in `region.side` the units from `top` down."""
    side = region.side
    tree = region.tree
    side[0] = 0
    for i in range(count - 2, -1, -1):  # from the root down
        child = tree.order[i]
        side[child] = (child == top) | side[tree.parent[child]]


@inner_kernel
def mark_changes(region: Region, labels: np.ndarray, count: int, top: int) -> None:
    """Cut the tree of two districts just above `top`, and mark in `region.side` the units that must change district.

    Either piece could take either label, so it takes the way in which fewer units change.
    """
    units = region.units
    side = region.side
    cut(region, count, top)
    root_label = labels[units[0]]
    changes = 0
    for i in range(count):
        # If the root keeps its label, a unit changes when it is parted from the root now or was before, but not both.
        side[i] ^= labels[u32(units[i])] != root_label
        changes += side[i]
    if 2 * changes > count:
        for i in range(count):
            side[i] ^= 1


def first_plan(graph: Graph, quota: Quota, rng: np.random.Generator) -> Iterator[PlanAttempt]:
    """Look for a plan of connected districts within the quota, for ever if there is none.

    The map starts as its connected parts, each of which is to make some number of districts. Parts are cut in two
    until each is to make one.
    """
    if isinstance(graph, CellGraph):
        yield from first_grid_plan(graph, quota.low, rng)
        return
    region = new_region(graph.links)
    random = random_state(rng)
    for restart in itertools.count():
        labels = graph.regions.copy()
        shares = _share_out_districts(graph, quota, rng)
        chunks = int(FIRST_CHUNKS * CHUNK_GROWTH ** min(restart, MOST_GROWTH_STEPS))
        for _ in range(chunks):
            work = _break_up(graph.links, quota, labels, shares, region, random) // UNITS_PER_WORK
            if shares.max() == 1:
                yield PlanAttempt(labels, work)
                return
            yield PlanAttempt(labels=None, work=work + WORK_PER_CHUNK)


def _share_out_districts(graph: Graph, quota: Quota, rng: np.random.Generator) -> np.ndarray:
    """For each label, how many districts its part is to make. The labels that are not yet in use have 0.

    Each connected part of the map gets the fewest that can hold its people, and the rest are shared out by lot.
    """
    people = by_district(graph.regions, quota.people)
    parts = len(people)
    fewest = np.maximum(1, -(-people // quota.high))  # rounded up
    most = np.minimum(people // quota.low, np.bincount(graph.regions))
    tickets = np.repeat(np.arange(parts), np.maximum(most - fewest, 0))
    winners = rng.permutation(tickets)[: quota.districts - fewest.sum()]
    shares = fewest + np.bincount(winners, minlength=parts)
    return np.append(shares, np.zeros(quota.districts - parts, dtype=np.int64))


@inner_kernel
def _break_up(
    links: Links, quota: Quota, labels: np.ndarray, shares: np.ndarray, region: Region, random: np.ndarray
) -> int:
    """Cut in two the parts that are to make several districts, for one chunk. Returns the units spanned."""
    parts = 0
    for share in shares:
        parts += share > 0
    spanned = 0
    failures = 0  # trees since the last new part
    while parts < quota.districts and spanned < UNITS_PER_CHUNK:
        start = below(random, len(labels))
        spanned += 1
        label = labels[start]
        finished = shares[label] == 1
        if finished:
            reopen = failures >= FAILURES_TO_REOPEN and below(random, REOPEN_RARITY * quota.districts) == 0
            if not reopen:
                continue

        other = label
        count, edges = gather(links, quota.people, labels, start, label, region)
        if finished or (failures > FAILURES_TO_LOOSEN and below(random, MERGE_ONE_IN) == 0):
            other = _random_neighbour(links, labels, region.units[:count], random)
            count, edges = gather(links, quota.people, labels, start, other, region)
        alone = other == label
        districts = shares[label] if alone else shares[label] + shares[other]

        span(region, count, edges, random)
        spanned += count + UNITS_PER_TREE
        leeway = USUAL_LEEWAY if failures < FAILURES_TO_LOOSEN else uniform(random)
        top, districts_below = _choose_cut(quota, region.weight[:count], districts, leeway, random)
        failures += 1
        if top == NO_CUT:
            continue

        if alone:  # the lower piece is a new part
            other = parts
            parts += 1
            failures = 0
        cut(region, count, top)
        for i in range(count):
            labels[region.units[i]] = other if region.side[i] else label
        shares[label] = districts - districts_below
        shares[other] = districts_below
    return spanned


@inline_kernel
def _random_neighbour(links: Links, labels: np.ndarray, units: np.ndarray, random: np.ndarray) -> int:
    """The label of a part next to the one made of `units`, or that part's own label if none is found."""
    label = labels[units[0]]
    other = label
    for _ in range(NEIGHBOUR_TRIES):
        unit = units[below(random, len(units))]
        degree = links.starts[unit + 1] - links.starts[unit]
        if other == label and degree > 0:
            link = links.starts[unit] + below(random, degree)
            other = labels[links.others[link]]
    return other


@inline_kernel
def _choose_cut(quota: Quota, weight: np.ndarray, districts: int, leeway: float, random: np.ndarray) -> tuple[int, int]:
    """Choose at random among the cuts of a tree that leave each piece the people for a whole number of districts.

    Returns the unit below the cut, or NO_CUT, and how many of the `districts` the lower piece is to make.
    """
    everyone = weight[0]
    mean = everyone / districts
    # A piece that is still to be cut keeps away from the limits, or its own districts would have no room to differ.
    roomy_low = mean - leeway * (mean - quota.low)
    roomy_high = mean + leeway * (quota.high - mean)
    top = NO_CUT
    top_districts = 0
    options = 0
    for unit in range(1, len(weight)):
        districts_below = int(weight[unit] / mean + 0.5)
        lower_piece = (districts_below, weight[unit])
        upper_piece = (districts - districts_below, everyone - weight[unit])
        fits = 0 < districts_below < districts
        for share, people in (lower_piece, upper_piece):
            fits &= quota.low * share <= people <= quota.high * share
            fits &= share == 1 or roomy_low * share <= people <= roomy_high * share
        if fits:
            options += 1
            if below(random, options) == 0:  # reservoir sampling: each cut so far is as likely as any other
                top = unit
                top_districts = districts_below
    return top, top_districts
