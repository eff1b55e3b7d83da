"""The search for an exact cover: candidates that hold each cell of a grid once, and so make a plan.

It is a depth-first search that always covers the lowest free cell, and tries the cheapest candidate first. "Lowest" is
by `rank`, an order that sweeps across the grid. `prices.py` explains the costs.
"""

from typing import NamedTuple

import numpy as np

from gerry.exact.dead_end_table import MOST_PERCENT_FULL, TAG, DeadEndTable, holds, store
from gerry.search.compiling import inline_kernel, inner_kernel
from gerry.search.kernel import ALL_BITS, WORD_BITS, Bits, bit, is_connected, lowest

# The outcomes of a search.
FOUND = 0
IMPOSSIBLE = 1
OUT_OF_STEPS = 2
TABLE_FULL = 3

# A step is one look at a candidate. These are rough costs of the other tasks, found by trial.
STEPS_PER_TURN = 10
STEPS_PER_DISTRICT = 100  # to place one

FREE = 0  # the label of a cell that is in no district
_WORD_SHIFT = 6  # a shift by this divides by WORD_BITS, with no care for negative numbers


class Board(NamedTuple):
    """A grid and its candidates. Each candidate in use is filed under its lowest cell, its *root*."""

    neighbours: np.ndarray
    rank: np.ndarray  # each cell's place in the order of covering. A root is given by its rank
    cells: np.ndarray  # of each candidate, whether in use or not
    filed: np.ndarray  # the candidates in use, root after root
    starts: np.ndarray  # those of root r run from `starts[r]` to `starts[r + 1]` in `filed`
    masks: np.ndarray  # for each place in `filed`: which of the 64 cells from the root on are in the candidate


class CoverGoal(NamedTuple):
    """Exactly `wins` wins, from candidates whose costs add up to no more than `budget`."""

    tallies: np.ndarray  # each candidate's votes
    costs: np.ndarray  # of each candidate
    needed: int  # the votes that win a district
    wins: int
    votes: int  # in the whole grid
    budget: int
    tag: int  # tells its dead ends from those of other goals. The wins that are still wanted are added to it


class CoverResult(NamedTuple):
    outcome: int
    steps: int
    labels: np.ndarray  # the plan if one was found, with districts from 0


def new_board(neighbours: np.ndarray, rank: np.ndarray, cells: np.ndarray, in_use: np.ndarray) -> Board:
    """`in_use` lists the candidates to try, the cheapest first."""
    board = Board(
        neighbours=neighbours,
        rank=rank,
        cells=cells,
        filed=np.empty(len(in_use), np.int32),
        starts=np.zeros(len(rank) + 2, np.int64),
        masks=np.zeros(len(in_use), np.uint64),
    )
    _file_candidates(board, in_use, roots=np.empty(len(in_use), np.int32))
    return board


@inner_kernel
def _file_candidates(board: Board, in_use: np.ndarray, roots: np.ndarray) -> None:
    """Fill in the board's last three fields by a counting sort, which keeps the order within a root."""
    rank = board.rank
    cells = board.cells
    starts = board.starts
    for i in range(len(in_use)):
        root = len(rank)
        for k in range(cells.shape[1]):
            root = min(root, rank[cells[in_use[i], k]])
        roots[i] = root
        starts[root + 2] += 1
    for root in range(len(rank)):
        starts[root + 2] += starts[root + 1]

    # `starts[root + 1]` is where the root's next candidate goes. So it ends as the start of the root after it.
    for i in range(len(in_use)):
        root = roots[i]
        place = starts[root + 1]
        starts[root + 1] += 1
        board.filed[place] = in_use[i]
        for k in range(cells.shape[1]):
            offset = rank[cells[in_use[i], k]] - root
            if offset < WORD_BITS:
                board.masks[place] |= bit(offset)


def find_cover(board: Board, goal: CoverGoal, dead_ends: DeadEndTable, limit: int) -> CoverResult:
    """Look for a plan for at most `limit` steps. It avoids the `dead_ends`, and adds those that it meets."""
    cell_count = len(board.rank)
    districts = cell_count // board.cells.shape[1]
    path = _Path(
        labels=np.full(cell_count, FREE, np.int32),
        covered=np.zeros(dead_ends.rows.shape[1], np.uint64),
        roots=np.zeros(districts + 1, np.int64),
        cursors=np.zeros(districts + 1, np.int64),
        queue=np.empty(cell_count, np.int32),
    )
    outcome, steps = _search(board, goal, path, dead_ends.rows, dead_ends.used, limit)
    return CoverResult(outcome, steps, labels=path.labels - 1)


class _Path(NamedTuple):
    """The districts that are placed so far. Their number is the *depth*."""

    labels: np.ndarray  # each cell's district, from 1, or FREE
    covered: np.ndarray  # the covered cells by rank, as a key of the table of dead ends
    roots: np.ndarray  # for each depth, the lowest free cell
    cursors: np.ndarray  # for each depth, the next place in `filed` to try
    queue: np.ndarray  # scratch for `is_connected`


