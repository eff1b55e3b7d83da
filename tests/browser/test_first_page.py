import re

import numpy as np
import pytest
from playwright.sync_api import expect

from gerry.model.workspace import Workspace
from gerry.ui.session.state import default_workspace
from tests import known
from tests.browser.visitor import link
from tests.brute import Small

# Records each length that the plot reaches, and each element that has been the plot or the map.
WATCH_PLOT = """() => {
    window.seen = { lengths: new Set(), plots: new Set(), maps: new Set() };
    setInterval(() => {
        const plot = document.querySelector(".gerry-plot[data-updates]");
        seen.maps.add(document.querySelector(".st-key-result-map"));
        if (!plot) return;
        seen.plots.add(plot);
        seen.lengths.add(Number(plot.dataset.updates));
    }, 10);
}"""


def test_paint_fast_run_watch_the_plot_grow_and_get_a_valid_map(visit):
    user = visit()
    user.press("Clear")
    grid = np.zeros((7, 10), dtype=int)
    for row, first, last in [(0, 0, 4), (1, 9, 5), (2, 1, 5), (3, 8, 4), (4, 0, 4), (5, 9, 5), (6, 2, 6)]:
        user.drag((row, first), (row, last))
        grid[row, min(first, last) : max(first, last) + 1] = 1
    assert np.array_equal(user.workspace().grid, grid)
    user.sees("Party A: 35 votes")

    user.unfold("Solver settings")
    user.enter("Effort in each update", 100_000)
    user.settle()
    user.page.evaluate(WATCH_PLOT)
    user.press("Gerrymander for party A")
    user.sees("Found by the Ising method (40 updates)")
    expect(user.page.locator(".gerry-plot")).to_have_attribute("data-updates", "40")
    lengths, plots, maps = user.page.evaluate("[[...seen.lengths], seen.plots.size, seen.maps.size]")
    assert len(lengths) >= 3 and lengths == sorted(lengths)
    assert (plots, maps) == (1, 1), "the plot or the map was remounted, which flickers"
    assert Small(grid.tolist()).seats_if_valid(user.map()) == 11
    user.sees("party A wins 11 of 14 seats")
    user.sees("Proven best")
    user.sees("nothing better is possible")
    for part in (user.editor, user.page.locator(".st-key-run button"), user.page.locator(".st-key-result-map")):
        expect(part).to_be_in_viewport(ratio=1)

    user.page.locator(".st-key-result-map .canvas").hover()
    expect(user.page.locator(".tip")).to_contain_text(re.compile(r"District \d+\s+A: \d, B: \d"))
    user.page.get_by_role("button", name="Weights", exact=True).click()
    expect(user.page.locator(".gerry-plot .legend")).to_contain_text("Randomness")
    user.page.get_by_role("slider", name="Inspect an update").press("ArrowRight")
    user.sees(re.compile(r"H_BO = 0 \+ 0 \+ \d districts? in pieces"))
    expect(user.page.get_by_text("Proven best")).to_have_count(0)
    user.drag((0, 9))
    user.sees("the grid or the rules have changed")


@pytest.mark.parametrize("touch", [False, True])
def test_no_stroke_is_lost_on_a_big_grid(visit, touch):
    user = visit(link(Workspace(np.zeros((20, 20)))), has_touch=touch)
    for row in range(20):
        user.drag((row, 0), (row, 19), touch=touch)
    assert np.sum(user.workspace().grid) == 400


def test_undoing_an_example_brings_back_the_rules_and_the_drawn_map(visit):
    own = Workspace(np.ones((3, 21)), district_size=3, drawn=np.arange(63).reshape(3, 21) // 3 + 1)
    user = visit(link(own))
    user.press("Examples")
    user.click("Three voters in each cell")
    user.sees("Party A: 60 votes")
    user.press("Undo")
    assert user.workspace() == own


def test_keyboard_undo_blanks_and_resizing(visit):
    user = visit(link(Workspace([[0, 0, 0], [0, 0, 0]], district_size=2, votes_per_cell=3)))
    for key in ("Space", "Shift+ArrowRight", "ArrowRight", "2", "ArrowDown", "Delete", "ArrowLeft", "a", "Control+z"):
        user.editor.press(key)
    assert user.workspace().grid == ((3, 3, 2), (0, 0, None))
    user.sees("District sizes that would work: 1, 5")
    expect(user.page.locator(".st-key-run button")).to_be_disabled()
    user.press("Redo")
    user.press("Swap")
    assert user.workspace().grid == ((0, 0, 1), (3, 0, None))
    user.press(re.compile("^Size"))
    user.enter("Columns", 2)
    user.sees("Party A: 3 votes")
    assert user.workspace().grid == ((0, 0), (3, 0))
    user.page.keyboard.press("Escape")
    user.press("Undo")
    assert user.workspace().grid == ((0, 0, 1), (3, 0, None))


def test_a_weak_run_gets_a_verdict_and_the_better_map(visit):
    workspace = Workspace.of(known.named("short-rook-0"))
    user = visit(link(workspace))
    user.sees("Best map: 10 seats, proven")
    user.press("The paper's method", "radio")
    user.settle()
    user.unfold("Solver settings")
    user.enter("Effort in each update", 1)
    user.settle()
    user.press("Gerrymander for party A")
    user.sees(re.compile(r"The best attempt, update \d+, is invalid"))
    user.sees(re.compile(r"District \d+ is in \d pieces"))
    user.click("Show the better map")
    user.sees("party A wins 10 of 14 seats")
    assert Small(workspace.grid).seats_if_valid(user.map()) == 10
    user.sees("geography forbids more than 10")
    user.sees("enclave")


def test_a_run_survives_a_dropped_connection_and_stop_keeps_the_best(visit):
    sockets = []

    def relay(browsers_end):
        servers_end = browsers_end.connect_to_server()
        sockets.append((browsers_end, servers_end))

    user = visit(before=lambda page: page.route_web_socket("**/_stcore/stream", relay))
    user.unfold("Solver settings")
    user.enter("Updates", 10_000)
    user.settle()
    user.press("Gerrymander for party A")
    user.sees("Best so far: 11 seats")
    for end in sockets[0]:
        end.close()
    user.drag((0, 0))
    user.sees("Party A: 36 votes")
    assert len(sockets) == 2
    user.press("Stop and keep")
    user.sees("The run ended because it was stopped")
    assert Small(default_workspace().grid).seats_if_valid(user.map()) == 11


@pytest.mark.parametrize(
    ("name", "words"),
    [("all-b", "wins 0 of 4 seats"), ("one-cell", "wins 1 of 1 seat"), ("no-plan-cross", "No valid map exists:")],
)
def test_degenerate_grids_get_a_true_answer(visit, name, words):
    user = visit(link(Workspace.of(known.named(name))))
    user.press("Gerrymander for party A")
    user.sees(words)
