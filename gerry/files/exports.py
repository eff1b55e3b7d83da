"""Plans and models for other tools: spreadsheets, GerryChain, GIS programs and dimod."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry.errors import GerryError
from gerry.model.checks import Cells
from gerry.model.metrics import Score, score
from gerry.model.problem import Problem
from gerry.model.validity import as_plan, named_plan

if TYPE_CHECKING:
    from gerry.ising.hamiltonian import Hamiltonian

NAMES = "place", "party_A", "party_B"


def write_table(problem: Problem, plan: Any, id_name: str = "id") -> str:
    """CSV: a grid's plan in the grid's shape, and a real map's as id and district."""
    if problem.is_grid:
        return write_plan(plan, problem)
    numbers, names = named_plan(problem, plan)
    return write_assignment(problem.units, [names.get(number, number) for number in numbers.tolist()], id_name)


def write_plan(plan: np.ndarray | Cells, problem: Problem) -> str:
    """CSV of district numbers, with a dot for a cell that is in no district. It has a title if it looks like votes."""
    labels = as_plan(problem, plan)
    sizes = np.unique_counts(labels).counts
    like_votes = labels.all() and (len(sizes) == 1 or (sizes != problem.district_size).any())
    rows = (",".join(str(label or ".") for label in row) + "\n" for row in labels.tolist())
    return "# district map\n" * bool(like_votes) + "".join(rows)


def write_assignment(ids: Sequence[str], plan: Sequence[int | str], id_name: str = "id") -> str:
    """CSV of id and district. What a spreadsheet would run as a formula gets an apostrophe, which reading removes.

    >>> write_assignment(["01", "=A1"], [2, 0])
    "id,District\\n01,2\\n'=A1,\\n"
    """
    rows = [(id_name, "District"), *zip(ids, plan, strict=True)]
    return "".join(f"{cell(id)},{cell(str(district or ''))}\n" for id, district in rows)


def write_districts(scored: Score, parties: Sequence[str]) -> str:
    """CSV with a row for each district. The margin is the winner's lead, in points of the two-party vote."""
    rows = [["District", "People", *parties, "Winner", "Margin"]]
    for each in scored.districts:
        winner = parties[each.winner == "B"] if each.winner else ""
        margin = "" if each.share is None else f"{float(100 * abs(2 * each.share - 1)):.6g}"
        rows.append([each.name, *(f"{n:.12g}" for n in (each.population, *each.votes.values())), winner, margin])
    return "".join(",".join(map(cell, row)) + "\n" for row in rows)


def cell(text: str) -> str:
    text = inert(text)
    return '"' + text.replace('"', '""') + '"' if re.search('[",;|\t\r\n]', text) else text


def inert(id: str) -> str:
    return "'" + id if re.match(r"\s*[=+\-@'＝＋－＠]|[\t\r]", id) else id


def write_graph(problem: Problem, plan: Any) -> str:
    """JSON for `gerrychain.Graph.from_json`. Each node has population, A, B and district.

    A grid's nodes also have row and column. A real map's go by their ids, and have GerryChain's sizes if known.
    """
    import networkx as nx  # slow to load

    graph, units = problem.graph.to_networkx(), problem.source
    columns = {"district": as_plan(problem, plan)[problem.graph.mask]}
    columns |= dict(zip("AB", problem.ballots.whole if units is None else units.votes, strict=True))
    if units is None:
        columns["population"] = columns["A"] + columns["B"]
        columns["row"], columns["column"] = problem.cells.positions.T
    else:
        columns["population"] = units.population
        if sizes := units.geometry:
            shared = np.bincount(units.edges.ravel(), sizes.borders.repeat(2), len(graph))
            outer = np.where(np.isclose(sizes.perimeters, shared), 0.0, sizes.perimeters - shared)
            columns |= {"area": sizes.areas, "boundary_perim": outer, "boundary_node": outer != 0}
            borders = zip(map(tuple, units.edges.tolist()), sizes.borders.tolist(), strict=True)
            nx.set_edge_attributes(graph, dict(borders), "shared_perim")
    for name, values in columns.items():
        nx.set_node_attributes(graph, dict(enumerate(values.tolist())), name)
    return json.dumps(
        nx.adjacency_data(graph if units is None else nx.relabel_nodes(graph, dict(enumerate(units.ids))))
    )


def write_geojson(problem: Problem, plan: Any, shapes: Any = None, about: Sequence[str] = ()) -> str:
    """One feature a district, in longitude and latitude if the map says where it is. `about` gives the `NAMES`."""
    shapes = shapes_of(problem) if shapes is None else shapes
    import geopandas
    import shapely

    (labels, names), districts = named_plan(problem, plan), score(problem, plan).districts
    table = [
        {
            "district": each.name if names else each.number,
            "population": each.population,
            **each.votes,
            "winner": each.winner,
            **dict(zip(NAMES, about, strict=False)),
        }
        for each in districts
    ]
    merged = [shapely.union_all(shapes.to_numpy()[labels == each.number]) for each in districts]
    outlines = geopandas.GeoSeries(merged, crs=shapes.crs)
    if shapes.crs is not None:
        outlines = outlines.to_crs(4326).map(_within_180)
    return geopandas.GeoDataFrame(table, geometry=shapely.orient_polygons(outlines.to_numpy())).to_json(drop_id=True)


def _within_180(shape: Any) -> Any:
    """RFC 7946 keeps longitudes from -180 to 180, and cuts a shape in two where it crosses the date line."""
    import shapely.affinity

    west, _, east, _ = shape.bounds
    if shape.is_empty or (west >= -180 and east <= 180 and east - west < 180):
        return shape
    if east - west >= 180:  # it leaps from one end of the scale to the other
        shape = shapely.transform(shape, lambda points: np.column_stack([points[:, 0] % 360, points[:, 1]]))
    shape, parts = shapely.make_valid(shape, method="structure"), []
    for turn in (-360, 0, 360):
        part = shapely.intersection(shapely.affinity.translate(shape, turn), shapely.box(-180, -90, 180, 90))
        parts += [each for each in shapely.get_parts(part) if each.area]
    return shapely.MultiPolygon(parts)


def shapes_of(problem: Problem) -> Any:
    if problem.source is None or problem.source.shapes is None:
        raise GerryError("GeoJSON needs a map with shapes, and this one has none. Save the plan as CSV.")
    return problem.source.shapes


def write_qubo(hamiltonian: "Hamiltonian", weights: Mapping[str, float]) -> str:
    """JSON for `dimod.BinaryQuadraticModel.from_serializable`."""
    return json.dumps(hamiltonian.model(weights).to_serializable())
