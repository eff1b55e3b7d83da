"""What stands by a grid and is no voter: keys, titles and totals. Each is dropped on evidence, or else refused."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby, takewhile, zip_longest

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids import table_detection as detection
from gerry.files.grids.symbols import is_plain
from gerry.files.grids.table_detection import Frame, counts_up, is_blank, is_series, number, show
from gerry.files.tables import Line

_TOTAL = re.compile(
    r"(?i)\b((sub)?total[es]?|sum(s|a|me)?|averages?|avg|mean|median|count|overall|^(max|min)(imum)?$|std(ev)?"
    r"|gesamt|mittelwert|durchschnitt|somme|moyenne|promedio)\b"
)


def without_asides(lines: list[Line], is_vote: Callable[[str], bool]) -> tuple[list[Line], list[str]]:
    """Drop the rows that are labelled as totals, and the keys on any side."""
    first = next((line for line in lines if len(line.filled) > 1), None)
    totals = [line for line in lines if _is_totals(line.filled, line is first)]
    notes, dropped = [f"Row {line.number} was left out as totals." for line in totals], {line.number for line in totals}
    lines = [line for line in lines if line.number not in dropped]
    unlike_votes = r"[ =]|[^\W\d_]{3}" if is_vote("0") else r"[ =]|^\d+$"  # one other word may be a third party

    def is_word(cell: str) -> bool:
        return not (is_vote(cell) or is_blank(cell)) and bool(re.search(r"[^\W\d_]|^\d+$", cell))

    def is_key(parts: Sequence[Sequence[str]]) -> bool:
        """Whether these parts of lines are text, in which each vote or blank has a word beside it."""
        words = [cell for part in parts for cell in part if is_word(cell)]
        telling = len(set(words)) > 1 or any(re.search(unlike_votes, word) for word in words)
        return telling and all(2 * sum(map(is_word, part)) >= sum(map(bool, part)) for part in parts)

    def blocks(strips: Sequence[Sequence[str]]) -> list[slice]:
        """The runs of rows or columns between empty ones; the one with most votes first."""
        runs = [list(run) for used, run in groupby(range(len(strips)), lambda i: any(strips[i])) if used]
        runs.sort(key=lambda run: -sum(is_vote(cell) for index in run for cell in strips[index]))
        return [slice(run[0], run[-1] + 1) for run in runs]

    rows = [line.cells for line in lines if len(line.filled) > 1 or any(map(is_vote, line.filled))]
    limits.CELLS.check(len(rows) * max(map(len, rows), default=0) / 40, "A table this large")
    if sides := blocks(columns := list(zip_longest(*rows, fillvalue=""))):
        gone = {c for side in sides[1:] if is_key([row[side] for row in rows]) for c in range(side.start, side.stop)}
        edge = [cell for cell in columns[sides[0].stop - 1] if cell]  # remarks need no gap
        if len(set(edge)) == len(edge) > 1 < sides[0].stop and all(is_word(c) and not is_plain(c) for c in edge):
            gone.add(sides[0].stop - 1)
        if gone:
            notes.append(f"The text beside the grid, from column {min(gone) + 1}, was skipped as a key or a note.")
            end = 1 + max((c for c, column in enumerate(columns) if any(column) and c not in gone), default=0)
            lines = [
                replace(line, cells=tuple("" if c in gone else cell for c, cell in enumerate(line.cells[:end])))
                for line in lines
            ]
    width = detection.usual_width(lines)
    main, *others = [lines[block] for block in blocks([line.filled for line in lines])] or [[]]
    voting = [[line.filled for line in block if any(map(is_vote, line.filled))] for block in (main, *others)]
    if not all(any(map(is_word, row)) for row in voting[0]):  # or else a key looks like the labelled rows
        for block, key in zip(others, voting[1:], strict=True):
            if is_key(key) and all(len(row) < max(3, width) for row in key):
                notes.append(f"The text from row {block[0].number} was skipped as a key or a note.")
                dropped |= {line.number for line in block}
    return [line for line in lines if line.number not in dropped], notes


def _is_totals(cells: list[str], may_be_header: bool) -> bool:
    """Whether the cells are numbers, and one label such as Total."""
    labels, numbers = ([cell for cell in cells if (number(cell) is None) == wanted] for wanted in (True, False))
    header = may_be_header and counts_up(numbers)
    return len(labels) == 1 < len(numbers) and bool(_TOTAL.search(labels[0])) and not header


def caption_test(lines: list[Line], is_vote: Callable[[str], bool]) -> Callable[[Line], bool]:
    """Whether a line is a title or a note. One that also reads like a row of this grid is refused."""
    width = detection.usual_width(lines)
    full = [line for line in lines if len(line.cells) == width and len(line.filled) > 2]
    votes = {cell.upper() for line in full for cell in line.cells if is_vote(cell) or cell == "."}
    labelled = {line.number for line in full if line.cells[0] and not is_vote(line.cells[0])}

    def test(line: Line) -> bool:
        if is_plain(line.filled[0]) or is_vote(line.filled[0]) or not detection.is_caption(line, width):
            return False
        text = " ".join(line.filled).upper()
        words = re.findall(r"[^\s,;:|]+", re.sub(r"\b(19|20)\d\d\b", "year", text))
        runs = [
            1 if word in votes else len(run) * ({*run} <= votes) for word in words for run in [detection.glyphs(word)]
        ]
        if not text.startswith("# ") and (
            sum(takewhile(bool, runs)) >= max(3, width / 2)
            or max(runs, default=0) >= max(4, width)
            or sum(word in votes for word in words) >= max(3, min(width - 1, 0.7 * len(words)))
            or (line.number - 1 in labelled and line.filled[1:] and words[-1] in votes and len(line.cells) == width)
        ):
            raise GerryError(
                f"Row {line.number} has {show(' '.join(line.filled))}, which could be a note or a row of cells. "
                "Remove it, or write it like the other rows, with no stray space or text."
            )
        return True

    return test


def without_totals(frame: Frame, most: int) -> Frame:
    """Drop the outer rows and columns that sum up the others. One that only may do so is refused."""
    for kind in ("row", "column"):
        strips = frame.rows if kind == "row" else list(zip(*frame.rows, strict=True))
        kept, notes = list(range(len(strips))), list(frame.notes)
        for end in (-1, -1, -1, 1, 0):  # the first strip may be labels, so the second can be the outer one
            if len(kept) < 3:
                break
            index, where = kept[end], frame.where(*((kept[end], 0) if kind == "row" else (0, kept[end])))
            strip, others = strips[index], [strips[i] for i in kept if i != index]
            names = [other[0] for other in others[1:]]
            odd = bool(end) and (is_series(names[:-2]) or is_series(names))
            if odd and detection.stem(strip[0]) == detection.stem(names[0]):
                continue
            named = bool(end) and bool(_TOTAL.search(strip[0])) and not _TOTAL.search(names[0])
            adds_up = _adds_up(strip, others) or _adds_up(strip, others[1:])
            beyond = any((number(cell) or 0) > most and not cell.endswith("%") for cell in strip)
            apart = odd or (beyond and all((number(cell) or 0) <= most for rest in others[1:] for cell in rest[1:-1]))
            if (named and (adds_up or counts_up(names))) or ((named or adds_up) and apart):
                kept.remove(index)
                notes.append(f"The {kind} that starts at {where} was left out as totals.")
            elif named or adds_up or (odd and end == -1 and not all(map(is_blank, strip[1:]))):
                why = "is the sum or the average of the others" if adds_up else "is not named like the others"
                raise GerryError(
                    f"The {kind} that starts at {where} {why}, so it could be totals or votes. "
                    f"Delete it, or name every {kind}: {kind[0]}1, {kind[0]}2 and so on."
                )
        if kind == "row":
            lines = [frame.lines[i] for i in kept]
        else:
            columns = [*range(frame.left), *(frame.left + i for i in kept)]
            lines = [replace(line, cells=tuple(line.cells[c] for c in columns)) for line in frame.lines]
        frame = replace(frame, lines=tuple(lines), notes=tuple(notes))
    return frame


def _adds_up(strip: Sequence[str], others: Sequence[Sequence[str]]) -> bool:
    """Whether `strip` holds the sums or the means of `others`, in too many places for chance."""
    places = [
        (float(total), parts)
        for index, cell in enumerate(strip)
        if (total := number(cell)) is not None
        and (parts := [float(part) for other in others if (part := number(other[index])) is not None])
    ]
    if len(places) < 3 or sum(len(parts) for _, parts in places) < 12:
        return False
    if all(total == sum(parts) for total, parts in places):
        return sum(total > max(parts) for total, parts in places) >= 3
    varied = sum(max(parts) - min(parts) >= 10 for _, parts in places)
    return varied >= 3 and all(abs(total - sum(parts) / len(parts)) <= 0.5 for total, parts in places)
