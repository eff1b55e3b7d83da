import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.visitor import Visitor
from tests.server import dashboard

expect.set_options(timeout=60_000)  # long enough for the kernels' first compilation on a busy machine


@pytest.fixture(scope="session")
def browser():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("The browser tests need Chromium on PATH.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def url(browser):
    with dashboard() as (address, _):
        yield address


@pytest.fixture
def visit(browser, url):
    """Opens a page in a fresh browser profile. Afterwards, none may have erred or asked another host for anything."""
    visitors = []

    def open_page(path="", **options):
        visitors.append(Visitor(browser, path if path.startswith("http") else f"{url}/{path}", **options))
        return visitors[-1]

    yield open_page
    for visitor in visitors:
        crashes = visitor.page.get_by_test_id("stException").count()
        visitor.page.context.close()
        assert (visitor.errors, visitor.outside, crashes) == ([], [], 0)
