"""Grids of party A's votes, read as people save them and written as CSV."""

import re
from collections.abc import Sequence
from functools import partial

from gerry import limits
from gerry.errors import GerryError
from gerry.files import frames
from gerry.files.frames import Frame, Reading, are_names, counts_up, is_blank, number, show
from gerry.files.tables import Line
from gerry.model.checks import Cells
from gerry.model.problem import check_grid

LETTERS = (("A", "B"), ("R", "B"), ("X", "O"), ("TRUE", "FALSE"))
"""The first of each pair becomes party A."""
_INDEX_NAMES = ("", "row", "rows", "index", "id", "#", "unnamed: 0")


def read_grid(source: bytes | str, votes_per_cell: int = 1) -> Reading[Cells]:
    """Read a grid from a file's bytes or from pasted text. What is ambiguous raises GerryError."""
    _, votes_per_cell = check_grid([[0]], votes_per_cell)
    return frames.read_one(source, partial(_interpret, most=votes_per_cell))


def write_grid(grid: Cells, votes_per_cell: int = 1) -> str:
    """CSV that reads back as `grid`: bare numbers where those are beyond doubt, or else with labels."""
    plain = "".join(",".join("" if value is None else str(value) for value in row) + "\n" for row in grid)
    try:
        if read_grid(plain, votes_per_cell).value == grid:
            return plain
    except GerryError:
        pass
    lines = [["row", *(f"c{column + 1}" for column in range(len(grid[0])))]]
    lines += [[f"r{r}", *("." if value is None else str(value) for value in row)] for r, row in enumerate(grid, 1)]
    return "".join(",".join(line) + "\n" for line in lines)


def _is_data(cell: str) -> bool:
    return number(cell) is not None or any(cell.upper() in pair for pair in LETTERS)


def _interpret(lines: list[Line], most: int) -> Reading[Cells]:
    lines = _spell_out(lines, most)
    width = frames.usual_width(lines)
    frame = frames.rectangle(lines, lambda line: not _is_data(line.filled[0]) and frames.is_caption(line, width))
    frame = frame.without(*(labels := _labels(frame, most)))
    cells = [(r, c, cell) for r, row in enumerate(frame.rows) for c, cell in enumerate(row) if not is_blank(cell)]
    if not cells:
        raise GerryError("Every cell of the grid is blank.")

    words = [cell.upper() for _, _, cell in cells]
    pair = max(LETTERS, key=lambda pair: sum(word in pair for word in words))
    lettered = 2 * sum(word in pair for word in words) > len(words)
    notes = list(frame.notes)
    if lettered:
        notes.append(f"{pair[0]} was read as party A, and {pair[1]} as party B.")
    (above, before), (height, width) = frame.margin, frame.shape
    limits.CELLS.check((above + height) * (before + width), f"A grid of {above + height:,} x {before + width:,} cells")
    if not labels[0] and height > 2 == width and counts_up(frame.rows[0]) and most > 1:
        notes.append(f"Row {frame.lines[0].number} was read as votes, not as a header.")
    if not labels[1] and width > 2 == height and counts_up([row[0] for row in frame.rows]) and most > 1:
        notes.append(f"Column {frame.left + 1} was read as votes, not as row labels.")
    if blanks := (above + height) * (before + width) - len(cells):
        notes.append("1 cell is blank." if blanks == 1 else f"{blanks} cells are blank.")

    grid: list[list[int | None]] = [[None] * (before + width) for _ in range(above + height)]
    for r, c, cell in cells:
        found = f"The grid has {show(cell)} at {frame.where(r, c)}"
        value = number(cell)
        if lettered:
            if cell.upper() not in pair:
                raise GerryError(f"{found}, but its other cells are {pair[0]} or {pair[1]}.")
            grid[above + r][before + c] = most if cell.upper() == pair[0] else 0
        elif value is None or value < 0 or value != int(value):
            raise GerryError(f"{found}. A cell holds a whole number of votes, or A/B, R/B or X/O throughout.")
        elif value > most:
            raise GerryError(f"{found}, but votes per cell is {most}. Raise votes per cell, or change the cell.")
        elif re.fullmatch(r"[1-9]\d{0,2}[.,]000", cell) and 1000 * value <= most:
            raise GerryError(f"{found}, which could be {int(value)} or {1000 * int(value)}. Write it in digits.")
        else:
            grid[above + r][before + c] = int(value)
    if most > 1 and not lettered and max(number(cell) or 0 for _, _, cell in cells) == 1:
        notes.append(f"Each 1 was read as 1 of the cell's {most} votes. Set votes per cell to 1 if it means all.")
    return Reading(check_grid(grid, most)[0], tuple(notes))


