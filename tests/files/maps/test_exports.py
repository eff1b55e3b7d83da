"""What gerry writes for a real map opens again, here and in other tools, from Python and from the command line."""

import io
import json
import math
from pathlib import Path

import geopandas
import gerrychain
import numpy as np
import pytest
import shapely
from gerrychain import metrics

import gerry
from gerry.cli import main
from gerry.files.exports import write_geojson, write_graph
from gerry.files.runs import read_run, write_run
from tests.files.maps.samples import frame
from tests.generated import generated_map

COLUMNS = "--population TOTPOP --votes DEM REP"


@pytest.fixture(scope="module")
def result():
    problem = gerry.Problem.from_map(generated_map(150), 4, "TOTPOP", ("DEM", "REP"), tolerance=0.05, win_share=0.52)
    return gerry.solve(problem, method="ising", updates=3)


def test_gerrychain_gets_the_same_seats_and_metrics(result, tmp_path):
    path = tmp_path / "graph.json"
    path.write_text(write_graph(result.problem, result.plan))
    election = gerrychain.Election("vote", {"A": "A", "B": "B"})
    plan = gerrychain.GeographicPartition(gerrychain.Graph.from_json(str(path)), "district", {"vote": election})
    scored = gerry.score(result.problem, result.assignment)
    votes = plan["vote"]
    assert scored.seats == {party: votes.seats(party) for party in "AB"}
    theirs = {name: getattr(metrics, name)(votes) for name in ("efficiency_gap", "mean_median", "partisan_bias")}
    theirs |= {"cut_edges": len(plan["cut_edges"]), "polsby_popper": np.mean([*metrics.polsby_popper(plan).values()])}
    assert {name: scored.metrics[name] for name in theirs} == pytest.approx(theirs)


def test_geojson_has_the_districts_true_shapes(result):
    frame = geopandas.read_file(io.StringIO(write_geojson(result.problem, result.plan)))
    districts = gerry.score(result.problem, result.plan).districts
    flat = frame.to_crs(32615)  # in metres
    assert frame.crs == 4326 and frame.A.tolist() == [district.votes["A"] for district in districts]
    assert [district.polsby_popper for district in districts] == pytest.approx(
        4 * math.pi * flat.area / flat.length**2, rel=0.005
    )


@pytest.mark.parametrize("crs", [4326, 3832])
def test_geojson_is_cut_at_the_date_line_and_winds_anticlockwise(crs):
    table = frame([shapely.box(179, 60, 180.5, 61), shapely.box(180.5, 60, 182, 61)], 4326).to_crs(crs)
    written = write_geojson(gerry.Problem.from_map(table, 2, "TOTPOP", ("DEM", "REP")), [1, 2])
    parts = shapely.get_parts([shapely.geometry.shape(each["geometry"]) for each in json.loads(written)["features"]])
    west_and_east = shapely.bounds(parts)[:, ::2].round(6).tolist()
    assert sorted(west_and_east) == [[-180, -179.5], [-179.5, -178], [179, 180]]
    assert shapely.is_ccw(shapely.get_exterior_ring(parts)).all()


def test_a_run_opens_whole(result):
    again = read_run(write_run(result))
    assert write_run(again) == write_run(result)
    assert gerry.score(again.problem, again.plan) == gerry.score(result.problem, result.plan)


def test_a_stored_run_opens():
    run = read_run((Path(__file__).parents[2] / "stored" / "run-2.json").read_bytes())
    assert (run.problem.units[0], run.problem.district_count, run.status) == ("000000", 2, "optimal")


@pytest.mark.parametrize(
    "damage", [{"edges": [[0, 999]]}, {"population": [1]}, {"votes": None}, {"tolerance": 0}, {"ids": ["a"] * 150}]
)
def test_a_damaged_run_is_refused(result, damage):
    record = json.loads(write_run(result))
    record["problem"] |= damage
    with pytest.raises(gerry.GerryError, match=r"damaged|not valid"):
        read_run(json.dumps(record))


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs a command line beside a map and a grid, and gives the JSON that it prints, or else its error."""
    monkeypatch.chdir(tmp_path)
    frame = generated_map(30).assign(CD=1)
    (tmp_path / "state.data").write_text(frame.to_json(to_wgs84=True, drop_id=True))
    (tmp_path / "grid.csv").write_text("1,0,1,1,0\n")

    def run(line):
        try:
            main(line.split())
        except SystemExit:
            return capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("name", ["plan.csv", "graph.json", "best.run.json"])
def test_what_solve_writes_score_opens(command, name):
    solved = command(f"solve state.data --districts 3 {COLUMNS} --tolerance 0.1 --party B --out {name} --json")
    scored = command(f"score state.data {name} {COLUMNS} --tolerance 0.1 --json")
    assert (solved["status"], len(solved["assignment"]), scored["seats"]["B"]) == ("optimal", 30, solved["seats"])
    counted = command(f"census state.data --districts 3 {COLUMNS} --tolerance 0.1 --party B --json")
    assert max(map(int, counted["by_seats"])) == solved["seats"]


def test_a_run_a_column_and_a_sample_on_the_command_line(command):
    solved = command("solve state.data --districts 3 --tolerance 0.1 --party B --out run.json --json")
    assert command("solve run.json --json")["problem"] == solved["problem"]
    assert command("score state.data CD --json")["metrics"]["cut_edges"] == 0
    sampled = command("sample run.json --steps 400 --out rows.csv --json")
    assert (sampled["party"], sum(sampled["by_seats"].values())) == ("B", 400)
    assert np.loadtxt("rows.csv", delimiter=",", skiprows=1).shape == (400, 6)
    assert command("sample grid.csv --steps 10 --json")["by_seats"] == {"1": 10}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve state.data", "say how many districts"),
        ("solve state.data --districts 3 --population TOTPOPP", "TOTPOP"),
        ("solve state.data --districts 3 --district-size 4", "--district-size is for a grid"),
        ("solve grid.csv --districts 3", "--districts is for a real map"),
        ("solve state.data --districts 3 --out plan.docx", "must end in .csv"),
        ("solve grid.csv --out plan.geojson", "needs a map with shapes"),
        ("score state.data missing.csv", "no such file"),
    ],
)
def test_bad_commands_name_their_cause(command, line, message):
    assert message in command(line)
