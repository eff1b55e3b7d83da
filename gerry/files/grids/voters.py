"""Grids of party A's votes, read as people save them and written as CSV."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids import legends_and_totals, symbols
from gerry.files.grids import table_detection as detection
from gerry.files.grids.long_format import unlist
from gerry.files.grids.table_detection import Frame, are_names, counts_up, is_blank, number
from gerry.files.tables import Line, Reading, as_text
from gerry.model.checks import Cells
from gerry.model.problem import check_grid
from gerry.plurals import count

_INDEX_NAMES = ("", "row", "rows", "index", "id", "#", "unnamed: 0")
_STATED = re.compile(r"(?i)#? ?votes per cell ?[:=]? ?(\d{1,9})")


@dataclass(frozen=True)
class Voters:
    grid: Cells
    most: int  # votes per cell
    margin: tuple[int, int] = field(default=(0, 0), compare=False)


def read_voters(source: bytes | str, most: int, keep_votes: bool, periodic: bool = False) -> list[Reading[Voters]]:
    """The grid and its votes per cell, likeliest first: `most`, unless the file shows another and may set it."""
    bare = detection.read_one(source, partial(_interpret, most=check_grid([[0]], most)[1], keep_votes=keep_votes))
    voters, (above, before) = bare.value, bare.value.margin
    if not (above or before):
        return [bare]
    edges = "Empty rows or columns before the grid were"
    trimmed = bare._replace(notes=(*bare.notes, f"{edges} dropped. Put dots in them to keep them as blank cells."))
    if not re.fullmatch(r"[0-9,\n]+", as_text(source)):
        return [trimmed]
    # Grids with blank edges have been saved in just this form. Two blank edges would undo all wrapping.
    rows = [(None,) * (before + len(voters.grid[0]))] * above + [(None,) * before + row for row in voters.grid]
    note = f"{edges} kept as blank cells. Delete them if they are only a margin."
    kept = Reading(Voters(*check_grid(rows, voters.most)), (*bare.notes, note))
    return [trimmed, kept] if periodic and above and before else [kept, trimmed]


def write_grid(grid: Cells, votes_per_cell: int = 1) -> str:
    """CSV that reads back as `grid`: bare numbers where those are beyond doubt, or else with labels."""
    stated = f"# votes per cell: {votes_per_cell}\n" if votes_per_cell > 1 else ""
    plain = stated + "".join(",".join("" if value is None else str(value) for value in row) + "\n" for row in grid)
    with suppress(GerryError):
        found = [read_voters(plain, most, False) for most in (1, limits.VOTES_PER_CELL.value)]  # whatever work is open
        if all([each.value.grid for each in readings] == [grid] for readings in found):
            return plain
    lines = [["row", *(f"c{column + 1}" for column in range(len(grid[0])))]]
    lines += [[f"r{r}", *("." if value is None else str(value) for value in row)] for r, row in enumerate(grid, 1)]
    return stated + "".join(",".join(line) + "\n" for line in lines)


def _interpret(lines: list[Line], most: int, keep_votes: bool) -> Reading[Voters]:
    notes = []
    stated = {line.number: int(says[1]) for line in lines if (says := _STATED.fullmatch(" ".join(line.filled)))}
    if stated:
        lines, said = [line for line in lines if line.number not in stated], stated[min(stated)]
        if said != most:
            notes.append(f"The file says that votes per cell is {said}{f', but {most} was used' * keep_votes}.")
            most = most if keep_votes else check_grid([[0]], said)[1]
    frame = _find(lines, most, notes)
    (height, width), filled = frame.shape, [cell for row in frame.rows for cell in row if not is_blank(cell)]
    limits.CELLS.check(height * width, f"A grid of {height:,} x {width:,} cells")
    if most > 1 and not (keep_votes or stated) and all(number(cell) in (0, 1) and "%" not in cell for cell in filled):
        most = 1
        notes.append("Every cell is 0 or 1, so votes per cell is now 1.")
    votes, remarks = symbols.read_votes(frame, most)
    if blanks := height * width - len(votes):
        remarks.append(f"{count(blanks, 'cell')} {'is' if blanks == 1 else 'are'} blank.")
    grid = tuple(tuple(votes.get((r, c)) for c in range(width)) for r in range(height))
    return Reading(Voters(grid, most, frame.margin), (*notes, *frame.notes, *remarks))


def _find(lines: list[Line], most: int, notes: list[str]) -> Frame:
    """The cells that are voters or blanks, and no others."""
    lines = symbols.spell_out(lines, most)
    is_vote = symbols.vote_test(lines)
    lines, skipped = legends_and_totals.without_asides(lines, is_vote)
    notes += skipped
    frame = detection.rectangle(lines, legends_and_totals.caption_test(lines, is_vote))
    if listed := unlist(frame, most):
        return listed
    frame = legends_and_totals.without_totals(frame, most)
    header, index = _labels(frame, most, lambda cell: symbols.is_plain(cell) or is_vote(cell))
    frame = frame.without(header, index)
    height, width = frame.shape
    if not header and height > 2 == width and counts_up(frame.rows[0]) and most > 1:
        notes.append(f"Row {frame.lines[0].number} was read as votes, not as a header.")
    if not index and width > 2 == height and counts_up([row[0] for row in frame.rows]) and most > 1:
        notes.append(f"Column {frame.left + 1} was read as votes, not as row labels.")
    return frame


def _labels(frame: Frame, most: int, is_data: Callable[[str], bool]) -> tuple[bool, bool]:
    """Whether the first row is a header, and whether the first column is an index."""
    if frame.shape[0] == 1:
        return False, False
    rows = frame.rows
    top, side, corner = rows[0], [row[0] for row in rows], rows[0][0]
    numeric = any(number(cell) is not None for cell in rows[-1])

    def named(cells: Sequence[str]) -> bool:
        return are_names(cells, (lambda cell: number(cell) is not None) if numeric else is_data) and (
            not numeric or not all(map(is_data, cells)) or "".join(cells).upper() == "AB"
        )

    def certain(cells: Sequence[str]) -> bool:
        lettered = not any(number(cell) is not None for cell in rows[-1][1:]) and any(map(is_data, rows[-1][1:]))
        return named(cells) or (counts_up(cells) and (lettered or (number(cells[-1]) or 0) > most))

    def refuse(kind: str, row: int, column: int) -> GerryError:
        return GerryError(
            f"The {kind} that starts at {frame.where(row, column)} counts up, so it could be labels or votes. "
            "If it is labels, delete it. If it is votes, add a first row of names: c1, c2, c3 and so on."
        )

    # An empty corner could be a blank cell, so the numbers beside it must run long enough to be beyond chance.
    heads, marked = top[1:], corner.lower() in _INDEX_NAMES
    headed = certain(heads) or (counts_up(heads) and (corner or len(heads) > 2 or certain(side[1:])))
    if heads and headed and not is_data(corner) and (marked or not is_blank(corner)):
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
