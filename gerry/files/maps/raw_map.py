"""What each format's reader hands on."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.model.notes import Note, NoteKind
from gerry.model.units import Geometry
from gerry.plurals import listed

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(eq=False)
class RawMap:
    table: "DataFrame"
    shapes: np.ndarray | None = None  # as the file has them
    crs: Any = None
    notes: list[Note] = field(default_factory=list)
    neighbour_list: bytes = b""  # JSON that came with the map, and may list each unit's neighbours by id
    index: str | None = None  # the column that was a DataFrame's index
    # Only a graph has these.
    keys: tuple[str, ...] | None = None
    edges: np.ndarray | None = None
    geometry: Geometry | None = None


def check_size(units: int, columns: int = 0, vertices: float = 0) -> None:
    limits.MAP_UNITS.check(units, f"A map of {units:,} units")
    limits.MAP_VALUES.check(units * columns, f"A table of {units:,} units and {columns:,} columns")
    limits.MAP_VERTICES.check(vertices, "The detail of these shapes")


def distinct_names(names: Sequence[str]) -> tuple[list[str], list[Note]]:
    """A shapefile cuts names to ten letters, and a table may repeat a heading. No column may hide another."""
    made: list[str] = []
    for name in names:
        made.append(next(new for n in itertools.count(1) if (new := f"{name} ({n})" if n > 1 else name) not in made))
    renamed = [new for name, new in zip(names, made, strict=True) if new != name]
    return made, [
        Note(NoteKind.REPAIR, f"Some columns have the same name, so the later ones are {listed(renamed)}.")
    ] if renamed else []


def flatten(record: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in record.items():
        if isinstance(value, dict):
            yield from flatten(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def tabulate(records: Iterable[Mapping[Any, Any]], count: int) -> "DataFrame":
    """A row for each record, with nested values under dotted names."""
    import pandas

    check_size(count)
    if not count:
        raise GerryError("This map has no units in it.")
    columns: dict[str, list[Any]] = {}
    for row, record in enumerate(records):
        for name, value in flatten(record):
            if name not in columns:
                check_size(count, len(columns) + 1)
                columns[name] = [None] * count
            columns[name][row] = str(value) if isinstance(value, (list, tuple, set)) else value
    return pandas.DataFrame(columns, index=range(count))
