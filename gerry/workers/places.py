"""What the Real maps page works on. Each is compared by a short key, so that a class can share the jobs on it."""

import contextlib
import hashlib
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gerry.errors import GerryError
from gerry.files import drawings
from gerry.files.maps.archives import TABLES, only_table
from gerry.files.maps.downloads import downloads_allowed, is_fetched, map_path, missing
from gerry.files.maps.guessing import Guess
from gerry.files.maps.joining import holds_votes
from gerry.files.maps.plans import Assignment
from gerry.files.maps.states import UsState, states
from gerry.files.sniffing import is_map, kind
from gerry.model.problem import Problem
from gerry.model.rules import RULES, Rules
from gerry.model.units import Units

BUILT_IN, UPLOAD = "montreal", "upload"
USED_IN_2022 = {"congress": "Congress in 2022", "senate": "the senate in 2022"}  # the columns for a state's own plans
Pair = tuple[str, str]  # the columns of one election


@dataclass(frozen=True)
class Source:
    """Where a map comes from: `content` is a host's path, an upload's files, or None for the built-in one."""

    address: str  # what a link calls it
    key: str
    name: str = field(compare=False)
    content: Path | dict[str, bytes] | None = field(default=None, compare=False, repr=False)
    state: UsState | None = field(default=None, compare=False)  # if it is one from the list, which may need a download

    @cached_property
    def votes_only(self) -> bool:
        files = self.content if isinstance(self.content, dict) else {}
        return len(files) == 1 and is_table(self.name, files[self.name], alone=True)

    @property
    def nbytes(self) -> int:
        return sum(map(len, self.content.values())) if isinstance(self.content, dict) else 0


MONTREAL = Source(BUILT_IN, BUILT_IN, "Montréal, 2013")


def uploaded(files: dict[str, bytes]) -> Source:
    digest = hashlib.sha256()
    for name, content in sorted(files.items()):
        digest.update(f"{name}:{len(content)}:".encode(errors="replace"))
        digest.update(content)
    name = max(files, key=lambda name: (name.lower().endswith(".shp"), is_map(files[name]), len(files[name])))
    return Source(UPLOAD, digest.hexdigest(), name, files)


def offered() -> dict[str, Source]:
    """The built-in map, the host's and the states, by address."""
    sources, folder = [MONTREAL], os.environ.get("GERRY_MAPS")
    for path in sorted(Path(folder).glob("[!.]*")) if folder else ():
        with contextlib.suppress(OSError):  # a broken link, or a file that has just gone
            sources += _hosted(path, path.stat().st_mtime_ns)
    allowed = downloads_allowed()
    listed = (state for state in sorted(states(), key=lambda state: state.name) if allowed or is_fetched(state))
    sources += [Source(state.code, state.code, state.name, state=state) for state in listed]
    return {source.address: source for source in sources}


def downloaded(state: UsState) -> Source:
    """A state as it is in the data folder. Its key changes when one of its files arrives."""
    return Source(state.code, f"{state.code} without {sorted(missing(state))}", state.name, map_path(state))


@lru_cache(maxsize=1024)
def _hosted(path: Path, changed: int) -> tuple[Source, ...]:
    if path.suffix.lower() in (".dbf", ".shx") or not is_map(path):
        return ()
    return (Source(path.name, f"{path}:{changed}", path.name, path),)


class Columns(NamedTuple):
    population: str | None  # None: the two parties' votes
    a: str
    b: str
    id: str | None
    counties: str | None = None  # None: the map's own, if it has any
    also: tuple[Pair, ...] = ()  # more elections that a seat must win
    shown: Pair | None = None  # the election that maps are scored on, if that is not the first

    @property
    def to_win(self) -> tuple[Pair, ...]:
        return (self.a, self.b), *self.also

    @property
    def scored_on(self) -> Pair:
        return self.shown or (self.a, self.b)

    def winning(self, pairs: tuple[Pair, ...]) -> "Columns":
        return self._replace(a=pairs[0][0], b=pairs[0][1], also=pairs[1:], shown=None)

    def address(self) -> dict[str, str]:
        """
        >>> Columns(None, "D20", "R20", "id", also=(("D16", "R16"),)).address()
        {'a': 'D20', 'b': 'R20', 'id': 'id', 'also': 'D16|R16'}
        """
        texts = self._asdict() | {"also": "|".join(sum(self.also, ())), "shown": "|".join(self.shown or ())}
        return {name: text for name, text in texts.items() if text}

    @classmethod
    def from_address(cls, address: Mapping[str, str]) -> "Columns | None":
        population, a, b, id, counties, *lists = (address.get(name) or None for name in cls._fields)
        names = [(text or "").split("|") for text in lists]
        also, shown = (tuple(zip(each[::2], each[1::2], strict=False)) for each in names)
        return cls(population, a, b, id, counties, also, next(iter(shown), None)) if a and b else None


@dataclass(frozen=True)
class Table:
    """A place's units under one choice of columns and adjacency. They have no shapes, and only columns of ids."""

    place: str
    columns: Columns
    units: Units = field(compare=False, repr=False)
    plans: dict[str, Assignment] = field(compare=False, repr=False)  # that its columns hold
    payload: bytes = field(compare=False, repr=False)  # the ids, people and votes, for the browser
    adjacency: str = "rook"
    for_drawing: bytes = field(default=b"", compare=False, repr=False)  # the edges and groups, for the editor


