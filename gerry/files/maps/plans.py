"""Plans for real maps: a column of the map, or a table of id and district."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps import columns, id_tables
from gerry.files.maps.id_tables import ROW_NUMBERS, Rows, bare, cell, plain
from gerry.files.maps.signs import POPULATION
from gerry.files.tables import Reading
from gerry.model.validity import Names, counts_from_zero, natural_order
from gerry.plurals import count, listed

CHAMBERS = tuple(  # the names of plans, congressional first
    rf"(.*[\W_])?({chamber})([\W_\d]|dist(rict)?|plan|enacted|name|num|no|id|fp|st)*"
    for chamber in (
        "cd|cong|con(?=.?dist)|congress(ional)?|us_?house",
        "send?|senate|sd|sldu",
        "hd|hdist|house|asm|assembly|sldl",
        "(leg(islative)?_?)?dist(rict)?|plan|assignment|enacted",
    )
)
_HEADING = re.compile("|".join((*CHAMBERS, r"(.*[\W_])?(district|assignment|dist|plan|cd)[\W_].*")), re.I)
NO_PLAN = re.compile(  # after the name of a place, CD is short for code
    rf"{POPULATION.pattern}|votes|(county|cnty|state|precinct|pct|vtd|muni|town|city|zip|tract|ward|party)[\W_]?c(o?de?)$"
    r"|^(county|cnty|state|tract)[\W_]?(fp|fips|id|name)?[\W\d_]*$",
    re.I,
)
NO_LEGISLATURE = re.compile(
    r"sch|fire|water|sewer|park|librar|hospital|court|judic|tax|voting|election|(?<![a-z])(old|prev|prior|former)", re.I
)
_NO_DISTRICT = columns.BLANKS | {"-1", "unassigned", "zz", "zzz"}  # the Census Bureau gives water ZZ


class Assignment(NamedTuple):
    value: np.ndarray  # each unit's district from 1, or 0 for none
    notes: tuple[str, ...]
    names: Names

    @property
    def labels(self) -> np.ndarray:
        """The plan as `score` and the exports take it, with each district under its own name."""
        if all(name.isdecimal() for name in self.names.values()):
            return np.array([0, *(int(self.names.get(n, n)) for n in range(1, self.value.max() + 1))])[self.value]
        return np.array([None, *self.names.values()], dtype=object)[self.value]


class Context(NamedTuple):
    """What helps to read a plan, where it is known."""

    others: Mapping[str, Sequence[str]] = {}  # the map's columns that could hold the plan's ids
    people: np.ndarray | None = None
    districts: int | None = None


NO_CONTEXT = Context()


def names_plan(heading: str) -> bool:
    return bool(_HEADING.fullmatch(heading)) and not (NO_PLAN.search(heading) or NO_LEGISLATURE.search(heading))


def read_assignment(source: bytes | str | Rows, ids: Sequence[str], context: Context = NO_CONTEXT) -> Assignment:
    """The plan in a table of id and district, in the order of `ids`. It need not be valid."""
    tables = [Reading(source, ())] if isinstance(source, list) else id_tables.readings(source, "plan")
    found = id_tables.match(tables, {"": ids, **context.others}, "plan")
    rows, start, header, key, find = found.rows, found.start, found.header, found.key, found.find
    if any(map(names_plan, rows[start][key + 1 :])) and find(cell(rows[start], key)) in (
        find(cell(row, key)) for row in rows[start + 1 :]
    ):
        header, start = rows[start], start + 1  # a unit has the same id as the heading
    column = _district_column(header, rows[start:], key)
    heading = bare(cell(header, column))

    labels: dict[int, str] = {}
    unknown, repeated = [], []
    for number, row in enumerate(rows):
        id, label = cell(row, key), _label(cell(row, column))
        if number < start and (row is header or not label[:1].isdecimal()):  # a title or a header
            continue
        if (unit := find(id)) is None:
            unknown.append(bare(id) or "(blank)")
            continue
        if labels.get(unit, label) != label:
            both = " and ".join(name or "none" for name in (labels[unit], label))
            raise GerryError(f"The plan puts unit {found.ids[unit]} in two districts: {both}.")
        repeated += [found.ids[unit]] * (unit in labels)
        labels[unit] = label
    if len(unknown) > len(labels):
        raise id_tables.strangers(unknown, ids, "Most", "plan")
    id_tables.refuse_rounded(unknown, "plan")
    remarks = (
        ([heading] * (heading.casefold() not in ("", "district")), "The districts were taken from the plan's column"),
        ([found.column] * (found.ids != ids), "The plan's ids are those of the map's column"),
        (unknown, "Rows whose ids are not on the map are left out"),
        (repeated, "The plan repeats units, each time in the same district"),
    )
    plan = _number([labels.get(unit, "") for unit in range(len(ids))], ids, "The plan", context)
    told = [note.tell(ids) for note in found.notes]
    notes = *told, *(f"{text}: {listed(names, 5)}." for names, text in remarks if names), *plan.notes
    return plan._replace(notes=notes)


def column_plan(table: Any, ids: Sequence[str], column: str, context: Context = NO_CONTEXT) -> Assignment:
    """The plan that a map's column holds, with its districts numbered from 1 in their order."""
    name = columns.find(table, column)
    return _number(columns.texts(table[name]), ids, f"The column {name}", context, keep_gaps=False)


