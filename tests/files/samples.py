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
    return "".join(separator.join(map(cell, row)) + end for row in table)


def workbook(*sheets, merge=None, edit=None):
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
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(table, cell='office:value="{}"'.format, extra="", styles=""):
    """`cell` gives a cell's attributes, and `extra` is the XML of further rows."""
    rows = text(table, "", lambda value: f"<table:table-cell {cell(value)}/>", "</table:table-row><table:table-row>")
    rest = '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    names = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "style", "fo"))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml",
            f'<office:document-content {names}>{styles}<office:spreadsheet><table:table table:name="Map">'
            f"<table:table-row>{rows}{rest}{extra}</table:table></office:spreadsheet></office:document-content>",
        )
    return file.getvalue()
