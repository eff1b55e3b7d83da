"""The compiled exact cover search: always cover the lowest free cell, with the cheapest district first."""

from typing import NamedTuple

import numpy as np

from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import ZERO, Bits, bit, bucket, is_connected, lowest, scramble

FOUND, IMPOSSIBLE, PAUSED, FULL = range(4)
STEPS_PER_DISTRICT = 100  # placing a district costs about as much as looking at this many


class Failures:
    """A hash set of dead ends, which outlives each search: a restart never walks into one twice.

    A row is the whole set of covered cells and a tag, never 0, for what was asked of the rest.
    """

    def __init__(self, cells: int) -> None:
        self.table = np.zeros((1024, cells // 64 + 2), dtype=np.uint64)
        self.used = np.zeros(1, dtype=np.int64)

    def grow(self, spare_bytes: int) -> bool:
        """Make room, unless the old and the new table together would take more than `spare_bytes`."""
        factor = 4 if self.table.nbytes < 2**22 else 2
        if (factor + 1) * self.table.nbytes > spare_bytes:
            return False
        table = np.zeros((factor * len(self.table), self.table.shape[1]), dtype=np.uint64)
        _rehash(self.table, table)
        self.table = table
        return True


@inner_kernel
def _slot(table: np.ndarray, key: np.ndarray) -> int:
    """The row that holds `key`, or the empty row where it belongs."""
    mixed = ZERO
    for word in range(len(key)):
        mixed = scramble(mixed) ^ key[word]
    row = bucket(mixed, len(table))
    while table[row, -1] != ZERO:
        word = 0
        while word < len(key) and table[row, word] == key[word]:
            word += 1
        if word == len(key):
            break
        row = (row + 1) & (len(table) - 1)
    return row


@inner_kernel
def _store(table: np.ndarray, key: np.ndarray) -> None:
    row = _slot(table, key)
    for word in range(len(key)):
        table[row, word] = key[word]


@inner_kernel
def _rehash(old: np.ndarray, new: np.ndarray) -> None:
    for row in range(len(old)):
        if old[row, -1] != ZERO:
            _store(new, old[row])


@kernel
def file_candidates(
    cells: np.ndarray, ranked: np.ndarray, rank: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """File the candidates `ranked` under their lowest cell by `rank`, keeping their order.

    Returns where each cell's run starts, the candidates, and for each its cells among the 64 from that cell on.
    """
    roots, starts = np.empty(len(ranked), np.int32), np.zeros(len(rank) + 2, np.int64)
    for i in range(len(ranked)):
        roots[i] = len(rank)
        for k in range(cells.shape[1]):
            roots[i] = min(roots[i], rank[cells[ranked[i], k]])
        starts[roots[i] + 2] += 1
    for root in range(len(rank)):
        starts[root + 2] += starts[root + 1]
    filed, masks = np.empty(len(ranked), np.int32), np.zeros(len(ranked), np.uint64)
    for i in range(len(ranked)):
        place = starts[roots[i] + 1]
        starts[roots[i] + 1] += 1
        filed[place] = ranked[i]
        for k in range(cells.shape[1]):
            offset = rank[cells[ranked[i], k]] - roots[i]
            if offset < 64:
                masks[place] |= bit(offset)
    return starts, filed, masks


@inner_kernel
def _window(covered: np.ndarray, root: int) -> Bits:
    """The 64 bits from `root` on."""
    word, shift = root >> 6, root & 63
    window = covered[word] >> np.uint64(shift)
    if shift and word + 2 < len(covered):
        window |= covered[word + 1] << np.uint64(64 - shift)
    return window


@inner_kernel
def _toggle(district: np.ndarray, label: int, labels: np.ndarray, rank: np.ndarray, covered: np.ndarray) -> None:
    for cell in district:
        labels[cell] = label
        covered[rank[cell] >> 6] ^= bit(rank[cell] & 63)


@inner_kernel
def _walls_off(district: np.ndarray, neighbours: np.ndarray, labels: np.ndarray, queue: np.ndarray) -> bool:
    """Whether the district leaves a pocket beside it that is too small for another."""
    for cell in district:
        for k in range(neighbours.shape[1]):
            other = neighbours[cell, k]
            if other < 0:
                break
            if labels[other] == 0 and not is_connected(neighbours, labels, other, len(district), queue):
                return True
    return False


class Board(NamedTuple):
    """The cells, the order in which they are covered, and what `file_candidates` gave for that order."""

    neighbours: np.ndarray
    rank: np.ndarray
    cells: np.ndarray
    starts: np.ndarray
    filed: np.ndarray
    masks: np.ndarray


class Goal(NamedTuple):
    """Exactly `wins` wins from `votes` votes, with districts whose costs stay within `budget`."""

    tallies: np.ndarray
    costs: np.ndarray
    needed: int
    wins: int
    votes: int
    budget: int
    tag: int  # tells its dead ends from those of other goals


@kernel
def cover(
    board: Board, goal: Goal, table: np.ndarray, used: np.ndarray, limit: int, labels: np.ndarray
) -> tuple[int, int]:
    """Look for a plan for at most `limit` steps, with the dead ends of a `Failures`. Returns the outcome and the steps.

    A plan that is found is left in `labels`, which start at 0, with districts from 1.
    """
    neighbours, rank, cells, starts, filed, masks = board
    tallies, costs, needed, wins, votes, budget, tag = goal
    districts = len(rank) // cells.shape[1]
    covered = np.zeros(table.shape[1], np.uint64)  # by rank; the last word is the tag
    queue = np.empty(len(rank), np.int32)
    roots, cursors = np.zeros((2, districts + 1), np.int64)
    depth = steps = 0
    while steps < limit:
        root, first = roots[depth], cursors[depth]
        window, place = _window(covered, root), first
        while place < starts[root + 1] and masks[place] & window:
            place += 1
        steps += place - first + 10
        cursors[depth] = place + 1

        if place < starts[root + 1] and costs[filed[place]] <= budget:
            candidate = filed[place]
            won = tallies[candidate] >= needed
            left = wins - won
            if left < 0 or left > districts - depth - 1 or votes - tallies[candidate] < left * needed:
                continue
            overlap = 0  # beyond the reach of the mask
            for k in range(cells.shape[1]):
                overlap += labels[cells[candidate, k]]
            if overlap:
                continue
            steps += STEPS_PER_DISTRICT
            depth += 1
            _toggle(cells[candidate], depth, labels, rank, covered)
            if depth == districts:
                return FOUND, steps
            wins, votes, budget = left, votes - tallies[candidate], budget - costs[candidate]
            covered[-1] = tag + wins
            dead = _walls_off(cells[candidate], neighbours, labels, queue)
            if not dead and table[_slot(table, covered), -1] == ZERO:
                while ~_window(covered, root) == ZERO:
                    root += 64
                roots[depth] = root + lowest(~_window(covered, root))
                cursors[depth] = starts[roots[depth]]
                continue
        elif depth == 0:
            return IMPOSSIBLE, steps
        elif 10 * used[0] > 7 * len(table):
            return FULL, steps
        else:
            covered[-1] = tag + wins
            _store(table, covered)
            used[0] += 1

        depth -= 1
        candidate = filed[cursors[depth] - 1]
        _toggle(cells[candidate], 0, labels, rank, covered)
        wins += tallies[candidate] >= needed
        votes, budget = votes + tallies[candidate], budget + costs[candidate]
    return PAUSED, steps
