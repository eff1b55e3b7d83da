"""Shapes made to tile: valid polygons that meet edge to edge. Then borders are found by matching their segments."""

from typing import NamedTuple

import numpy as np
import pandas
import shapely

from gerry.errors import GerryError
from gerry.files.maps.raw_map import check_size
from gerry.model.notes import Note, NoteKind, about

NO_UNIT = -1  # lies across a segment that no other unit shares

_HAIRLINE = 1e-3  # of the median unit's width. Closing wider gaps would mend more, but move true borders further.
_LARGEST_COORDINATE = 1e12  # far beyond any place on Earth, in any unit of length
_SPOTS_CHECKED = 50  # for shapes that lie on top of each other
_DEEPEST_HEAP = 3
_MENDED = (
    "Some borders did not meet exactly. Hairline gaps and overlaps between them were closed, "
    "so a border that is hardly longer than a point is in doubt."
)


class Tiles(NamedTuple):
    shapes: np.ndarray  # with no overlaps or hairline gaps
    slack: float  # how far a border may have moved to close one: 0 if the shapes tiled already
    notes: list[Note]


class Segments(NamedTuple):
    """All the outlines of a map. A ring is a closed outline, and a segment runs from one of its points to the next."""

    points: np.ndarray  # each ring's in turn, with its first again at its end
    ring_of_point: np.ndarray
    unit_of_ring: np.ndarray
    # These have an entry for each segment.
    starts: np.ndarray  # the place of its first point
    units: np.ndarray  # the unit whose outline it is on
    others: np.ndarray  # the unit across it, or NO_UNIT


def pair_codes(first: np.ndarray, second: np.ndarray, count: int) -> np.ndarray:
    """One number for each pair of numbers below `count`, whichever way round, so that numpy can treat pairs as a set.

    >>> pair_codes(np.array([2, 7]), np.array([7, 2]), count=10).tolist()
    [27, 27]
    """
    return np.minimum(first, second) * count + np.maximum(first, second)


def repair(shapes: np.ndarray) -> tuple[np.ndarray, list[Note]]:
    """Valid flat polygons. A unit that has none gets an empty one."""
    vertices = shapely.get_num_coordinates(shapes).sum()
    check_size(units=len(shapes), vertices=vertices)
    shapes = shapely.force_2d(shapes)

    points, unit_of_point = shapely.get_coordinates(shapes, return_index=True)
    on_earth = (np.abs(points) < _LARGEST_COORDINATE).all(axis=1)  # which NaN is not
    shapes[unit_of_point[~on_earth]] = None
    for unit in np.flatnonzero(shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION):
        shapes[unit] = _polygons_of(shapes[unit])
    shapes[shapely.get_dimensions(shapes) < 2] = shapely.Polygon()  # points, lines and missing shapes

    invalid = np.flatnonzero(~shapely.is_valid(shapes))
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    shapes[shapely.is_empty(shapes)] = shapely.Polygon()
    if shapely.is_empty(shapes).all():
        held = "points or lines, not polygons" if vertices else "no shapes"
        raise GerryError(f"This map has {held}, so its units have no borders and no neighbours.")
    notes = about(NoteKind.REPAIR, invalid, "Shapes that cross themselves were repaired")
    return shapely.remove_repeated_points(shapes), notes


def _polygons_of(collection: shapely.GeometryCollection) -> shapely.MultiPolygon:
    members = shapely.get_parts(collection)
    parts = shapely.get_parts(members)  # a member may be a MultiPolygon
    is_polygon = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
    return shapely.MultiPolygon(list(parts[is_polygon]))


def mend(shapes: np.ndarray) -> Tiles:
    """Close the hairline gaps between valid shapes, and give any land that two of them share to the smaller."""
    areas = shapely.area(shapes)
    has_land = areas > 0
    median_width = float(np.median(areas[has_land])) ** 0.5
    slack = _HAIRLINE * median_width
    _refuse_heaps(shapes[has_land])
    if shapely.coverage_is_valid(shapes[has_land], gap_width=slack):
        return Tiles(shapes, slack=0, notes=[])

    mended = shapes.copy()
    mended[has_land] = shapely.coverage_clean(
        shapes[has_land], gap_width=slack, snapping_distance=slack, merge_strategy="min_area"
    )
    still_has_land = shapely.area(mended) > 0
    mended[~still_has_land] = shapely.Polygon()

    # Moving its whole outline by the slack is the most that a unit can lose to hairlines alone.
    land_lost = areas - shapely.area(mended)
    overlapped = np.flatnonzero(land_lost > slack * shapely.length(shapes))
    notes = [Note(NoteKind.REPAIR, _MENDED)]
    notes += about(NoteKind.REPAIR, overlapped, "These units overlap smaller ones, which keep the shared land")
    return Tiles(mended, slack, notes)


def _refuse_heaps(shapes: np.ndarray) -> None:
    """Mending takes time by the square of the shapes that lie on one spot."""
    step = len(shapes) // _SPOTS_CHECKED + 1
    spots = shapely.point_on_surface(shapes[::step])
    hits, _ = shapely.STRtree(shapes).query(spots, predicate="intersects")
    depth = len(hits) / len(spots)
    if depth > _DEEPEST_HEAP:
        raise GerryError(f"The shapes lie on top of each other, about {depth:.0f} deep. Units must lie side by side.")


def segments(shapes: np.ndarray) -> Segments:
    """The segments of shapes that tile. Two units share a border where both have a segment with the same two ends."""
    polygons, unit_of_polygon = shapely.get_parts(shapes, return_index=True)
    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    unit_of_ring = unit_of_polygon[polygon_of_ring]
    starts = np.flatnonzero(ring_of_point[:-1] == ring_of_point[1:])
    units = unit_of_ring[ring_of_point[starts]]

    # Equal points get one number. As a complex number a point is a single value, and adding 0 turns -0 into 0.
    as_complex = (points + 0.0).view(complex).ravel()
    vertex_of_point, vertices = pandas.factorize(as_complex)
    ends = pair_codes(vertex_of_point[starts], vertex_of_point[starts + 1], count=len(vertices))

    # Sorting puts the segments with the same ends side by side.
    order = np.argsort(ends, kind="stable")
    same_as_next = np.flatnonzero(ends[order[:-1]] == ends[order[1:]])
    first = order[same_as_next]
    second = order[same_as_next + 1]
    others = np.full(len(starts), NO_UNIT)
    others[first] = units[second]
    others[second] = units[first]
    return Segments(points, ring_of_point, unit_of_ring, starts, units, others)


def shared_borders(outlines: Segments, unit_count: int) -> pandas.Series:
    """The length of each shared border, by the pair code of its two units."""
    from_lower_unit = outlines.units < outlines.others  # so that each segment counts once
    starts = outlines.starts[from_lower_unit]
    steps = outlines.points[starts + 1] - outlines.points[starts]
    lengths = np.hypot(steps[:, 0], steps[:, 1])
    pairs = pair_codes(outlines.units[from_lower_unit], outlines.others[from_lower_unit], unit_count)
    return pandas.Series(lengths).groupby(pairs).sum()
