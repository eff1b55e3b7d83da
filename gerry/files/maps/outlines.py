"""A map's shapes for a canvas: few vertices, small whole numbers, and the borders between units."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gerry.files.maps.mapfile import MapFile

if TYPE_CHECKING:
    from gerry.files.maps.tiling import Segments

SIZE = 2**15  # of the longer side, in whole steps: more would allow a deeper zoom, but send longer numbers
# The budget of vertices is the larger of these. It trades detail against the time to send and draw a map.
VERTICES = 50_000
VERTICES_PER_UNIT = 10
_FIRST_TOLERANCE = 1 / 8  # of the mean length of a segment once the budget is met. It starts low, and doubles.
_STALLED = 0.98  # of the vertices: a round that keeps as many has found little but corners

Line = list[int]  # [x0, y0, dx1, dy1, ...], with y pointing down


class _Lines:
    """Cuts lines out of a list of points. They give steps, and not places, because small numbers pack better."""

    def __init__(self, points: np.ndarray) -> None:
        self._points = points.tolist()
        self._steps = np.diff(points, axis=0).ravel().tolist()

    def between(self, first: int, last: int) -> Line:
        return self._points[first] + self._steps[2 * first : 2 * last]


def outlines(mapfile: MapFile) -> dict[str, Any] | None:
    """What the browser draws a map from, or None if the map has no shapes.

    - `width`, `height`: of the whole map.
    - `rings`: for each unit, a line for each of its closed outlines. A ring does not repeat its first point.
    - `borders`: [unit, other unit, line]. The other unit is -1 along the edge of the map.
    - `points`: for each unit, [x, y] inside it.
    - `bridges`: the pairs of units that are neighbours across water.
    """
    graph = mapfile.shape_graph
    if graph is None:
        return None
    import shapely

    from gerry.files.maps.gaps import cast_rays
    from gerry.files.maps.tiling import segments

    shapes = shapely.orient_polygons(simplify(graph.projected()))
    left, bottom, right, top = shapely.total_bounds(shapes)
    scale = SIZE / max(right - left, top - bottom)

    def on_canvas(points: np.ndarray) -> np.ndarray:
        return np.rint((points - (left, top)) * (scale, -scale)).astype(np.int64)

    found = segments(shapes)
    pairs_across_gaps = graph.gaps.borders.index
    if len(pairs_across_gaps) > 0:  # a district's border must show along a street too
        hits = cast_rays(found, shapely.area(shapes))
        hits = hits[hits.pair.isin(pairs_across_gaps)]
        found.others[hits.segment] = hits.other

    points = on_canvas(found.points)
    lines = _Lines(points)
    inside = shapely.get_coordinates(shapely.point_on_surface(shapes[graph.hosts]))
    return {
        "width": int(points[:, 0].max()),
        "height": int(points[:, 1].max()),
        "rings": _rings(found, lines, unit_count=len(shapes)),
        "borders": _borders(found, lines),
        "points": on_canvas(inside).tolist(),
        "bridges": graph.neighbours("rook").bridges.tolist(),
    }


def _rings(found: "Segments", lines: _Lines, unit_count: int) -> list[list[Line]]:
    ring_count = len(found.unit_of_ring)
    first_points = np.searchsorted(found.ring_of_point, np.arange(ring_count + 1)).tolist()
    rings: list[list[Line]] = [[] for _ in range(unit_count)]
    for ring, unit in enumerate(found.unit_of_ring.tolist()):
        closing_point = first_points[ring + 1] - 1  # the same as its first
        rings[unit].append(lines.between(first_points[ring], closing_point - 1))
    return rings


def _borders(found: "Segments", lines: _Lines) -> list[list[Any]]:
    """A border is a run of one ring's segments that have the same unit across them."""
    next_is_in_new_ring = np.diff(found.starts) > 1
    next_has_new_neighbour = np.diff(found.others) != 0
    breaks = np.flatnonzero(next_is_in_new_ring | next_has_new_neighbour)
    first_segments = np.append(0, breaks + 1)
    last_segments = np.append(breaks, len(found.starts) - 1)

    units = found.units[first_segments].tolist()
    others = found.others[first_segments].tolist()
    first_points = found.starts[first_segments].tolist()
    last_points = (found.starts[last_segments] + 1).tolist()
    borders = []
    for unit, other, first, last in zip(units, others, first_points, last_points, strict=True):
        on_edge_of_map = other < 0
        if on_edge_of_map or unit < other:  # a shared border is sent once
            borders.append([unit, other, lines.between(first, last)])
    return borders


def simplify(shapes: np.ndarray) -> np.ndarray:
    """Drop detail, more each time, until the budget is met or only the corners where units meet are left."""
    import shapely

    shapes = shapes.copy()
    has_land = ~shapely.is_empty(shapes)
    budget = max(VERTICES, VERTICES_PER_UNIT * len(shapes))
    tolerance = _FIRST_TOLERANCE * shapely.length(shapes).sum() / budget
    vertices = shapely.get_num_coordinates(shapes).sum()
    is_first_round = True
    while vertices > budget:
        shapes[has_land] = shapely.coverage_simplify(shapes[has_land], tolerance)
        remaining = shapely.get_num_coordinates(shapes).sum()
        # The first tolerance may just have been too fine.
        if remaining >= _STALLED * vertices and not is_first_round:
            break
        vertices = remaining
        tolerance *= 2
        is_first_round = False
    return shapes
