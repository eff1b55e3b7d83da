"""The visible sheets of an OpenDocument workbook (.ods), which is a zip of XML files."""

import zipfile
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from gerry import limits
from gerry.errors import LimitError
from gerry.files.sheets import CellRange, Sheet

Styles = dict[str, dict[str, str]]
"""The properties of each style, by its name."""

# These keep the work small. Each is far more than a real table needs.
_TAGS_PER_CELL = 25
_COLOURS_PER_CELL = 10
_LONGEST_EMPTY_REPEAT = 500  # a longer one is the rest of the sheet, and no part of the table
_STYLED_COLUMNS = 999  # those whose default style is looked up


class _Repeat(NamedTuple):
    """A row, a column or a cell. One element of the XML stands for all the equal ones that follow each other."""

    indices: range
    attributes: dict[str, str]
    element: Element


def read_ods(archive: zipfile.ZipFile, room: int) -> Iterator[Sheet]:
    """`room` is the most filled cells in all sheets together."""
    from defusedxml.ElementTree import fromstring

    xml = archive.read("content.xml")
    if xml.count(b"<") > _TAGS_PER_CELL * room:
        raise LimitError(f"A workbook this large is past {limits.CELLS}.")
    content = fromstring(xml)
    styles = _read_styles(content)
    if "styles.xml" in archive.namelist():
        styles |= _read_styles(fromstring(archive.read("styles.xml")))

    for table in content.iterfind(".//{*}spreadsheet/{*}table"):
        style = styles.get(_attributes(table).get("style-name", ""), {})
        if style.get("display") == "false":
            continue
        sheet = _read_sheet(table, styles, room)
        room -= len(sheet.texts)
        yield sheet


def _read_sheet(table: Element, styles: Styles, room: int) -> Sheet:
    rows = _repeats(table.iterfind(".//{*}table-row"), "number-rows-repeated")
    columns = _repeats(table.iterfind(".//{*}table-column"), "number-columns-repeated")
    column_styles = _default_styles(columns)
    sheet = Sheet(_attributes(table).get("name", "Sheet"), hidden_rows=_hidden(rows), hidden_columns=_hidden(columns))

    for row in rows:
        for cell in _repeats(row.element, "number-columns-repeated"):
            cells = CellRange(rows=row.indices, columns=cell.indices)
            value = _value(cell)
            if value != "" and len(sheet.texts) + _size(cells) > room:
                raise sheet.too_big()
            if value == "" and _is_background(cells, sheet, room):
                continue
            number_format = "%" if cell.attributes.get("value-type") == "percentage" else ""
            for r in cells.rows:
                for c in cells.columns:
                    colour = _colour(styles, cell.attributes.get("style-name", column_styles.get(c, "")))
                    sheet.put(r, c, value, colour=colour, number_format=number_format)
            _add_merge(sheet, cells, cell.attributes)
    return sheet


def _value(cell: _Repeat) -> float | str:
    if "value" in cell.attributes:
        return float(cell.attributes["value"])
    if "boolean-value" in cell.attributes:
        return cell.attributes["boolean-value"]
    paragraphs = ["".join(paragraph.itertext()) for paragraph in cell.element.iterfind("{*}p")]
    return " ".join(paragraphs).strip()  # here, or `Sheet.put` would make a copy for each repeat


def _is_background(empty_cells: CellRange, sheet: Sheet, room: int) -> bool:
    """Whether these empty cells are too many to be a part of a table that is drawn in colours."""
    longest_side = max(len(empty_cells.rows), len(empty_cells.columns))
    colour_count = len(sheet.colours) + _size(empty_cells)
    return longest_side > _LONGEST_EMPTY_REPEAT or colour_count > _COLOURS_PER_CELL * room


def _add_merge(sheet: Sheet, cells: CellRange, attributes: dict[str, str]) -> None:
    height = int(attributes.get("number-rows-spanned", 1))
    width = int(attributes.get("number-columns-spanned", 1))
    if height * width > 1:
        top = cells.rows[0]
        left = cells.columns[0]
        sheet.merges.append(CellRange(rows=range(top, top + height), columns=range(left, left + width)))


def _hidden(rows_or_columns: list[_Repeat]) -> list[range]:
    return [each.indices for each in rows_or_columns if each.attributes.get("visibility", "visible") != "visible"]


def _read_styles(root: Element) -> Styles:
    styles = {}
    for style in root.iterfind(".//{*}style"):
        properties: dict[str, str] = {}
        for group in style:
            properties |= _attributes(group)
        styles[_attributes(style)["name"]] = properties
    return styles


def _default_styles(columns: list[_Repeat]) -> dict[int, str]:
    """For each column, the name of the style that its cells have unless they name their own."""
    names = {}
    for column in columns[:_STYLED_COLUMNS]:
        for index in column.indices[:_STYLED_COLUMNS]:
            names[index] = column.attributes.get("default-cell-style-name", "")
    return names


def _colour(styles: Styles, name: str) -> str:
    colour = styles.get(name, {}).get("background-color", "")
    return "" if colour == "transparent" else colour.upper()


def _repeats(elements: Iterable[Element], count_attribute: str) -> list[_Repeat]:
    repeats = []
    start = 0
    for element in elements:
        attributes = _attributes(element)
        times = int(attributes.get(count_attribute, 1))
        if times < 1:  # the size would then be 0, however long the other side is
            raise ValueError("a repeat must be at least 1")
        end = start + times
        repeats.append(_Repeat(range(start, end), attributes, element))
        start = end
    return repeats


def _attributes(element: Element) -> dict[str, str]:
    """By their names without the namespace, which ElementTree puts before each in braces."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _size(cells: CellRange) -> int:
    return len(cells.rows) * len(cells.columns)
