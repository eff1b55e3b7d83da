"""Votes in a table of their own, joined on to a map by whichever ids the two share."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.files.maps import columns, headers, id_tables, table_files
from gerry.files.maps.cells import Row, Rows, cell, cleaned
from gerry.files.maps.id_tables import VOTES, Match
from gerry.files.maps.plan_headings import names_plan
from gerry.files.maps.raw_map import check_size, distinct_names
from gerry.files.sniffing import kind
from gerry.files.tables import Reading, read_file
from gerry.model.notes import Note, NoteKind, about
from gerry.plurals import count, listed

if TYPE_CHECKING:
    from pandas import DataFrame

_TOTAL_LABEL = re.compile(r"(?i)\b(totals?|totale|totaux|sum|summe|gesamt|all|statewide)\b")  # Grand Total, All wards
_NUMBER = re.compile(r"[-+]?[\d.,'’\s]*\d[\d.,]*")  # 12, -0.5, 1,469 or 1'469
_OLD_EXCEL = b"\xd0\xcf"  # how an .xls file begins
_PREVIEW_ROWS = 40  # that are read to tell votes from a plan

# How many numbers a typical row must have, to be one of votes. A plan's id, district and row number can make three.
_NUMBERS_IN_VOTES = 2
_NUMBERS_IN_VOTES_BESIDE_A_PLAN = 4
_COLUMNS_THAT_SHOW_A_TOTAL = 2  # in one column alone, a row may equal the sum of the others by chance


class Joined(NamedTuple):
    table: "DataFrame"  # a row for each unit of the map
    left_over: "DataFrame"  # the rows that found no unit, by their ids
    notes: list[Note]


class _SortedRows(NamedTuple):
    """A table's rows, by what they turned out to be."""

    by_unit: dict[int, Row]
    unmatched: Rows  # these have numbers, but no id of the map
    repeated_units: list[int]  # once for each time that a unit's row came again


