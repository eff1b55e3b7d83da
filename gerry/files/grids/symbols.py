"""What stands for a voter: numbers, percentages, or any two symbols, with or without separators between them."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal

from gerry import limits
from gerry.errors import GerryError
from gerry.files.grids import table_detection as detection
from gerry.files.grids.table_detection import Frame, glyphs, is_blank, number, show
from gerry.files.tables import Line
from gerry.files.workbooks import MERGED

LETTERS = (("A", "B"), ("R", "B"), ("X", "O"), ("TRUE", "FALSE"))
"""Pairs of which one alone says its party. The first of each is party A."""
_FIRST = {"A", "X", "TRUE", "T", "Y", "YES", "RED", "+", "1", "+1"}
Votes = dict[tuple[int, int], int]


class NotVotesError(GerryError):
    """A table whose cells are not votes. It may be a plan."""


def vote_test(lines: Sequence[Line]) -> Callable[[str], bool]:
    """Whether a cell is of the kind that fills this table: a number, or else one of its two commonest symbols."""
    cells = Counter(cell.upper() for line in lines if len(line.filled) > 1 for cell in line.filled)
    words = [(word, n) for word, n in cells.most_common() if number(word) is None and not is_blank(word)]
    symbols = {word for word, n in words[:2] if n > 1 and word != MERGED.upper()}
    symbols |= {letter for pair in LETTERS for letter in pair}
    if sum(n for word, n in cells.items() if number(word) is not None) >= sum(cells[word] for word in symbols):
        return lambda cell: number(cell) is not None
    return lambda cell: cell.upper() in symbols


def is_plain(cell: str) -> bool:
    """Whether a cell could be a vote in any table."""
    return number(cell) is not None or any(cell.upper() in pair for pair in LETTERS)


def spell_out(lines: list[Line], most: int) -> list[Line]:
    """Rows of bare digits, letters or emoji become cells. A column of numbers is left as it is."""
    limits.CELLS.check(sum(len(line.filled[0]) for line in lines if len(line.filled) == 1) / 60, "A text this long")
    alone = [glyphs(line.filled[0].upper()) for line in lines if len(line.filled) == 1]
    runs = [run for run in alone if len(run) > 1 and len({*run} - {"."}) <= 2 and " " not in run]
    tally = Counter(glyph for run in runs if len(run) > 2 or len(set(runs)) > 1 for glyph in run if glyph != ".")
    pair = {glyph for glyph, _ in tally.most_common(2) if len(runs) > 1 or len(alone) == 1}

    def bare(text: str) -> bool:
        return bool(re.fullmatch(r"[0-9.]+|[abrxoABRXO.]+", text)) or {*glyphs(text.upper())} <= {*pair, "."}

    rows = [line for line in lines if len(line.filled) == 1 and bare(line.filled[0])]
    if not rows or any(len(line.filled) > 1 for line in lines if rows[0].number < line.number < rows[-1].number):
        return lines
    if sum(len(line.filled) > 1 for line in lines if line.number > rows[0].number) >= len(rows):
        return lines
    if any(sum(map(is_plain, line.filled)) > 1 for line in lines):
        return lines
    texts = [line.filled[0] for line in rows]
    if all(len(text) == 1 for text in texts):
        return lines
    if all(re.fullmatch(r"\.|(0|[1-9]\d{0,9})(\.0+)?", text) and (number(text) or 0) <= most for text in texts):
        if len(set(map(len, texts))) > 1:
            return lines
        raise GerryError(
            f"Row {rows[0].number} has {show(texts[0])}, which could be one cell or {len(texts[0])}. "
            "Put commas between cells, or after each one in a single column."
        )
    if any(len(line.cells) > 1 for line in rows) and max(map(len, texts)) <= len(rows[0].cells):
        return lines
    width, used = (len(glyphs(texts[0])), {glyph for text in texts for glyph in glyphs(text.upper())})

    def is_row(text: str) -> bool:
        """A row with a slip in it must get an error at that cell, and not pass for a title."""
        run = glyphs(text.upper())
        if " " in text:
            return len(run) - run.count(" ") == width and {*run} <= {*used, " "}
        if run[0] in used and not any(map(str.isalpha, text)):
            return True
        kinds = (len(re.findall(kind, text)) for kind in ("[0-9.]", "(?i)[abrxo.]"))
        return len(run) == width or max(sum(glyph in used for glyph in run), *kinds) > 0.6 * len(run)

    return detection.spell_out(lines, is_row)


def read_votes(frame: Frame, most: int) -> tuple[Votes, list[str]]:
    """Party A's votes in each cell that is not blank, and notes."""
    cells = {(r, c): cell for r, row in enumerate(frame.rows) for c, cell in enumerate(row) if not is_blank(cell)}
    if not cells:
        raise GerryError("Every cell of the grid is blank.")
    values = [number(cell) for cell in cells.values()]
    if 2 * values.count(None) > len(values) or set(values) == {1, -1}:
        return _parties(frame, cells, most)
    shares = any(cell.endswith("%") for cell in cells.values())
    votes = {}
    for (place, cell), value in zip(cells.items(), values, strict=True):
        if value is not None and cell.endswith("%"):
            value = value * most / 100
        if fault := _fault(cell, value, most, shares):
            if set(values) == {1, 2}:
                fault += " If 1 and 2 stand for the parties, write A and B."
            raise NotVotesError(f"The grid has {show(cell)} at {frame.where(*place)}{fault}")
        votes[place] = round(value or 0)
    if shares:
        return votes, ["Each percentage was read as party A's share of the cell's votes."]
    if most > 1 == max(votes.values()):
        return votes, [f"Each 1 was read as 1 of the cell's {most} votes. Set votes per cell to 1 if it means all."]
    return votes, []


