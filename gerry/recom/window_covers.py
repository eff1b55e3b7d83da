"""The best way to divide a window of up to 64 cells into districts, by dynamic programming over sets of cells.

The next district always goes on the lowest free cell. Partial covers that leave the same cells free, and have the same
number of wins, can be finished in the same ways. They make one *state*, which keeps only the best of them.
"""

from typing import Any, NamedTuple

import numpy as np

from gerry.search.compiling import inline_kernel
from gerry.search.kernel import (
    ONE,
    STACK_COLUMNS,
    WORD_BITS,
    ZERO,
    Bits,
    Worth,
    bit,
    bucket,
    connected_sets,
    first_bits,
    lowest,
    uniform,
    without_lowest,
)

# A window that needs more than these is given up. More room would allow larger windows, but each would take longer.
MOST_CANDIDATES = 30_000
MOST_STATES = 8_192
SLOTS_PER_STATE = 4  # keeps the hash table sparse, and its length a power of two

# A step is one look at a candidate. These are rough costs of the other tasks, found by trial.
STEPS_PER_CANDIDATE = 5  # to list one, besides a step for each of its cells
STEPS_FOR_TOO_MANY = 10 * MOST_CANDIDATES
STEPS_PER_STATE = 10
STEPS_PER_LOOKUP = 10

START = 0  # the state in which nothing is covered


class WindowCells(NamedTuple):
    """Room for a window's cells, which it numbers from 0 in the order in which they are covered."""

    cells: np.ndarray  # each one's number in the grid
    votes: np.ndarray
    near: np.ndarray  # each one's neighbours within the window, as bits


class WindowCandidates(NamedTuple):
    """Room for a window's possible districts."""

    starts: np.ndarray  # those whose lowest cell is i run from `starts[i]` to `starts[i + 1]`
    masks: np.ndarray  # each one's cells, as bits
    votes: np.ndarray
    worth: np.ndarray
    stack: np.ndarray  # scratch for `connected_sets`


class CoverStates(NamedTuple):
    """Room for the states of one window."""

    free: np.ndarray  # the cells left to cover, as bits
    wins: np.ndarray
    votes_left: np.ndarray  # in the free cells
    worth: np.ndarray  # of the best partial cover that leads here
    parent: np.ndarray  # the state before that cover's last district
    slot_of: np.ndarray  # the state's place in `slots`
    slots: np.ndarray  # a hash table of the states. START is never looked up, so it marks an empty slot


def new_window_cells() -> WindowCells:
    return WindowCells(
        cells=np.empty(WORD_BITS, np.int32),
        votes=np.empty(WORD_BITS, np.int64),
        near=np.empty(WORD_BITS, np.uint64),
    )


def new_candidates(size: int) -> WindowCandidates:
    return WindowCandidates(
        starts=np.empty(WORD_BITS + 1, np.int64),
        masks=np.empty(MOST_CANDIDATES, np.uint64),
        votes=np.empty(MOST_CANDIDATES, np.int64),
        worth=np.empty(MOST_CANDIDATES, np.float64),
        stack=np.empty((size, STACK_COLUMNS), np.uint64),
    )


def new_states() -> CoverStates:
    return CoverStates(
        free=np.empty(MOST_STATES, np.uint64),
        wins=np.empty(MOST_STATES, np.int32),
        votes_left=np.empty(MOST_STATES, np.int32),
        worth=np.empty(MOST_STATES, np.float64),
        parent=np.empty(MOST_STATES, np.int32),
        slot_of=np.empty(MOST_STATES, np.int32),
        slots=np.zeros(SLOTS_PER_STATE * MOST_STATES, np.int32),
    )


