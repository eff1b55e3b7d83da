"""What each format's reader hands on, and the sentences that name units."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.model.units import Geometry

if TYPE_CHECKING:
    from pandas import DataFrame


def listed(names: Sequence[str], most: int = 8) -> str:
    """
    >>> listed(["a", "b", "c"]), listed(["a", "b", "c"], most=1)
    ('a, b and c', 'a and 2 more')
    """
    shown = [name if len(name) <= 70 else name[:67] + "..." for name in names[:most]]
    *first, last = shown + ([f"{len(names) - most:,} more"] if len(names) > most else [])
    return f"{', '.join(first)} and {last}" if first else last


@dataclass(frozen=True, eq=False)
class Note:
    """A sentence, which may end with units or pairs of units. They are named once their ids are chosen."""

    text: str
    units: np.ndarray | None = None

    def tell(self, ids: Sequence[str]) -> str:
        if self.units is None:
            return self.text
        names = [" to ".join(ids[unit] for unit in row) for row in self.units.reshape(len(self.units), -1)]
        return f"{self.text}: {listed(names)}."


def about(units: np.ndarray, text: str) -> list[Note]:
    """A note on these units, if there are any."""
    return [Note(text, units)] if len(units) else []


@dataclass(eq=False)
class RawMap:
    table: "DataFrame"
    shapes: np.ndarray | None = None  # as the file has them
    crs: Any = None
    notes: list[Note] = field(default_factory=list)
    # Only a graph has these.
    keys: tuple[str, ...] | None = None
    edges: np.ndarray | None = None
    geometry: Geometry | None = None


def check_size(units: int, columns: int = 0, vertices: float = 0) -> None:
    limits.MAP_UNITS.check(units, f"A map of {units:,} units")
    limits.MAP_VALUES.check(units * columns, f"A table of {units:,} units and {columns:,} columns")
    limits.MAP_VERTICES.check(vertices, "The detail of these shapes")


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
            columns[name][row] = str(value) if isinstance(value, list | tuple | set) else value
    return pandas.DataFrame(columns, index=range(count))
