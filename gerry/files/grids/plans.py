"""A grid's district plans, read as people save them. The grid's shape says which cells of a file are the plan."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np

from gerry.errors import GerryError
from gerry.files.grids.bare_rows import split_into_glyphs
from gerry.files.grids.cell_text import are_names, counts_up, is_blank, is_number, number, quoted
from gerry.files.grids.table_detection import Frame, Headings, find_rectangle, is_caption, read_one, usual_width
from gerry.files.sheets import Position
from gerry.files.tables import Line, Reading
from gerry.files.workbooks import MERGED
from gerry.model import checks
from gerry.model.checks import Cells
from gerry.model.plans import LARGEST_LABEL, counts_from_zero, misfit
from gerry.model.problem import Problem

Label = str | int
"""What a file calls a district."""

Shape = tuple[int, ...]

_POSSIBLE_HEADINGS = (
    Headings(header=False, index=False),
    Headings(header=True, index=False),
    Headings(header=False, index=True),
    Headings(header=True, index=True),
)
_FILLERS = (0, -1)  # what programs put where the grid has a blank cell
_LABELS_IN_A_NOTE = 20


def read_plan(source: bytes | str, problem: Problem) -> Reading[Cells]:
    """Read a plan for `problem`, with districts from 1 and 0 for none. It need not be valid."""
    return read_one(source, partial(_interpret, problem=problem))


def _interpret(lines: list[Line], problem: Problem) -> Reading[Cells]:
    corners = _corner_by_shape(problem)
    frame = _find_plan(lines, shapes=list(corners))
    top, left = corners[frame.shape]
    labels = _read_labels(frame, has_voters=problem.graph.mask[top:, left:])
    district_of, notes = _number_districts(labels, frame, problem)

    plan = np.zeros(problem.graph.mask.shape, dtype=np.int64)
    for (r, c), label in labels.items():
        plan[top + r, left + c] = district_of[label]
    return Reading(checks.cells(plan, "plan", LARGEST_LABEL), (*frame.notes, *notes))


def _corner_by_shape(problem: Problem) -> dict[Shape, Position]:
    """The shapes that the file may have, and where on the grid each starts. The grid's own comes first.

    A file whose blank cells are empty has lost any blank margin of the grid.
    """
    top, left = problem.cells.positions.min(axis=0)
    bottom, right = problem.cells.positions.max(axis=0)
    without_margin = (bottom - top + 1, right - left + 1)
    return {problem.graph.mask.shape: (0, 0), without_margin: (top, left)}


def _find_plan(lines: list[Line], shapes: list[Shape]) -> Frame:
    """The part of the file that has one of the `shapes`."""
    # Text that has just the grid's shape is taken whole, since an unfinished plan may have empty edges.
    height, width = shapes[0]
    rows = [line for line in lines if len(line.cells) > 1 or line.filled]
    fits_as_it_is = len(rows) == height and all(len(line.cells) == width for line in rows)
    if fits_as_it_is and not rows[0].in_sheet:
        return Frame(tuple(rows))

    lines = _split_bare_labels(lines, shapes)
    try:
        # A district's name can look like a title, so the first try skips nothing.
        return _without_headings(find_rectangle(lines, is_skipped=lambda line: False), shapes)
    except GerryError:
        pass
    frame = find_rectangle(lines, is_skipped=partial(is_caption, width=usual_width(lines)))
    return _without_headings(frame, shapes)


def _split_bare_labels(lines: list[Line], shapes: list[Shape]) -> list[Line]:
    """If most rows have nothing between their cells, as in 11122, make a cell of each glyph."""
    widths = {width for _, width in shapes}
    filled_lines = sum(len(line.filled) > 0 for line in lines)
    bare_lines = sum(len(line.filled) == 1 for line in lines)
    if 1 in widths or bare_lines <= filled_lines / 2:
        return lines

    def is_row(text: str) -> bool:
        return " " not in text and (text.isdigit() or len(text) in widths)

    split = split_into_glyphs(lines, is_row)
    # A title can be as long as a row. Only the lines that the plan does not need can be titles.
    spare_lines = filled_lines - min(height for height, _ in shapes)
    for index in range(spare_lines):
        if is_caption(lines[index], width=0):
            split[index] = lines[index]
    return split


def _without_headings(frame: Frame, shapes: list[Shape]) -> Frame:
    """The frame, less whatever header and index give it one of the `shapes`."""
    height, width = frame.shape
    rows = frame.rows
    for headings in _POSSIBLE_HEADINGS:
        top = 1 if headings.header else 0
        left = 1 if headings.index else 0
        if (height - top, width - left) not in shapes:
            continue
        in_plan = {cell for row in rows[top:] for cell in row[left:]}
        if headings.header and not _are_headings(rows[0][left:], in_plan):
            continue
        if headings.index and not _are_headings([row[0] for row in rows[top:]], in_plan):
            continue
        return frame.without(headings)
    raise misfit("plan", (height, width), shapes[0])


def _are_headings(cells: Sequence[str], in_plan: set[str]) -> bool:
    """Whether the cells count up, or are names that no district has."""
    return counts_up(cells) or are_names(cells, is_data=lambda cell: is_number(cell) or cell in in_plan)


def _read_labels(frame: Frame, has_voters: np.ndarray) -> dict[Position, Label]:
    """The label of each cell that is in a district."""
    labels: dict[Position, Label] = {}
    for r, row in enumerate(frame.rows):
        for c, cell in enumerate(row):
            value = number(cell)
            if is_blank(cell) or (value in _FILLERS and not has_voters[r, c]):
                continue
            if not _can_name_a_district(cell):
                raise GerryError(f"The plan has {quoted(cell)} at {frame.where(r, c)}, which cannot name a district.")
            labels[r, c] = cell if value is None else int(value)
    return labels


def _can_name_a_district(cell: str) -> bool:
    value = number(cell)
    if value is None:
        return cell != MERGED
    return "%" not in cell and value == int(value) and 0 <= value < LARGEST_LABEL


def _number_districts(labels: dict[Position, Label], frame: Frame, problem: Problem) -> Reading[dict[Label, int]]:
    """The district that each label stands for, and a note on that where it is not obvious."""
    numbers = [label for label in labels.values() if isinstance(label, int)]
    if len(numbers) < len(labels):
        return _number_in_reading_order(labels, frame, problem)
    if counts_from_zero(numbers, problem.district_count, problem.district_size):
        return Reading({label: label + 1 for label in numbers}, ("The districts start at 0, so 1 was added to each.",))
    notes = ("0 was read as a cell in no district.",) if 0 in numbers else ()
    return Reading({label: label for label in numbers}, notes)


def _number_in_reading_order(
    labels: dict[Position, Label], frame: Frame, problem: Problem
) -> Reading[dict[Label, int]]:
    sizes = Counter(labels.values())
    if len(sizes) > problem.district_count:
        rarest, _ = sizes.most_common()[-1]
        row, column = next(position for position, label in labels.items() if label == rarest)
        raise GerryError(
            f"The plan has {len(sizes)} different labels for {problem.district_count} districts. "
            f"Is {quoted(str(rarest))} at {frame.where(row, column)} a slip?"
        )
    district_of = {label: district for district, label in enumerate(sizes, 1)}
    told = [f"{quoted(str(label))} is {district}" for label, district in district_of.items()]
    return Reading(district_of, (f"Districts are numbered in reading order: {', '.join(told[:_LABELS_IN_A_NOTE])}.",))
