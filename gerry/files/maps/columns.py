"""A map's columns: found by name, and read as ids or as counts."""

import difflib
import re
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry.errors import GerryError
from gerry.model.notes import Note, NoteKind, about
from gerry.plurals import listed

if TYPE_CHECKING:
    from pandas import DataFrame, Series

BLANKS = frozenset({"", "-", "–", "—", ".", "na", "n/a", "#n/a", "<na>", "nan", "nat", "none", "null"})
NODE_KEYS = "node key"  # the column under which a graph's own keys are kept
SUMMARY_LEVEL = re.compile(r"^\d{3}\w{2,4}US(?=\d)")  # the Census Bureau's 0500000US27001 is the county 27001
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?")
_DOTTED = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_ID_NAMES = (  # the best first
    r"geo_?id_?\d*|gisjoin",
    r"(unique_?|u)?id",
    r"(?!object|state|county).*(id|key)_?\d*|(.*_)?(fips|code)_?\d*|vtd\w*",
    r"precinct|(.*_)?name_?\d*|objectid|county",
)


def find(table: "DataFrame", name: str) -> str:
    """The one column with this name, or with this dotted ending. Capitals matter only if they tell two apart."""
    names: list[str] = list(table.columns)
    name = str(name)
    if name in names:
        return name
    for fold in (str, str.casefold):
        found = [column for column in names if fold(f".{column}").endswith(fold(f".{name.strip()}"))]
        if len(found) == 1:
            return found[0]
        if found:
            raise GerryError(f"{name!r} could be any of the columns {listed(found)}. Give more of its name.")

    def likeness(column: str) -> float:
        ending = ".".join(column.split(".")[-name.count(".") - 1 :])
        return difflib.SequenceMatcher(None, name.casefold()[:200], ending.casefold()[:200]).ratio()

    if near := sorted((column for column in names if likeness(column) >= 0.6), key=likeness, reverse=True):
        raise GerryError(f"The map has no column {name!r}. The nearest names: {listed(near[:5])}.")
    others = f"Its columns: {listed(names, 20)}." if names else "It has no columns at all."
    raise GerryError(f"The map has no column {name!r}. {others}")


def as_text(value: Any) -> str:
    """
    >>> as_text(19127.0), as_text(" 01 "), as_text(float("nan"))
    ('19127', '01', '')
    """
    if type(value) in (str, int):
        return str(value).strip()
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(int(value)) if value.is_integer() else str(value)
    return "" if value is None else str(value).strip()


def texts(column: "Series") -> tuple[str, ...]:
    cells = zip(np.asarray(column.array, object).tolist(), column.array.isna().tolist(), strict=True)
    return tuple(["" if missing else as_text(value) for value, missing in cells])


def read_ids(column: "Series") -> tuple[str, ...]:
    ids = texts(column)
    if "" in ids:
        rows = [str(row) for row, id in enumerate(ids, 1) if not id]
        raise GerryError(f"The column {column.name} cannot be the id: it is empty in row {listed(rows)}.")
    if repeated := [id for id, times in Counter(ids).items() if times > 1]:
        raise GerryError(f"The column {column.name} cannot be the id: it repeats {listed(repeated)}.")
    return ids


def evident_id(table: "DataFrame", index: str | None = None) -> tuple[str | None, list[Note]]:
    """The column that is named most like an id and has no gaps or repeats, and why a likelier one would not do.

    Failing that, it is the column that was a DataFrame's `index`.
    """
    notes: list[Note] = []
    for pattern in (*_ID_NAMES, re.escape(index or "")):
        for name in table.columns:
            if re.fullmatch(pattern, name, re.I):
                try:
                    read_ids(table[name])
                except GerryError as error:
                    notes = notes or ([Note(NoteKind.CHOICE, str(error))] if pattern in _ID_NAMES[:2] else [])
                else:
                    return name, notes
    return None, notes


def id_columns(table: "DataFrame", most: int = 12) -> dict[str, tuple[str, ...]]:
    """The columns that tell all the units apart, those named like ids first."""
    found: dict[str, tuple[str, ...]] = {}
    for name in sorted(table.columns, key=lambda name: not re.fullmatch("|".join((*_ID_NAMES, NODE_KEYS)), name, re.I)):
        column = table[name]
        if len(found) < most and column.is_unique and not (column.dtype.kind == "f" and (column % 1).any()):
            found[name] = texts(table[name])
    return {name: ids for name, ids in found.items() if "" not in ids}


def parse_numbers(column: "Series") -> tuple[np.ndarray, np.ndarray, str]:
    """The values, with NaN for none; which cells are not numbers; and a cell with its thousands marked, if any."""
    if column.dtype.kind in "iuf":
        return np.array(column.values, float), np.zeros(len(column), bool), ""
    cells, unread, grouped = texts(column), np.zeros(len(column), bool), ""
    if all(map(str.isdecimal, cells)):
        return np.array([*map(float, cells)]), unread, grouped
    values = np.full(len(column), np.nan)
    for unit, text in enumerate(cells):
        if _GROUPED.fullmatch(text):
            grouped, text = text, re.sub(r"[,'’\s]", "", text)
        try:
            values[unit] = np.nan if text.casefold() in BLANKS else float(text.replace("_", "?"))
        except ValueError:
            unread[unit] = True
    return values, unread, grouped


def read_counts(column: "Series", ids: Sequence[str]) -> tuple[np.ndarray, list[Note]]:
    """People or votes, none of them missing or negative."""
    name, notes, (values, unread, grouped) = column.name, [], parse_numbers(column)
    cells = () if column.dtype.kind in "iuf" else texts(column)
    if unread.any():
        text = cells[unit := int(unread.argmax())]
        advice = " Write decimals with a point." if re.fullmatch(r"[\d.]*,\d+", text) else ""
        raise GerryError(f"The column {name} has {text[:40]!r} for unit {ids[unit]}, which is not a number.{advice}")
    dotted = [unit for unit, text in enumerate(cells) if "." in text[1:]]
    if dotted and np.nanmax(values) < 1000 and all(_DOTTED.fullmatch(cells[unit]) for unit in dotted):
        raise GerryError(
            f"The column {name} has {cells[dotted[0]]!r} for unit {ids[dotted[0]]}, in which the point could mark "
            "thousands or decimals. Write the numbers without marks for thousands."
        )
    if grouped:
        notes.append(
            Note(NoteKind.CHOICE, f"In {name}, text such as {grouped!r} is read as a number with its thousands marked.")
        )
    for wrong, cause in ((values < 0, "cannot be negative"), (values > 1e15, "cannot be that large")):
        if wrong.any():
            unit = int(wrong.argmax())
            raise GerryError(f"The column {name} has {values[unit]:g} for unit {ids[unit]}. People and votes {cause}.")
    missing = np.isnan(values)
    if missing.all():
        raise GerryError(f"The column {name} is empty.")
    values[missing] = 0
    notes += about(NoteKind.REPAIR, np.flatnonzero(missing), f"{name} is counted as 0 where it has no value")
    if (values % 1).any():
        notes.append(Note(NoteKind.CHOICE, f"{name} has fractions, which are kept as they are."))
    return values, notes
