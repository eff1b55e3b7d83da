"""Votes in a table of their own, joined on to a map by whichever ids the two share."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.files.maps import columns, id_tables
from gerry.files.maps.id_tables import Match, Rows, bare, cell
from gerry.files.maps.plans import names_plan
from gerry.files.maps.raw_map import check_size, distinct_names
from gerry.files.sniffing import kind
from gerry.files.tables import Reading, read_file
from gerry.model.notes import Note, NoteKind, about
from gerry.plurals import count, listed

if TYPE_CHECKING:
    from pandas import DataFrame

_TOTAL = re.compile(r"(?i)\b(totals?|totale|totaux|sum|summe|gesamt|all|statewide)\b")
_NUMBER = re.compile(r"[-+]?[\d.,'’\s]*\d[\d.,]*")


class Joined(NamedTuple):
    table: "DataFrame"  # a row for each unit of the map
    left_over: "DataFrame"  # the rows that found no unit, by their ids
    notes: list[Note]


def holds_votes(content: bytes) -> bool:
    """Whether a table that was dropped on the page is one of votes, and not a plan, by its first rows."""
    if kind(content) == "workbook" or content.startswith(b"\xd0\xcf"):
        return True
    try:
        rows, _ = max(id_tables.readings(content, "table", 40), key=lambda each: sum(map(_numbers, each.value)))
    except GerryError:
        return False
    if rows and not cell(rows[0], 0) and id_tables.header_row(rows) is None:  # a plan from pandas: ,GEOID,0
        return False
    numbers = sorted(map(_numbers, rows))[len(rows) // 2] if rows else 0
    headed = any(names_plan(bare(text)) for row in rows if not _numbers(row) for text in row)
    return max(map(len, rows), default=0) > 2 and numbers >= (4 if headed else 2)


def _numbers(row: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(bare(text))) for text in row)


def join(source: Any, choices: Mapping[str, Sequence[str]]) -> Joined:
    """`source` is a path, a file's bytes or a DataFrame. `choices` are the map's columns that could hold its ids."""
    import pandas

    found = id_tables.match(_readings(source), choices, "table", by_name=True)
    header, body = _header(found)
    names, notes = distinct_names([bare(text) or f"column {number}" for number, text in enumerate(header, 1)])
    check_size(len(found.ids), len(names))
    by_unit: dict[int, list[str]] = {}
    others, repeated = [], []
    for row in body:
        if any(map(bare, row[len(names) :])):
            raise GerryError(
                f"The table's row for {bare(cell(row, found.key))} has more cells than its header. "
                "Put quotes round a cell that has a comma in it."
            )
        cells = [bare(cell(row, column)) for column in range(len(names))]
        if (unit := found.find(cell(row, found.key))) is None:
            others += [cells] * (_numbers(cells) > 0)  # or else a note
        elif by_unit.setdefault(unit, cells) != cells:
            raise GerryError(
                f"The table has different rows for unit {found.ids[unit]}. It needs one row for each unit, with a "
                "column for each party. Add up or pivot its rows first."
            )
        elif by_unit[unit] is not cells:
            repeated.append(unit)
    unknown = [cells[found.key] or "(blank)" for cells in others]
    id_tables.refuse_rounded(unknown, "table")
    if 2 * len(by_unit) < len(found.ids):
        example = next(id for unit, id in enumerate(found.ids) if unit not in by_unit)
        matched = f"{len(by_unit):,} of the {len(found.ids):,} units"
        raise GerryError(f"The table has rows for only {matched}. It has none for {example}, for one.")

    table = pandas.DataFrame([by_unit.get(unit, [""] * len(names)) for unit in range(len(found.ids))], columns=names)
    left_over = pandas.DataFrame(others, columns=names, index=unknown)
    totals = _totals(left_over, table, found.key)
    where = f"the map's {found.column}" if found.column else "the map's ids"
    matched = f"{len(by_unit):,} of {count(len(found.ids), 'unit')}"
    notes.append(Note(NoteKind.JOIN, f"The table's {names[found.key]} matches {where} for {matched}."))
    if totals.any():
        notes.append(Note(NoteKind.REPAIR, f"Rows of totals are left out: {listed([*left_over.index[totals]])}."))
    notes += found.notes
    notes += about(
        NoteKind.JOIN, np.setdiff1d(np.arange(len(found.ids)), [*by_unit]), "These units have no row in the table"
    )
    notes += about(NoteKind.REPAIR, np.array(repeated), "The table has the same row twice, which is counted once")
    return Joined(table.drop(columns=names[found.key]), left_over[~totals], notes)


def _readings(source: Any) -> list[Reading[Rows]]:
    if isinstance(source, str | os.PathLike):
        source = read_file(Path(source), limits.MAP_FILE)
    if isinstance(source, bytes):
        return id_tables.readings(source, "table")
    if not hasattr(source, "reset_index"):
        raise GerryError(f"A table is a CSV file, a workbook or a DataFrame, not {type(source).__name__}.")
    counts_rows = source.index.dtype.kind in "iu" and source.index.name is None
    frame = source.reset_index(drop=counts_rows or source.index.name in source)
    cells = [columns.texts(frame.iloc[:, column]) for column in range(frame.shape[1])]
    return [Reading([[*map(str, frame.columns)], *map(list, zip(*cells, strict=True))], ())]


def _header(found: Match) -> tuple[list[str], Rows]:
    """The header, and the rows below it."""
    if (number := id_tables.header_row(found.rows[: found.start])) is None:
        raise GerryError("The table needs a header row that names its columns, such as id, Dem and Rep.")
    return found.rows[number], found.rows[number + 1 :]


def _totals(left_over: "DataFrame", table: "DataFrame", key: int) -> np.ndarray:
    """The rows that are labelled as totals, or whose numbers are the sums of all the other rows."""
    labelled = np.array([bool(_TOTAL.search(" ".join(row))) for row in left_over.to_numpy()], bool)
    adding = np.zeros(len(left_over), int)
    for name in table.columns.delete(key) if len(left_over) else ():
        own, rest = (np.nan_to_num(columns.parse_numbers(each[name])[0]) for each in (left_over, table))
        adding += (own > 0) & np.isclose(2 * own, own[~labelled].sum() + rest.sum())
    return labelled | (adding >= 2)
