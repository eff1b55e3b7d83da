"""District plans, read as people save them and written as CSV. The grid's shape says what is a label."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

import numpy as np

from gerry.errors import GerryError
from gerry.files.grids import table_detection as detection
from gerry.files.grids.table_detection import Frame, are_names, counts_up, is_blank, number, show
from gerry.files.tables import Line, Reading
from gerry.files.workbooks import MERGED
from gerry.model import checks
from gerry.model.checks import Cells
from gerry.model.problem import Problem
from gerry.model.validity import LARGEST_LABEL, counts_from_zero, misfit


def read_plan(source: bytes | str, problem: Problem) -> Reading[Cells]:
    """Read a plan for `problem`, with districts from 1 and 0 for none. It need not be valid."""
    return detection.read_one(source, partial(_interpret, problem=problem))


def _interpret(lines: list[Line], problem: Problem) -> Reading[Cells]:
    mask = problem.graph.mask
    (top, left), (bottom, right) = (problem.cells.positions.min(axis=0), problem.cells.positions.max(axis=0) + 1)
    # A file whose blank cells are empty has lost any blank margin of the grid.
    places = {mask.shape: (0, 0), (bottom - top, right - left): (top, left)}
    table = [line for line in lines if len(line.cells) > 1 or line.filled]
    fits = len(table) == len(mask) and all(len(line.cells) == mask.shape[1] for line in table)
    frame = Frame(tuple(table)) if fits and not table[0].in_sheet else _find(lines, list(places))
    rows = frame.rows
    r0, c0 = places[frame.shape]

    cells = {}
    for r, c in np.ndindex(frame.shape):
        cell, value = rows[r][c], number(rows[r][c])
        if is_blank(cell) or (value in (0, -1) and not mask[r0 + r, c0 + c]):
            continue
        if cell == MERGED or (
            value is not None and ("%" in cell or value != int(value) or not 0 <= value < LARGEST_LABEL)
        ):
            raise GerryError(f"The plan has {show(cell)} at {frame.where(r, c)}, which cannot name a district.")
        cells[r, c] = cell if value is None else int(value)
    numbers, note = _number(cells, frame, problem)

    plan = np.zeros(mask.shape, dtype=np.int64)
    for (r, c), label in cells.items():
        plan[r0 + r, c0 + c] = numbers[label]
    return Reading(checks.cells(plan, "plan", LARGEST_LABEL), (*frame.notes, *note))


def _find(lines: list[Line], shapes: list[tuple[int, ...]]) -> Frame:
    """The part of the file that has one of the `shapes`."""
    widths = {shape[1] for shape in shapes}
    if 1 not in widths and 2 * sum(len(line.filled) == 1 for line in lines) > sum(bool(line.filled) for line in lines):
        height = min(shape[0] for shape in shapes)
        bare = detection.spell_out(lines, lambda text: " " not in text and (text.isdigit() or len(text) in widths))
        titles = max(0, sum(bool(line.filled) for line in lines) - height)
        lines = [
            old if index < titles and detection.is_caption(old, 0) else new
            for index, (old, new) in enumerate(zip(lines, bare, strict=True))
        ]
    width, first = detection.usual_width(lines), None
    for captions in (lambda line: False, partial(detection.is_caption, width=width)):
        try:
            frame = detection.rectangle(lines, captions)
        except GerryError as error:
            first = error
            continue
        height, breadth = frame.shape
        for header, index in ((False, False), (True, False), (False, True), (True, True)):
            if (height - header, breadth - index) not in shapes:
                continue
            rows = frame.rows
            if header and not _are_labels(rows[0][index:], [row[index:] for row in rows[1:]]):
                continue
            if index and not _are_labels([row[0] for row in rows[header:]], [row[1:] for row in rows[header:]]):
                continue
            return frame.without(header, index)
        first = misfit("plan", (height, breadth), shapes[0])
    raise first or AssertionError


def _are_labels(cells: Sequence[str], body: list[tuple[str, ...]]) -> bool:
    used = {cell for row in body for cell in row}
    named = are_names(cells, lambda cell: number(cell) is not None or cell in used)
    return named or counts_up(cells)


def _number(
    cells: dict[tuple[int, int], str | int], frame: Frame, problem: Problem
) -> tuple[dict[str | int, int], list[str]]:
    """The district that each label stands for, and a note on that where it is not obvious."""
    labels = list(dict.fromkeys(cells.values()))
    numbers = [label for label in labels if isinstance(label, int)]
    if len(numbers) < len(labels):
        if len(labels) > problem.district_count:
            rarest = Counter(cells.values()).most_common()[-1][0]
            where = frame.where(*next(place for place, label in cells.items() if label == rarest))
            raise GerryError(
                f"The plan has {len(labels)} different labels for {problem.district_count} districts. "
                f"Is {show(str(rarest))} at {where} a slip?"
            )
        named = ", ".join(f"{show(str(label))} is {n}" for n, label in enumerate(labels[:20], 1))
        return {label: n for n, label in enumerate(labels, 1)}, [f"Districts are numbered in reading order: {named}."]
    if counts_from_zero([*map(int, cells.values())], problem.district_count, problem.district_size):
        return {label: label + 1 for label in numbers}, ["The districts start at 0, so 1 was added to each."]
    return {label: label for label in numbers}, ["0 was read as a cell in no district."] * (0 in numbers)
