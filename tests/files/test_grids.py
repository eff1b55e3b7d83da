import numpy as np
import pandas as pd
import pytest

import gerry
from tests.files.samples import GRID, read_grid, text, workbook


@pytest.mark.parametrize("letters", ["BA", "ba", "BR", "OX", "ox"])
@pytest.mark.parametrize("separator", ["", ",", " "])
def test_letters_say_which_party_they_became(letters, separator):
    reading = read_grid(text(GRID, separator, letters.__getitem__))
    assert reading.value == GRID
    assert reading.notes == (f"{letters[1].upper()} was read as party A, and {letters[0].upper()} as party B.",)


@pytest.mark.parametrize(
    ("source", "votes_per_cell", "grid"),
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
def test_small_and_odd_grids(source, votes_per_cell, grid):
    assert read_grid(source, votes_per_cell).value == grid


@pytest.mark.parametrize(
    ("source", "votes_per_cell", "message"),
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
def test_what_is_ambiguous_or_wrong_names_the_cause(source, votes_per_cell, message):
    with pytest.raises(gerry.GerryError, match=message):
        read_grid(source, votes_per_cell)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("D", "R"),
        ("Dem", "Rep"),
        ("yes", "no"),
        ("Party A", "Party B"),
        ("🟥", "🟦"),
        ("❤️", "💙"),
        ("👍🏽", "👎🏽"),
        ("🇫🇷", "🇩🇪"),
        ("#", "o"),
        ("+", "-"),
        ("1", "-1"),
        ("赤", "青"),
        ("#", "@"),
        ("B", "D"),
    ],
)
def test_any_two_symbols_are_two_parties(a, b):
    cells = [[a if vote else b for vote in row] for row in GRID]
    sources = [text(cells), "Our town\n" + text(cells, ";"), pd.DataFrame(cells).to_csv(), workbook(cells), str(cells)]
    if " " not in a:
        sources.append(text(cells, " "))
    is_one_glyph = len(a) == 1 or not a.isascii()
    if is_one_glyph and not a.isdigit():
        sources.append(text(cells, ""))
    for source in sources:
        reading = read_grid(source, votes_per_cell=3)
        note = next(note for note in reading.notes if "was read as party A" in note)
        a_is_first = note.startswith(a.upper().strip("\ufe0f") + ",")
        for_party_a = np.array(GRID) if a_is_first else 1 - np.array(GRID)
        assert np.array_equal(reading.value, 3 * for_party_a)


@pytest.mark.parametrize(
    ("source", "votes_per_cell", "grid"),
    [
        ("55%,40 %\n0,100%", 100, ((55, 40), (0, 100))),
        ("50,0%;12,5%\n0%;100%", 8, ((4, 1), (0, 8))),
        ("55.00000000000001,7\n3,28.999999999999996", 100, ((55, 7), (3, 29))),
        ("DDRRR\nDDRRR", 1, ((1, 1, 0, 0, 0),) * 2),
        ("DR\nRD", 1, ((1, 0), (0, 1))),
        ("ABBAB\nBAABB\nABA BB", 1, ((1, 0, 0, 1, 0), (0, 1, 1, 0, 0), (1, 0, 1, 0, 0))),
        ("[[1, null], [None, 0]]", 1, ((1, None), (None, 0))),
        ("# votes per cell: 9\n7,2\n0,9", 10, ((7, 2), (0, 9))),
    ],
)
def test_other_spellings(source, votes_per_cell, grid):
    assert read_grid(source, votes_per_cell).value == grid


@pytest.mark.parametrize(
    ("source", "votes_per_cell", "message"),
    [
        ("55%,40%\n0%,100%", 10, "'55%' at row 1, column 1, which is not a whole number of votes"),
        ("55%,40\n0%,100%", 100, "other cells are percentages"),
        ("155%,40%\n0%,100%", 100, "from 0% to 100%"),
        ("D,R,R\nR,D,D\nD,I,R", 1, "'I' at row 3, column 2, but its other cells are D or R"),
        ("Q,Q\nQ,.", 1, "no second symbol"),
        ("1,2,1\n2,2,1", 1, "If 1 and 2 stand for the parties"),
        (str(np.zeros((40, 40), int)), 1, "left out"),
        ("[[[1, 0], [0, 1]], [[1, 0], [0, 1]]]", 1, "not one list of rows"),
        ("[1, 0, 0, 1]", 1, "where its rows end"),
    ],
)
def test_cells_that_are_not_votes(source, votes_per_cell, message):
    with pytest.raises(gerry.GerryError, match=message):
        read_grid(source, votes_per_cell)
