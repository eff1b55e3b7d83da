"""Nested lists, as JSON, Python and numpy print them."""

import re

from gerry import limits
from gerry.errors import GerryError

_REMARKS = r"(?m)(^|[ \t])# .*|^(import |```).*"
_START = re.compile(r"\s*(\w+\s*=\s*)?([\w.]+\(\s*)?[\[(]")
_ROW = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_CELL = re.compile(r""""[^"]*"|'[^']*'|[^\s,:]+""")


def read_nested(text: str) -> list[list[str]] | None:
    """A row for each innermost list, or None if the text is something else. Records get their keys as a header."""
    if not _START.match(re.sub(_REMARKS, "", text[:5000])):
        return None
    if not (text := re.sub(_REMARKS, "", text).rstrip("; \t\n")).endswith(("]", ")")):
        return None
    limits.CELLS.check(len(text) / 100, "A text this long")
    limits.CELLS.check(text.count(",") / 4, "A list this long")
    if "..." in text:
        raise GerryError("Some cells of this list were left out, and printed as '...'. Print it in full.")
    parts = _ROW.split(re.sub(r"np\.\w+\(([^()\[\]]*)\)", r"\1", text))
    if len(parts) == 1 or any(gap.strip(", \t\n") for gap in parts[2:-1:2]):
        if text.count("[") > 2:
            raise GerryError("This is not one list of rows. Write it like [[1, 0], [0, 1]].")
        return None
    rows = [
        ["." if cell in ("null", "None", "--") else cell.strip("'\"") or "." for cell in _CELL.findall(row)]
        for row in parts[1::2]
    ]
    if ":" in parts[1] and all(row[::2] == rows[0][::2] for row in rows):
        return [rows[0][::2], *(row[1::2] for row in rows)]
    if len(rows) == 1 and not parts[0].rstrip().endswith("["):
        if all(len(cell) > 1 for cell in rows[0]) and parts[1].strip().startswith(("'", '"')):
            return [[cell] for cell in rows[0]]
        raise GerryError("This list does not say where its rows end. Write it like [[1, 0], [0, 1]].")
    return rows
