"""A map's columns: found by name, and read as ids or as counts."""

import difflib
import re
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gerry.errors import GerryError
from gerry.model.notes import Note, NoteKind, about
from gerry.plurals import listed

if TYPE_CHECKING:
    from pandas import DataFrame, Series

BLANKS = frozenset({"", "-", "–", "—", ".", "na", "n/a", "#n/a", "<na>", "nan", "nat", "none", "null"})
NODE_KEYS = "node key"  # the column under which a graph's own keys are kept
SUMMARY_LEVEL = re.compile(r"^\d{3}\w{2,4}US(?=\d)")  # the Census Bureau's 0500000US27001 is the county 27001
LARGEST_COUNT = 1e15  # a float holds every whole number up to about 9e15

_MARKED_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?")  # 1,469 or 1'469.5 or 1 000 000
_THOUSANDS_MARK = re.compile(r"[,'’\s]")
_AMBIGUOUS_POINT = re.compile(r"[1-9]\d{0,2}\.\d{3}")  # 1.469, which in much of Europe is 1469
_DECIMAL_COMMA = re.compile(r"[\d.]*,\d+")  # 1,5 or 1.469,5

# The names of id columns, the best first.
_CERTAIN_ID_NAMES = (
    r"geo_?id_?\d*|gisjoin",  # GEOID20
    r"(unique_?|u)?id",  # id, UNIQUE_ID
)
_ID_NAMES = (
    *_CERTAIN_ID_NAMES,
    r"(?!object|state|county).*(id|key)_?\d*|(.*_)?(fips|code)_?\d*|vtd\w*",  # PCTKEY, CNTY_FIPS, VTDST20
    r"precinct|(.*_)?name_?\d*|objectid|county",  # NAME20
)
_ANY_ID_NAME = re.compile("|".join((*_ID_NAMES, NODE_KEYS)), re.I)
_MOST_ID_COLUMNS = 12  # each is tried against every column of a table, which takes time

_NEAR_NAME = 0.6  # the likeness from which a name is suggested, as in difflib.get_close_matches
_LONGEST_COMPARED = 200  # characters of a name, since comparing takes time by their square


class Numbers(NamedTuple):
    """A column, read as numbers."""

    values: np.ndarray  # with NaN where a cell is blank or unreadable
    unreadable: np.ndarray  # for each cell, whether it holds something other than a number or a blank
    marked_example: str  # a cell that has its thousands marked, if any has


def find(table: "DataFrame", name: str) -> str:
    """The one column with this name, or with this dotted ending. Capitals matter only if they tell two apart."""
    names: list[str] = list(table.columns)
    name = str(name)
    if name in names:
        return name
    ending = f".{name.strip()}"
    found = [column for column in names if f".{column}".endswith(ending)]
    if not found:
        found = [column for column in names if f".{column}".casefold().endswith(ending.casefold())]
    if len(found) > 1:
        raise GerryError(f"{name!r} could be any of the columns {listed(found)}. Give more of its name.")
    if not found:
        raise GerryError(f"The map has no column {name!r}. {_suggestion(name, names)}")
    return found[0]


def _suggestion(name: str, names: list[str]) -> str:
    """A sentence on what may have been meant by a name that no column has."""
    if not names:
        return "It has no columns at all."
    near = [column for column in names if _likeness(name, column) >= _NEAR_NAME]
    if not near:
        return f"Its columns: {listed(names, most=20)}."
    near.sort(key=lambda column: _likeness(name, column), reverse=True)
    return f"The nearest names: {listed(near[:5])}."


def _likeness(name: str, column: str) -> float:
    """From 0 to 1, how like a name is to as many of a column's last dotted parts as it has itself."""
    parts = name.count(".") + 1
    ending = ".".join(column.split(".")[-parts:])
    matcher = difflib.SequenceMatcher(a=name.casefold()[:_LONGEST_COMPARED], b=ending.casefold()[:_LONGEST_COMPARED])
    return matcher.ratio()


def as_text(value: Any) -> str:
    """A value as an id or a label. A whole number has no decimals, and a missing value is empty.

    >>> as_text(19127.0), as_text(" 01 "), as_text(float("nan"))
    ('19127', '01', '')
    """
    if type(value) in (str, int):  # the commonest by far, so they skip the slower tests
        return str(value).strip()
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        if np.isnan(value):
            return ""
        if value.is_integer():
            return str(int(value))
    return str(value).strip()


def texts(column: "Series") -> tuple[str, ...]:
    """Each cell as text."""
    values = np.asarray(column.array, dtype=object).tolist()
    missing = column.array.isna().tolist()
    return tuple(["" if is_missing else as_text(value) for value, is_missing in zip(values, missing, strict=True)])


def is_numeric(column: "Series") -> bool:
    """Whether a column is stored as integers or floats, and not as text."""
    return column.dtype.kind in "iuf"


def read_ids(column: "Series") -> tuple[str, ...]:
    """The cells as ids, none of them empty or repeated."""
    ids = texts(column)
    if "" in ids:
        rows = [str(row) for row, id in enumerate(ids, 1) if not id]
        raise GerryError(f"The column {column.name} cannot be the id: it is empty in row {listed(rows)}.")
    repeated = [id for id, times in Counter(ids).items() if times > 1]
    if repeated:
        raise GerryError(f"The column {column.name} cannot be the id: it repeats {listed(repeated)}.")
    return ids


