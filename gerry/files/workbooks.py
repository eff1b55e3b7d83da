"""The cells of an .xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from typing import Any

from gerry import limits
from gerry.errors import GerryError

MERGED = "(merged)"  # stands in the cells that a merge hides: harmless in a title, and an error in a grid
_PADDING = 20  # cells visited, empty ones too, for each one allowed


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
            return {
                sheet.title: _read_sheet(sheet, formulas[sheet.title], archive, most_cells)
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except GerryError:
        raise
    except Exception:  # openpyxl raises whatever its parsers do
        raise GerryError("This is not an .xlsx workbook, or it is damaged. Save it as .xlsx or CSV.") from None


def _read_sheet(sheet: Any, formulas: Any, archive: zipfile.ZipFile, most_cells: int) -> list[list[str]]:
    from openpyxl.utils import range_boundaries

    sheet.reset_dimensions()  # the size that a file declares may be wrong
    formulas.reset_dimensions()
    rows, filled, visited = [], 0, 0
    for number, (values, sources) in enumerate(zip(sheet.values, formulas.values, strict=True), 1):
        visited += len(values) + 1
        filled += sum(value is not None for value in values)
        if filled > 2 * most_cells or visited > _PADDING * most_cells:
            raise limits.LimitError(f"Sheet {sheet.title!r} is past {limits.CELLS}.")
        for column, (value, source) in enumerate(zip(values, sources, strict=True), 1):
            if value is None and source is not None:
                raise GerryError(
                    f"The formula at row {number}, column {column} has no saved value. "
                    "Open the workbook in a spreadsheet and save it again, or paste its values."
                )
        rows.append(["" if value is None else str(value) for value in values])
    width = max(map(len, rows), default=0)
    if width * len(rows) > _PADDING * most_cells:
        raise limits.LimitError(f"Sheet {sheet.title!r} is past {limits.CELLS}.")
    rows = [row + [""] * (width - len(row)) for row in rows]
    merges = re.findall(rb'mergeCell ref="(\w+:\w+)"', archive.read(sheet._worksheet_path))
    for merge in merges[:100]:
        left, top, right, bottom = range_boundaries(merge.decode())
        for row in rows[top - 1 : bottom]:
            row[left - 1 : right] = [cell or MERGED for cell in row[left - 1 : right]]
    return rows
