import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gerry
from gerry.files.exports import write_graph, write_plan
from gerry.files.grids.opening import open_anything
from gerry.files.grids.voters import write_grid
from gerry.files.runs import write_run
from gerry.model.workspace import Workspace
from tests.brute import small_problems
from tests.files.samples import GRID, PLAN, PROBLEM, text, workbook

OPEN = Workspace(GRID)
FRESH = Workspace([[0]])


@settings(max_examples=300, deadline=None)
@given(small_problems(20), st.sampled_from([1, 3, 100]), st.data())
def test_what_gerry_writes_opens_with_no_choice(small, votes_per_cell, data):
    problem = small.problem()
    own = Workspace.of(problem)
    for workspace in (own, replace(FRESH, votes_per_cell=votes_per_cell)):
        (grid,) = open_anything(write_grid(own.grid, own.votes_per_cell), workspace)
        assert (grid.kind, grid.workspace.grid, grid.workspace.votes_per_cell) == ("grid", own.grid, own.votes_per_cell)

    labels = data.draw(st.permutations(range(len(small.cells))))
    plan = problem.graph.to_grid(np.array(labels) // problem.district_size + 1)
    (opened,) = open_anything(write_plan(plan, problem), own)
    assert (opened.kind, opened.workspace) == ("plan", replace(own, drawn=plan))

    (graph,) = open_anything(write_graph(problem, plan), FRESH)
    again = graph.workspace.problem()
    assert json.loads(write_graph(again, graph.workspace.drawn)) == json.loads(write_graph(problem, plan))
    assert open_anything(write_graph(problem, plan), own)[0].workspace == replace(own, drawn=plan)


@pytest.mark.parametrize("votes_per_cell", [1, 100])
@pytest.mark.parametrize("plan", [np.minimum(PLAN, 2), np.where(np.array(PLAN) == 1, 1, 0), np.array(PLAN) % 4])
def test_a_saved_plan_opens_with_no_choice_whatever_its_faults(votes_per_cell, plan):
    (opened,) = open_anything(write_plan(plan, PROBLEM), replace(OPEN, votes_per_cell=votes_per_cell))
    assert (opened.kind, opened.workspace.drawn) == ("plan", tuple(map(tuple, plan)))


def test_a_run_brings_its_rules_and_result():
    rules = {"district_size": 4, "votes_per_cell": 2, "adjacency": "queen"}
    result = gerry.solve(gerry.Problem.from_grid(GRID, **rules), party="B", seats=4)
    (opened,) = open_anything(write_run(result).encode("utf-16"), FRESH)
    assert (opened.kind, write_run(opened.result)) == ("run", write_run(result))
    assert opened.workspace == Workspace(GRID, **rules, party="B", seats=4, found=result.plan)


def test_a_stated_votes_per_cell_survives_a_spreadsheet():
    rows = [line.split(",") for line in write_grid(((7, 2), (0, 9)), 9).splitlines()]
    for source in (workbook(rows), text([[*rows[0], ""], *rows[1:]], ";", end="\r\n")):
        assert open_anything(source, FRESH)[0].workspace == Workspace(((7, 2), (0, 9)), votes_per_cell=9)


@pytest.mark.parametrize(
    ("source", "votes_per_cell", "kinds"),
    [
        (text(GRID, ";"), 1, ["grid"]),
        (text(GRID, "", "RD".__getitem__), 1, ["grid"]),
        (workbook(PLAN), 1, ["plan"]),
        (text(PLAN, " ", "-WXYZ".__getitem__), 1, ["plan"]),
        (workbook(PLAN), 5, ["plan", "grid"]),
        (text(45 + 25 * np.array(GRID)), 100, ["grid"]),
        (json.dumps({"grid": GRID}), 1, ["grid"]),
    ],
    ids=range(7),
)
def test_kinds_are_told_apart(source, votes_per_cell, kinds):
    assert [each.kind for each in open_anything(source, replace(OPEN, votes_per_cell=votes_per_cell))] == kinds


def test_a_margin_that_could_be_blank_cells_gives_both_readings():
    for periodic, shapes in ((False, [(3, 3), (2, 2)]), (True, [(2, 2), (3, 3)])):
        readings = open_anything(",,\n,1,0\n,0,1\n", replace(OPEN, periodic=periodic))
        assert [each.workspace.shape for each in readings] == shapes


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (text(45 + 25 * np.array(GRID)), "votes per cell is 1"),
        (text(GRID).replace("0", "2", 1), "'2' at row 1, column 2"),
        (text(PLAN[:3]), "district map: The plan has 3 rows and 5 columns"),
        ('{"format": "gerry-run", "ver', "cut short"),
        ('{"type": "Topology"}', "not a run, a grid, or a graph"),
        (write_graph(PROBLEM, PLAN).replace('"adjacency"', '"links"'), "neighbours is missing"),
        (b"", "empty"),
    ],
    ids=range(7),
)
def test_a_refusal_names_the_cause(source, message):
    with pytest.raises(gerry.GerryError, match=message):
        open_anything(source, OPEN)