def evident_id(table: "DataFrame", index: str | None = None) -> tuple[str | None, list[Note]]:
    """The column that is named most like an id and has no gaps or repeats, and a note if a likelier one would not do.

    Failing that, it is the column that was a DataFrame's `index`.
    """
    notes: list[Note] = []
    for pattern in (*_ID_NAMES, re.escape(index or "")):
        for name in table.columns:
            if not re.fullmatch(pattern, name, re.I):
                continue
            try:
                read_ids(table[name])
            except GerryError as error:
                if pattern in _CERTAIN_ID_NAMES and not notes:  # nobody is surprised that a NAME repeats
                    notes.append(Note(NoteKind.CHOICE, str(error)))
            else:
                return name, notes
    return None, notes


def id_columns(table: "DataFrame") -> dict[str, tuple[str, ...]]:
    """The columns that tell all the units apart, as text. Those that are named like ids come first."""
    named_as_ids = [name for name in table.columns if _ANY_ID_NAME.fullmatch(name)]
    others = [name for name in table.columns if name not in named_as_ids]
    found: dict[str, tuple[str, ...]] = {}
    for name in named_as_ids + others:
        if len(found) == _MOST_ID_COLUMNS:
            break
        column = table[name]
        if column.is_unique and not _has_fractions(column):
            found[name] = texts(column)
    return {name: ids for name, ids in found.items() if "" not in ids}


def _has_fractions(column: "Series") -> bool:
    return column.dtype.kind == "f" and bool((column % 1).any())


def parse_numbers(column: "Series") -> Numbers:
    """Read whichever cells are numbers. Nothing is refused here."""
    unreadable = np.zeros(len(column), dtype=bool)
    if is_numeric(column):
        return Numbers(np.array(column.values, dtype=float), unreadable, marked_example="")
    cells = texts(column)
    if all(map(str.isdecimal, cells)):  # the usual case, which needs no pattern
        return Numbers(np.array([float(text) for text in cells]), unreadable, marked_example="")

    values = np.full(len(column), np.nan)
    marked_example = ""
    for unit, text in enumerate(cells):
        if _MARKED_THOUSANDS.fullmatch(text):
            marked_example = text
            text = _THOUSANDS_MARK.sub("", text)
        if text.casefold() in BLANKS:
            continue
        try:
            values[unit] = float(text.replace("_", "?"))  # or Python would read the code 1_2 as 12
        except ValueError:
            unreadable[unit] = True
    return Numbers(values, unreadable, marked_example)


def read_counts(column: "Series", ids: Sequence[str]) -> tuple[np.ndarray, list[Note]]:
    """People or votes, with 0 where a cell is blank. A cell that cannot be a count is refused, by its unit's id."""
    name = column.name
    numbers = parse_numbers(column)
    values = numbers.values
    if not is_numeric(column):
        _check_text(column, numbers, ids)
    for wrong, cause in ((values < 0, "cannot be negative"), (values > LARGEST_COUNT, "cannot be that large")):
        if wrong.any():
            unit = int(wrong.argmax())
            raise GerryError(f"The column {name} has {values[unit]:g} for unit {ids[unit]}. People and votes {cause}.")
    missing = np.isnan(values)
    if missing.all():
        raise GerryError(f"The column {name} is empty.")
    values[missing] = 0

    notes = []
    if numbers.marked_example:
        text = f"In {name}, text such as {numbers.marked_example!r} is read as a number with its thousands marked."
        notes.append(Note(NoteKind.CHOICE, text))
    notes += about(NoteKind.REPAIR, np.flatnonzero(missing), f"{name} is counted as 0 where it has no value")
    if (values % 1).any():
        notes.append(Note(NoteKind.CHOICE, f"{name} has fractions, which are kept as they are."))
    return values, notes


def _check_text(column: "Series", numbers: Numbers, ids: Sequence[str]) -> None:
    """Refuse a column of text if a cell is not a number, or if its points could mark either thousands or decimals."""
    cells = texts(column)
    if numbers.unreadable.any():
        unit = int(numbers.unreadable.argmax())
        text = cells[unit]
        advice = " Write decimals with a point." if _DECIMAL_COMMA.fullmatch(text) else ""
        raise GerryError(
            f"The column {column.name} has {text[:40]!r} for unit {ids[unit]}, which is not a number.{advice}"
        )

    # A cell such as 1.5, or a 1469 with no mark, would show that the points mark decimals.
    with_point = [unit for unit, text in enumerate(cells) if "." in text[1:]]
    if not with_point or np.nanmax(numbers.values) >= 1000:
        return
    if all(_AMBIGUOUS_POINT.fullmatch(cells[unit]) for unit in with_point):
        unit = with_point[0]
        raise GerryError(
            f"The column {column.name} has {cells[unit]!r} for unit {ids[unit]}, in which the point could mark "
            "thousands or decimals. Write the numbers without marks for thousands."
        )
