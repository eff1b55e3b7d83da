"""The paper's QUBO a window at a time, as its solver Qbsolv works.

A window frees the bits of a few neighbouring districts and clamps all the others. The solver alone redraws those
districts. Its sample is dropped if it breaks H_cst1, and otherwise judged by the Metropolis rule on H_Ising.

A window's *span* is the number of its districts.
"""

from collections.abc import Callable, Generator
from typing import NamedTuple

import dimod
import numpy as np

from gerry.ising import grid_state
from gerry.ising.grid_state import (
    DISCONNECTED,
    ENERGY,
    GridState,
    Landscape,
    Request,
    add_to_totals,
    at_goal,
    keep_if_best,
    remove_from_totals,
)
from gerry.ising.hamiltonian import Bits, bit_names
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import below, random_state, uniform
from gerry.search.ranking import note_change

SURCHARGE = 4.0  # for a district in pieces, times C: just over the 3.5 that a seat is worth in p(j)
TEMPERATURE = 1.0  # times D: a sample that loses one bond passes about one time in three
# A district is settled if it is in one piece and wastes no votes. Windows start at one this often, compared with any
# other district. Less would put more windows where they can gain, but seldom move the rest of the map. Found by trial.
SETTLED_CHANCE = 0.15
# After this many tries for each district of a window, its island is taken to have no more districts to give.
NEIGHBOUR_TRIES = 100


class QuboWindow(NamedTuple):
    """The model of a few districts, in which H_Ising is `bits @ matrix @ bits + offset[0]`.

    The bits form a table, read row by row. It has a column for each of `districts`. Its rows are the x bits of each of
    `cells`, and then the y bits of each j. One window's arrays are filled again and again.
    """

    districts: np.ndarray
    cells: np.ndarray  # those of the first district, then those of the second, and so on
    unchanged: np.ndarray  # the table of x bits that leaves every cell where it is
    matrix: np.ndarray  # symmetric
    offset: np.ndarray  # one number, in an array so that a kernel can set it

    def model(self) -> dimod.BinaryQuadraticModel:
        """As a dimod model, with the bits named as in the whole model."""
        y_rows = len(self.matrix) // len(self.districts) - len(self.cells)
        names = bit_names(self.cells.tolist(), district_votes=y_rows - 1, districts=self.districts.tolist())
        linear = self.matrix.diagonal().copy()
        first, second = np.triu(self.matrix, k=1).nonzero()
        biases = 2 * self.matrix[first, second]  # the matrix has half of each on either side of its diagonal
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            linear, (first, second, biases), self.offset[0], dimod.BINARY, variable_order=names
        )


WindowSolver = Callable[[QuboWindow], Generator[None, None, np.ndarray]]
"""Yields whenever it could be stopped, and returns bits with a low energy."""


def search(request: Request, solve: WindowSolver, span: int, windows: int) -> Generator[None, None, Bits]:
    """Start from districts dealt out at random, and have `solve` redraw `span` of them, `windows` times."""
    hamiltonian = request.hamiltonian
    weights = request.weights
    landscape = grid_state.new_landscape(hamiltonian, weights, request.goal, surcharge=SURCHARGE)
    start = grid_state.random_labels(hamiltonian, request.rng)
    state = grid_state.new_state(landscape, start, hamiltonian.size)
    window = new_window(landscape, span, hamiltonian.size)
    random = random_state(request.rng)
    temperature = TEMPERATURE * weights["D"]
    for _ in range(windows):
        open_window(landscape, state, window, weights["A"], weights["B"], random)
        sample = yield from solve(window)
        reached_goal = _judge(landscape, state, window, sample.reshape(-1, span), temperature, random)
        if reached_goal and request.stop_at_goal:
            break
    return hamiltonian.encode(state.best_labels)


def bits_in_window(span: int, size: int, district_votes: int) -> int:
    """The bits of `span` districts, each of which has `size` cells and `district_votes` voters."""
    x_rows = span * size
    y_rows = district_votes + 1
    return (x_rows + y_rows) * span


