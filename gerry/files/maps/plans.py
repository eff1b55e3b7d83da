"""Plans for real maps, as tables of id and district."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.files.exports import inert
from gerry.files.maps import columns
from gerry.files.maps.raw_map import listed
from gerry.files.tables import Reading, decode, tidy
from gerry.model.validity import counts_from_zero
from gerry.plurals import count

_HEADING = re.compile(r"(.*[\W_])?(district|assignment|dist|plan|cd)([\W_].*|\d*|id)", re.I)
_NO_DISTRICT = columns.BLANKS | {"-1", "unassigned", "zz", "zzz"}  # the Census Bureau gives water ZZ


Assignment = Reading[np.ndarray]  # each unit's district from 1, or 0 for none


def read_assignment(source: bytes | str, ids: Sequence[str]) -> Assignment:
    """The plan in a table of id and district, in the order of `ids`. It need not be valid."""
    limits.MAP_FILE.check(len(source) / limits.MEGABYTE, "The plan")
    if isinstance(source, bytes) and source.startswith(b"PK\x03\x04"):
        raise GerryError(
            "This is a workbook or a zip. Save the plan as CSV, with a column of ids and one of districts."
        )
    text = re.sub("\r+\n", "\n", (source if isinstance(source, str) else decode(source)).lstrip("\ufeff"))
    limits.MAP_UNITS.check(max(text.count("\n"), text.count("\r")) / 2, "A plan of this many lines")
    find = _finder(ids)
    separator, key = _id_column(text, find, ids)
    rows = [row for row in _rows(text, separator) if any(map(_tidy, row)) and not _is_comment(row, key, find)]
    start = next(number for number, row in enumerate(rows) if find(_cell(row, key)) is not None)
    if len(rows) > start + 1 and any(_HEADING.fullmatch(cell) for cell in rows[start][key + 1 :]):
        start += find(_cell(rows[start], key)) in (find(_cell(row, key)) for row in rows[start + 1 :])
    column = _district_column(rows[:start], rows[start:], key)

    labels: dict[int, str] = {}
    unknown, repeated, altered = [], [], []
    for number, row in enumerate(rows):
        id, label = _cell(row, key), _label(_cell(row, column))
        unit = find(id)
        if number < start and not label[:1].isdecimal():  # a title or a header
            continue
        if unit is None:
            unknown.append(_tidy(id) or "(blank)")
            continue
        if labels.get(unit, label) != label:
            both = " and ".join(name or "none" for name in (labels[unit], label))
            raise GerryError(f"The plan puts unit {ids[unit]} in two districts: {both}.")
        repeated += [ids[unit]] * (unit in labels)
        altered += [f"{_tidy(id)} as {ids[unit]}"] * (_tidy(id) not in (ids[unit], inert(ids[unit])))
        labels[unit] = label
    if len(unknown) > len(labels):
        raise _strangers(unknown, ids, "Most")
    _refuse_rounded(unknown)
    found = (
        (altered, "Ids that differ only in leading zeros, capitals or the like were matched"),
        (unknown, "Rows whose ids are not on the map are left out"),
        (repeated, "The plan repeats units, each time in the same district"),
    )
    plan, notes = number_districts([labels.get(unit, "") for unit in range(len(ids))], ids, "The plan", keep_gaps=True)
    return Assignment(plan, (*(f"{text}: {listed(names, 5)}." for names, text in found if names), *notes))


def column_plan(table: Any, ids: Sequence[str], column: str) -> Assignment:
    """The plan that a map's column holds, with its districts numbered from 1 in their order."""
    name = columns.find(table, column)
    return number_districts(columns.texts(table[name]), ids, f"The column {name}", keep_gaps=False)


def number_districts(cells: Sequence[str], ids: Sequence[str], subject: str, keep_gaps: bool) -> Assignment:
    """Districts from 1, for each unit's label. With `keep_gaps`, a plan of districts 1 and 3 keeps those numbers."""
    labels = [_label(cell) for cell in cells]
    names = sorted(set(labels) - {""}, key=_natural)
    if not names:
        raise GerryError(f"{subject} puts no unit in a district.")
    for name in names:
        if re.fullmatch(r"-\d+|-?\d*[.,]\d+|#\D\S*[!?]|-?INF(INITY)?", name):
            raise GerryError(f"{subject} has {name} for unit {ids[labels.index(name)]}, which cannot name a district.")
    numbers = {name: number for number, name in enumerate(names, 1)}
    if keep_gaps and all(re.fullmatch("[0-9]{1,6}", name) and int(name) <= len(ids) for name in names):
        shift = counts_from_zero([*map(int, names)], None)
        numbers = {name: int(name) + shift for name in names}
    notes = []
    if names[0] == "0" and all(name == str(number - 1) for name, number in numbers.items()):
        notes.append(f"{subject} counts districts from 0. Here they count from 1.")
    elif renamed := [f"{name} is {number}" for name, number in numbers.items() if name != str(number)]:
        notes.append(f"Districts are numbered from 1: {listed(renamed, 5)}.")
    if missing := [id for id, label in zip(ids, labels, strict=True) if not label]:
        notes.append(f"{subject} gives no district to {count(len(missing), 'unit')}: {listed(missing)}.")
    return Assignment(np.array([numbers.get(label, 0) for label in labels], np.int64), tuple(notes))


