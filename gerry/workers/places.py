"""What the Real maps page works on. Each is compared by a short key, so that a class can share the jobs on it."""

import contextlib
import hashlib
import math
import os
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gerry.files.maps.archives import TABLES, only_table
from gerry.files.maps.guessing import Guess
from gerry.files.maps.joining import holds_votes
from gerry.files.maps.plans import Assignment
from gerry.files.sniffing import is_map, kind
from gerry.model.problem import Problem
from gerry.model.rules import RULES, Rules
from gerry.model.units import Units

BUILT_IN, UPLOAD = "montreal", "upload"


@dataclass(frozen=True)
class Source:
    """Where a map comes from: `content` is a host's path, an upload's files, or None for the built-in one."""

    address: str  # what a link calls it
    key: str
    name: str = field(compare=False)
    content: Path | dict[str, bytes] | None = field(default=None, compare=False, repr=False)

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
    """The built-in map and the host's, by address."""
    sources, folder = [MONTREAL], os.environ.get("GERRY_MAPS")
    for path in sorted(Path(folder).glob("[!.]*")) if folder else ():
        with contextlib.suppress(OSError):  # a broken link, or a file that has just gone
            sources += _hosted(path, path.stat().st_mtime_ns)
    return {source.address: source for source in sources}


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


@dataclass(frozen=True)
class Table:
    """A place's units under one choice of columns and adjacency. They have no shapes, and only columns of ids."""

    place: str
    columns: Columns
    units: Units = field(compare=False, repr=False)
    plans: dict[str, Assignment] = field(compare=False, repr=False)  # that its columns hold
    parcel: bytes = field(compare=False, repr=False)  # the ids, people and votes, for the browser
    adjacency: str = "rook"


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

    def party(self, column: str) -> str:
        for election in self.guess.elections:
            if column in election.columns:
                return election.parties[election.columns.index(column)]
        return column

    def parties(self, columns: Columns) -> tuple[str, str]:
        names = self.party(columns.a), self.party(columns.b)
        return names if names[0] != names[1] else (columns.a, columns.b)


@dataclass(frozen=True)
class Question:
    table: Table
    rules: Rules

    def problem(self) -> Problem:
        return Problem.of(self.table.units, self.rules)


class Added(NamedTuple):
    """A visitor's own plan, and the settings that it was made under as far as its file tells them."""

    name: str
    plan: np.ndarray
    notes: tuple[str, ...]
    rules: dict[str, Any]
    columns: Columns | None
    labels: np.ndarray  # the plan, with each district under its own name


def first_rules(table: Table, enacted: tuple[str, ...]) -> Rules:
    """Those that the file's own plan meets, if its districts are roughly equal, and else some that could work."""
    people = table.units.population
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
