"""The ReCom chain on any problem (DeFord, Duchin and Solomon, 2021), and its neutral step.

A step merges two neighbouring districts, draws a random spanning tree of their units, and cuts one *branch* off it,
which becomes one of the two new districts. A branch is named by the place of its top unit in the merged region, and 0,
the root, stands for none. `map_climb.py` has the step of a search.

The chain adds up some columns of integers for each district. A district *counts* when the sum of each of the deciding
columns is above 0.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.contest import Quota
from gerry.model.graph import Links
from gerry.model.problem import Problem
from gerry.model.rules import COUNTY_SPLITS, CUT_EDGES
from gerry.recom.regions import Region, gather, keep_together, mark_changes, new_region, span
from gerry.recom.spanning import u32
from gerry.search.compiling import inline_kernel, inner_kernel
from gerry.search.kernel import below, random_state, uniform
from gerry.search.map_constraints import (
    UNCONSTRAINED,
    KernelConstraints,
    by_county_and_district,
    count_splits,
    kernel_constraints,
    refuse_others,
)

# Each of these has its place in `Chain.measures`, which `swap_marked` keeps up to date, and a part in `overrun`.
KEPT_CONSTRAINTS = (CUT_EDGES, COUNTY_SPLITS)
CUT, SPLITS = range(len(KEPT_CONSTRAINTS))

MOST_TREES = 1_000  # for one pair of districts, after which a neutral step takes it that the pair cannot be recut
FEW_DISTRICTS = 64  # up to so many, it is quicker to draw a pair of districts than an edge between two
TREE_OVERHEAD = 10  # the fixed cost of a tree, as a number of units


class Chain(NamedTuple):
    """A map, and a plan on it with its running totals."""

    links: Links
    quota: Quota
    constraints: KernelConstraints
    columns: np.ndarray  # a row for each unit: the deciding columns, and then any others that are to be added up
    deciding: int  # how many columns decide whether a district counts

    labels: np.ndarray  # each unit's district, from 0
    sums: np.ndarray  # for each district, a row with the sum of each column
    contacts: np.ndarray  # the edges between each two districts, in the row of the lower one
    piece_units: np.ndarray  # the units of each county in each district
    measures: np.ndarray  # what each of KEPT_CONSTRAINTS measures on the plan, whether or not it is capped

    spanned: np.ndarray  # one number: the units of all the trees so far, which is the chain's measure of time
    region: Region  # scratch, for the two districts that are being redrawn
    branch_sums: np.ndarray  # scratch: for each deciding column, a row with the sum of each branch
    random: np.ndarray


class MergedPair(NamedTuple):
    """Two districts whose units have been gathered in `Chain.region`."""

    one: int
    other: int
    units: int
    edges: int  # among those units


def check_constraints(problem: Problem) -> None:
    """Refuse a problem with a constraint that the chain does not know."""
    refuse_others(problem.rules, KEPT_CONSTRAINTS, "recombination")


def new_chain(
    problem: Problem,
    deciding_columns: np.ndarray,
    labels: np.ndarray,
    rng: np.random.Generator,
    other_columns: Sequence[np.ndarray] = (),
) -> Chain:
    """A chain that starts from `labels`, whose districts must be connected and within the tolerance."""
    check_constraints(problem)
    graph = problem.graph
    constraints = kernel_constraints(problem, always_count_splits=True)
    columns = np.column_stack([deciding_columns, *other_columns])
    deciding = deciding_columns.shape[1]

    lower, higher = np.sort(labels[graph.edges], axis=1).T  # the districts at the ends of each edge
    is_cut = lower != higher
    contacts = np.zeros((problem.district_count, problem.district_count), dtype=np.int32)
    np.add.at(contacts, (lower, higher), is_cut)
    piece_units = by_county_and_district(constraints.counties, labels)

    measures = np.zeros(len(KEPT_CONSTRAINTS), dtype=np.int64)
    measures[CUT] = is_cut.sum()
    measures[SPLITS] = count_splits(piece_units)

    return Chain(
        links=graph.links,
        quota=problem.quota,
        constraints=constraints,
        columns=columns,
        deciding=deciding,
        labels=labels.astype(np.int32),
        sums=np.column_stack([by_district(labels, column) for column in columns.T]),
        contacts=contacts,
        piece_units=piece_units,
        measures=measures,
        spanned=np.zeros(1, dtype=np.int64),
        region=new_region(graph.links),
        branch_sums=np.empty((deciding, len(graph)), dtype=np.int64),
        random=random_state(rng),
    )


@inline_kernel
def lowest_sum(chain: Chain, district: int) -> int:
    """The lowest of a district's deciding sums. The district counts if this is above 0."""
    lowest = chain.sums[district, 0]
    for column in range(1, chain.deciding):
        lowest = min(lowest, chain.sums[district, column])
    return lowest


@inner_kernel
def overrun(chain: Chain) -> float:
    """How far the plan is over its caps: 1 for each split, and for each 1% of the cut edges. 0 if it is within them."""
    extra_splits = max(chain.measures[SPLITS] - chain.constraints.max_splits, 0)
    extra_edges = max(chain.measures[CUT] - chain.constraints.max_cut_edges, 0)
    return extra_splits + 100 * extra_edges / (chain.measures[CUT] + 1)


