"""Re-solving windows of neighbouring districts exactly, by dynamic programming over sets of covered cells."""

from typing import NamedTuple

import numpy as np

from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import ONE, ZERO, CellPlan, Worth, below, bit, bucket, connected_sets, lowest, uniform

MOST_CANDIDATES = 30_000
MOST_STATES = 8_192
STEPS_PER_WORK = 400


class Windows(NamedTuple):
    rank: np.ndarray  # the order in which cells are covered
    focus: np.ndarray  # the chance that a window starts at a district, by its votes
    noise: float  # up to this much is added to the worth of each district
    gain: int  # the most seats that all the windows together may gain
    window_work: int  # for one window, which is as large as this allows
    work: int  # for all of them


class Candidates(NamedTuple):
    """A window's possible districts. Those whose lowest cell is i run from `starts[i]` to `starts[i + 1]`."""

    starts: np.ndarray
    masks: np.ndarray
    tallies: np.ndarray
    worth: np.ndarray


class States(NamedTuple):
    """The sets of cells left to cover, the best score of each, and a hash index of them."""

    free: np.ndarray
    score: np.ndarray
    links: np.ndarray
    slots: np.ndarray


@kernel
def resolve(model: Worth, windows: Windows, plan: CellPlan, random: np.ndarray) -> int:
    """Re-solve random windows, and return the seats gained.

    A window never loses a seat. Of the covers with the most seats it takes the one worth most.
    """
    neighbours, votes, needed, values, edge_value = model
    rank, focus, noise, gain, window_work, work = windows
    labels, members = plan
    districts, size = members.shape
    largest = min(64 // size, districts)
    window, cells = np.empty((2, 64), np.int32)
    local = np.full(len(labels), -1, np.int32)
    near = np.empty(64, np.uint64)
    local_votes = np.empty(64, np.int64)
    stack = np.empty((size, 4), np.uint64)
    starts = np.empty(65, np.int64)
    masks, worth = np.empty(MOST_CANDIDATES, np.uint64), np.empty(MOST_CANDIDATES)
    tallies = np.empty(MOST_CANDIDATES, np.int64)
    free, score = np.empty(MOST_STATES, np.uint64), np.empty(MOST_STATES)
    links = np.empty((MOST_STATES, 4), np.int32)
    slots = np.zeros(4 * MOST_STATES, np.int32)
    candidates, states = Candidates(starts, masks, tallies, worth), States(free, score, links, slots)
    span, steps, gained = min(3, largest), 0, 0

    while largest > 1 and steps < work * STEPS_PER_WORK and (gain == 0 or gained < gain):
        window[0], tally = below(random, districts), 0
        for i in range(size):
            tally += votes[members[window[0], i]]
        steps += 4 * size
        if uniform(random) > focus[tally]:
            continue
        count = _gather(neighbours, labels, members, window, span, random)
        total, wins, all_votes = count * size, 0, 0
        for w in range(count):
            tally = 0
            for i in range(size):
                cell, place = members[window[w], i], w * size + i
                tally += votes[cell]
                while place and rank[cells[place - 1]] > rank[cell]:
                    cells[place] = cells[place - 1]
                    place -= 1
                cells[place] = cell
            wins += tally >= needed
            all_votes += tally
        for i in range(total):
            local[cells[i]], local_votes[i] = i, votes[cells[i]]
        for i in range(total):
            near[i] = ZERO
            for k in range(neighbours.shape[1]):
                other = neighbours[cells[i], k]
                if other >= 0 and local[other] >= 0:
                    near[i] |= bit(local[other])
        for i in range(total):
            local[cells[i]] = -1

        # List the window's candidates under their lowest cell, less those that waste too many votes.
        everything = ~ZERO >> np.uint64(64 - total)
        listed, taken, found = 0, 30 * total, 0
        for root in range(total):
            starts[root] = listed
            found = connected_sets(near, everything & ~(bit(root) - ONE), size, masks[listed:], stack)
            if found < 0:
                taken += 10 * MOST_CANDIDATES
                break
            taken += found * (5 + size)
            for c in range(listed, listed + found):
                bits, tally, edges = masks[c], 0, 0
                while bits:
                    i = lowest(bits)
                    bits &= bits - ONE
                    tally += local_votes[i]
                    inside = near[i] & bits if edge_value else ZERO
                    while inside:
                        inside &= inside - ONE
                        edges += 1
                if tally - needed * (tally >= needed) <= all_votes - needed * wins:
                    masks[listed], tallies[listed] = masks[c], tally
                    worth[listed] = values[tally] + edge_value * edges + noise * uniform(random)
                    listed += 1
        starts[total] = listed

        if found >= 0:
            free[0], links[0, VOTES] = everything, all_votes
            state, scanned = _best_cover(candidates, states, needed, wins, wins + gain - gained)
            taken += scanned
            if state:
                gained += links[state, WINS] - wins
            w = 0
            while state:
                bits = free[state] ^ free[links[state, PARENT]]
                for i in range(size):
                    members[window[w], i] = cells[lowest(bits)]
                    labels[cells[lowest(bits)]] = window[w]
                    bits &= bits - ONE
                state, w = links[state, PARENT], w + 1
        steps += taken
        span = min(span + 1, largest) if taken < window_work * STEPS_PER_WORK else max(span - 1, 2)
    return gained


@inner_kernel
def _gather(
    neighbours: np.ndarray, labels: np.ndarray, members: np.ndarray, window: np.ndarray, span: int, random: np.ndarray
) -> int:
    """Add random neighbouring districts to `window[0]`, up to `span` in all. Returns how many there are."""
    count = 1
    for _ in range(40 * span):
        cell = members[window[below(random, count)], below(random, members.shape[1])]
        other = neighbours[cell, below(random, neighbours.shape[1] - 1)]
        new = other >= 0
        for w in range(count):
            new &= window[w] != labels[other]
        if new:
            window[count] = labels[other]
            count += 1
            if count == span:
                break
    return count


PARENT, WINS, VOTES, SLOT = range(4)  # the columns of `links`: VOTES are those not yet used


@inner_kernel
def _best_cover(candidates: Candidates, states: States, needed: int, fewest: int, most: int) -> tuple[int, int]:
    """Expand state 0 breadth first. Returns the best finished state, or 0 if there is none, and the steps."""
    starts, masks, tallies, worth = candidates
    free, score, links, slots = states
    score[0], links[0, WINS] = 0.0, 0
    state, count, best, steps = 0, 1, 0, 0
    while state < count < MOST_STATES:
        if free[state] == ZERO:
            if links[state, WINS] > links[best, WINS] or best == 0:
                best = state
            state += 1
            continue
        root = lowest(free[state])
        steps += starts[root + 1] - starts[root] + 10
        for c in range(starts[root], starts[root + 1]):
            if masks[c] & ~free[state]:
                continue
            wins, left = links[state, WINS] + (tallies[c] >= needed), links[state, VOTES] - tallies[c]
            rest = free[state] ^ masks[c]
            if wins > most or left < (fewest - wins) * needed or count == MOST_STATES:
                continue
            steps += 10
            slot = bucket(rest + np.uint64(wins), len(slots))
            while slots[slot] and (free[slots[slot]] != rest or links[slots[slot], WINS] != wins):
                slot = (slot + 1) & (len(slots) - 1)
            if slots[slot] == 0:
                slots[slot], free[count], score[count] = count, rest, -np.inf
                links[count, WINS], links[count, VOTES], links[count, SLOT] = wins, left, slot
                count += 1
            if score[state] + worth[c] > score[slots[slot]]:
                score[slots[slot]], links[slots[slot], PARENT] = score[state] + worth[c], state
        state += 1
    for state in range(1, count):
        slots[links[state, SLOT]] = 0
    return best, steps
