"""Plans for real maps: a column of the map, or a table of id and district.

A *label* is what a file calls a unit's district, such as "0", "7" or "1A". It is empty for a unit with no district.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps import columns, headers, id_tables, table_files
from gerry.files.maps.cells import Row, Rows, cell, cleaned, normalised
from gerry.files.maps.id_tables import PLAN, Match
from gerry.files.maps.plan_headings import names_plan, names_something_else
from gerry.files.tables import Reading
from gerry.model.plans import Names, counts_from_zero, natural_order
from gerry.plurals import count, listed

_NO_DISTRICT = columns.BLANKS | {"-1", "unassigned", "zz", "zzz"}  # the Census Bureau gives water ZZ
_DISTRICT_NUMBER = re.compile("[0-9]{1,6}")  # 7 or 2701. A longer number is kept as a name.
_IMPOSSIBLE_LABEL = re.compile(
    r"-\d+"  # -2
    r"|-?\d*[.,]\d+"  # 1.5
    r"|#\D\S*[!?]"  # a spreadsheet's errors: #REF!, #NAME?
    r"|-?INF(INITY)?"
)
_EXAMPLES = 5  # that a note shows
_FEW_DISTRICTS = 4  # this many different labels may be a plan, however few rows the table has


class Assignment(NamedTuple):
    """A plan as it was read. It need not be valid."""

    value: np.ndarray  # each unit's district from 1, or 0 for none
    notes: tuple[str, ...]
    names: Names  # what each of those districts is called

    @property
    def labels(self) -> np.ndarray:
        """The plan as `score` and the exports take it, with each district under its own name."""
        if all(name.isdecimal() for name in self.names.values()):
            districts = range(1, self.value.max() + 1)
            numbers = [int(self.names.get(district, district)) for district in districts]
            label_of_district = np.array([0, *numbers])
        else:
            label_of_district = np.array([None, *self.names.values()], dtype=object)
        return label_of_district[self.value]


class Context(NamedTuple):
    """What helps to read a plan, where it is known."""

    others: Mapping[str, Sequence[str]] = {}  # the map's other columns that could hold the plan's ids
    people: np.ndarray | None = None  # in each unit
    districts: int | None = None  # how many the plan should have


NO_CONTEXT = Context()


class _Labels(NamedTuple):
    """What the rows of a plan's table say."""

    by_unit: dict[int, str]
    unknown_ids: list[str]
    repeated_ids: list[str]


def read_assignment(source: bytes | str | Rows, ids: Sequence[str], context: Context = NO_CONTEXT) -> Assignment:
    """The plan in a table of id and district, in the order of `ids`. `source` is a file's content, or its rows."""
    readings = [Reading(source, notes=())] if isinstance(source, list) else table_files.readings(source, PLAN.noun)
    match = id_tables.match(readings, {"": ids, **context.others}, PLAN)
    if _took_header_for_a_unit(match):
        match = replace(match, header=match.rows[match.first_unit_row], first_unit_row=match.first_unit_row + 1)
    district_column = _district_column(match)

    found = _read_labels(match, district_column)
    if len(found.unknown_ids) > len(found.by_unit):
        id_tables.refuse_unknown_ids(found.unknown_ids, ids, PLAN, how_many="Most")
    id_tables.check_not_rounded(found.unknown_ids, PLAN)
    labels = [found.by_unit.get(unit, "") for unit in range(len(ids))]
    plan = _number_districts(labels, ids, context, subject="The plan", keep_gaps=True)

    notes = [note.tell(ids) for note in match.notes]
    heading = cleaned(cell(match.header, district_column))
    if heading.casefold() not in ("", "district"):
        notes.append(_note("The districts were taken from the plan's column", [heading]))
    if match.map_column.ids != ids:
        notes.append(_note("The plan's ids are those of the map's column", [match.map_column.name]))
    if found.unknown_ids:
        notes.append(_note("Rows whose ids are not on the map are left out", found.unknown_ids))
    if found.repeated_ids:
        notes.append(_note("The plan repeats units, each time in the same district", found.repeated_ids))
    return plan._replace(notes=(*notes, *plan.notes))


def column_plan(table: Any, ids: Sequence[str], column: str, context: Context = NO_CONTEXT) -> Assignment:
    """The plan that a map's column holds, with its districts numbered from 1 in their order."""
    name = columns.find(table, column)
    cells = columns.texts(table[name])
    return _number_districts(cells, ids, context, subject=f"The column {name}", keep_gaps=False)


def _note(text: str, names: list[str]) -> str:
    return f"{text}: {listed(names, most=_EXAMPLES)}."


def _label(text: str) -> str:
    label = normalised(text)
    return "" if label.casefold() in _NO_DISTRICT else label


def _took_header_for_a_unit(match: Match) -> bool:
    """Whether the first unit's row is really the header, as `id,District` is if some unit's id is "id".

    That unit then has a row of its own further down.
    """
    first_row = match.rows[match.first_unit_row]
    if not any(names_plan(text) for text in first_row[match.id_column + 1 :]):
        return False
    unit = match.unit_of(first_row)
    return any(match.unit_of(row) == unit for row in match.rows[match.first_unit_row + 1 :])


