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
ROUNDING_ERROR = 1e-9
QUOTED = 40  # the most characters of a user's value that an error repeats


def place(row: int, column: int) -> str:
    """Name a cell as people count, from 1."""
    return f"row {row + 1}, column {column + 1}"


def whole_number(value: Any, name: str, least: int = 0) -> int:
    number = whole(value)
    if isinstance(value, bool) or number is None or number < least:
        raise GerryError(f"{name} must be a whole number of {least} or more, not {_show(value)}.")
    return number


def share(value: Any, name: str, least: float) -> float:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and least <= float(value) < 1):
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
    for row_number, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise GerryError(f"Row {row_number + 1} of the {name} has {len(row)} cells, but row 1 has {len(rows[0])}.")
        for column, value in enumerate(row):
            number = whole(value)
            is_allowed = is_blank(value) if number is None else 0 <= number <= most
            if not is_allowed:
                raise GerryError(
                    f"The {name} has {_show(value)} at {place(row_number, column)}, "
                    f"where a whole number from 0 to {most} belongs.{hint}"
                )
            row[column] = number
    return tuple(tuple(row) for row in rows)


def _rows(table: Any, name: str) -> list[list[Any]]:
    """A table as new lists. Its size is checked as early as it shows, before any large copy is made."""
    shape = getattr(table, "shape", ())
    if len(shape) > 1 and all(isinstance(side, int) for side in shape):
        sides = " x ".join(f"{side:,}" for side in shape)
        limits.CELLS.check(math.prod(shape), f"A {name} of {sides} cells")
    given = _items(table, name)
    if not given:
        raise GerryError(f"The {name} must be a table with at least one row of cells.")
    rows = []
    for each in given:
        row = _items(each, name)
        if not row:
            raise GerryError(f"The {name} must be two-dimensional: a list of rows, each a list of cells.")
        rows.append(row)
        width = len(rows[0])
        limits.CELLS.check(len(given) * width, f"A {name} of {len(given):,} x {width:,} cells")
    return rows


def _items(value: Any, name: str) -> list[Any]:
    """What an array or an ordered iterable holds, and nothing for anything else. One with no end is refused."""
    if hasattr(value, "toarray"):  # a sparse matrix
        value = value.toarray()
    elif hasattr(value, "isna"):  # pandas
        value = value.to_numpy(dtype=object, na_value=None)
    elif hasattr(value, "__array__") or isinstance(value, memoryview):
        value = np.asanyarray(value)
    if isinstance(value, np.ndarray):
        limits.CELLS.check(value.size, f"The {name}")
        return value.tolist() if value.ndim else []
    can_iterate = isinstance(value, Iterable) or hasattr(value, "__getitem__")
    if not can_iterate or isinstance(value, str | bytes | Mapping | Set):
        return []
    items = list(islice(value, limits.CELLS.value + 1))
    limits.CELLS.check(len(items), f"The {name}")
    return items


def whole(value: Any) -> int | None:
    """The whole number that a value is, or spells, or misses only by rounding error."""
    if isinstance(value, int | np.integer | np.bool_) and not isinstance(value, np.timedelta64):
        return int(value)
    if isinstance(value, str) and re.fullmatch(r"\s*\+?[0-9]{1,30}\s*", value):  # a float could lose its digits
        return int(value)
    if not isinstance(value, numbers.Real | Decimal | str):
        return None
    try:
        real = float(value)
        return round(real) if abs(real - round(real)) <= ROUNDING_ERROR else None
    except (ValueError, OverflowError, TypeError):
        return None


def is_blank(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    is_pandas_na = type(value).__name__ == "NAType"  # by its name, because pandas is slow to load
    return value is None or value is np.ma.masked or is_pandas_na


def _show(value: Any) -> str:
    """A user's value, for an error to repeat."""
    try:
        text = repr(value.item() if isinstance(value, np.generic) else value)
    except Exception:  # an integer of thousands of digits, for one
        return f"an unreadable {type(value).__name__}"
    return text if len(text) <= QUOTED else text[: QUOTED - 3] + "..."
