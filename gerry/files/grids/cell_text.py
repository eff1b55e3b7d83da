"""What the text of a cell, or of a run of cells, can be: a blank, a number, or names such as c1, c2, c3."""

import re
import string
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import lru_cache

from gerry import limits

_BLANKS = ("", ".", "nan", "na", "n/a")
_NUMBER = re.compile(r"[+-]?(\d{1,20}([.,]\d{0,30})?|[.,]\d{1,30})([eE][+-]?\d{1,2})?( ?%)?")
_SERIAL_PART = re.compile(r"\d+|(?<![a-z])[a-z]$")  # any number, or a last letter that stands alone

_FLAG = "[\U0001f1e6-\U0001f1ff]{2}"
_SKIN_TONE = "[\U0001f3fb-\U0001f3ff]"
_JOINED_CHARACTER = "\u200d."
_GLYPH = re.compile(f"(?:{_FLAG}|.)(?:{_SKIN_TONE}|{_JOINED_CHARACTER})*", re.DOTALL)
_CHARACTERS_PER_GLYPH = 10  # an allowance, by which a huge line is refused

_LONGEST_QUOTE = 30  # characters of a cell in a message


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


@lru_cache(maxsize=4096)
def number(cell: str) -> Decimal | None:
    """The number in a cell, however it is spelled: 1, 1.0, 1,0 or 1e+00. That of 55% is 55."""
    if _NUMBER.fullmatch(cell):
        return Decimal(cell.replace(",", ".").rstrip(" %"))
    return None


def is_number(cell: str) -> bool:
    return number(cell) is not None


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells run 0, 1, 2, ... or 1, 2, 3, ..."""
    values = [number(cell) for cell in cells]
    from_zero = list(range(len(cells)))
    from_one = list(range(1, len(cells) + 1))
    return len(cells) > 0 and values in (from_zero, from_one)


def are_names(cells: Sequence[str], is_data: Callable[[str], bool] = is_number) -> bool:
    """Whether the cells all differ, and none is blank or data. A, B, C are names even where A and B are data."""
    is_alphabet = "".join(cells).upper() == string.ascii_uppercase[: len(cells)]
    if len(cells) >= 3 and is_alphabet:
        return True
    if not cells or len(set(cells)) < len(cells):
        return False
    return not any(is_blank(cell) or is_data(cell) for cell in cells)


def stem(name: str) -> str:
    """What the names of a series have in common.

    >>> stem("Row 12"), stem("Row B")
    ('row #', 'row #')
    """
    return _SERIAL_PART.sub("#", name.lower())


def is_series(names: Sequence[str]) -> bool:
    """Whether the names differ only in a number or a last letter: c1, c2 or A, B, C."""
    stems = {stem(name) for name in names}
    if not are_names(names) or len(stems) > 1:
        return False
    is_numbered = re.search(r"\d", names[0])
    if is_numbered:
        return len(names) > 1
    last_letters = "".join(name[-1] for name in names[:3])
    return last_letters.upper() == "ABC"


def glyphs(text: str) -> tuple[str, ...]:
    """The characters as they show: a flag, or an emoji with a skin tone or a joiner, is one."""
    limits.CELLS.check(len(text) / _CHARACTERS_PER_GLYPH, "A line this long")
    if text.isascii():
        return tuple(text)
    return tuple(_GLYPH.findall(text))


def quoted(cell: str) -> str:
    """A cell for a message: in quotes, and cut short if it is long."""
    if len(cell) > _LONGEST_QUOTE:
        cell = cell[: _LONGEST_QUOTE - len("...")] + "..."
    return repr(cell)
