"""Plans and models for other tools: spreadsheets, GerryChain, GIS programs and dimod.

networkx, geopandas and shapely are slow to load, so each is imported where it is used.
"""

import json
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry.errors import GerryError
from gerry.model.checks import Cells
from gerry.model.metrics import Score, score
from gerry.model.plans import as_plan, named_plan
from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.model.units import Geometry

if TYPE_CHECKING:
    from gerry.ising.hamiltonian import Hamiltonian

NAMES = ("place", "party_A", "party_B")  # the properties in which GeoJSON names the map and the two parties
_LONGITUDE_AND_LATITUDE = "EPSG:4326"
_NEEDS_QUOTES = re.compile('[",;|\t\r\n]')  # any of these may be taken for a separator when the file is read
_STARTS_LIKE_A_FORMULA = re.compile(r"\s*[=+\-@'＝＋－＠]|[\t\r]")


def write_table(problem: Problem, plan: Any, id_name: str = "id") -> str:
    """A plan as CSV: in the grid's shape for a grid, and as rows of id and district for a real map."""
    if problem.is_grid:
        return write_plan(plan, problem)
    numbers, names = named_plan(problem, plan)
    districts = [names.get(number, number) for number in numbers.tolist()]
    return write_assignment(problem.units, districts, id_name)


def write_plan(plan: np.ndarray | Cells, problem: Problem) -> str:
    """A grid's plan as CSV of district numbers, with a dot for a cell that is in no district."""
    labels = as_plan(problem, plan)
    lines = [",".join(str(label or ".") for label in row) for row in labels.tolist()]
    if _could_pass_for_votes(labels, problem.district_size):
        lines.insert(0, "# district map")
    return "".join(line + "\n" for line in lines)


def _could_pass_for_votes(labels: np.ndarray, district_size: int) -> bool:
    """Whether the file would lack both signs of a plan: dots, and several districts that all have the right size."""
    has_dots = not labels.all()
    sizes = np.unique_counts(labels).counts
    has_right_sizes = len(sizes) > 1 and (sizes == district_size).all()
    return not (has_dots or has_right_sizes)


def write_assignment(ids: Sequence[str], plan: Sequence[int | str], id_name: str = "id") -> str:
    """CSV of id and district. What a spreadsheet would run as a formula gets an apostrophe, which reading removes.

    >>> write_assignment(["01", "=A1"], [2, 0])
    "id,District\\n01,2\\n'=A1,\\n"
    """
    rows = [(id, str(district or "")) for id, district in zip(ids, plan, strict=True)]
    return _as_csv([(id_name, "District"), *rows])


def write_districts(scored: Score, parties: Sequence[str]) -> str:
    """CSV with a row for each district. The margin is the winner's lead, in points of the two-party vote."""
    rows = [["District", "People", *parties, "Winner", "Margin"]]
    for district in scored.districts:
        amounts = [f"{amount:.12g}" for amount in (district.population, *district.votes.values())]
        winner = parties[PARTIES.index(district.winner)] if district.winner else ""
        margin = ""
        if district.share is not None:
            lead = abs(2 * district.share - 1)
            margin = f"{float(100 * lead):.6g}"
        rows.append([district.name, *amounts, winner, margin])
    return _as_csv(rows)


def _as_csv(rows: Sequence[Sequence[str]]) -> str:
    return "".join(",".join(map(_csv_field, row)) + "\n" for row in rows)


def _csv_field(text: str) -> str:
    text = inert(text)
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text


def inert(text: str) -> str:
    """The text, after an apostrophe if a spreadsheet would run it as a formula."""
    return "'" + text if _STARTS_LIKE_A_FORMULA.match(text) else text


def write_graph(problem: Problem, plan: Any) -> str:
    """JSON for `gerrychain.Graph.from_json`. Each node has population, A, B and district.

    A grid's nodes also have row and column. A real map's go by their ids, and have GerryChain's sizes if known.
    """
    import networkx as nx

    graph = problem.graph.to_networkx()
    for name, values in _node_attributes(problem, plan).items():
        nx.set_node_attributes(graph, dict(enumerate(values.tolist())), name)

    units = problem.source
    if units is not None:
        if units.geometry:
            edges = map(tuple, units.edges.tolist())
            borders = dict(zip(edges, units.geometry.borders.tolist(), strict=True))
            nx.set_edge_attributes(graph, borders, "shared_perim")
        graph = nx.relabel_nodes(graph, dict(enumerate(units.ids)))
    return json.dumps(nx.adjacency_data(graph))