@inner_kernel
def merge_pair(chain: Chain) -> MergedPair:
    """Gather two districts that touch, each such pair being as likely as any other. There must be one."""
    if len(chain.contacts) <= FEW_DISTRICTS:
        start, other = _pair_by_districts(chain)
    else:
        start, other = _pair_by_edge(chain)
    units, edges = gather(chain.links, chain.quota.people, chain.labels, start, other, chain.region)
    if chain.constraints.max_splits < UNCONSTRAINED:
        keep_together(chain.region, edges, chain.constraints.counties)
    return MergedPair(one=chain.labels[start], other=other, units=units, edges=edges)


@inline_kernel
def _pair_by_districts(chain: Chain) -> tuple[int, int]:
    """Draw two districts until they touch. Returns a unit of one, and the other district."""
    districts = len(chain.contacts)
    while True:
        one = below(chain.random, districts)
        other = below(chain.random, districts)
        if chain.contacts[one, other]:
            break
    unit = 0
    while chain.labels[unit] != one:
        unit += 1
    return unit, other


@inline_kernel
def _pair_by_edge(chain: Chain) -> tuple[int, int]:
    """Draw edges until one is cut, and is accepted. Returns the unit at one end, and the district at the other."""
    edges = chain.links.edges
    while True:
        edge = below(chain.random, len(edges))
        unit = edges[edge, 0]
        one = chain.labels[unit]
        other = chain.labels[edges[edge, 1]]
        if one == other:
            continue
        # A pair with n edges between them is drawn n times as often, so it is accepted one time in n.
        shared_edges = chain.contacts[min(one, other), max(one, other)]
        if below(chain.random, shared_edges) == 0:
            return unit, other


@inline_kernel
def draw_tree(chain: Chain, pair: MergedPair) -> tuple[int, int]:
    """Span the pair. Returns the fewest and most people in a branch that leaves both districts within the tolerance."""
    span(chain.region, pair.units, pair.edges, chain.random)
    chain.spanned[0] += pair.units + TREE_OVERHEAD
    both = chain.region.weight[0]
    fewest = max(chain.quota.low, both - chain.quota.high)
    most = min(chain.quota.high, both - chain.quota.low)
    return fewest, most


@inner_kernel
def swap_marked(chain: Chain, pair: MergedPair) -> None:
    """Move each marked unit of the pair to the other district, and keep the totals. A second call undoes it."""
    links = chain.links
    labels = chain.labels
    for place in range(pair.units):
        if not chain.region.side[place]:
            continue
        unit = u32(chain.region.units[place])
        source = u32(labels[unit])
        target = u32(pair.other if source == pair.one else pair.one)

        for link in range(links.starts[unit], links.starts[unit + 1]):
            district = u32(labels[u32(links.others[u32(link)])])
            was_cut = district != source
            is_cut = district != target
            chain.contacts[min(source, district), max(source, district)] -= was_cut
            chain.contacts[min(target, district), max(target, district)] += is_cut
            chain.measures[CUT] += np.int64(is_cut) - np.int64(was_cut)
        labels[unit] = target

        for column in range(chain.columns.shape[1]):
            chain.sums[source, column] -= chain.columns[unit, column]
            chain.sums[target, column] += chain.columns[unit, column]

        county = u32(chain.constraints.counties[unit])
        starts_piece = chain.piece_units[county, target] == 0
        ends_piece = chain.piece_units[county, source] == 1
        chain.measures[SPLITS] += np.int64(starts_piece) - np.int64(ends_piece)
        chain.piece_units[county, source] -= 1
        chain.piece_units[county, target] += 1


@inline_kernel
def neutral_step(chain: Chain) -> None:
    """Redraw a pair by the first tree that can be cut. The plan stays as it is if that would break a constraint."""
    if chain.measures[CUT] == 0:  # no two districts touch
        return
    pair = merge_pair(chain)
    for _ in range(MOST_TREES):
        fewest, most = draw_tree(chain, pair)
        branch = _random_branch(chain, pair.units, fewest, most)
        if branch:
            mark_changes(chain.region, chain.labels, pair.units, branch)
            swap_marked(chain, pair)
            if overrun(chain) > 0:
                swap_marked(chain, pair)
            return


@inline_kernel
def _random_branch(chain: Chain, units: int, fewest: int, most: int) -> int:
    """A random branch with the people for a district, or 0. Under a cap on splits, one at a county line comes first."""
    chosen = 0
    highest_lot = 0.0
    for branch in range(1, units):
        # One comparison tests both ends of the range: as an unsigned number, a negative difference is huge.
        if np.uint64(chain.region.weight[branch] - fewest) <= np.uint64(most - fewest):
            lot = uniform(chain.random)
            if chain.constraints.max_splits < UNCONSTRAINED and _starts_at_county_line(chain, branch):
                lot += 1  # which beats every lot without it
            if lot >= highest_lot:
                chosen = branch
                highest_lot = lot
    return chosen


@inline_kernel
def _starts_at_county_line(chain: Chain, branch: int) -> bool:
    top = chain.region.units[branch]
    above = chain.region.units[chain.region.tree.parent[branch]]
    return chain.constraints.counties[top] != chain.constraints.counties[above]
