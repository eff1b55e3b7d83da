"""A plan's constraints, worked into the layered graph of a small real map.

Each constraint is a *budget*, of which each district spends some as it is placed. A state is copied once for each
amount that can be left of the budgets, and arcs that would overspend are dropped. The paths through the new graph are
then exactly the plans within the constraints, so counting and sampling need know nothing of them.

A small map has at most 64 units, so a set of them is the bits of one uint64.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gerry import limits
from gerry.exact.layers import Layer, Layers, too_large
from gerry.model.problem import Problem
from gerry.model.rules import CONSTRAINTS, COUNTY_SPLITS, CUT_EDGES
from gerry.search.map_constraints import refuse_others

BYTES_PER_ARC = 120  # while it is being copied
LARGEST_BUDGET = 2**20  # more than any plan of a small map can spend
UNAFFORDABLE = LARGEST_BUDGET + 1  # the cost of finishing a plan that cannot be finished


@dataclass(frozen=True, kw_only=True)
class Placements:
    """The districts that the arcs of one layer place."""

    unit_bits: np.ndarray  # for each unit of the map, the bit that stands for it
    districts: np.ndarray  # for each arc, the set of its district's units
    covered: np.ndarray  # for each arc, the set of all the units that have a district after it


@dataclass(frozen=True, kw_only=True)
class ConstraintBudget:
    """A constraint as a sum over the districts of a plan."""

    size: Callable[[Problem, int], int]  # what all the districts together may spend, given the rule's limit
    costs: Callable[[Problem, Placements], np.ndarray]  # what each arc's district spends


def _pieces_allowed(problem: Problem, max_splits: int) -> int:
    """Each county's first piece is no split."""
    assert problem.counties is not None
    return max_splits + len(problem.counties.names)


def _counties_touched(problem: Problem, placements: Placements) -> np.ndarray:
    assert problem.counties is not None
    of_unit = problem.counties.of_unit
    touched = np.zeros(len(placements.districts), np.int64)
    for county in np.unique(of_unit):
        county_units = placements.unit_bits[of_unit == county].sum()
        touched += (placements.districts & county_units) > 0
    return touched


def _edges_to_free_units(problem: Problem, placements: Placements) -> np.ndarray:
    """A cut edge is charged once, to the first of its two districts to be placed."""
    links = problem.graph.links
    edges = np.zeros(len(placements.districts), np.int64)
    for unit, unit_bit in enumerate(placements.unit_bits):
        neighbours = links.others[links.starts[unit] : links.starts[unit + 1]]
        free_neighbours = placements.unit_bits[neighbours].sum() & ~placements.covered
        in_district = (placements.districts & unit_bit) > 0
        edges += np.where(in_district, np.bitwise_count(free_neighbours), 0)
    return edges


KEPT_CONSTRAINTS = {
    COUNTY_SPLITS: ConstraintBudget(size=_pieces_allowed, costs=_counties_touched),
    CUT_EDGES: ConstraintBudget(size=lambda _, max_cut_edges: max_cut_edges, costs=_edges_to_free_units),
}


def within_constraints(graph: Layers, problem: Problem) -> Layers:
    """The graph of just those plans that keep the problem's constraints, of which it must have at least one."""
    refuse_others(problem.rules, KEPT_CONSTRAINTS, "the census or the exact method")
    budgets = []
    sizes = []
    for name, limit in problem.rules.constraints.items():
        budget = KEPT_CONSTRAINTS[CONSTRAINTS[name]]
        budgets.append(budget)
        sizes.append(min(budget.size(problem, limit), LARGEST_BUDGET))
    costs = [_arc_costs(graph, problem, budgets, depth) for depth in range(len(graph.layers) - 1)]
    return Layers(graph.order, _copy_states(graph.layers, costs, np.array(sizes)))


