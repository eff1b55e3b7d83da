"""Simulated annealing on the paper's Hamiltonian, by swaps.

Flipping single bits has to climb the penalties A and B to get anywhere. Exchanging two cells between districts,
and moving the y bits with them, keeps H_cst1 and H_cst2 at 0. A swap looks at its two districts only, so its cost
does not depend on the size of the grid.

Throughout, a swap moves cell s from district g to district h, and cell t from h to g.

Three dials are tuned along with the weight C, and are in units of it:

- `temperature`: the first temperature of an update.
- `surcharge`: what a district in pieces costs.
- `slope`: how much a district gains by coming nearer to a win. The paper's p(j) is the same for every loss, so by
  itself it cannot lead a district towards one.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from gerry.ising import grid_state
from gerry.ising.grid_state import DISCONNECTED, ENERGY, GridState, Landscape, Request, at_goal, keep_if_best
from gerry.search.compiling import inline_kernel, inner_kernel
from gerry.search.kernel import below, is_connected, random_state, uniform
from gerry.search.ranking import SEATS, note_change

SWAPS_PER_CHUNK = 500_000  # tried between two chances to stop, which is some hundredths of a second
SWAPS_PER_TEMPERATURE = 256  # so that the power in the cooling schedule is not worked out for every swap
# The last temperature of an update, as a share of the first. It is mild, as the first is tuned. Found by trial.
COOLING = 0.4
# A swap that costs more than this many times the temperature is refused without a random draw. It would pass with a
# chance below exp(-12), or 1 in 160,000.
HOPELESS_COST = 12


class SwapSchedule(NamedTuple):
    """How one update anneals."""

    sloped_rewards: np.ndarray  # C p(j) with the slope added. Swaps are judged by these; the energy has no slope.
    first_temperature: float
    swaps: int  # to try in all
    stop_at_goal: bool


def search(request: Request, start: np.ndarray) -> Generator[None, None, tuple[np.ndarray, float]]:
    """Anneal from the labels `start`, yielding now and then. Return the best plan passed, and its H_Ising."""
    hamiltonian = request.hamiltonian
    weights = request.weights
    landscape = grid_state.new_landscape(hamiltonian, weights, request.goal, surcharge=weights["surcharge"])
    state = grid_state.new_state(landscape, start, hamiltonian.size)
    random = random_state(request.rng)
    slope = weights["C"] * weights["slope"] * hamiltonian.contest.nearness()
    schedule = SwapSchedule(
        sloped_rewards=landscape.rewards - slope,
        first_temperature=weights["C"] * weights["temperature"],
        swaps=request.effort,
        stop_at_goal=request.stop_at_goal,
    )
    for first in range(0, request.effort, SWAPS_PER_CHUNK):
        last = min(first + SWAPS_PER_CHUNK, request.effort)
        stopped_at_goal = _anneal(landscape, state, schedule, first, last, random)
        if stopped_at_goal:
            break
        yield
    return state.best_labels, float(state.best_rank[ENERGY])


@inner_kernel
def _anneal(
    landscape: Landscape, state: GridState, schedule: SwapSchedule, first: int, last: int, random: np.ndarray
) -> bool:
    """Try the swaps numbered from `first` up to `last`. True if it stopped at the goal.

    By the Metropolis rule, a swap passes with the chance exp(-cost / temperature). That is the same as drawing an
    allowance of -temperature * log(u), for a uniform u, and passing the swap if it costs no more. In that form the
    cheap parts of the cost can come first, and most swaps are refused before any search for pieces.
    """
    neighbours = landscape.neighbours
    labels = state.labels
    members = state.members
    sloped = schedule.sloped_rewards
    districts, size = members.shape
    most_neighbours = neighbours.shape[1] - 1
    temperature = 0.0

    for number in range(first, last):
        if number == first or number % SWAPS_PER_TEMPERATURE == 0:
            temperature = schedule.first_temperature * COOLING ** (number / schedule.swaps)
            if schedule.stop_at_goal and at_goal(state):
                return True

        # Choose any cell s, a district h that it touches, and any cell t of that.
        g = below(random, districts)
        place_in_g = below(random, size)
        s = members[g, place_in_g]
        neighbour = neighbours[s, below(random, most_neighbours)]
        if neighbour < 0:  # padding: s has fewer neighbours than the most
            continue
        h = labels[neighbour]
        if h == g:
            continue
        place_in_h = below(random, size)
        t = members[h, place_in_h]

        old_g = state.tallies[g]
        old_h = state.tallies[h]
        new_g = old_g + landscape.votes[t] - landscape.votes[s]
        new_h = old_h + landscape.votes[s] - landscape.votes[t]
        seats_gained = _wins(new_g, new_h, landscape.needed) - _wins(old_g, old_h, landscape.needed)
        if seats_gained > 0 and state.totals[SEATS] >= landscape.goal:  # H_gerr would carry on past a target
            continue

        made_by_t, lost_by_t = _bonds_made_and_lost(neighbours, landscape.bonds, labels, t, s)
        made_by_s, lost_by_s = _bonds_made_and_lost(neighbours, landscape.bonds, labels, s, t)
        rook_change = (lost_by_t + lost_by_s) - (made_by_t + made_by_s)
        t_is_stray = size > 1 and made_by_t == 0  # it touches no cell of g, which is then sure to be in pieces

        # The least that the swap can cost: both districts end in one piece, unless t is stray.
        disconnected_change = int(t_is_stray) - state.disconnected[g] - state.disconnected[h]
        cost = rook_change + sloped[new_g] + sloped[new_h] - sloped[old_g] - sloped[old_h]
        cost += landscape.surcharge * disconnected_change
        if cost > HOPELESS_COST * temperature:
            continue
        allowance = -temperature * np.log(1.0 - uniform(random))
        if cost > allowance:
            continue
        if not _swap_labels(landscape, state, s, t, t_is_stray, allowance - cost):
            continue

        members[g, place_in_g] = t
        members[h, place_in_h] = s
        state.tallies[g] = new_g
        state.tallies[h] = new_h
        state.totals[SEATS] += seats_gained
        state.totals[ENERGY] += rook_change + landscape.rewards[new_g] + landscape.rewards[new_h]
        state.totals[ENERGY] -= landscape.rewards[old_g] + landscape.rewards[old_h]
        note_change(state.changed, state.listed, g)
        note_change(state.changed, state.listed, h)
        keep_if_best(landscape, state)
    return False


@inline_kernel
def _wins(tally_g: int, tally_h: int, needed: int) -> int:
    """How many of the two districts are won."""
    return int(tally_g >= needed) + int(tally_h >= needed)


@inline_kernel
def _bonds_made_and_lost(
    neighbours: np.ndarray, bonds: np.ndarray, labels: np.ndarray, cell: int, partner: int
) -> tuple[float, float]:
    """If `cell` changes places with `partner`: its bonds to its new district, and those to its old one."""
    old_district = labels[cell]
    new_district = labels[partner]
    made = 0.0
    lost = 0.0
    for k in range(neighbours.shape[1] - 1):
        other = neighbours[cell, k]
        bond = bonds[cell, k]  # 0 in the padding, which therefore needs no test
        district = labels[other]
        if district == new_district and other != partner:  # the partner is leaving
            made += bond
        if district == old_district:
            lost += bond
    return made, lost


@inline_kernel
def _swap_labels(landscape: Landscape, state: GridState, s: int, t: int, t_is_stray: bool, spare: float) -> bool:
    """Exchange the labels of s and t, and record which of their districts are then in pieces.

    If the surcharges for those come to more than `spare`, it changes nothing and returns False. Where t is stray, the
    surcharge for g has been paid already.
    """
    labels = state.labels
    size = state.members.shape[1]
    g = labels[s]
    h = labels[t]
    labels[s] = h
    labels[t] = g

    g_in_pieces = t_is_stray
    if not t_is_stray and not is_connected(landscape.neighbours, labels, t, size, state.queue):
        g_in_pieces = True
        spare -= landscape.surcharge
    h_in_pieces = False
    if spare >= 0 and not is_connected(landscape.neighbours, labels, s, size, state.queue):
        h_in_pieces = True
        spare -= landscape.surcharge
    if spare < 0:
        labels[s] = g
        labels[t] = h
        return False

    state.totals[DISCONNECTED] -= state.disconnected[g] + state.disconnected[h]
    state.disconnected[g] = g_in_pieces
    state.disconnected[h] = h_in_pieces
    state.totals[DISCONNECTED] += state.disconnected[g] + state.disconnected[h]
    return True
