"""A grid, a plan for it, and ways to save them."""

import io
import zipfile
from pathlib import Path

import openpyxl

import gerry
from gerry.files.grids.voters import read_voters
from gerry.files.tables import Reading

INPUTS = Path(__file__).parent / "inputs"
GRID = ((1, 0, 1, 1, 0), (0, 0, 1, 0, 1), (1, 1, 0, 0, 0), (0, 1, 0, 1, 1))
PLAN = ((1, 1, 1, 2, 2), (1, 1, 2, 2, 2), (3, 3, 3, 4, 4), (3, 3, 4, 4, 4))
PROBLEM = gerry.Problem.from_grid(GRID)


def read_grid(source, votes_per_cell=1):
    """The likeliest reading, with votes per cell as given."""
    reading = read_voters(source, votes_per_cell, keep_votes=True)[0]
    return Reading(reading.value.grid, reading.notes)


def text(table, separator=",", cell=str, end="\n"):
    """`cell` spells each value."""
    return "".join(separator.join(map(cell, row)) + end for row in table)


def workbook(*sheets, merge=None, edit=None):
    """An .xlsx file. `merge` is a range of the last sheet, and `edit` a function that changes that sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    if edit:
        edit(sheet)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ods(table, cell='office:value="{}"'.format, extra="", styles=""):
    """An .ods file. `cell` gives the attributes for a value, and `extra` is the XML of further rows."""
    rows = [ods_row("".join(f"<table:table-cell {cell(value)}/>" for value in row)) for row in table]
    rows.append(ods_row('<table:table-cell table:number-columns-repeated="16000"/>'))  # as spreadsheets pad a sheet
    namespaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "style", "fo", "text"))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(
            "content.xml",
            f'<office:document-content {namespaces}>{styles}<office:spreadsheet><table:table table:name="Map">'
            f"{''.join(rows)}{extra}</table:table></office:spreadsheet></office:document-content>",
        )
    return file.getvalue()


def ods_row(cells, attributes=""):
    return f"<table:table-row {attributes}>{cells}</table:table-row>"
