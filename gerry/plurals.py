"""Numbers with their nouns, and lists in words."""

from collections.abc import Sequence
from decimal import Decimal

MOST_DIGITS = 24  # of a count that is written in full
LONGEST_NAME = 70  # in a list: names come from users' files
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def plural(noun: str) -> str:
    """
    >>> plural("seat"), plural("county"), plural("way")
    ('seats', 'counties', 'ways')
    """
    ends_in_consonant_and_y = noun.endswith("y") and noun[-2:-1] not in "aeiou"
    return f"{noun[:-1]}ies" if ends_in_consonant_and_y else f"{noun}s"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else plural(noun)}"


def agreeing(number: int, singular: str, plural: str) -> str:
    """The words that go with a number.

    >>> [f"{count(number, 'map')} {agreeing(number, 'wins', 'win')}" for number in (0, 1, 2)]
    ['0 maps win', '1 map wins', '2 maps win']
    """
    return singular if number == 1 else plural


def dimensions(rows: int, columns: int) -> str:
    """
    >>> dimensions(1, 5), dimensions(5, 1)
    ('1 row and 5 columns', '5 rows and 1 column')
    """
    return f"{count(rows, 'row')} and {count(columns, 'column')}"


def big(number: int) -> str:
    """A count in full if a line can hold it."""
    if number < 10**MOST_DIGITS:
        return f"{number:,}"
    digits, power = f"{Decimal(number):.2e}".split("e+")  # it may be too large for a float
    return f"about {digits} × 10{power.translate(_SUPERSCRIPTS)}"


def one_in(part: int, total: int) -> str:
    """The N of "1 in N", rounded."""
    return big((2 * total + part) // (2 * part))


def listed(names: Sequence[str], most: int = 8) -> str:
    """
    >>> listed(["a", "b", "c"]), listed(["a", "b", "c"], most=1)
    ('a, b and c', 'a and 2 more')
    """
    shown = [_shortened(name) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    *first, last = shown
    return f"{', '.join(first)} and {last}" if first else last


def _shortened(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 3] + "..."
