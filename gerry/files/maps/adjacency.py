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
from gerry.files.maps.tiling import mend, repair, segments, shared_borders
from gerry.model.notes import Note, NoteKind, about
from gerry.model.units import Geometry
from gerry.plurals import count as counted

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
    """A map's shapes, mended. Inside, a pair of units is the code `lower * count + higher`."""

    def __init__(self, shapes: np.ndarray, crs: Any, edges: np.ndarray | None, listed: np.ndarray | None) -> None:
        """A graph's `edges` replace those of the shapes. The pairs `listed` beside a map are added to them."""
        self._count = count = len(shapes)
        valid, repairs = repair(shapes)
        crs, doubts = settle_crs(valid, crs)
        tiles, self._slack, mends = mend(valid)  # before projecting, which bends long edges apart
        self.shapes = geopandas.GeoSeries(tiles, crs=crs)
        self.notes = doubts + repairs + mends

        flat = self.projected()
        self._areas, self._perimeters, outlines = shapely.area(flat), shapely.length(flat), segments(flat)
        self._borders, self._given = shared_borders(outlines, count), edges is not None
        self._touching = self._borders.index.to_numpy() if edges is None else self._codes(edges)
        if self._slack and edges is None:  # closing a gap at a corner can leave a scrap of border there
            lengths, exact = (shared_borders(segments(each), count) for each in (tiles, valid))
            self._touching = np.union1d(lengths.index[lengths > 3 * self._slack], exact.index)
        self._listed = np.setdiff1d([] if listed is None else self._codes(listed), self._touching).astype(np.int64)
        self.gaps = Gaps(self._borders[:0], 0.0)
        if edges is None and listed is None:
            self.gaps = find_gaps(flat, outlines, self._borders.sum())
            self._borders = self._borders.add(self.gaps.borders, fill_value=0.0)
            self.notes += [Note(NoteKind.REPAIR, _LOOSE)] * bool(self.gaps.width)

        # A unit with no land goes with the one that covers it, or else with the one before it in the file.
        solid, bare = np.flatnonzero(self._areas > 0), np.flatnonzero(self._areas == 0)
        self.hosts = np.arange(count)
        self.hosts[bare] = solid[(np.searchsorted(solid, bare) - 1).clip(0)]
        covered = bare[~shapely.is_empty(valid[bare])]
        found = shapely.STRtree(tiles).query_nearest(shapely.point_on_surface(valid[covered]), all_matches=False)
        self.hosts[covered[found[0]]] = found[1]
        self._found: dict[str, Neighbours] = {}

    def projected(self) -> np.ndarray:
        return shapely.orient_polygons(project(self.shapes.to_numpy(), self.shapes.crs))

    def neighbours(self, adjacency: str) -> Neighbours:
        if adjacency not in self._found:
            self._found[adjacency] = self._find(adjacency)
        return self._found[adjacency]

    def _find(self, adjacency: str) -> Neighbours:
        codes = self._touching
        if adjacency == "queen" and not self._given:
            tiles = self.shapes.to_numpy()
            near = {"predicate": "dwithin", "distance": 2 * self._slack} if self._slack else {"predicate": "intersects"}
            pairs = shapely.STRtree(tiles).query(tiles, **near).T
            codes = np.union1d(codes, self._codes(pairs[pairs[:, 0] < pairs[:, 1]]))
        stated = np.union1d(codes, self._listed)
        across = np.setdiff1d(self.gaps.borders.index, stated)
        if adjacency == "queen" and self.gaps.width:  # the corners at a crossroads
            flat = self.projected()
            pairs = shapely.STRtree(flat).query(flat, "dwithin", 1.6 * self.gaps.width).T
            across = np.union1d(across, np.setdiff1d(self._codes(pairs[pairs[:, 0] < pairs[:, 1]]), stated))
        codes = np.union1d(stated, across)
        linked = np.isin(np.arange(self._count), self._pairs(codes if self._given else self._listed))
        bare = np.flatnonzero((self._areas == 0) & ~linked)
        lodgers = np.column_stack([bare, self.hosts[bare]])
        codes = np.union1d(codes, self._codes(lodgers))
        bridges = self._bridges(self._pairs(codes))
        codes = np.union1d(codes, self._codes(bridges))

        listed = self._pairs(self._listed)
        notes = about(
            NoteKind.REPAIR,
            self._pairs(across),
            f"gerry found {counted(len(across), 'pair')} of neighbours across thin gaps",
        )
        notes += about(
            NoteKind.REPAIR,
            listed,
            f"The file's own list of neighbours adds {counted(len(listed), 'link')} across water",
        )
        notes += about(
            NoteKind.REPAIR,
            lodgers,
            "Units with no usable shape are tied to the one over them, or before them in the file",
        )
        notes += about(NoteKind.REPAIR, bridges, "Islands and other separate parts are linked to the nearest unit")
        geometry = Geometry(
            self._areas, self._perimeters, self._borders.reindex(codes, fill_value=0.0).to_numpy(copy=True)
        )
        return Neighbours(
            self._pairs(codes), geometry, np.concatenate([listed, bridges]), ~np.isin(codes, stated), notes
        )

    def _bridges(self, edges: np.ndarray) -> np.ndarray:
        """Links that make the map one piece: again and again, from its smallest part to the nearest other unit."""
        graph = coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(self._count, self._count))
        count, parts = connected_components(graph, directed=False)
        limits.MAP_ISLANDS.check(count - 1, f"The shapes do not touch. A map in {count:,} separate parts")
        bridges = np.zeros((count - 1, 2), np.int64)
        if count == 1:
            return bridges
        flat = self.projected()[self.hosts]
        inland = np.bincount(self._pairs(self._borders.index.to_numpy()).ravel(), self._borders.repeat(2), self._count)
        shore = (self._perimeters - inland > 1e-9 * self._perimeters) | (len(self.gaps.borders) > 0)
        # A graph's own edges may part units that touch, and a part may have no shore.
        shore = np.flatnonzero(shore | self._given | ~np.isin(parts, parts[shore]))
        for bridge in bridges:
            sizes = np.bincount(parts)
            inside = parts[shore] == np.where(sizes, sizes, self._count).argmin()
            island, rest = shore[inside], shore[~inside]
            pairs, distances = shapely.STRtree(flat[rest]).query_nearest(flat[island], return_distance=True)
            a, b = pairs[:, np.lexsort((pairs[1], pairs[0], distances))[0]]
            bridge[:] = island[a], rest[b]
            parts[parts == parts[island[a]]] = parts[rest[b]]
        return bridges

    def _codes(self, pairs: np.ndarray) -> np.ndarray:
        return pairs.min(axis=1) * self._count + pairs.max(axis=1)

    def _pairs(self, codes: np.ndarray) -> np.ndarray:
        return np.column_stack(np.divmod(codes.astype(np.int64), self._count))