def _fault(cell: str, value: Decimal | None, most: int, shares: bool) -> str:
    whole = value is not None and abs(value - round(value)) < 1e-9
    if value and shares and not cell.endswith("%"):
        return ", but other cells are percentages. Write them all the same way."
    if value and shares and not 0 < value <= most:
        return ", but a share of the votes is from 0% to 100%."
    if value and shares and not whole:
        return f", which is not a whole number of votes when votes per cell is {most}. Whole percentages need 100."
    if value is None or value < 0 or not whole:
        return ". A cell holds a whole number of votes, a percentage such as 55%, or one of two symbols throughout."
    if round(value) > most:
        return f", but votes per cell is {most}. Raise votes per cell, or change the cell."
    if re.fullmatch(r"[1-9]\d{0,2}[.,]000", cell) and 1000 * value <= most:
        return f", which could be {int(value)} or {1000 * int(value)}. Write it in digits."
    return ""


def _parties(frame: Frame, cells: dict[tuple[int, int], str], most: int) -> tuple[Votes, list[str]]:
    words = {place: cell.upper() if number(cell) is None else f"{number(cell):.0f}" for place, cell in cells.items()}
    counts = Counter(word for word in words.values() if word != MERGED.upper())
    seen = {word for word, _ in counts.most_common(2)}
    known = next((pair for pair in LETTERS if seen <= set(pair)), None)
    a, b = known or (*sorted(seen, key=lambda word: (word not in _FIRST, word == "B", word)), "")[:2]
    for place, word in words.items():
        found = f"The grid has {show(cells[place])} at {frame.where(*place)}"
        if not b:
            raise NotVotesError(f"{found}, and no second symbol or colour. Give the other party's cells one too.")
        if word not in (a, b) or (number(word) is not None and {a, b} != {"1", "-1"}):
            raise NotVotesError(
                f"{found}, but its other cells are {' or '.join(dict.fromkeys(x for x in (a, b) if x != word))}. "
                "A grid has two parties, and a blank cell is empty or a dot."
            )
    first = "" if known else f", as at {frame.where(*next(place for place in words if words[place] == a))},"
    votes = {place: most * (word == a) for place, word in words.items()}
    return votes, [f"{a}{first} was read as party A, and {b} as party B."]
