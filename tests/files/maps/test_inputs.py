"""Map files as people bring them. The small ones in inputs/ were made for this project."""

import io
import json
from pathlib import Path

import geopandas
import networkx as nx
import pandas
import pytest

import gerry
from gerry.cli import main
from gerry.files.exports import write_geojson, write_table
from gerry.files.maps.guessing import guess
from gerry.files.maps.plan_files import read_any_plan
from gerry.files.maps.reading import read_map
from tests.files.maps.samples import frame, noted, squares, units, zipped
from tests.files.samples import workbook

INPUTS = Path(__file__).parent / "inputs"
CASES = [json.loads(line) for line in (INPUTS / "expected.jsonl").read_text().splitlines()]
A, B = [40, 35, 10, 30, 20, 15], [20, 25, 50, 30, 35, 45]


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(INPUTS)

    def command(*arguments):
        try:
            main([*map(str, arguments), "--json"])
        except SystemExit:
            return None, capsys.readouterr().err
        out, err = capsys.readouterr()
        return json.loads(out), err

    return command


def contains(whole, part):
    return all(contains(whole[key], value) for key, value in part.items()) if isinstance(part, dict) else whole == part


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(case["args"]))
def test_each_input_gets_its_answer_or_a_refusal(run, case):
    answer, err = run(*case["args"])
    if answer is None:
        assert case["may_refuse"] and case["says"] in err
    else:
        assert case["answer"] is not None and contains(answer, case["answer"])


def six(**columns):
    table = frame(squares(2, 3), **columns)
    return table.drop(columns=[name for name in ("TOTPOP", "DEM", "REP") if name not in columns])


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"Iscritti": [90, 80, 85, 99, 71, 88], "Schede": [60, 41, 62, 70, 30, 75]}, "at least Schede in every"),
        ({"Bureau": [11, 12, 13, 14, 15, 16], "Alder": A}, "Bureau looks like ids or codes"),
        ({"Kreis": [3, 3, 3, 50, 50, 50], "Alder": A}, "Kreis looks like ids or codes"),
        ({"North": [42.1, 42.3, 42.2, 43.0, 42.8, 42.4], "Alder": A}, "coordinates"),
        ({"Biden": [400, 35, 100, 300, 200, 150], "Peters": [410, 33, 97, 305, 190, 155]}, "rise and fall together"),
        ({"PRES20D": A, "SEN20D": B}, "No two columns"),
        ({"Smith2016": A, "Jones2020": B}, "No two columns"),
        ({"MALE": A, "FEMALE": B}, "No two columns"),
        ({"TOTPOP": [9, 200, 50, 90, 70, 30], "dem": A, "rep": [100 - a for a in A]}, "percentages"),
        ({"TOTPOP": 10, "DEM": A, "REP": B}, "times the population"),
        ({"DEM20": [*A[:5], -2], "REP20": B, "DEM16": A, "REP16": B}, "-2 for unit 05"),
    ],
)
def test_a_guess_that_the_values_do_not_bear_out_is_not_made(columns, cause):
    guessed = guess(read_map(six(**columns)))
    assert not guessed.elections and cause in guessed.votes_doubt


def test_a_refusal_lists_the_columns_and_the_flags_and_named_columns_only_get_a_warning(run):
    _, err = run("solve", "shares.geojson", "--districts=2")
    assert "votes (230)" in err and "--votes COLUMN COLUMN" in err
    answer, err = run("solve", "shares.geojson", "--districts=2", "--votes", "dem", "rep", "--population=none")
    assert answer["problem"]["columns"][0] == "dem + rep" and "Warning: dem and rep look like shares" in err
    with pytest.warns(UserWarning, match="HISP_POP looks like a part of TOTAL"):
        gerry.Problem.from_map(INPUTS / "part_population.geojson", 2, "HISP_POP", ("PRES20D", "PRES20R"))


def test_a_bad_cell_in_the_population_is_named_and_real_votes_stand_behind_shares():
    guessed = guess(read_map(six(TOTPOP=["99"] * 5 + ["***"], POP_ACS=98, DEM=A, REP=B)))
    assert guessed.population is None and "'***' for unit 05" in guessed.population_doubt
    shares = {"PRES24D": [0.6] * 6, "PRES24R": [0.4] * 6}
    assert guess(read_map(six(**shares, GOV18D=A, GOV18R=B))).elections[0].columns == ("GOV18D", "GOV18R")


def test_only_a_legislatures_plan_is_called_enacted_and_a_comptroller_is_no_composite():
    guessed = guess(read_map(INPUTS / "school_district.geojson"))
    assert (guessed.plans, guessed.enacted) == ({"SCHOOLDIST": 3, "WARD": 2}, ())
    assert guess(read_map(INPUTS / "comptroller.geojson")).elections[0].label == "COMP18"


def test_a_frames_index_gives_the_ids():
    table = geopandas.read_file(INPUTS / "index_ids.geojson").set_index("pct")
    for each in (table, table.rename_axis(None)):
        assert gerry.Problem.from_map(each, 2, "TOTPOP", ("PRES20D", "PRES20R")).units == tuple("abcdef")


