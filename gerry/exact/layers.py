"""Every plan of a shape as a path through a layered graph, whatever the votes.

Districts are placed in a fixed order: always on the lowest free cell. A *state* is the set of cells covered
so far, kept as that lowest free cell and the 64 cells from it on. Layer k holds the states after k
districts, and an arc is one more district.
"""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gerry import limits
from gerry.errors import LimitError
from gerry.exact.unit_sets import districts_within
from gerry.model.contest import Quota
from gerry.model.graph import CellGraph
from gerry.model.problem import Problem
from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import ONE, ZERO, Bits, bit, bucket, connected_sets, lowest

BYTES_PER_STATE = 64  # with its share of the hash table and of the counts
BYTES_PER_ARC = 8  # with room for one copy
TRIES_PER_BYTE = 1  # the memory limit caps the time too: most districts that are tried leave no trace
TRIES_PER_CHUNK = 2_000_000


class Layer(NamedTuple):
    lows: np.ndarray  # each state's lowest free cell
    windows: np.ndarray  # and which of the 64 cells from there on are covered
    ends: np.ndarray  # state i has the arcs from ends[i] to ends[i + 1]
    arcs: np.ndarray  # the state in the next layer that each arc leads to

    def covered(self, state: int) -> int:
        """The state's cells, as the bits of a Python int."""
        low = int(self.lows[state])
        return (int(self.windows[state]) << low) | ((1 << low) - 1)


@dataclass(frozen=True, eq=False)
class Layers:
    order: np.ndarray  # the cell that each bit stands for
    layers: list[Layer]

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for layer in self.layers for array in layer)


class Shape(NamedTuple):
    """`near[low, i]` holds the neighbours of unit low + i, and `exits[low]` the units with one past the window."""

    near: np.ndarray
    exits: np.ndarray
    quota: Quota  # with its people in the order of the bits
    size: int  # cells in a district of a grid, and 0 for a real map


class Table(NamedTuple):
    """The states of the layer that is being found, and a hash index of them."""

    lows: np.ndarray
    windows: np.ndarray
    slots: np.ndarray


def too_large() -> LimitError:
    return LimitError(f"Counting every map of this shape would pass {limits.CENSUS_MEMORY}.")


