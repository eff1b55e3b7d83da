"""Finding the table among what people put around it: titles, notes, margins, a header row, an index column."""

import re
import string
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from gerry import limits
from gerry.errors import GerryError
from gerry.files.tables import COMMENT, Line, Reading, Value, read_tables
from gerry.files.workbooks import MERGED
from gerry.plurals import count

BLANKS = ("", ".", "nan", "na", "n/a")


@dataclass(frozen=True)
class Frame:
    """A rectangle of text cells that remembers where in the file it lies."""

    lines: tuple[Line, ...]
    left: int = 0
    notes: tuple[str, ...] = ()
    margin: tuple[int, int] = (0, 0)  # the empty rows above and columns before a table that has nothing around it

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return [line.cells[self.left :] for line in self.lines]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lines), len(self.lines[0].cells) - self.left

    def where(self, row: int, column: int) -> str:
        return f"row {self.lines[row].number}, column {self.left + column + 1}"

    def without(self, header: bool, index: bool) -> "Frame":
        notes = list(self.notes)
        if header:
            notes.append(f"Row {self.lines[0].number} was read as a header.")
        if index:
            notes.append(f"Column {self.left + 1} was read as row labels.")
        return Frame(self.lines[header:], self.left + index, tuple(notes)) if header or index else self


def read_one(source: bytes | str, interpret: Callable[[list[Line]], Reading[Value]]) -> Reading[Value]:
    """Interpret the one table in `source`. A workbook may also have sheets of notes."""
    readings, errors = {}, []
    for name, (lines, notes) in (tables := read_tables(source)).items():
        try:
            reading = interpret(lines)
            readings[name] = reading._replace(notes=(*notes, *reading.notes))
        except GerryError as error:
            errors.append(error if len(tables) == 1 else type(error)(f"Sheet {name!r}: {error}"))
            cells = [cell for line in lines for cell in line.filled]
            if not readings and 3 * len({cell for cell in cells if re.search(r"[^\W\d_]{3}", cell)}) < len(cells):
                raise errors[-1] from None  # this sheet is the table, so no later one may stand in for it
    if not readings:
        raise errors[0]
    name, reading = next(iter(readings.items()))
    if any(other.value != reading.value for other in readings.values()):
        raise GerryError(f"Several sheets could be meant: {', '.join(map(repr, readings))}. Keep only one.")
    return reading._replace(notes=(f"Sheet {name!r} was read.", *reading.notes)) if errors else reading


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANKS


