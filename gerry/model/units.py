"""What a real map holds before any question is asked of it. `gerry.files.maps` makes these."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from gerry.model.notes import Note, NoteKind


@dataclass(frozen=True, eq=False)
class Geometry:
    """The sizes that Polsby-Popper needs, in any one unit of length."""

    areas: np.ndarray  # of each unit
    perimeters: np.ndarray  # of each unit
    borders: np.ndarray  # for each edge, the length that its two units share: 0 at a corner or over water


@dataclass(frozen=True, eq=False)
class Counties:
    """Counties, towns or any other regions that a plan should not split."""

    column: str
    names: tuple[str, ...]
    of_unit: np.ndarray  # each unit's place in `names`

    def split_by(self, labels: np.ndarray) -> dict[str, int]:
        """Each county that lies in more than one district, and in how many. The label 0 is no district."""
        county_and_district = np.column_stack([self.of_unit, labels])
        pieces = np.unique(county_and_district[labels > 0], axis=0)
        districts = np.bincount(pieces[:, 0])
        return {self.names[county]: int(districts[county]) for county in np.flatnonzero(districts > 1)}


@dataclass(frozen=True, eq=False)
class Units:
    """Precincts, counties or the like, in the order of their source. No number is negative or missing."""

    ids: tuple[str, ...]  # all different
    population: np.ndarray
    votes: np.ndarray  # two rows: party A's, then party B's
    edges: np.ndarray  # each pair of neighbours once, by place in `ids`, the lower first, sorted
    adjacency: str = "rook"
    columns: tuple[str, str, str] = ("population", "A", "B")  # where the population and the votes came from
    geometry: Geometry | None = None
    notes: tuple[Note, ...] = ()  # one for each choice or repair that the reader made
    inferred: tuple[int, ...] = ()  # the rows of `edges` that gerry added, across gaps and water
    counties: Counties | None = None
    further: dict[tuple[str, str], np.ndarray] = field(default_factory=dict)  # more elections' votes, by their columns
    # A saved run keeps neither of these.
    shapes: Any = field(default=None, repr=False)  # a GeoSeries, if the source had shapes
    table: Any = field(default=None, repr=False)  # a DataFrame with all the source's columns, a row a unit

    @property
    def population_column(self) -> str | None:
        """None where the two parties' votes stand in for the population."""
        people, a, b = self.columns
        return None if people == f"{a} + {b}" else people

    @property
    def elections(self) -> dict[tuple[str, str], np.ndarray]:
        """The votes of every election, by its two columns."""
        return {self.columns[1:]: self.votes} | self.further

    def in_elections(self, pairs: Sequence[tuple[str, str]]) -> "Units":
        """With only these of its elections, in this order."""
        first, *rest = pairs
        further = {pair: self.elections[pair] for pair in rest}
        return replace(self, votes=self.elections[first], columns=(self.columns[0], *first), further=further)

    def told(self, kind: NoteKind | None = None) -> tuple[str, ...]:
        """The notes as sentences, each once: all of them, or those of one kind."""
        sentences = [note.tell(self.ids) for note in self.notes if kind in (None, note.kind)]
        return tuple(dict.fromkeys(sentences))

    @property
    def warnings(self) -> list[str]:
        """The doubts about the chosen columns, each once, for a place that already marks them as warnings."""
        doubts = [note.text for note in self.notes if note.kind is NoteKind.DOUBT]
        return list(dict.fromkeys(doubts))
