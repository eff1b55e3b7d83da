"""Finding the table among what people put around it: other sheets, titles, notes and empty margins."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids.cell_text import are_names, counts_up, is_blank, is_number, quoted
from gerry.files.tables import Line, Reading, Value, read_tables
from gerry.files.text_rows import COMMENT, LETTER
from gerry.files.workbooks import MERGED
from gerry.plurals import count

_TWO_LETTERS = re.compile(rf"{LETTER}{{2}}")
_THREE_LETTERS = re.compile(rf"{LETTER}{{3}}")


class EmptyMargin(NamedTuple):
    """The empty rows above, and the empty columns before, a table that has nothing else around it."""

    above: int
    before: int


NO_MARGIN = EmptyMargin(above=0, before=0)


@dataclass(frozen=True, kw_only=True)
class Headings:
    """Which edges of a table hold labels, and not data."""

    header: bool  # the first row
    index: bool  # the first column


@dataclass(frozen=True)
class Frame:
    """A rectangle of text cells that remembers where in the file it lies, and the notes on how it was found."""

    lines: tuple[Line, ...]
    left: int = 0  # how many cells of each line come before the rectangle
    notes: tuple[str, ...] = ()
    margin: EmptyMargin = NO_MARGIN

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return [line.cells[self.left :] for line in self.lines]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lines), len(self.lines[0].cells) - self.left

    def where(self, row: int, column: int) -> str:
        """Name a cell of the rectangle by its place in the file."""
        return f"row {self.lines[row].number}, column {self.left + column + 1}"

    def without(self, headings: Headings) -> "Frame":
        """The rest of the table. One that had headings has no margin: the headings show where it starts."""
        frame = self
        if headings.header:
            note = f"Row {frame.lines[0].number} was read as a header."
            frame = Frame(frame.lines[1:], left=frame.left, notes=(*frame.notes, note))
        if headings.index:
            note = f"Column {frame.left + 1} was read as row labels."
            frame = Frame(frame.lines, left=frame.left + 1, notes=(*frame.notes, note))
        return frame


def read_one(source: bytes | str, interpret: Callable[[list[Line]], Reading[Value]]) -> Reading[Value]:
    """Interpret the one table in `source`. A workbook may also have sheets of notes, which `interpret` refuses."""
    tables = read_tables(source)
    readings: dict[str, Reading[Value]] = {}
    errors = []
    for name, table in tables.items():
        try:
            reading = interpret(table.value)
        except GerryError as error:
            named_error = error if len(tables) == 1 else type(error)(f"Sheet {name!r}: {error}")
            if not readings and _is_mostly_data(table.value):
                raise named_error from None  # this sheet is the table, so no later one may stand in for it
            errors.append(named_error)
        else:
            readings[name] = Reading(reading.value, (*table.notes, *reading.notes))

    if not readings:
        raise errors[0]
    name, first = next(iter(readings.items()))
    if any(other.value != first.value for other in readings.values()):
        raise GerryError(f"Several sheets could be meant: {', '.join(map(repr, readings))}. Keep only one.")
    if errors:
        return Reading(first.value, (f"Sheet {name!r} was read.", *first.notes))
    return first


def _is_mostly_data(lines: list[Line]) -> bool:
    """Whether a sheet has few different words for its size, unlike a sheet of notes."""
    cells = [cell for line in lines for cell in line.filled]
    words = {cell for cell in cells if _THREE_LETTERS.search(cell)}
    return len(words) < len(cells) / 3


def usual_width(lines: Sequence[Line]) -> int:
    """The median number of cells in the lines that are not empty."""
    widths = sorted(len(line.cells) for line in lines if line.filled)
    return widths[len(widths) // 2] if widths else 0


def is_caption(line: Line, width: int) -> bool:
    """Whether a line is a title or a note: it starts with a word, and is too short to be a row of the table."""
    filled = [cell for cell in line.filled if cell != MERGED]
    if not filled:
        return True
    if not _starts_a_caption(filled[0]):
        return False
    if len(line.cells) != width:  # text that a separator happened to split, such as "My town, 2024"
        numbers = sum(map(is_number, filled))
        return numbers <= max(1, len(filled) // 3)
    # A spreadsheet pads a caption with empty cells to the table's width.
    return len(filled) == 1 or (len(filled) == 2 and width > 4)


def _starts_a_caption(cell: str) -> bool:
    if is_blank(cell):
        return False
    is_garbled_text = len(cell) > 3 and not cell.isascii()  # as from a code page that was guessed wrongly
    is_code_fence = cell.startswith("```")
    return bool(_TWO_LETTERS.search(cell) or COMMENT.match(cell) or is_garbled_text or is_code_fence)


def find_rectangle(lines: Sequence[Line], is_skipped: Callable[[Line], bool]) -> Frame:
    """Drop the captions above and below, which `is_skipped` picks out, and the empty margins.

    What is left must be a rectangle.
    """
    start, end = _span_between_captions(lines, is_skipped)
    above = lines[:start]
    below = lines[end:]
    captions = [line for line in (*above, *below) if line.filled]
    notes = [f"Row {line.number} was skipped as a title or a note." for line in captions]

    body, gap_notes = _without_gaps(lines[start:end])
    notes += gap_notes
    width = _commonest_width(body)
    if _lacks_its_corner(body, width):
        body[0] = Line(body[0].number, ("", *body[0].cells))
    _check_widths(body, width)

    used_columns = [column for column in range(width) if any(line.cells[column] for line in body)]
    left = used_columns[0]
    right = used_columns[-1] + 1
    # In text, empty cells were written out, and may have been meant as blanks. A sheet has them on every side.
    is_text = not body[0].in_sheet
    has_empty_rows_below = any(len(line.cells) > 1 and not line.filled for line in below)
    if is_text and (right < width or has_empty_rows_below):
        notes.append("Empty rows or columns at the end were dropped. Put dots in them to keep them as blank cells.")
    margin = NO_MARGIN
    if is_text and not captions:
        empty_rows = sum(len(line.cells) == width for line in above) if width > 1 else 0
        margin = EmptyMargin(above=empty_rows, before=left)

    trimmed = tuple(Line(line.number, line.cells[:right]) for line in body)
    frame = Frame(trimmed, left=left, notes=tuple(notes), margin=margin)
    rows, columns = frame.shape
    cells_without_headings = max(rows - 1, 1) * max(columns - 1, 1)
    limits.CELLS.check(cells_without_headings, f"A table of {rows:,} x {columns:,} cells")
    return frame


def _span_between_captions(lines: Sequence[Line], is_skipped: Callable[[Line], bool]) -> tuple[int, int]:
    """The index of the table's first line, and the index after its last."""
    filled = [index for index, line in enumerate(lines) if line.filled]
    if not filled:
        raise GerryError("There is no table here.")
    first = next((index for index in filled if not is_skipped(lines[index])), None)
    if first is None:
        line = lines[filled[0]]
        raise GerryError(f"There is no table here: row {line.number} starts with {quoted(line.filled[0])}.")
    last = next(index for index in reversed(filled) if not is_skipped(lines[index]))
    return first, last + 1