def build_layers(problem: Problem) -> Generator[tuple[float, int], None, Layers]:
    """Yields the fraction done and the tries made. Raises LimitError as soon as it is on course to pass the limit."""
    memory, districts = limits.CENSUS_MEMORY.value * limits.MEGABYTE, problem.district_count
    size = problem.district_size if problem.is_grid else 0
    order, near, exits = _narrow_order(problem.cells, size) if size else _crowded_first(problem)
    shape = Shape(near, exits, problem.quota._replace(people=problem.quota.people[order]), size)
    found = np.empty(memory // 64, dtype=np.uint64)  # only the part that is written to takes memory
    lows, windows = np.zeros(1, dtype=np.int32), np.zeros(1, dtype=np.uint64)
    layers: list[Layer] = []
    held = tried = 0
    for depth in range(districts):
        table = _with_room(Table(lows[:0], windows[:0], lows[:0]), 0, 1024)
        ends, chunks = np.zeros(len(lows) + 1, dtype=np.int64), [np.empty(0, dtype=np.int32)]
        done = tries = count = 0
        while done < len(lows):
            layer, first = Layer(lows, windows, ends, np.empty(TRIES_PER_CHUNK + len(found), dtype=np.int32)), done
            done, more, count, room = _expand(shape, districts - depth, layer, done, found, table, count)
            chunks.append(layer.arcs[: ends[done] - ends[first]].copy())
            tries += more
            # A grid's layers widen up to the middle and narrow after it, so about this many more will be as wide.
            ahead = max(1, (districts - 2 * depth) // 2) if size else 1
            whole = len(lows) / done if done >= 500 else 1.0
            needs = BYTES_PER_ARC * int(ends[done]) * whole + BYTES_PER_STATE * count
            if room < 0 or held + needs * ahead > memory or tried + tries * whole * ahead > TRIES_PER_BYTE * memory:
                raise too_large()
            table = _with_room(table, count, room)
            yield (depth + done / len(lows)) / districts, more
        layers.append(Layer(lows, windows, ends, np.concatenate(chunks)))
        held += layers[-1].arcs.nbytes + BYTES_PER_STATE // 2 * len(lows)
        tried += tries
        lows, windows = table.lows[:count].copy(), table.windows[:count].copy()
    layers.append(Layer(lows, windows, np.zeros(len(lows) + 1, dtype=np.int64), np.empty(0, dtype=np.int32)))
    return Layers(order, layers)


def can_list(problem: Problem) -> bool:
    return len(problem.graph) <= min(limits.EXACT_UNITS.value, 64)


def check_units(problem: Problem) -> None:
    if not can_list(problem):
        subject = f"Listing every plan of a map of {len(problem.graph):,} units"
        limits.EXACT_UNITS.check(len(problem.graph), subject)
        raise LimitError(f"{subject} is beyond this method, whatever limit is set.")


def _crowded_first(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A real map's most populous free unit has the fewest districts to choose from."""
    check_units(problem)
    order = np.argsort(-problem.quota.people, kind="stable")
    return order, *_tables(len(order), *np.sort(np.argsort(order)[problem.graph.edges], axis=1).T)


def _narrow_order(graph: CellGraph, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """An order of the cells in which no district spans more than 64, with the tables of its `Shape`."""
    from scipy.sparse import coo_array  # slow to load
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    total = len(graph)
    links = coo_array((np.ones(len(graph.edges)), tuple(graph.edges.T)), shape=(total, total)).tocsr()
    for order in (np.argsort(graph.ranks[0]), reverse_cuthill_mckee(links)):
        first, second = np.sort(np.argsort(order)[graph.edges], axis=1).T
        furthest = np.arange(total)
        np.maximum.at(furthest, first, second)
        furthest = np.maximum.accumulate(furthest)
        reach = np.arange(total)
        for _ in range(size - 1):
            reach = furthest[reach]
        if (reach - np.arange(total)).max() < 64:
            break
    else:
        raise LimitError(
            "These districts can stretch too far for every map to be counted, past the limit of the method."
        )
    return order, *_tables(total, first, second)


def _tables(total: int, first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    near, exits = np.zeros((total, 64), dtype=np.uint64), np.zeros(total, dtype=np.uint64)
    for i in range(64):
        for cell, other in ((first, second), (second, first)):
            low = cell - i
            offset = other - low
            inside, beyond = (low >= 0) & (offset >= 0) & (offset < 64), (low >= 0) & (offset >= 64)
            np.bitwise_or.at(near[:, i], low[inside], ONE << offset[inside].astype(np.uint64))
            exits[low[beyond]] |= ONE << np.uint64(i)
    return near, exits


def _with_room(table: Table, count: int, room: int) -> Table:
    if count + room <= len(table.lows):
        return table
    capacity = 1 << (count + room).bit_length()
    slots = np.full(2 * capacity, -1, dtype=np.int32)
    table = Table(np.resize(table.lows, capacity), np.resize(table.windows, capacity), slots)
    _index(*table, count)
    return table


@inner_kernel
def _slot(lows: np.ndarray, windows: np.ndarray, slots: np.ndarray, low: int, window: Bits) -> Any:
    slot = bucket(window + (np.uint64(low) << np.uint64(50)), len(slots))
    while slots[slot] >= 0 and (windows[slots[slot]] != window or lows[slots[slot]] != low):
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@inner_kernel
def _index(lows: np.ndarray, windows: np.ndarray, slots: np.ndarray, count: int) -> None:
    for state in range(count):
        slots[_slot(lows, windows, slots, lows[state], windows[state])] = state


@inner_kernel
def _has_pocket(near: np.ndarray, exits: Bits, free: Bits, size: int) -> bool:
    """Whether some closed-off group of free cells is not a whole number of districts."""
    while free:
        edge, cells, closed = bit(lowest(free)), 0, True
        free ^= edge
        while edge:
            cell = lowest(edge)
            cells += 1
            closed &= exits & bit(cell) == ZERO
            edge = (edge & (edge - ONE)) | (near[cell] & free)
            free &= ~near[cell]
        if closed and cells % size:
            return True
    return False


@kernel
def _expand(
    shape: Shape, left: int, layer: Layer, first: int, found: np.ndarray, table: Table, count: int
) -> tuple[int, int, int, int]:
    """Find the arcs of the layer's states from `first` on, for one chunk. Each has `left` districts to go.

    Returns the first state not done, the districts tried, the states in the next layer, and the room that
    the next layer's table lacks (-1 if one state alone has too many districts).
    """
    near, exits, quota, size = shape
    lows, windows, ends, arcs = layer
    next_lows, next_windows, slots = table
    total, stack = len(near), np.empty((66, 4), np.uint64)
    tries = written = 0
    for state in range(first, len(lows)):
        if tries > TRIES_PER_CHUNK:
            return state, tries, count, 0
        low = lows[state]
        free = ~windows[state] & (~ZERO >> np.uint64(max(0, 64 - (total - low))))
        if size:
            options = connected_sets(near[low], free, size, found, stack)
            alive = min(options, 0)
            for option in range(options):
                if not _has_pocket(near[low], exits[low], free ^ found[option], size):
                    found[alive] = found[option]
                    alive += 1
        else:
            alive, options = districts_within(near[low], quota.people[low:], free, quota, left, found, stack)
        if alive < 0:
            return state, tries, count, -1
        if count + alive > len(next_lows):
            return state, tries, count, alive
        tries += options + 1
        for option in range(alive):
            window = windows[state] | found[option]
            shift = 64 if window == ~ZERO else lowest(~window)
            window = ZERO if shift == 64 else window >> np.uint64(shift)
            slot = _slot(next_lows, next_windows, slots, low + shift, window)
            if slots[slot] < 0:
                slots[slot], next_lows[count], next_windows[count] = count, low + shift, window
                count += 1
            arcs[written] = slots[slot]
            written += 1
        ends[state + 1] = ends[first] + written
    return len(lows), tries, count, 0
