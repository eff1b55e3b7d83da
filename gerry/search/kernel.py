"""What the compiled kernels share: a random generator, sets of cells as bits, and plans on a grid."""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from gerry.search.compiling import inline_kernel, inner_kernel

Bits = Any
"""A set of up to 64 cells, as a uint64. Mixing it with a signed integer would give a float."""

WORD_BITS = 64
ZERO: Bits = np.uint64(0)
ONE: Bits = np.uint64(1)
ALL_BITS: Bits = ~ZERO

# The generator is SplitMix64 (Steele, Lea and Flood, 2014). Its state is a counter that goes up by this step, and
# each random number is the counter, scrambled.
SPLITMIX_STEP: Bits = np.uint64(0x9E3779B97F4A7C15)
FLOAT_BITS = 53  # the precision of a float64

# A listing of connected sets gives up after this many steps for each set that it has room for. Without that, a shape
# with few sets but many false starts could take any time. The value was found by trial.
STEPS_PER_SET = 16


def random_state(rng: np.random.Generator) -> np.ndarray:
    """A generator for the kernels, seeded from `rng`. It is an array of one number, which each draw changes."""
    return rng.integers(2**63, size=1, dtype=np.uint64)


@inner_kernel
def scramble(bits: Bits) -> Bits:
    """The mixing step of SplitMix64, with its published constants. It serves as a hash function too."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inner_kernel
def bucket(bits: Bits, buckets: int) -> Any:
    """Where a key starts in a hash table whose length is a power of two."""
    return np.int64(scramble(bits) & np.uint64(buckets - 1))


@inner_kernel
def uniform(state: np.ndarray) -> float:
    """A random number that is at least 0 and less than 1."""
    state[0] += SPLITMIX_STEP
    top_bits = scramble(state[0]) >> np.uint64(WORD_BITS - FLOAT_BITS)
    return top_bits * 2.0**-FLOAT_BITS


@inner_kernel
def below(state: np.ndarray, limit: int) -> int:
    """A random whole number from 0 to `limit` - 1."""
    return int(uniform(state) * limit)


@inner_kernel
def bit(index: int) -> Bits:
    """The set that holds only `index`."""
    return ONE << np.uint64(index)


@inner_kernel
def lowest(bits: Bits) -> Any:
    """The index of the lowest set bit."""
    return np.int64(trailing_zeros(bits))  # type: ignore[call-arg]


@inner_kernel
def without_lowest(bits: Bits) -> Bits:
    return bits & (bits - ONE)


@inner_kernel
def first_bits(count: int) -> Bits:
    """The set of the `count` lowest indices, for a count from 1 to 64."""
    return ALL_BITS >> np.uint64(WORD_BITS - count)


@inline_kernel
def _count_reachable(near: np.ndarray, free: Bits) -> int:
    """How many cells of `free` are connected to its lowest one, that one included."""
    reached = bit(lowest(free))
    frontier = reached
    count = 0
    while frontier:
        new = near[lowest(frontier)] & free & ~reached
        reached |= new
        frontier = without_lowest(frontier) | new
        count += 1
    return count


STACK_COLUMNS = 4
_CHOSEN, _UNTRIED, _UNSEEN, _SPARE = range(STACK_COLUMNS)


@inner_kernel
def connected_sets(near: np.ndarray, free: Bits, size: int, found: np.ndarray, stack: np.ndarray) -> int:
    """Write to `found` each connected set of `size` cells within `free` that holds its lowest cell.

    This is the method of Redelmeier (1981), Counting polyominoes: yet another attack. It lists every set with a
    certain cell, and then passes over that cell for good, so it reaches each set once.

    `near[i]` holds the neighbours of cell i, and `stack` is scratch of shape (size, STACK_COLUMNS). Returns how many
    sets there are, or -1 if the search outgrows `found`.
    """
    chosen = ZERO
    untried = bit(lowest(free))  # the cells that could be added next
    unseen = free ^ untried  # the cells that no chosen cell touches
    spare: Any = _count_reachable(near, free) - size  # how many more cells can be passed over, and still leave enough
    depth = 0  # how many cells are chosen
    count = 0
    steps = 0
    while steps <= STEPS_PER_SET * len(found):
        if untried == ZERO or spare < 0:
            if depth == 0:
                return count
            # Take back the last cell, and pass over it.
            depth -= 1
            chosen = stack[depth, _CHOSEN]
            untried = stack[depth, _UNTRIED]
            unseen = stack[depth, _UNSEEN]
            spare = np.int64(stack[depth, _SPARE]) - 1
            continue

        cell = lowest(untried)
        untried = without_lowest(untried)
        if depth == size - 1:  # this cell completes a set
            if count == len(found):
                break
            found[count] = chosen | bit(cell)
            count += 1
        else:
            stack[depth, _CHOSEN] = chosen
            stack[depth, _UNTRIED] = untried
            stack[depth, _UNSEEN] = unseen
            stack[depth, _SPARE] = spare
            depth += 1
            steps += 1
            chosen |= bit(cell)
            untried |= near[cell] & unseen
            unseen &= ~near[cell]
    return -1


_VISITED = -1


@inner_kernel
def is_connected(neighbours: np.ndarray, labels: np.ndarray, start: int, size: int, queue: np.ndarray) -> bool:
    """Whether `size` cells with the label of `start` can be reached from it, by a breadth-first search.

    The search marks its cells in `labels` and then restores them, so no label may be negative. `queue` is scratch.
    """
    label = labels[start]
    queue[0] = start
    labels[start] = _VISITED
    head = 0
    reached = 1
    while head < reached < size:
        for k in range(neighbours.shape[1]):
            other = neighbours[queue[head], k]
            if other < 0:  # the end of the cell's neighbours
                break
            if labels[other] == label:
                queue[reached] = other
                labels[other] = _VISITED
                reached += 1
        head += 1
    for i in range(reached):
        labels[queue[i]] = label
    return reached >= size


def members_of(labels: np.ndarray, size: int) -> np.ndarray:
    """A row for each district, which lists its cells. Every district must have `size` of them."""
    return np.argsort(labels, kind="stable").astype(np.int32).reshape(-1, size)


class CellPlan(NamedTuple):
    """A plan on a grid, whose districts all have the same size. Whoever changes one field must change the other."""

    labels: np.ndarray  # each cell's district, from 0
    members: np.ndarray  # each district's cells


def cell_plan(labels: np.ndarray, size: int) -> CellPlan:
    """A copy of `labels` that the kernels can work on."""
    return CellPlan(labels=labels.astype(np.int32), members=members_of(labels, size))


class Worth(NamedTuple):
    """What a search on a grid tries to raise: a value for each district, and one for each edge within a district."""

    neighbours: np.ndarray  # as in `CellGraph.neighbours`
    votes: np.ndarray  # of each cell
    needed: int  # the votes that win a district
    values: np.ndarray  # what a district is worth, by its votes
    edge_value: float  # above 0, it favours compact districts
