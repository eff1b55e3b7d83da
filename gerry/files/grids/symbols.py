"""What stands for a voter: numbers, percentages, or any two symbols."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal

from gerry.errors import GerryError
from gerry.files.grids.cell_text import is_blank, is_number, number, quoted
from gerry.files.grids.table_detection import Frame
from gerry.files.sheets import Position
from gerry.files.tables import Line, Reading
from gerry.files.workbooks import MERGED

Votes = dict[Position, int]
"""Party A's votes in each cell that is not blank."""

VoteTest = Callable[[str], bool]
"""Whether a cell is a vote in one particular table."""

KNOWN_PAIRS = (("A", "B"), ("R", "B"), ("X", "O"), ("TRUE", "FALSE"))
"""Pairs of symbols of which one alone says its party. The first of each is party A."""

_KNOWN_SYMBOLS = {symbol for pair in KNOWN_PAIRS for symbol in pair}
_LIKELY_PARTY_A = {"A", "X", "TRUE", "T", "Y", "YES", "RED", "+", "1", "+1"}  # in any other pair
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]000")
_ROUNDING_ERROR = 1e-9  # a spreadsheet can save 29 as 28.999999999999996


class NotVotesError(GerryError):
    """A table whose cells are not votes. It may be a plan."""


def vote_test(lines: Sequence[Line]) -> VoteTest:
    """The test for what mostly fills this table: numbers, or else its two commonest symbols and the known ones."""
    counts = Counter(cell.upper() for line in lines if len(line.filled) > 1 for cell in line.filled)
    words = [cell for cell, _ in counts.most_common() if not is_number(cell) and not is_blank(cell)]
    commonest = {word for word in words[:2] if counts[word] > 1 and word != MERGED.upper()}
    symbols = commonest | _KNOWN_SYMBOLS

    number_count = sum(times for cell, times in counts.items() if is_number(cell))
    symbol_count = sum(counts[symbol] for symbol in symbols)
    if number_count >= symbol_count:
        return is_number
    return lambda cell: cell.upper() in symbols


def is_usual_vote(cell: str) -> bool:
    """Whether a cell could be a vote in any table."""
    return is_number(cell) or cell.upper() in _KNOWN_SYMBOLS


def read_votes(frame: Frame, votes_per_cell: int) -> Reading[Votes]:
    cells = {(r, c): cell for r, row in enumerate(frame.rows) for c, cell in enumerate(row) if not is_blank(cell)}
    if not cells:
        raise GerryError("Every cell of the grid is blank.")
    values = [number(cell) for cell in cells.values()]
    mostly_words = values.count(None) > len(values) / 2
    are_spins = set(values) == {1, -1}
    if mostly_words or are_spins:
        return _read_symbols(frame, cells, votes_per_cell)
    return _read_numbers(frame, cells, votes_per_cell)


def _read_numbers(frame: Frame, cells: dict[Position, str], votes_per_cell: int) -> Reading[Votes]:
    has_percentages = any(cell.endswith("%") for cell in cells.values())
    votes = {}
    for position, cell in cells.items():
        value = number(cell)
        if value is not None and cell.endswith("%"):
            value = value * votes_per_cell / 100
        fault = _fault(cell, value, votes_per_cell, has_percentages)
        if fault:
            if set(map(number, cells.values())) == {1, 2}:
                fault += " If 1 and 2 stand for the parties, write A and B."
            raise NotVotesError(f"The grid has {quoted(cell)} at {frame.where(*position)}{fault}")
        assert value is not None
        votes[position] = round(value)

    if has_percentages:
        return Reading(votes, ("Each percentage was read as party A's share of the cell's votes.",))
    if votes_per_cell > 1 and max(votes.values()) == 1:
        note = f"Each 1 was read as 1 of the cell's {votes_per_cell} votes. Set votes per cell to 1 if it means all."
        return Reading(votes, (note,))
    return Reading(votes, ())


def _fault(cell: str, votes: Decimal | None, votes_per_cell: int, has_percentages: bool) -> str:
    """What is wrong with a cell that gives these votes, as the rest of a sentence that names it. "" if nothing is."""
    is_whole = votes is not None and abs(votes - round(votes)) < _ROUNDING_ERROR
    if has_percentages and votes:  # 0 is the same in votes and in per cent
        if not cell.endswith("%"):
            return ", but other cells are percentages. Write them all the same way."
        if not 0 < votes <= votes_per_cell:
            return ", but a share of the votes is from 0% to 100%."
        if not is_whole:
            return (
                f", which is not a whole number of votes when votes per cell is {votes_per_cell}. "
                "Whole percentages need 100."
            )
    if votes is None or votes < 0 or not is_whole:
        return ". A cell holds a whole number of votes, a percentage such as 55%, or one of two symbols throughout."
    if round(votes) > votes_per_cell:
        return f", but votes per cell is {votes_per_cell}. Raise votes per cell, or change the cell."
    if _MAY_BE_THOUSANDS.fullmatch(cell) and 1000 * votes <= votes_per_cell:
        return f", which could be {int(votes)} or {1000 * int(votes)}. Write it in digits."
    return ""


def _read_symbols(frame: Frame, cells: dict[Position, str], votes_per_cell: int) -> Reading[Votes]:
    """Each cell gives all its votes to the party of its symbol."""
    symbols = {position: _as_symbol(cell) for position, cell in cells.items()}
    counts = Counter(symbol for symbol in symbols.values() if symbol != MERGED.upper())
    commonest = {symbol for symbol, _ in counts.most_common(2)}
    known_pair = next((pair for pair in KNOWN_PAIRS if commonest <= set(pair)), None)
    parties = known_pair or sorted(commonest, key=_party_order)

    def found_at(position: Position) -> str:
        return f"The grid has {quoted(cells[position])} at {frame.where(*position)}"

    if len(parties) < 2:
        first = next(iter(cells))
        raise NotVotesError(f"{found_at(first)}, and no second symbol or colour. Give the other party's cells one too.")
    a, b = parties
    are_spins = {a, b} == {"1", "-1"}  # no other numbers stand for parties
    for position, symbol in symbols.items():
        if symbol not in parties or (is_number(symbol) and not are_spins):
            others = " or ".join(party for party in parties if party != symbol)
            raise NotVotesError(
                f"{found_at(position)}, but its other cells are {others}. "
                "A grid has two parties, and a blank cell is empty or a dot."
            )

    votes = {position: votes_per_cell if symbol == a else 0 for position, symbol in symbols.items()}
    example = ""
    if not known_pair:  # the name of a colour says little without one
        first_of_a = next(position for position, symbol in symbols.items() if symbol == a)
        example = f", as at {frame.where(*first_of_a)},"
    return Reading(votes, (f"{a}{example} was read as party A, and {b} as party B.",))


def _as_symbol(cell: str) -> str:
    """One spelling for each symbol: "x" is "X", and "+1.0" is "1"."""
    value = number(cell)
    return cell.upper() if value is None else f"{value:.0f}"


def _party_order(symbol: str) -> tuple[bool, bool, str]:
    """The key that sorts party A's symbol first: a likely one, or else any but B, or else by the alphabet."""
    return symbol not in _LIKELY_PARTY_A, symbol == "B", symbol
