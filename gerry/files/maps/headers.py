"""The header of a plan or of a table of votes: which row it is, and what its heading for the ids says."""

import re
from collections.abc import Sequence

from gerry.errors import GerryError
from gerry.files.maps.cells import Row, Rows, cell, cleaned, has_letter, normalised
from gerry.files.maps.columns import BLANKS
from gerry.plurals import listed

_ROW_NUMBER_HEADING = re.compile(
    r"|#"  # nothing at all, as pandas heads its index, or #
    r"|(S[LR]?\W*)?N[OR]?\.?"  # N, NO., NR, S.NO, SL NO
    r"|(ROW|LINE|SEQ|SERIAL|RANK|INDEX|UNNAMED|OBJECT_?ID).*"  # ROW NUMBER, UNNAMED: 0, OBJECTID_1
    r"|ORDER|IDX"
    r"|(OGC_)?[FO]ID_?"  # FID, OID_, OGC_FID: the row numbers of GIS programs
    r"|NODE KEY"  # gerry's own name for a graph's keys, which often count from 0
)
_ID_HEADING = re.compile(
    r".*(ID|KEY|CODE|FIPS|FP)[\W\d_]*"  # GEOID20, VTD_KEY, COUNTYFP
    r"|(PRECINCT|PCT|VTD|WARD|UNIT|NODE|COUNTY|TRACT|TOWN).*"  # PRECINCT, WARD NAME
)


def names_row_numbers(heading: str) -> bool:
    """Whether a heading, in capitals, says that its column only numbers the rows."""
    return _ROW_NUMBER_HEADING.fullmatch(heading) is not None


def names_ids(heading: str) -> bool:
    """Whether a heading, in capitals, is named as ids are. OBJECTID is, though it also names row numbers."""
    return _ID_HEADING.fullmatch(heading) is not None


def wordiest_row(rows: Rows) -> int | None:
    """The place of the row in which the most different cells hold words, or None if no row has two such cells.

    That tells a header from the titles above it, which fill one cell, and from a row such as `,(votes),(votes)`.
    """
    word_counts = []
    for row in rows:
        words = {text for text in map(cleaned, row) if has_letter(text)}
        word_counts.append(len(words))
    most = max(word_counts, default=0)
    return word_counts.index(most) if most > 1 else None


def find_header(above: Rows, id_column: int) -> Row:
    """The header among the rows `above` a table's first unit, or an empty row if there is none."""
    place = wordiest_row(above)
    if place is not None:
        wordiest = above[place]
        # With a number among the ids, it is the row of some unit that the map lacks.
        if not normalised(cell(wordiest, id_column)).isdecimal():
            return wordiest

    # A header with under two words, such as the `,GEOID,0` of pandas, is told by its heading for the ids.
    if above and len(above[-1]) > 1:
        heading = normalised(cell(above[-1], id_column))
        if names_ids(heading) or names_row_numbers(heading):
            return above[-1]
    return []


def without_repeated_headers(rows: Rows, has_unit: Sequence[bool], id_column: int, noun: str) -> Rows:
    """The rows, less those that repeat a title or the header further down, as a printed table does on each page.

    `has_unit` says which rows have a unit's id. A different header between two of those is refused, because the
    columns below it would mean something else.
    """
    unit_places = [place for place, found in enumerate(has_unit) if found]
    first_unit = unit_places[0]
    last_unit = unit_places[-1]
    above = rows[:first_unit]
    texts_above = [_filled_cells(row) for row in above]
    id_heading = normalised(cell(find_header(above, id_column), id_column))
    number_columns = [
        column for column, text in enumerate(rows[first_unit]) if column != id_column and normalised(text).isdecimal()
    ]

    kept = list(above)
    for place in range(first_unit, len(rows)):
        row = rows[place]
        if not has_unit[place]:
            if _filled_cells(row) in texts_above:
                continue
            if place < last_unit and _looks_like_header(row, id_heading, number_columns):
                headings = listed([cleaned(text) for text in row])
                raise GerryError(
                    f"The {noun} has a second header that differs from the first: {headings}. "
                    "Put all its rows under one header."
                )
        kept.append(row)
    return kept


def _filled_cells(row: Row) -> list[str]:
    return [text for text in map(normalised, row) if text]


def _looks_like_header(row: Row, id_heading: str, number_columns: list[int]) -> bool:
    """Whether a row repeats the heading of the ids, or has different words in columns where units have numbers."""
    filled = _filled_cells(row)
    if len(filled) < 2:
        return False
    texts = {cleaned(cell(row, column)).casefold() for column in number_columns}
    words = {text for text in texts if has_letter(text)} - BLANKS
    return id_heading in filled or len(words) > 1
