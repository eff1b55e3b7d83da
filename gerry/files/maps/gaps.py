"""Neighbours that face each other across a thin gap: a sliver left by simplifying, or a street.

Short rays go straight out from every piece of outline that no other unit shares. Two units are neighbours if many
rays of one meet the other, so that the gap is far longer than it is wide. Units that are diagonally opposite at a
crossroads do not face each other.

A unit's *width* is the root of its area. The thresholds were found by trial: looser ones miss fewer true neighbours,
but take more rivers for slivers.
"""

from typing import NamedTuple

import numpy as np
import pandas
import shapely

from gerry.files.maps.tiling import NO_UNIT, Segments, pair_codes

_REACH = 0.12  # the length of a ray, in widths of its unit
_SPACING = 1 / 40  # between rays, in widths
_MOST_RAYS = 1_500_000  # a map that would need more gets them further apart
_RAYS_AT_A_TIME = 200_000  # to bound the memory

# A map's shapes are *loose*, and do not fit together, if more than this share of its borders lies along gaps.
_LOOSE_MAP = 0.03
_LOOSE_UNIT = 0.6  # the same for one unit, as a share of its outline
_THIN = 2.0  # every gap must be this many times as long as it is wide
_WIDE_GAP_QUANTILE = 0.9  # of a loose map's gaps: the width of its streets, less a few outliers

# Where shapes do fit, a gap is more likely to be water. It must then be thinner, and narrow too.
_VERY_THIN = 8.0
_WIDEST_GAP = 0.004  # in widths of the smaller unit
_WIDEST_GAP_IF_TOUCHING = 0.03  # for two units that touch somewhere


class Gaps(NamedTuple):
    borders: pandas.Series  # the length of each, by the pair code of its two units
    width: float  # of a wide one, if the map's shapes are loose; otherwise 0


class _Shore(NamedTuple):
    """The segments that no other unit shares."""

    segments: np.ndarray  # their places among all segments
    units: np.ndarray
    starts: np.ndarray  # points
    vectors: np.ndarray  # from there to their ends


class _Rays(NamedTuple):
    sources: np.ndarray  # the place in the shore of the segment that each leaves from
    origins: np.ndarray  # points
    vectors: np.ndarray  # from there to their ends
    reaches: np.ndarray  # their lengths
    outline_lengths: np.ndarray  # how much of its unit's outline each stands for


def find_gaps(shapes: np.ndarray, outlines: Segments, shared_length: float) -> Gaps:
    """The borders that lie along thin gaps. `shared_length` is that of all the borders that do meet."""
    hits = cast_rays(outlines, shapely.area(shapes))
    # A gap has two sides, and each is measured by the rays of its own unit.
    sides = hits.groupby(["pair", "unit", "other"]).agg(length=("length", "sum"), gap=("gap", "mean"))
    sides = sides[sides.length >= _THIN * sides.gap].reset_index()

    length_along_gaps = sides.length.sum() / 2
    if length_along_gaps > _LOOSE_MAP * (shared_length + length_along_gaps):
        width = float(sides.gap.quantile(_WIDE_GAP_QUANTILE))
    else:
        width = 0.0
        sides = _without_water(sides, shapes)
    return Gaps(borders=sides.length.groupby(sides.pair).min(), width=width)


def _without_water(sides: pandas.DataFrame, shapes: np.ndarray) -> pandas.DataFrame:
    """On a map whose shapes fit: the sides of slivers, and of gaps that run round most of a unit."""
    unit = sides.unit.to_numpy()
    other = sides.other.to_numpy()
    length_along_gaps = np.bincount(unit, weights=sides.length, minlength=len(shapes))
    is_loose = length_along_gaps > _LOOSE_UNIT * shapely.length(shapes)

    areas = shapely.area(shapes)
    smaller_width = np.sqrt(np.minimum(areas[unit], areas[other]))
    touching = shapely.intersects(shapes[unit], shapes[other])
    widest = np.where(touching, _WIDEST_GAP_IF_TOUCHING, _WIDEST_GAP) * smaller_width
    is_sliver = (sides.gap <= widest) & (sides.length >= _VERY_THIN * sides.gap)
    return sides[is_sliver | is_loose[unit] | is_loose[other]]


