"""Plans as a script gives them: above all a pandas Series, which may go by id or by position."""

import pandas as pd
import pytest

import gerry
from gerry.model.plans import as_plan
from tests.files.maps.samples import frame, squares

IDS = ["0101", "0102", "0103", "0104"]  # a row of four squares


def problem(ids=IDS):
    return gerry.Problem.from_map(frame(squares(1, 4), id=ids), 2, "TOTPOP", ("DEM", "REP"), id="id")


@pytest.mark.parametrize("name", [None, "id"])
@pytest.mark.parametrize("spelling", [str, int, float, lambda id: id.lstrip("0")])
def test_a_series_goes_by_id_though_its_ids_have_lost_their_zeros(spelling, name):
    """By position, these districts would be in one piece."""
    index = pd.Index([spelling(id) for id in ("0101", "0103", "0102", "0104")], name=name)
    plan = pd.Series([1, 1, 2, 2], index=index)
    for given in (plan, plan.to_dict()):
        assert as_plan(problem(), given).tolist() == [1, 2, 1, 2]
        assert not gerry.score(problem(), given).valid


@pytest.mark.parametrize("index", [[0, 1, 2, 3], [0, 2, 3, 7], [3, 1, 2, 0], list("abcd")])
@pytest.mark.parametrize("ids", [IDS, ["02", "01", "03", "04"]])
def test_a_column_of_the_maps_own_table_goes_by_position(index, ids):
    assert as_plan(problem(ids), pd.Series([1, 1, 2, 2], index=index)).tolist() == [1, 1, 2, 2]


def test_row_numbers_are_ids_only_under_a_name():
    shuffled = problem(["02", "00", "01", "03"])
    plan = pd.Series([1, 1, 2, 2])
    assert as_plan(shuffled, plan).tolist() == [1, 1, 2, 2]
    assert as_plan(shuffled, plan.rename_axis("id")).tolist() == [2, 1, 1, 2]


@pytest.mark.parametrize(
    ("index", "words"),
    [(["0101", "0103", "0102", "0199"], "such as '0199'"), (["0101", "0103", "101", "0104"], "more than one district")],
)
def test_a_series_with_a_wrong_id_is_refused(index, words):
    with pytest.raises(gerry.GerryError, match=words):
        gerry.score(problem(), pd.Series([1, 1, 2, 2], index=index))


def test_an_id_without_zeros_that_fits_two_units_matches_neither():
    with pytest.raises(gerry.GerryError, match="such as '1'"):
        gerry.score(problem(["01", "001", "02", "03"]), {1: 1, 2: 2, 3: 2})
