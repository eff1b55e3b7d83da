"""From the file of a plan, or of a table of votes, to rows of text. Nothing here knows what the rows mean."""

import csv
import io
import json
import re
from itertools import islice

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.files.maps import archives
from gerry.files.maps.cells import Rows
from gerry.files.sniffing import kind
from gerry.files.tables import Reading, decode
from gerry.files.workbooks import MERGED, SIGNATURES, read_sheets
from gerry.plurals import listed

_SEPARATORS = ",|;\t"
_WINDOWS_LINE_END = re.compile("\r+\n")  # \r\n, or \r\r\n where a file was converted twice
_JSON_OBJECT = re.compile(r'\s*\{\s*"')  # the start of {"assignment": ...}
_WORKBOOK_CELL_COST = 60  # a workbook is far slower to read than text, so each cell counts as this many values
_DISTRICTR_UNASSIGNED = (None, -1)


def readings(source: bytes | str, noun: str, most_rows: int | None = None) -> list[Reading[Rows]]:
    """Each way to read the file as rows: one for each sheet of a workbook, or for each separator that text may use.

    The file may be zipped. `noun` is what messages call it. `most_rows` cuts text short, for a quick look at it.
    """
    limits.MAP_FILE.check(len(source) / limits.MEGABYTE, f"The {noun}")
    if isinstance(source, str):
        return _text_readings(source, noun, most_rows)
    if not source.startswith(SIGNATURES):
        return _text_readings(decode(source), noun, most_rows)

    # A workbook begins as any other zip does.
    unzipped = archives.only_table(source) if kind(source) == "zip" else None
    if not unzipped:
        return _sheet_readings(source, noun)
    if unzipped.startswith(SIGNATURES):
        return _sheet_readings(unzipped, noun)
    return readings(unzipped, noun, most_rows)


def _text_readings(text: str, noun: str, most_rows: int | None) -> list[Reading[Rows]]:
    text = _WINDOWS_LINE_END.sub("\n", text.lstrip("\ufeff"))
    _check_text_size(text, noun)
    if _JSON_OBJECT.match(text):
        return [Reading(_districtr_rows(text, noun), notes=())]

    separators = [separator for separator in _SEPARATORS if separator in text]
    found = []
    failure = None
    for separator in [*separators, " "]:
        lines = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
        try:
            found.append(Reading(list(islice(lines, most_rows)), notes=()))
        except csv.Error as error:
            failure = error
    if not found:
        raise GerryError(f"The {noun} cannot be read as a table: {failure}.")
    return found


def _check_text_size(text: str, noun: str) -> None:
    """Refuse a huge file before it is parsed. Two lines are allowed for each unit, since some may be empty."""
    lines = max(text.count("\n"), text.count("\r"))
    limits.MAP_UNITS.check(lines / 2, f"A {noun} of this many lines")
    values = max(text.count(separator) for separator in _SEPARATORS)
    limits.MAP_VALUES.check(values, f"This {noun}")


def _sheet_readings(content: bytes, noun: str) -> list[Reading[Rows]]:
    most_cells = limits.MAP_VALUES.value // _WORKBOOK_CELL_COST
    try:
        sheets = read_sheets(content, most_cells)
    except LimitError:
        message = f"The {noun} is past the limit of {most_cells:,} cells in a workbook. Save it as CSV."
        raise LimitError(message) from None

    found = []
    for name, (rows_by_number, notes) in sheets.items():
        rows = [[text.replace(MERGED, "") for text in row] for row in rows_by_number.values()]
        other_sheets = [repr(other) for other in sheets if other != name]
        not_read = f", and not from {listed(other_sheets)}" if other_sheets else ""
        which_sheet = f"The {noun} was read from the sheet {name!r}{not_read}."
        found.append(Reading(rows, notes=(which_sheet, *notes)))
    return found


def _districtr_rows(text: str, noun: str) -> Rows:
    """Districtr's JSON has {"idColumn": {"key": heading}, "assignment": {id: [district]}}, and counts from 0.

    A bare {id: district} will do too, and its districts are taken as they are.
    """
    try:
        record = json.loads(text)
        counts_from_zero = "idColumn" in record
        id_heading = str(record.get("idColumn", {}).get("key", "id"))
        rows = [[id_heading, "District"]]
        for id, given in record.get("assignment", record).items():
            districts = given if isinstance(given, list) else [given]
            for district in districts:
                if district not in _DISTRICTR_UNASSIGNED:
                    label = district + 1 if counts_from_zero else district
                    rows.append([id, str(label)])
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise GerryError(f"This JSON is damaged, or is not a {noun} from Districtr.") from None
    return rows
