import errno
import io
import json
import os
import shutil
import sys
from contextlib import ExitStack

import pandas as pd
import pytest

import gerry
from gerry.cli import main, output
from gerry.files.grids.voters import write_grid
from gerry.files.maps.states import TABLE
from gerry.search.result import Progress
from gerry.solving import solve
from tests.brute import Small
from tests.files.samples import INPUTS
from tests.generated import generated_map

GRID = [[1, 1, 0, None], [1, 1, 0, 0], [0, 0, 1, None]]


@pytest.fixture
def gerry_(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "grid.csv").write_text("1,1,0,\n1,1,0,0\n0,0,1,\n")
    (tmp_path / "plan.csv").write_text("a,a,b,\nc,c,b,d\ne,e,d,\n")

    def run(line):
        code = 0
        try:
            main(line.split())
        except SystemExit as exit:
            code = exit.code
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize("method", ["auto", "exact", "recom --work 5000", "ising --updates 3"])
def test_solve_prints_one_json_object(gerry_, method):
    code, out, _ = gerry_(f"solve grid.csv --district-size 2 --adjacency queen --party B --json --method {method}")
    small, answer = Small(GRID, 2, adjacency="queen"), json.loads(out)
    assert (code, answer["seats"]) == (0, max(small.by_seats("B")))
    assert small.seats_if_valid(answer["plan"], "B") == answer["seats"] <= answer["upper_bound"]


def test_solve_in_words(gerry_):
    _, out, err = gerry_("solve grid.csv --district-size 5")
    assert "Party A wins 1 of 2 seats. Proven optimal" in out
    assert "2 cells are blank" in err
    assert "No valid map exists" in gerry_("solve grid.csv --district-size 2 --adjacency diagonal")[1]


def test_the_bar_counts_no_seats_until_there_is_a_plan(gerry_, monkeypatch):
    def solve_with_reports(*arguments, progress, **options):
        progress(Progress(fraction=0.1, plan=None, seats=None, upper_bound=0))
        progress(Progress(fraction=0.2, plan=None, seats=0, upper_bound=2))
        return solve(*arguments, **options)

    monkeypatch.setattr(output, "QUIET_SECONDS", 0)
    monkeypatch.setattr(output, "LOG_SECONDS", 0)
    monkeypatch.setattr(gerry, "solve", solve_with_reports)
    err = gerry_("solve grid.csv")[2]
    assert "10% no valid plan yet\n" in err
    assert "20% best so far 0 seats, at most 2\n" in err


def test_census(gerry_):
    answer = json.loads(gerry_("census grid.csv --district-size 5 --json")[1])
    assert answer["by_seats"] == {str(seats): plans for seats, plans in Small(GRID).by_seats("A").items()}
    assert gerry_("census grid.csv --district-size 5")[1].startswith(f"{answer['total']} valid plans")


def test_score(gerry_):
    answer = json.loads(gerry_("score grid.csv plan.csv --district-size 2 --adjacency queen --json")[1])
    assert (answer["valid"], answer["seats"], answer["metrics"]["efficiency_gap"]) == (True, {"A": 2, "B": 2}, 0)
    assert "with 1 tied" in gerry_("score grid.csv plan.csv --district-size 2 --adjacency queen")[1]
    assert "INVALID:\nDistrict 4 is in 2 pieces" in gerry_("score grid.csv plan.csv --district-size 2")[1]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve missing.csv", "Cannot read missing.csv"),
        ("solve .", "Cannot read ."),
        ("solve grid.csv --district-size 3", "sizes that would work: 1, 2, 5, 10"),
        ("solve plan.csv", "plan.csv: "),
        ("solve grid.csv --adjacency king", "'king' is not one of"),
        ("solve grid.csv --seats -1", "Seats must be"),
        ("solve grid.csv --sampler tabu", "option of the ising method"),
        ("solve grid.csv --votes-per-cell 5000", "GERRY_MAX_VOTES_PER_CELL"),
        ("score grid.csv", "Missing argument"),
        ("study enclaves --budget quick --out grid.csv", "grid.csv"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(gerry_, line, message):
    code, out, err = gerry_(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize(
    "case", [json.loads(line) for line in (INPUTS / "expected.jsonl").read_text().splitlines()], ids=lambda c: c["file"]
)
def test_files_as_people_bring_them(gerry_, monkeypatch, case):
    monkeypatch.chdir(INPUTS)
    code, out, err = gerry_(" ".join(["solve", case["file"], *case["flags"], "--json"]))
    refusals = {"precincts.csv": "is a list", "slip_first_comment.txt": "ABBAB north", "onetwo.csv": "1 and 2 stand"}
    if case["file"] in refusals:
        assert (code, case["may_refuse"]) == (2, True)
        assert refusals[case["file"]] in err
    elif case["either_party"]:
        assert json.loads(out)["problem"]["grid"] in (case["grid"], [[1 - v for v in row] for row in case["grid"]])
        assert "was read as party A" in err
    else:
        assert json.loads(out)["problem"]["grid"] == case["grid"]


def test_a_run_brings_its_rules_and_flags_outrank_them(gerry_, tmp_path):
    saved = gerry_("solve grid.csv --district-size 2 --adjacency queen --periodic --party B --seats 1 --json")[1]
    (tmp_path / "run.json").write_text(saved)
    run = json.loads(saved)
    assert json.loads(gerry_("solve run.json --json")[1])["problem"] == run["problem"]
    changed = json.loads(gerry_("solve run.json --district-size 5 --party A --no-periodic --json")[1])
    assert changed["problem"] == run["problem"] | {"district_size": 5, "party": "A", "periodic": False}
    assert json.loads(gerry_("census run.json --json")[1])["party"] == "B"
    for grid in ("grid.csv", "run.json"):
        assert json.loads(gerry_(f"score {grid} run.json --json")[1])["seats"]["B"] == run["seats"]
    assert "INVALID" in gerry_("score grid.csv run.json --district-size 5")[1]


def test_a_saved_grid_brings_its_votes_per_cell(gerry_, tmp_path):
    (tmp_path / "votes.csv").write_text(write_grid(((7, 2, 0, 9, 5),), 9))
    for flag, most in (("", 9), ("--votes-per-cell 20", 20)):
        problem = json.loads(gerry_(f"solve votes.csv {flag} --json")[1])["problem"]
        assert (problem["grid"], problem["votes_per_cell"]) == ([[7, 2, 0, 9, 5]], most)


@pytest.fixture
def no_work(monkeypatch):
    for name in ("solve", "sample_plans"):
        monkeypatch.setattr(gerry, name, lambda *_, **__: pytest.fail("The work began."))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve grid.csv --out grid.csv", "would replace grid.csv"),
        ("solve grid.csv --out ../FOLDER/grid.csv", "would replace grid.csv"),
        ("sample grid.csv --out linked.csv", "would replace grid.csv"),
        ("solve map.shp --table grid.csv --out grid.csv", "would replace grid.csv"),
        ("sample map.shp --like plan.csv --out plan.csv", "would replace plan.csv"),
        ("solve grid.csv --out states.csv", "would replace states.csv"),
        ("solve grid.csv --out missing/plan.csv", "no such folder"),
        ("sample grid.csv --out missing/rows.csv", "no such folder"),
        ("sample grid.csv --out .", "It is a folder"),
        ("sample grid.csv --out rows.HTML", "written as CSV"),
        ("sample grid.csv --out rows.json.gz", "written as CSV"),
    ],
)
def test_a_bad_out_is_refused_before_the_work(gerry_, no_work, tmp_path, monkeypatch, line, message):
    os.link("grid.csv", "linked.csv")
    monkeypatch.setenv("GERRY_STATES", shutil.copy(TABLE, "states.csv"))
    before = contents(tmp_path)
    code, out, err = gerry_(line.replace("FOLDER", tmp_path.name))
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert contents(tmp_path) == before