def _district_column(match: Match) -> int:
    """The place of the column that holds the districts. In order of preference, it is

    1. the only one that is headed as a plan,
    2. of several such, the only one that is headed exactly District,
    3. the only one besides the ids and any row numbers, unless it looks like something else.
    """
    body = match.rows[match.first_unit_row :]
    headings = _possible_district_columns(match.header, body, match.id_column)

    headed_as_plan = [column for column, heading in headings.items() if names_plan(heading)]
    if len(headed_as_plan) == 1:
        return headed_as_plan[0]
    headed_district = [column for column in headed_as_plan if headings[column].casefold() == "district"]
    if len(headed_district) == 1:
        return headed_district[0]
    if len(headings) != 1:
        raise GerryError(
            "The plan has several columns besides the ids. Head just one of them District, or remove the rest."
        )

    column, heading = headings.popitem()
    # Many units share each district, whereas votes or names differ from row to row.
    different_values = len({cell(row, column) for row in body})
    too_varied = different_values > max(_FEW_DISTRICTS, len(body) / 2)
    if heading and (too_varied or names_something_else(heading)):
        raise GerryError(f"The column {heading} does not look like a plan. If it is the one meant, head it District.")
    return column


def _possible_district_columns(header: Row, body: Rows, id_column: int) -> dict[int, str]:
    """The heading of each column that is not empty, and holds neither the ids nor row numbers, by its place."""
    filled = {column for row in body for column, text in enumerate(row) if text.strip()}
    filled.discard(id_column)
    if not filled:
        raise GerryError("The plan puts no unit in a district.")
    headings = {column: cleaned(cell(header, column)) for column in sorted(filled)}
    if not header or len(headings) == 1:
        return headings
    return {column: heading for column, heading in headings.items() if not headers.names_row_numbers(heading.upper())}


def _read_labels(match: Match, district_column: int) -> _Labels:
    found = _Labels(by_unit={}, unknown_ids=[], repeated_ids=[])
    for place, row in enumerate(match.rows):
        label = _label(cell(row, district_column))
        # Above the first unit, a row with a numbered district is that of an unknown unit. Any other is a title.
        if place < match.first_unit_row and (row is match.header or not label[:1].isdecimal()):
            continue
        unit = match.unit_of(row)
        if unit is None:
            found.unknown_ids.append(cleaned(cell(row, match.id_column)) or "(blank)")
        elif unit not in found.by_unit:
            found.by_unit[unit] = label
        elif found.by_unit[unit] == label:
            found.repeated_ids.append(match.map_column.ids[unit])
        else:
            both = f"{found.by_unit[unit] or 'none'} and {label or 'none'}"
            raise GerryError(f"The plan puts unit {match.map_column.ids[unit]} in two districts: {both}.")
    return found


def _number_districts(
    cells: Sequence[str], ids: Sequence[str], context: Context, subject: str, keep_gaps: bool
) -> Assignment:
    """Number the districts from 1, given a cell for each unit. Messages begin with `subject`.

    With `keep_gaps`, a plan of districts 1 and 3 keeps those numbers. Without it, they become 1 and 2.
    """
    label_of_cell = {text: _label(text) for text in set(cells)}
    labels = [label_of_cell[text] for text in cells]
    districts = sorted(set(labels) - {""}, key=natural_order)
    for label in districts:
        if _IMPOSSIBLE_LABEL.fullmatch(label):
            id = ids[labels.index(label)]
            raise GerryError(f"{subject} has {label} for unit {id}, which cannot name a district.")

    notes = []
    all_numbers = all(_DISTRICT_NUMBER.fullmatch(label) for label in districts)
    shift = 0
    if all_numbers and "0" in districts:
        if _zero_is_a_district(labels, districts, context):
            shift = 1
            in_doubt = context.districts is None and len(districts) > 1
            advice = " If 0 means no district, leave those cells empty." if in_doubt else ""
            notes.append(f"{subject} was read as counting its districts from 0. Here they count from 1.{advice}")
        else:
            districts.remove("0")
            labels = ["" if label == "0" else label for label in labels]
            notes.append("0 was read as no district.")
    if not districts:
        raise GerryError(f"{subject} puts no unit in a district.")

    name_of = {label: str(int(label) + shift) if all_numbers else label for label in districts}
    # A number above that of the units is a code, such as 2701, and not the place of a district in a plan.
    if keep_gaps and all_numbers and int(districts[-1]) <= len(ids):
        number_of = {label: int(name_of[label]) for label in districts}
    else:
        number_of = {label: number for number, label in enumerate(districts, 1)}

    if not all_numbers:
        order = listed([f"{label} is {number}" for label, number in number_of.items()], most=_EXAMPLES)
        notes.append(f"Districts keep their names. Where only a number will do, {order}.")
    unassigned = [id for id, label in zip(ids, labels, strict=True) if not label]
    if unassigned:
        notes.append(f"{subject} gives no district to {count(len(unassigned), 'unit')}: {listed(unassigned)}.")
    return Assignment(
        value=np.array([number_of.get(label, 0) for label in labels], dtype=np.int64),
        notes=tuple(notes),
        names={number: name_of[label] for label, number in number_of.items()},
    )


def _zero_is_a_district(labels: list[str], districts: list[str], context: Context) -> bool:
    """Some tools count their districts from 0. Others write 0 for no district, as on water where nobody lives."""
    if context.people is not None:
        people_in_zero = context.people[np.array(labels) == "0"]
        if not people_in_zero.any():
            return False
    return counts_from_zero([int(label) for label in districts], context.districts)
