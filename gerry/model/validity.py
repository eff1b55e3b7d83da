"""The one check that decides whether a plan is valid. It shares no code with the methods."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from gerry.errors import GerryError
from gerry.model import checks
from gerry.model.problem import Problem
from gerry.wording.numbers import dimensions

LARGEST_LABEL = 2**31 - 1


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a plan, and the cells, as (row, column) from 0, where it is wrong."""

    kind: str  # unassigned, on_blank, too_small, too_big or in_pieces
    district: int | None
    cells: tuple[tuple[int, int], ...]
    message: str

    def __str__(self) -> str:
        return self.message


def misfit(name: str, shape: tuple[int, ...], grid: tuple[int, ...]) -> GerryError:
    return GerryError(f"The {name} has {dimensions(*shape)}, but the grid has {grid[0]} and {grid[1]}.")


def as_plan(problem: Problem, plan: Any) -> np.ndarray:
    """Read a table of district numbers that has the problem's shape. 0, None and NaN mean no district."""
    rows = checks.cells(plan, "plan", LARGEST_LABEL)
    array = np.array([[label or 0 for label in row] for row in rows], dtype=np.int64)
    if array.shape != problem.graph.shape:
        raise misfit("plan", array.shape, problem.graph.shape)
    return array


def find_faults(problem: Problem, plan: np.ndarray) -> tuple[Fault, ...]:
    """Everything that keeps `plan` from being valid: nothing, if it is."""
    graph = problem.graph
    labels = plan[graph.mask]
    faults = []

    def add(kind: str, district: int | None, positions: np.ndarray, message: str) -> None:
        where = tuple((row, column) for row, column in positions.tolist())
        faults.append(Fault(kind, district, where, message.format(first=checks.place(*where[0]))))

    if (on_blank := (plan != 0) & ~graph.mask).any():
        add("on_blank", None, np.argwhere(on_blank), "The blank cell at {first} is in a district.")
    if len(loose := graph.positions[labels == 0]):
        count = "1 cell is" if len(loose) == 1 else f"{len(loose)} cells are"
        add("unassigned", None, loose, count + " in no district, starting at {first}.")

    within = nx.Graph()
    within.add_nodes_from(range(len(graph)))
    within.add_edges_from(graph.edges[labels[graph.edges[:, 0]] == labels[graph.edges[:, 1]]].tolist())
    districts: dict[int, list[set[int]]] = defaultdict(list)
    for piece in nx.connected_components(within):
        districts[int(labels[min(piece)])].append(piece)
    districts.pop(0, None)

    for district, pieces in sorted(districts.items()):
        size = sum(map(len, pieces))
        if size != problem.district_size:
            kind = "too_small" if size < problem.district_size else "too_big"
            has = f"it has {size} of {problem.district_size} cells"
            add(
                kind,
                district,
                graph.positions[labels == district],
                f"District {district} is {kind.replace('_', ' ')}: {has}.",
            )
        if len(pieces) > 1:
            strays = sorted(cell for piece in sorted(pieces, key=len, reverse=True)[1:] for cell in piece)
            message = f"District {district} is in {len(pieces)} pieces: {{first}} is cut off from the rest."
            add("in_pieces", district, graph.positions[strays], message)
    return tuple(faults)