def new_window(landscape: Landscape, span: int, size: int) -> QuboWindow:
    """A blank window, for `open_window` to fill."""
    bits = bits_in_window(span, size, district_votes=len(landscape.rewards) - 1)
    return QuboWindow(
        districts=np.zeros(span, dtype=np.int32),
        cells=np.zeros(span * size, dtype=np.int32),
        unchanged=np.eye(span, dtype=np.int64).repeat(size, axis=0),
        matrix=np.zeros((bits, bits)),
        offset=np.zeros(1),
    )


@inner_kernel
def open_window(
    landscape: Landscape, state: GridState, window: QuboWindow, weight_a: float, weight_b: float, random: np.ndarray
) -> None:
    """Choose the districts of a window, and write its model.

    The model comes from multiplying out the squares in H_cst1 and H_cst2, which are at the top of `hamiltonian.py`.
    A bit is its own square, so what is linear in a bit goes on the matrix's diagonal.
    """
    span = len(window.districts)
    size = state.members.shape[1]
    window.districts[0] = _first_district(landscape, state, random)
    _add_neighbouring_districts(landscape, state, window.districts, random)
    for row in range(span * size):
        district = window.districts[row // size]
        window.cells[row] = state.members[district, row % size]

    _write_x_with_x(landscape, window, weight_a, weight_b)
    _write_x_with_y(landscape, window, weight_b)
    _write_y_with_y(landscape, window, weight_b)

    remove_from_totals(landscape, state, window.districts)
    clamped_energy = state.totals[ENERGY]
    add_to_totals(landscape, state, window.districts)
    cst1_constant = weight_a * span * size * (size + 1)  # Nc^2 for each district, and 1 for each cell
    cst2_constant = weight_b * span  # 1 for each district
    window.offset[0] = clamped_energy + cst1_constant + cst2_constant


@inner_kernel
def _first_district(landscape: Landscape, state: GridState, random: np.ndarray) -> int:
    """A random district: more often one that is in pieces or wastes votes."""
    while True:
        district = below(random, len(state.members))
        tally = state.tallies[district]
        wastes_nothing = tally == 0 or tally == landscape.needed
        settled = wastes_nothing and not state.disconnected[district]
        if not settled or uniform(random) < SETTLED_CHANCE:
            return district


@inner_kernel
def _add_neighbouring_districts(landscape: Landscape, state: GridState, chosen: np.ndarray, random: np.ndarray) -> None:
    """Fill `chosen`, after its first place, with random districts that each touch an earlier one."""
    size = state.members.shape[1]
    most_neighbours = landscape.neighbours.shape[1] - 1
    found = 1
    tries = 1
    while found < len(chosen):
        district = chosen[below(random, found)]
        cell = state.members[district, below(random, size)]
        other = landscape.neighbours[cell, below(random, most_neighbours)]
        tries += 1
        if tries > NEIGHBOUR_TRIES * len(chosen):  # the island has no more, so any cell of the grid will do
            other = below(random, len(state.labels))
        if other < 0:  # padding: the cell has fewer neighbours than the most
            continue
        if not _is_among(state.labels[other], chosen[:found]):
            chosen[found] = state.labels[other]
            found += 1


@inner_kernel
def _is_among(district: int, districts: np.ndarray) -> bool:
    for each in districts:  # noqa: SIM110 (numba cannot compile `any` of a generator)
        if each == district:
            return True
    return False


@inner_kernel
def _write_x_with_x(landscape: Landscape, window: QuboWindow, weight_a: float, weight_b: float) -> None:
    """The entries between the x bits of cells s and t."""
    span = len(window.districts)
    size = len(window.cells) // span
    for row, s in enumerate(window.cells):
        for other_row, t in enumerate(window.cells):
            value = weight_b * (landscape.votes[s] * landscape.votes[t])  # H_cst2: the true votes, squared
            value += weight_a  # H_cst1: the district's cells, squared
            for k in range(landscape.neighbours.shape[1] - 1):
                if landscape.neighbours[s, k] == t:
                    value -= landscape.bonds[s, k] / 2  # H_rook: half here, and half at (t, s)
            if s == t:
                value -= weight_a * (2 * size + 1)  # H_cst1: -2 Nc from its first sum, and 1 - 2 from its second
            _write_in_each_district(window.matrix, span, row, other_row, value)

        # H_cst1: one cell in two districts. Nothing else links the bits of different districts.
        for column in range(span):
            for other_column in range(span):
                if column != other_column:
                    window.matrix[row * span + column, row * span + other_column] = weight_a


@inner_kernel
def _write_x_with_y(landscape: Landscape, window: QuboWindow, weight_b: float) -> None:
    """The entries between the x bit of cell s and the y bit of j votes: in H_cst2, the claimed votes times the true."""
    span = len(window.districts)
    first_y_row = len(window.cells)
    for x_row, s in enumerate(window.cells):
        for j in range(len(landscape.rewards)):
            value = weight_b * (-landscape.votes[s] * j)
            _write_in_each_district(window.matrix, span, x_row, first_y_row + j, value)
            _write_in_each_district(window.matrix, span, first_y_row + j, x_row, value)


@inner_kernel
def _write_y_with_y(landscape: Landscape, window: QuboWindow, weight_b: float) -> None:
    """The entries between the y bits of j votes and of k votes."""
    span = len(window.districts)
    first_y_row = len(window.cells)
    for j in range(len(landscape.rewards)):
        for k in range(len(landscape.rewards)):
            value = weight_b * (j * k)  # H_cst2: the claimed votes, squared
            value += weight_b  # H_cst2: the number of claims, squared
            if j == k:
                value += landscape.rewards[j] - 2 * weight_b  # H_gerr, and the -2 from the first sum of H_cst2
            _write_in_each_district(window.matrix, span, first_y_row + j, first_y_row + k, value)


@inner_kernel
def _write_in_each_district(matrix: np.ndarray, span: int, row: int, other_row: int, value: float) -> None:
    """Set the entry between two rows of the table of bits, within each of its columns."""
    for column in range(span):
        matrix[row * span + column, other_row * span + column] = value


@inner_kernel
def _judge(
    landscape: Landscape, state: GridState, window: QuboWindow, bits: np.ndarray, temperature: float, random: np.ndarray
) -> bool:
    """Take the districts in a solver's table of bits, or leave them. True if the search may stop at its goal.

    The y bits are ignored, which is the same as setting them to the true counts.
    """
    if not _meets_cst1(window, bits):
        return False
    # The Metropolis rule: a rise in the cost passes with the chance exp(-rise / temperature).
    highest_cost = _cost(landscape, state) - temperature * np.log(1.0 - uniform(random))
    _redraw(landscape, state, window, bits)
    keep_if_best(landscape, state)  # even a plan that is refused may be the best so far
    if _cost(landscape, state) > highest_cost:
        _redraw(landscape, state, window, window.unchanged)
    return at_goal(state)


@inner_kernel
def _meets_cst1(window: QuboWindow, bits: np.ndarray) -> bool:
    """Whether each cell is in one district, and each district has Nc cells."""
    cells = len(window.cells)
    span = len(window.districts)
    for row in range(cells):
        districts_of_cell = 0
        for column in range(span):
            districts_of_cell += bits[row, column]
        if districts_of_cell != 1:
            return False
    for column in range(span):
        cells_of_district = 0
        for row in range(cells):
            cells_of_district += bits[row, column]
        if cells_of_district != cells // span:
            return False
    return True


@inner_kernel
def _cost(landscape: Landscape, state: GridState) -> float:
    """H_Ising, with the surcharge for each district in pieces."""
    return state.totals[ENERGY] + landscape.surcharge * state.totals[DISCONNECTED]


@inner_kernel
def _redraw(landscape: Landscape, state: GridState, window: QuboWindow, bits: np.ndarray) -> None:
    """Give the window's cells to the districts that a table of bits names. The table must meet H_cst1."""
    remove_from_totals(landscape, state, window.districts)
    for column, district in enumerate(window.districts):
        place = 0
        for row, cell in enumerate(window.cells):
            if bits[row, column] == 1:
                state.members[district, place] = cell
                state.labels[cell] = district
                place += 1
        note_change(state.changed, state.listed, district)
    add_to_totals(landscape, state, window.districts)