def _node_attributes(problem: Problem, plan: Any) -> dict[str, np.ndarray]:
    """For each attribute, its value at every node."""
    districts = as_plan(problem, plan)[problem.graph.mask]
    units = problem.source
    if units is None:
        a, b = problem.ballots.whole
        rows, columns = problem.cells.positions.T
        return {"district": districts, "A": a, "B": b, "population": a + b, "row": rows, "column": columns}

    a, b = units.votes
    attributes = {"district": districts, "A": a, "B": b, "population": units.population}
    if units.geometry:
        outer = _outer_borders(units.geometry, units.edges)
        attributes |= {"area": units.geometry.areas, "boundary_perim": outer, "boundary_node": outer != 0}
    return attributes


def _outer_borders(geometry: Geometry, edges: np.ndarray) -> np.ndarray:
    """How much of each unit's perimeter it shares with no neighbour."""
    perimeters = geometry.perimeters
    at_both_ends = geometry.borders.repeat(2)
    shared = np.bincount(edges.ravel(), weights=at_both_ends, minlength=len(perimeters))
    return np.where(np.isclose(perimeters, shared), 0.0, perimeters - shared)


def write_geojson(problem: Problem, plan: Any, shapes: Any = None, about: Sequence[str] = ()) -> str:
    """One feature a district, in longitude and latitude if the map says where it is.

    `shapes` stands in for the problem's own, and `about` has the values of the properties in `NAMES`.
    """
    if shapes is None:
        shapes = shapes_of(problem)
    import geopandas
    import shapely

    labels, names = named_plan(problem, plan)
    districts = score(problem, plan).districts
    properties = [
        {
            "district": district.name if names else district.number,
            "population": district.population,
            **district.votes,
            "winner": district.winner,
            **dict(zip(NAMES, about, strict=False)),
        }
        for district in districts
    ]
    merged = [shapely.union_all(shapes.to_numpy()[labels == district.number]) for district in districts]
    outlines = geopandas.GeoSeries(merged, crs=shapes.crs)
    if shapes.crs is not None:
        outlines = outlines.to_crs(_LONGITUDE_AND_LATITUDE).map(_cut_at_date_line)
    anticlockwise = shapely.orient_polygons(outlines.to_numpy())  # as RFC 7946 asks of outer rings
    return geopandas.GeoDataFrame(properties, geometry=anticlockwise).to_json(drop_id=True)


def _cut_at_date_line(shape: Any) -> Any:
    """RFC 7946 keeps longitudes from -180 to 180, and cuts a shape in two where it crosses the date line."""
    import shapely.affinity

    west, _, east, _ = shape.bounds
    jumps = east - west >= 180  # from one end of the scale to the other: no district is really so wide
    within_range = west >= -180 and east <= 180
    if shape.is_empty or (within_range and not jumps):
        return shape
    if jumps:
        shape = shapely.transform(shape, _with_longitudes_from_0_to_360)
    shape = shapely.make_valid(shape, method="structure")

    world = shapely.box(xmin=-180, ymin=-90, xmax=180, ymax=90)
    parts = []
    for turn in (-360, 0, 360):
        turned = shapely.affinity.translate(shape, xoff=turn)
        inside = shapely.intersection(turned, world)
        parts += [part for part in shapely.get_parts(inside) if part.area]
    return shapely.MultiPolygon(parts)


def _with_longitudes_from_0_to_360(points: np.ndarray) -> np.ndarray:
    longitudes, latitudes = points.T
    return np.column_stack([longitudes % 360, latitudes])


def shapes_of(problem: Problem) -> Any:
    """The GeoSeries of a real map's units. It is an error if there is none."""
    if problem.source is None or problem.source.shapes is None:
        raise GerryError("GeoJSON needs a map with shapes, and this one has none. Save the plan as CSV.")
    return problem.source.shapes


def write_qubo(hamiltonian: "Hamiltonian", weights: Mapping[str, float]) -> str:
    """JSON for `dimod.BinaryQuadraticModel.from_serializable`."""
    return json.dumps(hamiltonian.model(weights).to_serializable())
