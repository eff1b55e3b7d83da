"""An open map, from which units are made once the columns are chosen."""

from collections.abc import Sequence
from functools import cached_property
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
    from pandas import Series

    from gerry.files.maps.adjacency import ShapeGraph

# A column of text is not parsed in full if nearly all of its first cells are words.
_PREVIEW_CELLS = 50
_NEARLY_ALL = 0.9


class MapFile:
    """A map's table, shapes and neighbours. It can be pickled, and holds no open file."""

    def __init__(self, raw: RawMap) -> None:
        check_size(units=len(raw.table), columns=len(raw.table.columns))
        if len(raw.table) == 0:
            raise GerryError("This map has no units in it.")
        self.table = raw.table
        self._notes = list(raw.notes)

        # Only a graph has these.
        self._node_keys = raw.keys
        self._graph_edges = raw.edges
        self._graph_geometry = raw.geometry

        # These are of the table that was joined on last.
        self.joined: tuple[str, ...] = ()  # its columns
        self._left_over = self.table[:0]  # its rows that found no unit

        self.id_column, self._id_notes = columns.evident_id(self.table, raw.index)
        if self.id_column is None:
            text = "No column is an evident id, so units go by their row number, from 0."
            self._id_notes.append(Note(NoteKind.CHOICE, text))
        if raw.keys:
            self.table = self.table.assign(**{columns.NODE_KEYS: raw.keys})
        self.table = counties.with_county(self.table, self.id_column or columns.NODE_KEYS)

        self.shape_graph: ShapeGraph | None = None
        self.shapes: Any = None  # a GeoSeries in the source's coordinates, mended so that it tiles
        if raw.shapes is not None:
            from gerry.files.maps import adjacency  # loads shapely

            self.shape_graph = adjacency.ShapeGraph(raw.shapes, raw.crs, edges=raw.edges, listed=listed_pairs(raw))
            self.shapes = self.shape_graph.shapes
            self._notes += self.shape_graph.notes
            # Finding these at once refuses a map that has too many islands, and keeps them in any pickled copy.
            self.shape_graph.neighbours("rook")

    @cached_property
    def numbers(self) -> dict[str, np.ndarray]:
        """The columns that could be counts, with 0 for any cell that is not one."""
        found = {}
        for name, column in self.table.items():
            if name in (columns.NODE_KEYS, counties.COLUMN):
                continue
            values = _mostly_counts(column)
            if values is not None:
                found[name] = values
        return found

    def join(self, source: Any) -> None:
        """Add the columns of a table that has a row for each unit. They replace the map's own of the same name."""
        import pandas

        own_name = self.id_column if self._node_keys is None else columns.NODE_KEYS
        map_ids = {own_name or "": self.ids()} | columns.id_columns(self.table)
        joined = joining.join(source, map_ids)
        added = joined.table.drop(columns=self.id_column or [], errors="ignore")  # the map keeps its own ids
        replaced = [name for name in added if name in self.table]
        notes = list(joined.notes)
        if replaced:
            text = f"The table's columns replace the map's of the same name: {listed(replaced)}."
            notes.append(Note(NoteKind.JOIN, text))

        self.table = pandas.concat([self.table.drop(columns=replaced), added], axis=1)
        self.joined = tuple(added)
        self._left_over = joined.left_over
        self._notes = notes + self._notes
        vars(self).pop("numbers", None)  # the cached property is out of date

    def ids(self, id: str | None = None) -> tuple[str, ...]:
        """The column `id` as text. By default a graph's node keys, or the evident id column, or the row numbers."""
        if id is None and self._node_keys is not None:
            return self._node_keys
        name = self.id_column if id is None else id
        if name is None:
            return tuple(str(row) for row in range(len(self.table)))
        return columns.read_ids(self.table[columns.find(self.table, name)])

    def plan(self, column: str) -> Assignment:
        """The plan that a column holds."""
        return column_plan(self.table, self.ids(), column)

    def units(
        self,
        population: str | None,
        votes: Any,
        id: str | None = None,
        adjacency: str = "rook",
        county: str | None = None,
    ) -> Units:
        """Units from these columns. `votes` is a pair of columns, or a pair for each of several elections.

        With no `population`, the votes of the first election stand in for it.
        """
        if adjacency not in ("rook", "queen"):
            raise GerryError(f"Adjacency must be 'rook' or 'queen', not {adjacency!r}.")
        ids = self.ids(id)
        id_was_guessed = id is None and self._node_keys is None
        notes = list(self._id_notes) if id_was_guessed else []
        notes += self._notes

        if self.shape_graph is None:
            assert self._graph_edges is not None  # a map with no shapes is a graph
            edges = self._graph_edges
            geometry = self._graph_geometry
            inferred = []
        else:
            neighbours = self.shape_graph.neighbours(adjacency)
            edges = neighbours.edges
            geometry = neighbours.geometry
            inferred = np.flatnonzero(neighbours.inferred).tolist()
            notes += neighbours.notes

        pairs = self._vote_columns(votes)
        population = None if population is None else columns.find(self.table, population)
        counts, count_notes = self._read_counts(population, pairs, ids)
        notes += count_notes
        elections = {(a, b): np.stack([counts[a], counts[b]]) for a, b in pairs}
        for (a, b), tallies in elections.items():
            if not tallies.any():
                raise GerryError(f"There are no votes in the columns {a} and {b}: every value is 0.")
            notes += self._lost_votes(a, b)
            notes += self._doubts(population, a, b, counts)

        a, b = pairs[0]
        first_election = elections.pop((a, b))
        if population is None:
            people = first_election.sum(axis=0)
            notes.append(Note(NoteKind.CHOICE, "The two parties' votes stand in for the population."))
        else:
            people = counts[population]
        if not people.any():
            raise GerryError(f"There are no people in the column {population}: every value is 0.")
        notes += about(NoteKind.CHOICE, np.flatnonzero(people == 0), "Units with no people are kept")
        if self._graph_edges is not None and adjacency == "queen":
            notes.append(Note(NoteKind.CHOICE, "A graph keeps its own neighbours, so queen adjacency adds none."))

        return Units(
            ids=ids,
            population=people,
            votes=first_election,
            edges=edges,
            adjacency=adjacency,
            columns=(population or f"{a} + {b}", a, b),
            geometry=geometry,
            notes=tuple(notes),
            inferred=tuple(inferred),
            counties=counties.read(self.table, county, ids),
            further=elections,
            shapes=self.shapes,
            table=self.table,
        )

    def _vote_columns(self, votes: Any) -> list[tuple[str, str]]:
        """The full names of each election's two columns, each election once."""
        is_collection = hasattr(votes, "__len__") and not isinstance(votes, str)
        given = list(votes) if is_collection else []
        has_several = bool(given) and all(isinstance(each, list | tuple | np.ndarray) for each in given)
        given_pairs = given if has_several else [given]
        if any(len(pair) != 2 for pair in given_pairs):
            raise GerryError("Give two columns of votes: party A's, then party B's. For several elections, give pairs.")

        pairs = [(columns.find(self.table, a), columns.find(self.table, b)) for a, b in given_pairs]
        for a, b in pairs:
            if a == b:
                raise GerryError(f"Both parties have the column {a}. Give each its own votes.")
        return list(dict.fromkeys(pairs))

    def _read_counts(
        self, population: str | None, pairs: list[tuple[str, str]], ids: Sequence[str]
    ) -> tuple[dict[str, np.ndarray], list[Note]]:
        """The values of each chosen column, by its name."""
        names = [population] if population else []
        names += [name for pair in pairs for name in pair]
        counts = {}
        notes = []
        for name in dict.fromkeys(names):
            counts[name], column_notes = columns.read_counts(self.table[name], ids)
            notes += column_notes
        return counts, notes

    def _lost_votes(self, a: str, b: str) -> list[Note]:
        """A note on this election's votes in the rows of a joined table that found no unit."""
        lost = self._left_over
        if len(lost) == 0 or a not in lost or b not in lost:
            return []
        votes = sum(np.nansum(columns.parse_numbers(lost[name]).values) for name in (a, b))
        rows = count(len(lost), "row")
        examples = listed(list(lost.index), most=5)
        return [Note(NoteKind.JOIN, f"No unit was found for {rows} of the table, with {votes:,.0f} votes: {examples}.")]

    def _doubts(self, population: str | None, a: str, b: str, counts: dict[str, np.ndarray]) -> list[Note]:
        """A note for each sign that the chosen columns are not the people, or not one election's votes."""
        named_for_parties = bool(party_elections({a: counts[a], b: counts[b]}))
        all_counts = self.numbers | counts
        doubts = signs.against_votes(a, b, all_counts, population, named_for_parties)
        if population:
            doubts += signs.against_population(population, all_counts)
        return [Note(NoteKind.DOUBT, doubt) for doubt in doubts]


def _mostly_counts(column: "Series") -> np.ndarray | None:
    """A column's values, if more of its cells are counts than are words or negative. One bad cell must not hide it."""
    if not columns.is_numeric(column):
        preview = columns.parse_numbers(column.iloc[:_PREVIEW_CELLS])
        if preview.unreadable.mean() >= _NEARLY_ALL:
            return None
    numbers = columns.parse_numbers(column)
    is_count = (numbers.values >= 0) & (numbers.values <= columns.LARGEST_COUNT)
    bad_cells = numbers.unreadable.sum() + (numbers.values < 0).sum()
    if is_count.sum() <= bad_cells:
        return None
    return np.where(is_count, numbers.values, 0)
