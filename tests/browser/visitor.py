"""One person at the dashboard."""

import contextlib
import json
from urllib.parse import parse_qs, urlparse

import numpy as np
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import TimeoutError as TimedOut
from playwright.sync_api import expect

from gerry.files.drawings import decode_drawing
from gerry.files.links import decode_link, encode_link

CENTRES = """(svg, cells) => cells.map(([row, column]) => {
    const point = new DOMPoint(column + 0.5, row + 0.5).matrixTransform(svg.getScreenCTM());
    return [point.x, point.y];
})"""

MIDDLES = """({ editor }, units) => units.map(unit => {
    const [x, y] = editor.scene.shapes.points[unit];
    const [point, box] = [editor.matrix.transformPoint({ x, y }), editor.canvas.getBoundingClientRect()];
    return [box.left + point.x / editor.ratio, box.top + point.y / editor.ratio];
})"""


def link(workspace, page=""):
    return f"{page}?s={encode_link(workspace)}"


class Visitor:
    def __init__(self, page, url, size=(1366, 768), before=None):
        self.page = page
        self.page.set_viewport_size({"width": size[0], "height": size[1]})
        self.page.set_default_timeout(90_000)
        self.errors, self.outside = [], []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda request: self._note(urlparse(request.url)))
        # A component's frame appears before its script has loaded, and is empty and deaf until then.
        self.editor = self.page.locator(".canvas.editable:not(:empty)")
        if before:
            before(self.page)
        self.page.goto(url)
        self.page.wait_for_selector("h1")

    def _note(self, address):
        if address.hostname not in (None, "127.0.0.1"):
            self.outside.append(address.geturl())

    def _click(self, targets):
        self.page.bring_to_front()  # a click waits for frames, and a tab behind another gets few
        targets.first.click()

    def press(self, name, role="button"):
        self._click(self.page.get_by_role(role, name=name))

    def unfold(self, title):
        """Open a section, and wait for all its parts: each one that arrives moves those below it."""
        self.click(title)
        section = self.page.locator("details", has_text=title).first
        expect(section.get_by_test_id("stElementContainer").first).to_be_attached()
        self.settle()
        expect(section.locator('[data-testid="stSkeleton"], code:empty')).to_have_count(0)

    def choose(self, label, option):
        """A list closes if anything scrolls, so it may have to be opened again."""
        for _ in range(15):
            self.press(label, "combobox")
            with contextlib.suppress(TimedOut):
                return self.page.get_by_role("option", name=option).first.click(timeout=3_000)
        raise AssertionError(f"{label} does not offer {option}")

    def switch(self, option):
        """On Real maps. Each payload that arrives redraws the page, which could undo a click made just then."""
        expect(self.page.get_by_role("radio", name=option).first).to_be_visible()
        self.settle()
        expect(self.page.locator('[class*="st-key-map-cache-"], .st-key-plotly-loader')).to_have_count(0)
        self.settle()
        self.press(option, "radio")

    def pick(self, label, option):
        """From a list so long that only the part in view is on the page."""
        self.press(label, "combobox")
        wanted, options = self.page.get_by_role("option", name=option, exact=True), self.page.get_by_role("option")
        while not wanted.count():
            options.last.scroll_into_view_if_needed()
            self.page.wait_for_timeout(30)
        wanted.click()

    def click(self, text):
        self._click(self.page.get_by_text(text))

    def enter(self, label, value):
        field = self.page.get_by_role("spinbutton", name=label)
        field.fill(str(value))
        field.press("Enter")

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def settle(self):
        """Wait until the server has every stroke and the page is drawn, maps and editors too."""
        expect(self.editor.and_(self.page.locator(':not([data-saved="true"])'))).to_have_count(0)
        expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
        expect(self.page.get_by_test_id("stProgress")).to_have_count(0)
        expect(self.page.locator(".canvas:empty")).to_have_count(0)

    def barriers(self):
        """What axe-core finds serious. It tries again, since colours fade for a moment when the theme changes."""
        for _ in range(3):
            found = Axe().run(self.page).response["violations"]
            serious = [each for each in found if each["impact"] in ("serious", "critical")]
            if not serious:
                break
            self.page.wait_for_timeout(1_000)
        return [(node["html"], node["failureSummary"]) for each in serious for node in each["nodes"]]

    def drag(self, *cells, touch=False):
        """One stroke, in a single jump from each cell to the next."""
        self.editor.scroll_into_view_if_needed()
        points = self.editor.locator("svg").evaluate(CENTRES, [[int(row), int(column)] for row, column in cells])
        self._stroke(points, touch)

    def paint_units(self, *units, touch=False):
        """One stroke on a real map, from the middle of each unit to that of the next."""
        self.settle()
        self.editor.scroll_into_view_if_needed()
        self._stroke(self.page.locator(".unit-editor").evaluate(MIDDLES, [*map(int, units)]), touch)

    def drawing(self):
        """What the server holds, read from the address bar."""
        self.settle()
        return decode_drawing(parse_qs(urlparse(self.page.evaluate("location.href")).query)["drawn"][0])

    def _stroke(self, points, touch):
        if touch:
            screen = self.page.context.new_cdp_session(self.page)
            for number, (x, y) in enumerate(points):
                kind = "touchMove" if number else "touchStart"
                screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
            screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
            return
        self.page.mouse.move(*points[0])
        self.page.mouse.down()
        for point in points[1:]:
            self.page.mouse.move(*point)
        self.page.mouse.up()

    def workspace(self):
        """What the server holds, read from the link that it keeps in the address bar."""
        self.settle()
        return decode_link(parse_qs(urlparse(self.page.evaluate("location.href")).query)["s"][0])

    def map(self, key="result-map"):
        self.settle()
        expect(self.page.locator(f".st-key-{key} .board")).to_be_attached()
        if (board := self.page.locator(f".st-key-{key} .real-map")).count():
            shown = "({ viewer }) => viewer?.signature?.includes(JSON.stringify(viewer.data)) && viewer.scene.plan"
            return np.array(self.page.wait_for_function(shown, arg=board.element_handle()).json_value())
        drawn = self.page.locator(f'.st-key-{key} .canvas[data-plan^="["]')
        return np.array(json.loads(drawn.get_attribute("data-plan")))

    def download(self, name):
        with self.page.expect_download() as download:
            self.press(name)
        return download.value.path().read_bytes()

    def upload(self, content, name="file", box="upload"):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator(f'[class*="st-key-{box}"] input[type=file]').set_input_files(file)
