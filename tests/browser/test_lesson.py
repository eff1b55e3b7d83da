"""docs/lesson.md, from top to bottom, and the room that it is taught in."""

import re
from dataclasses import replace

import numpy as np
import pytest
from playwright.sync_api import expect

from gerry.lesson.challenges import challenges
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.paths import DASHBOARD
from gerry.ui.session.state import default_workspace
from tests.browser.test_lesson_pages import walk
from tests.browser.visitor import link

LESSON = (DASHBOARD / "docs" / "lesson.md").read_text("utf-8")
# Each row of its tables has the minutes, the page and what to do there. The last two are taken.
STEPS = re.findall(r"^\| \d+-\d+ \| (.+?) \| (.+?) \|", LESSON, re.MULTILINE)
FIRST_SOLUTION = np.array([[1, 1, 2], [3, 1, 2], [3, 3, 2]])

# How many of the three districts' labels overlap another, or -1 if there are not three.
OVERLAPS = """editor => {
    const boxes = [...editor.querySelectorAll("svg > rect")].map(chip => chip.getBoundingClientRect());
    const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    return boxes.length === 3 ? boxes.filter(a => boxes.some(b => a !== b && meet(a, b))).length : -1;
}"""


def choose(user, number):
    user.choose("Challenge", f"Challenge {number}")
    user.sees(f"exactly {challenges()[number - 1].workspace.seats} seats")
    user.settle()


def solve_the_first(user):
    user.sees("exactly 2 seats")
    user.settle()
    for district in (1, 2, 3):
        user.drag(*walk(FIRST_SOLUTION, district))


def test_each_step_of_the_lessons_finds_what_it_says(visit):
    """In a step, **bold** words are pressed and “quoted” ones must be on screen, in order."""
    user = visit("present")
    here = "Present"
    user.sees("How many of the 14 seats can A win?")
    user.settle()
    assert "11" not in user.page.get_by_test_id("stMain").inner_text()
    assert len(STEPS) == 14 and user.page.get_by_test_id("stSidebar").count() == 0
    for page, words in STEPS:
        if page != here:
            user.press(page, "link")
            here = page
            expect(user.page).to_have_title(f"{page} · gerry")
        named = re.search(r"[Cc]hallenge (\d)", words)
        if named:
            choose(user, int(named[1]))
        for pressed, quoted in re.findall(r"\*\*(.+?)\*\*|“(.+?)”", words):
            if quoted == "Solved":
                solve_the_first(user)
                user.sees("Solved!")
                user.press("Next")
                user.sees("exactly 3 seats")
                user.sees("✓ 1")
            elif quoted == "Drag over the map":
                user.sees(quoted)
                user.paint_units(3, 30)
            elif quoted:
                user.sees(quoted)
            else:
                user.settle()
                user.page.get_by_text(pressed, exact=True).locator("visible=true").first.click()
        if "Hint" in words:
            user.sees("A win takes 3 votes, so 3 wins take 9")
        if "Copy" in words:
            user.sees("Copied.")
            user.sees("Others cannot open this link")
            expect(user.page.get_by_alt_text("QR code")).to_be_visible()


def test_help_is_owned_up_to_and_gives_no_answer_away(visit):
    user = visit(link(challenges()[7].workspace, "draw"))
    user.drag((0, 0), (0, 2))
    user.sees("District 1 so far: A 1, B 2")
    for _ in range(2):
        user.press("Hint")
        user.sees("so it can waste none")
        assert user.workspace().help == "hinted"
    choose(user, 1)
    user.press("Hint")
    solve_the_first(user)
    user.sees("✓ 1 with a hint")
    user.unfold("Share and save")
    expect(user.page.locator(".share code")).to_contain_text("solved=1&hinted=1")
    user.click("Share and save")
    assert user.editor.evaluate(OVERLAPS) == 0
    choose(user, 2)
    user.press("Start from the engine's map")
    user.sees("an answer was shown")
    expect(user.page.get_by_text(re.compile("Solved[!,]|✓ 2"))).to_have_count(0)
    user.settle()
    visit(user.page.evaluate("location.href")).sees("A finished map was shown")
    user.press("Gerrymander", "link")
    user.sees("Party A: 35 votes")
    user.page.wait_for_url(re.compile("parked=2"))
    user.page.reload()
    user.press("Draw your own", "link")
    user.sees("an answer was shown")


def test_strokes_add_nothing_to_the_history(visit):
    user = visit()
    user.sees("seats, proven")
    user.page.wait_for_function("window.gerryPageFitted")
    before = user.page.evaluate("history.length")
    for column in range(3):
        user.drag((0, column))
        user.settle()
    assert user.workspace() != default_workspace() and user.page.evaluate("history.length") == before


@pytest.mark.parametrize("size", [(820, 1180), (390, 844)])
def test_on_a_tablet_and_a_phone_run_brings_the_map_into_view(visit, size):
    user = visit(has_touch=True, size=size)
    user.sees("seats, proven")
    expect(user.page.get_by_test_id("stExpandSidebarButton")).to_be_visible()
    width = "svg => 10 * svg.getScreenCTM().a"  # of the grid's 10 columns, in pixels
    grid_width = user.editor.locator("svg").evaluate(width)
    assert grid_width >= min(400, size[0] - 50)
    user.page.get_by_role("button", name="Gerrymander for party A").tap()
    user.sees("Proven best")
    expect(user.page.locator(".st-key-result-map")).to_be_in_viewport(ratio=1)
    assert user.page.locator(".st-key-result-map .canvas svg").evaluate(width) >= grid_width - 1

    on_its_side = size[::-1]
    laptop = (1366, 768)
    for (across, down), folded in ((on_its_side, True), (laptop, False)):
        user.page.set_viewport_size({"width": across, "height": down})
        user.page.wait_for_timeout(500)  # for Streamlit to change its mind
        expect(user.page.get_by_test_id("stExpandSidebarButton")).to_be_visible(visible=folded)


def test_ties_and_big_grids(visit):
    user = visit(link(replace(default_workspace(), district_size=10), "fairness"))
    user.sees("A wins 3 seats and B wins 3, with 1 tied")
    user.sees("counting a tie as half a seat each")
    big = visit(link(Workspace(random_grid(20, 20)), "present"))
    picture = big.page.locator(".st-key-best-A .canvas svg")
    big.press("Zoom in")
    expect(picture).to_have_attribute("viewBox", re.compile(r" 10\.08 10\.08$"))
