"""Tables that list one place a line. With coordinates they make a grid; without, they are no grid at all."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import combinations, pairwise

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids.table_detection import Frame, are_names, is_series, number, show
from gerry.files.tables import Line

_AXES = (("row", "column"), ("row", "col"), ("y", "x"), ("i", "j"), ("r", "c"))
_FIELDS = re.compile(
    r"\b(district|precinct|ward|county|name|id|geoid|votes?|voters?|pop|population|party|share|value|dem\w*|rep\w*"
    r"|lat|latitude|x y|y x|row col\w*)\b"
)
_ADVICE = "A grid has a line for each row of the map. A list needs just three columns, headed row, column, votes."


def unlist(frame: Frame, most: int) -> Frame | None:
    """The grid that a list of cells makes, or None if `frame` is no list."""
    top, *body = frame.rows
    headed = are_names([cell for cell in top if cell], lambda cell: number(cell) is not None)
    if top[0] == "row" and is_series(top[1:]):
        return None
    if not (headed and body) or {*top} & {cell for row in body for cell in row} - {""}:
        if len(top) in (3, 4) and _has_coordinates(frame.rows):
            raise GerryError(f"This looks like a list of cells, for two columns run through coordinates. {_ADVICE}")
        if len(top) < 4 and most in _constant_sums(frame.rows):
            raise GerryError(f"This looks like a list of both parties' votes: two columns add up to {most}. {_ADVICE}")
        return None
    names = [cell.lower() for cell in top]
    words = re.sub(r"[\W_]+", " ", " ".join(names))
    for down, across in _AXES:
        rest = [name for name in names if name not in (down, across, "", "id")]
        if {down, across} <= set(names) and len(rest) == 1 and not is_series(top):
            if re.search(r"\b(b|district|pop|population|total)\b", words):
                raise GerryError(f"This list's column {show(rest[0])} is not party A's votes. {_ADVICE}")
            return _pivot(frame, *map(names.index, (down, across, rest[0])))
    series = is_series(top[1:4]) or is_series(top[:3])
    fields = len(_FIELDS.findall(words)) > (len(top) > 3 or names[0] in ("name", "id"))
    parties = names[-2:] == ["a", "b"] != names and names[0] not in ("", "row")
    if _has_coordinates(body) or (not series and (fields or parties or _constant_sums(body))):
        raise GerryError(f"This is a list, headed {show(', '.join(top))}, and not a grid. {_ADVICE}")
    return None


def _constant_sums(rows: Sequence[Sequence[str]]) -> set[Decimal]:
    """What two varied columns add up to in every row, as the votes of two parties do."""
    columns = [[number(cell) or Decimal() for cell in column] for column in list(zip(*rows, strict=True))[:8]]
    varied = [column for column in columns if len(set(column)) > 2]
    sums = [{a + b for a, b in zip(*pair, strict=True)} for pair in combinations(varied, 2)]
    return {total for found in sums if len(found) == 1 and (total := min(found)) >= 10}


def _has_coordinates(rows: Sequence[Sequence[str]]) -> bool:
    """Whether two neighbouring columns run through the places of a rectangle, in a way that votes would not."""
    columns = [[number(cell) for cell in column] for column in list(zip(*rows, strict=True))[:4]]
    for across, down in pairwise(columns):
        pairs = [(a, b) for a, b in zip(across, down, strict=True) if a is not None and b is not None]
        if len(set(pairs)) == len(rows) >= 6:
            sides = [max(axis) - min(axis) + 1 for axis in zip(*pairs, strict=True)]
            ordered = any(pairs == sorted(pairs, key=lambda pair: pair[::way]) for way in (1, -1))
            needed = 0.5 if len(pairs) >= 20 else 0.7 if ordered else 1 if len(pairs) >= 12 else 2
            if max(sides) < len(pairs) and len(pairs) / (sides[0] * sides[1]) >= needed:
                return True
    return False


def _pivot(frame: Frame, down: int, across: int, value: int) -> Frame:
    cells: dict[tuple[int, int], str] = {}
    for r, row in enumerate(frame.rows[1:], 1):
        for c in (down, across):
            if not re.fullmatch(r"-?\d{1,9}(\.0*)?", row[c]):
                raise GerryError(f"The list has {show(row[c])} at {frame.where(r, c)}, where a whole number belongs.")
        if (place := (int(float(row[down])), int(float(row[across])))) in cells:
            raise GerryError(f"Row {frame.lines[r].number} lists a cell for the second time. Give each cell one line.")
        cells[place] = row[value]
    rows, columns = (sorted(set(axis)) for axis in zip(*cells, strict=True))
    limits.CELLS.check(len(rows) * len(columns), f"A grid of {len(rows):,} x {len(columns):,} cells")
    if any(axis[-1] - axis[0] >= len(axis) for axis in (rows, columns)):
        raise GerryError("This list skips a whole row or column. Number them 1, 2, 3, and list blank cells with a dot.")
    note = f"This list was laid out as a grid, with {show(frame.rows[0][down])} running down."
    lines = (Line(n, tuple(cells.get((r, c), "") for c in columns)) for n, r in enumerate(rows, 1))
    return Frame(tuple(lines), notes=(*frame.notes, note))
