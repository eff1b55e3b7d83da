"""A map's shapes for a canvas: few vertices, small whole numbers, and the borders between units."""

from typing import Any

import numpy as np

from gerry.files.maps.mapfile import MapFile

SIZE = 2**15  # of the longer side
VERTICES, VERTICES_PER_UNIT = 50_000, 10  # the budget is the larger


def outlines(mapfile: MapFile) -> dict[str, Any] | None:
    """Lines are flat lists, [x0, y0, dx1, dy1, ...], with y pointing down. A ring does not repeat its first point."""
    if mapfile.shape_graph is None:
        return None
    import shapely

    from gerry.files.maps.gaps import rays
    from gerry.files.maps.tiling import segments

    shapes = simplify(mapfile.shape_graph.projected())
    left, bottom, right, top = shapely.total_bounds(shapes)
    scale = SIZE / max(right - left, top - bottom)

    def quantise(points: np.ndarray) -> np.ndarray:
        return np.rint((points - (left, top)) * (scale, -scale)).astype(np.int64)

    found = segments(shapes := shapely.orient_polygons(shapes))
    if len(across := mapfile.shape_graph.gaps.borders.index):  # a district's border must show along a street too
        faced = rays(found, shapely.area(shapes))
        faced = faced[faced.pair.isin(across)]
        found.others[faced.segment] = faced.other
    points = quantise(found.points)
    steps = np.diff(points, axis=0).ravel().tolist()
    places = points.tolist()

    def line(first: int, last: int) -> list[int]:
        return places[first] + steps[2 * first : 2 * last]

    rings: list[list[list[int]]] = [[] for _ in shapes]
    bounds = np.searchsorted(found.rings, np.arange(len(found.owners) + 1)).tolist()
    for unit, first, end in zip(found.owners.tolist(), bounds, bounds[1:], strict=False):
        rings[unit].append(line(first, end - 2))

    # A border is a run of one ring's segments with the same unit across them.
    firsts = np.flatnonzero(np.r_[True, (np.diff(found.starts) > 1) | (np.diff(found.others) != 0)])
    lasts = np.r_[firsts[1:], len(found.starts)] - 1
    runs = np.column_stack([found.units[firsts], found.others[firsts], found.starts[firsts], found.starts[lasts] + 1])
    inside = shapely.point_on_surface(shapes[mapfile.shape_graph.hosts])
    return {
        "width": int(points[:, 0].max()),
        "height": int(points[:, 1].max()),
        "rings": rings,
        "borders": [[a, b, line(first, last)] for a, b, first, last in runs.tolist() if a < b or b < 0],
        "points": quantise(shapely.get_coordinates(inside)).tolist(),
        "bridges": mapfile.shape_graph.neighbours("rook").bridges.tolist(),
    }


def simplify(shapes: np.ndarray) -> np.ndarray:
    """Drop detail, more each time, until the budget is met or only the corners where units meet are left."""
    import shapely

    solid = ~shapely.is_empty(shapes)
    budget = max(VERTICES, VERTICES_PER_UNIT * len(shapes))
    tolerance = shapely.length(shapes).sum() / budget / 8
    shapes, before = shapes.copy(), np.inf
    while budget < (vertices := shapely.get_num_coordinates(shapes).sum()) < 0.98 * before:
        shapes[solid] = shapely.coverage_simplify(shapes[solid], tolerance)
        tolerance, before = 2 * tolerance, vertices if np.isfinite(before) else 2 * vertices
    return shapes
