"""Counting the paths through a layered graph, by how many of their districts *count*, and finding a path by its number.

Each unit has a row of integers. A district counts when, in every column, the sum over its units is above a bound. A
seat that is won in each of several elections is one case of that, but nothing here knows what the columns mean.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gerry.exact.layers import Layer, Layers, memory_limit, too_large
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import lowest, without_lowest

# The numbers of paths outgrow an int64, so each is held as digits, the least significant first.
DIGIT_BITS = 36  # so that 2**27 digits add up within an int64
DIGIT_MASK = (1 << DIGIT_BITS) - 1
BYTES_PER_DIGIT = 8


@dataclass(frozen=True, eq=False)
class CountingRule:
    """Which districts count."""

    columns: np.ndarray  # a row of integers for each unit
    bound: int

    def is_met_by(self, sums: np.ndarray) -> bool:
        return bool((sums > self.bound).all())


@dataclass(frozen=True, eq=False)
class LayerCounts:
    """For each state of a layer, the ways to finish a plan. An *outcome* is how many of the districts to come count."""

    sums: np.ndarray  # by state and column: the sum over the covered units
    ways: np.ndarray  # by state, outcome and digit. The outcomes that no state has are left off both ends
    least_outcome: int  # the first in `ways`

    def paths(self, state: int, outcome: int) -> int:
        place = outcome - self.least_outcome
        if not 0 <= place < self.ways.shape[1]:
            return 0
        digits = self.ways[state, place].tolist()
        return sum(digit << (DIGIT_BITS * power) for power, digit in enumerate(digits))


def count_backwards(graph: Layers, rule: CountingRule) -> Iterator[LayerCounts]:
    """The counts of each layer, from the last to the first. Raises LimitError if one would take too much memory."""
    columns = rule.columns[graph.order]
    sums_below = np.zeros((len(columns) + 1, columns.shape[1]), dtype=np.int64)  # over the units below each one
    sums_below[1:] = np.cumsum(columns, axis=0)

    def sums_in(layer: Layer) -> np.ndarray:
        sums = sums_below[layer.lows]
        _add_windows(layer.lows, layer.windows, columns, sums)
        return sums

    last = graph.layers[-1]
    one_way_each = np.ones((len(last.lows), 1, 1), dtype=np.int64)
    counts = LayerCounts(sums=sums_in(last), ways=one_way_each, least_outcome=0)
    yield counts
    for layer in reversed(graph.layers[:-1]):
        counts = _count_layer(layer, sums_in(layer), rule.bound, following=counts)
        yield counts


def _count_layer(layer: Layer, sums: np.ndarray, bound: int, following: LayerCounts) -> LayerCounts:
    states = len(layer.lows)
    outcomes = following.ways.shape[1] + 1
    digits = _digits_needed(layer, following)
    if BYTES_PER_DIGIT * states * outcomes * digits > memory_limit() // 2:  # two layers' counts are held at once
        raise too_large()
    ways = np.zeros((states, outcomes, digits), dtype=np.int64)
    _add_ways(layer.ends, layer.arcs, sums, following.sums, bound, following.ways, ways)

    possible = np.flatnonzero(ways.max(axis=0, initial=0).max(axis=1)).tolist()
    least = min(possible, default=0)
    most = max(possible, default=0)
    trimmed = np.ascontiguousarray(ways[:, least : most + 1])
    return LayerCounts(sums=sums, ways=trimmed, least_outcome=following.least_outcome + least)


def _digits_needed(layer: Layer, following: LayerCounts) -> int:
    """As many as the following layer has, and one more if the sum of the top digits could need it."""
    digits = following.ways.shape[2]
    largest_top_digit = int(following.ways[..., -1].max(initial=0))
    most_arcs = int(np.diff(layer.ends).max(initial=0))
    if largest_top_digit * (most_arcs + 1) > DIGIT_MASK:
        return digits + 1
    return digits


@inner_kernel
def _add_windows(lows: np.ndarray, windows: np.ndarray, columns: np.ndarray, sums: np.ndarray) -> None:
    """Add to each state's sums the rows of the covered units in its window."""
    for state in range(len(lows)):
        window = windows[state]
        while window:
            unit = lows[state] + lowest(window)
            for column in range(columns.shape[1]):
                sums[state, column] += columns[unit, column]
            window = without_lowest(window)


@inner_kernel
def _add_ways(
    ends: np.ndarray,
    arcs: np.ndarray,
    sums: np.ndarray,
    next_sums: np.ndarray,
    bound: int,
    next_ways: np.ndarray,
    ways: np.ndarray,
) -> None:
    """Give each state the ways of all its children, with one more in the outcome where the arc's district counts."""
    for state in range(len(ways)):
        for arc in range(ends[state], ends[state + 1]):
            child = arcs[arc]
            # A district's sums are the difference between those of the states at the two ends of its arc.
            counts = next_sums[child, 0] - sums[state, 0] > bound
            for column in range(1, sums.shape[1]):
                counts &= next_sums[child, column] - sums[state, column] > bound
            for digit in range(next_ways.shape[2]):
                for outcome in range(next_ways.shape[1]):
                    ways[state, outcome + counts, digit] += next_ways[child, outcome, digit]

        for digit in range(ways.shape[2] - 1):  # carry
            for outcome in range(ways.shape[1]):
                ways[state, outcome, digit + 1] += ways[state, outcome, digit] >> DIGIT_BITS
                ways[state, outcome, digit] &= DIGIT_MASK


def numbered_plan(
    graph: Layers, counts: list[LayerCounts], rule: CountingRule, outcome: int, number: int
) -> np.ndarray:
    """The labels of one of the plans with this outcome, which are numbered from 0 in the order of their arcs.

    `counts` are those of every layer, from the first to the last.
    """
    labels = np.empty(len(graph.order), dtype=np.int32)
    state = 0
    for depth, layer in enumerate(graph.layers[:-1]):
        here = counts[depth]
        following = counts[depth + 1]
        # Pass over whole arcs, with all the plans that they lead to, until the number falls within one.
        for child in layer.arcs[layer.ends[state] : layer.ends[state + 1]]:
            district_counts = rule.is_met_by(following.sums[child] - here.sums[state])
            outcome_left = outcome - int(district_counts)
            plans = following.paths(child, outcome_left)
            if number < plans:
                break
            number -= plans

        district = graph.layers[depth + 1].covered(child) ^ layer.covered(state)
        while district:
            highest = district.bit_length() - 1
            labels[graph.order[highest]] = depth
            district ^= 1 << highest
        state = child
        outcome = outcome_left
    return labels