@dataclass(frozen=True)
class OpenMap:
    """A map that has been read. The server keeps it packed, and only workers load its shapes."""

    key: str
    address: str = field(compare=False)
    name: str = field(compare=False)
    guess: Guess = field(compare=False, repr=False)
    id_columns: tuple[str, ...] = field(compare=False, repr=False)
    outlines: bytes | None = field(compare=False, repr=False)  # for the browser
    packed: bytes = field(compare=False, repr=False)
    state: UsState | None = field(compare=False, repr=False)  # that its ids show it to be
    county_columns: tuple[str, ...] = field(compare=False, repr=False)

    @property
    def title(self) -> str:
        return self.state.name if self.state else self.name

    @property
    def nbytes(self) -> int:
        return len(self.packed) + len(self.outlines or b"")

    @property
    def doubt(self) -> str:
        """Why the visitor has to choose the columns, if so."""
        return f"{self.guess.votes_doubt} {self.guess.population_doubt}".strip()


@dataclass(frozen=True)
class Place(OpenMap):
    """An open map whose columns have been guessed, or chosen."""

    table: Table = field(compare=False, repr=False)  # under those columns
    rules: Rules = field(compare=False)  # that it opens with

    @cached_property
    def fingerprint(self) -> str:
        return drawings.fingerprint(self.table.units.ids)

    def party(self, column: str) -> str:
        for election in self.guess.elections:
            if column in election.columns:
                return election.parties[election.columns.index(column)]
        return column

    def parties(self, pair: Pair) -> tuple[str, str]:
        names = self.party(pair[0]), self.party(pair[1])
        return names if names[0] != names[1] else pair

    def election(self, pair: Pair) -> str:
        """Its name, or nothing if it has none beyond its parties'."""
        named = (each for each in self.guess.elections if set(each.columns) == set(pair) != set(each.parties))
        return next((each.label for each in named), "")

    @property
    def presidential(self) -> tuple[Pair, ...]:
        """The two latest such elections, as far as the map has them."""
        by_year: dict[str, Pair] = {}
        for each in self.guess.elections:
            if year := re.match(r"\d{4}(?= President)", each.label):
                by_year.setdefault(year[0], each.columns)
        return tuple(by_year[year] for year in sorted(by_year, reverse=True)[:2])


@dataclass(frozen=True)
class Question:
    table: Table
    rules: Rules

    def problem(self, only: Pair | None = None) -> Problem:
        """With the elections that a seat must win, or with `only` one of the table's."""
        return Problem.of(self.table.units.in_elections([only] if only else self.table.columns.to_win), self.rules)

    def obstacle(self) -> str | None:
        try:
            return self.problem().obstacle()
        except GerryError as error:
            return str(error)


class Added(NamedTuple):
    """A visitor's own plan, and the settings that it was made under as far as its file tells them."""

    name: str
    plan: np.ndarray  # with each district under its own name
    notes: tuple[str, ...]
    rules: dict[str, Any]
    columns: Columns | None


def first_rules(table: Table, enacted: tuple[str, ...], state: UsState | None) -> Rules:
    """A state's own; or those that the file's plan meets, if its districts are about equal; or some that could work."""
    people = table.units.population
    if state and state.seats(state.first_chamber) < len(people):
        return state.rules(state.first_chamber)
    for plan in (table.plans[name].value for name in enacted):
        districts = int(plan.max())
        gap = 100 * np.abs(np.bincount(plan, people)[1:] * districts / people.sum() - 1).max()
        if gap <= 10 and districts <= max(RULES["districts"].span or ()):
            return Rules(districts=districts, tolerance=max(2, math.ceil(2 * gap)) / 200)
    tried = (Rules(districts=count) for count in range(min(8, len(people) // 8), 1, -1))
    return next((rules for rules in tried if not Problem.of(table.units, rules).obstacle()), Rules(districts=1))


def is_table(name: str, content: bytes, alone: bool = False) -> bool:
    """A map may come with a readme, so a .txt counts only if it is dropped alone."""
    if kind(content) == "zip":
        return only_table(content) is not None
    return name.lower().endswith((*TABLES, *[".txt"] * alone)) and not is_map(content)


def sort_drop(files: dict[str, bytes], table: Table | None) -> tuple[Source | None, Source | None]:
    """Among files dropped together while `table` was on show: the map with any table of its votes, and the plans."""

    def is_plan(name: str, content: bytes) -> bool:
        if content.startswith(b'{"directed"') and b'"district"' in content[:500]:  # a graph that gerry wrote
            return table is not None and content.count(b'"district"') == len(table.units.ids)
        if kind(content) == "map run" or (kind(content) == "json" and b'"assignment"' in content):
            return True
        return is_table(name, content, len(files) == 1) and not holds_votes(content)

    plans = {name: content for name, content in files.items() if is_plan(name, content)}
    rest = {name: content for name, content in files.items() if name not in plans}
    return uploaded(rest) if rest else None, uploaded(plans) if plans else None
