"""Whether a grid's first row is a header, and its first column an index. Either could also be voters."""

import re
from collections.abc import Sequence

from gerry.errors import GerryError
from gerry.files.grids.cell_text import are_names, counts_up, is_blank, is_number, number
from gerry.files.grids.symbols import VoteTest, is_usual_vote
from gerry.files.grids.table_detection import Frame, Headings

_INDEX_NAMES = ("", "row", "rows", "index", "id", "#", "unnamed: 0")  # what stands above an index
_LONG_COUNT = 3  # cells that count up. Voters often start with 0, 1 or 1, 2 by chance.


class _LabelTests:
    """What tells labels from votes in one grid. Its last row, which is no header, shows what its votes are like."""

    def __init__(self, frame: Frame, is_vote: VoteTest, votes_per_cell: int) -> None:
        self._is_vote = is_vote
        self._votes_per_cell = votes_per_cell
        last_row = frame.rows[-1]
        after_any_index = last_row[1:]
        self._has_numbers = any(map(is_number, last_row))
        self._votes_are_symbols = any(map(self.is_data, after_any_index)) and not any(map(is_number, after_any_index))

    def is_data(self, cell: str) -> bool:
        return is_usual_vote(cell) or self._is_vote(cell)

    def are_names(self, cells: Sequence[str]) -> bool:
        if not self._has_numbers:
            return are_names(cells, self.is_data)
        # Beside numbers, a and b are names. Other letters that could all be parties, such as x and o, are not.
        starts_the_alphabet = "".join(cells).upper() == "AB"
        return are_names(cells) and (starts_the_alphabet or not all(map(self.is_data, cells)))

    def are_surely_labels(self, cells: Sequence[str]) -> bool:
        """Whether they are names, or count up in numbers that cannot be votes."""
        if self.are_names(cells):
            return True
        if not counts_up(cells):
            return False
        highest = number(cells[-1]) or 0
        return self._votes_are_symbols or highest > self._votes_per_cell


def find_headings(frame: Frame, is_vote: VoteTest, votes_per_cell: int) -> Headings:
    """A row or a column that counts up, and could be either labels or votes, is refused."""
    if len(frame.lines) == 1:
        return Headings(header=False, index=False)
    tests = _LabelTests(frame, is_vote, votes_per_cell)
    if _has_both(frame, tests):
        return Headings(header=True, index=True)

    rows = frame.rows
    top = rows[0]
    side = [row[0] for row in rows]
    has_several_columns = len(top) > 1
    if tests.are_surely_labels(top):
        return Headings(header=True, index=False)
    if has_several_columns and tests.are_surely_labels(side):
        return Headings(header=False, index=True)
    if len(top) >= _LONG_COUNT and counts_up(top):
        raise _labels_or_votes("row", frame.where(0, 0))
    if has_several_columns and len(side) >= _LONG_COUNT and counts_up(side):
        raise _labels_or_votes("column", frame.where(0, 0))
    return Headings(header=False, index=False)


def _has_both(frame: Frame, tests: _LabelTests) -> bool:
    """Whether there is a header and an index, which meet in a corner that belongs to neither."""
    top, *body = frame.rows
    corner, *header = top
    index = [row[0] for row in body]
    corner_names_an_index = corner.lower() in _INDEX_NAMES
    corner_is_a_label = not tests.is_data(corner) and (corner_names_an_index or not is_blank(corner))

    # An empty corner could be a blank cell, so the numbers beside it must run long enough to be beyond chance.
    beyond_chance = corner != "" or len(header) >= _LONG_COUNT or tests.are_surely_labels(index)
    has_header = tests.are_surely_labels(header) or (counts_up(header) and beyond_chance)

    if has_header and corner_is_a_label:
        may_be_index = counts_up(index) or tests.are_names(index)
        if may_be_index and (corner_names_an_index or tests.are_surely_labels(index) or counts_up(header)):
            return True
        if corner_names_an_index:
            raise GerryError(
                f"The column at {frame.where(1, 0)} is headed like row labels, but does not count up. Delete it."
            )
        named_like_the_others = _without_digits(corner) == _without_digits(header[0])  # c1 beside c2 heads votes
        if may_be_index and len(index) >= _LONG_COUNT and not named_like_the_others:
            raise _labels_or_votes("column", frame.where(1, 0))

    has_short_header = corner == "" and len(header) == 2 and counts_up(header)
    if has_short_header and len(index) > 1 and counts_up(index):
        raise _labels_or_votes("row", frame.where(0, 1))
    return False


def notes_on_short_counts(frame: Frame, headings: Headings, votes_per_cell: int) -> list[str]:
    """Two cells that count up are taken for votes, and the user is told. `frame` has lost its `headings` already."""
    if votes_per_cell == 1:  # where 0, 1 is as common a start as any
        return []
    height, width = frame.shape
    rows = frame.rows
    notes = []
    if not headings.header and width == 2 and height > 2 and counts_up(rows[0]):
        notes.append(f"Row {frame.lines[0].number} was read as votes, not as a header.")
    if not headings.index and height == 2 and width > 2 and counts_up([row[0] for row in rows]):
        notes.append(f"Column {frame.left + 1} was read as votes, not as row labels.")
    return notes


def _without_digits(name: str) -> str:
    return re.sub(r"\d", "", name)


def _labels_or_votes(kind: str, start: str) -> GerryError:
    return GerryError(
        f"The {kind} that starts at {start} counts up, so it could be labels or votes. "
        "If it is labels, delete it. If it is votes, add a first row of names: c1, c2, c3 and so on."
    )
