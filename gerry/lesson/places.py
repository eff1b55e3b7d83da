"""What the Real maps page works on. Each is compared by a short key, so that a class can share the jobs on it."""

import contextlib
import hashlib
import os
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gerry.files.maps.guessing import Guess
from gerry.files.maps.sniffing import is_map
from gerry.model.problem import Problem
from gerry.model.units import Units

BUILT_IN, UPLOAD = "montreal", "upload"


@dataclass(frozen=True)
class Source:
    """Where a map comes from: `content` is a host's path, an upload's files, or None for the built-in one."""

    address: str  # what a link calls it
    key: str
    name: str = field(compare=False)
    content: Path | dict[str, bytes] | None = field(default=None, compare=False, repr=False)

    @property
    def nbytes(self) -> int:
        return sum(map(len, self.content.values())) if isinstance(self.content, dict) else 0


MONTREAL = Source(BUILT_IN, BUILT_IN, "Montréal, 2013")


def uploaded(files: dict[str, bytes]) -> Source:
    digest = hashlib.sha256()
    for name, content in sorted(files.items()):
        digest.update(f"{name}:{len(content)}:".encode(errors="replace"))
        digest.update(content)
    return Source(UPLOAD, digest.hexdigest(), min(files, key=lambda name: not name.lower().endswith(".shp")), files)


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
    """A place's units under one choice of columns, without their shapes."""

    place: str
    columns: Columns
    units: Units = field(compare=False, repr=False)
    plans: dict[str, np.ndarray] = field(compare=False, repr=False)  # that its columns hold
    parcel: bytes = field(compare=False, repr=False)  # the ids, people and votes, for the browser


@dataclass(frozen=True)
class Place:
    """An open map. The server keeps it packed, and only workers load its shapes."""

    key: str
    address: str = field(compare=False)
    name: str = field(compare=False)
    guess: Guess = field(compare=False, repr=False)
    id_columns: tuple[str, ...] = field(compare=False, repr=False)
    table: Table = field(compare=False, repr=False)  # under the guessed columns
    outlines: bytes | None = field(compare=False, repr=False)  # for the browser
    packed: bytes = field(compare=False, repr=False)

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
    districts: int
    tolerance: float
    win_share: float = 0.5

    def problem(self) -> Problem:
        return Problem.from_units(self.table.units, self.districts, self.tolerance, self.win_share)
