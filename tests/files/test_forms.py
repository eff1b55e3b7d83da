"""Ways to save a table, which grids and plans share."""

import json

import numpy as np
import pandas as pd
import pytest

from gerry.files.grids.plans import read_plan
from tests.files.samples import GRID, PLAN, PROBLEM, ods, read_grid, text, workbook


def numbered(table):
    """Each row after its number, from 1."""
    return [(number, *row) for number, row in enumerate(table, 1)]


def between_bars(table, end="\n"):
    return text([("", *row, "") for row in table], "|", end=end)


FORMS = {
    "csv": text,
    "tsv from a spreadsheet": lambda t: text(t, "\t", end="\r\n"),
    "semicolons and decimal commas": lambda t: text(t, ";", "{},0".format),
    "quoted decimal commas": lambda t: text(t, ",", '"{},0"'.format),
    "decimal points": lambda t: text(t, ", ", "{}.0".format),
    "numpy.savetxt": lambda t: text(t, " ", "{:.18e}".format),
    "bare digits": lambda t: text(t, ""),
    "bare digits with a title": lambda t: "My town, 2024\n" + text(t, ""),
    "byte-order mark": lambda t: text(t).encode("utf-8-sig"),
    "utf-16": lambda t: text(t, "\t").encode("utf-16"),
    "utf-16 with no mark": lambda t: text(t).encode("utf-16-be"),
    "title in cp1252": lambda t: ("Wählerkarte;;;;\n" + text(t, ";")).encode("cp1252"),
    "title in shift-jis": lambda t: ("選挙区の地図\n\n" + text(t)).encode("shift-jis"),
    "sep line": lambda t: "sep=;\n" + text(t, ";"),
    "old mac line ends": lambda t: text(t, end="\r"),
    "double spaced": lambda t: text(t, end="\n\n"),
    "trailing empty rows": lambda t: text(t) + ",,,,\n,,,,\n\n",
    "trailing commas": lambda t: text(t, end=",\n"),
    "code fence": lambda t: f"```csv\n{text(t)}```\n",
    "pandas": lambda t: pd.DataFrame(t).to_csv(),
    "pandas header": lambda t: pd.DataFrame(t).to_csv(index=False),
    "pandas index": lambda t: pd.DataFrame(t).to_csv(header=False),
    "R": lambda t: '"V1","V2","V3","V4","V5"\n' + text(numbered(t)),
    "column letters": lambda t: ",A,B,C,D,E\n" + text(numbered(t)),
    "named rows": lambda t: "Town,a1,a2,a3,a4,a5\n" + text([(f"Row {n}", *row) for n, row in enumerate(t)]),
    "bars at the edges": lambda t: "".join(f"| {line} |\n" for line in text(t, " | ").splitlines()),
    "markdown with no edges": lambda t: "a | b | c | d | e\n:-|:-|:-|:-|:-\n" + text(t, " | "),
    "markdown with a title": lambda t: "# Our town\n\n| | | | | |\n|-|-|-|-|-|\n" + between_bars(t),
    "drawn borders": lambda t: "+--+--+\n" + between_bars(t, end="\n+--+--+\n"),
    "saved from B2": lambda t: ",,,,,\r\n" + text([("", *row) for row in t], end="\r\n"),
    "pasted from C3": lambda t: text([[""] * 7] * 2 + [("", "", *row) for row in t], "\t"),
    "json": json.dumps,
    "json, a cell a line": lambda t: json.dumps(t, indent=2),
    "python": lambda t: f"# our town\ngrid = {t}\n",
    "numpy str": lambda t: str(np.array(t, float)),
    "numpy repr": lambda t: repr(np.array(t, np.int8)),
    "numpy scalars": lambda t: str([list(row) for row in np.array(t)]),
    "a list a line": lambda t: "".join(f"{list(row)}\n" for row in t),
    "a list of strings": lambda t: json.dumps(text(t, "").split()),
    "ods": ods,
    "xlsx": workbook,
    "xlsx with a merged title": lambda t: workbook([["Our town"], [], *t], merge="A1:E1"),
    "xlsx after a sheet of notes": lambda t: workbook([["Read me first"]], [[], *([None, *row] for row in t)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_like_the_clean_file(form):
    assert read_grid(FORMS[form](GRID)).value == GRID
    assert read_plan(FORMS[form](PLAN), PROBLEM).value == PLAN
