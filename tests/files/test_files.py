import contextlib
import json
import zlib
from base64 import urlsafe_b64encode
from dataclasses import replace
from pathlib import Path

import dimod
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gerry
from gerry.files.exports import write_plan, write_qubo
from gerry.files.grids.plans import read_plan
from gerry.files.grids.voters import write_grid
from gerry.files.links import decode_link, encode_link
from gerry.files.runs import read_run, write_run
from gerry.ising.hamiltonian import Hamiltonian
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from tests.brute import small_problems
from tests.files.samples import GRID, PLAN, PROBLEM, read_grid, text, workbook

STORED = Path(__file__).parents[1] / "stored"


@settings(max_examples=300)
@given(small_problems(20), st.data())
def test_what_is_written_reads_back(small, data):
    problem = small.problem()
    assert read_grid(write_grid(problem.grid, small.votes_per_cell), small.votes_per_cell).value == problem.grid
    size = len(small.cells)
    labels = data.draw(st.lists(st.integers(0, problem.district_count), min_size=size, max_size=size))
    plan = problem.graph.to_grid(np.array(labels))
    assert np.array_equal(read_plan(write_plan(plan, problem), problem).value, plan)
    workspace = replace(Workspace.of(problem, party="B", seats=2), drawn=plan, found=plan)
    assert decode_link(encode_link(workspace)) == workspace


def mutations(content):
    """A strategy for `content` with up to three of its bytes deleted or replaced."""
    edits = st.lists(st.tuples(st.integers(0, len(content) - 1), st.binary(max_size=2)), min_size=1, max_size=3)

    def apply(changes):
        changed = bytearray(content)
        for place, replacement in changes:
            changed[place : place + 1] = replacement
        return bytes(changed)

    return edits.map(apply)


table_like = st.lists(st.sampled_from([*'0123AB.,,;;\t\n\n "x-#', "row", "1.0", "\r", "é"]), max_size=40).map("".join)


@settings(max_examples=1500)
@given(st.binary() | st.text() | table_like | mutations(text(GRID).encode()) | mutations(workbook(GRID)))
def test_any_bytes_give_a_table_or_our_own_error(source):
    with contextlib.suppress(gerry.GerryError):
        assert Workspace(read_grid(source, 3).value, votes_per_cell=3).shape[0] > 0
    for problem in (
        PROBLEM,
        gerry.Problem.from_grid([[1], [0]], district_size=1),
        gerry.Problem.from_grid([[1, 0]], district_size=1),
    ):
        with contextlib.suppress(gerry.GerryError):
            assert np.shape(read_plan(source, problem).value) == problem.graph.shape


def pack(record):
    """A link that holds any record, checked or not."""
    return "1." + urlsafe_b64encode(zlib.compress(json.dumps(record).encode())).decode()


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2),
    max_leaves=6,
)


damaged_links = mutations(encode_link(Workspace(GRID)).encode()).map(lambda code: code.decode("latin-1"))
link_keys = st.sampled_from([*vars(Workspace(GRID)), "x"])
links_with_any_value = st.builds(lambda key, value: pack({"grid": GRID, key: value}), link_keys, anything)


@settings(max_examples=500)
@given(st.text() | damaged_links | links_with_any_value)
def test_any_link_gives_a_workspace_or_our_own_error(code):
    with contextlib.suppress(gerry.GerryError):
        workspace = decode_link(code)
        assert decode_link(encode_link(workspace)) == workspace


SAVED_RUN = (STORED / "run-1.json").read_text()


@settings(max_examples=500)
@given(st.sampled_from(sorted(json.loads(SAVED_RUN))), anything, st.booleans())
def test_any_damage_to_a_run_gives_a_run_or_our_own_error(name, value, in_update):
    record = json.loads(SAVED_RUN)
    damaged = record["updates"][0] if in_update else record
    damaged[name] = value
    with contextlib.suppress(gerry.GerryError):
        result = read_run(json.dumps(record))
        assert gerry.score(result.problem, result.plan, result.party).seats[result.party] == result.seats


@pytest.mark.parametrize(
    "options", [{"method": "ising", "updates": 3, "stop_early": False}, {"seats": 1, "party": "B"}]
)
def test_a_run_opens_again_whole(options):
    result = gerry.solve(PROBLEM, **options)
    for encoding in ("utf-8", "utf-16"):
        assert write_run(read_run(write_run(result).encode(encoding))) == write_run(result)


def test_what_users_stored_in_version_1_still_opens():
    result = read_run(SAVED_RUN)
    assert (result.problem.grid, result.seats, result.status, len(result.updates)) == (GRID, 3, "optimal", 2)
    assert decode_link((STORED / "link-1.txt").read_text()) == Workspace(
        GRID,
        district_size=5,
        votes_per_cell=2,
        adjacency="queen",
        periodic=True,
        ties="favoured",
        party="B",
        seats=3,
        drawn=PLAN,
        found=PLAN,
    )


def test_a_run_with_a_false_claim_or_a_newer_version_is_refused():
    with pytest.raises(gerry.GerryError, match="do not match its map"):
        read_run(json.dumps(json.loads(SAVED_RUN) | {"seats": 4}))
    with pytest.raises(gerry.GerryError, match="newer version"):
        read_run(json.dumps(json.loads(SAVED_RUN) | {"version": 4}))


def test_the_largest_grid_fits_in_a_file_and_a_link():
    workspace = Workspace(random_grid(100, 100, votes_per_cell=9), votes_per_cell=9)
    plan = np.arange(10_000).reshape(100, 100) // 5 + 1
    assert read_grid(pd.DataFrame(workspace.grid).to_csv(), 9).value == workspace.grid
    assert decode_link(encode_link(replace(workspace, drawn=plan))).grid == workspace.grid


def test_dimod_loads_the_qubo():
    hamiltonian = Hamiltonian.of(PROBLEM)
    weights = {"A": 2, "B": 1, "C": 0.5, "D": 1}
    assert dimod.BQM.from_serializable(json.loads(write_qubo(hamiltonian, weights))) == hamiltonian.model(weights)
