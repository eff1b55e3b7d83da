"""Which units are neighbours, and their sizes, from their shapes."""

from dataclasses import dataclass
from typing import Any

import geopandas
import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gerry import limits
from gerry.files.maps.gaps import Gaps, find_gaps
from gerry.files.maps.projection import project, settle_crs
from gerry.files.maps.tiling import Tiles, mend, pair_codes, repair, segments, shared_borders
from gerry.model.notes import Note, NoteKind, about
from gerry.model.units import Geometry
from gerry.plurals import count

# Mending may move each shape by the slack, so these are in slacks.
_CORNER_DISTANCE = 2  # two corners that met may now be this far apart
_LONGEST_SCRAP = 3  # closing a gap at a corner can leave a scrap of border there

_CROSSROADS_DIAGONAL = 1.6  # in widths of a street: the root of 2, and some room
_ROUNDING = 1e-9  # of a perimeter
_LOOSE = (
    "These shapes do not fit together, as happens when each is simplified or the streets are left out. "
    "Their neighbours are in doubt: a short border may be missed, or found where there is none."
)


@dataclass(frozen=True, eq=False)
class Neighbours:
    edges: np.ndarray
    geometry: Geometry
    bridges: np.ndarray  # the edges that cross water
    inferred: np.ndarray  # for each edge, whether gerry made it, and not the shapes or the file's own list
    notes: list[Note]


class ShapeGraph:
    """A map's shapes, mended, from which its rook or queen neighbours are found.

    Inside, a set of pairs of units is an array of their *codes*, as `tiling.pair_codes` makes them.
    """

    def __init__(self, shapes: np.ndarray, crs: Any, edges: np.ndarray | None, listed: np.ndarray | None) -> None:
        """A graph's `edges` replace those of the shapes. The pairs `listed` beside a map are added to them."""
        self._unit_count = len(shapes)
        self._is_graph = edges is not None
        self._neighbours: dict[str, Neighbours] = {}  # by adjacency, once found

        valid, repair_notes = repair(shapes)
        crs, crs_notes = settle_crs(valid, crs)
        tiles = mend(valid)  # before projecting, which bends long edges apart
        self._slack = tiles.slack
        self.shapes = geopandas.GeoSeries(tiles.shapes, crs=crs)
        self.notes = crs_notes + repair_notes + tiles.notes

        projected = self.projected()
        outlines = segments(projected)
        self._areas = shapely.area(projected)
        self._perimeters = shapely.length(projected)
        self._border_lengths = shared_borders(outlines, self._unit_count)  # by code

        self._touching = self._sharing_a_border(tiles, valid) if edges is None else self._codes(edges)
        self._only_listed = np.array([], dtype=np.int64)
        if listed is not None:
            self._only_listed = np.setdiff1d(self._codes(listed), self._touching).astype(np.int64)

        self.gaps = Gaps(borders=self._border_lengths[:0], width=0.0)
        if edges is None and listed is None:  # a file that names its neighbours is believed
            self.gaps = find_gaps(projected, outlines, shared_length=self._border_lengths.sum())
            self._border_lengths = self._border_lengths.add(self.gaps.borders, fill_value=0.0)
            if self.gaps.width:
                self.notes.append(Note(NoteKind.REPAIR, _LOOSE))

        self.hosts = _hosts(self._areas, valid, tiles.shapes)

    def projected(self) -> np.ndarray:
        """The shapes in metres, if their coordinate system is known, each with its outside on the right."""
        return shapely.orient_polygons(project(self.shapes.to_numpy(), self.shapes.crs))

    def neighbours(self, adjacency: str) -> Neighbours:
        if adjacency not in self._neighbours:
            self._neighbours[adjacency] = self._find_neighbours(queen=adjacency == "queen")
        return self._neighbours[adjacency]

    def _sharing_a_border(self, tiles: Tiles, unmended: np.ndarray) -> np.ndarray:
        """The codes of the rook neighbours. A very short border counts only if it was there before mending."""
        if not tiles.slack:
            return self._border_lengths.index.to_numpy()
        # The slack is in the file's own coordinates, so these lengths must be too.
        after = shared_borders(segments(tiles.shapes), self._unit_count)
        before = shared_borders(segments(unmended), self._unit_count)
        return np.union1d(after.index[after > _LONGEST_SCRAP * tiles.slack], before.index)

    def _find_neighbours(self, queen: bool) -> Neighbours:
        """Begin with the pairs that the file states. Then link across gaps, to units with no land, and to islands."""
        stated = np.union1d(self._touching, self._only_listed)
        if queen and not self._is_graph:
            stated = np.union1d(stated, self._sharing_a_point())

        facing = self.gaps.borders.index
        if queen and self.gaps.width:
            diagonal = self._within(self.projected(), _CROSSROADS_DIAGONAL * self.gaps.width)
            facing = np.union1d(facing, diagonal)
        across_gaps = np.setdiff1d(facing, stated)
        codes = np.union1d(stated, across_gaps)

        to_hosts = self._links_to_hosts(named_by_file=codes if self._is_graph else self._only_listed)
        codes = np.union1d(codes, self._codes(to_hosts))
        to_islands = self._links_to_islands(self._pairs(codes))
        codes = np.union1d(codes, self._codes(to_islands))

        listed = self._pairs(self._only_listed)
        borders = self._border_lengths.reindex(codes, fill_value=0.0).to_numpy(copy=True)
        return Neighbours(
            edges=self._pairs(codes),
            geometry=Geometry(areas=self._areas, perimeters=self._perimeters, borders=borders),
            bridges=np.concatenate([listed, to_islands]),
            inferred=~np.isin(codes, stated),
            notes=_link_notes(self._pairs(across_gaps), listed, to_hosts, to_islands),
        )

    def _sharing_a_point(self) -> np.ndarray:
        """The codes of the queen neighbours."""
        shapes = self.shapes.to_numpy()
        if self._slack:
            return self._within(shapes, _CORNER_DISTANCE * self._slack)
        first, second = shapely.STRtree(shapes).query(shapes, predicate="intersects")
        return pair_codes(first, second, self._unit_count)[first < second]

    def _within(self, shapes: np.ndarray, distance: float) -> np.ndarray:
        """The codes of the pairs that are no further apart than this."""
        first, second = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=distance)
        return pair_codes(first, second, self._unit_count)[first < second]

    def _links_to_hosts(self, named_by_file: np.ndarray) -> np.ndarray:
        """Each unit that has no land, with its host, unless the file gives it a neighbour among these codes."""
        has_neighbour = np.isin(np.arange(self._unit_count), self._pairs(named_by_file))
        landless = np.flatnonzero((self._areas == 0) & ~has_neighbour)
        return np.column_stack([landless, self.hosts[landless]])

    def _links_to_islands(self, edges: np.ndarray) -> np.ndarray:
        """Links that make the map one piece: again and again, from its smallest part to the nearest other unit."""
        size = (self._unit_count, self._unit_count)
        matrix = coo_array((np.ones(len(edges)), (edges[:, 0], edges[:, 1])), shape=size)
        part_count, part_of_unit = connected_components(matrix, directed=False)
        limits.MAP_ISLANDS.check(part_count - 1, f"The shapes do not touch. A map in {part_count:,} separate parts")
        links = np.zeros((part_count - 1, 2), dtype=np.int64)
        if part_count == 1:
            return links

        shapes = self.projected()[self.hosts]
        shore = self._shore_units(part_of_unit)
        for number in range(len(links)):
            sizes = np.bincount(part_of_unit)
            remaining_parts = np.flatnonzero(sizes)
            smallest_part = remaining_parts[sizes[remaining_parts].argmin()]
            on_island = part_of_unit[shore] == smallest_part
            island_unit, other_unit = _nearest_pair(shapes, shore[on_island], shore[~on_island])
            links[number] = island_unit, other_unit
            part_of_unit[part_of_unit == smallest_part] = part_of_unit[other_unit]
        return links

    def _shore_units(self, part_of_unit: np.ndarray) -> np.ndarray:
        """The units that could be nearest to another part. Leaving out those that lie inland only saves time."""
        # A graph's own edges may part units that touch, and the lengths along gaps are only estimates.
        if self._is_graph or len(self.gaps.borders) > 0:
            return np.arange(self._unit_count)
        both_units = self._pairs(self._border_lengths.index.to_numpy()).ravel()
        shared = np.bincount(both_units, weights=self._border_lengths.repeat(2), minlength=self._unit_count)
        on_shore = self._perimeters - shared > _ROUNDING * self._perimeters
        part_has_shore = np.isin(part_of_unit, part_of_unit[on_shore])
        return np.flatnonzero(on_shore | ~part_has_shore)

    def _codes(self, pairs: np.ndarray) -> np.ndarray:
        return pair_codes(pairs[:, 0], pairs[:, 1], self._unit_count)

    def _pairs(self, codes: np.ndarray) -> np.ndarray:
        """A row of two units for each code, the lower first."""
        lower, higher = np.divmod(codes.astype(np.int64), self._unit_count)
        return np.column_stack([lower, higher])


