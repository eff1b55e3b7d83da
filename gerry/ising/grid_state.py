"""What the swap sampler and the window samplers share: a plan whose districts have the right sizes, and the best
one that it has been.

H_rook cannot tell a chain of five cells from a square with a stray cell, so the lowest energies often belong to
broken plans. Moves are therefore judged with a surcharge for each district in pieces, as H_BO does.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gerry.ising.hamiltonian import Hamiltonian
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import is_connected, members_of
from gerry.search.ranking import COST, FAULTS, SEATS, improves

PIECES, ENERGY = FAULTS, COST  # what those places in `now` and `best` hold here


class Landscape(NamedTuple):
    """H_Ising for plans that break neither H_cst1 nor H_cst2, with its weights multiplied in."""

    neighbours: np.ndarray
    bonds: np.ndarray  # D times each bond, laid out as `neighbours` is
    votes: np.ndarray
    rewards: np.ndarray  # C p(j)
    needed: int
    goal: int  # a number of seats
    surcharge: float


class GridState(NamedTuple):
    labels: np.ndarray
    members: np.ndarray
    tallies: np.ndarray
    broken: np.ndarray  # for each district
    now: np.ndarray
    best: np.ndarray
    kept: np.ndarray  # the labels that go with `best`
    changed: np.ndarray  # how many districts differ from `kept`, then which
    listed: np.ndarray  # for each district, whether it is among those
    queue: np.ndarray  # scratch


def landscape(hamiltonian: Hamiltonian, weights: Mapping[str, float], goal: int, surcharge: float) -> Landscape:
    """`surcharge` is in units of C."""
    contest, rewards = hamiltonian.contest, weights["C"] * hamiltonian.rewards
    bonds = weights["D"] * hamiltonian.bond_table
    neighbours = hamiltonian.graph.neighbours
    return Landscape(neighbours, bonds, contest.votes, rewards, contest.needed, goal, surcharge * weights["C"])


def dealt(hamiltonian: Hamiltonian, rng: np.random.Generator) -> np.ndarray:
    """Labels with the right sizes and nothing else in their favour, but that none spans two regions."""
    graph = hamiltonian.graph
    labels = np.empty(len(graph), dtype=np.int32)
    labels[np.lexsort((rng.random(len(graph)), graph.regions))] = np.arange(len(graph)) // hamiltonian.size
    return labels


def begin(land: Landscape, labels: np.ndarray, size: int) -> GridState:
    labels, districts = labels.astype(np.int32), len(labels) // size
    state = GridState(
        labels=labels,
        members=members_of(labels, size),
        tallies=np.zeros(districts, dtype=np.int64),
        broken=np.zeros(districts, dtype=np.int64),
        now=np.zeros(3),
        best=np.full(3, np.inf),
        kept=labels.copy(),
        changed=np.zeros(districts + 1, dtype=np.int32),
        listed=np.zeros(districts, dtype=np.bool_),
        queue=np.empty(len(labels), dtype=np.int32),
    )
    _count_all(land, state)
    return state


@inner_kernel
def _count_all(land: Landscape, state: GridState) -> None:
    for district in range(len(state.members)):
        count(land, state, district, 1)
    keep_if_best(land, state)


@inner_kernel
def count(land: Landscape, state: GridState, district: int, sign: int) -> None:
    """Work out a district from its members, and add it to `state.now` (sign 1) or take it off (sign -1)."""
    size, first, tally, bonds = state.members.shape[1], state.members[district, 0], 0, 0.0
    for i in range(size):
        cell = state.members[district, i]
        tally += land.votes[cell]
        for k in range(land.neighbours.shape[1] - 1):
            bonds += land.bonds[cell, k] * (state.labels[land.neighbours[cell, k]] == district)
    state.tallies[district] = tally
    state.broken[district] = not is_connected(land.neighbours, state.labels, first, size, state.queue)
    state.now[PIECES] += sign * state.broken[district]
    state.now[SEATS] += sign * (tally >= land.needed)
    state.now[ENERGY] += sign * (land.rewards[tally] - bonds / 2)


@inner_kernel
def keep_if_best(land: Landscape, state: GridState) -> None:
    if improves(state.now, land.goal, state.best):
        for place in range(1, state.changed[0] + 1):
            district = state.changed[place]
            state.listed[district] = False
            for i in range(state.members.shape[1]):
                state.kept[state.members[district, i]] = district
        state.changed[0] = 0


@inner_kernel
def at_goal(state: GridState) -> bool:
    return state.best[PIECES] == 0 and state.best[SEATS] == 0
