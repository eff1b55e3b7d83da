import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import dimod
import numpy as np
import pytest
from playwright.sync_api import expect

import gerry
from gerry.files.runs import read_run
from gerry.lesson.challenges import challenges
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.ui.session.state import default_workspace
from tests.browser.visitor import link
from tests.brute import Small
from tests.server import dashboard

PAGES = {  # by each page's path, words that show that it has been drawn
    "": "seats, proven",
    "present": "How many of the 14 seats",
    "real_maps": "58 units",
    "draw": "0 of 14 districts finished",
    "all_maps": "Each is picked uniformly at random",
    "fairness": "A wins 3 seats and B wins 11",
    "delivery": "change company",
    "how_it_works": "Download the QUBO",
    "experiments": "Run a small one now",
}
# Records how much of a section is cut off whenever its size changes, as it would be while it slides open.
WATCH_CLIPPING = """section => {
    window.clipped = [];
    new ResizeObserver(() => clipped.push(section.scrollHeight - section.clientHeight)).observe(section);
}"""


def walk(plan, district):
    """A route over neighbouring cells that covers a district."""
    cells = [(row, column) for row, column in np.argwhere(plan == district)]
    unvisited = set(cells[1:])

    def explore(cell):
        yield cell
        for other in cells:
            if other in unvisited and abs(cell[0] - other[0]) + abs(cell[1] - other[1]) == 1:
                unvisited.remove(other)
                yield from explore(other)
                if unvisited:
                    yield cell  # back again, to go on from here

    return list(explore(cells[0]))


@pytest.mark.parametrize("touch", [False, True])
def test_draw_a_winning_map_then_break_it(visit, touch):
    challenge = challenges()[3]
    plan = gerry.solve(challenge.workspace.problem()).plan
    user = visit(link(challenge.workspace, "draw"), has_touch=touch, size=(390, 844) if touch else (1366, 768))
    for district in range(1, 6):
        user.drag(*walk(plan, district), touch=touch)
    user.sees("Solved!")
    user.sees(f"1 map in {round(challenge.plans / challenge.solutions)} is this tilted")
    assert np.array_equal(user.workspace().drawn, plan)

    user.drag((0, 0), touch=touch)
    user.sees("District 1 is too small: it has 4 of 5 cells")
    user.sees("District 5 is too big: it has 6 of 5 cells")
    user.sees("District 5 is in pieces: row 1, column 1 is cut off")
    expect(user.editor.locator(".broken")).to_have_count(2)
    expect(user.page.get_by_text("Solved!")).to_have_count(0)
    user.press("Undo")
    user.sees("Solved!")


def test_hints_challenges_and_the_way_back_to_ones_own_grid(visit):
    own = Workspace([[1, 1, 0], [1, 1, 0], [0, 0, 0]], district_size=3)
    user = visit(link(own, "draw"))
    user.press("Hint")
    user.sees("still leads to 2 seats")
    expect(user.editor.locator(".hint")).to_have_count(1)
    user.drag((1, 0), (0, 0), (0, 1))
    user.settle()
    user.press("Hint")
    user.sees("No next district leads to 2 seats")
    user.choose("Challenge", "Challenge 8")
    user.press("It can't be done")
    user.sees("Right: it is impossible")
    user.press("Party B", "radio")
    user.sees("Reset this changed challenge")
    user.page.reload()
    user.choose("Challenge", "My own grid")
    user.sees("1 of 3 districts finished")
    assert user.workspace() == replace(own, drawn=[[1, 1, 0], [1, 0, 0], [0, 0, 0]])


