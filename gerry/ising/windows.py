"""The paper's QUBO a window at a time, as its solver Qbsolv works.

A window frees the bits of a few neighbouring districts and clamps all the others. The sampler alone redraws those
districts. Its sample is dropped if it breaks H_cst1, and otherwise judged by the Metropolis rule on H_Ising.
"""

from collections.abc import Callable, Generator
from typing import NamedTuple

import dimod
import numpy as np

from gerry.ising import grid_state
from gerry.ising.grid_state import ENERGY, PIECES, GridState, Landscape, at_goal, count, keep_if_best
from gerry.ising.sampler_base import Request, Sampling
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import below, random_state, uniform
from gerry.search.ranking import note_change

SURCHARGE = 4.0  # times C: just over the 3.5 that a seat is worth
TEMPERATURE = 1.0  # times D
CONTENT = 0.15  # how often a window starts at a sound district that wastes nothing, against any other


class Window(NamedTuple):
    """H_Ising is `bits @ matrix @ bits + offset`.

    Bit `row * len(districts) + d` belongs to `districts[d]`. The rows are those of `cells`, then each j.
    """

    districts: np.ndarray
    cells: np.ndarray
    matrix: np.ndarray
    offset: np.ndarray

    def model(self) -> dimod.BinaryQuadraticModel:
        """With the bits named as in the whole model."""
        claims = len(self.matrix) // len(self.districts) - len(self.cells)
        rows = [*(f"x_{s}" for s in self.cells.tolist()), *(f"y_{j}" for j in range(claims))]
        names = [f"{row}_{g}" for row in rows for g in self.districts.tolist()]
        first, second = np.triu(self.matrix, 1).nonzero()
        pairs = first, second, 2 * self.matrix[first, second]
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            self.matrix.diagonal().copy(), pairs, self.offset[0], dimod.BINARY, variable_order=names
        )


Solver = Callable[[Window], Generator[None, None, np.ndarray]]
"""Yields whenever it could be stopped, and returns bits with a low energy."""


def search(request: Request, solve: Solver, span: int, windows: int) -> Sampling:
    """Start from districts dealt out at random, and have `solve` redraw `span` of them, `windows` times."""
    hamiltonian, weights = request.hamiltonian, request.weights
    land = grid_state.landscape(hamiltonian, weights, request.goal, SURCHARGE)
    state = grid_state.begin(land, grid_state.dealt(hamiltonian, request.rng), hamiltonian.size)
    window, random = new_window(land, span, hamiltonian.size), random_state(request.rng)
    for _ in range(windows):
        open_window(land, state, window, weights["A"], weights["B"], random)
        sample = yield from solve(window)
        if _judge(land, state, window, sample, TEMPERATURE * weights["D"], random) and request.stop_at_goal:
            break
    return hamiltonian.encode(state.kept)


def new_window(land: Landscape, span: int, size: int) -> Window:
    bits = span * (span * size + len(land.rewards))
    districts, cells = np.zeros(span, dtype=np.int32), np.zeros(span * size, dtype=np.int32)
    return Window(districts, cells, np.zeros((bits, bits)), np.zeros(1))


@inner_kernel
def open_window(land: Landscape, state: GridState, window: Window, a: float, b: float, random: np.ndarray) -> None:
    """Choose a window and write its model. `a` and `b` are the weights A and B."""
    _choose(land, state, window, random)
    _fill(land, window, a, b)
    span, size = len(window.districts), state.members.shape[1]
    for district in window.districts:
        count(land, state, district, -1)
    window.offset[0] = state.now[ENERGY] + a * span * size * (size + 1) + b * span
    for district in window.districts:
        count(land, state, district, 1)


@inner_kernel
def _choose(land: Landscape, state: GridState, window: Window, random: np.ndarray) -> None:
    """Pick the districts: the first more often one that wastes votes or is in pieces, then ones that touch."""
    chosen, (districts, size) = window.districts, state.members.shape
    while True:
        chosen[0] = below(random, districts)
        tally = state.tallies[chosen[0]]
        if state.broken[chosen[0]] or (tally != 0 and tally != land.needed) or uniform(random) < CONTENT:
            break
    found = tries = 1
    while found < len(chosen):
        cell = state.members[chosen[below(random, found)], below(random, size)]
        other = land.neighbours[cell, below(random, land.neighbours.shape[1] - 1)]
        tries += 1
        if tries > 100 * len(chosen):  # they are all that their island has
            other = below(random, len(state.labels))
        new = other >= 0
        for d in range(found):
            new &= chosen[d] != state.labels[other]
        if new:
            chosen[found] = state.labels[other]
            found += 1
    for place in range(len(window.cells)):
        window.cells[place] = state.members[chosen[place // size], place % size]


@inner_kernel
def _fill(land: Landscape, window: Window, a: float, b: float) -> None:
    matrix, span, cells = window.matrix, len(window.districts), len(window.cells)
    rows, size = cells + len(land.rewards), cells // span
    for row in range(rows):
        is_x = row < cells
        first = -land.votes[window.cells[row]] if is_x else row - cells  # its factor in the miscount of H_cst2
        for column in range(rows):
            second = -land.votes[window.cells[column]] if column < cells else column - cells
            value = b * (first * second)
            if is_x and column < cells:
                value += a
                for k in range(land.neighbours.shape[1] - 1):
                    if land.neighbours[window.cells[row], k] == window.cells[column]:
                        value -= land.bonds[window.cells[row], k] / 2
            elif not is_x and column >= cells:
                value += b
            if row == column:
                value += -a * (2 * size + 1) if is_x else land.rewards[row - cells] - 2 * b
            for d in range(span):
                matrix[row * span + d, column * span + d] = value
        for d in range(span * is_x):
            for e in range(span):
                if d != e:
                    matrix[row * span + d, row * span + e] = a


@inner_kernel
def _judge(
    land: Landscape, state: GridState, window: Window, sample: np.ndarray, temperature: float, random: np.ndarray
) -> bool:
    """Take the sample's districts, or leave them. Their y bits are set to the true counts. True at the goal."""
    span, cells = len(window.districts), len(window.cells)
    size = cells // span
    for row in range(cells):
        homes = 0
        for d in range(span):
            homes += sample[row * span + d]
        if homes != 1:
            return False
    for d in range(span):
        members = 0
        for row in range(cells):
            members += sample[row * span + d]
        if members != size:
            return False

    limit = state.now[ENERGY] + land.surcharge * state.now[PIECES] - temperature * np.log(1.0 - uniform(random))
    for undoing in (False, True):
        for district in window.districts:
            count(land, state, district, -1)
        for d, district in enumerate(window.districts):
            place = 0
            for row in range(cells):
                if row // size == d if undoing else sample[row * span + d] == 1:
                    state.members[district, place], state.labels[window.cells[row]] = window.cells[row], district
                    place += 1
        for district in window.districts:
            count(land, state, district, 1)
            note_change(state.changed, state.listed, district)
        if not undoing:
            keep_if_best(land, state)
            if state.now[ENERGY] + land.surcharge * state.now[PIECES] <= limit:
                break
    return at_goal(state)
