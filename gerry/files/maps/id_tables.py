"""A table with a row for each unit of a map: a plan, or votes. This finds its rows, and the ids that they go by."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.files.exports import inert
from gerry.files.maps import archives
from gerry.files.sniffing import kind
from gerry.files.tables import decode, tidy
from gerry.files.workbooks import MERGED, SIGNATURES, read_sheets
from gerry.plurals import listed

Rows = list[list[str]]
Finder = Callable[[str], int | None]
_ROW_NUMBERS = re.compile(r"|#|N[OR]?\.?|ROW|INDEX|UNNAMED.*|OBJECTID.*|FID|NODE KEY")
SAMPLE = 2_000  # rows that are tried against each column of ids


@dataclass(frozen=True)
class Match:
    rows: Rows  # with no empty ones or comments
    start: int  # the first row that has a unit's id
    key: int  # the table's column of ids
    column: str  # the map's, or nothing for the units' own ids
    ids: Sequence[str]  # in that column
    find: Finder
    notes: list[str]


def cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def bare(text: str) -> str:
    return tidy(text[:499]).strip('"').strip()


def plain(text: str) -> str:
    """What is left of an id or a district after a spreadsheet has had it.

    >>> plain(' 007.0'), plain('="01"'), plain("19,127"), plain("1a")
    ('7', '1', '19127', '1A')
    """
    text = re.sub("^(=\"|')", "", bare(text)).upper()
    if re.fullmatch(r"[1-9]\d{0,2}([, ]\d{3})+", text):
        return re.sub("[, ]", "", text)
    return whole[1] if (whole := re.fullmatch(r"\+?0*(\d+)([.,]0+)?", text)) else text


def readings(source: bytes | str, subject: str, most: int | None = None) -> list[Rows]:
    """The file's rows under each separator, or from each sheet. It may be zipped."""
    limits.MAP_FILE.check(len(source) / limits.MEGABYTE, f"The {subject}")
    if isinstance(source, bytes) and source.startswith(SIGNATURES):
        if kind(source) != "zip" or not (inner := archives.only_table(source)):
            return _sheets(source, subject)
        return _sheets(inner, subject) if inner.startswith(SIGNATURES) else readings(inner, subject, most)
    text = re.sub("\r+\n", "\n", (source if isinstance(source, str) else decode(source)).lstrip("\ufeff"))
    limits.MAP_UNITS.check(max(text.count("\n"), text.count("\r")) / 2, f"A {subject} of this many lines")
    limits.MAP_VALUES.check(max(map(text.count, ",|;\t")), f"This {subject}")
    if re.match(r'\s*\{\s*"', text):
        return [_districtr(text, subject)]
    tables, error = [], None
    for mark in [mark for mark in ",|;\t" if mark in text] + [" "]:
        try:
            lines = csv.reader(io.StringIO(text, newline=""), delimiter=mark, skipinitialspace=True)
            tables.append(list(islice(lines, most)))
        except csv.Error as failure:
            error = failure
    if not tables:
        raise GerryError(f"The {subject} cannot be read as a table: {error}.")
    return tables


def _sheets(content: bytes, subject: str) -> list[Rows]:
    room = limits.MAP_VALUES.value // 60
    try:
        sheets = read_sheets(content, room)
    except LimitError:
        raise LimitError(f"The {subject} is past the limit of {room:,} cells in a workbook. Save it as CSV.") from None
    return [[[text.replace(MERGED, "") for text in row] for row in rows.values()] for rows, _ in sheets.values()]


def _districtr(text: str, subject: str) -> Rows:
    """Districtr's JSON has {"assignment": {id: [district]}}, and counts from 0. A bare {id: district} will do too."""
    try:
        record = json.loads(text)
        rows = [[str(record.get("idColumn", {}).get("key", "id")), "District"]]
        for id, given in record.get("assignment", record).items():
            districts = [each for each in (given if isinstance(given, list) else [given]) if each not in (None, -1)]
            rows += [[id, str(each + 1 if "idColumn" in record else each)] for each in districts]
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise GerryError(f"This JSON is damaged, or is not a {subject} from Districtr.") from None
    return rows


def header_row(above: Rows) -> int | None:
    """Which of the rows above a table's first unit names its columns: the one with the most different words."""
    widths = [len({text for text in map(bare, row) if re.search(r"[^\W\d_]", text)}) for row in above]
    return widths.index(max(widths)) if max(widths, default=0) > 1 else None