def _hosts(areas: np.ndarray, unmended: np.ndarray, mended: np.ndarray) -> np.ndarray:
    """For each unit, the one whose shape stands for it. That is itself, if it has land.

    A unit with no land goes with the one that covers it, or else with the one before it in the file.
    """
    with_land = np.flatnonzero(areas > 0)
    landless = np.flatnonzero(areas == 0)
    hosts = np.arange(len(areas))
    previous = np.searchsorted(with_land, landless) - 1
    hosts[landless] = with_land[previous.clip(min=0)]

    covered = landless[~shapely.is_empty(unmended[landless])]  # these lost their land in mending
    spots = shapely.point_on_surface(unmended[covered])
    spot, covering_unit = shapely.STRtree(mended).query_nearest(spots, all_matches=False)
    hosts[covered[spot]] = covering_unit
    return hosts


def _nearest_pair(shapes: np.ndarray, units: np.ndarray, others: np.ndarray) -> tuple[int, int]:
    """The one of `units` and the one of `others` that are nearest. A tie goes to those that come first in the file."""
    tree = shapely.STRtree(shapes[others])
    (unit_places, other_places), distances = tree.query_nearest(shapes[units], return_distance=True)
    nearest = np.lexsort((other_places, unit_places, distances))[0]  # it sorts by the last key first
    return units[unit_places[nearest]], others[other_places[nearest]]


def _link_notes(
    across_gaps: np.ndarray, listed: np.ndarray, to_hosts: np.ndarray, to_islands: np.ndarray
) -> list[Note]:
    """A note for each kind of link between units whose shapes do not touch."""
    gaps_text = f"gerry found {count(len(across_gaps), 'pair')} of neighbours across thin gaps"
    listed_text = f"The file's own list of neighbours adds {count(len(listed), 'link')} across water"
    hosts_text = "Units with no usable shape are tied to the one over them, or before them in the file"
    islands_text = "Islands and other separate parts are linked to the nearest unit"
    return [
        *about(NoteKind.REPAIR, across_gaps, gaps_text),
        *about(NoteKind.REPAIR, listed, listed_text),
        *about(NoteKind.REPAIR, to_hosts, hosts_text),
        *about(NoteKind.REPAIR, to_islands, islands_text),
    ]