def test_zero_is_a_district_unless_the_plan_is_whole_without_it(run):
    answer, err = run("score", "six.geojson", "zero_unassigned.csv")
    assert answer["valid"] and "If 0 means no district" in err
    answer, err = run("score", "six.geojson", "zero_unassigned.csv", "--districts=2")
    assert (answer["faults"][0]["units"], answer["seats"]) == (["c", "f"], None) and "0 was read as no district" in err


def test_districts_keep_their_names(run):
    answer, _ = run("score", "six.geojson", "named_districts.csv", "--districts=2")
    assert [each["name"] for each in answer["districts"]] == ["1A", "1B", "2"]
    assert answer["faults"][0]["message"].startswith("District 1A is too small")
    problem = gerry.Problem.from_map(INPUTS / "six.geojson", 3, "TOTPOP", ("PRES20D", "PRES20R"))
    plan = read_any_plan(zipped({"plan.csv": (INPUTS / "named_districts.csv").read_bytes()}), problem.source).labels
    assert write_table(problem, plan).split()[1:4] == ["a,1A", "b,1B", "c,2"]
    assert geopandas.read_file(io.StringIO(write_geojson(problem, plan))).district.tolist() == ["1A", "1B", "2"]
    assert gerry.score(problem, plan).to_frame().district.tolist() == ["1A", "1B", "2"]


def test_a_plan_with_faults_is_scored_beside_them():
    problem = gerry.Problem.from_map(six(TOTPOP=[100, 100, 7, 100, 100, 0], DEM=A, REP=B), 2, "TOTPOP", ("DEM", "REP"))
    scored = gerry.score(problem, [1, 2, 1, 1, 2, 0])
    assert (scored.valid, scored.seats, scored.metrics["cut_edges"]) == (False, {"A": 0, "B": 2}, 3)
    (stray,) = (fault for fault in scored.faults if fault.kind == "in_pieces")
    assert (stray.units, stray.pieces) == (("02",), (7,)) and "population of 7." in stray.message
    assert gerry.score(problem, [1, 2, 0, 1, 2, 2]).seats is None


@pytest.mark.parametrize("column", ["GEOID", "OBJECTID"])
def test_a_graphs_plan_fits_under_either_of_its_ids(column):
    """OBJECTID is the node's key plus one."""
    graph = nx.path_graph(6)
    for node in graph:
        graph.nodes[node].update({column: f"g{node}" if column == "GEOID" else node + 1}, TOTPOP=99, DEM=4, REP=3)
    both, plan = (units(graph), units(graph, id=column)), [1, 1, 1, 2, 2, 2]
    for written in both:
        text = write_table(gerry.Problem.from_units(written, 2), plan)
        assert [read_any_plan(text.encode(), each).value.tolist() for each in both] == [plan, plan]


ROWS = [["Precinct", "Dem", "Rep"], *([f"0{unit}", A[unit], B[unit]] for unit in (3, 1, 2, 0, 5, 4))]


def csv(rows, mark=","):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows).encode()


@pytest.mark.parametrize(
    "table",
    [
        csv(ROWS),
        csv([["Results, 2020"], [], *ROWS, ["Total", sum(A), sum(B)]], ";").decode().encode("utf-16"),
        csv([ROWS[0], ["", "(votes)", "(votes)"], *ROWS[1:]]),
        csv([*ROWS, ["", sum(A), sum(B)], ["Source: the county"]], "\t"),
        csv([["", *ROWS[0]], *([number, int(row[0]), *row[1:]] for number, row in enumerate(ROWS[1:]))]),
        workbook([["Results"], *ROWS]),
        zipped({"votes.csv": csv(ROWS), "README.txt": b"About"}),
        pandas.DataFrame(ROWS[1:], columns=ROWS[0]).set_index("Precinct"),
    ],
    ids=range(8),
)
def test_votes_are_joined_on_by_id(table):
    shapes = six(OBJECTID=range(6))
    problem = gerry.Problem.from_map(shapes, 2, None, ("Dem", "Rep"), table=table)
    assert problem.source.votes.tolist() == [A, B]
    assert noted(problem, "6 of 6 units") and not noted(problem, "No unit was found")


def test_a_join_says_what_found_no_partner():
    problem = gerry.Problem.from_map(six(), 2, None, ("Dem", "Rep"), table=csv([*ROWS[:-1], ["mail", 1000, 234]]))
    assert noted(problem, "5 of 6 units") and noted(problem, "no row", "04") and noted(problem, "1,234 votes: mail")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (ROWS[1:], "needs a header"),
        (ROWS[:3], "only 2 of the 6"),
        ([*ROWS, ["01", 1, 2]], "different rows for unit 01"),
        ([*ROWS[:-1], ["04", "1,020", 35]], "more cells than its header"),
        ([*ROWS[:-1], ["04", "1.020", 35]], "thousands or decimals"),
        ([ROWS[0], *(["x" + row[0], *row[1:]] for row in ROWS[1:])], "unknown to this map"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(rows, cause):
    with pytest.raises(gerry.GerryError, match=cause):
        gerry.Problem.from_map(six(), 2, None, ("Dem", "Rep"), table=csv(rows))