@inner_kernel
def _search(
    board: Board, goal: CoverGoal, path: _Path, dead_ends: np.ndarray, used: np.ndarray, limit: int
) -> tuple[int, int]:
    """Each turn rejects a candidate, places one, or takes one back. Returns the outcome and the steps."""
    labels = path.labels
    covered = path.covered
    districts = len(labels) // board.cells.shape[1]
    # What is left for the free cells.
    wins = goal.wins
    votes = goal.votes
    budget = goal.budget
    depth = 0
    steps = 0
    while steps < limit:
        # Find the root's next candidate that seems to lie on free cells.
        root = path.roots[depth]
        end = board.starts[root + 1]
        covered_ahead = _covered_from(covered, root)
        place = path.cursors[depth]
        while place < end and board.masks[place] & covered_ahead:
            place += 1
        steps += place - path.cursors[depth] + STEPS_PER_TURN
        path.cursors[depth] = place + 1

        # Candidates come in order of cost, so if this one is too dear then so are all the rest.
        if place < end and goal.costs[board.filed[place]] <= budget:
            candidate = board.filed[place]
            district = board.cells[candidate]
            wins_after = wins - (goal.tallies[candidate] >= goal.needed)
            votes_after = votes - goal.tallies[candidate]
            if not 0 <= wins_after <= districts - depth - 1:  # too many wins, or too few districts left for them
                continue
            if votes_after < wins_after * goal.needed:
                continue
            if _overlaps(district, labels):  # a mask shows only 64 cells
                continue

            steps += STEPS_PER_DISTRICT
            depth += 1
            _relabel(district, depth, labels, board.rank, covered)
            if depth == districts:
                return FOUND, steps
            wins = wins_after
            votes = votes_after
            budget -= goal.costs[candidate]
            covered[TAG] = goal.tag + wins
            if not _leaves_pocket(district, board.neighbours, labels, path.queue) and not holds(dead_ends, covered):
                next_root = _lowest_free(covered, root)
                path.roots[depth] = next_root
                path.cursors[depth] = board.starts[next_root]
                continue
        else:  # every way on from here has failed
            if depth == 0:
                return IMPOSSIBLE, steps
            if 100 * used[0] > MOST_PERCENT_FULL * len(dead_ends):
                return TABLE_FULL, steps
            covered[TAG] = goal.tag + wins
            store(dead_ends, covered)
            used[0] += 1

        # The last district leads nowhere, so take it back.
        depth -= 1
        candidate = board.filed[path.cursors[depth] - 1]
        _relabel(board.cells[candidate], FREE, labels, board.rank, covered)
        wins += goal.tallies[candidate] >= goal.needed
        votes += goal.tallies[candidate]
        budget += goal.costs[candidate]
    return OUT_OF_STEPS, steps


@inline_kernel
def _covered_from(covered: np.ndarray, start: int) -> Bits:
    """Which of the 64 cells from rank `start` on are covered."""
    word = start >> _WORD_SHIFT
    shift = start & (WORD_BITS - 1)
    bits = covered[word] >> np.uint64(shift)
    next_word_has_cells = word + 1 < len(covered) - 1  # the last one is the tag
    if shift and next_word_has_cells:
        bits |= covered[word + 1] << np.uint64(WORD_BITS - shift)
    return bits


@inline_kernel
def _lowest_free(covered: np.ndarray, start: int) -> int:
    """The rank of the first free cell from `start` on. There must be one."""
    while _covered_from(covered, start) == ALL_BITS:
        start += WORD_BITS
    return start + lowest(~_covered_from(covered, start))


@inline_kernel
def _overlaps(district: np.ndarray, labels: np.ndarray) -> bool:
    for cell in district:  # noqa: SIM110 (numba cannot compile `any` of a generator)
        if labels[cell] != FREE:
            return True
    return False


@inline_kernel
def _relabel(district: np.ndarray, label: int, labels: np.ndarray, rank: np.ndarray, covered: np.ndarray) -> None:
    """Place a district on free cells, or free its cells again."""
    for cell in district:
        labels[cell] = label
        covered[rank[cell] >> _WORD_SHIFT] ^= bit(rank[cell] & (WORD_BITS - 1))


@inline_kernel
def _leaves_pocket(district: np.ndarray, neighbours: np.ndarray, labels: np.ndarray, queue: np.ndarray) -> bool:
    """Whether the district shuts in a group of free cells that is too small for another."""
    for cell in district:
        for k in range(neighbours.shape[1]):
            other = neighbours[cell, k]
            if other < 0:  # the end of the cell's neighbours
                break
            if labels[other] == FREE and not is_connected(neighbours, labels, other, len(district), queue):
                return True
    return False
