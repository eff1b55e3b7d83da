"""The Hamiltonian of Okamoto (2021), doi:10.1038/s41598-021-03050-z.

It has two kinds of bit. `x_s_g` is 1 if cell s is in district g, and `y_j_g` is 1 if the favoured party has j votes in
district g. With Nc cells in a district, and f(s) votes for that party in cell s:

    H_Ising = A H_cst1 + B H_cst2 + C H_gerr + D H_rook

    H_cst1 = sum_g (sum_s x_s_g - Nc)^2 + sum_s (sum_g x_s_g - 1)^2
        Each district has Nc cells, and each cell has one district.
    H_cst2 = sum_g (sum_j y_j_g - 1)^2 + sum_g (sum_j j y_j_g - sum_s f(s) x_s_g)^2
        Each district claims one number of votes, and it is the true one.
    H_gerr = sum_g sum_j p(j) y_j_g
        Wins lower the energy, and the narrowest wins most.
    H_rook = -sum_g sum_(s, s') x_s_g x_s'_g
        Each pair of neighbours s and s' in one district, which is called a bond, lowers the energy.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import dimod
import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from gerry import limits
from gerry.model.contest import CellContest
from gerry.model.graph import CellGraph
from gerry.model.problem import Problem
from gerry.search.result import TERMS

# The paper's p(j), which it found by trial.
LOSS = 1.5
NARROWEST_WIN = -2.0
WIDER_WIN = -0.5

CORNERS = 4  # under the `diagonal` rule, the neighbours of a cell that is not on a boundary


def bit_names(cells: Iterable[int], district_votes: int, districts: Iterable[int]) -> list[str]:
    """The bits as a table, read row by row. It has a column for each district, and a row for each cell, then each j.

    >>> bit_names(cells=[7], district_votes=1, districts=[0, 2])
    ['x_7_0', 'x_7_2', 'y_0_0', 'y_0_2', 'y_1_0', 'y_1_2']
    """
    x_rows = [f"x_{s}" for s in cells]
    y_rows = [f"y_{j}" for j in range(district_votes + 1)]
    columns = list(districts)
    return [f"{row}_{g}" for row in x_rows + y_rows for g in columns]


@dataclass(frozen=True, eq=False)
class Bits:
    """A sample, as lists of the bits that are 1. Unlike a table of all the bits, these stay small on a large grid."""

    x: np.ndarray  # two rows: the cell s and the district g of each x_s_g that is 1, sorted by s and then by g
    y: np.ndarray  # two rows: the votes j and the district g of each y_j_g that is 1


@dataclass(frozen=True, eq=False)
class _TermArrays:
    """One term as arrays, which add up far faster than dimod models do."""

    linear: np.ndarray
    quadratic: csr_array  # upper triangular
    offset: float


@dataclass(frozen=True, eq=False)
class _InnerEdges:
    """The edges of a sample that lie within a district. Their ends are places in its list of x bits."""

    first: np.ndarray
    second: np.ndarray
    bonds: np.ndarray


@dataclass(frozen=True, eq=False)
class Hamiltonian:
    """The paper's model of one grid, for one favoured party.

    `of` makes one, `model` gives it to a dimod sampler, and `decode` turns a sample back into a plan.
    """

    graph: CellGraph
    contest: CellContest
    double_boundary: bool = True  # see `bonds`

    @classmethod
    def of(cls, problem: Problem, party: str = "A", double_boundary: bool = True) -> "Hamiltonian":
        """The Hamiltonian of a grid, whose low energies favour `party`."""
        return cls(problem.cells, problem.cell_contest(party), double_boundary)

    @property
    def size(self) -> int:
        """The paper's Nc: the cells in a district."""
        return self.contest.district_size

    @property
    def districts(self) -> int:
        """The paper's Ng: the number of districts."""
        return len(self.graph) // self.size

    @property
    def variable_count(self) -> int:
        x_bits = len(self.graph)
        y_bits = self.contest.district_votes + 1
        return (x_bits + y_bits) * self.districts

    @cached_property
    def rewards(self) -> np.ndarray:
        """The paper's p(j): the energy of a district in which the favoured party has j votes."""
        votes = np.arange(self.contest.district_votes + 1)
        rewards = np.full(len(votes), LOSS)
        rewards[votes == self.contest.needed] = NARROWEST_WIN
        rewards[votes > self.contest.needed] = WIDER_WIN
        return rewards

    @cached_property
    def bonds(self) -> np.ndarray:
        """The strength of each edge in H_rook.

        Under the paper's queen rule (`diagonal`), cells on the boundary have few neighbours, so it counts
        their bonds twice. The shore of a lake is a boundary too; a periodic grid has none.
        """
        graph = self.graph
        bonds = np.ones(len(graph.edges))
        if self.double_boundary and graph.adjacency == "diagonal" and not graph.periodic:
            on_boundary = (graph.neighbours >= 0).sum(axis=1) < CORNERS
            bonds[on_boundary[graph.edges].any(axis=1)] = 2.0
        return bonds

    @cached_property
    def bond_table(self) -> np.ndarray:
        """The bonds, laid out as the graph's `neighbours` is. Where that is padded with -1, this has 0."""
        neighbours = self.graph.neighbours
        first, second = self.graph.edges.T
        table = np.zeros(neighbours.shape)
        for cells, others in ((first, second), (second, first)):
            column_of_other = (neighbours[cells] == others[:, None]).argmax(axis=1)
            table[cells, column_of_other] = self.bonds
        return table

    @cached_property
    def variables(self) -> list[str]:
        """The names of all the bits. Every dimod model starts from these, so this is where too many are refused."""
        limits.QUBO_VARIABLES.check(self.variable_count, f"A model of {self.variable_count:,} variables")
        return bit_names(range(len(self.graph)), self.contest.district_votes, range(self.districts))

    @cached_property
    def terms(self) -> dict[str, dimod.BinaryQuadraticModel]:
        """H_cst1, H_cst2, H_gerr and H_rook as separate dimod models, offsets included."""
        names = np.array(self.variables, dtype=object).reshape(-1, self.districts)
        x = names[: len(self.graph)]
        y = names[len(self.graph) :]
        h_cst1 = self._zero_model()
        h_cst2 = self._zero_model()
        h_gerr = self._zero_model()
        h_rook = self._zero_model()

        for s in range(len(self.graph)):
            _add_one_hot(h_cst1, x[s])
        first, second = self.graph.edges.T
        for g in range(self.districts):
            _add_square(h_cst1, [(bit, 1) for bit in x[:, g]], constant=-self.size)

            _add_one_hot(h_cst2, y[:, g])
            claimed_votes = [(bit, j) for j, bit in enumerate(y[:, g])]
            less_true_votes = list(zip(x[:, g], -self.contest.votes, strict=True))
            _add_square(h_cst2, claimed_votes + less_true_votes, constant=0)

            h_gerr.add_linear_from(zip(y[:, g], self.rewards, strict=True))
            h_rook.add_quadratic_from(zip(x[first, g], x[second, g], -self.bonds, strict=True))
        return {"H_cst1": h_cst1, "H_cst2": h_cst2, "H_gerr": h_gerr, "H_rook": h_rook}

    def _zero_model(self) -> dimod.BinaryQuadraticModel:
        """A model that has every bit, in order, and no energy."""
        model = dimod.BinaryQuadraticModel("BINARY")
        model.add_linear_from((variable, 0.0) for variable in self.variables)
        return model

    @cached_property
    def _term_arrays(self) -> dict[str, _TermArrays]:
        shape = (self.variable_count, self.variable_count)
        arrays = {}
        for name, term in self.terms.items():
            vectors = term.to_numpy_vectors(self.variables)
            first, second, biases = vectors.quadratic
            rows = np.minimum(first, second)
            columns = np.maximum(first, second)
            quadratic = csr_array((biases, (rows, columns)), shape=shape)
            arrays[name] = _TermArrays(vectors.linear_biases, quadratic, float(vectors.offset))
        return arrays

    def model(self, weights: Mapping[str, float]) -> dimod.BinaryQuadraticModel:
        """H_Ising: the sum of the terms, weighted by A, B, C and D."""
        arrays = self._term_arrays
        linear = np.zeros(self.variable_count)
        quadratic = csr_array((self.variable_count, self.variable_count))
        offset = 0.0
        for letter, name in TERMS.items():
            weight = float(weights[letter])
            term = arrays[name]
            linear += weight * term.linear
            quadratic += weight * term.quadratic
            offset += weight * term.offset
        pairs = coo_array(quadratic)
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            linear, (pairs.row, pairs.col, pairs.data), offset, dimod.BINARY, variable_order=self.variables
        )

    def encode(self, labels: np.ndarray) -> Bits:
        """The bits of a plan with districts from 0, finished or not: -1 leaves a cell out.

        Each district's y states its votes, or as many as y can where a district is too big.
        """
        cells = np.flatnonzero(labels >= 0)
        x = np.array([cells, labels[cells]])
        votes = self._true_votes(x).astype(np.int64)
        claimed = np.minimum(votes, self.contest.district_votes)
        return Bits(x=x, y=np.array([claimed, np.arange(self.districts)]))

    def read(self, sample: Mapping[str, int]) -> Bits:
        """The bits of a dimod sample."""
        values = np.array([sample[variable] for variable in self.variables])
        is_one = values.reshape(-1, self.districts) > 0  # a sample in spins has -1 for 0
        x_table = is_one[: len(self.graph)]
        y_table = is_one[len(self.graph) :]
        return Bits(x=np.array(x_table.nonzero()), y=np.array(y_table.nonzero()))

    def labels(self, bits: Bits) -> np.ndarray:
        """Each cell's district from 0, or -1 if the sample puts it in none or in several."""
        cells, districts = bits.x
        labels = np.full(len(self.graph), -1, dtype=np.int32)
        labels[cells] = districts
        districts_of_cell = np.bincount(cells, minlength=len(labels))
        labels[districts_of_cell != 1] = -1
        return labels

    def decode(self, sample: Mapping[str, int]) -> np.ndarray:
        """The plan in a dimod sample, ready for `gerry.score`. It need not be valid."""
        labels = self.labels(self.read(sample))
        return self.graph.to_grid(labels + 1)

    def energies(self, bits: Bits) -> dict[str, float]:
        """What each of `terms` gives these bits. It builds no model, so it works on a grid of any size."""
        x_cells, x_districts = bits.x
        y_votes, y_districts = bits.y
        # Each `extra` is what one of the brackets in H_cst1 and H_cst2 holds.
        extra_cells = np.bincount(x_districts, minlength=self.districts) - self.size
        extra_districts = np.bincount(x_cells, minlength=len(self.graph)) - 1
        extra_claims = np.bincount(y_districts, minlength=self.districts) - 1
        claimed_votes = np.bincount(y_districts, weights=y_votes, minlength=self.districts)
        extra_votes = claimed_votes - self._true_votes(bits.x)

        inner_bonds = float(self._inner_edges(bits).bonds.sum())
        return {
            "H_cst1": float(extra_cells @ extra_cells + extra_districts @ extra_districts),
            "H_cst2": float(extra_claims @ extra_claims + extra_votes @ extra_votes),
            "H_gerr": float(self.rewards[y_votes].sum()),
            "H_rook": 0.0 - inner_bonds,  # a bare minus would give -0.0 where there are none
        }

    def seats(self, bits: Bits) -> int:
        """The paper's N_seat, by the true votes and not by the y bits."""
        votes = self._true_votes(bits.x)
        return int((votes >= self.contest.needed).sum())

    def disconnected(self, bits: Bits) -> int:
        """The paper's N_dis: how many districts are in more than one piece."""
        # A cell may be in several districts, so the pieces are made of x bits, not of cells.
        _, x_districts = bits.x
        nodes = len(x_districts)
        if nodes == 0:
            return 0
        inner = self._inner_edges(bits)
        links = coo_array((np.ones(len(inner.first)), (inner.first, inner.second)), shape=(nodes, nodes))
        _, piece_of_node = connected_components(links, directed=False)
        _, node_of_piece = np.unique(piece_of_node, return_index=True)
        pieces_of_district = np.bincount(x_districts[node_of_piece])
        return int((pieces_of_district > 1).sum())

    def _true_votes(self, x: np.ndarray) -> np.ndarray:
        """The favoured party's votes in each district, by a list of x bits."""
        cells, districts = x
        return np.bincount(districts, weights=self.contest.votes[cells], minlength=self.districts)

    def _inner_edges(self, bits: Bits) -> _InnerEdges:
        """For each x_s_g that is 1 and each neighbour s' of s, look for x_s'_g in the sorted list."""
        cells, x_districts = bits.x
        neighbours = self.graph.neighbours[cells].astype(np.int64)
        bit_numbers = cells * self.districts + x_districts
        sought = neighbours * self.districts + x_districts[:, None]
        places = np.searchsorted(bit_numbers, sought).clip(max=len(bit_numbers) - 1)
        is_found = bit_numbers[places] == sought
        # This takes each edge from its lower end only, and leaves out the padding of -1.
        is_inner = is_found & (neighbours > cells[:, None])
        own_places, _ = is_inner.nonzero()
        return _InnerEdges(first=own_places, second=places[is_inner], bonds=self.bond_table[cells][is_inner])


def _add_square(model: dimod.BinaryQuadraticModel, factors: list[tuple[str, int]], constant: int) -> None:
    """Add (sum of each bit times its factor + constant)^2."""
    nonzero = [(bit, factor) for bit, factor in factors if factor]
    model.add_linear_equality_constraint(nonzero, lagrange_multiplier=1.0, constant=constant)


def _add_one_hot(model: dimod.BinaryQuadraticModel, bits: Iterable[str]) -> None:
    """Add (sum of the bits - 1)^2, which is 0 when exactly one of them is 1."""
    _add_square(model, [(bit, 1) for bit in bits], constant=-1)
