"""Graphs: GerryChain's JSON in both of networkx's forms, and graphs in memory."""

import json
import re
from collections import Counter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps.columns import as_text, texts
from gerry.files.maps.raw_map import RawMap, check_size, tabulate
from gerry.model.notes import Note, NoteKind, about
from gerry.model.units import Geometry
from gerry.plurals import listed

if TYPE_CHECKING:
    from pandas import DataFrame

Record = dict[str, Any]

# GerryChain keeps a coordinate system as PROJ's JSON, which ends with "id": {"authority": "EPSG", "code": 26915}}.
_FINAL_EPSG_CODE = re.compile(r'"authority":\s*"EPSG",\s*"code":\s*(?P<code>\d+)\s*}\s*}\s*$')
_LEAST_ROUNDNESS = 1e-3  # a median Polsby-Popper score that no real units fall to
_SIZES_USED = "Compactness rests on the graph's own areas and lengths, in whatever projection they were measured."
_SIZES_UNUSABLE = "The graph's areas and border lengths are incomplete or do not fit, so compactness is not measured."


class _Node(NamedTuple):
    key: str
    data: Record


class _Link(NamedTuple):
    source: str  # a node's key
    target: str
    data: Record


def read_graph_json(document: Record) -> RawMap:
    """A graph in networkx's adjacency form, or in its node-link form."""
    try:
        nodes = [_Node(_key(node["id"]), node) for node in document["nodes"]]
        links = _adjacency_links(document, nodes) if "adjacency" in document else _listed_links(document)
        crs = dict(document.get("graph") or {}).get("crs")
    except KeyError as error:
        raise GerryError(f"This is not a GerryChain graph: {error} is missing from it.") from None
    except TypeError:
        raise GerryError("This is not a GerryChain graph: its nodes and neighbours are not records.") from None
    expect_both_ways = "adjacency" in document or bool(document.get("directed"))
    return _raw_map(nodes, links, crs, expect_both_ways)


def _adjacency_links(document: Record, nodes: list[_Node]) -> list[_Link]:
    if len(document["adjacency"]) != len(nodes):
        raise GerryError("This graph is damaged: it does not have one list of neighbours for each node.")
    links = []
    for node, neighbours in zip(nodes, document["adjacency"], strict=True):
        links += [_Link(node.key, _key(neighbour["id"]), neighbour) for neighbour in neighbours]
    return links


def _listed_links(document: Record) -> list[_Link]:
    records = document["links"] if "links" in document else document["edges"]  # by the version of networkx
    return [_Link(_key(record["source"]), _key(record["target"]), record) for record in records]


def read_graph(graph: Any) -> RawMap:
    """A networkx graph, or GerryChain's wrapper of one or of a rustworkx graph."""
    if hasattr(graph, "is_rx_graph") and graph.is_rx_graph():
        return _read_rustworkx(graph)
    if hasattr(graph, "to_networkx_graph"):
        graph = graph.to_networkx_graph()
    nodes = [_Node(_key(node), data) for node, data in graph.nodes(data=True)]
    links = [_Link(_key(source), _key(target), data) for source, target, data in graph.edges(data=True)]
    return _raw_map(nodes, links, crs=graph.graph.get("crs"), expect_both_ways=graph.is_directed())


def _read_rustworkx(graph: Any) -> RawMap:
    """GerryChain's own conversion to networkx would reorder the nodes, and drop those with no neighbours."""
    keys = {node: _key(graph.original_nx_node_id_for_internal_node_id(node)) for node in sorted(graph.node_indices)}
    nodes = [_Node(key, graph.node_data(node)) for node, key in keys.items()]
    edges = graph.get_rx_graph().weighted_edge_list()
    links = [_Link(keys[source], keys[target], data) for source, target, data in edges]
    return _raw_map(nodes, links, crs=None, expect_both_ways=False)


def _key(node: Any) -> str:
    """A node's key as text. JSON has turned a tuple, such as a grid's (row, column), into a list."""
    return as_text(tuple(node) if isinstance(node, list) else node)


