"""Every plan of a shape as a path through a layered graph, whatever the votes.

Districts are placed in a fixed order: always on the lowest free cell. A *state* is the set of cells covered
so far, kept as that lowest free cell and the 64 cells from it on. Layer k holds the states after k
districts, and an arc is one more district.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from gerry import limits
from gerry.errors import LimitError
from gerry.model.graph import CellGraph
from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import ONE, ZERO, Bits, bit, bucket, connected_sets, lowest

BYTES_PER_STATE = 64  # with its share of the hash table and of the counts
BYTES_PER_ARC = 8  # with room for one copy
TRIES_PER_BYTE = 1  # the memory limit caps the time too: most districts that are tried leave no trace
TRIES_PER_CHUNK = 2_000_000


@dataclass(frozen=True, eq=False)
class Layer:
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
        return sum(array.nbytes for layer in self.layers for array in vars(layer).values())


def too_large() -> LimitError:
    return LimitError(f"Counting every map of this shape would pass {limits.CENSUS_MEMORY}.")


def build_layers(graph: CellGraph, size: int, tick: Callable[[float], object]) -> Layers:
    """Calls `tick` with the fraction done. Raises LimitError as soon as it is on course to pass the limit."""
    memory = limits.CENSUS_MEMORY.value * limits.MEGABYTE
    order, near, exits = _narrow_order(graph, size)
    districts = len(graph) // size
    found = np.empty(memory // 64, dtype=np.uint64)  # only the part that is written to takes memory
    lows, windows = np.zeros(1, dtype=np.int32), np.zeros(1, dtype=np.uint64)
    layers: list[Layer] = []
    held = tried = 0
    for depth in range(districts):
        table = _Table()
        ends, chunks = np.zeros(len(lows) + 1, dtype=np.int64), [np.empty(0, dtype=np.int32)]
        done = tries = 0
        while done < len(lows):
            arcs = np.empty(TRIES_PER_CHUNK + len(found), dtype=np.int32)
            first = done
            done, more, table.count, room = _expand(
                near, exits, len(graph), size, lows, windows, done, found, ends, arcs,
                table.lows, table.windows, table.slots, table.count,
            )  # fmt: skip
            chunks.append(arcs[: ends[done] - ends[first]].copy())
            tries += more
            # Layers widen up to the middle and narrow after it, so about this many more will be as wide.
            ahead = max(1, (districts - 2 * depth) // 2)
            whole = len(lows) / done if done >= 500 else 1.0
            needs = BYTES_PER_ARC * int(ends[done]) * whole + BYTES_PER_STATE * table.count
            if room < 0 or held + needs * ahead > memory or tried + tries * whole * ahead > TRIES_PER_BYTE * memory:
                raise too_large()
            table.reserve(room)
            tick((depth + done / len(lows)) / districts)
        layers.append(Layer(lows, windows, ends, np.concatenate(chunks)))
        held += layers[-1].arcs.nbytes + BYTES_PER_STATE // 2 * len(lows)
        tried += tries
        lows, windows = table.lows[: table.count].copy(), table.windows[: table.count].copy()
    layers.append(Layer(lows, windows, np.zeros(len(lows) + 1, dtype=np.int64), np.empty(0, dtype=np.int32)))
    return Layers(order, layers)


def _narrow_order(graph: CellGraph, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """An order of the cells in which no district spans more than 64, with the tables that `_expand` needs.

    `near[low, i]` holds the neighbours of cell low + i, and `exits[low]` the cells with one past the window.
    """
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
        raise LimitError("These districts can stretch too far for every map to be counted: the limit is 64 cells.")
    near, exits = np.zeros((total, 64), dtype=np.uint64), np.zeros(total, dtype=np.uint64)
    for i in range(64):
        for cell, other in ((first, second), (second, first)):
            low = cell - i
            offset = other - low
            inside, beyond = (low >= 0) & (offset >= 0) & (offset < 64), (low >= 0) & (offset >= 64)
            np.bitwise_or.at(near[:, i], low[inside], ONE << offset[inside].astype(np.uint64))
            exits[low[beyond]] |= ONE << np.uint64(i)
    return order, near, exits


class _Table:
    """The states of the layer that is being found, and a hash index of them."""

    def __init__(self) -> None:
        self.count = 0
        self.lows, self.windows = np.empty(0, dtype=np.int32), np.empty(0, dtype=np.uint64)
        self.reserve(1024)

    def reserve(self, room: int) -> None:
        if self.count + room > len(self.lows):
            capacity = 1 << (self.count + room).bit_length()
            self.lows, self.windows = np.resize(self.lows, capacity), np.resize(self.windows, capacity)
            self.slots = np.full(2 * capacity, -1, dtype=np.int32)
            _index(self.lows, self.windows, self.slots, self.count)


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
    near: np.ndarray,
    exits: np.ndarray,
    total: int,
    size: int,
    lows: np.ndarray,
    windows: np.ndarray,
    first: int,
    found: np.ndarray,
    ends: np.ndarray,
    arcs: np.ndarray,
    next_lows: np.ndarray,
    next_windows: np.ndarray,
    slots: np.ndarray,
    count: int,
) -> tuple[int, int, int, int]:
    """Find the arcs of the states from `first` on, for one chunk.

    Returns the first state not done, the districts tried, the states in the next layer, and the room that
    the next layer's table lacks (-1 if one state alone has too many districts).
    """
    stack = np.empty((size, 4), np.uint64)
    tries = written = 0
    for state in range(first, len(lows)):
        if tries > TRIES_PER_CHUNK:
            return state, tries, count, 0
        low = lows[state]
        free = ~windows[state] & (~ZERO >> np.uint64(max(0, 64 - (total - low))))
        options = connected_sets(near[low], free, size, found, stack)
        if options < 0:
            return state, tries, count, -1
        alive = 0
        for option in range(options):
            if not _has_pocket(near[low], exits[low], free ^ found[option], size):
                found[alive] = found[option]
                alive += 1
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
