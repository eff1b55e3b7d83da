"""What the swap sampler and the window samplers share: the plan that they change, and the best that it has been.

Its districts always have the right size and its y bits are taken to be true, so H_cst1 and H_cst2 are always 0.
What is left of H_Ising is C H_gerr + D H_rook.

H_rook cannot tell a chain of five cells from a square with a stray cell, so the lowest energies often belong to
broken plans. Moves are therefore judged with a surcharge for each district in pieces, as H_BO does with N_dis.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gerry.ising.hamiltonian import Hamiltonian
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import is_connected, members_of
from gerry.search.ranking import COST, FAULTS, SEATS, improves

# What two of the places in a rank hold here.
DISCONNECTED = FAULTS  # the paper's N_dis
ENERGY = COST  # H_Ising, without the surcharge


@dataclass(frozen=True)
class Request:
    """What one update asks of a sampler on a grid."""

    hamiltonian: Hamiltonian
    weights: Mapping[str, float]  # A, B, C and D, and the sampler's own dials
    effort: int
    goal: int  # a number of seats: of the plans passed, the sampler returns the connected one nearest to it
    stop_at_goal: bool
    rng: np.random.Generator


class Landscape(NamedTuple):
    """The energy landscape of one update: C H_gerr + D H_rook, in the form that the kernels read."""

    neighbours: np.ndarray  # a row for each cell, padded with -1. The last column is all padding.
    bonds: np.ndarray  # D times each bond, laid out as `neighbours` is, and 0 in the padding
    votes: np.ndarray  # the paper's f(s)
    rewards: np.ndarray  # C p(j)
    needed: int  # the votes that win a district
    goal: int  # a number of seats
    surcharge: float  # for each district in pieces


class GridState(NamedTuple):
    """The current plan with its running totals, and the best plan so far. The kernels change the arrays in place."""

    labels: np.ndarray  # each cell's district
    members: np.ndarray  # a row for each district: its cells
    tallies: np.ndarray  # each district's votes for the favoured party
    disconnected: np.ndarray  # for each district, 1 if it is in pieces, or else 0
    totals: np.ndarray  # over the districts, at the places DISCONNECTED, SEATS and ENERGY
    best_rank: np.ndarray  # with the same places: see `ranking.rank`
    best_labels: np.ndarray
    changed: np.ndarray  # the districts that may differ from the best plan: see `ranking.note_change`
    listed: np.ndarray  # for each district, whether it is among those
    queue: np.ndarray  # scratch space for `is_connected`


def new_landscape(hamiltonian: Hamiltonian, weights: Mapping[str, float], goal: int, surcharge: float) -> Landscape:
    """`surcharge` is in units of the weight C."""
    return Landscape(
        neighbours=hamiltonian.graph.neighbours,
        bonds=weights["D"] * hamiltonian.bond_table,
        votes=hamiltonian.contest.votes,
        rewards=weights["C"] * hamiltonian.rewards,
        needed=hamiltonian.contest.needed,
        goal=goal,
        surcharge=surcharge * weights["C"],
    )


def random_labels(hamiltonian: Hamiltonian, rng: np.random.Generator) -> np.ndarray:
    """Deal the cells out at random into districts of the right size, which will mostly be in pieces.

    Where the grid has islands, each is dealt out by itself, since no district could join two of them.
    """
    graph = hamiltonian.graph
    cells = len(graph)
    shuffled_by_island = np.lexsort((rng.random(cells), graph.regions))
    labels = np.empty(cells, dtype=np.int32)
    labels[shuffled_by_island] = np.arange(cells) // hamiltonian.size
    return labels


def new_state(landscape: Landscape, labels: np.ndarray, size: int) -> GridState:
    """Start from a copy of `labels`, in which every district has `size` cells."""
    labels = labels.astype(np.int32)
    districts = len(labels) // size
    state = GridState(
        labels=labels,
        members=members_of(labels, size),
        tallies=np.zeros(districts, dtype=np.int64),
        disconnected=np.zeros(districts, dtype=np.int64),
        totals=np.zeros(3),
        best_rank=np.full(3, np.inf),
        best_labels=labels.copy(),
        changed=np.zeros(districts + 1, dtype=np.int32),
        listed=np.zeros(districts, dtype=np.bool_),
        queue=np.empty(len(labels), dtype=np.int32),
    )
    add_to_totals(landscape, state, np.arange(districts, dtype=np.int32))
    keep_if_best(landscape, state)
    return state


@inner_kernel
def add_to_totals(landscape: Landscape, state: GridState, districts: np.ndarray) -> None:
    """Work these districts out afresh from their members, and add them to the totals."""
    for district in districts:
        tally = 0
        for cell in state.members[district]:
            tally += landscape.votes[cell]
        size = state.members.shape[1]
        connected = is_connected(landscape.neighbours, state.labels, state.members[district, 0], size, state.queue)
        state.tallies[district] = tally
        state.disconnected[district] = not connected

        state.totals[DISCONNECTED] += state.disconnected[district]
        if tally >= landscape.needed:
            state.totals[SEATS] += 1
        state.totals[ENERGY] += _energy(landscape, state, district)


@inner_kernel
def remove_from_totals(landscape: Landscape, state: GridState, districts: np.ndarray) -> None:
    """Take these districts off the totals, before their members change."""
    for district in districts:
        state.totals[DISCONNECTED] -= state.disconnected[district]
        if state.tallies[district] >= landscape.needed:
            state.totals[SEATS] -= 1
        state.totals[ENERGY] -= _energy(landscape, state, district)


@inner_kernel
def _energy(landscape: Landscape, state: GridState, district: int) -> float:
    """One district's part of C H_gerr + D H_rook."""
    bonds = 0.0
    for cell in state.members[district]:
        for k in range(landscape.neighbours.shape[1] - 1):
            other = landscape.neighbours[cell, k]
            if other >= 0 and state.labels[other] == district:
                bonds += landscape.bonds[cell, k]
    return landscape.rewards[state.tallies[district]] - bonds / 2  # each bond was met from both of its ends


@inner_kernel
def keep_if_best(landscape: Landscape, state: GridState) -> None:
    """If the current plan is the best so far, copy to the best plan the districts that have changed since the last."""
    if not improves(state.totals, landscape.goal, state.best_rank):
        return
    for place in range(1, state.changed[0] + 1):
        district = state.changed[place]
        state.listed[district] = False
        for cell in state.members[district]:
            state.best_labels[cell] = district
    state.changed[0] = 0


@inner_kernel
def at_goal(state: GridState) -> bool:
    """Whether the best plan is valid, and has exactly the seats of the goal."""
    distance_from_goal = state.best_rank[SEATS]
    return state.best_rank[DISCONNECTED] == 0 and distance_from_goal == 0