def _arc_costs(graph: Layers, problem: Problem, budgets: list[ConstraintBudget], depth: int) -> np.ndarray:
    """What each arc of one layer spends: a row for each arc, and a column for each budget."""
    layer = graph.layers[depth]
    _check_memory(len(layer.arcs))
    before = np.repeat(_covered(layer), np.diff(layer.ends))
    after = _covered(graph.layers[depth + 1])[layer.arcs]
    unit_bits = np.uint64(1) << np.argsort(graph.order).astype(np.uint64)
    placements = Placements(unit_bits=unit_bits, districts=after ^ before, covered=after)
    return np.column_stack([budget.costs(problem, placements) for budget in budgets])


def _covered(layer: Layer) -> np.ndarray:
    """For each state, the set of units that have a district."""
    lows = layer.lows.astype(np.uint64)
    below_window = (np.uint64(1) << lows) - np.uint64(1)  # right for 64 too, as numpy then shifts every bit out
    return (layer.windows << lows) | below_window


def _costs_to_finish(layers: list[Layer], costs: list[np.ndarray], extreme: np.ufunc, start: int) -> list[np.ndarray]:
    """For each layer, the least or the most that the rest of a plan spends from each state, by budget.

    `extreme` is np.minimum or np.maximum, and a state with no arcs gets `start`.
    """
    budgets = costs[0].shape[1]
    tables = [np.zeros((len(layers[-1].lows), budgets), np.int64)]
    for depth in reversed(range(len(costs))):
        layer = layers[depth]
        parents = np.repeat(np.arange(len(layer.lows)), np.diff(layer.ends))
        table = np.full((len(layer.lows), budgets), start)
        extreme.at(table, parents, costs[depth] + tables[-1][layer.arcs])
        tables.append(table)
    return tables[::-1]


def _copy_states(layers: list[Layer], costs: list[np.ndarray], sizes: np.ndarray) -> list[Layer]:
    """The new layers, in which a state is an old one together with what is left of each budget."""
    least = _costs_to_finish(layers, costs, np.minimum, start=UNAFFORDABLE)
    most = _costs_to_finish(layers, costs, np.maximum, start=0)
    originals = np.zeros(1, np.int64)  # for each new state of a layer, the old state that it copies
    left = sizes[np.newaxis]  # and a row of what it has left
    copied = []
    for depth, layer in enumerate(layers[:-1]):
        parents, arcs = _arcs_from(layer, originals)
        children = layer.arcs[arcs]
        left_after = left[parents] - costs[depth][arcs]
        affordable = (left_after >= least[depth + 1][children]).all(axis=1)

        # More than can still be spent makes no difference, so such copies are merged.
        left_after = np.minimum(left_after, most[depth + 1][children])
        arrivals = np.column_stack([children[affordable], left_after[affordable]])
        next_states, targets = np.unique(arrivals, axis=0, return_inverse=True)

        ends = np.searchsorted(parents[affordable], np.arange(len(originals) + 1))
        new_arcs = targets.ravel().astype(np.int32)
        copied.append(Layer(lows=layer.lows[originals], windows=layer.windows[originals], ends=ends, arcs=new_arcs))
        originals = next_states[:, 0]
        left = next_states[:, 1:]

    last = layers[-1]
    no_ends = np.zeros(len(originals) + 1, np.int64)
    copied.append(Layer(lows=last.lows[originals], windows=last.windows[originals], ends=no_ends, arcs=last.arcs))
    return copied


def _arcs_from(layer: Layer, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All the arcs that leave `states`: for each, the place of its state among those, and its own in the layer."""
    degrees = np.diff(layer.ends)[states]
    _check_memory(int(degrees.sum()))
    parents = np.repeat(np.arange(len(states)), degrees)
    first_of_parent = np.cumsum(degrees) - degrees
    place_among_siblings = np.arange(len(parents)) - first_of_parent[parents]
    return parents, layer.ends[states][parents] + place_among_siblings


def _check_memory(arcs: int) -> None:
    if arcs * BYTES_PER_ARC > limits.CENSUS_MEMORY.value * limits.MEGABYTE:
        raise too_large()