def test_every_part_of_a_shapefile_is_an_input(gerry_, no_work):
    generated_map(30).to_file("map.shp")
    assert "would replace map.dbf" in gerry_("sample map.shp --districts 2 --out map.dbf")[2]


@pytest.mark.parametrize("command", ["solve", "sample --steps 8 --jobs 1"])
@pytest.mark.parametrize(
    ("fault", "exit_code", "message"),
    [(OSError(errno.ENOSPC, "No space"), 2, "Cannot write plan.csv: No space."), (KeyboardInterrupt(), 130, "")],
)
def test_the_result_is_printed_though_it_is_not_saved(
    gerry_, tmp_path, monkeypatch, command, fault, exit_code, message
):
    def fail(_):
        raise fault

    before = contents(tmp_path)
    monkeypatch.setattr(os, "fsync", fail)
    code, out, err = gerry_(f"{command} grid.csv --district-size 5 --out plan.csv --json")
    assert code == exit_code
    assert message in err
    assert json.loads(out)
    assert contents(tmp_path) == before


@pytest.mark.skipif(sys.platform != "win32", reason="Only Windows lets a program lock others out of a file.")
@pytest.mark.parametrize("opened", ["before", "meanwhile"])
def test_a_file_that_is_open_in_a_spreadsheet_is_left_alone(gerry_, tmp_path, monkeypatch, opened):
    import _winapi

    def open_as_excel_does():
        others_may_only_read = 1
        handle = _winapi.CreateFile(
            "plan.csv", _winapi.GENERIC_READ, others_may_only_read, 0, _winapi.OPEN_EXISTING, 0, 0
        )
        held.callback(_winapi.CloseHandle, handle)

    def solve_meanwhile(*arguments, **options):
        open_as_excel_does()
        return solve(*arguments, **options)

    before = contents(tmp_path)
    monkeypatch.setattr(gerry, "solve", solve_meanwhile)
    with ExitStack() as held:
        if opened == "before":
            open_as_excel_does()
        code, out, err = gerry_("solve grid.csv --district-size 5 --out plan.csv")
    assert (code, contents(tmp_path)) == (2, before)
    assert "such as Excel, close it" in err
    assert ("Party A wins" in out) == (opened == "meanwhile")


def test_a_name_that_the_output_cannot_spell_is_escaped(gerry_, monkeypatch):
    """As on Windows, when the output goes to a file."""
    generated_map(30).assign(county="Łódź", plan=[1, 2] * 15).to_file("map.geojson")
    stdout = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", stdout)
    assert gerry_("score map.geojson plan --votes DEM REP --population TOTPOP")[0] == 0
    assert r"\u0141ód\u017a (2)" in stdout.buffer.getvalue().decode("cp1252")


def test_with_no_plan_only_a_run_is_written(gerry_, tmp_path):
    impossible = "solve grid.csv --district-size 2 --adjacency diagonal"
    before = contents(tmp_path)
    code, _, err = gerry_(f"{impossible} --out plan.csv")
    assert (code, contents(tmp_path)) == (0, before)
    assert "no plan to write" in err
    gerry_(f"{impossible} --out run.json")
    assert gerry.load("run.json").status == "infeasible"


@pytest.mark.parametrize("name", ["rows", "rows.txt", "rows.csv.gz", "rows.csv.zip"])
def test_a_sample_is_compressed_if_its_name_says_so(gerry_, name):
    gerry_(f"sample grid.csv --district-size 5 --steps 8 --jobs 1 --out {name}")
    assert len(pd.read_csv(name)) == 8
