"""The grid, rules and plan in a graph that was exported for GerryChain."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.files.sheets import Position
from gerry.files.sniffing import GRID_GRAPH_KEYS
from gerry.model import checks
from gerry.model.graph import grid_graph
from gerry.model.rules import ADJACENCIES
from gerry.model.workspace import Workspace

Edges = set[tuple[int, int]]
"""Pairs of neighbours, the lower first. As in a grid's own graph, cells are numbered in reading order."""


class _GridNode(NamedTuple):
    position: Position
    votes_for_a: int
    all_votes: int
    district: int


class _GridLayout(NamedTuple):
    """All that decides which cells are neighbours."""

    shape: tuple[int, int]
    periodic: bool
    adjacency: str


def is_grid_graph(record: dict[str, Any]) -> bool:
    nodes = record.get("nodes")
    if not isinstance(nodes, list) or not nodes:
        return False
    return all(isinstance(node, dict) and node.keys() >= set(GRID_GRAPH_KEYS) for node in nodes)


def read_graph(record: dict[str, Any], workspace: Workspace) -> Workspace:
    """The graph's edges give the adjacency and the wrapping. Where they leave a choice, the workspace's stays."""
    limits.CELLS.check(len(record["nodes"]), "The graph")
    nodes = [_read_node(stored) for stored in record["nodes"]]
    positions = {node.position for node in nodes}
    if len(positions) < len(nodes) or len({node.all_votes for node in nodes}) > 1:
        raise GerryError("This graph is not a grid: each node needs a place of its own, and the same number of votes.")
    layout = _find_layout(positions, _read_edges(record, nodes), workspace)

    height, width = layout.shape
    grid: list[list[int | None]] = [[None] * width for _ in range(height)]
    plan = [[0] * width for _ in range(height)]
    for node in nodes:
        row, column = node.position
        grid[row][column] = node.votes_for_a
        plan[row][column] = node.district

    sizes = set(Counter(node.district for node in nodes).values())
    opened = workspace.with_grid(
        tuple(map(tuple, grid)),
        district_size=sizes.pop() if len(sizes) == 1 else workspace.district_size,
        votes_per_cell=nodes[0].all_votes,
        adjacency=layout.adjacency,
        periodic=layout.periodic,
    )
    return replace(opened, drawn=tuple(map(tuple, plan)))


def _read_node(stored: dict[str, Any]) -> _GridNode:
    values = {key: checks.whole_number(stored[key], f"A node's {key}") for key in GRID_GRAPH_KEYS}
    return _GridNode(
        position=(values["row"], values["column"]),
        votes_for_a=values["A"],
        all_votes=values["A"] + values["B"],
        district=values["district"],
    )


def _read_edges(record: dict[str, Any], nodes: list[_GridNode]) -> Edges:
    in_reading_order = sorted(node.position for node in nodes)
    cell_at = {position: cell for cell, position in enumerate(in_reading_order)}
    edges = set()
    try:
        ids = [stored["id"] for stored in record["nodes"]]
        cell_of = {id: cell_at[node.position] for id, node in zip(ids, nodes, strict=True)}
        for id, neighbours in zip(ids, record["adjacency"], strict=True):
            for neighbour in neighbours:
                lower, higher = sorted((cell_of[id], cell_of[neighbour["id"]]))
                edges.add((lower, higher))
    except (KeyError, TypeError, ValueError):
        raise GerryError("This graph's list of neighbours is missing or damaged.") from None
    return edges


def _find_layout(positions: Collection[Position], edges: Edges, workspace: Workspace) -> _GridLayout:
    """The first layout that gives just these edges. The workspace's own choices are tried first."""
    rows = [row for row, _ in positions]
    columns = [column for _, column in positions]
    height = max(rows) + 1
    width = max(columns) + 1
    limits.CELLS.check(height * width, "The graph's grid")

    # The graph leaves out blank cells, so there may have been some below or beside the last.
    shapes = list(product((height, height + 1), (width, width + 1)))
    if _positions_of_voters(workspace) == set(positions):
        shapes.insert(0, workspace.shape)
    wrappings = (workspace.periodic, not workspace.periodic)
    adjacencies = (workspace.adjacency, *ADJACENCIES)
    for shape, periodic, adjacency in product(shapes, wrappings, adjacencies):
        mask = np.zeros(shape, dtype=bool)
        mask[rows, columns] = True
        graph = grid_graph(mask, adjacency, periodic)
        if edges == set(map(tuple, graph.edges.tolist())):
            return _GridLayout(shape, periodic, adjacency)
    raise GerryError("This graph's neighbours are not those of a grid under any of the adjacency rules.")


def _positions_of_voters(workspace: Workspace) -> set[Position]:
    return {(r, c) for r, row in enumerate(workspace.grid) for c, votes in enumerate(row) if votes is not None}
