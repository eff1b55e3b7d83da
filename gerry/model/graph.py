"""Which units touch. This is where a grid or a map becomes a graph, and the only place that knows both."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from gerry.model import checks
from gerry.model.units import Units

_SIDES = ((0, 1), (1, 0))
_CORNERS = ((1, 1), (1, -1))
STEPS = {"rook": _SIDES, "queen": _SIDES + _CORNERS, "diagonal": _CORNERS}
"""Half of each adjacency's moves. `diagonal` is the rule that Okamoto (2021) calls queen."""


def read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


class Links(NamedTuple):
    """Unit u has the places from `starts[u]` to `starts[u + 1]` in `others` and `numbers`."""

    starts: np.ndarray
    others: np.ndarray  # its neighbours
    numbers: np.ndarray  # and the row of `edges` that leads to each
    edges: np.ndarray


def links_of(units: int, edges: np.ndarray) -> Links:
    ends = np.concatenate([edges, edges[:, ::-1]])
    order = np.argsort(ends[:, 0] * units + ends[:, 1])
    starts = np.searchsorted(ends[order, 0], np.arange(units + 1))
    parts = starts, ends[order, 1], order % max(len(edges), 1), edges
    return Links(*(read_only(np.array(part, dtype=np.int32, order="C")) for part in parts))


def count_cut_edges(edges: np.ndarray, labels: np.ndarray) -> int:
    """The pairs of neighbours that lie in different districts. The label 0 is no district."""
    first, second = labels[edges].T
    return int(((first != second) & (first > 0) & (second > 0)).sum())


class Outline(NamedTuple):
    """Each unit's area and perimeter, and the length of border that each of `pairs` shares."""

    areas: np.ndarray
    perimeters: np.ndarray
    pairs: np.ndarray
    lengths: np.ndarray


class Graph:
    """Units numbered from 0, and the edges between them. The methods see no more than this."""

    ids: tuple[str, ...]
    edges: np.ndarray  # each pair of neighbours once, the lower unit first, sorted
    outline: Outline | None
    mask: np.ndarray  # where the units are in a plan, which has this shape

    def __len__(self) -> int:
        raise NotImplementedError

    def name(self, unit: int) -> str:
        raise NotImplementedError

    def to_grid(self, values: np.ndarray, blank: int = 0) -> np.ndarray:
        """One value a unit, laid out as a plan is."""
        grid = np.full(self.mask.shape, blank, dtype=np.int64)
        grid[self.mask] = values
        return grid

    def to_networkx(self) -> Any:
        import networkx as nx  # slow to load

        graph = nx.empty_graph(len(self))
        graph.add_edges_from(self.edges.tolist())
        return graph

    @cached_property
    def links(self) -> Links:
        return links_of(len(self), self.edges)

    def pieces(self, kept: np.ndarray | slice) -> np.ndarray:
        """For each unit, the lowest one that it can reach when only the `kept` edges count."""
        lowest, (first, second) = np.arange(len(self)), self.edges[kept].T
        while len(first):
            np.minimum.at(lowest, np.maximum(first, second), np.minimum(first, second))
            while ((further := lowest[lowest]) != lowest).any():
                lowest = further
            first, second = lowest[first], lowest[second]
            first, second = first[apart := first != second], second[apart]
        return lowest

    @cached_property
    def regions(self) -> np.ndarray:
        """For each unit, the number of the connected part of the graph that it lies in."""
        return read_only(np.unique(self.pieces(slice(None)), return_inverse=True)[1].astype(np.int32))


class MapGraph(Graph):
    """The units of a real map. A plan is a 1-D array in their order."""

    def __init__(self, units: Units) -> None:
        self.units = units
        self.ids = units.ids
        self.edges = read_only(np.array(units.edges, dtype=np.int64).reshape(-1, 2))
        self.mask, sizes = read_only(np.ones(len(self), dtype=bool)), units.geometry
        self.outline = Outline(sizes.areas, sizes.perimeters, self.edges, sizes.borders) if sizes else None

    def __len__(self) -> int:
        return len(self.ids)

    def name(self, unit: int) -> str:
        return f"unit {self.ids[unit]}"


@dataclass(frozen=True)
class CellGraph(Graph):
    """The cells of a grid that are not blank, numbered in reading order."""

    shape: tuple[int, int]
    present: bytes
    adjacency: str
    periodic: bool

    @cached_property
    def mask(self) -> np.ndarray:  # type: ignore[override]
        return np.frombuffer(self.present, dtype=bool).reshape(self.shape)

    @cached_property
    def positions(self) -> np.ndarray:
        """The row and column of each cell."""
        return read_only(np.argwhere(self.mask))

    @cached_property
    def ids(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(f"r{row + 1}c{column + 1}" for row, column in self.positions.tolist())

    def __len__(self) -> int:
        return len(self.positions)

    def name(self, unit: int) -> str:
        return checks.place(*self.positions[unit])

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
    def edges(self) -> np.ndarray:  # type: ignore[override]
        pairs = np.sort(self.pairs(STEPS[self.adjacency]), axis=1)
        return read_only(np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0))

    @cached_property
    def outline(self) -> Outline:  # type: ignore[override]
        """Cells are unit squares."""
        sides = self.pairs(_SIDES)
        return Outline(np.ones(len(self)), np.full(len(self), 4.0), sides, np.ones(len(sides)))

    @cached_property
    def neighbours(self) -> np.ndarray:
        """One row a cell: its neighbours, then -1 at least once, so that a scan can stop there."""
        degrees = np.diff(self.links.starts)
        table = np.full((len(self), degrees.max(initial=0) + 1), -1, dtype=np.int32)
        table[np.arange(table.shape[1]) < degrees[:, None]] = self.links.others
        return read_only(table)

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
