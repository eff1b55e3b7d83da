import pytest

import gerry
from gerry.files.grids.plans import read_plan
from tests.files.samples import PLAN, PROBLEM, text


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
