"""Input past each limit is refused by name. benchmarks/refusals.py times the same inputs."""

import io
import zipfile
from functools import partial

import numpy as np
import pytest

import gerry
from gerry.files.links import decode_link
from gerry.files.runs import read_run
from gerry.model.workspace import Workspace
from gerry.ui.session.state import VisitorState
from tests import known
from tests.files.samples import GRID, read_grid, text, workbook
from tests.files.test_files import pack


def swollen_workbook():
    """A small file that unpacks to 60 MB."""
    file = io.BytesIO(workbook(GRID))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/big.bin", bytes(60 * 2**20))
    return file.getvalue()


def ising(name, **options):
    return partial(gerry.solve, known.named(name), method="ising", **options)


# Each makes its input, and returns the call that must refuse it.
PAST_A_LIMIT = {
    "an array": (lambda: partial(gerry.Problem.from_grid, np.broadcast_to(0, (1000, 10**6))), "CELLS"),
    "votes per cell": (lambda: partial(gerry.Problem.from_grid, [[1]], 1, 10**9), "VOTES_PER_CELL"),
    "resizing": (lambda: partial(Workspace([[0]]).resized, 10_000, 10_000), "CELLS"),
    "a QUBO": (lambda: ising("large-50x50-by-5", sampler="tabu", window=500), "QUBO_VARIABLES"),
    "a window": (lambda: ising("large-50x50-by-5", sampler="tabu", window=100), "QUBO_VARIABLES"),
    "updates": (lambda: ising("all-b", updates=10**9), "UPDATES"),
    "effort": (lambda: ising("all-b", effort=10**12), "EFFORT"),
    "a big file": (lambda: partial(read_grid, b"1" * (11 * 2**20)), "UPLOAD_MB"),
    "a big run": (lambda: partial(read_run, b" " * (11 * 2**20)), "UPLOAD_MB"),
    "a swollen workbook": (lambda: partial(read_grid, swollen_workbook()), "UNPACKED_MB"),
    "a big sheet": (lambda: partial(read_grid, workbook([[0] * 300] * 100)), "CELLS"),
    "many sheets": (lambda: partial(read_grid, workbook(*[[[0] * 90] * 90] * 4)), "CELLS"),
    "empty lines": (lambda: partial(read_grid, "1,0\n" + "\r" * 10**6 + "x"), "CELLS"),
    "one row too many": (lambda: partial(read_grid, text(np.zeros((101, 100), int))), "CELLS"),
    "a long bare row": (lambda: partial(read_grid, "1" * 10**7), "CELLS"),
    "a long row": (lambda: partial(read_grid, "1," * 5 * 10**6), "CELLS"),
    "a long column": (lambda: partial(read_grid, "1\n" * 5 * 10**6), "CELLS"),
    "a long link": (lambda: partial(decode_link, "1." + "A" * 10**5), "LINK_LENGTH"),
    "a big grid in a link": (lambda: partial(decode_link, pack({"grid": [[0] * 2000] * 2000})), "CELLS"),
    "votes in a link": (lambda: partial(decode_link, pack({"grid": [[0]], "votes_per_cell": 10**6})), "VOTES_PER_CELL"),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_input_past_a_limit_names_the_limit(name):
    make, limit = PAST_A_LIMIT[name]
    with pytest.raises(gerry.LimitError, match=f"GERRY_MAX_{limit}"):
        call = make()
        call()


def test_a_host_can_move_a_limit(monkeypatch):
    monkeypatch.setenv("GERRY_MAX_CELLS", "4")
    with pytest.raises(gerry.LimitError, match="limit of 4 cells"):
        gerry.Problem.from_grid([[0] * 5])


@pytest.mark.parametrize("edit", [{"cells": [[0] * 200] * 200}, {"most": 10**6}, {"cells": [[7]]}, {"cells": "x"}])
def test_a_bad_edit_from_the_browser_changes_nothing(edit, monkeypatch):
    state = VisitorState(Workspace(GRID))
    sent = {"revision": state.revisions["voters"], "serial": 1, "cells": [[0]], "most": 1} | edit
    monkeypatch.setattr("streamlit.session_state", {"edit-sync": {"edits": {"voters": sent}}})
    state.take_edits()
    assert state.workspace == Workspace(GRID)
    assert [kind for kind, _ in state.notices] == ["error"]
    assert state.revisions["voters"] != sent["revision"]
