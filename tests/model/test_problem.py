import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gerry
from gerry.model.random_grids import random_grid
from tests import known
from tests.brute import small_problems

from_grid = gerry.Problem.from_grid


def test_importing_gerry_stays_light():
    code = "import gerry, sys; print({'streamlit', 'skopt', 'dimod', 'pandas', 'shapely'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@given(small_problems())
def test_edges_are_the_cells_that_touch(small):
    cells = small.cells
    expected = [[i, j] for i in range(len(cells)) for j in range(i + 1, len(cells)) if small.touch(cells[i], cells[j])]
    assert small.problem().graph.edges.tolist() == expected


@given(small_problems(8), st.data())
def test_validity_agrees_with_brute_force(small, data):
    problem = small.problem()
    labels = data.draw(st.permutations(list(np.arange(len(small.cells)) // small.district_size + 1)))
    plan = problem.graph.to_grid(np.array(labels))
    if data.draw(st.booleans()):
        plan.flat[data.draw(st.integers(0, plan.size - 1))] = data.draw(st.integers(0, 3))
    seats = gerry.score(problem, plan).seats
    assert (seats and seats["A"]) == small.seats_if_valid(plan)


def test_faults_say_where():
    faults = gerry.score(from_grid([[1, 0, 1, None], [0, 0, 1, None]], 3), [[1, 2, 1, 2], [1, 0, 2, 0]]).faults
    assert [(fault.kind, fault.district, fault.cells) for fault in faults] == [
        ("on_blank", None, ((0, 3),)),
        ("unassigned", None, ((1, 1),)),
        ("in_pieces", 1, ((0, 2),)),
        ("too_small", 2, ((0, 1), (1, 2))),
        ("in_pieces", 2, ((1, 2),)),
    ]


@pytest.mark.parametrize("case", known.OPTIMA, ids=lambda case: case["name"])
def test_counting_bound(case):
    assert known.problem_of(case).counting_bound(case["party"]) == case["counting_bound"]


@pytest.mark.parametrize(
    ("grid", "rules", "message"),
    [
        (np.ones((3, 4)), {}, "12 cells do not divide into districts of 5. .* 1, 2, 3, 4, 6, 12"),
        ([[1, 0], [1]], {}, "Row 2 of the grid has 1 cells"),
        ([[1, 2]], {}, "2 at row 1, column 2.* votes per cell is 1"),
        ([[1, 0.5]], {}, "0.5 at row 1, column 2"),
        ([[np.inf]], {}, "inf at row 1"),
        ([1, 0], {}, "two-dimensional"),
        ([], {}, "at least one row"),
        ([[None]], {}, "Every cell is blank"),
        ([[1]], {"district_size": 0}, "District size must be"),
        ([[1]], {"district_size": 1, "adjacency": "king"}, "rook, queen, diagonal"),
        ([[1]], {"district_size": 1, "periodic": "no"}, "true or false"),
    ],
)
def test_bad_input_names_its_cause(grid, rules, message):
    with pytest.raises(gerry.GerryError, match=message):
        from_grid(grid, **rules)


def test_a_problem_is_immutable_and_reads_any_table():
    votes = np.array([[1, np.nan, 0]])
    problem = from_grid(votes, 1)
    assert from_grid(pd.DataFrame(votes), 1).grid == from_grid([[True, None, 0]], 1).grid == ((1, None, 0),)
    votes[0, 0] = 0
    assert problem.grid == ((1, None, 0),)
    with pytest.raises(ValueError, match="read-only"):
        problem.votes[0] = 0


def test_an_island_is_named_and_not_the_mainland():
    problem = from_grid([[1, 1, 1, None, 0], [1, 0, 1, None, None], [0, 0, 1, None, None]])
    assert "The part at row 1, column 5 has 1 of the cells" in problem.obstacle()


def test_enclaves_have_no_like_neighbour():
    grid = [[1, 0, 1], [0, 1, 1], [0, 0, 0]]
    assert from_grid(grid, 3).enclaves("A").tolist() == [0]
    assert from_grid(grid, 3).enclaves("B").tolist() == [1]
    assert from_grid(grid, 3, adjacency="queen").enclaves("A").tolist() == []


def test_random_grids_are_seeded_exact_and_clustered():
    assert (random_grid(7, 10, seed=3) == random_grid(7, 10, seed=3)).all()
    assert random_grid(7, 10, share=0.3).sum() == 21
    assert random_grid(5, 8, votes_per_cell=3, clustering=0.5).sum() == 60
    changes = [np.abs(np.diff(random_grid(20, 20, clustering=level))).sum() for level in (0, 0.5, 1)]
    assert changes[0] > changes[1] > changes[2]