def _tidy(cell: str) -> str:
    return tidy(cell[:499]).strip('"').strip()


def _plain(cell: str) -> str:
    """What is left of an id or a district after a spreadsheet has had it.

    >>> _plain(' 007.0'), _plain('="01"'), _plain("19,127"), _plain("1a")
    ('7', '1', '19127', '1A')
    """
    text = re.sub("^(=\"|')", "", _tidy(cell)).upper()
    if re.fullmatch(r"[1-9]\d{0,2}([, ]\d{3})+", text):
        return re.sub("[, ]", "", text)
    return whole[1] if (whole := re.fullmatch(r"\+?0*(\d+)([.,]0+)?", text)) else text


def _label(cell: str) -> str:
    return "" if (text := _plain(cell)).casefold() in _NO_DISTRICT else text


def _natural(name: str) -> list[tuple[int, str]]:
    """A key by which 2B comes before 10A."""
    return [(len(part), part) if part.isdecimal() else (1000, part) for part in re.findall(r"\d+|\D+", name)]


def _finder(ids: Sequence[str]) -> Callable[[str], int | None]:
    """From a cell to its unit: exactly, or else plainly if only one id reads so."""
    exact = {id: unit for unit, id in enumerate(ids)} | {inert(id): unit for unit, id in enumerate(ids)}
    plain: dict[str, int | None] = {}
    for unit, id in enumerate(map(_plain, ids)):
        plain[id] = None if id in plain else unit
    return lambda cell: exact[cell] if cell in exact else exact.get(_tidy(cell), plain.get(_plain(cell)))


def _rows(text: str, separator: str, most: int | None = None) -> list[list[str]]:
    try:
        lines = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=separator == " ")
        return [row[:1000] for row in islice(lines, most)]
    except csv.Error as error:
        raise GerryError(f"The plan cannot be read as a table: {error}.") from None


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _is_comment(row: list[str], key: int, find: Callable[[str], int | None]) -> bool:
    return row[0].startswith(("#", "sep=")) and find(_cell(row, key)) is None


def _id_column(text: str, find: Callable[[str], int | None], ids: Sequence[str]) -> tuple[str, int]:
    """The separator and the column that give the most units of the map."""
    tables = {mark: [row for row in _rows(text, mark, 2000) if len(row) > 1] for mark in ",|;\t "}
    hits: Counter[tuple[str, int]] = Counter()
    for mark, rows in tables.items():
        found = {(column, find(cell)) for row in rows for column, cell in enumerate(row[:50])}
        hits.update((mark, column) for column, unit in sorted(found, key=lambda hit: hit[0]) if unit is not None)
    if hits:
        return hits.most_common(1)[0][0]
    rows = max(tables.values(), key=len)
    if unknown := [_tidy(row[0]) for row in rows[1:] if _tidy(row[0])]:
        raise _strangers(unknown, ids, "All")
    raise GerryError("A plan needs a row for each unit, in two columns: the unit's id, and its district.")


def _district_column(headers: list[list[str]], rows: list[list[str]], key: int) -> int:
    used = sorted({column for row in rows for column, cell in enumerate(row) if cell.strip()} - {key})
    named = [column for column in used if any(_HEADING.fullmatch(_tidy(_cell(row, column))) for row in headers[-2:])]
    plain = [column for column in named if _tidy(_cell(headers[-1], column)).casefold() == "district"]
    for choice in (used, named, plain):
        if len(choice) == 1:
            return choice[0]
    if not used:
        raise GerryError("The plan puts no unit in a district.")
    raise GerryError(
        "The plan has several columns besides the ids. Head just one of them District, or remove the rest."
    )


def _refuse_rounded(unknown: list[str]) -> None:
    if rounded := next((id for id in unknown if re.fullmatch(r"\d([.,]\d+)?E\+\d+", id, re.I)), None):
        raise GerryError(f"A spreadsheet has rounded the plan's ids, as in {rounded}. Import that column as text.")


def _strangers(unknown: list[str], ids: Sequence[str], share: str) -> GerryError:
    _refuse_rounded(unknown)
    blocks = all(re.fullmatch(r"\d{15}", id) for id in unknown[:3])
    return GerryError(
        f"{share} of the plan's ids are unknown to this map. The plan has {listed(unknown[:3])}; the map has "
        f"{listed(ids[:3])}. "
        + ("The plan is of census blocks: export it by precinct." if blocks else "Is another column the map's id?")
    )
