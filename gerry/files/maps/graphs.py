"""Graphs: GerryChain's JSON in both of networkx's forms, and graphs in memory."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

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


def read_graph_json(document: Record) -> RawMap:
    try:
        nodes = [(_key(node["id"]), node) for node in document["nodes"]]
        if "adjacency" in document:
            if len(document["adjacency"]) != len(nodes):
                raise GerryError("This graph is damaged: it does not have one list of neighbours for each node.")
            lists = zip(nodes, document["adjacency"], strict=True)
            links = [(key, _key(link["id"]), link) for (key, _), neighbours in lists for link in neighbours]
        else:
            edges = document["links" if "links" in document else "edges"]
            links = [(_key(link["source"]), _key(link["target"]), link) for link in edges]
        crs = dict(document.get("graph") or {}).get("crs")
    except KeyError as error:
        raise GerryError(f"This is not a GerryChain graph: {error} is missing from it.") from None
    except TypeError:
        raise GerryError("This is not a GerryChain graph: its nodes and neighbours are not records.") from None
    return _read(nodes, links, crs, both_ways="adjacency" in document or bool(document.get("directed")))


def read_graph(graph: Any) -> RawMap:
    """A networkx graph, or GerryChain's wrapper of one or of a rustworkx graph."""
    if hasattr(graph, "is_rx_graph") and graph.is_rx_graph():  # its own conversion reorders nodes and drops lone ones
        keys = {node: _key(graph.original_nx_node_id_for_internal_node_id(node)) for node in sorted(graph.node_indices)}
        nodes = [(key, graph.node_data(node)) for node, key in keys.items()]
        links = [(keys[a], keys[b], data) for a, b, data in graph.get_rx_graph().weighted_edge_list()]
        return _read(nodes, links, None, both_ways=False)
    graph = graph.to_networkx_graph() if hasattr(graph, "to_networkx_graph") else graph
    nodes = [(_key(node), data) for node, data in graph.nodes(data=True)]
    links = [(_key(a), _key(b), data) for a, b, data in graph.edges(data=True)]
    return _read(nodes, links, graph.graph.get("crs"), both_ways=graph.is_directed())


def listed_pairs(raw: RawMap) -> np.ndarray | None:
    """The pairs of units in a list such as Dave's Redistricting's, {id: [ids]}, if one came with the map and fits."""
    try:
        lists = {key: [*map(as_text, others)] for key, others in json.loads(raw.neighbour_list).items()}
    except (ValueError, TypeError, AttributeError, RecursionError):
        return None
    for name in raw.table.columns:
        if as_text(raw.table[name].iloc[0]) in lists:
            place = {id: unit for unit, id in enumerate(texts(raw.table[name])) if id in lists}
            pairs = [(place[a], place[b]) for a in place for b in lists[a] if b in place and a != b]
            if len(place) == len(raw.table) <= len(pairs):
                return np.array(pairs)
    return None


def _key(node: Any) -> str:
    return as_text(tuple(node) if isinstance(node, list) else node)


def _read(nodes: list[tuple[str, Record]], links: list[tuple[str, str, Record]], crs: Any, both_ways: bool) -> RawMap:
    check_size(len(nodes))
    keys = tuple(key for key, _ in nodes)
    if repeated := [key for key, times in Counter(keys).items() if times > 1]:
        raise GerryError(f"The graph has more than one node with the id {listed(repeated)}.")
    place = {key: unit for unit, key in enumerate(keys)}
    notes = []
    if unknown := sorted({key for link in links for key in link[:2]} - place.keys()):
        notes.append(
            Note(NoteKind.REPAIR, f"Neighbours that are not units of the map are left out: {listed(unknown)}.")
        )
    pairs = {(place[a], place[b]): data for a, b, data in links if a != b and a in place and b in place}
    if both_ways:
        one_way = np.array([pair for pair in pairs if pair[::-1] not in pairs])
        notes += about(NoteKind.REPAIR, one_way, "Neighbours that are listed one way only count both ways")
    shared = {(min(pair), max(pair)): data.get("shared_perim") for pair, data in pairs.items()}
    ordered = sorted(shared)
    edges = np.array(ordered, np.int64).reshape(-1, 2)
    table = tabulate(({k: v for k, v in data.items() if k != "geometry"} for _, data in nodes), len(nodes))
    raw = RawMap(table, notes=notes, keys=keys, edges=edges)

    shapes = [data.get("geometry") for _, data in nodes]
    shapes = [shape if getattr(shape, "geom_type", "").endswith("Polygon") else None for shape in shapes]
    if any(shape is not None for shape in shapes):
        from gerry.files.maps.projection import named_crs

        raw.shapes, raw.crs = np.array(shapes, object), named_crs(_crs_text(crs))
    elif "area" in table:
        raw.geometry = _geometry(table, edges, (shared[pair] for pair in ordered))
        measured = "Compactness rests on the graph's own areas and lengths, in whatever projection they were measured."
        unusable = "The graph's areas and border lengths are incomplete or do not fit, so compactness is not measured."
        notes.append(Note(NoteKind.CHOICE, measured if raw.geometry else unusable))
    return raw


def _crs_text(crs: Any) -> str:
    """GerryChain keeps a system as PROJ's JSON, which ends with its code."""
    code = re.search(r'"authority":\s*"EPSG",\s*"code":\s*(\d+)\s*}\s*}\s*$', str(crs))
    return f"EPSG:{code[1]}" if code else str(crs)


def _geometry(table: "DataFrame", edges: np.ndarray, shared: Iterable[Any]) -> Geometry | None:
    try:
        areas, borders = table["area"].to_numpy(float), np.array(list(shared), float)
        outer = np.nan_to_num(table["boundary_perim"].to_numpy(float))
    except (KeyError, ValueError, TypeError):
        return None
    outer = outer.clip(0)  # it is found by subtraction, so it can be a little under 0
    perimeters = outer + np.bincount(edges.ravel(), borders.repeat(2), len(areas))
    sizes = np.concatenate([areas, borders, perimeters])
    if not (np.isfinite(sizes) & (sizes >= 0)).all() or not areas.any():
        return None
    roundness = np.median(4 * np.pi * areas / perimeters.clip(1e-100) ** 2)
    return Geometry(areas, perimeters, borders) if 1e-3 < roundness <= 1 else None  # else not in one unit of length
