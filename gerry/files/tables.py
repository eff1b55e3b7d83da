"""From the bytes of a file, or pasted text, to rows of text cells. Nothing here knows what they mean."""

import codecs
import csv
import io
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from gerry import limits
from gerry.errors import GerryError
from gerry.files.nested_lists import read_nested
from gerry.files.workbooks import SIGNATURES, read_sheets

Value = TypeVar("Value")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = "\t;|,"  # a comma comes last, because it may be a decimal mark
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\ufe0f\x1a"))
COMMENT = re.compile(r"# .*(\w\w|\d)")  # a row of cells can start with # too
_WORD = r"[^\W\d_]"
_MEANS = rf"( ?(=|->|→) ?(party )?{_WORD}+|(: ?| - | means | is )(party {_WORD}+|{_WORD}{{3,}}))( {_WORD}{{3,}}){{0,3}}"
_KEY = re.compile(rf"(?i) *[^\s,;|]{{1,3}}{_MEANS}(?:[,;] ?[^\s,;|]{{1,3}}{_MEANS}){{0,3}}[,;\t ]*")  # 1 = ours
_KEY_NOTE = "# a key"  # stands in for such a line, so that its marks are not taken for separators
MARGIN = 100  # rows or columns that titles, headers and gaps may add to a table


class Reading(NamedTuple, Generic[Value]):
    """What was read, and a sentence for each choice that the reader made."""

    value: Value
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Line:
    number: int  # in the file or sheet, from 1
    cells: tuple[str, ...]
    in_sheet: bool = False

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


def read_file(path: Path, limit: limits.Limit = limits.UPLOAD) -> bytes:
    """The file's bytes. No more is read than the limit allows, even from a pipe."""
    try:
        limit.check(path.stat().st_size / limits.MEGABYTE, "The file")
        with path.open("rb") as file:
            content = file.read(limit.value * limits.MEGABYTE + 1)
    except OSError as error:
        raise GerryError(f"Cannot read {path}: {error.strerror}.") from None
    limit.check(len(content) / limits.MEGABYTE, "The file")
    return content


def as_text(source: bytes | str) -> str:
    """The text of a file, which is empty for a workbook."""
    limits.UPLOAD.check(len(source) / limits.MEGABYTE, "The file")
    if isinstance(source, bytes):
        return "" if source.startswith(SIGNATURES) else decode(source).lstrip("\ufeff")
    return source.lstrip("\ufeff")


def read_tables(source: bytes | str) -> dict[str, tuple[list[Line], list[str]]]:
    """Each table that is not empty, with notes, by its sheet's name. Text is one table with no name."""
    text = as_text(source)
    if isinstance(source, bytes) and source.startswith(SIGNATURES):
        sheets = read_sheets(source, limits.CELLS.value + MARGIN)
    else:
        sheets = {"": (_split(text), [])}
    tables = {}
    for name, (rows, notes) in sheets.items():
        lines = [Line(number, tuple(map(tidy, row)), bool(name)) for number, row in rows.items()]
        if any(line.filled for line in lines):
            tables[name] = lines, notes
    if not tables:
        raise GerryError("There are no cells to read: the file or text is empty.")
    return tables


def decode(content: bytes) -> str:
    """Text in UTF-8, UTF-16 or UTF-32. Any other is a legacy code page, which can only affect titles and names."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and content.count(0) > len(content) // 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8-sig", "cp1252", "latin-1"]:
        try:
            text = content.decode(attempt)
        except UnicodeError:
            continue
        if not re.search("[\x00-\x08\x0e-\x19]", text):
            return text
    raise GerryError("This is not a text file or a workbook. Save it as CSV.")


def tidy(cell: str) -> str:
    short = len(cell) < 500  # no longer cell needs it, and normalising can be slow
    return (unicodedata.normalize("NFKC", cell).translate(_INVISIBLE) if short else cell).strip()


def _split(text: str) -> dict[int, list[str]]:
    text = re.sub("\r{0,2}\n|\r", "\n", text.rstrip("\r\n\x1a"))
    limits.CELLS.check(text.count("\n") / 2 - MARGIN, "A file of this many lines")
    if nested := read_nested(text):
        return dict(enumerate(nested, 1))
    lines = [_KEY_NOTE if _KEY.fullmatch(line) else line for line in text.split("\n")]
    used, ruled = [line for line in lines if line.strip() and line != _KEY_NOTE], set()
    if declared := re.fullmatch('"?sep=(.)"?', lines[0].strip(" ")):
        separator, lines[0] = declared[1], ""
    else:
        separator = max(_SEPARATORS, key=lambda mark: sum(mark in line.strip("\t ") for line in used))
        if separator == "|":  # perhaps Markdown, or a drawn table
            rule = r"(?=.*--)[-=:+| ]+" if "+" in text else r"(?=.*-)[-=:| ]+"  # + and - may be the parties
            ruled = {n for n, line in enumerate(lines, 1) if re.fullmatch(rule, line)}
            used = [line for n, line in enumerate(lines, 1) if line.strip() and n not in ruled]
            if all(line.strip()[0] == line.strip()[-1] == "|" for line in used if "|" in line):
                lines = [line.strip().removeprefix("|").removesuffix("|").replace("**", "") for line in lines]
        if not any(separator in line for line in used) or 2 * sum(separator in line for line in used) < len(used):
            limits.CELLS.check((len(text) - 50 * MARGIN) / 50, "A text this long")
            return dict(enumerate(_split_without_separator(lines), 1))
    # Spreadsheets pad a table with empty cells, so allow for many of those.
    limits.CELLS.check(text.count(separator) / 20, "A table this large")
    try:
        rows = csv.reader(io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=True)
        return {number: row for number, row in enumerate(rows, 1) if number not in ruled}
    except (csv.Error, ValueError) as error:
        raise GerryError(f"This cannot be read as a table: {error}.") from None


def _split_without_separator(lines: list[str]) -> list[list[str]]:
    """Cells with spaces between them, or else one cell a line."""
    rows = [(number, line) for number, line in enumerate(lines, 1) if line.strip() and not COMMENT.match(line)]
    if 2 * sum(len(line.split()) > 1 for _, line in rows) > len(rows):
        return [[line] if COMMENT.match(line) else [cell.strip('"') for cell in line.split()] for line in lines]
    indents = {number: len(line) - len(line.lstrip()) for number, line in rows if len(line.split()) == 1}
    if len(set(indents.values())) > 1:
        number = max(indents, key=indents.__getitem__)
        raise GerryError(f"Row {number} starts with a space. Remove it, or use a dot if it is a blank cell.")
    return [[line.strip().strip('"')] for line in lines]
