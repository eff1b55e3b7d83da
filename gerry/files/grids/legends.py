"""Text that stands by a grid and is no voter: legends, titles and notes. Messages call a legend a "key".

Each is dropped only on evidence. What could be either text or voters is refused.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby, takewhile, zip_longest

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids.cell_text import glyphs, is_blank, quoted
from gerry.files.grids.symbols import VoteTest, is_usual_vote
from gerry.files.grids.table_detection import is_caption, usual_width
from gerry.files.tables import Line, Reading
from gerry.files.text_rows import LETTER

_LETTER_OR_WHOLE_NUMBER = re.compile(rf"{LETTER}|^\d+$")
# What could not be a slip or a third party: among numbers, and among symbols.
_UNLIKE_A_NUMBER = re.compile(rf"[ =]|{LETTER}{{3}}")
_UNLIKE_A_SYMBOL = re.compile(r"[ =]|^\d+$")
_YEAR = re.compile(r"\b(19|20)\d\d\b")
_BETWEEN_SEPARATORS = re.compile(r"[^\s,;:|]+")

_AREA_PER_CELL = 40  # an allowance for legends and gaps, by which a huge table is refused
# A caption in which this share of the words are votes may be a row. More would drop rows, and less refuse titles.
_SHARE_OF_VOTES = 0.7


def without_legends(lines: list[Line], is_vote: VoteTest) -> Reading[list[Line]]:
    """Drop the legends on any side of the grid."""
    lines, notes_on_columns = _without_legends_beside(lines, is_vote)
    lines, notes_on_rows = _without_legends_above_and_below(lines, is_vote)
    return Reading(lines, (*notes_on_columns, *notes_on_rows))


def _without_legends_beside(lines: list[Line], is_vote: VoteTest) -> Reading[list[Line]]:
    rows = [line.cells for line in lines if len(line.filled) > 1 or any(map(is_vote, line.filled))]  # not the titles
    width = max(map(len, rows), default=0)
    limits.CELLS.check(len(rows) * width / _AREA_PER_CELL, "A table this large")
    columns = list(zip_longest(*rows, fillvalue=""))
    blocks = _blocks(columns, is_vote)
    if not blocks:
        return Reading(lines, ())

    grid, *others = blocks
    dropped: set[int] = set()
    for block in others:
        if _is_legend([row[block] for row in rows], is_vote):
            dropped.update(range(block.start, block.stop))
    last_column = grid.stop - 1
    if last_column > 0 and _are_remarks(columns[last_column], is_vote):  # these need no gap before them
        dropped.add(last_column)
    if not dropped:
        return Reading(lines, ())

    kept = [index for index, column in enumerate(columns) if any(column) and index not in dropped]
    end = max(kept, default=0) + 1
    cleared = []
    for line in lines:
        # Cells on the left are emptied, and not removed, so that messages still give the file's column numbers.
        cells = tuple("" if index in dropped else cell for index, cell in enumerate(line.cells[:end]))
        cleared.append(replace(line, cells=cells))
    note = f"The text beside the grid, from column {min(dropped) + 1}, was skipped as a key or a note."
    return Reading(cleared, (note,))


def _without_legends_above_and_below(lines: list[Line], is_vote: VoteTest) -> Reading[list[Line]]:
    blocks = [lines[block] for block in _blocks([line.filled for line in lines], is_vote)]
    if not blocks:
        return Reading(lines, ())
    grid, *others = blocks
    rows_are_labelled = all(_count_words(row, is_vote) > 0 for row in _rows_with_votes(grid, is_vote))
    if rows_are_labelled:  # a legend would look like more such rows
        return Reading(lines, ())

    widest_legend = max(2, usual_width(lines) - 1)
    dropped: set[int] = set()
    notes = []
    for block in others:
        rows = _rows_with_votes(block, is_vote)
        if _is_legend(rows, is_vote) and all(len(row) <= widest_legend for row in rows):
            notes.append(f"The text from row {block[0].number} was skipped as a key or a note.")
            dropped.update(line.number for line in block)
    return Reading([line for line in lines if line.number not in dropped], tuple(notes))


def _rows_with_votes(lines: list[Line], is_vote: VoteTest) -> list[list[str]]:
    return [line.filled for line in lines if any(map(is_vote, line.filled))]


def _blocks(strips: Sequence[Sequence[str]], is_vote: VoteTest) -> list[slice]:
    """The runs of rows, or of columns, between empty ones. The one with the most votes comes first: it is the grid."""
    blocks = []
    for is_filled, group in groupby(range(len(strips)), key=lambda index: any(strips[index])):
        if is_filled:
            indices = list(group)
            blocks.append(slice(indices[0], indices[-1] + 1))

    def count_votes(block: slice) -> int:
        return sum(is_vote(cell) for strip in strips[block] for cell in strip)

    return sorted(blocks, key=count_votes, reverse=True)


def _is_word(cell: str, is_vote: VoteTest) -> bool:
    """Whether a cell is text. In a grid of symbols, so is a whole number."""
    if is_vote(cell) or is_blank(cell):
        return False
    return bool(_LETTER_OR_WHOLE_NUMBER.search(cell))


def _count_words(cells: Sequence[str], is_vote: VoteTest) -> int:
    return sum(_is_word(cell, is_vote) for cell in cells)


def _is_legend(rows: Sequence[Sequence[str]], is_vote: VoteTest) -> bool:
    """Whether these rows are text, in which each vote or blank has a word beside it."""
    words = {cell for row in rows for cell in row if _is_word(cell, is_vote)}
    votes_are_numbers = is_vote("0")
    unlike_a_vote = _UNLIKE_A_NUMBER if votes_are_numbers else _UNLIKE_A_SYMBOL
    is_text = len(words) > 1 or any(unlike_a_vote.search(word) for word in words)
    if not is_text:
        return False
    for row in rows:
        filled = [cell for cell in row if cell]
        if _count_words(filled, is_vote) < len(filled) / 2:
            return False
    return True


def _are_remarks(column: Sequence[str], is_vote: VoteTest) -> bool:
    """Whether a column holds several words, all different, and nothing else."""
    cells = [cell for cell in column if cell]
    if len(cells) < 2 or len(set(cells)) < len(cells):
        return False
    return all(_is_word(cell, is_vote) and not is_usual_vote(cell) for cell in cells)


def caption_test(lines: list[Line], is_vote: VoteTest) -> Callable[[Line], bool]:
    """The test of whether a line is a title or a note. It refuses one that also reads like a row of this grid."""
    width = usual_width(lines)
    full_rows = [line for line in lines if len(line.cells) == width and len(line.filled) > 2]
    votes = {cell.upper() for line in full_rows for cell in line.cells if is_vote(cell) or cell == "."}
    labelled_rows = {line.number for line in full_rows if line.cells[0] and not is_vote(line.cells[0])}

    def test(line: Line) -> bool:
        first = line.filled[0]
        if is_usual_vote(first) or is_vote(first) or not is_caption(line, width):
            return False
        if _may_be_a_row(line, width, votes, follows_labelled_row=line.number - 1 in labelled_rows):
            raise GerryError(
                f"Row {line.number} has {quoted(' '.join(line.filled))}, which could be a note or a row of cells. "
                "Remove it, or write it like the other rows, with no stray space or text."
            )
        return True

    return test


def _may_be_a_row(line: Line, width: int, votes: set[str], follows_labelled_row: bool) -> bool:
    """Whether a caption could be a row that was written in another way. `votes` has the grid's cells, in capitals.

    It takes three votes, or four in one word, because titles have fewer by chance: "Room 101: 4 by 5".
    """
    text = " ".join(line.filled).upper()
    words = _BETWEEN_SEPARATORS.findall(_YEAR.sub("year", text))
    votes_in_words = [_count_votes_in(word, votes) for word in words]
    if text.startswith("# "):  # it says that it is a comment
        return False

    leading_votes = sum(takewhile(lambda found: found > 0, votes_in_words))
    if leading_votes >= max(3, width / 2):  # ABBAB north
        return True
    if max(votes_in_words, default=0) >= max(4, width):  # south: RDRDR
        return True
    single_votes = sum(word in votes for word in words)
    if single_votes >= max(3, min(width - 1, _SHARE_OF_VOTES * len(words))):  # Dme Rep Rep Dem
        return True
    is_padded_row = len(line.filled) > 1 and len(line.cells) == width  # Row 5,1,,,,
    return follows_labelled_row and is_padded_row and words[-1] in votes


def _count_votes_in(word: str, votes: set[str]) -> int:
    """How many votes a word spells: one, or one for each glyph, or none."""
    run = glyphs(word)
    if word in votes:
        return 1
    return len(run) if set(run) <= votes else 0
