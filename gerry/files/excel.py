"""The visible sheets of Excel's workbooks: .xlsx by openpyxl, and the older .xls by xlrd.

Both are slow to load, so each is imported where it is used. `room` is the most filled cells in all sheets together.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from gerry.errors import GerryError
from gerry.files.sheets import MOST_CELLS_VISITED, WHITE, CellRange, Sheet

# Strict Open XML differs from the usual kind in its namespaces, and openpyxl knows only the usual ones.
_USUAL_NAMESPACES = {
    b"purl.oclc.org/ooxml/spreadsheetml/main": b"schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}
_OTHER_NAMES_FOR_WHITE = ("#theme0", "#indexed9")

# In its read-only mode, which keeps memory low, openpyxl does not say what is hidden or merged. The sheet's XML does.
_HIDDEN_TAG = re.compile(rb'<(?:\w+:)?(?:row|col) [^<>]*hidden="(?:1|true)"[^<>]*>')
_ROW_OR_COLUMN_NUMBER = re.compile(rb' (?:r|min|max)="(\d+)"')  # a row has r, and a run of columns has min and max
_MERGED_RANGE = re.compile(rb'mergeCell ref="(\w+:\w+)"')


def read_xlsx(archive: zipfile.ZipFile, room: int) -> Iterator[Sheet]:
    import openpyxl

    file = _with_usual_namespaces(archive)
    # openpyxl gives either the formulas or their saved values. It takes both to see that a value was never saved.
    values = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    formulas = openpyxl.load_workbook(file, read_only=True, data_only=False, keep_links=False)
    for worksheet in values.worksheets:
        if worksheet.sheet_state != "visible":
            continue
        sheet = _read_xlsx_cells(worksheet, formulas[worksheet.title], room)
        xml = archive.read(worksheet._worksheet_path)
        _add_hidden(sheet, xml)
        _add_merges(sheet, xml)
        room -= len(sheet.texts)
        yield sheet


def _with_usual_namespaces(archive: zipfile.ZipFile) -> io.BytesIO:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as copy:
        for name in archive.namelist():
            part = archive.read(name)
            for strict, usual in _USUAL_NAMESPACES.items():
                part = part.replace(strict, usual)
            copy.writestr(name, part)
    return file


def _read_xlsx_cells(values: Any, formulas: Any, room: int) -> Sheet:
    """Takes the same worksheet twice: with its saved values, and with its formulas."""
    values.reset_dimensions()  # the size that a file declares may be wrong
    formulas.reset_dimensions()
    sheet = Sheet(values.title)
    colour_of_style: dict[int, str] = {}  # looking these up for every cell would be slow
    format_of_style: dict[int, str] = {}
    visited = 0
    for row, (cells, row_formulas) in enumerate(zip(values.rows, formulas.values, strict=True)):
        visited += len(cells) + 1  # an empty row takes time too
        if len(sheet.texts) > room or visited > MOST_CELLS_VISITED:
            raise sheet.too_big()
        for column, (cell, formula) in enumerate(zip(cells, row_formulas, strict=True)):
            if _lacks_its_value(cell, formula):
                raise GerryError(
                    f"The formula at row {row + 1}, column {column + 1} has no saved value. "
                    "Open the workbook in a spreadsheet and save it again, or paste its values."
                )
            style = getattr(cell, "_style_id", None)
            if style is None:  # the file has no such cell, and openpyxl filled the gap
                continue
            if style not in colour_of_style:
                colour_of_style[style] = _xlsx_colour(cell.fill)
                format_of_style[style] = cell.number_format
            sheet.put(row, column, cell.value, colour=colour_of_style[style], number_format=format_of_style[style])
    return sheet


def _lacks_its_value(cell: Any, formula: Any) -> bool:
    """A formula whose result is the empty text has no value either, but it has the type "str"."""
    return cell.value is None and formula not in (None, "") and cell.data_type != "str"


def _xlsx_colour(fill: Any) -> str:
    """A name that tells this background from others, such as "#00B0F0" or "#theme4+40%". It is "" for none."""
    if not getattr(fill, "patternType", None):
        return ""
    colour = fill.fgColor
    if colour.type == "rgb":
        without_alpha = colour.rgb[2:]
        name = f"#{without_alpha.upper()}"
    else:
        name = f"#{colour.type}{colour.value}"
    if colour.tint:
        name += f"{colour.tint:+.0%}"
    return WHITE if name in _OTHER_NAMES_FOR_WHITE else name


def _add_hidden(sheet: Sheet, xml: bytes) -> None:
    for tag in _HIDDEN_TAG.findall(xml):
        numbers = [int(number) for number in _ROW_OR_COLUMN_NUMBER.findall(tag)]
        hidden = range(min(numbers) - 1, max(numbers))  # the file counts from 1
        if b" min=" in tag:
            sheet.hidden_columns.append(hidden)
        else:
            sheet.hidden_rows.append(hidden)


def _add_merges(sheet: Sheet, xml: bytes) -> None:
    from openpyxl.utils import range_boundaries

    for reference in _MERGED_RANGE.findall(xml):
        left, top, right, bottom = range_boundaries(reference.decode())
        sheet.merges.append(CellRange(rows=range(top - 1, bottom), columns=range(left - 1, right)))


def read_xls(content: bytes, room: int) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),  # or it prints its warnings
    )
    for worksheet in book:
        is_hidden = worksheet.visibility != 0
        if is_hidden:
            continue
        sheet = _read_xls_cells(book, worksheet, room)
        sheet.hidden_rows = _hidden_in_xls(worksheet.rowinfo_map)
        sheet.hidden_columns = _hidden_in_xls(worksheet.colinfo_map)
        for top, bottom, left, right in worksheet.merged_cells:
            sheet.merges.append(CellRange(rows=range(top, bottom), columns=range(left, right)))
        room -= len(sheet.texts)
        yield sheet


def _read_xls_cells(book: Any, worksheet: Any, room: int) -> Sheet:
    sheet = Sheet(worksheet.name)
    for row in range(worksheet.nrows):
        if len(sheet.texts) > room or row * worksheet.ncols > MOST_CELLS_VISITED:
            raise sheet.too_big()
        for column, cell in enumerate(worksheet.row(row)):
            style = book.xf_list[cell.xf_index]
            colour = _xls_colour(book, style.background)
            number_format = book.format_map[style.format_key].format_str
            sheet.put(row, column, _xls_value(cell), colour=colour, number_format=number_format)
    return sheet


def _xls_value(cell: Any) -> Any:
    """xlrd gives truth values, errors and dates as numbers, which must not pass for votes."""
    import xlrd

    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return "#ERROR"
    if cell.ctype == xlrd.XL_CELL_DATE:
        return "#DATE"
    return cell.value


def _xls_colour(book: Any, background: Any) -> str:
    if not background.fill_pattern:
        return ""
    rgb = book.colour_map.get(background.pattern_colour_index)
    return f"#{bytes(rgb).hex().upper()}" if rgb else ""


def _hidden_in_xls(rows_or_columns: dict[int, Any]) -> list[range]:
    return [range(index, index + 1) for index, info in rows_or_columns.items() if info.hidden]
