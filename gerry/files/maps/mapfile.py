"""An open map, from which units are made once the columns are chosen."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps import columns
from gerry.files.maps.plans import Assignment, column_plan
from gerry.files.maps.raw_map import Note, RawMap, about, check_size
from gerry.model.units import Units

if TYPE_CHECKING:
    from gerry.files.maps.adjacency import ShapeGraph


class MapFile:
    """A map's table, shapes and neighbours. It can be pickled, and holds no open file."""

    def __init__(self, raw: RawMap) -> None:
        check_size(*raw.table.shape)
        if not len(raw.table):
            raise GerryError("This map has no units in it.")
        self.table = raw.table
        self._keys, self._edges, self._geometry = raw.keys, raw.edges, raw.geometry
        self._notes = list(raw.notes)
        self.id_column, self._id_notes = columns.evident_id(self.table)
        if self.id_column is None:
            self._id_notes.append(Note("No column is an evident id, so units go by their row number, from 0."))
        self.shape_graph: ShapeGraph | None = None
        self.shapes: Any = None  # a GeoSeries in the source's coordinates, mended so that it tiles
        if raw.shapes is not None:
            from gerry.files.maps import adjacency  # loads shapely

            self.shape_graph = adjacency.ShapeGraph(raw.shapes, raw.crs, raw.edges)
            self.shapes, self._notes = self.shape_graph.shapes, self._notes + self.shape_graph.notes
            self.shape_graph.neighbours("rook")

    def ids(self, id: str | None = None) -> tuple[str, ...]:
        """The column `id` as text. By default a graph's node keys, or the evident id column, or the row numbers."""
        if id is None and self._keys is not None:
            return self._keys
        if (name := self.id_column if id is None else id) is None:
            return tuple(map(str, range(len(self.table))))
        return columns.read_ids(self.table[columns.find(self.table, name)])

    def units(
        self, population: str | None, votes: Sequence[str], id: str | None = None, adjacency: str = "rook"
    ) -> Units:
        """Units with people and two parties' votes from these columns. With no `population`, votes stand in for it."""
        if adjacency not in ("rook", "queen"):
            raise GerryError(f"Adjacency must be 'rook' or 'queen', not {adjacency!r}.")
        if isinstance(votes, str) or not hasattr(votes, "__len__") or len(votes) != 2:
            raise GerryError("Give two columns of votes: party A's, then party B's.")
        ids, notes = self.ids(id), self._id_notes * (id is None and self._keys is None) + self._notes
        found = self.shape_graph and self.shape_graph.neighbours(adjacency)
        notes += found.notes if found else []
        a, b = (columns.find(self.table, name) for name in votes)
        if a == b:
            raise GerryError(f"Both parties have the column {a}. Give each its own votes.")
        source = None if population is None else columns.find(self.table, population)
        counts = {}
        for name in dict.fromkeys([a, b] if source is None else [source, a, b]):
            counts[name], more = columns.read_counts(self.table[name], ids)
            notes += more
        tallies = np.stack([counts[a], counts[b]])
        if not tallies.any():
            raise GerryError(f"There are no votes in the columns {a} and {b}: every value is 0.")
        if source is None:
            notes.append(Note("The two parties' votes stand in for the population."))
        people = tallies.sum(axis=0) if source is None else counts[source]
        if not people.any():
            raise GerryError(f"There are no people in the column {source}: every value is 0.")
        notes += about(np.flatnonzero(people == 0), "Units with no people are kept")

        edges, geometry = (found.edges, found.geometry) if found else (self._edges, self._geometry)
        assert edges is not None
        if self._edges is not None and adjacency == "queen":
            notes.append(Note("A graph keeps its own neighbours, so queen adjacency adds none."))
        told = tuple(note.tell(ids) for note in notes)
        names = source or f"{a} + {b}", a, b
        return Units(ids, people, tallies, edges, adjacency, names, geometry, told, self.shapes, self.table)

    def plan(self, column: str) -> Assignment:
        return column_plan(self.table, self.ids(), column)
