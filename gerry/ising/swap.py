"""Tabu search on the paper's Hamiltonian, by swaps.

Flipping single bits has to climb the penalties A and B to get anywhere. Exchanging two cells between
districts, and moving the y bits with them, keeps H_cst1 and H_cst2 at 0, so only C and D matter.

H_rook cannot tell a chain of five cells from a square with a stray cell, so where supporters are clustered
the lowest energies belong to broken plans. The choice of move therefore adds a surcharge for each district
in pieces, as H_BO does. The energy that is tracked and reported is H_Ising alone.
"""

from collections.abc import Generator, Mapping
from typing import Any

import numpy as np

from gerry.ising.hamiltonian import Hamiltonian
from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import below, is_connected, members_of, random_state

TENURE = (2, 15)  # moves for which a cell may not return
SURCHARGE = 3.0  # times C: nearly the 3.5 that a seat is worth
TABU_COLUMNS = 64  # districts share a column of the tabu table beyond this many, to keep it small
SWAPS_PER_CHUNK = 6_000_000  # swaps weighed between two chances to stop

# The record of the best state passed: its rank, compared in this order, and then the current energy.
BROKEN, DISTANCE, KEPT_ENERGY, ENERGY = range(4)


def search(
    hamiltonian: Hamiltonian,
    weights: Mapping[str, float],
    moves: int,
    goal: int,
    stop_at_goal: bool,
    rng: np.random.Generator,
) -> Generator[None, None, tuple[np.ndarray, float]]:
    """Make `moves` swaps from a random start, yielding now and then. Return a plan's labels and its H_Ising.

    The plan is the connected one passed whose seats came nearest to `goal`, or else the least broken.
    """
    graph, contest = hamiltonian.graph, hamiltonian.contest
    size, neighbours = contest.district_size, graph.neighbours
    labels = np.empty(len(graph), dtype=np.int32)
    labels[np.lexsort((rng.random(len(graph)), graph.regions))] = np.arange(len(graph)) // size

    bonds = np.zeros(neighbours.shape)
    for cells, others in (graph.edges.T, graph.edges.T[::-1]):
        bonds[cells, (neighbours[cells] == others[:, None]).argmax(axis=1)] = weights["D"] * hamiltonian.bonds
    rewards = weights["C"] * hamiltonian.rewards
    tallies = np.bincount(labels, contest.votes).astype(np.int64)
    together = labels[graph.edges[:, 0]] == labels[graph.edges[:, 1]]
    record = np.full(4, np.inf)
    record[ENERGY] = rewards[tallies].sum() - weights["D"] * hamiltonian.bonds[together].sum()

    model = neighbours, bonds, contest.votes, rewards, SURCHARGE * weights["C"], contest.needed
    tabu = np.zeros((len(graph), TABU_COLUMNS), dtype=np.int64)
    state = labels, members_of(labels, size), tallies, tabu
    kept, random = labels.copy(), random_state(rng)
    chunk = max(1, SWAPS_PER_CHUNK // (len(graph) * size * 2))
    for first in range(0, moves, chunk):
        if _swap(*model, *state, kept, record, goal, stop_at_goal, first, min(first + chunk, moves), random):
            break
        yield
    return kept, float(record[KEPT_ENERGY])


@kernel
def _swap(
    neighbours: np.ndarray,
    bonds: np.ndarray,
    votes: np.ndarray,
    rewards: np.ndarray,
    surcharge: float,
    needed: int,
    labels: np.ndarray,
    members: np.ndarray,
    tallies: np.ndarray,
    tabu: np.ndarray,
    kept: np.ndarray,
    record: np.ndarray,
    goal: int,
    stop_at_goal: bool,
    first: int,
    last: int,
    random: np.ndarray,
) -> bool:
    """Make moves `first` to `last`. True if it stopped at the goal."""
    districts, size = members.shape
    scratch = np.zeros((3, len(labels)))
    queue = np.empty(len(labels), np.int32)
    broken = np.zeros(districts, np.int64)
    g = h = -1
    for move in range(first, last + 1):
        seats = pieces = 0
        for d in range(districts):
            if g < 0 or d in (g, h):
                broken[d] = not is_connected(neighbours, labels, members[d, 0], size, queue)
            pieces += broken[d]
            seats += tallies[d] >= needed
        distance = abs(seats - goal)
        if (float(pieces), float(distance), record[ENERGY] + 1e-9) < (record[0], record[1], record[2]):
            record[BROKEN], record[DISTANCE], record[KEPT_ENERGY] = pieces, distance, record[ENERGY]
            for cell in range(len(labels)):
                kept[cell] = labels[cell]
            if stop_at_goal and pieces == 0 and distance == 0:
                return True
        if move == last:
            break
        g, i, h, j, change = _best_swap(
            neighbours, bonds, votes, rewards, surcharge,
            labels, members, tallies, broken, tabu, move, scratch, queue, random,
        )  # fmt: skip
        if g < 0:
            continue
        a, b = members[g, i], members[h, j]
        members[g, i], members[h, j], labels[a], labels[b] = b, a, h, g
        tallies[g] += votes[b] - votes[a]
        tallies[h] += votes[a] - votes[b]
        record[ENERGY] += change
        tabu[a, g % TABU_COLUMNS] = move + TENURE[0] + below(random, TENURE[1] - TENURE[0] + 1)
        tabu[b, h % TABU_COLUMNS] = move + TENURE[0] + below(random, TENURE[1] - TENURE[0] + 1)
    return False


@inner_kernel
def _best_swap(
    neighbours: np.ndarray,
    bonds: np.ndarray,
    votes: np.ndarray,
    rewards: np.ndarray,
    surcharge: float,
    labels: np.ndarray,
    members: np.ndarray,
    tallies: np.ndarray,
    broken: np.ndarray,
    tabu: np.ndarray,
    move: int,
    scratch: np.ndarray,
    queue: np.ndarray,
    random: np.ndarray,
) -> tuple[int, int, int, int, float]:
    """The best allowed swap, as two places in `members` and its change in energy.

    It weighs every swap in which one cell, `a`, moves to a district that it touches. Ties are drawn by lot.
    """
    districts, size = members.shape
    width = neighbours.shape[1] - 1
    at_home, with_g, with_a = scratch[0], scratch[1], scratch[2]  # each cell's bonds, by where they lead
    for cell in range(len(labels)):
        at_home[cell] = 0.0
        for k in range(width):
            at_home[cell] += bonds[cell, k] * (labels[neighbours[cell, k]] == labels[cell])
    best, least, ties = (-1, -1, -1, -1, 0.0), np.inf, 0
    for g in range(districts):
        for i in range(size):
            for k in range(width):
                with_g[neighbours[members[g, i], k]] += bonds[members[g, i], k]
        for i in range(size):
            a = members[g, i]
            for k in range(width):
                with_a[neighbours[a, k]] += bonds[a, k]
            for k in range(width):
                if neighbours[a, k] < 0:
                    break
                h: Any = np.int64(labels[neighbours[a, k]])
                if h == g or tabu[a, h % TABU_COLUMNS] > move:
                    continue
                leaving, repeated = at_home[a] - rewards[tallies[g]] - rewards[tallies[h]], False
                for other in range(width):
                    if labels[neighbours[a, other]] == h:
                        leaving -= bonds[a, other]
                        repeated |= other < k
                if repeated:
                    continue
                for j in range(size):
                    b = members[h, j]
                    gain = votes[b] - votes[a]
                    change = leaving + at_home[b] - with_g[b] + 2 * with_a[b]
                    change += rewards[tallies[g] + gain] + rewards[tallies[h] - gain]
                    stray = size > 1 and with_g[b] - with_a[b] < 1e-9
                    cost = change + surcharge * (stray - broken[g] - broken[h])
                    if cost > least + 1e-9 or tabu[b, g % TABU_COLUMNS] > move:
                        continue
                    labels[a], labels[b] = h, g
                    if not stray and not is_connected(neighbours, labels, b, size, queue):
                        cost += surcharge
                    if cost <= least + 1e-9 and not is_connected(neighbours, labels, a, size, queue):
                        cost += surcharge
                    labels[a], labels[b] = g, h
                    if cost <= least + 1e-9:
                        ties = 1 if cost < least - 1e-9 else ties + 1
                        if below(random, ties) == 0:
                            best, least = (g, i, h, j, change), cost
            for k in range(width):
                with_a[neighbours[a, k]] = 0.0
        for i in range(size):
            for k in range(width):
                with_g[neighbours[members[g, i], k]] = 0.0
    return best