def _raw_map(nodes: list[_Node], links: list[_Link], crs: Any, expect_both_ways: bool) -> RawMap:
    """`expect_both_ways` says that the graph's form gives each pair of neighbours twice, once from each side."""
    check_size(units=len(nodes))
    keys = tuple(node.key for node in nodes)
    repeated = [key for key, times in Counter(keys).items() if times > 1]
    if repeated:
        raise GerryError(f"The graph has more than one node with the id {listed(repeated)}.")
    border_of_edge, notes = _edges(keys, links, expect_both_ways)
    ordered_edges = sorted(border_of_edge)
    edges = np.array(ordered_edges, dtype=np.int64).reshape(-1, 2)
    table = tabulate(map(_columns, nodes), count=len(nodes))
    raw = RawMap(table, notes=notes, keys=keys, edges=edges)

    shapes = [_polygon(node) for node in nodes]
    if any(shape is not None for shape in shapes):
        from gerry.files.maps.projection import named_crs

        raw.shapes = np.array(shapes, dtype=object)
        raw.crs = named_crs(_crs_text(crs))
    elif "area" in table:
        raw.geometry = _geometry(table, edges, border_lengths=[border_of_edge[edge] for edge in ordered_edges])
        if raw.geometry:
            raw.notes.append(Note(NoteKind.CHOICE, _SIZES_USED))
        else:
            raw.notes.append(Note(NoteKind.REPAIR, _SIZES_UNUSABLE))
    return raw


def _edges(
    keys: tuple[str, ...], links: list[_Link], expect_both_ways: bool
) -> tuple[dict[tuple[int, int], Any], list[Note]]:
    """Each pair of neighbours once, the lower unit first, with what the graph gives as the length of their border."""
    unit_of = {key: unit for unit, key in enumerate(keys)}
    unknown = set()
    given = {}
    for source, target, data in links:
        if source not in unit_of or target not in unit_of:
            unknown |= {key for key in (source, target) if key not in unit_of}
        elif source != target:
            given[unit_of[source], unit_of[target]] = data

    notes = []
    if unknown:
        text = f"Neighbours that are not units of the map are left out: {listed(sorted(unknown))}."
        notes.append(Note(NoteKind.REPAIR, text))
    if expect_both_ways:
        one_way = np.array([(a, b) for a, b in given if (b, a) not in given])
        notes += about(NoteKind.REPAIR, one_way, "Neighbours that are listed one way only count both ways")
    border_of_edge = {(min(pair), max(pair)): data.get("shared_perim") for pair, data in given.items()}
    return border_of_edge, notes


def _columns(node: _Node) -> Record:
    return {name: value for name, value in node.data.items() if name != "geometry"}


def _polygon(node: _Node) -> Any:
    """A node's shape, if it has a Polygon or a MultiPolygon, and otherwise None."""
    shape = node.data.get("geometry")
    return shape if getattr(shape, "geom_type", "").endswith("Polygon") else None


def _crs_text(crs: Any) -> str:
    epsg = _FINAL_EPSG_CODE.search(str(crs))
    return f"EPSG:{epsg['code']}" if epsg else str(crs)


def _geometry(table: "DataFrame", edges: np.ndarray, border_lengths: list[Any]) -> Geometry | None:
    """The sizes that GerryChain keeps in a graph, or None if they are incomplete or do not fit each other."""
    try:
        areas = table["area"].to_numpy(float)
        borders = np.array(border_lengths, dtype=float)
        outer = np.nan_to_num(table["boundary_perim"].to_numpy(float))  # only units on the map's edge have one
    except (KeyError, ValueError, TypeError):
        return None
    outer = outer.clip(min=0)  # it is found by subtraction, so it can be a little under 0
    shared = np.bincount(edges.ravel(), weights=borders.repeat(2), minlength=len(areas))
    perimeters = outer + shared
    sizes = np.concatenate([areas, borders, perimeters])
    if not (np.isfinite(sizes) & (sizes >= 0)).all() or not areas.any():
        return None

    # No shape is rounder than a circle. An impossible score shows that areas and lengths are in different units.
    nonzero_perimeters = perimeters.clip(min=1e-100)
    roundness = np.median(4 * np.pi * areas / nonzero_perimeters**2)
    if not _LEAST_ROUNDNESS < roundness <= 1:
        return None
    return Geometry(areas=areas, perimeters=perimeters, borders=borders)


def listed_pairs(raw: RawMap) -> np.ndarray | None:
    """The pairs of units in a list such as Dave's Redistricting's, {id: [ids]}, if one came with the map and fits.

    It fits if some column of the map has all its ids in the list, with at least one neighbour a unit on average.
    """
    try:
        document = json.loads(raw.neighbour_list)
        neighbours_of = {id: [as_text(other) for other in others] for id, others in document.items()}
    except (ValueError, TypeError, AttributeError, RecursionError):
        return None

    unit_count = len(raw.table)
    for name in raw.table.columns:
        column = raw.table[name]
        if as_text(column.iloc[0]) not in neighbours_of:
            continue
        unit_of = {id: unit for unit, id in enumerate(texts(column)) if id in neighbours_of}
        pairs = []
        for id, unit in unit_of.items():
            pairs += [(unit, unit_of[other]) for other in neighbours_of[id] if other in unit_of and other != id]
        if len(unit_of) == unit_count and len(pairs) >= unit_count:
            return np.array(pairs)
    return None
