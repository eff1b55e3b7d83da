"""What each format's reader hands on, and the steps that those readers share."""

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
    """A map as its file has it: a table with a row for each unit, and shapes, edges or both."""

    table: "DataFrame"
    shapes: np.ndarray | None = None  # not yet checked or mended
    crs: Any = None  # their coordinate system, if the file names one that gerry knows
    notes: list[Note] = field(default_factory=list)
    neighbour_list: bytes = b""  # JSON that came with the map, and may list each unit's neighbours by id
    index: str | None = None  # the column that was a DataFrame's index
    # Only a graph has these.
    keys: tuple[str, ...] | None = None  # of its nodes
    edges: np.ndarray | None = None
    geometry: Geometry | None = None


def check_size(units: int, columns: int = 0, vertices: float = 0) -> None:
    """Refuse a map that is past a limit. A reader calls this as early as it can, with whatever it knows by then."""
    limits.MAP_UNITS.check(units, f"A map of {units:,} units")
    limits.MAP_VALUES.check(units * columns, f"A table of {units:,} units and {columns:,} columns")
    limits.MAP_VERTICES.check(vertices, "The detail of these shapes")


def distinct_names(names: Sequence[str]) -> tuple[list[str], list[Note]]:
    """Names for columns, in which a second `votes` becomes `votes (2)`, so that no column hides another.

    A shapefile cuts names to ten letters, and a table may repeat a heading.
    """
    distinct: list[str] = []
    renamed = []
    for name in names:
        new_name = name
        copy = 1
        while new_name in distinct:
            copy += 1
            new_name = f"{name} ({copy})"
        distinct.append(new_name)
        if new_name != name:
            renamed.append(new_name)
    if not renamed:
        return distinct, []
    text = f"Some columns have the same name, so the later ones are {listed(renamed)}."
    return distinct, [Note(NoteKind.REPAIR, text)]


def tabulate(records: Iterable[Mapping[Any, Any]], count: int) -> "DataFrame":
    """A row for each of `count` records, with nested values under dotted names."""
    import pandas

    check_size(units=count)
    if count == 0:
        raise GerryError("This map has no units in it.")
    columns: dict[str, list[Any]] = {}
    for row, record in enumerate(records):
        for name, value in _flatten(record):
            if name not in columns:
                check_size(units=count, columns=len(columns) + 1)
                columns[name] = [None] * count
            columns[name][row] = str(value) if isinstance(value, (list, tuple, set)) else value
    return pandas.DataFrame(columns, index=range(count))


def _flatten(record: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """
    >>> dict(_flatten({"id": 1, "votes": {"Dem": 5}}))
    {'id': 1, 'votes.Dem': 5}
    """
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _flatten(value, prefix=f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value
