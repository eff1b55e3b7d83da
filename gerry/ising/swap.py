"""Annealing on the paper's Hamiltonian, by swaps.

Flipping single bits has to climb the penalties A and B to get anywhere. Exchanging two cells between districts,
and moving the y bits with them, keeps H_cst1 and H_cst2 at 0. A swap looks at its two districts only, so its cost
does not depend on the size of the grid.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from gerry.ising import grid_state
from gerry.ising.grid_state import ENERGY, PIECES, SEATS, GridState, Landscape, at_goal, keep_if_best
from gerry.ising.sampler_base import Request
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import below, is_connected, random_state, uniform
from gerry.search.ranking import note_change

CHUNK = 500_000  # swaps tried between two chances to stop
STAGE = 256  # swaps tried at one temperature
COOLING = 0.4  # the last temperature of an update, as a share of the first


class Schedule(NamedTuple):
    guide: np.ndarray  # C p(j) with the slope added
    temperature: float  # at the first move
    moves: int
    stop_at_goal: bool


def search(request: Request, start: np.ndarray) -> Generator[None, None, tuple[np.ndarray, float]]:
    """Anneal from the labels `start`, yielding now and then. Return the best plan passed, and its H_Ising."""
    hamiltonian, weights = request.hamiltonian, request.weights
    land = grid_state.landscape(hamiltonian, weights, request.goal, weights["surcharge"])
    state, random = grid_state.begin(land, start, hamiltonian.size), random_state(request.rng)
    guide = land.rewards - weights["C"] * weights["slope"] * hamiltonian.contest.nearness()
    schedule = Schedule(guide, weights["C"] * weights["temperature"], request.effort, request.stop_at_goal)
    for first in range(0, request.effort, CHUNK):
        if _anneal(land, state, schedule, first, min(first + CHUNK, request.effort), random):
            break
        yield
    return state.kept, float(state.best[ENERGY])


@inner_kernel
def _anneal(land: Landscape, state: GridState, schedule: Schedule, first: int, last: int, random: np.ndarray) -> bool:
    """Try swaps `first` to `last` by the Metropolis rule. True if it stopped at the goal."""
    neighbours, bonds, votes, guide = land.neighbours, land.bonds, land.votes, schedule.guide
    labels, members, tallies, broken = state.labels, state.members, state.tallies, state.broken
    size, width, temperature = members.shape[1], neighbours.shape[1] - 1, 0.0
    for move in range(first, last):
        if move == first or move % STAGE == 0:
            temperature = schedule.temperature * COOLING ** (move / schedule.moves)
            if schedule.stop_at_goal and at_goal(state):
                return True
        # Cell a goes to district h, which it touches, and cell b comes back to district g.
        g, i = below(random, len(members)), below(random, size)
        a = members[g, i]
        across = neighbours[a, below(random, width)]
        if across < 0 or labels[across] == g:
            continue
        h, j = labels[across], below(random, size)
        b = members[h, j]
        joined, lost = 0.0, 0.0
        for k in range(width):
            other = neighbours[b, k]
            joined += bonds[b, k] * (labels[other] == g and other != a)
            lost += bonds[b, k] * (labels[other] == h)
        stray = size > 1 and joined == 0
        for k in range(width):
            other = neighbours[a, k]
            joined += bonds[a, k] * (labels[other] == h and other != b)
            lost += bonds[a, k] * (labels[other] == g)
        old_g, old_h = tallies[g], tallies[h]
        new_g, new_h = old_g + votes[b] - votes[a], old_h + votes[a] - votes[b]
        gain = (new_g >= land.needed) + (new_h >= land.needed) - (old_g >= land.needed) - (old_h >= land.needed)
        if gain > 0 and state.now[SEATS] >= land.goal:
            continue

        # The cheap parts of the cost come first, so that most swaps are refused before any search for pieces.
        cost = lost - joined + guide[new_g] + guide[new_h] - guide[old_g] - guide[old_h]
        cost += land.surcharge * (stray - broken[g] - broken[h])
        if cost > 12 * temperature:
            continue
        margin = -temperature * np.log(1.0 - uniform(random)) - cost
        if margin < 0:
            continue
        labels[a], labels[b] = h, g
        broken_g = stray or not is_connected(neighbours, labels, b, size, state.queue)
        margin -= land.surcharge * (broken_g - stray)
        broken_h = margin >= 0 and not is_connected(neighbours, labels, a, size, state.queue)
        if margin < land.surcharge * broken_h:
            labels[a], labels[b] = g, h
            continue

        state.now[PIECES] += broken_g + broken_h - broken[g] - broken[h]
        state.now[SEATS] += gain
        state.now[ENERGY] += lost - joined + land.rewards[new_g] + land.rewards[new_h]
        state.now[ENERGY] -= land.rewards[old_g] + land.rewards[old_h]
        members[g, i], members[h, j], tallies[g], tallies[h] = b, a, new_g, new_h
        broken[g], broken[h] = broken_g, broken_h
        note_change(state.changed, state.listed, g)
        note_change(state.changed, state.listed, h)
        keep_if_best(land, state)
    return False
