import numpy as np
import pytest
from openpyxl.styles import Color, PatternFill

import gerry
from gerry.files.grids.plans import read_plan
from tests.files.samples import GRID, INPUTS, PLAN, PROBLEM, ods, ods_row, read_grid, workbook

RGB = (Color("FF00B0F0"), Color("FF00B050"))
THEMES = (Color(theme=5), Color(theme=4))
TINTS = (Color(theme=4, tint=0.6), Color(theme=4, tint=0.4))


def paint(colours, table=GRID, offset=0, key=False):
    """An `edit` for `workbook`. Each value of `table` picks one of the `colours`, and `key` adds a legend."""

    def edit(sheet):
        cells = {(r, c): colours[value] for (r, c), value in np.ndenumerate(table)}
        if key:
            cells |= {(0, 6): colours[0], (1, 6): colours[1]}
            sheet.cell(1 + offset, 8 + offset, "Them")
            sheet.cell(2 + offset, 8 + offset, "Us")
        for (r, c), colour in cells.items():
            if colour:
                sheet.cell(r + 1 + offset, c + 1 + offset).fill = PatternFill("solid", fgColor=colour)

    return edit


@pytest.mark.parametrize("colours", [RGB, THEMES, TINTS, (Color(theme=0), Color("FF000000"))])
@pytest.mark.parametrize(
    ("rows", "options"), [([], {}), ([["Our town"]], {"offset": 2, "key": True}), ([[1] * 5] * 4, {})]
)
def test_two_colours_are_two_parties(colours, rows, options):
    reading = read_grid(workbook(rows, edit=paint(colours, **options)))
    assert reading.value == GRID
    assert "was read as party A" in reading.notes[-1]


@pytest.mark.parametrize("table", [GRID, PLAN])
@pytest.mark.parametrize("cell", [int, "BA".__getitem__, ["Rep", "Dem"].__getitem__])
def test_values_outrank_colours(table, cell):
    colours = [Color(theme=n + 4) for n in range(5)]
    assert read_grid(workbook([list(map(cell, row)) for row in GRID], edit=paint(colours, table))).value == GRID


def test_colours_as_districts_or_too_few_or_too_many():
    source = workbook([], edit=paint([Color(theme=n + 4) for n in range(5)], PLAN))
    assert read_plan(source, PROBLEM).value == PLAN
    with pytest.raises(gerry.GerryError, match="A grid has two parties"):
        read_grid(source)
    with pytest.raises(gerry.GerryError, match="no second symbol or colour"):
        read_grid(workbook([], edit=paint([None, RGB[0]])))


def test_hidden_rows_and_columns_are_left_out():
    def hide(sheet):
        sheet.row_dimensions[2].hidden = True
        sheet.column_dimensions.group("B", "C", hidden=True)

    rows = [(row[0], 1, 1, *row[1:]) for row in (GRID[0], GRID[0], *GRID[1:])]
    reading = read_grid(workbook(rows, edit=hide))
    assert reading.value == GRID
    assert reading.notes == (
        "Hidden rows were left out: 1, from row 2.",
        "Hidden columns were left out: 2, from column 2.",
    )


@pytest.mark.parametrize(("style", "values"), [("0.0%", [0.07, 1]), ('0"%"', [7, 100])])
def test_percentages_by_number_format(style, values):
    def edit(sheet):
        for cell in sheet[1]:
            cell.number_format = style

    assert read_grid(workbook([values], edit=edit), 100).value == ((7, 100),)


def test_ods_shows_percentages_colours_and_hidden_rows():
    hidden = ods_row('<table:table-cell office:value="1"/>', 'table:visibility="collapse"')
    shares = ods(GRID, cell='office:value-type="percentage" office:value="{}"'.format, extra=hidden)
    assert np.array_equal(read_grid(shares, 100).value, 100 * np.array(GRID))

    style = '<style:style style:name="s{}"><style:p fo:background-color="{}"/></style:style>'.format
    coloured = ods(GRID, cell='table:style-name="s{}"'.format, styles=style(0, "#ff0000") + style(1, "#0000ff"))
    assert read_grid(coloured).value == GRID


def repeated(cell='office:value="1"', content="", rows=1, columns=1):
    """The XML of an .ods row in which one cell is repeated."""
    xml = f'<table:table-cell {cell} table:number-columns-repeated="{columns}">{content}</table:table-cell>'
    return ods_row(xml, f'table:number-rows-repeated="{rows}"')


@pytest.mark.parametrize(
    "rows",
    [
        repeated(columns=999_999_999),
        repeated(rows=1_000_000),
        repeated(rows=50_000, columns=1_000),
        repeated(columns=1_000) + repeated(cell="", rows=1_000_000) + repeated(),
    ],
    ids=["across", "down", "both ways", "a gap"],
)
def test_repeats_in_an_ods_count_towards_the_limit(rows):
    with pytest.raises(gerry.LimitError):
        read_grid(ods([], extra=rows))


def test_long_text_that_an_ods_repeats_counts_as_unpacked():
    rows = repeated('office:value-type="string"', f"<text:p>{'x' * 10_000} </text:p>", columns=10_000)
    with pytest.raises(gerry.LimitError, match="GERRY_MAX_UNPACKED_MB"):
        read_grid(ods([], extra=rows))


def test_an_ods_that_repeats_a_cell_no_times_is_damaged():
    with pytest.raises(gerry.GerryError, match="damaged"):
        read_grid(ods([], extra=repeated(rows=10**12, columns=0)))


def test_an_ods_may_be_padded_with_any_number_of_empty_cells():
    assert read_grid(ods(GRID, extra=repeated(cell="", rows=1_000_000, columns=16_000))).value == GRID


def test_an_error_in_an_ods_is_no_blank_cell():
    error = repeated('office:value-type="string" office:string-value=""', "<text:p>#N/A</text:p>", columns=5)
    with pytest.raises(gerry.GerryError, match="'#N/A' at row 3, column 1"):
        read_grid(ods([], extra=repeated(columns=5) + error + repeated(rows=2, columns=5)))


@pytest.mark.parametrize("name", ["shares_hidden_column.xls", "colours.xls"])
def test_xls(name):
    assert np.array_equal(read_grid((INPUTS / name).read_bytes(), 100).value, 100 * np.array(GRID))