def match(tables: list[Rows], choices: Mapping[str, Sequence[str]], subject: str, by_name: bool = False) -> Match:
    """The reading, the column of it and the map's column among `choices` that agree on the most units.

    The first choice is the units' own ids. Numbers that only count the rows would agree with any others that do, so
    they are a last resort. With `by_name`, they must also have the same heading, or both be named as true ids.
    """
    tried = []
    for order, (name, ids) in enumerate(choices.items()):
        find, counts = _finder(ids), all(id.isdecimal() and int(id) <= len(ids) for id in ids)
        for rows, key, sample in _columns(tables):
            if all(find(cell(row, key)) is None for row in sample[:: 1 + len(sample) // 100]):
                continue
            units = [find(cell(row, key)) for row in rows]
            above = rows[: [unit is None for unit in units].index(False)]
            heading = "?" if (number := header_row(above)) is None else plain(cell(above[number], key))
            headed, hits = heading == plain(name), len({*units} - {None})
            meant = not order and not any(map(_ROW_NUMBERS.fullmatch, (plain(name), heading)))
            if headed or meant or not (counts and by_name):
                strong = not counts and 2 * hits > min(len(rows), len(ids))
                tried.append(((strong, hits, headed and bool(name), -order, -key), rows, key, name, find))
    if not tried:
        sample = max(([row for row in rows[:SAMPLE] if len(row) > 1] for rows in tables), key=len, default=[])
        if unknown := [bare(row[0]) for row in sample[1:] if bare(row[0])]:
            raise strangers(unknown, next(iter(choices.values())), "All", subject)
        what = "its district" if subject == "plan" else "its votes"
        raise GerryError(f"A {subject} needs a row for each unit, in at least two columns: the unit's id, and {what}.")
    merit, rows, key, name, find = max(tried, key=lambda each: each[0])
    ids, notes = choices[name], []
    if rivals := [n for m, r, k, n, _ in tried if (m[:3], k) == (merit[:3], key) and r is rows and choices[n] != ids]:
        used = f"the column {name}" if name else "the units' own ids"
        others = listed([rival or "the units' own ids" for rival in rivals])
        notes.append(f"The {subject}'s ids were matched to {used}, though they fit {others} as well.")
    rows = [row for row in rows if any(map(bare, row)) and not _is_comment(row, key, find)]
    start = next(number for number, row in enumerate(rows) if find(cell(row, key)) is not None)
    pairs = ((bare(cell(row, key)), ids[unit]) for row in rows if (unit := find(cell(row, key))) is not None)
    altered = [f"{given} as {id}" for given, id in pairs if given not in (id, inert(id))]
    if altered:
        notes.append(f"Ids that differ only in leading zeros, capitals or the like were matched: {listed(altered, 5)}.")
    return Match(rows, start, key, name, ids, find, notes)


def _columns(tables: list[Rows]) -> Iterator[tuple[Rows, int, Rows]]:
    """Each reading with each of its columns, and a sample of its rows that have more than one cell."""
    for rows in tables:
        sample = [row for row in rows[:: 1 + len(rows) // SAMPLE] if len(row) > 1]
        yield from ((rows, key, sample) for key in range(min(50, max(map(len, sample), default=0))))


def _finder(ids: Sequence[str]) -> Finder:
    """From a cell to its unit: exactly, or else plainly if only one id reads so."""
    exact = {id: unit for unit, id in enumerate(ids)} | {inert(id): unit for unit, id in enumerate(ids)}
    loose: dict[str, int | None] = {}
    for unit, id in enumerate(map(plain, ids)):
        loose[id] = None if id in loose else unit
    return lambda text: exact[text] if text in exact else exact.get(bare(text), loose.get(plain(text)))


def _is_comment(row: list[str], key: int, find: Finder) -> bool:
    return row[0].startswith(("#", "sep=")) and find(cell(row, key)) is None


def refuse_rounded(unknown: list[str], subject: str) -> None:
    if rounded := next((id for id in unknown if re.fullmatch(r"\d([.,]\d+)?E\+\d+", id, re.I)), None):
        raise GerryError(f"A spreadsheet has rounded the {subject}'s ids, as in {rounded}. Import that column as text.")


def strangers(unknown: list[str], ids: Sequence[str], share: str, subject: str) -> GerryError:
    refuse_rounded(unknown, subject)
    blocks = all(re.fullmatch(r"\d{15}", id) for id in unknown[:3])
    return GerryError(
        f"{share} of the {subject}'s ids are unknown to this map. The {subject} has {listed(unknown[:3])}; the map has "
        f"{listed(ids[:3])}. "
        + (f"The {subject} is of census blocks: export it by precinct." if blocks else "Is it for another map?")
    )
