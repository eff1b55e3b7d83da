import itertools
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import gerry

FULL, HOLED = ((55, 0), (3, 100)), ((55, None), (3, 100))


class Wrapper:
    def __init__(self, make):
        self.make = make

    def __array__(self, dtype=None, copy=None):
        return self.make()


def read(table):
    return gerry.Problem.from_grid(table, 1, 100).grid


@pytest.mark.parametrize(
    "table",
    [
        np.array([[0.55, 0], [0.03, 1]]) * 100,
        [["55", " 0 "], ["3.0", "100"]],
        np.array(FULL).astype(str),
        [[Decimal(55), False], [Fraction(6, 2), np.float32(100)]],
        pd.DataFrame(FULL, columns=["a", "b"]),
        pd.Series(FULL, index=[7, 9]),
        sparse.csr_matrix(np.array(FULL)).todense(),
        sparse.csr_matrix(np.array(FULL)),
        sparse.dok_array(np.array(FULL)),
        Wrapper(lambda: np.array(FULL)),
        (iter(row) for row in FULL),
        dict(enumerate(FULL)).values(),
        memoryview(np.array(FULL)),
        np.array(list(FULL), dtype="i4,i4"),
    ],
    ids=lambda table: type(table).__name__,
)
def test_any_array_like(table):
    assert read(table) == FULL


@pytest.mark.parametrize(
    "table",
    [
        np.ma.masked_equal(FULL, 0),
        [list(row) for row in np.ma.masked_equal(FULL, 0)],
        pd.DataFrame(HOLED, dtype="Int64"),
        [[55, pd.NA], [3, 100]],
        [["55", ""], ["3", "100"]],
    ],
)
def test_blanks(table):
    assert read(table) == HOLED


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ([[55.001]], "55.001 at row 1"),
        ([["five"]], "'five' at row 1"),
        ([[10**5000]], "unreadable int"),
        ([[Decimal("sNaN")]], "at row 1"),
        ([[Fraction(10**400)]], "at row 1"),
        ([[1j]], "at row 1"),
        (np.zeros((2, 2, 2)), "at row 1"),
        (np.array(5), "at least one row"),
        ({(1, 0), (0, 1)}, "at least one row"),
        ({"a": [1]}, "at least one row"),
        (None, "at least one row"),
        (["10", "01"], "two-dimensional"),
        (Wrapper(lambda: 1 / 0), "division by zero"),
        (itertools.repeat([1]), "past the limit"),
        ([itertools.count()], "past the limit"),
        (sparse.coo_array((10**6, 10**6)), "past the limit"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_anything_else_raises_our_own_error(table, message):
    with pytest.raises(gerry.GerryError, match=message):
        read(table)
