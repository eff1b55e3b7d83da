"""The sheets of a workbook as their owner sees them: hidden cells left out, and colours where those are the table."""

import io
import warnings
import zipfile
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import product
from typing import NamedTuple

from gerry import limits
from gerry.errors import GerryError
from gerry.files.excel import read_xls, read_xlsx
from gerry.files.ods import read_ods
from gerry.files.sheets import WHITE, CellRange, Position, Sheet
from gerry.files.sniffing import ZIP

_XLS = b"\xd0\xcf\x11\xe0"
SIGNATURES = (ZIP, _XLS)  # how a workbook starts: .xlsx and .ods files are zips
MERGED = "(merged)"  # stands in the cells that a merge hides: harmless in a title, and an error in a grid

# For each cell that the table may have, a workbook may have this many.
_FILLED_PER_CELL = 2  # in all its sheets, with their labels and notes
_AREA_PER_CELL = 20  # in one sheet, from A1 to its last filled cell, with margins and gaps
_MOST_MERGES = 100  # the rest are not marked, since each may take as long as the whole sheet


class NumberedRows(NamedTuple):
    rows: dict[int, list[str]]  # by their numbers in the sheet or the text, from 1
    notes: list[str]


def read_sheets(content: bytes, most_cells: int) -> dict[str, NumberedRows]:
    """Each visible sheet, by its name. `most_cells` is the size of the largest table that the caller can take."""
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = _visible_sheets(content, room=_FILLED_PER_CELL * most_cells)
            return {sheet.name: _as_seen(sheet, largest_area=_AREA_PER_CELL * most_cells) for sheet in sheets}
    except GerryError:
        raise
    except Exception:  # the libraries raise whatever their parsers do
        raise GerryError(
            "This is not an .xlsx, .xls or .ods workbook, or it is damaged or has a password. Save it as CSV."
        ) from None


def _visible_sheets(content: bytes, room: int) -> Iterator[Sheet]:
    if not content.startswith(ZIP):
        return read_xls(content, room)
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked_size = sum(entry.file_size for entry in archive.infolist())
    limits.UNPACKED.check(unpacked_size / limits.MEGABYTE, "The workbook")
    if "content.xml" in archive.namelist():
        return read_ods(archive, room)
    return read_xlsx(archive, room)


def _as_seen(sheet: Sheet, largest_area: int) -> NumberedRows:
    characters = sum(map(len, sheet.texts.values()))  # a file holds a text once, however many cells show it
    limits.UNPACKED.check(characters / limits.MEGABYTE, "The workbook")
    notes = []
    painted = _table_of_colours(sheet)
    if painted:
        notes.append("The cells were read by their colours.")
    cells = sheet.texts | painted

    height = max((row + 1 for row, _ in cells), default=0)
    width = max((column + 1 for _, column in cells), default=0)
    if height * width > largest_area:
        raise sheet.too_big()
    for merge in sheet.merges[:_MOST_MERGES]:
        for position in product(merge.rows[:height], merge.columns[:width]):
            cells.setdefault(position, MERGED)

    hidden_rows = _indices_below(height, sheet.hidden_rows)
    hidden_columns = _indices_below(width, sheet.hidden_columns)
    for kind, hidden in (("row", hidden_rows), ("column", hidden_columns)):
        if hidden:
            notes.append(f"Hidden {kind}s were left out: {len(hidden)}, from {kind} {min(hidden) + 1}.")

    shown_columns = [column for column in range(width) if column not in hidden_columns]
    rows = {}
    for row in range(height):
        if row not in hidden_rows:
            rows[row + 1] = [cells.get((row, column), "") for column in shown_columns]
    return NumberedRows(rows, notes)


def _indices_below(end: int, spans: list[range]) -> set[int]:
    indices: set[int] = set()
    for span in spans:
        indices.update(range(span.start, min(span.stop, end)))
    return indices


def _table_of_colours(sheet: Sheet) -> dict[Position, str]:
    """The colour of each cell of a table that is drawn in colours. It is empty if the sheet's text is the table.

    The coloured cells must outnumber the text. They may be empty, or hold one filler, such as a 1 for each voter.
    """
    text_counts = Counter(sheet.texts.values())
    filler = _filler(text_counts)
    coloured = {
        position: colour
        for position, colour in _without_paper(sheet.colours).items()
        if sheet.texts.get(position, "") in ("", filler)
    }
    if not coloured:
        return {}
    filler_on_paper = {position: WHITE for position, text in sheet.texts.items() if text == filler}
    painted = filler_on_paper | coloured

    other_texts = {position: text for position, text in sheet.texts.items() if position not in painted}
    if len(painted) <= len(other_texts):
        return {}
    # A title or a legend is made of words that each come once. Any other text may be votes or districts.
    values = [
        position
        for position, text in other_texts.items()
        if text_counts[text] > 1 or len(text) == 1 or text[0].isdigit()
    ]
    box = _bounding_box(painted)
    if any(row in box.rows and column in box.columns for row, column in values):
        return {}

    if filler:
        has_one_colour = len(set(painted.values())) < 2
        # A filler that has one colour, with other values nearby, is itself a value that the colour only marks.
        filler_colours = {colour for position, colour in painted.items() if position in sheet.texts}
        filler_is_a_value = len(filler_colours) < 2 and len(values) >= 2
        if has_one_colour or filler_is_a_value:
            return {}
    return painted


def _filler(text_counts: Counter[str]) -> str:
    """The commonest text, if it comes more than twice, or else ""."""
    if not text_counts:
        return ""
    text, times = text_counts.most_common(1)[0]
    return text if times > 2 else ""


def _without_paper(colours: dict[Position, str]) -> dict[Position, str]:
    """White is the paper, and no colour. But beside exactly one other colour, it is the second party."""
    other_colours = set(colours.values()) - {WHITE}
    if len(other_colours) == 1:
        return colours
    return {position: colour for position, colour in colours.items() if colour != WHITE}


def _bounding_box(positions: Collection[Position]) -> CellRange:
    rows = [row for row, _ in positions]
    columns = [column for _, column in positions]
    return CellRange(rows=range(min(rows), max(rows) + 1), columns=range(min(columns), max(columns) + 1))