def _without_gaps(lines: Sequence[Line]) -> tuple[list[Line], list[str]]:
    """The lines less the empty ones, and notes. A line of bare separators stays, as a row of blank cells."""
    has_one_column = max(len(line.cells) for line in lines) == 1
    kept = []
    gaps = []
    for line in lines:
        if not line.filled and (line.in_sheet or has_one_column):
            raise GerryError(
                f"Row {line.number} is empty, so it could be a gap or a row of blank cells. "
                "Remove it, or put a dot in each cell."
            )
        if line.filled or len(line.cells) > 1:
            kept.append(line)
        else:
            gaps.append(line)
    notes = [f"Empty lines were skipped, the first at row {gaps[0].number}."] if gaps else []
    return kept, notes


def _commonest_width(body: list[Line]) -> int:
    """The lower rows win a tie, because the first may be a header."""
    widths = Counter(len(line.cells) for line in reversed(body))
    width, _ = widths.most_common(1)[0]
    return width


def _lacks_its_corner(body: list[Line], width: int) -> bool:
    """Whether the first row is a header with no cell above the index, as R and a printed data frame write it."""
    top = body[0].cells
    if len(body) == 1 or len(top) != width - 1:
        return False
    side = [line.cells[0] for line in body[1:]]
    return are_names(top) or (len(top) > 2 and counts_up(top) and counts_up(side))


def _check_widths(body: list[Line], width: int) -> None:
    """A line may run past the width, but only with empty cells."""
    for line in body:
        if len(line.cells) < width or any(line.cells[width:]):
            raise GerryError(
                f"Row {line.number} has {count(len(line.cells), 'cell')}, but other rows have {width}. "
                "Every row needs the same number; a blank cell is an empty field or a dot."
            )
