import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.visitor import Visitor
from tests.mirror import Mirror
from tests.server import dashboard

expect.set_options(
    timeout=int(os.environ.get("WAIT", 90_000))
)  # long enough for the kernels' first compilation on a busy machine


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The browser tests need Chromium on PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def mirror(tmp_path_factory):
    with Mirror(tmp_path_factory.mktemp("mirror")) as started:
        yield started


@pytest.fixture(scope="session")
def url(browser, mirror):
    with dashboard(**mirror.settings) as (address, _):
        yield address


@pytest.fixture(scope="session")
def profile(browser):
    """Shared for its cache of Streamlit's scripts. Each tab in it is still a visitor of its own."""
    return browser.new_context()


@pytest.fixture
def visit(browser, profile, url):
    """Opens a page. Afterwards, none may have erred or asked another host for anything."""
    visitors = []

    def open_page(path="", fresh=False, has_touch=False, **options):
        context = browser.new_context(has_touch=has_touch) if fresh or has_touch else profile
        visitors.append(Visitor(context.new_page(), path if path.startswith("http") else f"{url}/{path}", **options))
        return visitors[-1]

    yield open_page
    crashes = sum(visitor.page.get_by_test_id("stException").count() for visitor in visitors)
    for visitor in visitors:
        visitor.page.evaluate("localStorage.clear()")  # the next test shares the profile, but is another visitor
        visitor.page.close()
    assert ([each for visitor in visitors for each in (*visitor.errors, *visitor.outside)], crashes) == ([], 0)