@lru_cache(maxsize=4096)
def number(cell: str) -> Decimal | None:
    """The number in a cell, however it is spelled: 1, 1.0, 1,0 or 1e+00. That of 55% is 55."""
    if re.fullmatch(r"[+-]?(\d{1,20}([.,]\d{0,30})?|[.,]\d{1,30})([eE][+-]?\d{1,2})?( ?%)?", cell):
        return Decimal(cell.replace(",", ".").rstrip(" %"))
    return None


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells run 0, 1, 2, ... or 1, 2, 3, ..."""
    values = [number(cell) for cell in cells]
    return bool(values) and values[0] in (0, 1) and values == [(values[0] or 0) + i for i in range(len(values))]


def are_names(cells: Sequence[str], is_data: Callable[[str], bool]) -> bool:
    """Whether the cells are distinct names, such as c1, c2, c3 or A, B, C."""
    if len(cells) >= 3 and "".join(cells).upper() == string.ascii_uppercase[: len(cells)]:
        return True
    return len(set(cells)) == len(cells) > 0 and not any(is_blank(cell) or is_data(cell) for cell in cells)


def stem(name: str) -> str:
    """What the names of a series have in common."""
    return re.sub(r"\d+|(?<![a-z])[a-z]$", "#", name.lower())


def is_series(names: Sequence[str]) -> bool:
    """Whether the names differ only in a number or a last letter: c1, c2 or A, B, C."""
    if not are_names(names, lambda name: number(name) is not None) or len({stem(name) for name in names}) > 1:
        return False
    return len(names) > 1 if re.search(r"\d", names[0]) else "".join(name[-1] for name in names[:3]).upper() == "ABC"


def is_caption(line: Line, width: int) -> bool:
    """Whether a line is a title or a note: it starts with a word, and is too short to be a row of the table."""
    filled = [cell for cell in line.filled if cell != MERGED]
    if not filled:
        return True
    worded = re.search(r"[^\W\d_]{2}", filled[0]) or (len(filled[0]) > 3 and not filled[0].isascii())
    if is_blank(filled[0]) or not (worded or COMMENT.match(filled[0]) or filled[0].startswith("```")):
        return False
    if len(line.cells) != width:
        return sum(number(cell) is not None for cell in filled) <= max(1, len(filled) // 3)
    return len(filled) == 1 or (len(filled) == 2 and width > 4)


def rectangle(lines: Sequence[Line], captions: Callable[[Line], bool]) -> Frame:
    """Drop the captions above and below, and the empty margins. What is left must be a rectangle."""
    places = [index for index, line in enumerate(lines) if line.filled]
    start = next((index for index in places if not captions(lines[index])), None)
    if start is None:
        first = "".join(f": row {lines[i].number} starts with {show(lines[i].filled[0])}" for i in places[:1])
        raise GerryError(f"There is no table here{first}.")
    end = 1 + next(index for index in places[::-1] if not captions(lines[index]))
    dropped = [line for line in (*lines[:start], *lines[end:]) if line.filled]
    notes = [f"Row {line.number} was skipped as a title or a note." for line in dropped]
    body = list(lines[start:end])

    one_column = max(len(line.cells) for line in body) == 1
    for line in body:
        if not line.filled and (line.in_sheet or one_column):
            raise GerryError(
                f"Row {line.number} is empty, so it could be a gap or a row of blank cells. "
                "Remove it, or put a dot in each cell."
            )
    if gaps := [line.number for line in body if not line.filled and len(line.cells) <= 1]:
        notes.append(f"Empty lines were skipped, the first at row {gaps[0]}.")
    body = [line for line in body if line.filled or len(line.cells) > 1]

    lengths = [len(line.cells) for line in body]
    usual = Counter(lengths[::-1]).most_common(1)[0][0]
    if len(body) > 1 and lengths[0] == usual - 1:
        top, side = body[0].cells, [line.cells[0] for line in body[1:]]
        if are_names(top, lambda cell: number(cell) is not None) or (
            len(top) > 2 and counts_up(top) and counts_up(side)
        ):
            body[0] = Line(body[0].number, ("", *top))  # R, and a printed data frame, leave out the corner
    for line in body:
        if len(line.cells) < usual or any(line.cells[usual:]):
            raise GerryError(
                f"Row {line.number} has {count(len(line.cells), 'cell')}, but other rows have {usual}. "
                "Every row needs the same number; a blank cell is an empty field or a dot."
            )
    used = [column for column in range(usual) if any(line.cells[column] for line in body)]
    if not body[0].in_sheet and (
        used[-1] < usual - 1 or any(line.cells[1:] and not line.filled for line in lines[end:])
    ):
        notes.append("Empty rows or columns at the end were dropped. Put dots in them to keep them as blank cells.")
    above = sum(len(line.cells) == usual > 1 for line in lines[:start])
    margin = (0, 0) if dropped or body[0].in_sheet else (above, used[0])
    frame = Frame(tuple(Line(line.number, line.cells[: used[-1] + 1]) for line in body), used[0], tuple(notes), margin)
    rows, columns = frame.shape
    limits.CELLS.check(max(rows - 1, 1) * max(columns - 1, 1), f"A table of {rows:,} x {columns:,} cells")
    return frame


def glyphs(text: str) -> tuple[str, ...]:
    """The characters as they show: a flag, or an emoji with a skin tone or a joiner, is one."""
    limits.CELLS.check(len(text) / 10, "A line this long")
    if text.isascii():
        return tuple(text)
    return tuple(re.findall("(?s)(?:[\U0001f1e6-\U0001f1ff]{2}|.)(?:[\U0001f3fb-\U0001f3ff]|\u200d.)*", text))


def spell_out(lines: Sequence[Line], is_row: Callable[[str], bool]) -> list[Line]:
    """Make a cell of each character but a space, in the lines whose only cell passes `is_row`."""
    return [
        Line(line.number, glyphs(line.filled[0].replace(" ", "")))
        if len(line.filled) == 1 and is_row(line.filled[0])
        else line
        for line in lines
    ]


def usual_width(lines: Sequence[Line]) -> int:
    widths = sorted(len(line.cells) for line in lines if line.filled) or [0]
    return widths[len(widths) // 2]


def show(cell: str) -> str:
    return repr(cell if len(cell) <= 30 else cell[:27] + "...")
