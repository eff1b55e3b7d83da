import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gerry.errors import GerryError
from gerry.files.exports import write_assignment
from gerry.files.maps.plans import read_assignment
from tests.files.maps.samples import noted

IDS = ("001", "002", "010")


@pytest.mark.parametrize(
    ("source", "note"),
    [
        ("GEOID20,District\n010,1\n001,1\n002,2\n", ""),
        ("001|1\r002|2\r010|1", ""),
        ("My plan\n\nDistrict;Name;id\n1;a;001\n2.0;b;002\n01;c;010\n".encode("utf-16"), ""),
        (",id,district\n0,001,1\n1,002,2\n2,010,1", ""),
        ('"id-state-2-districts",assignment\n"001",0\n"002",1\n"010",0', "from 0"),
        ("001,2B\n002,10A\n010,2b", "2B is 1 and 10A is 2"),
        ("1,1\n2,2\n10,1", "leading zeros"),
        ("999,1\n001,1\n002,2\n010,1", "left out: 999"),
        ("001,1\n002,2\n010,1\n002,2", "repeats"),
    ],
)
def test_forms_of_one_plan(source, note):
    found = read_assignment(source, IDS)
    assert found.value.tolist() == [1, 2, 1]
    assert noted(found, note) if note else not found.notes


def test_missing_units_have_no_district():
    found = read_assignment("id,District\n001,\n010,2", IDS)
    assert found.value.tolist() == [0, 0, 2] and noted(found, "001 and 002")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("", "two columns"),
        ("a,7\nb,8", "unknown to this map"),
        ("001,1\na,7\nb,8", "Most of the plan's ids"),
        ("id,d\n260390390061000,7", "census blocks"),
        ("id,d\n2.6E+10,7", "rounded"),
        ("001,1\n001,2\n002,1", "001 in two districts"),
        ("001,1.5\n002,1", "cannot name a district"),
        ("001,#REF!\n002,1", "#REF! for unit 001"),
        ("id,District\n,7\n,8", "a row for each unit"),
        ("001,5,6\n002,6,5", "several columns"),
        (b"PK\x03\x04", "as CSV"),
    ],
)
def test_unusable_plans_are_refused(source, cause):
    with pytest.raises(GerryError, match=cause):
        read_assignment(source, IDS)


TEXT = st.text("01aA=+-@'\",;|#\t\n é.", min_size=1, max_size=4).map(str.strip).filter(bool)


@given(st.lists(TEXT | st.sampled_from(["id", "NA", "District"]), min_size=3, max_size=6, unique=True), st.data())
def test_a_written_plan_is_inert_and_reads_back(ids, data):
    plan = data.draw(st.lists(st.integers(0, 3), min_size=len(ids), max_size=len(ids)).filter(any))
    text = write_assignment(ids, plan, data.draw(st.sampled_from(["id", "=cmd"])))
    assert not any(cell.startswith(tuple("=+-@")) for row in csv.reader(io.StringIO(text)) for cell in row)
    assert read_assignment(text.encode(), ids).value.tolist() == plan
