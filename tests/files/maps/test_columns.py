import pytest

from gerry.errors import GerryError
from gerry.files.maps.guessing import guess
from gerry.files.maps.montreal import montreal
from gerry.files.maps.reading import read_map
from tests.files.maps.samples import frame, noted, squares, units


def four(**columns):
    return frame(squares(2, 2), **columns)


def test_untidy_numbers_open_with_notes():
    found = units(four(TOTPOP=[0, 1.5, None, 2], DEM=["1,469", " 12 ", "N/A", "1 000 000"]))
    assert found.population.tolist() == [0, 1.5, 0, 2] and found.votes[0].tolist() == [1469, 12, 0, 1e6]
    assert noted(found, "TOTPOP", "no value: 02") and noted(found, "fractions") and noted(found, "thousands")
    assert noted(found, "no people", "00 and 02")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"DEM": [1, -9, 1, 1]}, "-9 for unit 01.*negative"),
        ({"DEM": ["1", "1", "many", "1"]}, "'many' for unit 02"),
        ({"DEM": ["1,5", "1", "1", "1"]}, "decimals with a point"),
        ({"DEM": float("inf")}, "that large"),
        ({"DEM": None}, "DEM is empty"),
        ({"TOTPOP": 0}, "no people"),
        ({"DEM": 0, "REP": 0}, "no votes"),
        ({"id": list("abba")}, "repeats a and b"),
        ({"id": ["a", None, "b", "c"]}, "empty in row 2"),
    ],
)
def test_unusable_columns_are_refused(columns, cause):
    with pytest.raises(GerryError, match=cause):
        units(four(**columns), id="id")


def test_the_id_is_the_evident_column_or_the_row():
    assert units(four(GEOID20=[7.0, 8.0, 9.0, 10.0])).ids == ("7", "8", "9", "10")
    found = units(four(id=list("abca")))
    assert found.ids == ("0", "1", "2", "3") and noted(found, "repeats a") and noted(found, "row number")


def test_columns_go_by_any_unique_ending():
    data = {"T_20_CENS": {"Total": 9}, "E_20_PRES": {"Total": 7, "Dem": 5, "Rep": 2}}
    mapfile = read_map(four(datasets=[data] * 4).to_json().encode())
    found = mapfile.units("T_20_CENS.Total", ("Dem", "e_20_pres.rep"))
    assert found.columns == ("datasets.T_20_CENS.Total", "datasets.E_20_PRES.Dem", "datasets.E_20_PRES.Rep")
    assert mapfile.units(None, ("DEM", "REP")).edges is found.edges
    for name, cause in [("Total", "any of"), ("TOTPPO", "nearest names: TOTPOP"), ("qqq", "Its columns: id")]:
        with pytest.raises(GerryError, match=cause):
            mapfile.units(name, ("DEM", "REP"))


@pytest.mark.parametrize(
    ("names", "population", "label", "votes"),
    [
        ("WPOP VAP POPULATION SEN18D SEN18R PRES12D PRES12R PRES16D PRES16R", "POPULATION", "2016 President", 7),
        ("POP10 POP20 G20USSDPET G20USSRJAM G20PREDBID G20PRERTRU G20PRELJOR", "POP20", "2020 President", 4),
        ("T_22_ACS_Total T_20_CENS_Total E_18_GOV_Dem E_18_GOV_Rep", "T_20_CENS_Total", "2018 Governor", 2),
        ("P0010001 USH20D USH20R EL16G_GV_D EL16G_GV_R", "P0010001", "2016 Governor", 3),
        ("pop_density pct_dem pct_rep votes_dem votes_gop", None, "votes", 3),
        ("Democrats Republicans", None, "Votes", 0),
        ("population area_km Labour Tory", "population", "Labour against Tory", 2),
    ],
)
def test_guesses_follow_the_common_namings(names, population, label, votes):
    names = names.split()
    guessed = guess(read_map(four(**dict.fromkeys(names, 5)).drop(columns=["TOTPOP", "DEM", "REP"])))
    assert (guessed.id, guessed.population, guessed.totals) == ("id", population, dict.fromkeys(names, 20))
    assert (guessed.elections[0].label, guessed.elections[0].columns) == (label, tuple(names[votes : votes + 2]))


def test_enacted_plans_come_congressional_first():
    mapfile = read_map(four(SENDIST=["1B", "1A", "1A", "1B"], CD=["04", "02", "02", "02"], SEN_Total=[1, 1, 2, 2]))
    assert list(guess(mapfile).plans.items()) == [("CD", 2), ("SENDIST", 2)]
    assert mapfile.plan("CD").value.tolist() == [2, 1, 1, 1] and noted(mapfile.plan("SENDIST"), "1A is 1")


def test_montreal_has_candidates_and_no_population():
    guessed = guess(montreal())
    assert guessed.population is None and not guessed.plans
    assert [election.parties[0] for election in guessed.elections] == ["Coderre", "Coderre", "Bergeron"]
