import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gerry
from gerry.files import links
from gerry.files.drawings import (
    BEGINNINGS,
    Drawing,
    as_bytes,
    decode_drawing,
    fingerprint,
    is_hand_in,
    read_hand_in,
    write_hand_in,
)
from gerry.files.maps.groups import groups
from tests.files.test_files import mutations

STORED = (Path(__file__).parents[1] / "stored" / "drawing-1.json").read_bytes()


@given(st.lists(st.integers(0, 2_000), min_size=1), st.sampled_from([*BEGINNINGS]), st.text(max_size=9))
def test_a_drawing_reads_back_from_its_code_and_its_file(plan, began, place):
    drawing = Drawing("abc", as_bytes(plan), locked=tuple(plan[:2]), began=began, address=(("place", place),))
    assert decode_drawing(drawing.code).plan.tolist() == plan
    written = write_hand_in(drawing).encode()
    assert is_hand_in(written)
    assert read_hand_in(written) == drawing


def test_a_code_keeps_the_ids_and_the_neighbours_under_keys_of_their_own():
    drawing = Drawing(fingerprint(["a", "b", "c"], np.array([[0, 1], [1, 2]])), as_bytes([1, 1, 2]))
    record = links.decode(drawing.code, ["1"], 1_000, "")
    assert record["map"] == hashlib.sha256(b"a\nb\nc").hexdigest()[:12]
    assert record["neighbours"] == hashlib.sha256(b"0 1\n1 2").hexdigest()[:12]
    assert decode_drawing(drawing.code) == drawing


def test_a_stored_drawing_opens():
    assert is_hand_in(json.dumps(json.loads(STORED), sort_keys=True).encode())
    drawing = read_hand_in(STORED)
    assert (drawing.plan.tolist(), drawing.locked, drawing.began) == ([1, 0, 300, 2], (2,), "engine")
    assert dict(drawing.address) == {"place": "MD", "districts": "8"}


@given(mutations(STORED))
def test_a_damaged_file_is_refused_or_holds_the_same_drawing(content):
    try:
        drawing = read_hand_in(content)
    except gerry.GerryError:
        return
    assert drawing == read_hand_in(STORED)


@pytest.mark.parametrize(
    "change", [{"plan": [1, -1]}, {"plan": [1.5]}, {"plan": "12"}, {"began": "x"}, {"locked": None}]
)
def test_a_code_with_other_contents_is_refused(change):
    record = {"address": {}, "map": "abc", "plan": [1, 2], "locked": [], "began": "nothing"}
    assert decode_drawing(links.encode("1", record)).plan.tolist() == [1, 2]
    with pytest.raises(gerry.GerryError, match="damaged"):
        decode_drawing(links.encode("1", record | change))
    with pytest.raises(gerry.GerryError, match="newer version"):
        read_hand_in(json.dumps(json.loads(STORED) | {"version": 2}).encode())


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (
            "T_20_CENS.Total T_20_CENS.Black T_10_CENS.Total T_10_CENS.Black V_20_VAP.Total V_20_VAP.Black "
            "V_20_VAP_NH.Total V_20_VAP_NH.BlackAlone V_22_CVAP.Total V_22_CVAP.Black",
            {
                ("Black people", "T_20_CENS.Black", "T_20_CENS.Total"),
                ("Black adults", "V_20_VAP.Black", "V_20_VAP.Total"),
            },
        ),
        (
            "TOTPOP VAP BVAP HISP H_BLACK NH_WHITE pct_asian Whitehouse Caucasian NOT_HISP NATIVE_BORN",
            {
                ("Black adults", "BVAP", "VAP"),
                ("Hispanic people", "HISP", "TOTPOP"),
                ("White people", "NH_WHITE", "TOTPOP"),
            },
        ),
    ],
)
def test_population_groups_are_found_with_their_wholes(columns, expected):
    names = columns.split()
    counts = {}
    for name in names:
        is_a_whole = name.endswith(("Total", "TOTPOP")) or name == "VAP"
        counts[name] = np.full(3, 90 if is_a_whole else 9)
    assert set(groups(counts, names[0])) == expected
