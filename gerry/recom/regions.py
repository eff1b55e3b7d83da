"""Recombination on unequal units: merge neighbouring parts of a map, and cut a random spanning tree in two."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.contest import Quota
from gerry.model.graph import CellGraph, Graph, Links
from gerry.recom.trees import Tree, draw, first_grid_plan, new_tree
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import below, random_state, uniform
from gerry.search.run import Run, Steps

UNITS_PER_WORK = 12  # spanned by a tree in about a microsecond


class Region(NamedTuple):
    """Room for the units that are being redrawn. `tree` numbers them as `units` lists them."""

    units: np.ndarray
    side: np.ndarray  # after a cut: 1 for the units below it
    tree: Tree


def new_region(graph: Graph) -> Region:
    return Region(
        np.empty(len(graph), np.int32), np.empty(len(graph), np.int32), new_tree(len(graph), len(graph.edges))
    )


@inner_kernel
def gather(links: Links, labels: np.ndarray, start: int, other_label: int, region: Region) -> tuple[int, int]:
    """List the part that holds `start`, with its neighbour `other_label`. Returns how many units and edges."""
    units, tree, label = region.units, region.tree, labels[start]
    units[0], tree.local[start] = start, 0
    head, count, edges = 0, 1, 0
    while head < count:
        for link in range(links.starts[units[head]], links.starts[units[head] + 1]):
            other = np.uint32(links.others[np.uint32(link)])
            if labels[other] == label or labels[other] == other_label:
                if tree.local[other] < 0:
                    units[count], tree.local[other] = other, count
                    count += 1
                tree.ends[edges], tree.other_ends[edges] = head, tree.local[other]
                edges += tree.local[other] > head
        head += 1
    for i in range(count):
        tree.local[units[i]] = -1
    return count, edges


@inner_kernel
def add_up(region: Region, count: int, values: np.ndarray, sums: np.ndarray) -> None:
    """For each unit of the tree that was drawn: the sum of `values` from it down."""
    for i in range(count):
        sums[i] = values[region.units[i]]
    for i in range(count - 1):
        child = np.uint32(region.tree.order[i])
        sums[np.uint32(region.tree.parent[child])] += sums[child]


@inner_kernel
def cut(region: Region, count: int, top: int, labels: np.ndarray, above: int, beneath: int) -> None:
    """Label the units from `top` down `beneath`, and the others `above`."""
    side, tree = region.side, region.tree
    side[0], labels[region.units[0]] = 0, above
    for i in range(count - 2, -1, -1):
        child = tree.order[i]
        side[child] = child == top or side[tree.parent[child]]
        labels[region.units[child]] = beneath if side[child] else above


def find_any(run: Run) -> Steps:
    """Ends once the run has a plan."""
    tries = first_plan(run.problem.graph, run.problem.quota, run.rng)
    while run.labels is None:
        labels, work = next(tries)
        run.work += work
        if labels is not None:
            run.offer(labels, "recom")
        yield None


def first_plan(graph: Graph, quota: Quota, rng: np.random.Generator) -> Iterator[tuple[np.ndarray | None, int]]:
    """Look for a plan, for ever if there is none. Yields the work done: with None, then with the plan."""
    if isinstance(graph, CellGraph):
        yield from first_grid_plan(graph, quota.low, rng)
        return
    region, random = new_region(graph), random_state(rng)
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
    parts, weight, spanned, failures = 0, region.tree.weight, 0, 0
    for share in shares:
        parts += share > 0
    while parts < quota.districts and spanned < limit:
        start = below(random, len(labels))
        spanned += 1
        label = other = labels[start]
        if shares[label] == 1 and (failures < 50 or below(random, 4 * quota.districts)):
            continue
        count, edges = gather(links, labels, start, label, region)
        if shares[label] == 1 or (failures > 10 and below(random, 3) == 0):
            for _ in range(100):
                unit = region.units[below(random, count)]
                degree = links.starts[unit + 1] - links.starts[unit]
                if other == label and degree:
                    other = labels[links.others[links.starts[unit] + below(random, degree)]]
            count, edges = gather(links, labels, start, other, region)
        share = shares[label] + shares[other] * (other != label)
        draw(region.tree, count, edges, random)
        add_up(region, count, quota.people, weight)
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
            cut(region, count, top, labels, label, other)
            shares[label], shares[other] = share - top_share, top_share
    return spanned
