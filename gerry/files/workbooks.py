"""The cells of an .xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from typing import Any

from gerry import limits
from gerry.errors import GerryError, LimitError

MERGED = "(merged)"  # stands in the cells that a merge hides: harmless in a title, and an error in a grid
_EMPTY_CELLS = 2_000_000  # formatting can stretch a sheet far beyond its table


def read_sheets(content: bytes, most_cells: int) -> dict[str, list[list[str]]]:
    import openpyxl  # slow to load, and only workbooks need it

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings(action="ignore"):
            unpacked = sum(entry.file_size for entry in archive.infolist())
            limits.UNPACKED.check(unpacked / limits.MEGABYTE, "The workbook")
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only, keep_links=False)
                for only in (True, False)
            )
            sheets, room = {}, 2 * most_cells  # all the sheets share it
            for sheet in values.worksheets:
                if sheet.sheet_state == "visible":
                    sheets[sheet.title] = rows = _read_sheet(sheet, formulas[sheet.title], archive, room)
                    room -= sum(bool(cell) for row in rows for cell in row)
            return sheets
    except GerryError:
        raise
    except Exception:  # openpyxl raises whatever its parsers do
        raise GerryError("This is not an .xlsx workbook, or it is damaged. Save it as .xlsx or CSV.") from None


def _read_sheet(sheet: Any, formulas: Any, archive: zipfile.ZipFile, room: int) -> list[list[str]]:
    from openpyxl.utils import range_boundaries

    sheet.reset_dimensions()  # the size that a file declares may be wrong
    formulas.reset_dimensions()
    too_big = LimitError(f"The workbook, at sheet {sheet.title!r}, is past {limits.CELLS}.")
    rows: list[list[str]] = []
    visited = 0
    for number, (values, sources) in enumerate(zip(sheet.values, formulas.values, strict=True), 1):
        visited += len(values) + 1
        filled = len(sources) - sources.count(None)
        room -= filled
        if room < 0 or visited > _EMPTY_CELLS:
            raise too_big
        if not filled:
            continue
        rows += [[] for _ in range(number - 1 - len(rows))]
        values = values[: 1 + max(column for column, source in enumerate(sources) if source is not None)]
        for column, (value, source) in enumerate(zip(values, sources, strict=False), 1):
            if value is None and source is not None:
                raise GerryError(
                    f"The formula at row {number}, column {column} has no saved value. "
                    "Open the workbook in a spreadsheet and save it again, or paste its values."
                )
        rows.append(["" if value is None else str(value) for value in values])
    width = max(map(len, rows), default=0)
    if width * len(rows) > 20 * limits.CELLS.value:
        raise too_big
    rows = [row + [""] * (width - len(row)) for row in rows]
    merges = re.findall(rb'mergeCell ref="(\w+:\w+)"', archive.read(sheet._worksheet_path))
    for merge in merges[:100]:
        left, top, right, bottom = range_boundaries(merge.decode())
        for row in rows[top - 1 : bottom]:
            row[left - 1 : right] = [cell or MERGED for cell in row[left - 1 : right]]
    return rows
