"""The sheets of a workbook as their owner sees them: hidden cells left out, and colours where those are the table."""

import io
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator

from gerry import limits
from gerry.errors import GerryError
from gerry.files.sheets import WHITE, Sheet, read_ods, read_xls, read_xlsx

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MERGED = "(merged)"  # stands in the cells that a merge hides: harmless in a title, and an error in a grid


def read_sheets(content: bytes, most_cells: int) -> dict[str, tuple[dict[int, list[str]], list[str]]]:
    """By each sheet's name: its rows by number, and notes."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return {sheet.name: _as_seen(sheet, 20 * most_cells) for sheet in _sheets(content, 2 * most_cells)}
    except GerryError:
        raise
    except Exception:  # the libraries raise whatever their parsers do
        raise GerryError(
            "This is not an .xlsx, .xls or .ods workbook, or it is damaged or has a password. Save it as CSV."
        ) from None


def _sheets(content: bytes, room: int) -> Iterator[Sheet]:
    if not content.startswith(b"PK"):
        return read_xls(content, room)
    archive = zipfile.ZipFile(io.BytesIO(content))
    limits.UNPACKED.check(sum(entry.file_size for entry in archive.infolist()) / limits.MEGABYTE, "The workbook")
    return (read_ods if "content.xml" in archive.namelist() else read_xlsx)(archive, room)


def _as_seen(sheet: Sheet, room: int) -> tuple[dict[int, list[str]], list[str]]:
    cells, notes = sheet.texts, []
    if painted := _painted(sheet):
        cells = cells | painted
        notes.append("The cells were read by their colours.")
    height, width = (max((place[axis] + 1 for place in cells), default=0) for axis in (0, 1))
    if height * width > room:
        raise sheet.too_big()
    shown = []
    for kind, size, spans in zip(("row", "column"), (height, width), sheet.hidden, strict=True):
        hidden = {index for span in spans for index in range(span.start, min(span.stop, size))}
        shown.append([index for index in range(size) if index not in hidden])
        if hidden:
            notes.append(f"Hidden {kind}s were left out: {len(hidden)}, from {kind} {min(hidden) + 1}.")
    for rows, columns in sheet.merges[:100]:
        cells = {(r, c): MERGED for r in rows[:height] for c in columns[:width]} | cells
    return {r + 1: [cells.get((r, c), "") for c in shown[1]] for r in shown[0]}, notes


def _painted(sheet: Sheet) -> dict[tuple[int, int], str]:
    """The coloured cells, if they outnumber the text, and what is written in them does not tell them apart."""
    colours, counts = sheet.colours, Counter(sheet.texts.values())
    if len(set(colours.values()) - {WHITE}) != 1:  # white is the paper, unless it is the second colour
        colours = {place: colour for place, colour in colours.items() if colour != WHITE}
    mark = next((text for text, times in counts.most_common(1) if times > 2), "")
    painted = {place: colour for place, colour in colours.items() if sheet.texts.get(place, "") in ("", mark)}
    if not painted:
        return {}
    painted = {place: WHITE for place, text in sheet.texts.items() if text == mark} | painted
    rows, columns = (range(min(axis), max(axis) + 1) for axis in zip(*painted, strict=True))
    others = {place: text for place, text in sheet.texts.items() if place not in painted}
    values = [place for place, text in others.items() if counts[text] > 1 or len(text) == 1 or text[0].isdigit()]
    if any(r in rows and c in columns for r, c in values) or len(painted) <= len(others):
        return {}
    marked = {colour for place, colour in painted.items() if place in sheet.texts}
    if mark and (len(set(painted.values())) < 2 or len(marked) < 2 <= len(values)):
        return {}
    return painted
