"""What the compiled kernels share: a random generator, and sets of cells as bits."""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from gerry.search.compiling import inner_kernel

ZERO: Any = np.uint64(0)
ONE: Any = np.uint64(1)
STEPS_PER_SET = 16  # a listing gives up when its unfinished sets outnumber its room by this much
Bits = Any
"""A set of up to 64 cells, as a uint64. Mixing it with a signed integer would give a float."""


def random_state(rng: np.random.Generator) -> np.ndarray:
    """A generator for the kernels, seeded from `rng`."""
    return rng.integers(2**63, size=1, dtype=np.uint64)


@inner_kernel
def scramble(bits: Bits) -> Bits:
    """The mixing step of SplitMix64 (Steele, Lea and Flood, 2014)."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inner_kernel
def bucket(bits: Bits, buckets: int) -> Any:
    """Where a key starts in a hash table whose length is a power of two."""
    return np.int64(scramble(bits) & np.uint64(buckets - 1))


@inner_kernel
def uniform(state: np.ndarray) -> float:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    return (scramble(state[0]) >> np.uint64(11)) * 2.0**-53


@inner_kernel
def below(state: np.ndarray, limit: int) -> int:
    return int(uniform(state) * limit)


@inner_kernel
def bit(index: int) -> Bits:
    return ONE << np.uint64(index)


@inner_kernel
def lowest(bits: Bits) -> Any:
    """The index of the lowest set bit."""
    return np.int64(trailing_zeros(bits))  # type: ignore[call-arg]


@inner_kernel
def connected_sets(near: np.ndarray, free: Bits, size: int, found: np.ndarray, stack: np.ndarray) -> int:
    """Write to `found` each connected set of `size` cells within `free` that holds its lowest cell.

    Redelmeier's method (1981) reaches each set once. `near[i]` holds the neighbours of cell i, and `stack`
    is scratch of shape (size, 4). Returns how many there are, or -1 if the search outgrows `found`.
    """
    chosen, untried = ZERO, bit(lowest(free))
    unseen = free ^ untried
    reached = edge = untried
    spare: Any = -size  # how many more of the cells within reach a set can do without
    while edge:
        spare += 1
        new = near[lowest(edge)] & free & ~reached
        reached, edge = reached | new, (edge & (edge - ONE)) | new
    depth = count = steps = 0
    while steps <= STEPS_PER_SET * len(found):
        if untried == ZERO or spare < 0:
            if depth == 0:
                return count
            depth -= 1
            chosen, untried, unseen = stack[depth, 0], stack[depth, 1], stack[depth, 2]
            spare = np.int64(stack[depth, 3]) - 1
            continue
        cell = lowest(untried)
        untried &= untried - ONE
        if depth == size - 1:
            if count == len(found):
                break
            found[count] = chosen | bit(cell)
            count += 1
        else:
            stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3] = (chosen, untried, unseen, spare)
            depth += 1
            steps += 1
            chosen |= bit(cell)
            untried |= near[cell] & unseen
            unseen &= ~near[cell]
    return -1


@inner_kernel
def is_connected(neighbours: np.ndarray, labels: np.ndarray, start: int, size: int, queue: np.ndarray) -> bool:
    """Whether `size` cells with the label of `start` can be reached from it. Labels must not be negative."""
    label = labels[start]
    queue[0], labels[start] = start, -1
    head, tail = 0, 1
    while head < tail < size:
        for k in range(neighbours.shape[1]):
            other = neighbours[queue[head], k]
            if other < 0:
                break
            if labels[other] == label:
                queue[tail], labels[other] = other, -1
                tail += 1
        head += 1
    for i in range(tail):
        labels[queue[i]] = label
    return tail >= size


def members_of(labels: np.ndarray, size: int) -> np.ndarray:
    """One row a district: its cells. Every district must have `size` of them."""
    return np.argsort(labels, kind="stable").astype(np.int32).reshape(-1, size)


class CellPlan(NamedTuple):
    """A plan on a grid, whose districts all have the same size."""

    labels: np.ndarray
    members: np.ndarray


def cell_plan(labels: np.ndarray, size: int) -> CellPlan:
    return CellPlan(labels.astype(np.int32), members_of(labels, size))


class Worth(NamedTuple):
    """A plan on a grid is worth `values[votes]` for each district, and `edge_value` for each edge within one."""

    neighbours: np.ndarray
    votes: np.ndarray
    needed: int
    values: np.ndarray
    edge_value: float
