"""Tables that list one place a line. With coordinates they make a grid; without, they are no grid at all."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import combinations, pairwise

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids.cell_text import are_names, is_series, number, quoted
from gerry.files.grids.table_detection import Frame
from gerry.files.sheets import Position
from gerry.files.tables import Line

Rows = Sequence[Sequence[str]]

_AXES = (("row", "column"), ("row", "col"), ("y", "x"), ("i", "j"), ("r", "c"))  # down, and across
_FIELD_OF_A_LIST = re.compile(
    r"\b(district|precinct|ward|county|name|id|geoid|votes?|voters?|pop|population|party|share|value|dem\w*|rep\w*"
    r"|lat|latitude|x y|y x|row col\w*)\b"
)
_NOT_PARTY_A = re.compile(r"\b(b|district|pop|population|total)\b")
_COORDINATE = re.compile(r"-?\d{1,9}(\.0*)?")
_ADVICE = "A grid has a line for each row of the map. A list needs just three columns, headed row, column, votes."

# A list has few columns, so only the first of a wide table are looked at.
_COLUMNS_WITH_VOTES = 8
_COLUMNS_WITH_COORDINATES = 4
# Below these, the columns of a real grid would often look like a list's by chance.
_LEAST_SUM = 10
_LEAST_PLACES = 6


def grid_from_list(frame: Frame, votes_per_cell: int) -> Frame | None:
    """The grid that a list of cells makes, or None if `frame` is no list. A list that makes no grid is refused."""
    top, *body = frame.rows
    if top[0] == "row" and is_series(top[1:]):  # a grid with labels, as `write_grid` writes one
        return None
    if not _is_header(top, body):
        _refuse_list_without_header(frame.rows, votes_per_cell)
        return None

    names = [cell.lower() for cell in top]
    for down, across in _AXES:
        other_names = [name for name in names if name not in (down, across, "", "id")]
        if down in names and across in names and len(other_names) == 1 and not is_series(top):
            votes = other_names[0]
            if _NOT_PARTY_A.search(_as_words(names)):
                raise GerryError(f"This list's column {quoted(votes)} is not party A's votes. {_ADVICE}")
            return _pivot(frame, down=names.index(down), across=names.index(across), votes=names.index(votes))
    if _is_another_list(top, body):
        raise GerryError(f"This is a list, headed {quoted(', '.join(top))}, and not a grid. {_ADVICE}")
    return None


def _is_header(top: Sequence[str], body: Rows) -> bool:
    """Whether the first row holds names that appear nowhere below it."""
    names = [cell for cell in top if cell]
    below = {cell for row in body for cell in row}
    return len(body) > 0 and are_names(names) and below.isdisjoint(names)


def _as_words(names: Sequence[str]) -> str:
    return re.sub(r"[\W_]+", " ", " ".join(names))


def _refuse_list_without_header(rows: Rows, votes_per_cell: int) -> None:
    width = len(rows[0])
    if width in (3, 4) and _has_coordinates(rows):
        raise GerryError(f"This looks like a list of cells, for two columns run through coordinates. {_ADVICE}")
    if width < 4 and votes_per_cell in _constant_sums(rows):
        raise GerryError(
            f"This looks like a list of both parties' votes: two columns add up to {votes_per_cell}. {_ADVICE}"
        )


def _is_another_list(header: Sequence[str], body: Rows) -> bool:
    """Whether a table is a list of places, going by the names of its columns and by its numbers."""
    if _has_coordinates(body):
        return True
    names_a_grids_columns = is_series(header[:3]) or is_series(header[1:4])
    if names_a_grids_columns:
        return False

    names = [cell.lower() for cell in header]
    # One telling name can come by chance among many, and "name" or "id" can head a grid's index.
    fields_needed = 2 if len(names) > 3 or names[0] in ("name", "id") else 1
    has_fields = len(_FIELD_OF_A_LIST.findall(_as_words(names))) >= fields_needed
    ends_with_the_parties = len(names) > 2 and names[-2:] == ["a", "b"] and names[0] not in ("", "row")
    return has_fields or ends_with_the_parties or len(_constant_sums(body)) > 0


def _numbers_by_column(rows: Rows, first_columns: int) -> list[list[Decimal | None]]:
    columns = list(zip(*rows, strict=True))[:first_columns]
    return [[number(cell) for cell in column] for column in columns]


def _constant_sums(rows: Rows) -> set[Decimal]:
    """What two varied columns add up to in every row, as the votes of two parties do."""
    varied = []
    for column in _numbers_by_column(rows, _COLUMNS_WITH_VOTES):
        values = [value or Decimal(0) for value in column]
        if len(set(values)) > 2:
            varied.append(values)

    constants = set()
    for first, second in combinations(varied, 2):
        sums = {a + b for a, b in zip(first, second, strict=True)}
        if len(sums) == 1:
            constants |= sums
    return {total for total in constants if total >= _LEAST_SUM}


def _has_coordinates(rows: Rows) -> bool:
    """Whether two neighbouring columns run through the places of a rectangle, in a way that votes would not."""
    if len(rows) < _LEAST_PLACES:
        return False
    for first, second in pairwise(_numbers_by_column(rows, _COLUMNS_WITH_COORDINATES)):
        places = [(x, y) for x, y in zip(first, second, strict=True) if x is not None and y is not None]
        each_row_has_its_own = len(set(places)) == len(rows)
        if each_row_has_its_own and _fill_a_rectangle(places):
            return True
    return False


def _fill_a_rectangle(places: list[tuple[Decimal, Decimal]]) -> bool:
    xs = [x for x, _ in places]
    ys = [y for _, y in places]
    width = max(xs) - min(xs) + 1
    height = max(ys) - min(ys) + 1
    if max(width, height) >= len(places):  # such as an index beside a column of votes
        return False
    return len(places) / (width * height) >= _least_density(places)


def _least_density(places: list[tuple[Decimal, Decimal]]) -> float:
    """How much of their rectangle the places must fill. The fewer they are, the likelier votes do so by chance.

    Lower values would refuse real grids, and higher ones would read lists as grids.
    """
    if len(places) >= 20:
        return 0.5
    by_first = sorted(places)
    by_second = sorted(places, key=lambda place: (place[1], place[0]))
    if places in (by_first, by_second):
        return 0.7
    if len(places) >= 12:
        return 1
    return 2  # more than whole numbers can reach


def _pivot(frame: Frame, down: int, across: int, votes: int) -> Frame:
    """Lay a list out as a grid. `down`, `across` and `votes` are the indices of its three columns."""
    header, *body = frame.rows
    cells: dict[Position, str] = {}
    for r, row in enumerate(body, 1):
        for c in (down, across):
            if not _COORDINATE.fullmatch(row[c]):
                raise GerryError(f"The list has {quoted(row[c])} at {frame.where(r, c)}, where a whole number belongs.")
        position = (int(float(row[down])), int(float(row[across])))
        if position in cells:
            raise GerryError(f"Row {frame.lines[r].number} lists a cell for the second time. Give each cell one line.")
        cells[position] = row[votes]

    rows = sorted({row for row, _ in cells})
    columns = sorted({column for _, column in cells})
    limits.CELLS.check(len(rows) * len(columns), f"A grid of {len(rows):,} x {len(columns):,} cells")
    if _skips_a_number(rows) or _skips_a_number(columns):
        raise GerryError("This list skips a whole row or column. Number them 1, 2, 3, and list blank cells with a dot.")

    lines = []
    for line_number, r in enumerate(rows, 1):
        lines.append(Line(line_number, tuple(cells.get((r, c), "") for c in columns)))
    note = f"This list was laid out as a grid, with {quoted(header[down])} running down."
    return Frame(tuple(lines), notes=(*frame.notes, note))


def _skips_a_number(ascending: list[int]) -> bool:
    return ascending[-1] - ascending[0] + 1 > len(ascending)
