"""The visitor goes on working while the server's answers are still on their way."""

import re
from contextlib import contextmanager

import numpy as np
import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from gerry.lesson.presets import presets
from gerry.model.workspace import Workspace
from tests.browser.visitor import link

PAINT_AND_LEAVE = """(editor, link) => {
    editor.dispatchEvent(new KeyboardEvent("keydown", { key: "a", bubbles: true }));
    link.click();
}"""
# Streamlit imports each component's script from a blob. Those that contain `word` wait for `letScriptsLoad()`.
LATE_SCRIPTS = """(word => {
    window.scriptsMayLoad = new Promise(resolve => window.letScriptsLoad = resolve);
    window.Blob = class extends Blob {
        constructor(parts, options) {
            const late = options?.type === "text/javascript" && parts[0].includes(word);
            super(late ? ["await window.scriptsMayLoad;", ...parts] : parts, options);
        }
    };
})(%r)"""


class Connection:
    """A visitor's connection, on which the server's replies can be held back."""

    def __init__(self):
        self.held = None  # the replies that are being held back, or None while they pass

    def attach(self, page):
        self.page = page
        page.route_web_socket("**/stream", self._relay)

    def _relay(self, socket):
        self.socket = socket

        def pass_on_or_hold(reply):
            if self.held is None:
                socket.send(reply)
            else:
                self.held.append(reply)

        socket.connect_to_server().on_message(pass_on_or_hold)

    def _answers(self, kind):
        return sum(ForwardMsg.FromString(reply).HasField(kind) for reply in self.held)

    @contextmanager
    def answered(self, kind="script_finished"):
        """The server deals with what is done inside, before the visitor does more."""
        before = self._answers(kind)
        yield
        for _ in range(1_000):
            if self._answers(kind) > before:
                return
            self.page.wait_for_timeout(50)
        pytest.fail("the server did not answer")

    @contextmanager
    def slow(self):
        """The browser hears nothing from the server until the block ends."""
        self.held = []
        yield
        while self.held:
            self.socket.send(self.held.pop(0))
        self.held = None


@pytest.fixture
def connection():
    return Connection()


@pytest.fixture
def user(visit, connection):
    user = visit(link(Workspace(np.zeros((5, 5)))), before=connection.attach)
    user.sees("seats, proven")
    user.settle()
    return user


def stays_on_the_draw_page(user, share):
    user.sees(f"(circles) has {share} of the votes")
    user.settle()
    expect(user.page).to_have_title("Draw your own · gerry")


def test_a_stroke_and_the_page_switch_after_it_both_arrive(user, connection):
    draw = user.page.get_by_role("link", name="Draw your own").element_handle()
    with connection.slow():
        user.editor.evaluate(PAINT_AND_LEAVE, draw)
        user.page.wait_for_timeout(2_500)  # past the time at which an unconfirmed stroke is sent again
    stays_on_the_draw_page(user, "4%")


def with_late_scripts(visit, connection, word):
    def prepare(page):
        connection.attach(page)
        page.add_init_script(LATE_SCRIPTS % word)

    user = visit(link(Workspace(np.zeros((5, 5)))), before=prepare)
    user.sees("seats, proven")
    expect(user.page.locator(".st-key-plotly-loader")).to_be_attached()  # the last thing that the server sends
    return user


def let_scripts_load(user):
    user.page.evaluate("letScriptsLoad()")
    user.page.wait_for_function("window.gerryDeliver && window.gerryPlotly")
    user.page.wait_for_timeout(500)  # for whatever they send


def test_an_edit_sync_that_loads_late_delivers_the_stroke_and_keeps_the_page_switch(visit, connection):
    user = with_late_scripts(visit, connection, "guard.send(")
    draw = user.page.get_by_role("link", name="Draw your own").element_handle()
    with connection.slow():
        user.editor.evaluate(PAINT_AND_LEAVE, draw)
        let_scripts_load(user)
    stays_on_the_draw_page(user, "4%")


def test_a_page_switch_before_any_script_has_loaded_is_kept(visit, connection):
    user = with_late_scripts(visit, connection, "export default")
    with connection.slow():
        user.press("Draw your own", "link")
        let_scripts_load(user)
    stays_on_the_draw_page(user, "0%")


def close_and_undo(user, connection, close):
    with connection.slow():
        with connection.answered():
            close()
        with connection.answered():
            user.press("Undo")
    return user.workspace()


def test_a_resize_is_not_repeated_over_later_work(user, connection):
    before = user.workspace()
    user.press(re.compile("^Size"))
    user.enter("Columns", 2)
    user.sees("Party B: 10 votes")
    user.settle()
    assert close_and_undo(user, connection, lambda: user.page.keyboard.press("Escape")) == before


def test_a_scatter_is_not_repeated_over_later_work(user, connection):
    before = user.workspace()
    user.press("Random")
    user.page.get_by_role("slider", name="Party A's share").press("End")
    user.sees("Party A: 25 votes")
    user.settle()
    assert close_and_undo(user, connection, lambda: user.page.keyboard.press("Escape")) == before


def test_an_upload_is_not_repeated_over_later_work(user, connection):
    before = user.workspace()
    user.unfold("Open a file or paste")
    user.upload(b"1,1,0,1,1")
    user.press("Use this")
    user.sees("Opened a grid of 1 row and 5 columns")
    user.sees("Party A: 4 votes")
    user.settle()
    assert close_and_undo(user, connection, lambda: user.click("Open a file or paste")) == before


def test_controls_that_still_show_the_old_rules_do_not_change_an_example(user, connection):
    example = "Three voters in each cell"
    user.press("Examples")
    with connection.slow():
        with connection.answered():
            user.click(example)
        with connection.answered():
            user.click("Share and save")
    user.sees("The link holds the grid")
    assert user.workspace() == presets()[example]
    user.enter("Votes per cell", 1)
    user.sees("Party A: 20 votes")
    assert user.workspace().votes_per_cell == 1


def test_a_download_outlasts_other_visitors_drawings(visit, user, connection):
    other = visit(link(Workspace(np.zeros((5, 5)))))
    other.sees("seats, proven")
    user.unfold("Share and save")
    with user.page.expect_download() as download, connection.slow():
        with connection.answered("backend_operation_response"):
            user.press("Grid (CSV)")
        for votes in (3, 5):
            other.enter("Votes per cell", votes)
            other.sees(f"Party B: {25 * votes} votes")
            other.settle()
    assert download.value.path().read_bytes().count(b"0,0,0,0,0") == 5
