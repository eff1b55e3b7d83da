"""Recombination on unequal units: merge neighbouring parts of a map, and cut a random spanning tree in two."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.contest import Quota
from gerry.model.graph import CellGraph, Graph, Links
from gerry.recom.spanning import LATE, Forest, draw, new_forest, u32
from gerry.recom.trees import first_grid_plan
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import below, random_state, uniform

UNITS_PER_WORK = 25  # spanned by a tree in about a microsecond


class Region(NamedTuple):
    """Room for the units that are being redrawn. `tree` numbers them as `units` lists them."""

    units: np.ndarray
    local: np.ndarray  # each unit's place in that list: all -1 between uses
    people: np.ndarray  # of each
    weight: np.ndarray  # the people from each down the tree
    side: np.ndarray  # after a cut: 1 for the units below it
    tree: Forest


def new_region(links: Links) -> Region:
    size = len(links.starts) - 1
    units, local, side = np.full((3, size + 1), -1, np.int32)
    people, weight = np.empty((2, size), np.int64)
    return Region(units, local, people, weight, side, new_forest(size, len(links.edges)))


@inner_kernel
def gather(
    links: Links, people: np.ndarray, labels: np.ndarray, start: int, other_label: int, region: Region
) -> tuple[int, int]:
    """List the part that holds `start`, with its neighbour `other_label`. Returns how many units and edges."""
    units, local, ends, label = region.units, region.local, region.tree.ends, labels[start]
    units[0], local[start] = start, 0
    head, count, edges = 0, 1, 0
    while head < count:
        unit = u32(units[head])
        for link in range(links.starts[unit], links.starts[unit + 1]):
            other = u32(links.others[u32(link)])
            new = ((labels[other] == label) | (labels[other] == other_label)) & (local[other] < 0)
            units[u32(count)], local[other] = other, count if new else local[other]
            count += new
            ends[0, u32(edges)], ends[1, u32(edges)] = head, local[other]
            edges += local[other] > head
        head += 1
    for i in range(count):
        local[u32(units[i])], region.people[i] = -1, people[u32(units[i])]
    return count, edges


@inner_kernel
def keep_together(region: Region, edges: int, counties: np.ndarray) -> None:
    """Let the edges between counties come last, so that a tree spans each county first."""
    for edge in range(edges):
        first, second = u32(region.units[region.tree.ends[0, edge]]), u32(region.units[region.tree.ends[1, edge]])
        region.tree.late[edge] = LATE * np.uint64(counties[first] != counties[second])


@inner_kernel
def add_up(tree: Forest, count: int, sums: np.ndarray) -> None:
    """Turn each unit's value into the sum from it down the tree that was drawn."""
    for i in range(count - 1):
        sums[tree.parent[tree.order[i]]] += sums[tree.order[i]]


@inner_kernel
def span(region: Region, count: int, edges: int, random: np.ndarray) -> None:
    """Draw a tree, and weigh it."""
    draw(region.tree, count, edges, random)
    for i in range(count):
        region.weight[i] = region.people[i]
    add_up(region.tree, count, region.weight)


@inner_kernel
def cut(region: Region, count: int, top: int) -> None:
    """Mark the units from `top` down in `side`."""
    side, tree = region.side, region.tree
    side[0] = 0
    for i in range(count - 2, -1, -1):
        child = tree.order[i]
        side[child] = (child == top) | side[tree.parent[child]]


@inner_kernel
def mark_changes(region: Region, labels: np.ndarray, count: int, top: int) -> None:
    """Cut two districts' tree, and mark in `side` the units that must change: the fewer, of the two ways to do it."""
    units, side, changes = region.units, region.side, 0
    cut(region, count, top)
    first = labels[units[0]]
    for i in range(count):
        side[i] ^= labels[u32(units[i])] != first
        changes += side[i]
    for i in range(count if 2 * changes > count else 0):
        side[i] ^= 1


def first_plan(graph: Graph, quota: Quota, rng: np.random.Generator) -> Iterator[tuple[np.ndarray | None, int]]:
    """Look for a plan, for ever if there is none. Yields the work done: with None, then with the plan."""
    if isinstance(graph, CellGraph):
        yield from first_grid_plan(graph, quota.low, rng)
        return
    region, random = new_region(graph.links), random_state(rng)
    for restart in itertools.count():
        labels, shares = graph.regions.copy(), _shares(graph, quota, rng)
        for _ in range(int(20 * 1.2 ** min(restart, 25))):
            spanned = _break_up(graph.links, quota, labels, shares, region, 200_000, random)
            if shares.max() == 1:
                yield labels, spanned // UNITS_PER_WORK
                return
            yield None, spanned // UNITS_PER_WORK + 10


def _shares(graph: Graph, quota: Quota, rng: np.random.Generator) -> np.ndarray:
    """How many districts each region is to make, and 0 for the parts yet to come. Where there is a choice, by lot."""
    people = by_district(graph.regions, quota.people)
    shares = np.maximum(1, -(-people // quota.high))
    most = np.minimum(people // quota.low, np.bincount(graph.regions))
    spare = rng.permutation(np.repeat(np.arange(len(people)), np.maximum(most - shares, 0)))
    shares += np.bincount(spare[: quota.districts - shares.sum()], minlength=len(people))
    return np.append(shares, np.zeros(quota.districts - len(shares), dtype=np.int64))


@inner_kernel
def _break_up(
    links: Links, quota: Quota, labels: np.ndarray, shares: np.ndarray, region: Region, limit: int, random: np.ndarray
) -> int:
    """Cut in two the parts that are to make several districts. One that resists is redrawn with a neighbour."""
    parts, weight, spanned, failures = 0, region.weight, 0, 0
    for share in shares:
        parts += share > 0
    while parts < quota.districts and spanned < limit:
        start = below(random, len(labels))
        spanned += 1
        label = other = labels[start]
        if shares[label] == 1 and (failures < 50 or below(random, 4 * quota.districts)):
            continue
        count, edges = gather(links, quota.people, labels, start, label, region)
        if shares[label] == 1 or (failures > 10 and below(random, 3) == 0):
            for _ in range(100):
                unit = region.units[below(random, count)]
                degree = links.starts[unit + 1] - links.starts[unit]
                if other == label and degree:
                    other = labels[links.others[links.starts[unit] + below(random, degree)]]
            count, edges = gather(links, quota.people, labels, start, other, region)
        share = shares[label] + shares[other] * (other != label)
        span(region, count, edges, random)
        spanned += count + 20

        # A part that is still to be cut keeps away from the limits, or its own districts would have no room.
        mean, top, top_share, options = weight[0] / share, -1, 0, 0
        room = 0.5 if failures < 10 else uniform(random)
        low, high = mean - room * (mean - quota.low), mean + room * (quota.high - mean)
        for unit in range(1, count):
            beneath = int(weight[unit] / mean + 0.5)
            fits = 0 < beneath < share
            for districts, people in ((beneath, weight[unit]), (share - beneath, weight[0] - weight[unit])):
                fits &= quota.low * districts <= people <= quota.high * districts
                fits &= districts == 1 or low * districts <= people <= high * districts
            if fits:
                options += 1
                if below(random, options) == 0:
                    top, top_share = unit, beneath
        failures += 1
        if top >= 0:
            if other == label:
                other, parts, failures = parts, parts + 1, 0
            cut(region, count, top)
            for i in range(count):
                labels[region.units[i]] = other if region.side[i] else label
            shares[label], shares[other] = share - top_share, top_share
    return spanned
