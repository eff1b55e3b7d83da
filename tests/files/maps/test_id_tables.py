"""Which of a table's columns are its ids, and which is its plan."""

import pytest

from gerry.errors import GerryError
from gerry.files.maps.joining import holds_votes
from gerry.files.maps.plan_files import read_any_plan
from gerry.files.maps.reading import read_map
from tests.files.maps.samples import frame, noted, squares, units
from tests.files.samples import workbook

NUMBERS, COUNTIES = [1, 2, 3, 4, 5, 6], [27001, 27003, 27005, 27007, 27009, 27011]
VOTES, PLAN, ORDER = [40, 35, 10, 30, 20, 15], [1, 1, 2, 1, 2, 2], [3, 1, 2, 0, 5, 4]


def six(ids):
    shapes = frame(squares(2, 3), TOTPOP=100)
    return shapes.assign(id=ids) if ids else shapes.drop(columns="id")


def table(header, row, ids=NUMBERS):
    """The units out of order. `row` may use their index from 0, rank from 1, id, votes and district."""
    cells = ({"index": n, "rank": n + 1, "id": ids[u], "votes": VOTES[u], "plan": PLAN[u]} for n, u in enumerate(ORDER))
    return "\n".join([header, *map(row.format_map, cells)]).encode()


def joined(ids, content):
    return read_map(six(ids), content).units(None, ("Dem", "Rep"))


@pytest.mark.parametrize("counter", ["Rank", "OBJECTID", "", "Whatever"])
def test_a_true_id_beats_a_row_counter(counter):
    found = joined(NUMBERS, table(f"{counter},Precinct,Dem,Rep", "{rank},{id},{votes},25"))
    assert found.votes[0].tolist() == VOTES and not noted(found, "number its rows")
    plan = read_any_plan(table(f"{counter},Precinct,District", "{rank},{id},{plan}"), units(six(NUMBERS)))
    assert plan.value.tolist() == PLAN and not plan.notes


@pytest.mark.parametrize(
    ("ids", "counter", "cell"),
    [(NUMBERS, "Rank", "{rank}"), (None, "", "{index}"), ([1, 2, 3, 5, 6, 9], "OBJECTID", "{rank}")],
)
def test_a_row_counter_alone_is_refused(ids, counter, cell):
    with pytest.raises(GerryError, match="only to number its rows"):
        joined(ids, table(f"{counter},Name,Dem,Rep", cell + ",x{id},{votes},25"))
    with pytest.raises(GerryError, match="only to number its rows"):
        read_any_plan(table(f"{counter},Name,District", cell + ",x{id},{plan}"), units(six(ids)))


def test_votes_that_meet_only_the_maps_row_numbers_are_not_said_to_be_for_another_map():
    with pytest.raises(GerryError, match="column Precinct seems only to number its rows"):
        read_map(six(None).assign(OBJECTID=NUMBERS), table("Precinct,Dem,Rep", "{id},{votes},25"))


def test_numbers_that_may_be_ids_get_a_warning():
    mapfile = read_map(six(None).assign(OBJECTID=NUMBERS), table("OBJECTID,Dem,Rep", "{id},{votes},25"))
    assert "number its rows" in mapfile.units(None, ("Dem", "Rep")).warnings[0]
    plan = read_any_plan(table(",0", "{id},{plan}"), units(six(NUMBERS)))
    assert plan.value.tolist() == PLAN and noted(plan, "number its rows")


@pytest.mark.parametrize(
    ("header", "row", "column"),
    [
        ("GEOID,county_cd,CONG", "{id},7,{plan}", "CONG"),
        ("GEOID,School District,Senate", "{id},7,{plan}", "Senate"),
        ("GEOID,Old District,New District", "{id},7,{plan}", "New District"),
        ("GEOID,Name,CDFP", "{id},x,{plan}", "CDFP"),
        ("GEOID,STATEFP,CD118FP", "{id},27,{plan}", "CD118FP"),
        ("GEOID,Name,CONGDIST", "0500000US{id},x,{plan}", "CONGDIST"),
        (",GEOID,0", "{index},{id},{plan}", "0"),
    ],
)
def test_the_plans_column_is_found_and_named(header, row, column):
    plan = read_any_plan(content := table(header, row, COUNTIES), units(six(COUNTIES)))
    assert plan.value.tolist() == PLAN and noted(plan, f"column: {column}.") and not noted(plan, "left out")
    assert not holds_votes(content)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("GEOID,Population", "{id},{plan}"),
        ("GEOID,county_cd", "{id},{plan}"),
        ("GEOID,Turnout", "{id},{votes}"),
        ("GEOID,Election District,Zone", "{id},{plan},{plan}"),
    ],
)
def test_other_columns_are_no_plan(header, row):
    with pytest.raises(GerryError, match=r"[Hh]ead .* District"):
        read_any_plan(table(header, row, COUNTIES), units(six(COUNTIES)))


def test_a_plan_may_be_a_property_of_a_map():
    content = six(COUNTIES).assign(District=PLAN).iloc[ORDER].to_json(drop_id=True).encode()
    assert read_any_plan(content, units(six(COUNTIES))).value.tolist() == PLAN


def test_a_summary_level_is_no_part_of_an_id():
    shapes = six(None).assign(GEO_ID=[f"0500000US{id}" for id in COUNTIES])
    found = read_map(shapes, table("FIPS,Dem,Rep", "{id},{votes},25", COUNTIES)).units(None, ("Dem", "Rep"))
    assert found.votes[0].tolist() == VOTES and found.counties.names == tuple(map(str, COUNTIES))


def test_the_sheet_is_named():
    rows = [["id", "Dem", "Rep"], *([id, votes, 25] for id, votes in zip(COUNTIES, VOTES, strict=True))]
    assert noted(joined(COUNTIES, workbook([["About"]], rows)), "from the sheet 'Sheet1', and not from 'Sheet'")


@pytest.mark.parametrize("second", ["id,Rep,Dem", "County,Trump,Biden", "id,2016,2020"])
def test_a_second_header_must_be_the_same(second):
    lines = table("id,Dem,Rep", "{id},{votes},25", COUNTIES).split()
    assert joined(COUNTIES, b"\n".join([*lines[:4], lines[0], *lines[4:]])).votes[0].tolist() == VOTES
    with pytest.raises(GerryError, match="second header"):
        joined(COUNTIES, b"\n".join([*lines[:4], second.encode(), *lines[4:]]))
    lines = table("id,CD", "{id},{plan}", COUNTIES).split()
    with pytest.raises(GerryError, match="second header"):
        read_any_plan(b"\n".join([*lines[:4], b"id,Senate", *lines[4:]]), units(six(COUNTIES)))
