"""Splitting text into rows of cells, whatever separates them: commas, tabs, the bars of Markdown, or only spaces."""

import csv
import io
import re

from gerry import limits
from gerry.errors import GerryError
from gerry.files.nested_lists import read_nested

LETTER = r"[^\W\d_]"  # of any alphabet, as a regular expression
COMMENT = re.compile(r"# .*(\w\w|\d)")  # it needs a word or a number, because a row of cells can start with # too
MARGIN = 100  # rows or columns that titles, headers and gaps may add to a table

_SEPARATORS = "\t;|,"  # the first wins a tie, so a comma comes last: it may be a decimal mark
_LINE_END = re.compile("\r{0,2}\n|\r")  # Python's csv module can write \r\r\n on Windows
_DECLARED_SEPARATOR = re.compile('"?sep=(.)"?')  # a first line that Excel understands

# A legend is a line of up to four entries, such as "1 = ours, 0 = theirs" or "X means party A".
_SYMBOL = r"[^\s,;|]{1,3}"
_WORD = rf"{LETTER}{{3,}}"
_EQUALS_A_NAME = rf" ?(=|->|→) ?(party )?{LETTER}+"
_MEANS_A_WORD = rf"(: ?| - | means | is )(party {LETTER}+|{_WORD})"
_ENTRY = rf"{_SYMBOL}({_EQUALS_A_NAME}|{_MEANS_A_WORD})( {_WORD}){{0,3}}"
_LEGEND = re.compile(rf" *{_ENTRY}(?:[,;] ?{_ENTRY}){{0,3}}[,;\t ]*", re.IGNORECASE)
_LEGEND_COMMENT = "# a key"  # stands in for such a line, so that its marks are not taken for separators

# The horizontal borders of a table in Markdown, or of one that is drawn with + at its corners.
_MARKDOWN_BORDER = re.compile(r"(?=.*-)[-=:| ]+")
_DRAWN_BORDER = re.compile(r"(?=.*--)[-=:+| ]+")  # it needs two dashes together, because + and - may be the parties

# Generous allowances for each cell, by which a huge text is refused before it is parsed.
_LINES_PER_CELL = 2  # one column, with an empty line after each row
_CHARACTERS_PER_CELL = 50
_SEPARATORS_PER_CELL = 20  # spreadsheets pad a table with many empty cells


def split_rows(text: str) -> dict[int, list[str]]:
    """The cells of each row, by its number from 1. The borders of a drawn table are left out.

    >>> split_rows("1;0,5\\n0;1")
    {1: ['1', '0,5'], 2: ['0', '1']}
    """
    text = _LINE_END.sub("\n", text.rstrip("\r\n\x1a"))
    limits.CELLS.check(text.count("\n") / _LINES_PER_CELL - MARGIN, "A file of this many lines")
    nested = read_nested(text)
    if nested:
        return dict(enumerate(nested, 1))

    lines = [_LEGEND_COMMENT if _LEGEND.fullmatch(line) else line for line in text.split("\n")]
    declared = _DECLARED_SEPARATOR.fullmatch(lines[0].strip(" "))
    if declared:
        return _split_at(declared[1], ["", *lines[1:]], text)

    evidence = [line for line in lines if line.strip() and line != _LEGEND_COMMENT]
    separator = _commonest_separator(evidence)
    borders = set()
    if separator == "|":
        borders = _find_borders(lines, has_corners="+" in text)
        evidence = [line for number, line in enumerate(lines, 1) if line.strip() and number not in borders]
        if all(_has_outer_bars(line) for line in evidence if "|" in line):
            lines = [_without_markdown(line) for line in lines]

    separated = sum(separator in line for line in evidence)
    if separated == 0 or separated < len(evidence) / 2:
        limits.CELLS.check(len(text) / _CHARACTERS_PER_CELL - MARGIN, "A text this long")
        return dict(enumerate(_split_without_separator(lines), 1))
    rows = _split_at(separator, lines, text)
    return {number: row for number, row in rows.items() if number not in borders}


def _commonest_separator(lines: list[str]) -> str:
    """The one that is in the most lines. A tab at either end of a line does not count."""
    stripped = [line.strip("\t ") for line in lines]
    return max(_SEPARATORS, key=lambda separator: sum(separator in line for line in stripped))


def _find_borders(lines: list[str], has_corners: bool) -> set[int]:
    """The numbers of the lines that only draw a border."""
    border = _DRAWN_BORDER if has_corners else _MARKDOWN_BORDER
    return {number for number, line in enumerate(lines, 1) if border.fullmatch(line)}


def _has_outer_bars(line: str) -> bool:
    line = line.strip()
    return line.startswith("|") and line.endswith("|")


def _without_markdown(line: str) -> str:
    """The line without its outer bars, and without the stars that make text bold."""
    return line.strip().removeprefix("|").removesuffix("|").replace("**", "")


def _split_at(separator: str, lines: list[str], whole_text: str) -> dict[int, list[str]]:
    limits.CELLS.check(whole_text.count(separator) / _SEPARATORS_PER_CELL, "A table this large")
    try:
        rows = csv.reader(io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=True)
        return dict(enumerate(rows, 1))
    except (csv.Error, ValueError) as error:
        raise GerryError(f"This cannot be read as a table: {error}.") from None


def _split_without_separator(lines: list[str]) -> list[list[str]]:
    """Cells with spaces between them, if most lines have those. Otherwise each line is one cell."""
    rows = {number: line for number, line in enumerate(lines, 1) if line.strip() and not COMMENT.match(line)}
    unspaced = {number: line for number, line in rows.items() if len(line.split()) == 1}
    if len(unspaced) < len(rows) / 2:
        return [_split_at_spaces(line) for line in lines]

    # In rows such as " 110" and "011", the space could be a blank cell.
    indents = {number: len(line) - len(line.lstrip()) for number, line in unspaced.items()}
    if len(set(indents.values())) > 1:
        deepest = max(indents, key=lambda number: indents[number])
        raise GerryError(f"Row {deepest} starts with a space. Remove it, or use a dot if it is a blank cell.")
    return [[line.strip().strip('"')] for line in lines]


def _split_at_spaces(line: str) -> list[str]:
    if COMMENT.match(line):
        return [line]
    return [cell.strip('"') for cell in line.split()]
