"""Columns that look like people, votes or a plan, and are not."""

import numpy as np
import pytest

from gerry.files.maps.guessing import guess
from gerry.files.maps.reading import read_map
from tests.files.maps.samples import frame, squares

A = np.array([400, 350, 100, 900, 200, 150, 620, 75])
B = np.array([200, 250, 500, 300, 350, 850, 410, 190])
FEW, FEWER = np.array([9, 31, 4, 12, 25, 7, 3, 18]), np.array([11, 2, 8, 1, 5, 14, 6, 3])
PEOPLE = 2 * (A + B) + FEW
ONE, OTHER = [1, 1, 2, 2, 1, 1, 2, 2], [1, 1, 1, 1, 2, 2, 2, 2]


def opened(columns, table=None):
    return read_map(frame(squares(2, 4)).drop(columns=["TOTPOP", "DEM", "REP"]).assign(**columns), table)


def named(names, *values):
    return dict(zip(names.split(","), values, strict=True))


@pytest.mark.parametrize(
    ("columns", "votes"),
    [
        (named("REG_DEM,REG_REP,Biden,Trump", 2 * A, 2 * B, A, B), "Biden,Trump"),
        (named("RV20_DEM,RV20_REP,USH18D,USH18R", 2 * A, 2 * B, A, B), "USH18D,USH18R"),
        (named("Registered,Dem,Rep", PEOPLE, A, B), "Dem,Rep"),
        (named("Absentee_Dem,Absentee_Rep,Total_Dem,Total_Rep", A // 3, B // 4, A, B), "Total_Dem,Total_Rep"),
        (named("PRES20_AV_D,PRES20_AV_R,PRES20_TOT_D,PRES20_TOT_R", A // 3, B // 4, A, B), "PRES20_TOT_D,PRES20_TOT_R"),
        (named("Biden_Total,Trump_Total,Jorgensen,Hawkins", A, B, FEW, FEWER), "Biden_Total,Trump_Total"),
        (
            named("Biden_ED,Biden_Mail,Biden,Trump_ED,Trump_Mail,Trump", A - A // 3, A // 3, A, B - B // 4, B // 4, B),
            "Biden,Trump",
        ),
        (named("Biden,Trump,In Person,Absentee,Total Votes", A, B, A + B - FEW, FEW, A + B), "Biden,Trump"),
        (named("PRES24_PRIM_D,PRES24_PRIM_R,GOV22D,GOV22R", A // 2, B // 2, A, B), "GOV22D,GOV22R"),
        (named("Majority,LAB,CON,LD", abs(A - B), A, B, FEW), "LAB,CON"),
        (named("Con,Lab,Green", A, B, FEW), "Con,Lab"),
        (named("Inscrits,Abstentions,Votants,Macron,Le Pen", PEOPLE, PEOPLE - A - B, A + B, A, B), "Macron,Le Pen"),
        (named("Wahlberechtigte,Wähler,CDU,SPD", PEOPLE, A + B + 300, A, B), "CDU,SPD"),
        (named("Enrolment,ALP,Liberal", PEOPLE, A, B), "ALP,Liberal"),
        (named("Peoples_Party,Socialists", A, B), "Peoples_Party,Socialists"),
        (named("538DEM_PL,538GOP_PL,Wolf,Wagner", ONE, OTHER, A, B), "Wolf,Wagner"),
        (named("A,B", A, B), "A,B"),
    ],
)
def test_the_votes_are_found_among_look_alikes(columns, votes):
    assert ",".join(guess(opened(columns)).elections[0].columns) == votes


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (named("REG_DEM,REG_REP", A, B), "registered voters"),
        (named("RV_DEM,RV_REP", A, B), "registered voters"),
        (named("Registered,Democrats,Republicans", PEOPLE, A, B), "parts of Registered"),
        (named("Registered,Dem,Rep,Unaffiliated", 2 * A + B, A, B, A), "parts of Registered"),
        (named("Mail_Dem,Mail_Rep,Election Day_Dem,Election Day_Rep", A, B, B, A), "one way of voting"),
        (named("Biden Early,Trump Early,Jorgensen,Hawkins", A, B, FEW, FEWER), "one way of voting"),
        (named("P20PREDSAN,P20PRERTRU", A, B), "a primary"),
        (named("Harris,Trump,Gallego,Lake", A, B, A + FEW, B - 3 * FEW), "rise and fall together"),
        (named("Employed,Citizen", A, B), "No two columns"),
        (named("Majority,LAB", A, B), "No two columns"),
        (named("A,B", PEOPLE, A + B), "an electorate"),
        (named("538DEM_PL,538GOP_PL", ONE, OTHER), "numbers of districts"),
    ],
)
def test_look_alikes_alone_are_not_taken_for_votes(columns, cause):
    guessed = guess(opened(columns))
    assert not guessed.elections and cause in guessed.votes_doubt


@pytest.mark.parametrize(
    ("columns", "population"),
    [
        (named("POP10,TOTPOP", PEOPLE - FEW, PEOPLE), "TOTPOP"),
        (named("POP20,TOTPOP", PEOPLE, PEOPLE - FEW), "POP20"),
        (named("POP2020,POP2090", PEOPLE, 2 * PEOPLE), "POP2020"),
        (named("POP1950,POP2020", 2 * PEOPLE, PEOPLE), "POP2020"),
        (named("TOTPOP,COUNTY_POP,IDEAL_POP,POP_SQMI", PEOPLE, 9000 * np.array(ONE), 9000, 9 * PEOPLE), "TOTPOP"),
        (named("COUNTY_POP,VAP_POP", PEOPLE, A + B), "COUNTY_POP"),
        (named("POPESTIMATE2019,President_Dem", PEOPLE, A), "POPESTIMATE2019"),
        (named("Peoples_Party,In Person,popular vote,President_Dem", A, B, A + B, A), None),
    ],
)
def test_the_population_is_everyone_in_the_unit(columns, population):
    guessed = guess(mapfile := opened(columns | {"DEM": A, "REP": B}))
    assert (guessed.population, guessed.population_doubt) == (population, "")
    assert not mapfile.units(population, ("DEM", "REP")).warnings


@pytest.mark.parametrize("name", ["COUNTY_POP", "IDEAL_POP", "POP_SQMI", "VAP_POP", "nBPOP", "POP2090"])
def test_a_qualified_population_is_asked_about(name):
    guessed = guess(opened({name: 9000 * np.array(ONE) if name == "COUNTY_POP" else PEOPLE}))
    assert guessed.population is None and name in guessed.population_doubt


@pytest.mark.parametrize(
    ("names", "first"), [("COUNTY_CD,CONG_DIST", "CONG_DIST"), ("CD113,CD118", "CD118"), ("OLD_CD,SENDIST", "SENDIST")]
)
def test_the_plan_in_force_comes_first(names, first):
    guessed = guess(opened(named(names, ONE, OTHER)))
    assert guessed.enacted[0] == next(iter(guessed.plans)) == first


def test_a_number_that_is_no_election_year_stays_out_of_the_label():
    guessed = guess(opened(named("PRSDEM01,PRSREP01,PRES08D,PRES08R", A, B, A, B)))
    assert [each.label for each in guessed.elections] == ["2008 President", "President"]


@pytest.mark.parametrize("names", ["Harris,Trump", "Dem,Rep"])
def test_a_joined_tables_columns_come_first(names):
    table = f"id,Population,{names}\n" + "".join(f"0{n},{PEOPLE[n]},{B[n]},{A[n]}\n" for n in range(8))
    guessed = guess(opened(named("POP20,PRES16D,PRES16R", PEOPLE + 1, A, B), table.encode()))
    assert [",".join(each.columns) for each in guessed.elections] == [names, "PRES16D,PRES16R"]
    assert guessed.population == "Population"
