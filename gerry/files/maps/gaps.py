"""Neighbours that face each other across a thin gap: a sliver left by simplifying, or a street.

Short rays go straight out from every piece of outline that no other unit shares. Two units are neighbours if many
rays of one meet the other, so that the gap is far longer than it is wide. Units that are diagonally opposite at a
crossroads do not face each other.
"""

from typing import NamedTuple

import numpy as np
import pandas
import shapely

from gerry.files.maps.tiling import Segments

# Lengths are shares of a unit's width, which is the root of its area.
REACH = 0.12
SPACING, MOST_RAYS = 1 / 40, 1_500_000
CHUNK = 200_000  # rays at a time
# A gap is at least this many times as long as it is wide: on a map whose shapes do not fit, and on any other.
THIN, VERY_THIN = 2.0, 8.0
NARROW, SLIVER = 0.004, 0.03  # where shapes fit, a wider gap is water. The second is for units that touch somewhere.
LOOSE_MAP = 0.03  # with more of all borders along gaps, the shapes do not fit
LOOSE_UNIT = 0.6  # the same for one unit's outline


class Gaps(NamedTuple):
    borders: pandas.Series  # the length of each, under the code `lower unit * units + higher unit`
    width: float  # of a wide one, if the map's shapes do not fit; otherwise 0


def rays(found: Segments, areas: np.ndarray) -> pandas.DataFrame:
    """A row for each ray that meets another unit: its segment, unit, other, pair, gap and length of outline.

    The shapes must be oriented, so that each has its outside on the right.
    """
    shore = np.flatnonzero(found.others < 0)
    starts, units = found.points[found.starts[shore]], found.units[shore]
    along = found.points[found.starts[shore] + 1] - starts
    lengths, widths = np.hypot(*along.T), np.sqrt(areas)
    steps = np.cumsum(lengths / widths[units])
    spacing = max(SPACING, steps[-1] / MOST_RAYS)
    marks = np.arange(spacing / 2, steps[-1], spacing)
    own = np.searchsorted(steps, marks)
    origins = starts[own] + along[own] * (1 - (steps[own] - marks) * widths[units[own]] / lengths[own])[:, None]
    reach = REACH * np.maximum(widths[units[own]], np.median(widths) / 2)
    outward = along[own, ::-1] * (1, -1) * (reach / lengths[own])[:, None]

    tree, hits = shapely.STRtree(shapely.linestrings(np.stack([starts, starts + along], axis=1))), []
    for first in range(0, len(own), CHUNK):
        part = slice(first, first + CHUNK)
        ray, met = tree.query(shapely.linestrings(np.stack([origins[part], origins[part] + outward[part]], axis=1)))
        ray += first
        offset, turn = starts[met] - origins[ray], _cross(outward[ray], along[met])
        with np.errstate(all="ignore"):
            far, where = _cross(offset, along[met]) / turn, _cross(offset, outward[ray]) / turn
        crossing = (turn < 0) & (far >= 0) & (far <= 1) & (where >= 0) & (where <= 1)
        hits.append(pandas.DataFrame({"ray": ray, "other": units[met], "gap": far * reach[ray]})[crossing])
    nearest = pandas.concat(hits).sort_values("gap").drop_duplicates("ray")
    segment = own[nearest.ray]
    nearest = nearest.assign(segment=shore[segment], unit=units[segment], length=spacing * widths[units[segment]])
    nearest["pair"] = np.minimum(nearest.unit, nearest.other) * len(areas) + np.maximum(nearest.unit, nearest.other)
    return nearest[nearest.unit != nearest.other]


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def find_gaps(shapes: np.ndarray, found: Segments, shared: float) -> Gaps:
    """`shared` is the length of all the borders that do meet."""
    areas = shapely.area(shapes)
    sides = rays(found, areas).groupby(["pair", "unit", "other"]).agg(length=("length", "sum"), gap=("gap", "mean"))
    sides = sides[sides.length >= THIN * sides.gap].reset_index()
    unit, other = sides.unit.to_numpy(), sides.other.to_numpy()
    along_gaps = sides.length.sum() / 2
    if not (loose := along_gaps > LOOSE_MAP * (shared + along_gaps)):
        adrift = np.bincount(unit, sides.length, len(shapes)) > LOOSE_UNIT * shapely.length(shapes)
        widest = np.where(shapely.intersects(shapes[unit], shapes[other]), SLIVER, NARROW)
        narrow = sides.gap <= widest * np.sqrt(np.minimum(areas[unit], areas[other]))
        sliver = narrow & (sides.length >= VERY_THIN * sides.gap)
        sides = sides[sliver | adrift[unit] | adrift[other]]
    return Gaps(sides.length.groupby(sides.pair).min(), float(sides.gap.quantile(0.9)) if loose else 0.0)