def cast_rays(outlines: Segments, areas: np.ndarray) -> pandas.DataFrame:
    """A row for each ray that meets another unit. The shapes must be oriented, with their outsides on the right.

    A row has the `segment` and the `unit` that the ray left, the `other` unit, their `pair` code, the `gap` that it
    crossed, and the `length` of outline that it stands for.
    """
    shore = _shore(outlines)
    rays = _spread_rays(shore, widths=np.sqrt(areas))
    nearest = _crossings(rays, shore).sort_values("gap").drop_duplicates("ray")
    sources = rays.sources[nearest.ray]
    nearest = nearest.assign(
        segment=shore.segments[sources], unit=shore.units[sources], length=rays.outline_lengths[nearest.ray]
    )
    nearest["pair"] = pair_codes(nearest.unit, nearest.other, count=len(areas))
    return nearest[nearest.unit != nearest.other]


def _shore(outlines: Segments) -> _Shore:
    segments = np.flatnonzero(outlines.others == NO_UNIT)
    first_points = outlines.starts[segments]
    starts = outlines.points[first_points]
    ends = outlines.points[first_points + 1]
    return _Shore(segments, outlines.units[segments], starts, vectors=ends - starts)


def _spread_rays(shore: _Shore, widths: np.ndarray) -> _Rays:
    """Rays at even steps along the whole shore, where each unit's part of it is measured in that unit's widths."""
    lengths = np.hypot(shore.vectors[:, 0], shore.vectors[:, 1])
    distance_to_end = np.cumsum(lengths / widths[shore.units])  # of each segment, from the start of the first
    whole_distance = distance_to_end[-1]
    spacing = max(_SPACING, whole_distance / _MOST_RAYS)
    distance_to_ray = np.arange(spacing / 2, whole_distance, spacing)

    # From here on there is an entry for each ray.
    sources = np.searchsorted(distance_to_end, distance_to_ray)
    along = shore.vectors[sources]
    segment_length = lengths[sources]
    width = widths[shore.units[sources]]
    share_ahead = (distance_to_end[sources] - distance_to_ray) * width / segment_length
    origins = shore.starts[sources] + along * (1 - share_ahead)[:, None]

    reaches = _REACH * np.maximum(width, np.median(widths) / 2)  # a tiny unit's streets are as wide as any other's
    turned_right = np.column_stack([along[:, 1], -along[:, 0]])
    vectors = turned_right * (reaches / segment_length)[:, None]
    return _Rays(sources, origins, vectors, reaches, outline_lengths=spacing * width)


def _crossings(rays: _Rays, shore: _Shore) -> pandas.DataFrame:
    """A row for each time that a `ray` enters an `other` unit, or its own, after crossing a `gap`."""
    tree = shapely.STRtree(_lines(shore.starts, shore.vectors))
    found = []
    for first in range(0, len(rays.sources), _RAYS_AT_A_TIME):
        batch = slice(first, first + _RAYS_AT_A_TIME)
        # The tree gives only the rays and segments whose bounding boxes meet.
        ray_in_batch, segment = tree.query(_lines(rays.origins[batch], rays.vectors[batch]))
        ray = first + ray_in_batch

        # Solve origin + ray_share * ray's vector = start + segment_share * segment's vector.
        offset = shore.starts[segment] - rays.origins[ray]
        determinant = _cross(rays.vectors[ray], shore.vectors[segment])
        with np.errstate(all="ignore"):  # it is 0 for parallel lines
            ray_share = _cross(offset, shore.vectors[segment]) / determinant
            segment_share = _cross(offset, rays.vectors[ray]) / determinant
        from_outside = determinant < 0
        enters = from_outside & (ray_share >= 0) & (ray_share <= 1) & (segment_share >= 0) & (segment_share <= 1)
        met = pandas.DataFrame({"ray": ray, "other": shore.units[segment], "gap": ray_share * rays.reaches[ray]})
        found.append(met[enters])
    return pandas.concat(found)


def _lines(starts: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return shapely.linestrings(np.stack([starts, starts + vectors], axis=1))


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The cross product of each two vectors in the plane."""
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
