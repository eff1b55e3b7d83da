"""A map's columns: found by name, and read as ids or as counts."""

import difflib
import re
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps.raw_map import Note, about, listed

if TYPE_CHECKING:
    from pandas import DataFrame, Series

BLANKS = frozenset({"", "-", "–", "—", ".", "na", "n/a", "#n/a", "<na>", "nan", "nat", "none", "null"})
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?")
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
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(int(value)) if value.is_integer() else str(value)
    return "" if value is None else str(value).strip()


def texts(column: "Series") -> tuple[str, ...]:
    return tuple(map(as_text, column.astype(object).where(column.notna(), None).tolist()))


def read_ids(column: "Series") -> tuple[str, ...]:
    ids = texts(column)
    if "" in ids:
        rows = [str(row) for row, id in enumerate(ids, 1) if not id]
        raise GerryError(f"The column {column.name} cannot be the id: it is empty in row {listed(rows)}.")
    if repeated := [id for id, times in Counter(ids).items() if times > 1]:
        raise GerryError(f"The column {column.name} cannot be the id: it repeats {listed(repeated)}.")
    return ids


def evident_id(table: "DataFrame") -> tuple[str | None, list[Note]]:
    """The column that is named most like an id and has no gaps or repeats, and why a likelier one would not do."""
    notes: list[Note] = []
    for pattern in _ID_NAMES:
        for name in table.columns:
            if re.fullmatch(pattern, name, re.I):
                try:
                    read_ids(table[name])
                except GerryError as error:
                    notes = notes or ([Note(str(error))] if pattern in _ID_NAMES[:2] else [])
                else:
                    return name, notes
    return None, notes


def read_counts(column: "Series", ids: Sequence[str]) -> tuple[np.ndarray, list[Note]]:
    """People or votes, none of them missing or negative."""
    name, notes = column.name, []
    if column.dtype.kind in "iuf":
        values = column.to_numpy(float, na_value=np.nan, copy=True)
    else:
        values, grouped = np.full(len(column), np.nan), ""
        for unit, text in enumerate(texts(column)):
            plain = text
            if _GROUPED.fullmatch(text):
                grouped, plain = text, re.sub(r"[,'’\s]", "", text)
            try:
                values[unit] = np.nan if text.casefold() in BLANKS else float(plain)
            except ValueError:
                advice = " Write decimals with a point." if re.fullmatch(r"[\d.]*,\d+", text) else ""
                raise GerryError(
                    f"The column {name} has {text[:40]!r} for unit {ids[unit]}, which is not a number.{advice}"
                ) from None
        if grouped:
            notes.append(Note(f"In {name}, text such as {grouped!r} is read as a number with its thousands marked."))
    for wrong, cause in ((values < 0, "cannot be negative"), (values > 1e15, "cannot be that large")):
        if wrong.any():
            unit = int(wrong.argmax())
            raise GerryError(f"The column {name} has {values[unit]:g} for unit {ids[unit]}. People and votes {cause}.")
    missing = np.isnan(values)
    if missing.all():
        raise GerryError(f"The column {name} is empty.")
    values[missing] = 0
    notes += about(np.flatnonzero(missing), f"{name} is counted as 0 where it has no value")
    if (values % 1).any():
        notes.append(Note(f"{name} has fractions, which are kept as they are."))
    return values, notes
