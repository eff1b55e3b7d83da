"""States from the list, downloaded from a mirror on loopback."""

import io

import pandas
from playwright.sync_api import expect

import gerry
from gerry.files.runs import read_run
from tests.mirror import generated_state

POPULATION = "T_20_CENS.Total"
ELECTIONS = [("E_20_PRES.Dem", "E_20_PRES.Rep"), ("E_16_PRES.Dem", "E_16_PRES.Rep")]


def test_a_state_is_picked_with_no_typing_and_drawn_as_a_legislature_would(visit, mirror):
    state = mirror.add_state("MD", 400)
    mirror.mode = "slow"
    user = visit("real_maps")
    friend = visit("real_maps")
    for each in (user, friend):
        each.sees("58 units")
    for each in (friend, user):
        each.pick("Place", "Maryland")
    for each in (friend, user):
        each.sees("Gerrymander Maryland")
        each.sees("fitted to whole precincts")
    assert mirror.requests.count(state.map.path) == 1
    expect(user.page.get_by_role("spinbutton", name="Districts")).to_have_value("8")
    enacted = pandas.read_csv(io.BytesIO(generated_state("MD", 400)["congress"])).District.to_numpy()
    assert user.map("map-large").tolist() == enacted.tolist()
    problem = gerry.Problem.from_map(mirror.data / state.map.name, 8, POPULATION, ELECTIONS)
    measures = gerry.score(problem, enacted).metrics
    splits = measures["county_splits"]
    cut_edges = measures["cut_edges"]
    user.sees(f"At most {splits} county splits and {cut_edges} cut edges, as in the plan used in 2022")

    user.press("Draw both gerrymanders")
    user.sees("Beside neutral maps")
    user.sees("for Democrats in both elections")
    run = read_run(user.download("Whole run"))
    assert (run.problem.max_splits, run.problem.max_cut_edges) == (splits, cut_edges)
    assert user.map("map-large").tolist() == run.plan.tolist()
    earlier = gerry.score(run.problem, run.plan, election=1).seats
    user.sees("Seats in 2016 President: Democrats {A}, Republicans {B}".format(**earlier))
    user.press("Search longer")
    user.sees("the best of 2 searches")
    assert user.barriers() == []

    friend.page.goto(user.page.evaluate("location.href"))
    friend.sees("the best of 2 searches")
    friend.sees("as in the plan used in 2022")
    assert friend.map("map-large").tolist() == user.map("map-large").tolist()
    friend.choose("Chamber", "State senate")
    expect(friend.page.get_by_role("spinbutton", name="Districts")).to_have_value("47")
    friend.page.goto(friend.page.url.partition("?")[0] + "?place=MD&districts=3&tolerance=2&safe=50")  # as released
    friend.sees("Counties may be split")
    friend.switch("As a legislature would")
    friend.sees("as in typical neutral maps")


def test_a_failed_download_keeps_the_page_and_the_file_can_be_dropped_in(visit, mirror):
    state = mirror.add_state("DE", 300)
    user = visit("real_maps")
    user.sees("58 units")
    mirror.mode = "slow"
    mirror.seconds = 2
    mirror.files[state.map.path] = b"Please sign in." * 99
    user.pick("Place", "Delaware")
    user.sees("from Dave's Redistricting (CC BY-SA 4.0")
    user.sees("what arrived is not the right file")
    expect(user.page.get_by_role("link", name=state.map.name)).to_have_attribute("href", state.map.link)
    user.sees("58 units")
    user.upload(generated_state("DE", 300)["map"], state.map.name, "place-upload")
    user.sees("Gerrymander Delaware")
    expect(user.page.get_by_role("spinbutton", name="Districts")).to_have_value("21")
