"""Building the layered graph of `layers.py`: each layer's states lead, by every possible district, to the next."""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np

from gerry.exact.layers import Layer, Layers, memory_limit, too_large
from gerry.exact.unit_order import UNEQUAL, WindowedMap, covering_order, windowed_map
from gerry.exact.unit_sets import districts_within
from gerry.model.problem import Problem
from gerry.search.compiling import inline_kernel, inner_kernel
from gerry.search.kernel import (
    ALL_BITS,
    STACK_COLUMNS,
    WORD_BITS,
    ZERO,
    Bits,
    bit,
    bucket,
    connected_sets,
    first_bits,
    lowest,
    without_lowest,
)

BYTES_PER_STATE = 64  # while its layer is built: with its share of the hash table and of the counts
BYTES_PER_FINISHED_STATE = 32
BYTES_PER_ARC = 8  # with room for one copy
TRIES_PER_BYTE = 1  # the memory limit caps the time too: most districts that are tried leave no trace
TRIES_PER_CHUNK = 2_000_000  # between two chances to stop
STATES_FOR_FORECAST = 500  # fewer than this say too little about the rest of their layer

FIRST_TABLE_ROOM = 1024
EMPTY = -1  # a slot of the hash table that holds no state
LOW_SHIFT = np.uint64(50)  # in a hash key, a state's lowest free unit goes where its window seldom has any bits

TOO_MANY = -1  # one state alone has more districts than there is room to list


class CensusProgress(NamedTuple):
    fraction: float  # of the task that is done
    tries: int  # made since the last report


class StateTable(NamedTuple):
    """Room for the states of the layer that is being found."""

    lows: np.ndarray
    windows: np.ndarray
    slots: np.ndarray  # a hash table of their numbers, with linear probing


class Expansion(NamedTuple):
    """How far one chunk got."""

    done: int  # states of this layer whose arcs are known
    next_states: int  # states of the next layer that are known
    tries: int  # districts that the chunk tried
    room_wanted: int  # further states that the table must have room for, or TOO_MANY


def build_layers(problem: Problem) -> Generator[CensusProgress, None, Layers]:
    """Raises LimitError as soon as it is on course to pass the limit on memory."""
    return _LayerBuilder(problem).build()


