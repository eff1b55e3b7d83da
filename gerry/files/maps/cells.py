"""The cells of a plan or of a table of votes, as text, and what spreadsheets do to them."""

import re

from gerry.files.maps.columns import SUMMARY_LEVEL
from gerry.files.tables import tidy

Row = list[str]
Rows = list[Row]

_LONGEST_CELL = 499  # characters; `tidy` does not normalise a longer text
_TEXT_MARK = re.compile("^(=\"|')")  # ="007" and '007 keep a spreadsheet from taking text for a number
_MARKED_THOUSANDS = re.compile(r"[1-9]\d{0,2}([, ]\d{3})+")  # 19,127 or 19 127
_WHOLE_NUMBER = re.compile(r"\+?0*(?P<digits>\d+)([.,]0+)?")  # 7, 007, +7, 7.0 or 7,00
_LETTER = re.compile(r"[^\W\d_]")  # of any alphabet: a, É or Ж


def cell(row: Row, column: int) -> str:
    """The cell in this column. Rows may differ in length, and a short one counts as empty at its end."""
    return row[column] if column < len(row) else ""


def cleaned(text: str) -> str:
    """A cell without its invisible characters, and without the spaces and quotes round it.

    >>> cleaned(' "007" ')
    '007'
    """
    return tidy(text[:_LONGEST_CELL]).strip('"').strip()


def normalised(text: str) -> str:
    """One spelling for all the ways in which a spreadsheet may write the same id, district or heading.

    >>> normalised(' 007.0'), normalised('="01"'), normalised("19,127"), normalised("1a"), normalised("0500000US27001")
    ('7', '1', '19127', '1A', '27001')
    """
    text = _TEXT_MARK.sub("", cleaned(text)).upper()
    text = SUMMARY_LEVEL.sub("", text)
    if _MARKED_THOUSANDS.fullmatch(text):
        return text.replace(",", "").replace(" ", "")
    number = _WHOLE_NUMBER.fullmatch(text)
    return number["digits"] if number else text


def has_letter(text: str) -> bool:
    return _LETTER.search(text) is not None