def holds_votes(content: bytes) -> bool:
    """Whether a table that was dropped on the page is one of votes, and not a plan, by its first rows."""
    if kind(content) == "workbook" or content.startswith(_OLD_EXCEL):
        return True
    try:
        readings = table_files.readings(content, VOTES.noun, most_rows=_PREVIEW_ROWS)
    except GerryError:
        return False
    # The right separator is the one that sets the most numbers apart.
    tables = [reading.value for reading in readings]
    rows = max(tables, key=lambda table: sum(_count_numbers(row) for row in table))
    if not any(len(row) > 2 for row in rows):  # votes need an id and two parties
        return False
    if not cell(rows[0], 0) and headers.wordiest_row(rows) is None:  # a plan from pandas: ,GEOID,0
        return False

    numbers_per_row = sorted(_count_numbers(row) for row in rows)
    typical_numbers = numbers_per_row[len(rows) // 2]
    headings = [cleaned(text) for row in rows if _count_numbers(row) == 0 for text in row]
    if any(names_plan(heading) for heading in headings):
        return typical_numbers >= _NUMBERS_IN_VOTES_BESIDE_A_PLAN
    return typical_numbers >= _NUMBERS_IN_VOTES


def _count_numbers(row: Row) -> int:
    return sum(1 for text in row if _NUMBER.fullmatch(cleaned(text)))


def join(source: Any, map_ids: Mapping[str, Sequence[str]]) -> Joined:
    """Put a table's rows in the order of a map's units. `source` is a path, a file's bytes or a DataFrame.

    `map_ids` are the map's columns that could hold the table's ids, by name, with the units' own ids first.
    """
    import pandas

    match = id_tables.match(_readings(source), map_ids, VOTES)
    ids = match.map_column.ids
    header, body = _header_and_body(match)
    headings = [cleaned(text) or f"column {number}" for number, text in enumerate(header, 1)]
    names, notes = distinct_names(headings)
    check_size(units=len(ids), columns=len(names))

    rows = _sort_rows(body, match, width=len(names))
    unknown_ids = [row[match.id_column] or "(blank)" for row in rows.unmatched]
    id_tables.check_not_rounded(unknown_ids, VOTES)
    units_without_row = [unit for unit in range(len(ids)) if unit not in rows.by_unit]
    if len(units_without_row) > len(ids) / 2:
        raise GerryError(
            f"The table has rows for only {len(rows.by_unit):,} of the {len(ids):,} units. "
            f"It has none for {ids[units_without_row[0]]}, for one."
        )

    empty_row = [""] * len(names)
    table = pandas.DataFrame([rows.by_unit.get(unit, empty_row) for unit in range(len(ids))], columns=names)
    left_over = pandas.DataFrame(rows.unmatched, columns=names, index=unknown_ids)
    id_name = names[match.id_column]
    is_total = _which_are_totals(left_over, table, id_name)

    map_side = f"the map's {match.map_column.name or 'ids'}"
    matched = f"{len(rows.by_unit):,} of {count(len(ids), 'unit')}"
    notes.append(Note(NoteKind.JOIN, f"The table's {id_name} matches {map_side} for {matched}."))
    if is_total.any():
        totals = listed(list(left_over.index[is_total]))
        notes.append(Note(NoteKind.REPAIR, f"Rows of totals are left out: {totals}."))
    notes += match.notes
    notes += about(NoteKind.JOIN, np.array(units_without_row), "These units have no row in the table")
    repeated = np.array(rows.repeated_units)
    notes += about(NoteKind.REPAIR, repeated, "The table has the same row twice, which is counted once")
    return Joined(table=table.drop(columns=id_name), left_over=left_over[~is_total], notes=notes)


def _readings(source: Any) -> list[Reading[Rows]]:
    if isinstance(source, str | os.PathLike):
        source = read_file(Path(source), limits.MAP_FILE)
    if isinstance(source, bytes):
        return table_files.readings(source, VOTES.noun)
    if not hasattr(source, "reset_index"):
        raise GerryError(f"A table is a CSV file, a workbook or a DataFrame, not {type(source).__name__}.")
    return [Reading(_frame_rows(source), notes=())]


def _frame_rows(frame: "DataFrame") -> Rows:
    """A DataFrame as text, with its header. Its index may hold the ids, so that becomes a column."""
    index_numbers_rows = frame.index.dtype.kind in "iu" and frame.index.name is None
    index_is_a_column = frame.index.name in frame
    frame = frame.reset_index(drop=index_numbers_rows or index_is_a_column)
    header = [str(name) for name in frame.columns]
    cells_by_column = [columns.texts(frame.iloc[:, column]) for column in range(len(header))]
    body = [list(row) for row in zip(*cells_by_column, strict=True)]
    return [header, *body]


def _header_and_body(match: Match) -> tuple[Row, Rows]:
    place = headers.wordiest_row(match.rows[: match.first_unit_row])
    if place is None:
        raise GerryError("The table needs a header row that names its columns, such as id, Dem and Rep.")
    return match.rows[place], match.rows[place + 1 :]


def _sort_rows(body: Rows, match: Match, width: int) -> _SortedRows:
    """Give each row to its unit, cleaned and as wide as the header."""
    rows = _SortedRows(by_unit={}, unmatched=[], repeated_units=[])
    for row in body:
        if any(cleaned(text) for text in row[width:]):
            raise GerryError(
                f"The table's row for {cleaned(cell(row, match.id_column))} has more cells than its header. "
                "Put quotes round a cell that has a comma in it."
            )
        cells = [cleaned(cell(row, column)) for column in range(width)]
        unit = match.unit_of(row)
        if unit is None:
            if _count_numbers(cells) > 0:  # with none it is a remark, such as "Source: the county"
                rows.unmatched.append(cells)
        elif unit not in rows.by_unit:
            rows.by_unit[unit] = cells
        elif rows.by_unit[unit] == cells:
            rows.repeated_units.append(unit)
        else:
            raise GerryError(
                f"The table has different rows for unit {match.map_column.ids[unit]}. It needs one row for each unit, "
                "with a column for each party. Add up or pivot its rows first."
            )
    return rows


def _which_are_totals(left_over: "DataFrame", table: "DataFrame", id_name: str) -> np.ndarray:
    """For each left-over row, whether it is labelled as a total, or its numbers are the sums of all the other rows."""
    labelled = np.array([bool(_TOTAL_LABEL.search(" ".join(row))) for row in left_over.to_numpy()], dtype=bool)
    if len(left_over) == 0:
        return labelled

    columns_that_add_up = np.zeros(len(left_over), dtype=int)
    for name in table.columns.drop(id_name):
        values = np.nan_to_num(columns.parse_numbers(left_over[name]).values)
        units_values = np.nan_to_num(columns.parse_numbers(table[name]).values)
        column_sum = values[~labelled].sum() + units_values.sum()
        # An unlabelled total is itself in that sum, and so makes up half of it.
        columns_that_add_up += (values > 0) & np.isclose(2 * values, column_sum)
    return labelled | (columns_that_add_up >= _COLUMNS_THAT_SHOW_A_TOTAL)