def _number(
    cells: Sequence[str], ids: Sequence[str], subject: str, known: Context, keep_gaps: bool = True
) -> Assignment:
    """Districts from 1, for each unit's label. With `keep_gaps`, a plan of districts 1 and 3 keeps those numbers."""
    read = {text: _label(text) for text in set(cells)}
    labels, notes = [read[text] for text in cells], []
    names = sorted(set(labels) - {""}, key=natural_order)
    for name in names:
        if re.fullmatch(r"-\d+|-?\d*[.,]\d+|#\D\S*[!?]|-?INF(INITY)?", name):
            raise GerryError(f"{subject} has {name} for unit {ids[labels.index(name)]}, which cannot name a district.")
    numeric, shift = all(re.fullmatch("[0-9]{1,6}", name) for name in names), False
    if numeric and "0" in names:
        nobody = known.people is not None and not known.people[np.array(labels) == "0"].any()
        if shift := counts_from_zero([*map(int, names)], known.districts) and not nobody:
            doubt = " If 0 means no district, leave those cells empty." * (known.districts is None and len(names) > 1)
            notes.append(f"{subject} was read as counting its districts from 0. Here they count from 1.{doubt}")
        else:
            labels, names = [label.lstrip("0") for label in labels], names[1:]
            notes.append("0 was read as no district.")
    if not names:
        raise GerryError(f"{subject} puts no unit in a district.")
    shown = {name: str(int(name) + shift) if numeric else name for name in names}
    numbers = {name: number for number, name in enumerate(names, 1)}
    if keep_gaps and numeric and int(names[-1]) <= len(ids):
        numbers = {name: int(shown[name]) for name in names}
    if not numeric:
        order = listed([f"{name} is {number}" for name, number in numbers.items()], 5)
        notes.append(f"Districts keep their names. Where only a number will do, {order}.")
    if missing := [id for id, label in zip(ids, labels, strict=True) if not label]:
        notes.append(f"{subject} gives no district to {count(len(missing), 'unit')}: {listed(missing)}.")
    plan = np.array([numbers.get(label, 0) for label in labels], np.int64)
    return Assignment(plan, tuple(notes), {number: shown[name] for name, number in numbers.items()})


def _label(text: str) -> str:
    return "" if (label := plain(text)).casefold() in _NO_DISTRICT else label


def _district_column(header: list[str], rows: Rows, key: int) -> int:
    """The one column beside the ids and any row numbers, or the one that is headed as a plan."""
    filled = {column for row in rows for column, text in enumerate(row) if text.strip()} - {key}
    if not (used := {column: bare(cell(header, column)) for column in sorted(filled)}):
        raise GerryError("The plan puts no unit in a district.")
    if header and len(used) > 1:
        used = {column: name for column, name in used.items() if not ROW_NUMBERS.fullmatch(name.upper())}
    named = [column for column, name in used.items() if names_plan(name)]
    for choice in (named, [column for column in named if used[column].casefold() == "district"]):
        if len(choice) == 1:
            return choice[0]
    if len(used) != 1:
        raise GerryError(
            "The plan has several columns besides the ids. Head just one of them District, or remove the rest."
        )
    ((column, name),) = used.items()
    scattered = len({cell(row, column) for row in rows}) > max(4, len(rows) / 2)
    if name and (scattered or NO_PLAN.search(name) or NO_LEGISLATURE.search(name)):
        raise GerryError(f"The column {name} does not look like a plan. If it is the one meant, head it District.")
    return column
