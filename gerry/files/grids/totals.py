"""Rows and columns that sum up a grid, and are no voters. A "strip" is either a row or a column.

Each is dropped only on evidence. What could be either totals or voters is refused.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from gerry.errors import GerryError
from gerry.files.grids.cell_text import counts_up, is_blank, is_number, is_series, number, stem
from gerry.files.grids.table_detection import Frame
from gerry.files.tables import Line, Reading

Strip = Sequence[str]

_NAME_OF_TOTALS = re.compile(
    r"\b((sub)?total[es]?|sum(s|a|me)?|averages?|avg|mean|median|count|overall|^(max|min)(imum)?$|std(ev)?"
    r"|gesamt|mittelwert|durchschnitt|somme|moyenne|promedio)\b",
    re.IGNORECASE,
)

# Where totals are looked for, in turn, among the strips that are still there: up to three at the end, and then one at
# the start. The first strip may be labels, so the second can be the outer one.
_LAST = -1
_SECOND = 1
_FIRST = 0
_PLACES_OF_TOTALS = (_LAST, _LAST, _LAST, _SECOND, _FIRST)

# How much it takes for sums or means to be more than chance. More would miss real totals, and less refuse real voters.
_LEAST_TOTALS = 3
_LEAST_PARTS = 12
_LEAST_SPREAD = 10  # among the parts of a mean: any number is near the mean of numbers that are near it


class _Summary(NamedTuple):
    """A number in a strip, and the numbers that are in line with it in the other strips."""

    value: float
    parts: list[float]


class _SignsOfTotals(NamedTuple):
    is_totals: bool  # two signs agree
    may_be_totals: bool  # there is at least one sign
    adds_up: bool


def without_named_totals(lines: list[Line]) -> Reading[list[Line]]:
    """Drop the rows, anywhere in the file, that are numbers and one label such as Total."""
    first_row = next((line for line in lines if len(line.filled) > 1), None)
    kept = []
    notes = []
    for line in lines:
        if _is_named_totals(line.filled, may_be_header=line is first_row):
            notes.append(f"Row {line.number} was left out as totals.")
        else:
            kept.append(line)
    return Reading(kept, tuple(notes))


def _is_named_totals(cells: list[str], may_be_header: bool) -> bool:
    numbers = [cell for cell in cells if is_number(cell)]
    labels = [cell for cell in cells if not is_number(cell)]
    if len(labels) != 1 or len(numbers) < 2:
        return False
    if may_be_header and counts_up(numbers):
        return False
    return bool(_NAME_OF_TOTALS.search(labels[0]))


def without_outer_totals(frame: Frame, votes_per_cell: int) -> Frame:
    """Drop the outer rows, and then the outer columns, that sum up the others."""
    starts = [frame.where(row, 0) for row in range(len(frame.lines))]
    kept_rows, notes = _strips_to_keep(frame.rows, starts, kind="row", votes_per_cell=votes_per_cell)
    lines = tuple(frame.lines[row] for row in kept_rows)
    frame = replace(frame, lines=lines, notes=(*frame.notes, *notes))

    columns = list(zip(*frame.rows, strict=True))
    starts = [frame.where(0, column) for column in range(len(columns))]
    kept_columns, notes = _strips_to_keep(columns, starts, kind="column", votes_per_cell=votes_per_cell)
    kept_cells = [*range(frame.left), *(frame.left + column for column in kept_columns)]
    lines = tuple(replace(line, cells=tuple(line.cells[index] for index in kept_cells)) for line in frame.lines)
    return replace(frame, lines=lines, notes=(*frame.notes, *notes))


def _strips_to_keep(strips: Sequence[Strip], starts: list[str], kind: str, votes_per_cell: int) -> Reading[list[int]]:
    """The indices of the strips that are not totals. For messages, `starts` says where each is in the file."""
    kept = list(range(len(strips)))
    notes = []
    for place in _PLACES_OF_TOTALS:
        if len(kept) < 3:  # totals need two other strips to sum up
            break
        index = kept[place]
        others = [strips[other] for other in kept if other != index]
        signs = _find_signs(strips[index], others, place, votes_per_cell)
        subject = f"The {kind} that starts at {starts[index]}"
        if signs.is_totals:
            kept.remove(index)
            notes.append(f"{subject} was left out as totals.")
        elif signs.may_be_totals:
            why = "is the sum or the average of the others" if signs.adds_up else "is not named like the others"
            raise GerryError(
                f"{subject} {why}, so it could be totals or votes. "
                f"Delete it, or name every {kind}: {kind[0]}1, {kind[0]}2 and so on."
            )
    return Reading(kept, tuple(notes))


def _find_signs(strip: Strip, others: list[Strip], place: int, votes_per_cell: int) -> _SignsOfTotals:
    """The signs that a strip is totals: its name, its arithmetic, and that it cannot be one of the others."""
    # The first strip may be labels, so its first cell is no name to go by.
    has_name = place != _FIRST
    name = strip[0]
    inner = others[1:]
    other_names = [other[0] for other in inner]

    names_before_more_totals = other_names[:-2]
    others_are_a_series = has_name and (is_series(other_names) or is_series(names_before_more_totals))
    if others_are_a_series and stem(name) == stem(other_names[0]):  # Row 4, after Row 3
        return _SignsOfTotals(is_totals=False, may_be_totals=False, adds_up=False)
    breaks_the_series = others_are_a_series

    named_as_totals = has_name and bool(_NAME_OF_TOTALS.search(name)) and not _NAME_OF_TOTALS.search(other_names[0])
    adds_up = _adds_up(strip, others) or _adds_up(strip, inner)
    stands_apart = breaks_the_series or _alone_is_too_large(strip, inner, votes_per_cell)

    name_is_confirmed = named_as_totals and (adds_up or stands_apart or counts_up(other_names))
    is_odd_last_strip = breaks_the_series and place == _LAST and not all(map(is_blank, strip[1:]))
    return _SignsOfTotals(
        is_totals=name_is_confirmed or (adds_up and stands_apart),
        may_be_totals=named_as_totals or adds_up or is_odd_last_strip,
        adds_up=adds_up,
    )


def _alone_is_too_large(strip: Strip, others: list[Strip], votes_per_cell: int) -> bool:
    """Whether only this strip has numbers too large for votes. The others' ends may be labels or totals."""

    def is_too_large(cell: str) -> bool:
        return (number(cell) or 0) > votes_per_cell

    in_strip = any(is_too_large(cell) and not cell.endswith("%") for cell in strip)
    return in_strip and not any(is_too_large(cell) for other in others for cell in other[1:-1])


def _adds_up(strip: Strip, others: Sequence[Strip]) -> bool:
    """Whether `strip` holds the sums or the means of `others`, in too many places for chance."""
    summaries = _line_up(strip, others)
    if len(summaries) < _LEAST_TOTALS or sum(len(parts) for _, parts in summaries) < _LEAST_PARTS:
        return False
    if all(value == sum(parts) for value, parts in summaries):
        more_than_a_copy = sum(value > max(parts) for value, parts in summaries)
        return more_than_a_copy >= _LEAST_TOTALS
    are_rounded_means = all(abs(value - sum(parts) / len(parts)) <= 0.5 for value, parts in summaries)
    spread_out = sum(max(parts) - min(parts) >= _LEAST_SPREAD for _, parts in summaries)
    return are_rounded_means and spread_out >= _LEAST_TOTALS


def _line_up(strip: Strip, others: Sequence[Strip]) -> list[_Summary]:
    summaries = []
    for index, cell in enumerate(strip):
        value = number(cell)
        if value is None:
            continue
        in_line = [number(other[index]) for other in others]
        parts = [float(part) for part in in_line if part is not None]
        if parts:
            summaries.append(_Summary(float(value), parts))
    return summaries
