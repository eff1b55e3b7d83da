"""Totals, keys, notes and lists: no voter is dropped or invented."""

import json
from itertools import zip_longest

import numpy as np
import pandas as pd
import pytest

import gerry
from tests.files.samples import GRID, read_grid, text, workbook

VOTES = ((70, 45, 45, 70, 12), (45, 70, 33, 45, 45), (70, 45, 45, 90, 70), (20, 70, 45, 70, 45))
CELLS = [(r + 1, c + 1, votes) for r, row in enumerate(VOTES) for c, votes in enumerate(row)]
HEADER = ("", "c1", "c2", "c3", "c4", "c5")


def labelled(table, names=("Row 1", "Row 2", "Row 3", "Row 4")):
    return [HEADER, *((name, *row) for name, row in zip(names, table, strict=True))]


def with_column(rows, column):
    return [(*row, cell) for row, cell in zip(rows, column, strict=True)]


@pytest.mark.parametrize("save", [text, workbook])
@pytest.mark.parametrize("label", ["Total", "AVERAGE:", "Column mean", "Insgesamt", "Σ", "合計", ""])
@pytest.mark.parametrize("summary", [np.sum, np.mean])
def test_totals_are_not_voters(save, label, summary):
    below = summary(VOTES, axis=0).round().astype(int).tolist()
    beside = summary(VOTES, axis=1).round().astype(int).tolist()
    rows = labelled(VOTES)
    for table in (
        [*rows, (label, *below)],
        [rows[0], (label, *below), *rows[1:]],
        with_column(rows, [label, *beside]),
        [*with_column(rows, [label, *beside]), (label, *below, round(summary(VOTES)))],
        [*rows, (label, *below), ("Median", 1, 2, 3, 4, 5)],
    ):
        reading = read_grid(save(table), 1000)
        assert reading.value == VOTES
        assert any("totals" in note for note in reading.notes)


def beside(table, key, gap=1):
    """The table with `key` to the right of its first rows, after `gap` empty columns."""
    space = [""] * gap
    no_key = [""] * len(key[0])
    return [(*row, *space, *entry) for row, entry in zip_longest(table, key, fillvalue=no_key)]


@pytest.mark.parametrize("save", [text, workbook])
@pytest.mark.parametrize(
    "table",
    [
        beside(GRID, [("1 = red",), ("0 = blue",)]),
        beside(GRID, [("1 = red",), ("0 = blue",)], gap=0),
        beside(GRID, [("Key", ""), (1, "red"), (0, "blue")], gap=2),
        beside(GRID, [("A", 1), ("B", 0)]),
        beside(GRID, [("Votes for A", 10)]),
        beside(GRID, [("Legend",)]),
        beside([["BA"[vote] for vote in row] for row in GRID], [("A", 10), ("B", 10)]),
        [(key, "", *row) for key, row in zip(("Key", "1 is red", "0 is blue", ""), GRID, strict=True)],
        [*GRID, [""] * 5, (1, "red", "", "", ""), (0, "blue", "", "", "")],
        [("red", 1, "", "", ""), ("blue", 0, "", "", ""), [""] * 5, *GRID],
        [*GRID, ("1 = red", "", "", "", "")],
        beside([["RD"[vote] for vote in row] for row in GRID], [("D", "Democrat"), ("R", "Republican")]),
        [*(("", *row) for row in GRID), ("Total", *np.sum(GRID, 0).tolist())],
        [*GRID, ("Room 101: 4 by 5", "", "", "", "")],
    ],
)
def test_a_key_on_any_side_is_skipped(save, table):
    assert read_grid(save(table)).value == GRID


def test_an_index_beside_votes_is_no_pair_of_coordinates():
    tall = [row[:3] for row in GRID * 6]
    assert read_grid(pd.DataFrame(tall).to_csv()).value == tuple(tall)


def test_islands_and_sparse_rows_are_voters():
    assert read_grid("1,0,,1\n0,1,,0").value == ((1, 0, None, 1), (0, 1, None, 0))
    assert read_grid("West,East\n1,\n,\n0,1\n1,1\n,\n0,\nKey: 1 = A").value[::3] == ((1, None), (1, 1))
    assert read_grid("row;c1\na;338\nb;377", 1000).value == ((338,), (377,))