def test_a_share_link_opens_in_a_fresh_browser_on_a_cold_server(visit, url):
    user = visit()
    user.drag((0, 0))
    user.click("A side or a corner")
    user.settle()
    user.press("Gerrymander for party A")
    user.sees("Found by the Ising method")
    for name in ("How it works", "Draw your own"):
        user.press(name, "link")
        expect(user.page).to_have_title(f"{name} · gerry")
        expect(user.page.get_by_role("radio", name="A side or a corner")).to_be_checked()
        expect(user.page.get_by_role("spinbutton", name="District size")).to_have_value("5")
    user.sees("0 of 14 districts finished")
    user.drag((0, 0), (0, 6))
    shared = user.workspace()
    user.unfold("Share and save")
    address = user.page.get_by_test_id("stSidebar").locator(".share code:not(:empty)").inner_text()

    assert visit().page.get_by_role("radio", name="A side (rook)").is_checked(), "another visitor saw this work"
    with dashboard() as (cold, _):
        friend = visit(address.replace(url, cold), fresh=True)
        friend.sees("1 of 14 districts finished")
        assert friend.workspace() == shared
        assert (shared.grid[0][0], shared.adjacency, shared.drawn[0][:7]) == (1, "queen", (1, 1, 1, 1, 1, 2, 2))
        friend.press("Gerrymander", "link")
        friend.sees("This map was restored from the address")
        assert np.array_equal(friend.map(), shared.found)


def test_each_download_opens_again(visit):
    grid = random_grid(4, 4, votes_per_cell=3).tolist()
    grid[1][1] = None
    workspace = Workspace(grid, votes_per_cell=3, party="B")
    user = visit(link(workspace))
    user.press("Gerrymander for party B")
    user.sees("Found by the Ising method")
    plan = user.map()
    user.unfold("Share and save")
    files = {
        "grid": user.download("Grid (CSV)"),
        "plan": user.download("Engine's map (CSV)"),
        "run": user.download("Whole run"),
    }
    assert len(read_run(files["run"]).updates) == 40
    assert len(json.loads(user.download("for GerryChain"))["nodes"]) == 15
    picture = ElementTree.fromstring(user.download("Save as SVG"))
    assert len(picture.findall(".//*[@data-district]")) == 3
    assert all(words in "".join(picture.itertext()) for words in ("A (the number)", "Votes: A", "Seats: A"))
    assert user.download("Save as PNG").startswith(b"\x89PNG")

    other = visit(link(Workspace([[0]], votes_per_cell=3)))
    other.unfold("Open a file or paste")
    other.upload(files["grid"])
    other.sees("Preview: a grid of 4 rows")
    assert other.workspace().grid == ((0,),)
    other.press("Use this")
    other.sees("Opened a grid of 4 rows")
    other.upload(files["plan"])
    other.sees("Preview: a district map")
    other.press("Use this")
    other.sees("Opened a district map")
    assert other.workspace() == replace(workspace, party="A", drawn=plan)
    other.upload(files["run"])
    other.sees("Preview: a run")
    other.press("Use this")
    other.sees("Found by the Ising method (40 updates)")
    assert other.workspace() == replace(workspace, drawn=plan, found=plan)


def test_a_section_opens_and_closes_without_sliding(visit):
    user = visit(link(Workspace([[1, 0, 1, 0, 1]])))
    section = user.page.locator(".st-key-section-share details")
    section.evaluate(WATCH_CLIPPING)
    user.unfold("Share and save")
    user.click("Share and save")
    expect(section).to_have_js_property("open", False)
    assert set(user.page.evaluate("clipped")) == {0}


def test_a_failed_import_changes_nothing_and_its_text_stays_text(visit):
    workspace = Workspace([[1, 0, 1, 0, 1]])
    user = visit(link(workspace))
    user.unfold("Open a file or paste")
    for nasty in ("![x](http://a.test/x)", "<b>**www.a.test**</b>", ":red[$x$] :smile:"):
        user.page.get_by_label("Or paste the cells").fill(f"1,0\n0,{nasty}\n1,1")
        user.press("Read the pasted cells")
        notice = user.page.locator(".st-key-notices")
        with_word_joiners = "\u2060?".join(re.escape(character) for character in nasty)
        expect(notice).to_contain_text(re.compile(with_word_joiners))
        assert notice.locator("a, img, b, strong, .katex").count() == 0
    assert user.workspace() == workspace
    visit("?s=1.broken").sees("This link is damaged")


