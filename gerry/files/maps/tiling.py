"""Shapes made to tile: valid polygons that meet edge to edge. Then borders are found by matching their segments."""

from typing import NamedTuple

import numpy as np
import pandas
import shapely

from gerry.errors import GerryError
from gerry.files.maps.raw_map import check_size
from gerry.model.notes import Note, NoteKind, about

HAIRLINE = 1e-3  # of the median unit's width
_MENDED = (
    "Some borders did not meet exactly. Hairline gaps and overlaps between them were closed, "
    "so a border that is hardly longer than a point is in doubt."
)


class Segments(NamedTuple):
    """Each ring's vertices in turn. A segment runs from a vertex to the next one of its ring."""

    points: np.ndarray
    rings: np.ndarray  # of each point
    owners: np.ndarray  # the unit of each ring
    starts: np.ndarray  # each segment's first point
    units: np.ndarray  # each segment's unit
    others: np.ndarray  # and the unit across it, or -1


def repair(shapes: np.ndarray) -> tuple[np.ndarray, list[Note]]:
    """Valid flat polygons. A unit that has none gets an empty one."""
    sizes = shapely.get_num_coordinates(shapes)
    check_size(len(shapes), vertices=sizes.sum())
    shapes = shapely.force_2d(shapes)
    points, units = shapely.get_coordinates(shapes, return_index=True)
    shapes[units[~(np.abs(points) < 1e12).all(axis=1)]] = None
    for unit in np.flatnonzero(shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION):
        parts = shapely.get_parts(shapely.get_parts(shapes[unit]))
        shapes[unit] = shapely.MultiPolygon(list(parts[shapely.get_type_id(parts) == shapely.GeometryType.POLYGON]))
    shapes[shapely.get_dimensions(shapes) < 2] = shapely.Polygon()
    invalid = np.flatnonzero(~shapely.is_valid(shapes))
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    shapes[shapely.is_empty(shapes)] = shapely.Polygon()
    if shapely.is_empty(shapes).all():
        held = "points or lines, not polygons" if sizes.any() else "no shapes"
        raise GerryError(f"This map has {held}, so its units have no borders and no neighbours.")
    return shapely.remove_repeated_points(shapes), about(
        NoteKind.REPAIR, invalid, "Shapes that cross themselves were repaired"
    )


def mend(shapes: np.ndarray) -> tuple[np.ndarray, float, list[Note]]:
    """The shapes with no overlaps or hairline gaps, and how far a border may have moved to close one."""
    areas = shapely.area(shapes)
    solid = areas > 0
    slack = HAIRLINE * float(np.median(areas[solid])) ** 0.5
    _refuse_heaps(shapes[solid])
    if shapely.coverage_is_valid(shapes[solid], gap_width=slack):
        return shapes, 0, []
    mended = shapes.copy()
    mended[solid] = shapely.coverage_clean(
        shapes[solid], gap_width=slack, snapping_distance=slack, merge_strategy="min_area"
    )
    mended[~(shapely.area(mended) > 0)] = shapely.Polygon()
    overlapped = np.flatnonzero(areas - shapely.area(mended) > slack * shapely.length(shapes))
    notes = [Note(NoteKind.REPAIR, _MENDED)]
    return (
        mended,
        slack,
        notes + about(NoteKind.REPAIR, overlapped, "These units overlap smaller ones, which keep the shared land"),
    )


def _refuse_heaps(shapes: np.ndarray) -> None:
    """Mending takes time by the square of the shapes that lie on one spot."""
    inside = shapely.point_on_surface(shapes[:: len(shapes) // 50 + 1])
    spots, _ = shapely.STRtree(shapes).query(inside, "intersects")
    if (depth := len(spots) / len(inside)) > 3:
        raise GerryError(f"The shapes lie on top of each other, about {depth:.0f} deep. Units must lie side by side.")


def segments(shapes: np.ndarray) -> Segments:
    polygons, units = shapely.get_parts(shapes, return_index=True)
    outlines, parts = shapely.get_rings(polygons, return_index=True)
    points, rings = shapely.get_coordinates(outlines, return_index=True)
    owners = units[parts]
    vertices, distinct = pandas.factorize((points + 0.0).view(complex).ravel())
    starts = np.flatnonzero(rings[:-1] == rings[1:])
    a, b = vertices[starts], vertices[starts + 1]
    keys = np.minimum(a, b) * len(distinct) + np.maximum(a, b)
    order = np.argsort(keys, kind="stable")
    twins = np.flatnonzero(keys[order[:-1]] == keys[order[1:]])
    first, second = order[twins], order[twins + 1]
    units, others = owners[rings[starts]], np.full(len(starts), -1)
    others[first], others[second] = units[second], units[first]
    return Segments(points, rings, owners, starts, units, others)


def shared_borders(found: Segments, count: int) -> pandas.Series:
    """The length of each shared border, under the code `lower unit * count + higher unit`."""
    once = found.units < found.others
    starts = found.starts[once]
    lengths = np.hypot(*(found.points[starts + 1] - found.points[starts]).T)
    return pandas.Series(lengths).groupby(found.units[once] * count + found.others[once]).sum()
