"""The Hamiltonian of Okamoto (2021), doi:10.1038/s41598-021-03050-z.

H_Ising = A H_cst1 + B H_cst2 + C H_gerr + D H_rook, over two kinds of bit. `x_s_g` is 1 if cell s is in
district g, and `y_j_g` is 1 if the favoured party has j votes in district g.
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


@dataclass(frozen=True, eq=False)
class Bits:
    """A sample: the (cell, district) of each x that is 1, in order, and the (votes, district) of each such y."""

    x: np.ndarray
    y: np.ndarray


@dataclass(frozen=True, eq=False)
class Hamiltonian:
    graph: CellGraph
    contest: CellContest
    double_boundary: bool = True

    @classmethod
    def of(cls, problem: Problem, party: str = "A", double_boundary: bool = True) -> "Hamiltonian":
        return cls(problem.cells, problem.cell_contest(party), double_boundary)

    @property
    def size(self) -> int:
        return self.contest.district_size

    @property
    def districts(self) -> int:
        return len(self.graph) // self.contest.district_size

    @property
    def variable_count(self) -> int:
        return (len(self.graph) + self.contest.district_votes + 1) * self.districts

    @cached_property
    def rewards(self) -> np.ndarray:
        """The paper's p(j): +3/2 for a loss, -2 for the narrowest win, -1/2 for any other win."""
        votes = np.arange(self.contest.district_votes + 1)
        return np.where(votes < self.contest.needed, 1.5, np.where(votes == self.contest.needed, -2.0, -0.5))

    @cached_property
    def bonds(self) -> np.ndarray:
        """The strength of each edge in H_rook.

        Under the paper's queen rule (`diagonal`), cells on the boundary have few neighbours, so it counts
        their bonds twice. The shore of a lake is a boundary too; a periodic grid has none.
        """
        edges = self.graph.edges
        if not self.double_boundary or self.graph.adjacency != "diagonal" or self.graph.periodic:
            return np.ones(len(edges))
        on_boundary = (self.graph.neighbours >= 0).sum(axis=1) < 4
        return np.where(on_boundary[edges].any(axis=1), 2.0, 1.0)

    @cached_property
    def bond_table(self) -> np.ndarray:
        """The bonds, laid out as the graph's `neighbours` is."""
        neighbours, edges = self.graph.neighbours, self.graph.edges
        table = np.zeros(neighbours.shape)
        for cells, others in (edges.T, edges.T[::-1]):
            table[cells, (neighbours[cells] == others[:, None]).argmax(axis=1)] = self.bonds
        return table

    def check_size(self) -> None:
        limits.QUBO_VARIABLES.check(self.variable_count, f"A model of {self.variable_count:,} variables")

    @cached_property
    def variables(self) -> list[str]:
        self.check_size()
        rows = [f"x_{s}" for s in range(len(self.graph))]
        rows += [f"y_{j}" for j in range(self.contest.district_votes + 1)]
        return [f"{row}_{g}" for row in rows for g in range(self.districts)]

    @cached_property
    def terms(self) -> dict[str, dimod.BinaryQuadraticModel]:
        """H_cst1, H_cst2, H_gerr and H_rook as separate dimod models, offsets included."""
        models = {}
        for name in TERMS.values():
            models[name] = dimod.BinaryQuadraticModel("BINARY")
            models[name].add_linear_from((variable, 0.0) for variable in self.variables)
        names = np.array(self.variables, dtype=object).reshape(-1, self.districts)
        x, y = names[: len(self.graph)], names[len(self.graph) :]

        def add_square(term: str, weighted: Iterable[tuple[str, float]], constant: int) -> None:
            models[term].add_linear_equality_constraint([pair for pair in weighted if pair[1]], 1.0, constant)

        for choices in x:
            add_square("H_cst1", ((variable, 1) for variable in choices), -1)
        for g in range(self.districts):
            add_square("H_cst1", ((variable, 1) for variable in x[:, g]), -self.contest.district_size)
            add_square("H_cst2", ((variable, 1) for variable in y[:, g]), -1)
            claimed = zip(y[:, g], range(len(y)), strict=True)
            add_square("H_cst2", [*claimed, *zip(x[:, g], -self.contest.votes, strict=True)], 0)
            models["H_gerr"].add_linear_from(zip(y[:, g], self.rewards, strict=True))
            first, second = x[self.graph.edges.T, g]
            models["H_rook"].add_quadratic_from(zip(first, second, -self.bonds, strict=True))
        return models

    @cached_property
    def _matrices(self) -> dict[str, tuple[np.ndarray, csr_array, float]]:
        """The terms as arrays, which add up far faster than dimod models do."""
        matrices, shape = {}, (self.variable_count,) * 2
        for name, term in self.terms.items():
            linear, (rows, columns, biases), offset, *_ = term.to_numpy_vectors(self.variables)
            upper = np.minimum(rows, columns), np.maximum(rows, columns)
            matrices[name] = linear, csr_array((biases, upper), shape=shape), float(offset)
        return matrices

    def model(self, weights: Mapping[str, float]) -> dimod.BinaryQuadraticModel:
        """H_Ising: the sum of the terms, weighted by A, B, C and D."""
        parts = [[float(weights[weight]) * part for part in self._matrices[name]] for weight, name in TERMS.items()]
        linear, quadratic, offset = (sum(part[1:], part[0]) for part in zip(*parts, strict=True))
        pairs = coo_array(quadratic)
        return dimod.BinaryQuadraticModel.from_numpy_vectors(
            linear, (pairs.row, pairs.col, pairs.data), offset, dimod.BINARY, variable_order=self.variables
        )

    def encode(self, labels: np.ndarray) -> Bits:
        """The bits of a plan with districts from 0, finished or not: -1 leaves a cell out.

        Each district's y states its votes, or as many as y can where a district is too big.
        """
        cells = np.flatnonzero(labels >= 0)
        votes = np.bincount(labels[cells], self.contest.votes[cells], self.districts).astype(np.int64)
        claimed = np.minimum(votes, self.contest.district_votes)
        return Bits(np.array([cells, labels[cells]]), np.array([claimed, np.arange(self.districts)]))

    def read(self, sample: Mapping[str, int]) -> Bits:
        """The bits of a dimod sample."""
        table = np.array([sample[variable] for variable in self.variables]).reshape(-1, self.districts) > 0
        cells = len(self.graph)
        return Bits(np.array(table[:cells].nonzero()), np.array(table[cells:].nonzero()))

    def labels(self, bits: Bits) -> np.ndarray:
        """Each cell's district from 0, or -1 if the sample puts it in none or in several."""
        labels = np.full(len(self.graph), -1, dtype=np.int32)
        labels[bits.x[0]] = bits.x[1]
        labels[np.bincount(bits.x[0], minlength=len(labels)) != 1] = -1
        return labels

    def decode(self, sample: Mapping[str, int]) -> np.ndarray:
        """The plan in a dimod sample, ready for `gerry.score`. It need not be valid."""
        return self.graph.to_grid(self.labels(self.read(sample)) + 1)

    def energies(self, bits: Bits) -> dict[str, float]:
        """What each of `terms` gives these bits, without building it, so at any size."""
        (cells, homes), (claims, claimants) = bits.x, bits.y
        sizes = np.bincount(homes, minlength=self.districts) - self.contest.district_size
        memberships = np.bincount(cells, minlength=len(self.graph)) - 1
        tallies = np.bincount(claimants, minlength=self.districts) - 1
        errors = np.bincount(claimants, claims, self.districts) - self._votes(bits)
        return {
            "H_cst1": float(sizes @ sizes + memberships @ memberships),
            "H_cst2": float(tallies @ tallies + errors @ errors),
            "H_gerr": float(self.rewards[claims].sum()),
            "H_rook": 0.0 - float(self._inner_edges(bits)[0].sum()),
        }

    def seats(self, bits: Bits) -> int:
        """The paper's N_seat."""
        return int((self._votes(bits) >= self.contest.needed).sum())

    def disconnected(self, bits: Bits) -> int:
        """The paper's N_dis: how many districts are in more than one piece."""
        _, first, second = self._inner_edges(bits)
        homes = bits.x[1]
        if not len(homes):
            return 0
        links = coo_array((np.ones(len(first)), (first, second)), shape=(len(homes), len(homes)))
        pieces = np.unique(connected_components(links, directed=False)[1], return_index=True)[1]
        return int((np.bincount(homes[pieces]) > 1).sum())

    def _votes(self, bits: Bits) -> np.ndarray:
        return np.bincount(bits.x[1], self.contest.votes[bits.x[0]], self.districts)

    def _inner_edges(self, bits: Bits) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each edge within a district: its bond, and the places of its two ends in `bits.x`."""
        cells, homes = bits.x
        keys, others = cells * self.districts + homes, self.graph.neighbours[cells].astype(np.int64)
        sought = others * self.districts + homes[:, None]
        places = np.searchsorted(keys, sought).clip(max=len(keys) - 1)
        inner = (others > cells[:, None]) & (keys[places] == sought)
        return self.bond_table[cells][inner], inner.nonzero()[0], places[inner]
