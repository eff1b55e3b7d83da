import contextlib
import io
import json
import zlib
from base64 import urlsafe_b64encode
from dataclasses import replace
from pathlib import Path

import dimod
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gerry
from gerry.files.exports import write_qubo
from gerry.files.grids import read_grid, write_grid
from gerry.files.links import decode_link, encode_link
from gerry.files.plans import read_plan, write_plan
from gerry.files.runs import read_run, write_run
from gerry.ising.hamiltonian import Hamiltonian
from gerry.lesson.workspace import Workspace
from gerry.model.random_grids import random_grid
from tests.brute import small_problems

STORED = Path(__file__).parents[1] / "stored"
GRID = ((1, 0, 1, 1, 0), (0, 0, 1, 0, 1), (1, 1, 0, 0, 0), (0, 1, 0, 1, 1))
PLAN = ((1, 1, 1, 2, 2), (1, 1, 2, 2, 2), (3, 3, 3, 4, 4), (3, 3, 4, 4, 4))
PROBLEM = gerry.Problem.from_grid(GRID)


def text(table, separator=",", cell=str, end="\n"):
    return "".join(separator.join(map(cell, row)) + end for row in table)


def workbook(*sheets, merge=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    book.save(file := io.BytesIO())
    return file.getvalue()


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
    "R": lambda t: '"V1" "V2" "V3" "V4" "V5"\n'.replace(" ", ",") + text([(n, *row) for n, row in enumerate(t, 1)]),
    "column letters": lambda t: ",A,B,C,D,E\n" + text([(n, *row) for n, row in enumerate(t, 1)]),
    "named rows": lambda t: "Town,a1,a2,a3,a4,a5\n" + text([(f"Row {n}", *row) for n, row in enumerate(t)]),
    "xlsx": workbook,
    "xlsx with a merged title": lambda t: workbook([["Our town"], [], *t], merge="A1:E1"),
    "xlsx after a sheet of notes": lambda t: workbook([["Read me first"]], [[], *([None, *row] for row in t)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_like_the_clean_file(form):
    assert read_grid(FORMS[form](GRID)).value == GRID
    assert read_plan(FORMS[form](PLAN), PROBLEM).value == PLAN


@pytest.mark.parametrize("letters", ["BA", "ba", "BR", "OX", "ox"])
@pytest.mark.parametrize("separator", ["", ",", " "])
def test_letters_say_which_party_they_became(letters, separator):
    reading = read_grid(text(GRID, separator, letters.__getitem__))
    assert reading.value == GRID
    assert reading.notes == (f"{letters[1].upper()} was read as party A, and {letters[0].upper()} as party B.",)


@pytest.mark.parametrize(
    ("source", "most", "grid"),
    [
        ("1", 1, ((1,),)),
        (",,\n,1,0\n,0,1", 1, ((None, None, None), (None, 1, 0), (None, 0, 1))),
        ("# my grid\n0 1 1\n1 0 1", 1, ((0, 1, 1), (1, 0, 1))),
        (",0,1,2\n0,3,3,1\n1,0,2,2", 3, ((3, 3, 1), (0, 2, 2))),
        ("   0  1  2\n0  1  1  0\n1  0  0  1", 1, ((1, 1, 0), (0, 0, 1))),
        ("a,b\n1,0\n0,1", 1, ((1, 0), (0, 1))),
        ("0,1\n1,0", 1, ((0, 1), (1, 0))),
        ("0\n1\n1", 1, ((0,), (1,), (1,))),
        ("10110", 1, ((1, 0, 1, 1, 0),)),
        (",1\n0,", 1, ((None, 1), (0, None))),
        ("1,0\n,\n0,1", 1, ((1, 0), (None, None), (0, 1))),
        ("1.0\n.01", 1, ((1, None, 0), (None, 0, 1))),
        ("12\n7\n30", 50, ((12,), (7,), (30,))),
        ("AB\nB.", 3, ((3, 0), (0, None))),
        ("c1,c2,c3\n0,1,2\n3,3,3", 3, ((0, 1, 2), (3, 3, 3))),
    ],
)
def test_small_and_odd_grids(source, most, grid):
    assert read_grid(source, most).value == grid


@pytest.mark.parametrize(
    ("source", "most", "message"),
    [
        ("1,0,1\n1,0\n0,0,1", 1, "Row 2 has 2 cells, but other rows have 3"),
        ("1,0\n1,0,1\n0,0,1", 1, "Row 1 has 2 cells"),
        ("101\n10\n001", 1, "Row 2 has 2 cells"),
        ("0,1,2,3\n3,0,1,1", 3, "could be labels or votes"),
        ("0,3\n1,0\n2,2", 3, "could be labels or votes"),
        ("1,l,0\n0,0,1\n1,1,1", 1, "'l' at row 1, column 2"),
        ("1O101\n00101\n11100", 1, "'O' at row 1, column 2"),
        ("Title\n1,0\n0,2", 1, "'2' at row 3, column 2, but votes per cell is 1"),
        ("1;0,5\n0;1", 1, "'0,5' at row 1, column 2"),
        ("A,B\nX,A", 1, "'X' at row 2, column 1"),
        ("10\n11", 20, "could be one cell or 2"),
        ("1.000;5\n7;5", 1000, "could be 1 or 1000"),
        (workbook([[1, "=1-1"], [0, 1]]), 1, "formula at row 1, column 2"),
        (workbook([[1, 0], [1, None], [0, 1]], merge="A2:B2"), 1, "merged.* at row 2, column 2"),
        (workbook([[1, 0], [], [0, 1]]), 1, "Row 2 is empty"),
        (workbook([[1, 0]], [[0, 1]]), 1, "Several sheets"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", 1, "not a text file"),
        (b"", 1, "empty"),
        (workbook([[1, 0], [0, 2]], [[0, 1]]), 1, "Sheet 'Sheet': The grid has '2'"),
        ("AABBA\nABBAB\nAB__B", 1, "'_' at row 3, column 3"),
        ("DDRRD\nABBAB\nABBAB", 1, "'D' at row 1, column 1"),
        (" 110\n011 ", 1, "Row 1 starts with a space"),
        (",0,1,2\n0,1,0,1\n2,0,1,1\n3,1,1,1", 3, "headed like row labels"),
        (",0,1\n0,1,1\n1,0,1", 1, "could be labels or votes"),
    ],
    ids=lambda value: "xlsx" if isinstance(value, bytes) else None,
)
def test_what_is_ambiguous_or_wrong_names_the_cause(source, most, message):
    with pytest.raises(gerry.GerryError, match=message):
        read_grid(source, most)


@pytest.mark.parametrize("label", [lambda n: str(n - 1), lambda n: "-WXYZ"[n], lambda n: f"Ward {n * 7}"])
def test_plan_labels_from_zero_or_as_text(label):
    assert read_plan(text(PLAN, ",", label), PROBLEM).value == PLAN


def test_an_unfinished_plan_keeps_its_empty_edges():
    plan = read_plan(",,,,\n,1,1,,\n,2,2,,\n,,,,", PROBLEM).value
    assert plan == ((0,) * 5, (0, 1, 1, 0, 0), (0, 2, 2, 0, 0), (0,) * 5)


def test_a_plan_that_does_not_fit_is_refused():
    with pytest.raises(gerry.GerryError, match="5 rows and 5 columns, but the grid has 4 and 5"):
        read_plan(text([PLAN[0], *PLAN]), PROBLEM)
    with pytest.raises(gerry.GerryError, match="has 1 row and 5 columns"):
        read_plan(text(PLAN[:1]), PROBLEM)
    with pytest.raises(gerry.GerryError, match="'Z ward' at row 4, column 1 a slip"):
        read_plan(text(PLAN, ",", "-WXYZ".__getitem__).replace("\nY,Y,Z", "\nZ ward,Y,Z"), PROBLEM)


@settings(max_examples=300)
@given(small_problems(20), st.data())
def test_what_is_written_reads_back(small, data):
    problem = small.problem()
    assert read_grid(write_grid(problem.grid, small.votes_per_cell), small.votes_per_cell).value == problem.grid
    labels = data.draw(
        st.lists(st.integers(0, problem.district_count), min_size=len(small.cells), max_size=len(small.cells))
    )
    plan = problem.graph.to_grid(np.array(labels))
    assert np.array_equal(read_plan(write_plan(plan, problem), problem).value, plan)
    workspace = replace(Workspace.of(problem, "B", 2), drawn=plan, found=plan)
    assert decode_link(encode_link(workspace)) == workspace


def mutations(content):
    edits = st.lists(st.tuples(st.integers(0, len(content) - 1), st.binary(max_size=2)), min_size=1, max_size=3)

    def apply(changes):
        changed = bytearray(content)
        for place, replacement in changes:
            changed[place : place + 1] = replacement
        return bytes(changed)

    return edits.map(apply)


table_like = st.lists(st.sampled_from([*'0123AB.,,;;\t\n\n "x-#', "row", "1.0", "\r", "é"]), max_size=40).map("".join)


@settings(max_examples=1500)
@given(st.binary() | st.text() | table_like | mutations(text(GRID).encode()) | mutations(workbook(GRID)))
def test_any_bytes_give_a_table_or_our_own_error(source):
    with contextlib.suppress(gerry.GerryError):
        assert Workspace(read_grid(source, 3).value, votes_per_cell=3).shape[0] > 0
    for problem in (PROBLEM, gerry.Problem.from_grid([[1], [0]], 1), gerry.Problem.from_grid([[1, 0]], 1)):
        with contextlib.suppress(gerry.GerryError):
            assert np.shape(read_plan(source, problem).value) == problem.graph.shape


def pack(record):
    return "1." + urlsafe_b64encode(zlib.compress(json.dumps(record).encode())).decode()


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2),
    max_leaves=6,
)


@settings(max_examples=500)
@given(
    st.text()
    | mutations(encode_link(Workspace(GRID)).encode()).map(lambda code: code.decode("latin-1"))
    | st.builds(
        lambda name, value: pack({"grid": GRID, name: value}), st.sampled_from([*vars(Workspace(GRID)), "x"]), anything
    )
)
def test_any_link_gives_a_workspace_or_our_own_error(code):
    with contextlib.suppress(gerry.GerryError):
        workspace = decode_link(code)
        assert decode_link(encode_link(workspace)) == workspace


SAVED_RUN = (STORED / "run-1.json").read_text()


@settings(max_examples=500)
@given(st.sampled_from(sorted(json.loads(SAVED_RUN))), anything, st.booleans())
def test_any_damage_to_a_run_gives_a_run_or_our_own_error(name, value, in_update):
    record = json.loads(SAVED_RUN)
    (record["updates"][0] if in_update else record)[name] = value
    with contextlib.suppress(gerry.GerryError):
        result = read_run(json.dumps(record))
        assert gerry.score(result.problem, result.plan, result.party).seats[result.party] == result.seats


@pytest.mark.parametrize(
    "options", [{"method": "ising", "updates": 3, "stop_early": False}, {"seats": 1, "party": "B"}]
)
def test_a_run_opens_again_whole(options):
    result = gerry.solve(PROBLEM, **options)
    for encoding in ("utf-8", "utf-16"):
        assert write_run(read_run(write_run(result).encode(encoding))) == write_run(result)


def test_what_users_stored_in_version_1_still_opens():
    result = read_run(SAVED_RUN)
    assert (result.problem.grid, result.seats, result.status, len(result.updates)) == (GRID, 3, "optimal", 2)
    assert decode_link((STORED / "link-1.txt").read_text()) == Workspace(
        GRID, 5, 2, "queen", True, "favoured", "B", 3, PLAN, PLAN
    )


def test_a_run_with_a_false_claim_or_a_newer_version_is_refused():
    with pytest.raises(gerry.GerryError, match="do not match its map"):
        read_run(json.dumps(json.loads(SAVED_RUN) | {"seats": 4}))
    with pytest.raises(gerry.GerryError, match="newer version"):
        read_run(json.dumps(json.loads(SAVED_RUN) | {"version": 2}))


def test_the_largest_grid_fits_in_a_file_and_a_link():
    workspace = Workspace(random_grid(100, 100, votes_per_cell=9), votes_per_cell=9)
    plan = np.arange(10_000).reshape(100, 100) // 5 + 1
    assert read_grid(pd.DataFrame(workspace.grid).to_csv(), 9).value == workspace.grid
    assert decode_link(encode_link(replace(workspace, drawn=plan, found=plan.T))).grid == workspace.grid


def test_dimod_loads_the_qubo():
    hamiltonian, weights = Hamiltonian.of(PROBLEM), {"A": 2, "B": 1, "C": 0.5, "D": 1}
    assert dimod.BQM.from_serializable(json.loads(write_qubo(hamiltonian, weights))) == hamiltonian.model(weights)
