"""A table with a row for each unit of a map: a plan, or votes. This finds its rows, and the ids that they go by."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.files.exports import inert
from gerry.files.maps import archives
from gerry.files.maps.columns import BLANKS, SUMMARY_LEVEL
from gerry.files.sniffing import kind
from gerry.files.tables import Reading, decode, tidy
from gerry.files.workbooks import MERGED, SIGNATURES, read_sheets
from gerry.model.notes import Note, NoteKind
from gerry.plurals import listed

Rows = list[list[str]]
Finder = Callable[[str], int | None]
ROW_NUMBERS = re.compile(
    r"|#|(S[LR]?\W*)?N[OR]?\.?|(ROW|LINE|SEQ|SERIAL|RANK|INDEX|UNNAMED|OBJECT_?ID).*|ORDER|IDX|(OGC_)?[FO]ID_?|NODE KEY"
)
_ID_HEADING = re.compile(r".*(ID|KEY|CODE|FIPS|FP)[\W\d_]*|(PRECINCT|PCT|VTD|WARD|UNIT|NODE|COUNTY|TRACT|TOWN).*")
_WORD = re.compile(r"[^\W\d_]")
SAMPLE = 2_000  # rows that are tried against each column of ids


@dataclass(frozen=True)
class Match:
    rows: Rows  # with no empty ones or comments
    start: int  # the first row that has a unit's id
    header: list[str]  # empty if there is none
    key: int  # the table's column of ids
    column: str  # the map's, or nothing for the units' own ids
    ids: Sequence[str]  # in that column
    find: Finder
    notes: list[Note]


def cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def bare(text: str) -> str:
    return tidy(text[:499]).strip('"').strip()


def plain(text: str) -> str:
    """What is left of an id or a district after a spreadsheet has had it.

    >>> plain(' 007.0'), plain('="01"'), plain("19,127"), plain("1a"), plain("0500000US27001")
    ('7', '1', '19127', '1A', '27001')
    """
    text = SUMMARY_LEVEL.sub("", re.sub("^(=\"|')", "", bare(text)).upper())
    if re.fullmatch(r"[1-9]\d{0,2}([, ]\d{3})+", text):
        return re.sub("[, ]", "", text)
    return whole[1] if (whole := re.fullmatch(r"\+?0*(\d+)([.,]0+)?", text)) else text


def readings(source: bytes | str, subject: str, most: int | None = None) -> list[Reading[Rows]]:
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
        return [Reading(_districtr(text, subject), ())]
    tables, error = [], None
    for mark in [mark for mark in ",|;\t" if mark in text] + [" "]:
        try:
            lines = csv.reader(io.StringIO(text, newline=""), delimiter=mark, skipinitialspace=True)
            tables.append(Reading(list(islice(lines, most)), ()))
        except csv.Error as failure:
            error = failure
    if not tables:
        raise GerryError(f"The {subject} cannot be read as a table: {error}.")
    return tables


def _sheets(content: bytes, subject: str) -> list[Reading[Rows]]:
    room = limits.MAP_VALUES.value // 60
    try:
        sheets = read_sheets(content, room)
    except LimitError:
        raise LimitError(f"The {subject} is past the limit of {room:,} cells in a workbook. Save it as CSV.") from None
    found = []
    for name, (rows, notes) in sheets.items():
        others = listed([repr(other) for other in sheets if other != name]) if len(sheets) > 1 else ""
        used = f"The {subject} was read from the sheet {name!r}{others and f', and not from {others}'}."
        found.append(Reading([[text.replace(MERGED, "") for text in row] for row in rows.values()], (used, *notes)))
    return found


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
    widths = [len({text for text in map(bare, row) if _WORD.search(text)}) for row in above]
    return widths.index(max(widths)) if max(widths, default=0) > 1 else None


def _header(above: Rows, key: int) -> list[str]:
    """A header with under two words, such as the `,GEOID,0` of pandas, is told by its heading for the ids."""
    if (number := header_row(above)) is not None and not plain(cell(above[number], key)).isdecimal():
        return above[number]
    heading = plain(cell(above[-1], key)) if above and len(above[-1]) > 1 else "?"
    return above[-1] if _ID_HEADING.fullmatch(heading) or ROW_NUMBERS.fullmatch(heading) else []


def _counts_rows(cells: Iterable[str]) -> bool:
    """Whether the whole numbers among these run from 0 or 1 with no gap, and are most of them."""
    texts = set(map(bare, cells))
    numbers = {int(text) for text in texts if text.isdecimal()}
    return 2 * len(numbers) > len(texts) and max(numbers) <= len(numbers)


class _Pair(NamedTuple):
    """A column of a table, and a column of the map."""

    merit: tuple[int, ...]
    table: Reading[Rows]
    key: int
    column: str
    find: Finder
    heading: str
    usable: bool
    doubted: bool


def _pairs(tables: list[Reading[Rows]], choices: Mapping[str, Sequence[str]], by_name: bool) -> Iterator[_Pair]:
    """Numbers that only count the rows would agree with any others that do, so their headings must vouch for them."""
    for order, (name, ids) in enumerate(choices.items()):
        find, counts = _finder(ids), all(id.isdecimal() and int(id) <= len(ids) for id in ids)
        for table, key, sample in _columns(tables):
            if all(find(cell(row, key)) is None for row in sample[:: 1 + len(sample) // 100]):
                continue
            rows = table.value
            units = [find(cell(row, key)) for row in rows]
            start = [unit is None for unit in units].index(False)
            header, hits = _header(rows[:start], key), len({*units} - {None})
            heading = plain(cell(header, key))
            headed, counter = bool(name) and heading == plain(name), bool(header and ROW_NUMBERS.fullmatch(heading))
            numbered = counts or _counts_rows(cell(row, key) for row in rows[start:])
            vouched = not counter and (headed or bool(_ID_HEADING.fullmatch(heading)))
            if by_name:
                usable = not numbered or headed or not (order or counter or ROW_NUMBERS.fullmatch(plain(name)))
            else:
                usable = not numbered or headed or not counter or len(header) == 2
            if usable or counter:
                most = usable and 2 * hits > min(len(rows), len(ids))
                true = not numbered and (vouched or not order or not ids[0].isdecimal())  # counts can agree too
                trust = most and true, most and vouched, most and not numbered, most, hits, headed
                doubted = numbered and bool(header) and not vouched
                yield _Pair((*trust, -order, -key), table, key, name, find, bare(cell(header, key)), usable, doubted)


def match(
    tables: list[Reading[Rows]], choices: Mapping[str, Sequence[str]], subject: str, by_name: bool = False
) -> Match:
    """The reading, the column of it and the map's column among `choices` that agree on the most units.

    The first choice is the units' own ids. With `by_name`, mere numbers match another only under the same heading.
    """
    own = next(iter(choices.values()))
    if not (tried := list(_pairs(tables, choices, by_name))):
        sample = max(([row for row in rows[:SAMPLE] if len(row) > 1] for rows, _ in tables), key=len, default=[])
        if unknown := [bare(row[0]) for row in sample[1:] if bare(row[0])]:
            raise strangers(unknown, own, "All", subject)
        what = "its district" if subject == "plan" else "its votes"
        raise GerryError(f"A {subject} needs a row for each unit, in at least two columns: the unit's id, and {what}.")
    best = max(tried, key=lambda pair: pair.merit)
    (rows, told), key, find, ids = best.table, best.key, best.find, choices[best.column]
    notes = [Note(NoteKind.CHOICE, text) for text in told]
    numbers = f"The {subject}'s column {best.heading or key + 1}"
    if not best.usable:
        raise GerryError(
            f"{numbers} seems only to number its rows, and no other has the map's ids, such as {listed(own[:3])}. "
            f"Give the map and the {subject} a column of the same ids, under the same heading."
        )
    if best.doubted:
        doubt = f"{numbers} may only number its rows. Check that the map numbers its units the same way."
        notes.append(Note(NoteKind.DOUBT, doubt))
    tied = [
        pair for pair in tried if pair.table is best.table and (pair.merit[:-2], pair.key) == (best.merit[:-2], key)
    ]
    if rivals := [pair.column or "the units' own ids" for pair in tied if choices[pair.column] != ids]:
        used = f"the column {best.column}" if best.column else "the units' own ids"
        choice = f"The {subject}'s ids were matched to {used}, though they fit {listed(rivals)} as well."
        notes.append(Note(NoteKind.JOIN, choice))
    rows = [row for row in rows if any(map(bare, row)) and not _is_comment(row, key, find)]
    start = next(number for number, row in enumerate(rows) if find(cell(row, key)) is not None)
    rows = rows[:start] + _without_headers(rows[:start], rows[start:], key, find, subject)
    pairs = ((bare(cell(row, key)), ids[unit]) for row in rows if (unit := find(cell(row, key))) is not None)
    altered = [f"{given} as {id}" for given, id in pairs if given not in (id, inert(id))]
    if altered:
        repair = f"Ids that differ only in leading zeros, capitals or the like were matched: {listed(altered, 5)}."
        notes.append(Note(NoteKind.REPAIR, repair))
    return Match(rows, start, _header(rows[:start], key), key, best.column, ids, find, notes)


def _without_headers(above: Rows, rows: Rows, key: int, find: Finder, subject: str) -> Rows:
    """A header may be repeated, as on each page. Below a different one, the columns would mean something else."""

    def words(row: list[str]) -> list[str]:
        return [*filter(None, map(plain, row))]

    known, heading = [*map(words, above)], plain(cell(_header(above, key), key))
    numeric = [column for column, text in enumerate(rows[0]) if plain(text).isdecimal() and column != key]
    last = next(number for number in reversed(range(len(rows))) if find(cell(rows[number], key)) is not None)
    kept = []
    for number, row in enumerate(rows):
        if find(cell(row, key)) is None:
            if words(row) in known:
                continue
            names = {text for column in numeric if _WORD.search(text := bare(cell(row, column)).casefold())} - BLANKS
            if number < last and len(words(row)) > 1 and (heading in words(row) or len(names) > 1):
                raise GerryError(
                    f"The {subject} has a second header that differs from the first: {listed([*map(bare, row)])}. "
                    "Put all its rows under one header."
                )
        kept.append(row)
    return kept


def _columns(tables: list[Reading[Rows]]) -> Iterator[tuple[Reading[Rows], int, Rows]]:
    """Each reading with each of its columns, and a sample of its rows that have more than one cell."""
    for table in tables:
        sample = [row for row in table.value[:: 1 + len(table.value) // SAMPLE] if len(row) > 1]
        yield from ((table, key, sample) for key in range(min(50, max(map(len, sample), default=0))))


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
