import re

import pytest

import gerry
from gerry.files.maps.states import CHAMBERS, TABLE, find_state, state_of, states


def geoids(fips, counties):
    return [f"{fips}{county:03}{unit:06}" for county in counties for unit in range(3)]


def test_the_table_adds_up_and_names_fixed_commits():
    assert len({state.code for state in states()}) == len({state.fips for state in states()}) == 50
    assert sum(state.seats("congress") for state in states()) == 435
    assert sum(state.counties for state in states()) == 3142
    files = [(state, file) for state in states() for file in (state.map, *map(state.plan, CHAMBERS)) if file]
    assert len({file.name for _, file in files}) == len(files)
    for state, file in files:
        assert re.fullmatch(r"\w+/\w+/[0-9a-f]{40}/[\w./]+ [0-9a-f]{40}", f"{file.path} {file.blob}")
        assert state.code in file.name


@pytest.mark.parametrize("text", ["NH", "nh", "N.H.", " new  HAMPSHIRE ", "new_hampshire"])
def test_a_state_is_found_however_it_is_typed(text):
    assert find_state(text).name == "New Hampshire"


@pytest.mark.parametrize(
    ("text", "hint"), [("Pensylvania", "Pennsylvania"), ("Mass", "Massachusetts"), ("DC", "such as"), (24, "such as")]
)
def test_an_unknown_state_gets_a_hint(text, hint):
    with pytest.raises(gerry.GerryError, match=hint):
        find_state(text)


def test_each_chamber_has_its_rules():
    maryland = find_state("MD")
    vermont = find_state("VT")
    assert [(each.districts, each.tolerance) for each in map(maryland.rules, CHAMBERS)] == [(8, 0.01), (47, 0.05)]
    assert (maryland.first_chamber, vermont.first_chamber) == ("congress", "senate")
    assert [state.code for state in states() for chamber in CHAMBERS if state.caveat(chamber)] == ["VT", "WV"]
    with pytest.raises(gerry.GerryError, match="chamber"):
        maryland.rules("house")


def test_the_terms_name_only_what_is_listed():
    assert all("Dave's Redistricting (CC BY-SA 4.0, not to be sold" in state.terms for state in states())
    assert "for Congress and its senate from Alec Ramsay" in find_state("MD").terms
    assert "Congress" not in find_state("IL").terms and "2022" not in find_state("NH").terms


def test_only_a_whole_state_is_known_by_its_ids():
    for state in states():
        counties = range(20, 80, 2) if state.code == "AK" else range(1, 2 * state.counties, 2)
        ids = geoids(state.fips, counties)
        assert state_of(ids) == state_of(id.lstrip("0") for id in ids) == state
        assert state_of(f"{state.fips}{county:03}" for county in counties) == state
        for other in (ids[:3], ids[:-3], [*ids, "72001000001"], [*ids, "lake"]):
            assert state_of(other) is None


def test_serial_numbers_are_no_state():
    for numbers in ([], range(3000), range(10001, 10004), range(1000100, 1000400), range(3300100, 3301100)):
        assert state_of(map(str, numbers)) is None


def test_a_table_of_ones_own_replaces_the_built_in_one(tmp_path, monkeypatch):
    path = tmp_path / "states.csv"
    monkeypatch.setenv("GERRY_STATES", str(path))
    with pytest.raises(gerry.GerryError, match="Cannot read"):
        states()
    path.write_text("\n".join(TABLE.read_text().splitlines()[:2]))
    assert [state.name for state in states()] == ["Alabama"]
    for text in ("state,name\nAL,Alabama", ""):
        path.write_text(text)
        with pytest.raises(gerry.GerryError, match="same columns"):
            states()
