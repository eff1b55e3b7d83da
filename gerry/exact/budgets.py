"""Limits on county splits and cut edges, worked into the layered graph of a small real map.

Each district uses some of both budgets: the counties that it touches, and its edges to the units that are still free.
A state is copied once for each amount that can be left, and arcs that would overspend are dropped. The paths through
the new graph are then exactly the plans within the limits, so counting and sampling need know nothing of them.
"""

import numpy as np

from gerry import limits
from gerry.exact.layers import Layer, Layers, too_large
from gerry.model.problem import Problem

BYTES_PER_ARC = 120  # while it is being copied
FAR = 2**20  # more than any budget


def within_limits(graph: Layers, problem: Problem) -> Layers:
    rules, counties, layers = problem.rules, problem.counties, graph.layers
    touches = FAR if rules.max_splits is None or not counties else rules.max_splits + len(counties.names)
    budget = np.minimum([touches, FAR if rules.max_cut_edges is None else rules.max_cut_edges], FAR)
    costs = [_costs(graph, problem, depth) * (budget < FAR) for depth in range(len(layers) - 1)]

    least, most = ([np.zeros((len(layers[-1].lows), 2), np.int64)] for _ in range(2))  # that the rest of a plan costs
    for layer, cost in zip(layers[-2::-1], costs[::-1], strict=True):
        parents = np.repeat(np.arange(len(layer.lows)), np.diff(layer.ends))
        for table, extreme, start in ((least, np.minimum, FAR + 1), (most, np.maximum, 0)):
            table.insert(0, np.full((len(layer.lows), 2), start))
            extreme.at(table[0], parents, cost + table[1][layer.arcs])

    states, left, made = np.zeros(1, np.int64), budget[None], []
    for depth, (layer, cost) in enumerate(zip(layers, costs, strict=False)):
        degrees = np.diff(layer.ends)[states]
        if degrees.sum() * BYTES_PER_ARC > limits.CENSUS_MEMORY.value * limits.MEGABYTE:
            raise too_large()
        parents = np.repeat(np.arange(len(states)), degrees)
        arcs = layer.ends[states][parents] + np.arange(len(parents)) - (np.cumsum(degrees) - degrees)[parents]
        children, rest = layer.arcs[arcs], left[parents] - cost[arcs]
        kept = (rest >= least[depth + 1][children]).all(axis=1)
        rest = np.minimum(rest, most[depth + 1][children])[kept]  # more than can be spent makes no difference
        keys, targets = np.unique(np.column_stack([children[kept], rest]), axis=0, return_inverse=True)
        ends = np.searchsorted(parents[kept], np.arange(len(states) + 1))
        made.append(Layer(layer.lows[states], layer.windows[states], ends, targets.ravel().astype(np.int32)))
        states, left = keys[:, 0], keys[:, 1:]
    last = layers[-1]
    made.append(Layer(last.lows[states], last.windows[states], np.zeros(len(states) + 1, np.int64), last.arcs))
    return Layers(graph.order, made)


def _covered(layer: Layer) -> np.ndarray:
    lows = layer.lows.astype(np.uint64)
    return (layer.windows << lows) | ((np.uint64(1) << lows) - np.uint64(1))  # numpy shifts all 64 bits out


def _costs(graph: Layers, problem: Problem, depth: int) -> np.ndarray:
    """For each arc of a layer: the counties that its district touches, and its edges to the units left free."""
    layer, bits = graph.layers[depth], np.uint64(1) << np.argsort(graph.order).astype(np.uint64)
    if len(layer.arcs) * BYTES_PER_ARC > limits.CENSUS_MEMORY.value * limits.MEGABYTE:
        raise too_large()
    after = _covered(graph.layers[depth + 1])[layer.arcs]
    district = after ^ np.repeat(_covered(layer), np.diff(layer.ends))
    costs, links = np.zeros((len(district), 2), np.int64), problem.graph.links
    of_unit = problem.counties.of_unit if problem.counties else np.empty(0, np.int64)
    for county in np.unique(of_unit):
        costs[:, 0] += district & bits[of_unit == county].sum() > 0
    for unit, own in enumerate(bits):
        near = bits[links.others[links.starts[unit] : links.starts[unit + 1]]].sum()
        costs[:, 1] += (district & own > 0) * np.bitwise_count(near & ~after)
    return costs
