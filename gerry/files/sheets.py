"""One sheet of a workbook, cell by cell, as the readers in `excel.py` and `ods.py` fill it in."""

import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gerry import limits
from gerry.errors import LimitError

Position = tuple[int, int]
"""A cell's row and column, from 0."""

WHITE = "#FFFFFF"
MOST_CELLS_VISITED = 2_000_000  # empty ones too: formatting can stretch a sheet far beyond its table
_MOST_COLOURS = 20 * limits.CELLS.default  # a background can cover a whole sheet, and no grid needs so many
_LITERAL_TEXT = re.compile(r'"[^"]*"|\\.')  # in a number format: what is quoted or escaped


class CellRange(NamedTuple):
    rows: range
    columns: range


@dataclass
class Sheet:
    """All that a sheet holds. Nothing here chooses among the cells. Rows and columns count from 0."""

    name: str
    texts: dict[Position, str] = field(default_factory=dict)  # of the cells that are not empty
    colours: dict[Position, str] = field(default_factory=dict)  # of the cells that have a background
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[CellRange] = field(default_factory=list)

    def put(self, row: int, column: int, value: Any, *, colour: str, number_format: str) -> None:
        text = _as_shown(value, number_format)
        if text:
            self.texts[row, column] = text
        if colour and len(self.colours) <= _MOST_COLOURS:
            self.colours[row, column] = colour

    def too_big(self) -> LimitError:
        return LimitError(f"The workbook, at sheet {self.name!r}, is past {limits.CELLS}.")


def _as_shown(value: Any, number_format: str) -> str:
    """A cell's value as text.

    >>> _as_shown(3.0, "General"), _as_shown(0.55, "0%"), _as_shown(55, '0"%"')
    ('3', '55%', '55')
    """
    if value is None:
        return ""
    is_number = type(value) in (int, float)  # which a bool is not
    if is_number and _is_percentage(number_format):
        return f"{100 * value:.10g}%"
    text = str(value).strip()
    return text.removesuffix(".0") if isinstance(value, float) else text


def _is_percentage(number_format: str) -> bool:
    """Whether a format multiplies by 100. The first test only saves time."""
    return "%" in number_format and "%" in _LITERAL_TEXT.sub("", number_format)