@pytest.mark.parametrize(
    "source",
    [
        text([("row", "column", "votes"), *CELLS]),
        text([("Votes", "X", "Y"), *((votes, c - 1, r - 1) for r, c, votes in CELLS[::-1])], ";"),
        pd.DataFrame(CELLS, columns=["row", "col", "A"]).to_csv(),
        json.dumps([{"x": c, "y": r, "votes": votes} for r, c, votes in CELLS]),
        workbook([("y", "x", "share"), *((r, c, f"{votes}%") for r, c, votes in CELLS)]),
    ],
    ids=range(5),
)
def test_a_list_with_coordinates_is_laid_out(source):
    assert read_grid(source, 100).value == VOTES


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (text(CELLS), "list of cells"),
        (text(sorted(CELLS, key=lambda cell: cell[2])), "list of cells"),
        (text([("Zeile", "Spalte", "Stimmen"), *CELLS]), "This is a list"),
        (text([("x", "y", "A", "B"), *((*cell, 100 - cell[2]) for cell in CELLS)]), "This is a list"),
        (text([("x", "y", "votes"), *CELLS, CELLS[0]]), "Row 22 lists a cell for the second time"),
        ("x,y,B\n1,1,4\n1,2,5", "not party A's votes"),
        ("Bezirk,Ja,Nein\nNord,60,40\nOst,30,70\nWest,55,45", "This is a list"),
        ("precinct,dem,rep\nNorth,60,12\nEast,30,41", "This is a list"),
        ("Ort,A,B\nNord,60,12\nOst,30,41", "This is a list"),
        (text([("a", "b", "c"), *CELLS]), "This is a list"),
        ("name,party\nAnn,D\nBob,R\nCy,D\nDi,R", "This is a list"),
        ("North,600,400\nEast,300,700\nSouth,550,450", "add up to 1000"),
        ("Dem Rep Rep Dem Rep\nRep Dem Dem Rep Rep\nDme Rep Rep Dem", "Row 3 .* a note or a row"),
        (text([*VOTES, np.sum(VOTES, 0)]), "sum or the average"),
        (text([*VOTES, np.mean(VOTES, 0).round()]), "sum or the average"),
        (text(with_column(VOTES, np.sum(VOTES, 1))), "sum or the average"),
        (text([*labelled(VOTES), ("Highest", *np.max(VOTES, 0))]), "not named like the others"),
        (text([*labelled(GRID), ("Row 5", 1, "", "", "", "")]), "Row 6 .* a note or a row"),
        ("ABBAB north\nBAABB\nABBBA", "Row 1 .* a note or a row"),
        ("DRRDR\nRDDRR\nDRRRD\nsouth: RDRDR", "Row 4 .* a note or a row"),
        ("A,B,B,A,B\nB,A,A,B,B\nABBAB", "Row 3 .* a note or a row"),
        ("Dem,Rep,Rep,Dem\nRep,Dem,Dem,Rep\nDem Rep Rep Rep", "Row 3 .* a note or a row"),
    ],
)
def test_what_may_not_be_a_voter_is_refused(source, message):
    with pytest.raises(gerry.GerryError, match=message):
        read_grid(source, 1000)


def test_unlabelled_sums_that_cannot_be_votes_are_left_out():
    assert read_grid(text([*VOTES, np.sum(VOTES, 0)]), 100).value == VOTES


@pytest.mark.parametrize("between", [",", " ", "", "\t"])
@pytest.mark.parametrize("key", ["1 = ours\n0 = theirs", "1=A\n0=B", "Key\n1: ours\n0: theirs", "1 = ours, 0 = theirs"])
def test_a_key_of_meanings_is_skipped_above_or_below(key, between):
    grid = (1, 0, 1, 1, 0), (0, 1, 1, 0, 0)
    rows = "\n".join(between.join(map(str, row)) for row in grid)
    for content in (f"{key}\n{rows}", f"{rows}\n{key}"):
        found = read_grid(content)
        assert found.value == grid and "skipped" in found.notes[0]
