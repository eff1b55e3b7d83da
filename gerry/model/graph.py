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
NEARLY_SQUARE = 1.5  # the longest ratio of its sides at which a grid is also worth sweeping the other way


def read_only(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


class Links(NamedTuple):
    """Each unit's neighbours, as compressed sparse rows.

    Unit u has the places from `starts[u]` to `starts[u + 1]` in `others` and `numbers`.
    """

    starts: np.ndarray
    others: np.ndarray  # its neighbours
    numbers: np.ndarray  # and the row of `edges` that leads to each
    edges: np.ndarray


def links_of(units: int, edges: np.ndarray) -> Links:
    both_ways = np.concatenate([edges, edges[:, ::-1]])
    order = np.argsort(both_ways[:, 0] * units + both_ways[:, 1])  # by unit, and then by neighbour
    return Links(
        starts=_for_kernels(np.searchsorted(both_ways[order, 0], np.arange(units + 1))),
        others=_for_kernels(both_ways[order, 1]),
        numbers=_for_kernels(order % max(len(edges), 1)),
        edges=_for_kernels(edges),
    )


def _for_kernels(values: np.ndarray) -> np.ndarray:
    """numba compiles a kernel again for each type and layout of array, so they all get the same."""
    return read_only(np.array(values, dtype=np.int32, order="C"))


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

    def inner_edges(self, labels: np.ndarray) -> np.ndarray:
        """For each edge, whether both its units have the same label."""
        return labels[self.edges[:, 0]] == labels[self.edges[:, 1]]

    def pieces(self, kept: np.ndarray | slice) -> np.ndarray:
        """For each unit, the lowest one that it can reach when only the `kept` edges count.

        This is union-find on whole arrays, by hooking and pointer jumping (Shiloach and Vishkin, 1982).
        """
        lowest = np.arange(len(self))
        first, second = self.edges[kept].T
        while len(first):
            # Hook the higher end of each edge to the lower, and follow the hooks to their ends.
            np.minimum.at(lowest, np.maximum(first, second), np.minimum(first, second))
            further = lowest[lowest]
            while (further != lowest).any():
                lowest = further
                further = lowest[lowest]
            # Go on with the edges that still join two pieces.
            first = lowest[first]
            second = lowest[second]
            apart = first != second
            first = first[apart]
            second = second[apart]
        return lowest

    @cached_property
    def regions(self) -> np.ndarray:
        """For each unit, the number of the connected part of the graph that it lies in."""
        every_edge = slice(None)
        _, numbers = np.unique(self.pieces(every_edge), return_inverse=True)
        return read_only(numbers.astype(np.int32))


class MapGraph(Graph):
    """The units of a real map. A plan is a 1-D array in their order."""

    def __init__(self, units: Units) -> None:
        self.ids = units.ids
        self.edges = read_only(np.array(units.edges, dtype=np.int64).reshape(-1, 2))
        self.mask = read_only(np.ones(len(self), dtype=bool))
        sizes = units.geometry
        self.outline = Outline(sizes.areas, sizes.perimeters, self.edges, sizes.borders) if sizes else None

    def __len__(self) -> int:
        return len(self.ids)

    def name(self, unit: int) -> str:
        return f"unit {self.ids[unit]}"


@dataclass(frozen=True)
class CellGraph(Graph):
    """The cells of a grid that are not blank, numbered in reading order."""

    shape: tuple[int, int]
    present: bytes  # the mask, in a form that can be hashed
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
            on_the_grid = self.periodic | (to == wrapped).all(axis=1)
            keep = on_the_grid & (other >= 0)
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
        return Outline(
            areas=np.ones(len(self)),
            perimeters=np.full(len(self), 4.0),
            pairs=sides,
            lengths=np.ones(len(sides)),
        )

    @cached_property
    def neighbours(self) -> np.ndarray:
        """One row a cell: its neighbours, then -1 at least once, so that a scan can stop there."""
        degrees = np.diff(self.links.starts)
        table = np.full((len(self), degrees.max(initial=0) + 1), -1, dtype=np.int32)
        table[np.arange(table.shape[1]) < degrees[:, None]] = self.links.others
        return read_only(table)

    @cached_property
    def ranks(self) -> tuple[np.ndarray, ...]:
        """Each cell's place in a few sweeps over the grid, region by region; the best sweep first.

        Exact search covers cells in such an order. It is quickest when the frontier between covered and free cells
        is short, so the first sweep runs along the longer side. Each sweep is followed by its reverse.
        """
        rows, columns = self.positions.T
        by_rows = np.lexsort((columns, rows, self.regions))
        by_columns = np.lexsort((rows, columns, self.regions))
        sweeps = [by_rows, by_columns] if self.shape[0] >= self.shape[1] else [by_columns, by_rows]
        if max(self.shape) > NEARLY_SQUARE * min(self.shape):
            sweeps = sweeps[:1]
        orders = [order for sweep in sweeps for order in (sweep, sweep[::-1])]
        return tuple(read_only(np.argsort(order).astype(np.int32)) for order in orders)


@lru_cache(maxsize=64)
def _shared(graph: CellGraph) -> CellGraph:
    """The first of any equal graphs, whose tables may already be computed."""
    return graph


def grid_graph(mask: np.ndarray, adjacency: str, periodic: bool) -> CellGraph:
    """The graph of the true cells of `mask`."""
    rows, columns = mask.shape
    present = mask.astype(bool).tobytes()
    return _shared(CellGraph((rows, columns), present, adjacency, periodic))
