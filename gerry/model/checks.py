"""Checks on values that come from outside: arguments, files, links and the browser."""

import math
import numbers
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError

Cells = tuple[tuple[int | None, ...], ...]
"""A rectangle of whole numbers, with None for a blank cell."""


def place(row: int, column: int) -> str:
    """Name a cell as people count, from 1."""
    return f"row {row + 1}, column {column + 1}"


def whole_number(value: Any, name: str, least: int = 0) -> int:
    if isinstance(value, bool) or not _is_whole(value) or value < least:
        raise GerryError(f"{name} must be a whole number of {least} or more, not {_show(value)}.")
    return int(value)


def one_of(value: Any, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise GerryError(f"{name} must be one of {', '.join(choices)}, not {_show(value)}.")
    return str(value)


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise GerryError(f"{name} must be true or false, not {_show(value)}.")
    return bool(value)


def cells(table: Any, name: str, most: int, hint: str = "") -> Cells:
    """Read a 2-D table of whole numbers from 0 to `most`, in which None and NaN are blank."""
    if hasattr(table, "to_numpy"):
        table = table.to_numpy(dtype=object, na_value=None)
    if not _is_sequence(table) or len(table) == 0:
        raise GerryError(f"The {name} must be a table with at least one row of cells.")
    limits.CELLS.check(len(table), f"A {name} of {len(table):,} rows")
    if not all(_is_sequence(row) and len(row) for row in table):
        raise GerryError(f"The {name} must be two-dimensional: a list of rows, each a list of cells.")
    width = len(table[0])
    limits.CELLS.check(len(table) * width, f"A {name} of {len(table):,} x {width:,} cells")
    rows = []
    for r, row in enumerate(table):
        if len(row) != width:
            raise GerryError(f"Row {r + 1} of the {name} has {len(row)} cells, but row 1 has {width}.")
        values: list[int | None] = []
        for c, value in enumerate(row.tolist() if isinstance(row, np.ndarray) else row):
            if value is None or (isinstance(value, float | np.floating) and math.isnan(value)):
                values.append(None)
            elif _is_whole(value) and 0 <= value <= most:
                values.append(int(value))
            else:
                raise GerryError(
                    f"The {name} has {_show(value)} at {place(r, c)}, "
                    f"where a whole number from 0 to {most} belongs.{hint}"
                )
        rows.append(tuple(values))
    return tuple(rows)


def _is_whole(value: Any) -> bool:
    if isinstance(value, int | np.integer | np.bool_):
        return True
    return isinstance(value, numbers.Real) and math.isfinite(value) and value == math.floor(value)


def _is_sequence(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    sized = hasattr(value, "__len__") and hasattr(value, "__getitem__")
    return sized and not isinstance(value, str | bytes | Mapping)


def _show(value: Any) -> str:
    text = repr(value.item() if isinstance(value, np.generic) else value)
    return text if len(text) <= 40 else text[:37] + "..."
