"""What a notebook needs: saving, loading, plotting, tables and short reprs."""

import inspect
import re

import numpy as np
import pytest
import shapely

import gerry
from gerry.cli import main
from tests.files.samples import PLAN, PROBLEM
from tests.generated import generated_map

FRAME = generated_map(80)


@pytest.fixture(scope="module", params=["grid", "map"])
def result(request):
    on_map = gerry.Problem.from_map(FRAME, 4, "TOTPOP", ("DEM", "REP"), tolerance=0.05)
    return gerry.solve(PROBLEM if request.param == "grid" else on_map, "B", work=50_000)


def areas(figure):
    """Each district's words, and the polygon that is drawn for it."""
    drawn = [trace for trace in figure.data if trace.fill and trace.text]
    return {trace.text: shapely.Polygon(np.column_stack([trace.x, trace.y])) for trace in drawn}


def test_a_saved_run_loads_whole(result, tmp_path):
    result.save(path := str(tmp_path / "Best.RUN.json"))
    again = gerry.load(path)
    assert (again.assignment, again.party, again.problem.rules) == (result.assignment, "B", result.problem.rules)
    assert gerry.score(again.problem, again.plan) == gerry.score(result.problem, result.plan)


def test_bad_names_and_files_are_refused_by_their_cause(tmp_path):
    nothing = gerry.solve(gerry.Problem.from_grid([[1, None, 0]], 2))
    (tmp_path / "plan.csv").write_text("1,2")
    for attempt, cause in [
        (lambda: nothing.save(tmp_path / "plan.csv"), "no plan to write"),
        (lambda: nothing.save(tmp_path / "plan.png"), "must end in"),
        (lambda: nothing.save(tmp_path / "absent" / "run.json"), "no such folder"),
        (lambda: gerry.load(tmp_path / "plan.csv"), "not a run"),
        (lambda: gerry.load(tmp_path / "absent.json"), "Cannot read"),
        (lambda: gerry.plot(nothing), "must be a Problem"),
    ]:
        with pytest.raises(gerry.GerryError, match=cause):
            attempt()
    assert (tmp_path / "plan.csv").read_text() == "1,2"


def test_a_plot_has_each_district_in_its_true_size_with_its_winner(result):
    drawn, scored = areas(gerry.plot(result.problem, result.plan)), gerry.score(result.problem, result.plan)
    sizes = np.ones(20) if result.problem.is_grid else FRAME.area
    true = np.bincount(list(result.assignment.values()), sizes)[1:]
    assert [words.split("<")[0] for words in drawn] == [
        f"District {d.number}: {d.winner} wins" for d in scored.districts
    ]
    assert shapely.area(list(drawn.values())) == pytest.approx(true, rel=0.01)
    assert not areas(gerry.plot(result.problem))


def test_a_plot_owns_up_to_an_invalid_plan_and_to_missing_shapes(tmp_path):
    assert "INVALID" in gerry.plot(PROBLEM, np.minimum(PLAN, 3)).layout.title.text
    named = FRAME.rename(columns={"DEM": "<a href='x'>"})
    gerry.solve(gerry.Problem.from_map(named, 2, None, ("<a href='x'>", "REP")), work=999).save(tmp_path / "run.json")
    loaded = gerry.load(tmp_path / "run.json")
    figure = gerry.plot(loaded.problem, loaded.plan)
    assert list(figure.data[0].y) == sorted(gerry.score(loaded.problem, loaded.plan).to_frame().share_A)
    assert "no shapes" in figure.layout.xaxis.title.text and "&lt;a" in figure.data[1].name
    with pytest.raises(gerry.GerryError, match="no shapes"):
        gerry.plot(loaded.problem)


def test_the_command_line_writes_a_page_that_loads_no_script(tmp_path):
    (tmp_path / "grid.csv").write_text("1,1,0\n1,1,0\n0,0,0\n")
    main(["solve", str(tmp_path / "grid.csv"), "--district-size=3", f"--out={tmp_path / 'map.html'}"])
    page = (tmp_path / "map.html").read_text(encoding="utf-8")
    assert "A wins 2 of 3 seats" in page and not re.search(r"<script[^>]* src=", page)


def test_tables_have_a_row_a_district_and_a_row_a_plan():
    table = gerry.score(PROBLEM, PLAN).to_frame()
    assert table[["district", "votes_A", "votes_B", "winner"]].to_numpy().tolist() == [
        [1, 2, 3, "B"],
        [2, 3, 2, "A"],
        [3, 3, 2, "A"],
        [4, 2, 3, "B"],
    ]
    rows = gerry.sample_plans(PROBLEM, 40).to_frame()
    assert rows.shape == (40, 7) and ((rows.filter(like="share_") > 0.5).sum(axis=1) == rows.seats).all()


def test_reprs_fit_on_a_line(result):
    problem = result.problem
    others = gerry.score(problem, result.plan), gerry.score(problem, 0 * result.plan), gerry.sample_plans(problem, 9)
    assert all(len(repr(each)) < 100 for each in (problem, result, *others, gerry.count_plans(PROBLEM)))


@pytest.mark.parametrize("name", [*gerry.__all__, "Problem.from_grid", "Problem.from_map"])
def test_each_export_has_an_example_and_names_its_parameters(name):
    export = eval(name, vars(gerry))
    assert ">>>" in export.__doc__
    for parameter in () if inspect.isclass(export) else inspect.signature(export).parameters:
        assert re.search(rf"(?m)^ *(\w+, )*{parameter}(, \w+)* : ", export.__doc__)
