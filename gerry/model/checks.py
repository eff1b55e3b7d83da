"""Checks on values that come from outside: arguments, files, links and the browser."""

import math
import numbers
import re
from collections.abc import Collection, Iterable, Mapping, Set
from decimal import Decimal
from itertools import islice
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
    number = whole(value)
    if isinstance(value, bool) or number is None or number < least:
        raise GerryError(f"{name} must be a whole number of {least} or more, not {_show(value)}.")
    return number


def share(value: Any, name: str, least: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not least <= float(value) < 1:
        example = 0.55 if least else 0.01
        raise GerryError(
            f"{name} must be at least {least} and below 1, not {_show(value)}. For {example:.0%}, give {example}."
        )
    return float(value)


def one_of(value: Any, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise GerryError(f"{name} must be one of {', '.join(choices)}, not {_show(value)}.")
    return str(value)


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise GerryError(f"{name} must be true or false, not {_show(value)}.")
    return bool(value)


def cells(table: Any, name: str, most: int, hint: str = "") -> Cells:
    """Read anything like a 2-D array of whole numbers from 0 to `most`. None, NaN and masked cells are blank."""
    try:
        rows = _rows(table, name)
    except GerryError:
        raise
    except Exception as error:  # another library's object raises what it likes
        raise GerryError(f"The {name} cannot be read as a table of cells: {error}") from error
    checked = []
    for r, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise GerryError(f"Row {r + 1} of the {name} has {len(row)} cells, but row 1 has {len(rows[0])}.")
        values = tuple(map(whole, row))
        for c, number in enumerate(values):
            if not (is_blank(row[c]) if number is None else 0 <= number <= most):
                raise GerryError(
                    f"The {name} has {_show(row[c])} at {place(r, c)}, "
                    f"where a whole number from 0 to {most} belongs.{hint}"
                )
        checked.append(values)
    return tuple(checked)


def _rows(table: Any, name: str) -> list[list[Any]]:
    if len(shape := getattr(table, "shape", ())) > 1 and all(isinstance(side, int) for side in shape):
        limits.CELLS.check(math.prod(shape), f"A {name} of {' x '.join(f'{side:,}' for side in shape)} cells")
    rows = _items(table, name)
    if not rows:
        raise GerryError(f"The {name} must be a table with at least one row of cells.")
    for r, row in enumerate(rows):
        rows[r] = _items(row, name)
        if not rows[r]:
            raise GerryError(f"The {name} must be two-dimensional: a list of rows, each a list of cells.")
        limits.CELLS.check(len(rows) * len(rows[0]), f"A {name} of {len(rows):,} x {len(rows[0]):,} cells")
    return rows


def _items(value: Any, name: str) -> list[Any]:
    """What an array or an ordered iterable holds, and nothing for anything else. One with no end is refused."""
    if hasattr(value, "toarray"):
        value = value.toarray()
    elif hasattr(value, "isna"):
        value = value.to_numpy(dtype=object, na_value=None)
    elif hasattr(value, "__array__") or isinstance(value, memoryview):
        value = np.asanyarray(value)
    if isinstance(value, np.ndarray):
        limits.CELLS.check(value.size, f"The {name}")
        return value.tolist() if value.ndim else []
    if isinstance(value, str | bytes | Mapping | Set) or not (
        isinstance(value, Iterable) or hasattr(value, "__getitem__")
    ):
        return []
    items = list(islice(value, limits.CELLS.value + 1))
    limits.CELLS.check(len(items), f"The {name}")
    return items


def whole(value: Any) -> int | None:
    """The whole number that a value is, or spells, or misses only by rounding error."""
    if isinstance(value, int | np.integer | np.bool_) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, str) and re.fullmatch(r"\s*\+?[0-9]{1,30}\s*", value):
        return int(value)
    if not isinstance(value, numbers.Real | Decimal | str):
        return None
    try:
        real = float(value)
        return round(real) if abs(real - round(real)) <= 1e-9 else None
    except (ValueError, OverflowError, TypeError):
        return None


def is_blank(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    missing = value is None or value is np.ma.masked or type(value).__name__ == "NAType"
    return missing or (isinstance(value, float | np.floating) and math.isnan(value))


def _show(value: Any) -> str:
    try:
        text = repr(value.item() if isinstance(value, np.generic) else value)
    except Exception:  # an integer of thousands of digits, for one
        return f"an unreadable {type(value).__name__}"
    return text if len(text) <= 40 else text[:37] + "..."
