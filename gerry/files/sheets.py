"""What each kind of workbook holds: its visible sheets, cell by cell. Nothing here chooses among the cells."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from gerry import limits
from gerry.errors import GerryError, LimitError

WHITE = "#FFFFFF"
_EMPTY_CELLS = 2_000_000  # formatting can stretch a sheet far beyond its table
_STRICT = {
    b"purl.oclc.org/ooxml/spreadsheetml/main": b"schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}


@dataclass
class Sheet:
    """Rows and columns count from 0, and a range leaves out its end."""

    name: str
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    colours: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden: tuple[list[range], list[range]] = field(default_factory=lambda: ([], []))  # rows, columns
    merges: list[tuple[range, range]] = field(default_factory=list)

    def put(self, row: int, column: int, value: Any, colour: str = "", style: str = "") -> None:
        """`style` is the number format: 0.55 that shows as a percentage is 55%."""
        if "%" in style and type(value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", style):
            value = f"{100 * value:.10g}%"
        if text := "" if value is None else str(value).strip():
            self.texts[row, column] = text.removesuffix(".0") if isinstance(value, float) else text
        if colour and len(self.colours) <= 20 * limits.CELLS.default:
            self.colours[row, column] = colour

    def too_big(self) -> LimitError:
        return LimitError(f"The workbook, at sheet {self.name!r}, is past {limits.CELLS}.")


def read_xlsx(archive: zipfile.ZipFile, room: int) -> Iterator[Sheet]:
    import openpyxl  # slow to load, and only workbooks need it
    from openpyxl.utils import range_boundaries

    with zipfile.ZipFile(file := io.BytesIO(), "w") as usual:  # Strict Open XML differs in its namespaces
        for name in archive.namelist():
            part = archive.read(name)
            for strict, namespace in _STRICT.items():
                part = part.replace(strict, namespace)
            usual.writestr(name, part)
    values, formulas = (
        openpyxl.load_workbook(file, read_only=True, data_only=only, keep_links=False) for only in (True, False)
    )
    for page in (page for page in values.worksheets if page.sheet_state == "visible"):
        sheet, sources, visited = Sheet(page.title), formulas[page.title], 0
        page.reset_dimensions()  # the size that a file declares may be wrong
        sources.reset_dimensions()
        looks: dict[int, tuple[str, str]] = {}
        for r, (cells, written) in enumerate(zip(page.rows, sources.values, strict=True)):
            visited += len(cells) + 1
            if len(sheet.texts) > room or visited > _EMPTY_CELLS:
                raise sheet.too_big()
            for c, (cell, source) in enumerate(zip(cells, written, strict=True)):
                if cell.value is None and source not in (None, "") and cell.data_type != "str":
                    raise GerryError(
                        f"The formula at row {r + 1}, column {c + 1} has no saved value. "
                        "Open the workbook in a spreadsheet and save it again, or paste its values."
                    )
                if (style := getattr(cell, "_style_id", None)) is not None:
                    if style not in looks:
                        looks[style] = _fill(cell.fill), cell.number_format
                    sheet.put(r, c, cell.value, *looks[style])
        xml = archive.read(page._worksheet_path)
        for tag in re.findall(rb'<(?:\w+:)?(?:row|col) [^<>]*hidden="(?:1|true)"[^<>]*>', xml):
            ends = [int(end) for end in re.findall(rb' (?:r|min|max)="(\d+)"', tag)]
            sheet.hidden[b" min=" in tag].append(range(min(ends) - 1, max(ends)))
        for merge in re.findall(rb'mergeCell ref="(\w+:\w+)"', xml):
            left, top, right, bottom = range_boundaries(merge.decode())
            sheet.merges.append((range(top - 1, bottom), range(left - 1, right)))
        room -= len(sheet.texts)
        yield sheet


def _fill(fill: Any) -> str:
    if not getattr(fill, "patternType", None):
        return ""
    colour = fill.fgColor
    name = f"#{colour.rgb[2:].upper()}" if colour.type == "rgb" else f"#{colour.type}{colour.value}"
    name += f"{colour.tint:+.0%}" if colour.tint else ""
    return WHITE if name in ("#theme0", "#indexed9") else name


def read_xls(content: bytes, room: int) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    for page in (page for page in book if not page.visibility):
        sheet = Sheet(page.name, merges=[(range(*merge[:2]), range(*merge[2:])) for merge in page.merged_cells])
        for r in range(page.nrows):
            if len(sheet.texts) > room or r * page.ncols > _EMPTY_CELLS:
                raise sheet.too_big()
            for c, cell in enumerate(page.row(r)):
                look = book.xf_list[cell.xf_index]
                rgb = look.background.fill_pattern and book.colour_map.get(look.background.pattern_colour_index)
                kinds = {
                    xlrd.XL_CELL_BOOLEAN: bool(cell.value),
                    xlrd.XL_CELL_ERROR: "#ERROR",
                    xlrd.XL_CELL_DATE: "#DATE",
                }
                colour = f"#{bytes(rgb).hex().upper()}" if rgb else ""
                sheet.put(r, c, kinds.get(cell.ctype, cell.value), colour, book.format_map[look.format_key].format_str)
        for hidden, lines in zip(sheet.hidden, (page.rowinfo_map, page.colinfo_map), strict=True):
            hidden += [range(index, index + 1) for index, line in lines.items() if line.hidden]
        room -= len(sheet.texts)
        yield sheet


def read_ods(archive: zipfile.ZipFile, room: int) -> Iterator[Sheet]:
    from defusedxml.ElementTree import fromstring

    def own(element: Any) -> dict[str, str]:
        return {name.rpartition("}")[2]: value for name, value in element.items()}

    def runs(elements: Any, kind: str) -> Iterator[tuple[range, dict[str, str], Any]]:
        """One element can stand for many rows or columns."""
        end = 0
        for element in elements:
            start, end = end, end + int((says := own(element)).get(f"number-{kind}-repeated", 1))
            yield range(start, end), says, element

    if (xml := archive.read("content.xml")).count(b"<") > 25 * room:
        raise LimitError(f"A workbook this large is past {limits.CELLS}.")
    root = fromstring(xml)
    styles = {
        own(style)["name"]: {name: value for part in style for name, value in own(part).items()}
        for tree in (root, *(fromstring(archive.read(name)) for name in archive.namelist() if name == "styles.xml"))
        for style in tree.iterfind(".//{*}style")
    }
    for page in root.iterfind(".//{*}spreadsheet/{*}table"):
        if styles.get(own(page).get("style-name", ""), {}).get("display") == "false":
            continue
        sheet = Sheet(own(page).get("name", "Sheet"))
        lines = [list(runs(page.iterfind(f".//{{*}}table-{kind}"), f"{kind}s")) for kind in ("row", "column")]
        for hidden, found in zip(sheet.hidden, lines, strict=True):
            hidden += [span for span, says, _ in found if says.get("visibility", "visible") != "visible"]
        default = {c: says.get("default-cell-style-name", "") for span, says, _ in lines[1][:999] for c in span[:999]}
        for rows, _, row in lines[0]:
            for columns, says, cell in runs(row, "columns"):
                text = " ".join("".join(line.itertext()) for line in cell.iterfind("{*}p"))
                value = float(says["value"]) if "value" in says else says.get("boolean-value", text)
                if (size := len(rows) * len(columns)) + len(sheet.texts) > room and value != "":
                    raise sheet.too_big()
                if value == "" and (len(rows) > 500 or len(columns) > 500 or len(sheet.colours) + size > 10 * room):
                    continue  # the rest of the sheet
                for r, c in ((r, c) for r in rows for c in columns):
                    colour = styles.get(says.get("style-name", default.get(c, "")), {}).get("background-color", "")
                    percent = "%" if says.get("value-type") == "percentage" else ""
                    sheet.put(r, c, value, colour.replace("transparent", "").upper(), percent)
                down, across = (int(says.get(f"number-{kind}-spanned", 1)) for kind in ("rows", "columns"))
                if down * across > 1:
                    sheet.merges.append((range(rows[0], rows[0] + down), range(columns[0], columns[0] + across)))
        room -= len(sheet.texts)
        yield sheet
