"""Grids of party A's votes, read as people save them and written as CSV."""

import re
from dataclasses import dataclass, field
from functools import partial

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids import legends, symbols, totals
from gerry.files.grids.bare_rows import split_bare_votes
from gerry.files.grids.cell_text import is_blank, number
from gerry.files.grids.headings import find_headings, notes_on_short_counts
from gerry.files.grids.long_format import grid_from_list
from gerry.files.grids.table_detection import NO_MARGIN, EmptyMargin, Frame, find_rectangle, read_one
from gerry.files.tables import Line, Reading, as_text
from gerry.model.checks import Cells
from gerry.model.problem import check_grid
from gerry.plurals import count

_STATED_VOTES_PER_CELL = re.compile(r"#? ?votes per cell ?[:=]? ?(\d{1,9})", re.IGNORECASE)
_ONLY_DIGITS_AND_COMMAS = re.compile(r"[0-9,\n]+")


@dataclass(frozen=True)
class Voters:
    grid: Cells
    votes_per_cell: int
    margin: EmptyMargin = field(default=NO_MARGIN, compare=False)  # what was left out before the grid


def read_voters(
    source: bytes | str, votes_per_cell: int, keep_votes: bool, periodic: bool = False
) -> list[Reading[Voters]]:
    """The ways to read a grid, likeliest first. There are two if an empty margin could be blank cells.

    The file may show another number of votes per cell. That is taken instead, unless `keep_votes` is true.
    """
    interpret = partial(_interpret, votes_per_cell=_checked_votes_per_cell(votes_per_cell), keep_votes=keep_votes)
    voters, notes = read_one(source, interpret)
    if voters.margin == NO_MARGIN:
        return [Reading(voters, notes)]

    note = "Empty rows or columns before the grid were dropped. Put dots in them to keep them as blank cells."
    trimmed = Reading(voters, (*notes, note))
    # Grids with blank edges have been saved in just this form, so in no other can the margin be cells.
    if not _ONLY_DIGITS_AND_COMMAS.fullmatch(as_text(source)):
        return [trimmed]
    note = "Empty rows or columns before the grid were kept as blank cells. Delete them if they are only a margin."
    padded = Reading(_with_margin_as_blanks(voters), (*notes, note))
    would_undo_wrapping = periodic and voters.margin.above > 0 and voters.margin.before > 0
    return [trimmed, padded] if would_undo_wrapping else [padded, trimmed]


def _checked_votes_per_cell(votes_per_cell: int) -> int:
    _, checked = check_grid([[0]], votes_per_cell)
    return checked


def _with_margin_as_blanks(voters: Voters) -> Voters:
    indent = (None,) * voters.margin.before
    rows = [indent + row for row in voters.grid]
    blank_row = (None,) * len(rows[0])
    blank_rows = [blank_row] * voters.margin.above
    grid, votes_per_cell = check_grid([*blank_rows, *rows], voters.votes_per_cell)
    return Voters(grid, votes_per_cell)


def _interpret(lines: list[Line], votes_per_cell: int, keep_votes: bool) -> Reading[Voters]:
    notes = []
    lines, stated = _take_stated_votes_per_cell(lines)
    if stated is not None and stated != votes_per_cell:
        if keep_votes:
            notes.append(f"The file says that votes per cell is {stated}, but {votes_per_cell} was used.")
        else:
            notes.append(f"The file says that votes per cell is {stated}.")
            votes_per_cell = _checked_votes_per_cell(stated)

    frame, notes_on_surroundings = _find_grid(lines, votes_per_cell)
    notes += notes_on_surroundings
    height, width = frame.shape
    limits.CELLS.check(height * width, f"A grid of {height:,} x {width:,} cells")
    may_guess = stated is None and not keep_votes
    if may_guess and votes_per_cell > 1 and _has_only_zeros_and_ones(frame):
        votes_per_cell = 1
        notes.append("Every cell is 0 or 1, so votes per cell is now 1.")

    votes, notes_on_votes = symbols.read_votes(frame, votes_per_cell)
    notes += [*frame.notes, *notes_on_votes]
    blanks = height * width - len(votes)
    if blanks:
        notes.append(f"{count(blanks, 'cell')} {'is' if blanks == 1 else 'are'} blank.")
    grid = tuple(tuple(votes.get((r, c)) for c in range(width)) for r in range(height))
    return Reading(Voters(grid, votes_per_cell, frame.margin), tuple(notes))


def _take_stated_votes_per_cell(lines: list[Line]) -> tuple[list[Line], int | None]:
    """The lines less any such as "# votes per cell: 9", and the number in the first of those."""
    kept = []
    stated = None
    for line in lines:
        statement = _STATED_VOTES_PER_CELL.fullmatch(" ".join(line.filled))
        if not statement:
            kept.append(line)
        elif stated is None:
            stated = int(statement[1])
    return kept, stated


def _find_grid(lines: list[Line], votes_per_cell: int) -> Reading[Frame]:
    """The cells that are voters or blanks, and no others."""
    lines = split_bare_votes(lines, votes_per_cell)
    is_vote = symbols.vote_test(lines)
    lines, notes_on_totals = totals.without_named_totals(lines)
    lines, notes_on_legends = legends.without_legends(lines, is_vote)
    notes = (*notes_on_totals, *notes_on_legends)
    frame = find_rectangle(lines, is_skipped=legends.caption_test(lines, is_vote))

    laid_out = grid_from_list(frame, votes_per_cell)
    if laid_out:
        return Reading(laid_out, notes)
    frame = totals.without_outer_totals(frame, votes_per_cell)
    headings = find_headings(frame, is_vote, votes_per_cell)
    frame = frame.without(headings)
    return Reading(frame, (*notes, *notes_on_short_counts(frame, headings, votes_per_cell)))


def _has_only_zeros_and_ones(frame: Frame) -> bool:
    cells = [cell for row in frame.rows for cell in row if not is_blank(cell)]
    return all(number(cell) in (0, 1) and "%" not in cell for cell in cells)


def write_grid(grid: Cells, votes_per_cell: int = 1) -> str:
    """CSV that reads back as `grid`: bare numbers where those are beyond doubt, or else with labels."""
    statement = f"# votes per cell: {votes_per_cell}\n" if votes_per_cell > 1 else ""
    plain = statement + "".join(_csv_row(row, blank="") + "\n" for row in grid)
    if _reads_back(plain, grid):
        return plain
    column_names = [f"c{column}" for column in range(1, len(grid[0]) + 1)]
    lines = ["row," + ",".join(column_names)]
    lines += [f"r{r}," + _csv_row(row, blank=".") for r, row in enumerate(grid, 1)]
    return statement + "".join(line + "\n" for line in lines)


def _csv_row(row: tuple[int | None, ...], blank: str) -> str:
    return ",".join(blank if votes is None else str(votes) for votes in row)


def _reads_back(text: str, grid: Cells) -> bool:
    """Whether `grid` is the text's only reading, whatever votes per cell the work that is open may have."""
    for votes_per_cell in (1, limits.VOTES_PER_CELL.value):
        try:
            readings = read_voters(text, votes_per_cell, keep_votes=False)
        except GerryError:
            return False
        if [reading.value.grid for reading in readings] != [grid]:
            return False
    return True
