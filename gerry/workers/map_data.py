"""What the Real maps page and its workers hand to each other.

    Source --read--> PackedMap --choose columns--> ColumnData --add rules--> Question

A `MapWithDefaults` is a `PackedMap` that has the columns and the rules to open with. Each of these types is compared
by a short key and not by its contents, so that visitors who ask for the same thing share one job.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gerry.errors import GerryError
from gerry.files import drawings
from gerry.files.maps.guessing import Guess
from gerry.files.maps.plans import Assignment
from gerry.files.maps.states import UsState
from gerry.model.problem import Problem
from gerry.model.rules import Rules
from gerry.model.units import Units

Pair = tuple[str, str]  # the two columns of one election: party A's votes, then party B's

# The columns that gerry adds to a state's map for its plans of 2022, by chamber.
USED_IN_2022 = {"congress": "Congress in 2022", "senate": "the senate in 2022"}


class Columns(NamedTuple):
    """Which of a map's columns to use. The fields' names are also parameters of the page's address."""

    population: str | None  # None: the two parties' votes
    a: str
    b: str
    id: str | None  # None: the file's own order
    counties: str | None = None  # None: the map's own, if it has any
    also: tuple[Pair, ...] = ()  # more elections that a seat must win
    shown: Pair | None = None  # the election that maps are scored on, if that is not the first

    @property
    def first_election(self) -> Pair:
        return self.a, self.b

    @property
    def to_win(self) -> tuple[Pair, ...]:
        """Every election that a seat must win."""
        return self.first_election, *self.also

    @property
    def scored_on(self) -> Pair:
        return self.shown or self.first_election

    def winning(self, elections: tuple[Pair, ...]) -> "Columns":
        """With these as the elections that a seat must win, and the first of them on show."""
        a, b = elections[0]
        return self._replace(a=a, b=b, also=elections[1:], shown=None)

    def address(self) -> dict[str, str]:
        """The columns as parameters of the page's address.

        >>> Columns(None, "D20", "R20", "id", also=(("D16", "R16"),)).address()
        {'a': 'D20', 'b': 'R20', 'id': 'id', 'also': 'D16|R16'}
        """
        texts = self._asdict()
        texts["also"] = "|".join(f"{a}|{b}" for a, b in self.also)
        texts["shown"] = "|".join(self.shown or ())
        return {name: text for name, text in texts.items() if text}

    @classmethod
    def from_address(cls, address: Mapping[str, str]) -> "Columns | None":
        """None unless the address names both parties' columns."""
        if not address.get("a") or not address.get("b"):
            return None
        shown = _pairs_in(address.get("shown", ""))
        return cls(
            population=address.get("population") or None,
            a=address["a"],
            b=address["b"],
            id=address.get("id") or None,
            counties=address.get("counties") or None,
            also=_pairs_in(address.get("also", "")),
            shown=shown[0] if shown else None,
        )


def _pairs_in(text: str) -> tuple[Pair, ...]:
    """
    >>> _pairs_in("D20|R20|D16|R16|odd one out")
    (('D20', 'R20'), ('D16', 'R16'))
    """
    names = text.split("|")
    return tuple(zip(names[::2], names[1::2], strict=False))


@dataclass(frozen=True, kw_only=True)
class ColumnData:
    """A map's people, votes and neighbours, under one choice of columns and of adjacency."""

    map_key: str
    columns: Columns
    adjacency: str = "rook"
    units: Units = field(compare=False, repr=False)  # without shapes, and with only the columns that could be ids
    plans: dict[str, Assignment] = field(compare=False, repr=False)  # that the map's file holds, by column
    # Compressed JSON for the browser.
    for_viewer: bytes = field(compare=False, repr=False)  # the ids, people and votes
    for_editor: bytes = field(compare=False, repr=False)  # the neighbours and the population groups


