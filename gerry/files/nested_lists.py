"""Nested lists, as JSON, Python and numpy print them."""

import re

from gerry import limits
from gerry.errors import GerryError

_REMARKS = re.compile(r"(?m)(^|[ \t])# .*|^(import |```).*")  # comments, imports and Markdown's code fences
_START = re.compile(r"\s*(\w+\s*=\s*)?([\w.]+\(\s*)?[\[(]")  # a bracket, perhaps after "grid =" or "np.array("
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()\[\]]*)\)")  # np.int64(1)
_INNERMOST_LIST = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_CELL = re.compile(r""""[^"]*"|'[^']*'|[^\s,:]+""")  # quoted text, or anything up to a separator
_BLANKS = ("null", "None", "--")  # as JSON, Python and numpy's masked arrays print them
_EXAMPLE = "Write it like [[1, 0], [0, 1]]."

_START_LENGTH = 5_000  # characters in which the list must open, so that other text is told apart quickly
# Generous allowances for each cell, by which a huge text is refused before it is parsed.
_CHARACTERS_PER_CELL = 100
_COMMAS_PER_CELL = 4


def read_nested(text: str) -> list[list[str]] | None:
    """A row for each innermost list, or None if the text is something else. Records get their keys as a header.

    >>> read_nested("grid = [[1, None], [0, 1]]")
    [['1', '.'], ['0', '1']]
    """
    start = _REMARKS.sub("", text[:_START_LENGTH])
    if not _START.match(start):
        return None
    text = _REMARKS.sub("", text).rstrip("; \t\n")
    if not text.endswith(("]", ")")):
        return None
    limits.CELLS.check(len(text) / _CHARACTERS_PER_CELL, "A text this long")
    limits.CELLS.check(text.count(",") / _COMMAS_PER_CELL, "A list this long")
    if "..." in text:
        raise GerryError("Some cells of this list were left out, and printed as '...'. Print it in full.")

    # Splitting gives the text around the lists and the text inside them by turns.
    parts = _INNERMOST_LIST.split(_NUMPY_SCALAR.sub(r"\1", text))
    around = parts[0::2]
    inside = parts[1::2]
    only_commas_between = not any(gap.strip(", \t\n") for gap in around[1:-1])
    if not (inside and only_commas_between):
        if text.count("[") > 2:  # fewer may be brackets in the title of a table
            raise GerryError(f"This is not one list of rows. {_EXAMPLE}")
        return None

    rows = [_cells(items) for items in inside]
    if ":" in inside[0] and _have_the_same_keys(rows):
        keys = rows[0][0::2]
        values = [row[1::2] for row in rows]
        return [keys, *values]
    is_flat = len(rows) == 1 and not around[0].rstrip().endswith("[")
    if is_flat:
        return _rows_of_flat_list(inside[0])
    return rows


def _cells(items: str) -> list[str]:
    """The cells of one list without their quotes, and a dot for each blank."""
    cells = []
    for item in _CELL.findall(items):
        cell = item.strip("'\"")
        cells.append("." if item in _BLANKS or not cell else cell)
    return cells


def _have_the_same_keys(records: list[list[str]]) -> bool:
    """A record's cells are keys and values by turns."""
    keys = records[0][0::2]
    return all(record[0::2] == keys for record in records)


def _rows_of_flat_list(items: str) -> list[list[str]]:
    """A list with no lists in it makes a table only if each item is a whole row in quotes: ["101", "011"]."""
    cells = _cells(items)
    is_quoted = items.strip().startswith(("'", '"'))
    if is_quoted and all(len(cell) > 1 for cell in cells):
        return [[cell] for cell in cells]
    raise GerryError(f"This list does not say where its rows end. {_EXAMPLE}")