def _spell_out(lines: list[Line], most: int) -> list[Line]:
    """Rows of bare digits or letters become cells. A column of numbers is left as it is."""
    bare = partial(re.fullmatch, r"[0-9.]+|[abrxoABRXO.]+")
    rows = [line for line in lines if len(line.filled) == 1 and bare(line.filled[0])]
    if not rows or any(len(line.filled) > 1 for line in lines if line.number > rows[0].number):
        return lines
    if any(sum(map(_is_data, line.filled)) > 1 for line in lines):
        return lines
    texts = [line.filled[0] for line in rows]
    if all(len(text) == 1 for text in texts):
        return lines
    if all(re.fullmatch(r"\.|(0|[1-9]\d{0,9})(\.0+)?", text) and (number(text) or 0) <= most for text in texts):
        if len(set(map(len, texts))) > 1:
            return lines
        raise GerryError(
            f"Row {rows[0].number} has {show(texts[0])}, which could be one cell or {len(texts[0])}. "
            "Put commas between cells, or after each one in a single column."
        )
    if any(len(line.cells) > 1 for line in rows) and max(map(len, texts)) <= len(rows[0].cells):
        return lines
    # A row with a slip in it must get an error at that cell, and not pass for a title.
    return frames.spell_out(lines, lambda text: len(text) == len(texts[0]) or _is_mostly_cells(text))


def _is_mostly_cells(text: str) -> bool:
    return " " not in text and max(len(re.findall(kind, text)) for kind in ("[0-9.]", "(?i)[abrxo.]")) > 0.6 * len(text)


def _labels(frame: Frame, most: int) -> tuple[bool, bool]:
    """Whether the first row is a header, and whether the first column is an index."""
    if frame.shape[0] == 1:
        return False, False
    rows = frame.rows
    top, side, corner = rows[0], [row[0] for row in rows], rows[0][0]
    numeric = any(number(cell) is not None for cell in rows[-1])

    def named(cells: Sequence[str]) -> bool:
        return are_names(cells, (lambda cell: number(cell) is not None) if numeric else _is_data) and (
            not numeric or not all(map(_is_data, cells)) or "".join(cells).upper() == "AB"
        )

    def certain(cells: Sequence[str]) -> bool:
        lettered = not any(number(cell) is not None for cell in rows[-1][1:]) and any(map(_is_data, rows[-1][1:]))
        return named(cells) or (counts_up(cells) and (lettered or (number(cells[-1]) or 0) > most))

    def refuse(kind: str, row: int, column: int) -> GerryError:
        return GerryError(
            f"The {kind} that starts at {frame.where(row, column)} counts up, so it could be labels or votes. "
            "If it is labels, delete it. If it is votes, add a first row of names: c1, c2, c3 and so on."
        )

    # An empty corner could be a blank cell, so the numbers beside it must run long enough to be beyond chance.
    heads, marked = top[1:], corner.lower() in _INDEX_NAMES
    headed = certain(heads) or (counts_up(heads) and (corner or len(heads) > 2 or certain(side[1:])))
    if heads and headed and not _is_data(corner) and (marked or not is_blank(corner)):
        indexed = counts_up(side[1:]) or named(side[1:])
        if indexed and (marked or certain(side[1:]) or counts_up(heads)):
            return True, True
        if marked:
            raise GerryError(
                f"The column at {frame.where(1, 0)} is headed like row labels, but does not count up. Delete it."
            )
        alike = re.sub(r"\d", "", corner) == re.sub(r"\d", "", heads[0])
        if indexed and len(side) > 3 and not alike:
            raise refuse("column", 1, 0)
    if not corner and len(heads) == 2 and len(side) > 2 and counts_up(heads) and counts_up(side[1:]):
        raise refuse("row", 0, 1)
    if certain(top):
        return True, False
    if len(top) > 1 and certain(side):
        return False, True
    if len(top) > 2 and counts_up(top):
        raise refuse("row", 0, 0)
    if len(side) > 2 and len(top) > 1 and counts_up(side):
        raise refuse("column", 0, 0)
    return False, False