@inline_kernel
def list_window_candidates(
    worth: Worth,
    window: WindowCells,
    cell_count: int,
    size: int,
    spare_votes: int,
    noise: float,
    candidates: WindowCandidates,
    random: np.ndarray,
) -> tuple[bool, int]:
    """List the districts of `size` cells that waste at most `spare_votes`, and add up to `noise` to each one's worth.

    Returns whether there was room for them all, and the steps taken.
    """
    masks = candidates.masks
    listed = 0
    steps = 0
    for root in range(cell_count):
        candidates.starts[root] = listed
        from_root_on = first_bits(cell_count) & ~(bit(root) - ONE)
        found = connected_sets(window.near, from_root_on, size, masks[listed:], candidates.stack)
        if found < 0:
            return False, steps + STEPS_FOR_TOO_MANY
        steps += found * (STEPS_PER_CANDIDATE + size)

        # The sets that are kept move up over those that are not.
        for place in range(listed, listed + found):
            mask = masks[place]
            votes = _votes_in(window.votes, mask)
            wasted = votes - worth.needed if votes >= worth.needed else votes
            if wasted > spare_votes:
                continue
            edges = _edges_within(window.near, mask) if worth.edge_value else 0
            masks[listed] = mask
            candidates.votes[listed] = votes
            candidates.worth[listed] = worth.values[votes] + worth.edge_value * edges + noise * uniform(random)
            listed += 1
    candidates.starts[cell_count] = listed
    return True, steps


@inline_kernel
def _votes_in(votes: np.ndarray, cells: Bits) -> int:
    total = 0
    while cells:
        total += votes[lowest(cells)]
        cells = without_lowest(cells)
    return total


@inline_kernel
def _edges_within(near: np.ndarray, cells: Bits) -> int:
    edges = 0
    while cells:
        higher_neighbours = near[lowest(cells)] & cells
        cells = without_lowest(cells)
        while higher_neighbours:
            higher_neighbours = without_lowest(higher_neighbours)
            edges += 1
    return edges


@inline_kernel
def best_cover(
    candidates: WindowCandidates,
    states: CoverStates,
    cell_count: int,
    votes: int,
    needed: int,
    fewest_wins: int,
    most_wins: int,
) -> tuple[int, int]:
    """Find the cover with the most wins in the given range, and of those the one that is worth most.

    Returns its last state, from which `states.parent` leads back to START, and the steps taken. If `states` fills up
    before any cover is finished, the state returned is START.
    """
    states.free[START] = first_bits(cell_count)
    states.wins[START] = 0
    states.votes_left[START] = votes
    states.worth[START] = 0.0
    count = 1
    best = START
    steps = 0

    # Breadth first, so that every way into a state has been tried before any way out of it.
    for state in range(MOST_STATES):
        if state == count or count == MOST_STATES:  # all done, or out of room
            break
        free = states.free[state]
        if free == ZERO:
            if best == START or states.wins[state] > states.wins[best]:
                best = state
            continue

        first = candidates.starts[lowest(free)]
        end = candidates.starts[lowest(free) + 1]
        steps += end - first + STEPS_PER_STATE
        for candidate in range(first, end):
            mask = candidates.masks[candidate]
            if mask & ~free:  # it overlaps a district that is already placed
                continue
            wins = states.wins[state] + (candidates.votes[candidate] >= needed)
            votes_left = states.votes_left[state] - candidates.votes[candidate]
            too_few_votes = votes_left < (fewest_wins - wins) * needed
            if wins > most_wins or too_few_votes or count == MOST_STATES:
                continue

            steps += STEPS_PER_LOOKUP
            slot = _find_slot(states.slots, states.free, states.wins, free ^ mask, wins)
            if states.slots[slot] == START:  # a new state
                states.slots[slot] = count
                states.slot_of[count] = slot
                states.free[count] = free ^ mask
                states.wins[count] = wins
                states.votes_left[count] = votes_left
                states.worth[count] = -np.inf
                count += 1
            child = states.slots[slot]
            worth = states.worth[state] + candidates.worth[candidate]
            if worth > states.worth[child]:
                states.worth[child] = worth
                states.parent[child] = state

    for state in range(1, count):  # leave the hash table empty for the next window
        states.slots[states.slot_of[state]] = START
    return best, steps


@inline_kernel
def _find_slot(slots: np.ndarray, all_free: np.ndarray, all_wins: np.ndarray, free: Bits, wins: int) -> Any:
    """The slot of the state with these free cells and wins, or the empty slot where it belongs, by linear probing."""
    slot = bucket(free + np.uint64(wins), len(slots))
    while slots[slot] != START:
        state = slots[slot]
        if all_free[state] == free and all_wins[state] == wins:
            break
        slot = (slot + 1) & (len(slots) - 1)
    return slot
