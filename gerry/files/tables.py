"""From the bytes of a file, or pasted text, to rows of text cells. Nothing here knows what they mean."""

import codecs
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from gerry import limits
from gerry.errors import GerryError
from gerry.files.text_rows import MARGIN, split_rows
from gerry.files.workbooks import SIGNATURES, NumberedRows, read_sheets

Value = TypeVar("Value")

_BYTE_ORDER_MARK = "\ufeff"
_ENCODING_OF_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark is the start of this one
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19]")  # those that no text file has
# A byte-order mark, a zero-width space, two marks of direction, the selector of an emoji's style, and DOS's end of file
_DELETE_INVISIBLE = str.maketrans("", "", "\ufeff\u200b\u200e\u200f\ufe0f\x1a")
_LONG_CELL = 500  # characters: a cell this long needs no normalising, which can be slow


class Reading(NamedTuple, Generic[Value]):
    """What was read, and a sentence for each choice that the reader made."""

    value: Value
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Line:
    """One row of a table, as text cells."""

    number: int  # in the file or sheet, from 1
    cells: tuple[str, ...]
    in_sheet: bool = False  # it comes from a workbook

    @cached_property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]


def read_file(path: Path, limit: limits.Limit = limits.UPLOAD) -> bytes:
    """The file's bytes. No more is read than the limit allows, even from a pipe."""
    try:
        limit.check(path.stat().st_size / limits.MEGABYTE, "The file")
        with path.open("rb") as file:
            content = file.read(limit.value * limits.MEGABYTE + 1)
    except OSError as error:
        raise GerryError(f"Cannot read {path}: {error.strerror}.") from None
    limit.check(len(content) / limits.MEGABYTE, "The file")  # a pipe has no size until it is read
    return content


def as_text(source: bytes | str) -> str:
    """The text of a file, which is empty for a workbook."""
    limits.UPLOAD.check(len(source) / limits.MEGABYTE, "The file")
    if isinstance(source, bytes):
        source = "" if source.startswith(SIGNATURES) else decode(source)
    return source.lstrip(_BYTE_ORDER_MARK)


def read_tables(source: bytes | str) -> dict[str, Reading[list[Line]]]:
    """Each table that is not empty, by its sheet's name. Text is one table, whose name is ""."""
    text = as_text(source)  # also refuses a workbook that is too large
    if isinstance(source, bytes) and source.startswith(SIGNATURES):
        sheets = read_sheets(source, most_cells=limits.CELLS.value + MARGIN)
    else:
        sheets = {"": NumberedRows(split_rows(text), notes=[])}

    tables = {}
    for name, sheet in sheets.items():
        lines = [Line(number, tuple(map(tidy, row)), in_sheet=bool(name)) for number, row in sheet.rows.items()]
        if any(line.filled for line in lines):
            tables[name] = Reading(lines, tuple(sheet.notes))
    if not tables:
        raise GerryError("There are no cells to read: the file or text is empty.")
    return tables


def decode(content: bytes) -> str:
    """The text in a file's bytes, whatever their encoding."""
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        if not _CONTROL_CHARACTER.search(text):
            return text
    raise GerryError("This is not a text file or a workbook. Save it as CSV.")


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _ENCODING_OF_MARK.items():
        if content.startswith(mark):
            return [encoding]
    # In UTF-16, one of the two bytes of each ASCII character is zero. Which one shows the byte order.
    if content.count(0) > len(content) // 4:
        zeros_come_second = content[1::2].count(0) > content[0::2].count(0)
        return ["utf-16-le" if zeros_come_second else "utf-16-be"]
    # What is not UTF-8 is in a legacy code page. Guessing the wrong one can only affect titles and names.
    return ["utf-8-sig", "cp1252", "latin-1"]


def tidy(cell: str) -> str:
    """A cell without invisible characters or spaces around it, and with plain digits for full-width ones."""
    if len(cell) < _LONG_CELL:
        cell = unicodedata.normalize("NFKC", cell).translate(_DELETE_INVISIBLE)
    return cell.strip()
