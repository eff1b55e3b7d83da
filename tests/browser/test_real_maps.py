import io
import json

import numpy as np
import pandas
from playwright.sync_api import expect

import gerry
from gerry.files.maps.montreal import montreal
from gerry.files.runs import read_run, write_run
from tests.files.maps import samples
from tests.files.maps.test_inputs import INPUTS
from tests.generated import generated_map, zipped_shapefile
from tests.search.test_real_maps import check


def test_one_press_gives_valid_maps_and_the_address_brings_them_back(visit):
    problem = gerry.Problem.from_units(montreal().units("total", ("Coderre", "Joly")), 7, 0.05)
    user = visit("real_maps")
    user.sees("Votes cast stand in for population")
    user.press("Draw both gerrymanders")
    user.sees("Beside neutral maps")
    assert user.page.locator(".st-key-map-large .canvas").bounding_box()["width"] >= 800
    user.press("Zoom to district 3")
    zoom = "({ viewer }) => viewer.drawnZoom > 1"
    for view, key in (("Neutral", "map-large"), ("Side by side", "map-B")):
        user.switch(view)
        user.map(key)
        user.page.wait_for_function(zoom, arg=user.page.locator(f".st-key-{key} .real-map").element_handle())
    plans = {key: user.map(f"map-{key}") for key in ("A", "B", "neutral")}
    seats = {key: gerry.score(problem, plan).seats for key, plan in plans.items()}
    assert (seats["A"]["A"], seats["B"]["B"]) == (problem.counting_bound("A"), problem.counting_bound("B"))
    assert seats["B"]["A"] < seats["neutral"]["A"] < seats["A"]["A"]
    run = read_run(user.download("Whole run"))
    check(problem, run)
    assert np.array_equal(run.plan, plans["A"])
    outlines = user.download("GeoJSON")
    assert [each["properties"]["party_B"] for each in json.loads(outlines)["features"]] == ["Joly"] * 7
    table = pandas.read_csv(io.BytesIO(user.download("Table of districts")))
    assert table.Coderre.tolist() == [each.votes["A"] for each in gerry.score(problem, plans["A"]).districts]
    assert user.download("Save as PNG").startswith(b"\x89PNG")
    assert user.barriers() == []
    user.press("Shade by vote")
    expect(user.page.get_by_role("button", name="Shade by district")).to_have_count(3)
    for shown in (True, False):
        user.press("Full screen")
        expect(user.page.locator(".st-key-map-A .title")).to_be_visible(visible=shown)
    user.page.get_by_role("slider", name="Swing").press("Home")
    user.sees("more for Joly")

    address = user.page.evaluate("location.href")
    user.page.locator('[class*="st-key-place-upload"]').scroll_into_view_if_needed()
    user.upload(outlines, "districts.geojson", "place-upload")
    expect(user.page.get_by_text("only the outlines of saved districts")).to_be_in_viewport()
    assert np.array_equal(user.map("map-A"), plans["A"])
    user.choose("Election", "Bergeron against Joly")
    user.sees("7 of 7 seats for Coderre in Coderre against Joly")
    user.sees("seats for Bergeron")
    assert np.array_equal(user.map("map-neutral"), plans["neutral"])

    friend = visit(address)
    friend.sees("Beside neutral maps")
    friend.switch("For Joly")
    friend.sees("5 of 7 seats for Joly")
    assert np.array_equal(friend.map("map-large"), plans["B"])