@dataclass(frozen=True, kw_only=True)
class PackedMap:
    """A map's file that has been read. The server keeps it compressed, and only workers unpack it."""

    key: str
    address: str = field(compare=False)  # that of its source
    name: str = field(compare=False)
    packed: bytes = field(compare=False, repr=False)  # the whole MapFile, with its shapes
    outlines: bytes | None = field(compare=False, repr=False)  # for the browser; None if it has no shapes
    guess: Guess = field(compare=False, repr=False)  # at what its columns hold
    id_columns: tuple[str, ...] = field(compare=False, repr=False)  # that could be chosen as the ids
    county_columns: tuple[str, ...] = field(compare=False, repr=False)  # or as the counties
    state: UsState | None = field(compare=False, repr=False)  # that its ids show it to be

    @property
    def title(self) -> str:
        return self.state.name if self.state else self.name

    @property
    def nbytes(self) -> int:
        """What it weighs in the cache of shared jobs."""
        return len(self.packed) + len(self.outlines or b"")

    @property
    def doubt(self) -> str:
        """Why the visitor has to choose the columns. Empty if they could be guessed."""
        return f"{self.guess.votes_doubt} {self.guess.population_doubt}".strip()

    def parties(self, election: Pair) -> tuple[str, str]:
        """The two parties' names, or the columns' names if the parties' would be the same."""
        first = self._party(election[0])
        second = self._party(election[1])
        return election if first == second else (first, second)

    def _party(self, column: str) -> str:
        for election in self.guess.elections:
            if column in election.columns:
                return election.parties[election.columns.index(column)]
        return column

    def election_label(self, election: Pair) -> str:
        """Such as "2020 President". Empty if the columns say no more than who stood."""
        for known in self.guess.elections:
            only_names_parties = set(known.columns) == set(known.parties)
            if set(known.columns) == set(election) and not only_names_parties:
                return known.label
        return ""

    def election_name(self, election: Pair) -> str:
        """Its label, or else such as "Coderre against Joly"."""
        return self.election_label(election) or " against ".join(self.parties(election))

    @property
    def presidential_elections(self) -> tuple[Pair, ...]:
        """The latest two, as far as the map has them."""
        by_year: dict[str, Pair] = {}
        for election in self.guess.elections:
            year = re.match(r"\d{4}(?= President)", election.label)
            if year:
                by_year.setdefault(year[0], election.columns)
        latest_years = sorted(by_year, reverse=True)[:2]
        return tuple(by_year[year] for year in latest_years)


@dataclass(frozen=True, kw_only=True)
class MapWithDefaults(PackedMap):
    """A map that can be put on show, because its columns have been guessed or chosen."""

    default_data: ColumnData = field(compare=False, repr=False)
    default_rules: Rules = field(compare=False)

    @cached_property
    def fingerprint(self) -> str:
        """What the drawings on this map call it. No later choice of columns or of adjacency changes it."""
        units = self.default_data.units
        return drawings.fingerprint(units.ids, units.edges)


@dataclass(frozen=True)
class Question:
    """All that a worker needs to make a `Problem`, in a form that can be the key of a job."""

    data: ColumnData
    rules: Rules

    def problem(self, only: Pair | None = None) -> Problem:
        """With every election that a seat must win, or with `only` one of those that have been read."""
        elections = [only] if only else self.data.columns.to_win
        return Problem.of(self.data.units.in_elections(elections), self.rules)

    def obstacle(self) -> str | None:
        """Why no plan can meet the rules, if that is plain without a search."""
        try:
            return self.problem().obstacle()
        except GerryError as error:
            return str(error)


class GivenPlan(NamedTuple):
    """A plan that the visitor dropped in, with the settings that it was made under as far as its file tells them."""

    name: str  # of its file
    plan: np.ndarray  # with each district under its own name
    notes: tuple[str, ...]
    rules: dict[str, Any]  # by name: all of them from a saved run, and otherwise only the number of districts
    columns: Columns | None  # only from a saved run
