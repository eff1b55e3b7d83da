"""Which cells touch. This is where a grid becomes a graph, and the only place that knows both."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import networkx as nx
import numpy as np

_SIDES = ((0, 1), (1, 0))
_CORNERS = ((1, 1), (1, -1))
STEPS = {"rook": _SIDES, "queen": _SIDES + _CORNERS, "diagonal": _CORNERS}
"""Half of each adjacency's moves. `diagonal` is the rule that Okamoto (2021) calls queen."""


def read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


@dataclass(frozen=True)
class CellGraph:
    """The cells that are not blank, numbered in reading order, and the edges between them."""

    shape: tuple[int, int]
    present: bytes
    adjacency: str
    periodic: bool

    @cached_property
    def mask(self) -> np.ndarray:
        return np.frombuffer(self.present, dtype=bool).reshape(self.shape)

    @cached_property
    def positions(self) -> np.ndarray:
        """The row and column of each cell."""
        return read_only(np.argwhere(self.mask))

    def __len__(self) -> int:
        return len(self.positions)

    def to_grid(self, values: np.ndarray, blank: int = 0) -> np.ndarray:
        grid = np.full(self.shape, blank, dtype=np.int64)
        grid[self.mask] = values
        return grid

    def pairs(self, steps: tuple[tuple[int, int], ...]) -> np.ndarray:
        """Each cell with the cell one step away. On a thin torus a pair can repeat, or be one cell twice."""
        number = self.to_grid(np.arange(len(self)), blank=-1)
        found = []
        for step in steps:
            to = self.positions + step
            wrapped = to % self.shape
            other = number[wrapped[:, 0], wrapped[:, 1]]
            keep = (other >= 0) & (self.periodic | (to == wrapped).all(axis=1))
            found.append(np.column_stack([np.flatnonzero(keep), other[keep]]))
        return np.concatenate(found)

    @cached_property
    def edges(self) -> np.ndarray:
        """Each pair of neighbours once, the lower cell first."""
        pairs = np.sort(self.pairs(STEPS[self.adjacency]), axis=1)
        return read_only(np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0))

    def to_networkx(self) -> nx.Graph:
        graph = nx.empty_graph(len(self))
        graph.add_edges_from(self.edges.tolist())
        return graph

    @cached_property
    def neighbours(self) -> np.ndarray:
        """One row a cell: its neighbours, then -1 at least once, so that a scan can stop there."""
        adjacent = self.to_networkx().adj
        table = np.full((len(self), max(map(len, adjacent.values()), default=0) + 1), -1, dtype=np.int32)
        for cell, others in adjacent.items():
            table[cell, : len(others)] = sorted(others)
        return read_only(table)

    @cached_property
    def regions(self) -> np.ndarray:
        """For each cell, the number of the connected part of the graph that it lies in."""
        region = np.zeros(len(self), dtype=np.int32)
        for number, members in enumerate(nx.connected_components(self.to_networkx())):
            region[list(members)] = number
        return read_only(region)

    @cached_property
    def ranks(self) -> tuple[np.ndarray, ...]:
        """Each cell's place in a few sweeps that keep the frontier narrow, region by region; the best first."""
        along, across = self.positions.T if self.shape[0] >= self.shape[1] else self.positions.T[::-1]
        orders = [np.lexsort((across, along, self.regions))]
        if max(self.shape) <= 1.5 * min(self.shape):
            orders.append(np.lexsort((along, across, self.regions)))
        return tuple(read_only(np.argsort(order[::way]).astype(np.int32)) for order in orders for way in (1, -1))


@lru_cache(maxsize=64)
def _shared(graph: CellGraph) -> CellGraph:
    return graph


def grid_graph(mask: np.ndarray, adjacency: str, periodic: bool) -> CellGraph:
    """The graph of the true cells of `mask`. Equal graphs share their computed tables."""
    return _shared(CellGraph((mask.shape[0], mask.shape[1]), mask.astype(bool).tobytes(), adjacency, periodic))
