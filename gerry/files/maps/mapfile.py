"""An open map, from which units are made once the columns are chosen."""

from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps import columns, counties, joining, signs
from gerry.files.maps.elections import party_elections
from gerry.files.maps.graphs import listed_pairs
from gerry.files.maps.plans import Assignment, column_plan
from gerry.files.maps.raw_map import RawMap, check_size
from gerry.model.notes import Note, NoteKind, about
from gerry.model.units import Units
from gerry.plurals import count, listed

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
        self._notes, self._left_over = list(raw.notes), self.table[:0]
        self.joined: tuple[str, ...] = ()  # the columns of the table that was joined on last
        self.id_column, self._id_notes = columns.evident_id(self.table, raw.index)
        if self.id_column is None:
            self._id_notes.append(
                Note(NoteKind.CHOICE, "No column is an evident id, so units go by their row number, from 0.")
            )
        if raw.keys:
            self.table = self.table.assign(**{columns.NODE_KEYS: raw.keys})
        self.table = counties.with_county(self.table, self.id_column or columns.NODE_KEYS)
        self.shape_graph: ShapeGraph | None = None
        self.shapes: Any = None  # a GeoSeries in the source's coordinates, mended so that it tiles
        if raw.shapes is not None:
            from gerry.files.maps import adjacency  # loads shapely

            self.shape_graph = adjacency.ShapeGraph(raw.shapes, raw.crs, raw.edges, listed_pairs(raw))
            self.shapes, self._notes = self.shape_graph.shapes, self._notes + self.shape_graph.notes
            self.shape_graph.neighbours("rook")

    @cached_property
    def numbers(self) -> dict[str, np.ndarray]:
        """The columns that hold numbers in most cells, with 0 for any other. One bad cell must not hide a column."""
        found = {}
        for name, column in self.table.items():
            if name in (columns.NODE_KEYS, counties.COLUMN):
                continue
            if column.dtype.kind in "iuf" or columns.parse_numbers(column.iloc[:50])[1].mean() < 0.9:
                values, unread, _ = columns.parse_numbers(column)
                if (good := (values >= 0) & (values <= 1e15)).sum() > unread.sum() + (values < 0).sum():
                    found[name] = np.where(good, values, 0)
        return found

    def join(self, source: Any) -> None:
        """Add the columns of a table that has a row for each unit. They replace the map's own of the same name."""
        import pandas

        own = self.id_column if self._keys is None else columns.NODE_KEYS
        joined = joining.join(source, {own or "": self.ids()} | columns.id_columns(self.table))
        added = joined.table.drop(columns=self.id_column or [], errors="ignore")
        if both := [name for name in added if name in self.table]:
            joined.notes.append(
                Note(NoteKind.JOIN, f"The table's columns replace the map's of the same name: {listed(both)}.")
            )
        self.table = pandas.concat([self.table.drop(columns=both), added], axis=1)
        self.joined, self._left_over, self._notes = tuple(added), joined.left_over, joined.notes + self._notes
        vars(self).pop("numbers", None)

    def ids(self, id: str | None = None) -> tuple[str, ...]:
        """The column `id` as text. By default a graph's node keys, or the evident id column, or the row numbers."""
        if id is None and self._keys is not None:
            return self._keys
        if (name := self.id_column if id is None else id) is None:
            return tuple(map(str, range(len(self.table))))
        return columns.read_ids(self.table[columns.find(self.table, name)])

    def units(
        self,
        population: str | None,
        votes: Any,
        id: str | None = None,
        adjacency: str = "rook",
        county: str | None = None,
    ) -> Units:
        """Units from these columns. `votes` is a pair, or several pairs. With no `population`, the first stands in."""
        if adjacency not in ("rook", "queen"):
            raise GerryError(f"Adjacency must be 'rook' or 'queen', not {adjacency!r}.")
        ids, notes = self.ids(id), self._id_notes * (id is None and self._keys is None) + self._notes
        found = self.shape_graph and self.shape_graph.neighbours(adjacency)
        notes += found.notes if found else []
        pairs = self._pairs(votes)
        source, counts = None if population is None else columns.find(self.table, population), {}
        for name in dict.fromkeys(chain([source] if source else [], *pairs)):
            counts[name], more = columns.read_counts(self.table[name], ids)
            notes += more
        elections = {(a, b): np.stack([counts[a], counts[b]]) for a, b in pairs}
        for (a, b), tallies in elections.items():
            if not tallies.any():
                raise GerryError(f"There are no votes in the columns {a} and {b}: every value is 0.")
            notes += self._lost_votes(a, b) + self._warnings(source, a, b, counts)
        (a, b), tallies = pairs[0], elections.pop(pairs[0])
        if source is None:
            notes.append(Note(NoteKind.CHOICE, "The two parties' votes stand in for the population."))
        people = tallies.sum(axis=0) if source is None else counts[source]
        if not people.any():
            raise GerryError(f"There are no people in the column {source}: every value is 0.")
        notes += about(NoteKind.CHOICE, np.flatnonzero(people == 0), "Units with no people are kept")

        edges, geometry = (found.edges, found.geometry) if found else (self._edges, self._geometry)
        assert edges is not None
        if self._edges is not None and adjacency == "queen":
            notes.append(Note(NoteKind.CHOICE, "A graph keeps its own neighbours, so queen adjacency adds none."))
        inferred = tuple(np.flatnonzero(found.inferred).tolist()) if found else ()
        names = source or f"{a} + {b}", a, b
        rest = inferred, counties.read(self.table, county, ids), elections, self.shapes, self.table
        return Units(ids, people, tallies, edges, adjacency, names, geometry, tuple(notes), *rest)

    def _pairs(self, votes: Any) -> list[tuple[str, str]]:
        given = [] if isinstance(votes, str) or not hasattr(votes, "__len__") else list(votes)
        given = given if given and all(isinstance(each, list | tuple | np.ndarray) for each in given) else [given]
        if any(len(pair) != 2 for pair in given):
            raise GerryError("Give two columns of votes: party A's, then party B's. For several elections, give pairs.")
        pairs = list(dict.fromkeys((columns.find(self.table, a), columns.find(self.table, b)) for a, b in given))
        for a, b in pairs:
            if a == b:
                raise GerryError(f"Both parties have the column {a}. Give each its own votes.")
        return pairs

    def _lost_votes(self, a: str, b: str) -> list[Note]:
        lost = self._left_over
        if not (len(lost) and a in lost and b in lost):
            return []
        votes, rows = sum(np.nansum(columns.parse_numbers(lost[name])[0]) for name in (a, b)), count(len(lost), "row")
        named = listed([*lost.index], 5)
        return [Note(NoteKind.JOIN, f"No unit was found for {rows} of the table, with {votes:,.0f} votes: {named}.")]

    def _warnings(self, population: str | None, a: str, b: str, counts: dict[str, np.ndarray]) -> list[Note]:
        pair = {name: counts[name] for name in (a, b)}
        known = self.numbers | counts
        doubts = signs.against_votes(a, b, known, population, bool(party_elections(pair)))
        doubts += signs.against_population(population, known) if population else []
        return [Note(NoteKind.DOUBT, doubt) for doubt in doubts]

    def plan(self, column: str) -> Assignment:
        return column_plan(self.table, self.ids(), column)