class _LayerBuilder:
    def __init__(self, problem: Problem) -> None:
        self.districts = problem.district_count
        self.order = covering_order(problem)
        self.windowed = windowed_map(problem, self.order)
        self.memory = memory_limit()
        # Scratch for the districts of one state. Only the part that is written to takes memory.
        self.found = np.empty(self.memory // BYTES_PER_STATE, dtype=np.uint64)
        self.stack = np.empty((WORD_BITS + 2, STACK_COLUMNS), dtype=np.uint64)
        # The finished layers, and what they took.
        self.layers: list[Layer] = []
        self.bytes_held = 0
        self.tries_made = 0

    def build(self) -> Generator[CensusProgress, None, Layers]:
        # The first layer has one state, in which nothing is covered.
        lows = np.zeros(1, dtype=np.int32)
        windows = np.zeros(1, dtype=np.uint64)
        for _ in range(self.districts):
            lows, windows = yield from self.add_layer(lows, windows)
        no_ends = np.zeros(len(lows) + 1, dtype=np.int64)
        self.layers.append(Layer(lows, windows, ends=no_ends, arcs=np.empty(0, dtype=np.int32)))
        return Layers(self.order, self.layers)

    def add_layer(
        self, lows: np.ndarray, windows: np.ndarray
    ) -> Generator[CensusProgress, None, tuple[np.ndarray, np.ndarray]]:
        """Find the arcs from these states, a chunk at a time. Returns the lows and the windows of the next layer."""
        depth = len(self.layers)
        table = _new_table(lows=np.empty(0), windows=np.empty(0), room=FIRST_TABLE_ROOM)
        ends = np.zeros(len(lows) + 1, dtype=np.int64)
        arc_chunks = [np.empty(0, dtype=np.int32)]  # so that a layer with no states has something to join
        done = 0
        next_states = 0
        tries = 0
        while done < len(lows):
            arcs = np.empty(TRIES_PER_CHUNK + len(self.found), dtype=np.int32)
            layer = Layer(lows, windows, ends, arcs)
            chunk = _expand(
                self.windowed, self.districts - depth, layer, done, table, next_states, self.found, self.stack
            )
            if chunk.room_wanted == TOO_MANY:
                raise too_large()
            arc_chunks.append(arcs[: ends[chunk.done] - ends[done]].copy())
            done = chunk.done
            next_states = chunk.next_states
            tries += chunk.tries
            self.check_forecast(len(lows), done, arcs=int(ends[done]), next_states=next_states, tries=tries)
            if next_states + chunk.room_wanted > len(table.lows):
                table = _new_table(table.lows[:next_states], table.windows[:next_states], room=chunk.room_wanted)
            yield CensusProgress(fraction=(depth + done / len(lows)) / self.districts, tries=chunk.tries)

        layer = Layer(lows, windows, ends, np.concatenate(arc_chunks))
        self.layers.append(layer)
        self.bytes_held += layer.arcs.nbytes + BYTES_PER_FINISHED_STATE * len(lows)
        self.tries_made += tries
        return table.lows[:next_states].copy(), table.windows[:next_states].copy()

    def check_forecast(self, states: int, done: int, arcs: int, next_states: int, tries: int) -> None:
        """Raise LimitError if the whole graph looks too large, by what `done` of a layer's `states` have led to."""
        to_whole_layer = states / done if done >= STATES_FOR_FORECAST else 1.0
        layer_bytes = BYTES_PER_ARC * arcs * to_whole_layer + BYTES_PER_STATE * next_states
        layer_tries = tries * to_whole_layer
        like_layers = 1
        if self.windowed.district_size != UNEQUAL:
            # A grid's layers widen up to the middle and narrow after it, so about this many more will be as wide.
            like_layers = max(1, self.districts // 2 - len(self.layers))
        if self.bytes_held + layer_bytes * like_layers > self.memory:
            raise too_large()
        if self.tries_made + layer_tries * like_layers > TRIES_PER_BYTE * self.memory:
            raise too_large()


def _new_table(lows: np.ndarray, windows: np.ndarray, room: int) -> StateTable:
    """A table that starts with these states, and has room for more than `room` others."""
    count = len(lows)
    capacity = 1 << (count + room).bit_length()  # a power of two, as `bucket` needs
    table = StateTable(
        lows=np.empty(capacity, dtype=np.int32),
        windows=np.empty(capacity, dtype=np.uint64),
        slots=np.full(2 * capacity, EMPTY, dtype=np.int32),  # at most half full, so that probing is quick
    )
    table.lows[:count] = lows
    table.windows[:count] = windows
    _index_states(table, count)
    return table


@inner_kernel
def _index_states(table: StateTable, count: int) -> None:
    for state in range(count):
        slot = _find_slot(table, np.int64(table.lows[state]), table.windows[state])
        table.slots[slot] = state


@inline_kernel
def _find_slot(table: StateTable, low: Any, window: Bits) -> Any:
    """The slot that holds this state, or the empty slot where it belongs."""
    slots = table.slots
    slot = bucket(window + (np.uint64(low) << LOW_SHIFT), len(slots))
    while slots[slot] != EMPTY:
        state = slots[slot]
        if table.windows[state] == window and table.lows[state] == low:
            break
        slot = (slot + 1) & (len(slots) - 1)
    return slot


@inner_kernel
def _expand(
    windowed: WindowedMap,
    districts_left: int,
    layer: Layer,
    first: int,
    table: StateTable,
    next_states: int,
    found: np.ndarray,
    stack: np.ndarray,
) -> Expansion:
    """Find the arcs of the layer's states from `first` on, for one chunk, and add the states they reach to `table`.

    The chunk's arcs are written from the start of `layer.arcs`, but `layer.ends` counts those of the whole layer.
    """
    tries = 0
    written = 0
    for state in range(first, len(layer.lows)):
        if tries > TRIES_PER_CHUNK:
            return Expansion(state, next_states, tries, room_wanted=0)
        low = layer.lows[state]
        units_in_window = min(WORD_BITS, len(windowed.near) - low)
        free = first_bits(units_in_window) & ~layer.windows[state]
        if windowed.district_size == UNEQUAL:
            people = windowed.quota.people[low:]
            count, tried = districts_within(
                windowed.near[low], people, free, windowed.quota, districts_left, found, stack
            )
        else:
            count, tried = _grid_districts(
                windowed.near[low], windowed.exits[low], free, windowed.district_size, found, stack
            )
        if count < 0:
            return Expansion(state, next_states, tries, room_wanted=TOO_MANY)
        if next_states + count > len(table.lows):
            return Expansion(state, next_states, tries, room_wanted=count)
        tries += tried + 1

        for i in range(count):
            next_low, next_window = _slide_window(low, layer.windows[state] | found[i])
            slot = _find_slot(table, next_low, next_window)
            if table.slots[slot] == EMPTY:
                table.slots[slot] = next_states
                table.lows[next_states] = next_low
                table.windows[next_states] = next_window
                next_states += 1
            layer.arcs[written] = table.slots[slot]
            written += 1
        layer.ends[state + 1] = layer.ends[first] + written
    return Expansion(len(layer.lows), next_states, tries, room_wanted=0)


@inline_kernel
def _slide_window(low: int, window: Bits) -> tuple[int, Bits]:
    """Move a window on to its lowest free unit."""
    if window == ALL_BITS:  # a shift by all 64 bits is undefined
        return low + WORD_BITS, ZERO
    shift = lowest(~window)
    return low + shift, window >> np.uint64(shift)


@inline_kernel
def _grid_districts(
    near: np.ndarray, exits: Bits, free: Bits, size: int, found: np.ndarray, stack: np.ndarray
) -> tuple[int, int]:
    """What `districts_within` does, on a grid. Returns how many districts are in `found`, or -1, and the tries."""
    tried = connected_sets(near, free, size, found, stack)
    if tried < 0:
        return -1, 0
    count = 0
    for i in range(tried):
        if not _has_pocket(near, exits, free ^ found[i], size):
            found[count] = found[i]
            count += 1
    return count, tried


@inline_kernel
def _has_pocket(near: np.ndarray, exits: Bits, free: Bits, size: int) -> bool:
    """Whether some group of free cells has no way out of the window, and is not a whole number of districts."""
    while free:
        frontier = bit(lowest(free))
        free ^= frontier
        cells = 0
        closed = True
        while frontier:
            cell = lowest(frontier)
            cells += 1
            closed &= (exits & bit(cell)) == ZERO
            frontier = without_lowest(frontier) | (near[cell] & free)
            free &= ~near[cell]
        if closed and cells % size != 0:
            return True
    return False