def test_an_upload_a_bad_file_and_a_downloaded_plan(visit, tmp_path):
    frame = generated_map(120)
    problem = gerry.Problem.from_map(frame, 3, "TOTPOP", ("DEM", "REP"))
    enacted = gerry.solve(problem, seats=1).plan
    user = visit("real_maps")
    user.sees("58 units")
    user.upload(zipped_shapefile(frame.assign(CD=enacted), tmp_path), "state.zip", "place-upload")
    user.sees(f"Democrats {frame.DEM.sum():,}")
    user.sees("a reload will need it again")
    assert np.array_equal(user.map("map-large"), enacted)
    user.page.locator(".st-key-map-large .canvas").hover()
    expect(user.page.locator(".tip")).to_contain_text("Population")

    user.upload(b"PK\x03\x04 cut short", "broken.zip", "place-upload")
    user.sees("damaged or cut short")
    user.sees("120 units")
    user.press("Draw both gerrymanders")
    user.sees("The enacted plan (CD)")
    user.sees("Beside neutral maps")
    drawn = user.map("map-large")
    assert gerry.score(problem, drawn).valid
    saved = user.download("Whole run")
    user.upload(user.download("Plan (CSV)"), "plan.csv", "place-upload")
    user.sees("Your plan: plan.csv is valid")
    user.switch("Side by side")
    assert np.array_equal(user.map("map-given"), drawn)
    assert np.array_equal(user.map("map-enacted"), enacted)
    user.press("Remove your plan")
    expect(user.page.locator(".st-key-map-given")).to_have_count(0)
    other = visit(user.page.evaluate("location.href"))
    other.sees("Drop the file in again")
    other.sees("58 units")

    user.enter("Districts", 4)
    user.sees("set Districts to 3 for CD")
    user.unfold("Columns and notes")
    user.choose("First party's votes", "REP")
    user.sees(f"Republicans {frame.REP.sum():,} and Democrats")
    for place, words in (("Montréal", "58 units"), ("state.zip", "120 units")):
        user.choose("Place", place)
        user.sees(words)
    user.sees("The enacted plan (CD) is valid")
    user.settle()
    user.enter("Districts", 5)
    user.upload(saved, "run.json", "place-upload")
    user.sees("Your plan: run.json is valid under these rules")

    corners = samples.frame(samples.squares(2, 2), DEM=[4, 0, 0, 4], REP=[2, 6, 6, 2])
    run = gerry.solve(gerry.Problem.from_map(corners, 2, "TOTPOP", ("DEM", "REP"), adjacency="queen"))
    user.upload(corners.to_json().encode(), "corners.geojson", "place-upload")
    user.sees("its 4 units")
    user.upload(write_run(run).encode(), "queen.run.json", "place-upload")
    user.sees("Your plan: queen.run.json is valid under these rules")


def test_a_map_with_no_safe_guess_is_asked_about_and_takes_a_table_of_votes(visit):
    user = visit("real_maps")
    user.sees("58 units")
    user.upload((INPUTS / "shares.geojson").read_bytes(), "shares.geojson", "place-upload")
    user.sees("look like shares or percentages")
    user.choose("First party's votes", "dem")
    user.choose("Second party's votes", "rep")
    user.press("Use these")
    user.sees("its 6 units")
    user.sees("cannot be added up as votes")
    user.upload((INPUTS / "shapes_only.geojson").read_bytes(), "shapes.geojson", "place-upload")
    user.sees("Where are the votes in shapes.geojson?")
    user.upload((INPUTS / "votes_only.csv").read_bytes(), "votes.csv", "place-upload")
    user.sees("for 6 of 6 units")
    user.sees("Democrats 150 and Republicans 205")
    user.upload(b"a,1A\nb,1B\nc,1A\nd,1B\ne,1B\nf,1A", "plan.csv", "place-upload")
    user.sees("but it is scored as it stands")
    user.sees("District 1A is in 2 pieces")
    expect(user.page.locator(".st-key-map-large .bars")).to_contain_text("Seats")


def test_district_numbers_past_one_byte_reach_the_picture(visit, tmp_path):
    frame = generated_map(300)
    numbers = np.arange(1, 301)
    user = visit("real_maps")
    user.sees("58 units")
    user.upload(zipped_shapefile(frame, tmp_path), "state.zip", "place-upload")
    user.sees("300 units")
    ids = gerry.Problem.from_map(frame, 3, "TOTPOP", ("DEM", "REP")).units
    rows = [f"{id},{number}" for id, number in zip(ids, numbers, strict=True)]
    user.upload("\n".join(rows).encode(), "plan.csv", "place-upload")
    user.sees("Your plan: plan.csv is not valid")
    assert np.array_equal(user.map("map-large"), numbers)