def test_all_maps(visit):
    user = visit("all_maps")
    user.sees("756,605,877,809 ways")
    user.page.locator(".st-key-histogram .bars .point").nth(4).click(force=True)
    user.sees("Maps that give A 7 seats")
    assert Small(default_workspace().grid).seats_if_valid(user.map("example-0")) == 7
    user.unfold("How fair is this map?")
    user.sees("Seats-votes curve")
    big = visit(link(Workspace(random_grid(10, 10), district_size=50), "all_maps"))
    big.click("Sample 2,000 maps")
    big.sees("a sample from a different distribution")
    big.sees("of the 2,000 sampled maps")


def test_delivery_gives_ten_zones_and_four_by_both_methods(visit):
    user = visit("delivery")
    town = Small(random_grid(7, 10, share=0.3).tolist())
    for choice, method in (("Ising method", "the Ising method"), ("Exact search", "exact search")):
        user.press(choice, "radio")
        user.sees(f"Found by {method}")
        user.sees("Company 0 gets 10 zones and company 1 gets 4")
        assert town.seats_if_valid(user.map("zones")) == 4


def test_a_random_grid_and_the_delivery_town_keep_their_own_seeds(visit):
    user = visit()
    user.press("Random")
    user.sees("Scatter the voters again")
    user.settle()
    user.page.keyboard.press("Escape")
    user.press("Delivery zones", "link")
    user.sees("change company")
    user.enter("Scatter (seed)", 3)
    user.page.wait_for_url(re.compile("scatter=3"))
    user.settle()
    user.press("Gerrymander", "link")
    user.press("Random")
    expect(user.page.get_by_role("spinbutton", name="Seed: the same seed")).to_have_value("0")


def test_breaking_a_district_raises_the_right_term(visit):
    workspace = Workspace([[1, 1, 0], [1, 1, 0]], district_size=3, drawn=[[1, 1, 1], [2, 2, 2]])
    user = visit(link(workspace, "how_it_works"))
    for words in ("Sizes: 0", "Counting: 0", "Gerrymandering: -4", "Neighbours: -4"):
        user.sees(words)
    user.press("Erase")
    user.drag((0, 2))
    for words in ("Sizes: 2", "Counting: 0", "Neighbours: -3"):
        user.sees(words)
    user.click("Miscount district 1")
    user.sees("Counting: 1")
    assert dimod.BQM.from_serializable(json.loads(user.download("Download the QUBO"))).num_variables == 20


def test_every_experiment_shows_and_a_small_one_runs(visit):
    user = visit("experiments")
    studies = {"Effort": "effort", "Enclaves": "enclaves", "Share": "landscape", "Other rules": "variants"}
    for name, study in studies.items():
        user.press(name, "radio")
        user.sees(f"gerry study {study}")
    user.press("Run on new grids")
    user.sees("All 10 rows")


@pytest.mark.parametrize("path", PAGES)
def test_each_page_opens_cold_fits_and_is_accessible(visit, path):
    user = visit(path)
    user.sees(PAGES[path])
    if path == "":
        user.press("Gerrymander for party A")
        expect(user.page.locator(".gerry-plot")).to_have_attribute("data-updates", "40")
    for width, height, theme, ink in (
        (1366, 768, "light", "#1c5fb0"),
        (820, 1180, "light", "#1c5fb0"),
        (390, 844, "dark", "#7db8ff"),
    ):
        user.page.set_viewport_size({"width": width, "height": height})
        user.page.emulate_media(color_scheme=theme)
        user.settle()
        if path != "experiments":  # which shows no component of ours
            drawn = ".real-map canvas[width]" if path == "real_maps" else f'.canvas [fill="{ink}"]'
            expect(user.page.locator(drawn).first).to_be_attached()
        assert user.barriers() == []
        main = user.page.get_by_test_id("stMain").element_handle()
        user.page.wait_for_function("main => main.scrollWidth <= main.clientWidth", arg=main)
