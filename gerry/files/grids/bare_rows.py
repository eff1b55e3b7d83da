"""Rows with nothing between their cells, such as 10110 or ABBAB, in which each glyph is a cell."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids.cell_text import glyphs, number, quoted
from gerry.files.grids.symbols import is_usual_vote
from gerry.files.tables import Line

_DIGIT = re.compile("[0-9.]")  # a dot is a blank cell
_PARTY_LETTER = re.compile("[abrxo.]", re.IGNORECASE)  # those of `symbols.KNOWN_PAIRS`
_USUAL_ROW = re.compile("[0-9.]+|[abrxoABRXO.]+")
_ONE_CELL = re.compile(r"\.|(0|[1-9]\d{0,9})(\.0+)?")  # a blank, or a whole number
_CHARACTERS_PER_CELL = 60  # an allowance, by which a huge text is refused
# A line with more than this share of cells' glyphs is a row with a slip. More would let such rows pass for titles,
# and less would take titles for rows.
_LEAST_SHARE_OF_CELLS = 0.6


def split_into_glyphs(lines: Sequence[Line], is_row: Callable[[str], bool]) -> list[Line]:
    """Make a cell of each glyph but a space, in the lines whose only cell passes `is_row`."""
    split = []
    for line in lines:
        if len(line.filled) == 1 and is_row(line.filled[0]):
            split.append(Line(line.number, glyphs(line.filled[0].replace(" ", ""))))
        else:
            split.append(line)
    return split


def split_bare_votes(lines: list[Line], votes_per_cell: int) -> list[Line]:
    """If the grid is rows of bare digits, letters or emoji, make cells of them. Any other table is left as it is."""
    rows = _find_bare_rows(lines)
    if not rows or _has_separated_rows(lines, rows) or _is_one_column(rows, votes_per_cell):
        return lines
    texts = [row.filled[0] for row in rows]
    width = len(glyphs(texts[0]))
    symbols = {glyph for text in texts for glyph in glyphs(text.upper())}
    return split_into_glyphs(lines, partial(_resembles_a_row, width=width, symbols=symbols))


def _find_bare_rows(lines: list[Line]) -> list[Line]:
    """The lines whose only cell is made of digits, of the usual letters, or of this file's own two symbols."""
    single = [line for line in lines if len(line.filled) == 1]
    texts = [line.filled[0] for line in single]
    limits.CELLS.check(sum(map(len, texts)) / _CHARACTERS_PER_CELL, "A text this long")
    allowed = _two_symbols(texts) | {"."}
    return [
        line
        for line, text in zip(single, texts, strict=True)
        if _USUAL_ROW.fullmatch(text) or set(glyphs(text.upper())) <= allowed
    ]


def _two_symbols(texts: list[str]) -> set[str]:
    """The two commonest glyphs in the texts that have no more than two different ones."""
    runs = [glyphs(text.upper()) for text in texts]
    runs = [run for run in runs if len(run) > 1 and len(set(run) - {"."}) <= 2 and " " not in run]
    if len(runs) < 2 and len(texts) > 1:  # one such line among others is a short word
        return set()
    if len(set(runs)) == 1 and len(runs[0]) == 2:  # so are two letters that never vary
        return set()
    tally = Counter(glyph for run in runs for glyph in run if glyph != ".")
    return {glyph for glyph, _ in tally.most_common(2)}


def _has_separated_rows(lines: list[Line], bare_rows: list[Line]) -> bool:
    """Whether the table is rather in the lines that have several cells."""
    first = bare_rows[0].number
    last = bare_rows[-1].number
    separated = [line for line in lines if len(line.filled) > 1]
    later = [line for line in separated if line.number > first]
    among_the_bare_rows = any(line.number < last for line in later)
    hold_votes = any(sum(map(is_usual_vote, line.filled)) > 1 for line in separated)
    return among_the_bare_rows or len(later) >= len(bare_rows) or hold_votes


def _is_one_column(rows: list[Line], votes_per_cell: int) -> bool:
    """Whether each row is really one cell. Rows that could be read both ways are refused."""
    texts = [row.filled[0] for row in rows]
    lengths = {len(text) for text in texts}
    if lengths == {1}:
        return True
    if all(_ONE_CELL.fullmatch(text) and (number(text) or 0) <= votes_per_cell for text in texts):
        if len(lengths) > 1:
            return True
        raise GerryError(
            f"Row {rows[0].number} has {quoted(texts[0])}, which could be one cell or {len(texts[0])}. "
            "Put commas between cells, or after each one in a single column."
        )
    # Rows that have empty cells enough for their glyphs were written with separators, and are only sparse.
    has_empty_cells = any(len(row.cells) > 1 for row in rows)
    return has_empty_cells and max(lengths) <= len(rows[0].cells)


def _resembles_a_row(text: str, width: int, symbols: set[str]) -> bool:
    """It is lenient, because a row with a slip in it must get an error at that cell, and not pass for a title."""
    run = glyphs(text.upper())
    if " " in text:
        cells = [glyph for glyph in run if glyph != " "]
        return len(cells) == width and set(cells) <= symbols
    has_letters = any(character.isalpha() for character in text)
    if run[0] in symbols and not has_letters:
        return True
    like_cells = max(
        sum(glyph in symbols for glyph in run),
        len(_DIGIT.findall(text)),
        len(_PARTY_LETTER.findall(text)),
    )
    return len(run) == width or like_cells > _LEAST_SHARE_OF_CELLS * len(run)
