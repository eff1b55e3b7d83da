"""The grid, rules and plan in a graph that was exported for GerryChain."""

from collections import Counter
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.files.sniffing import GRID_GRAPH_KEYS
from gerry.model import checks
from gerry.model.graph import grid_graph
from gerry.model.rules import ADJACENCIES
from gerry.model.workspace import Workspace


def is_grid_graph(record: dict[str, Any]) -> bool:
    nodes = record.get("nodes")
    return (
        isinstance(nodes, list)
        and bool(nodes)
        and all(isinstance(n, dict) and {*n} >= {*GRID_GRAPH_KEYS} for n in nodes)
    )


def read_graph(record: dict[str, Any], workspace: Workspace) -> Workspace:
    """The graph's edges give the adjacency and the wrapping. Where they leave a choice, the workspace's stays."""
    limits.CELLS.check(len(nodes := record["nodes"]), "The graph")
    table = [[checks.whole_number(node[name], f"A node's {name}") for name in GRID_GRAPH_KEYS] for node in nodes]
    cells = {(r, c): (a, district) for r, c, a, _, district in table}
    totals = {a + b for _, _, a, b, _ in table}
    if len(cells) < len(nodes) or len(totals) > 1:
        raise GerryError("This graph is not a grid: each node needs a place of its own, and the same number of votes.")
    try:
        order = {place: index for index, place in enumerate(sorted(cells))}
        numbers = {node["id"]: order[r, c] for node, (r, c, *_) in zip(nodes, table, strict=True)}
        edges = {
            tuple(sorted((numbers[node["id"]], numbers[other["id"]])))
            for node, others in zip(nodes, record["adjacency"], strict=True)
            for other in others
        }
    except (KeyError, TypeError, ValueError):
        raise GerryError("This graph's list of neighbours is missing or damaged.") from None
    height, width = (max(axis) + 1 for axis in zip(*cells, strict=True))
    limits.CELLS.check(height * width, "The graph's grid")
    # The graph leaves out blank cells, so there may have been some below or beside the last.
    shapes = list(product((height, height + 1), (width, width + 1)))
    if {(r, c) for r, row in enumerate(workspace.grid) for c, v in enumerate(row) if v is not None} == {*cells}:
        shapes.insert(0, workspace.shape)
    for shape, periodic, adjacency in product(
        shapes, (workspace.periodic, False, True), (workspace.adjacency, *ADJACENCIES)
    ):
        mask = np.zeros(shape, dtype=bool)
        mask[tuple(zip(*cells, strict=True))] = True
        if edges == set(map(tuple, grid_graph(mask, adjacency, periodic).edges.tolist())):
            grid, plan = (
                tuple(tuple(cells.get((r, c), (None, 0))[part] for c in range(shape[1])) for r in range(shape[0]))
                for part in (0, 1)
            )
            sizes = set(Counter(district for _, district in cells.values()).values())
            size = sizes.pop() if len(sizes) == 1 else workspace.district_size
            rules = {"votes_per_cell": totals.pop(), "adjacency": adjacency, "periodic": periodic}
            return replace(workspace.with_grid(grid, district_size=size, **rules), drawn=plan)
    raise GerryError("This graph's neighbours are not those of a grid under any of the adjacency rules.")
