"""Numbers with their nouns, and lists in words."""

from collections.abc import Sequence
from decimal import Decimal


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def dimensions(rows: int, columns: int) -> str:
    """
    >>> dimensions(1, 5), dimensions(5, 1)
    ('1 row and 5 columns', '5 rows and 1 column')
    """
    return f"{count(rows, 'row')} and {count(columns, 'column')}"


def big(number: int) -> str:
    """A count in full if a line can hold it."""
    if number < 10**24:
        return f"{number:,}"
    digits, power = f"{Decimal(number):.2e}".split("e+")
    return f"about {digits} × 10{power.translate(str.maketrans('0123456789', '⁰¹²³⁴⁵⁶⁷⁸⁹'))}"


def one_in(part: int, total: int) -> str:
    """The N of "1 in N", rounded."""
    return big((2 * total + part) // (2 * part))


def listed(names: Sequence[str], most: int = 8) -> str:
    """
    >>> listed(["a", "b", "c"]), listed(["a", "b", "c"], most=1)
    ('a, b and c', 'a and 2 more')
    """
    shown = [name if len(name) <= 70 else name[:67] + "..." for name in names[:most]]
    *first, last = shown + ([f"{len(names) - most:,} more"] if len(names) > most else [])
    return f"{', '.join(first)} and {last}" if first else last
