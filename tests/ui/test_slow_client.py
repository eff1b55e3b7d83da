"""What the real server does with a tab that falls behind in reading its messages."""

import asyncio
import re
import urllib.request
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.tab import Tab
from tests.server import dashboard

MOST_RERUNS = 200  # far more than it takes to fill the connection and then Streamlit's queue


@pytest.fixture(scope="module")
def url():
    with dashboard() as (address, _):
        yield address


def connected_sessions(url):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"{url}/_stcore/metrics?families=active_sessions") as metrics:
        return int(re.search(r"^active_sessions (\d+)", metrics.read().decode(), re.MULTILINE)[1])


async def fall_behind(tab, url):
    """Ask for the page again and again, and read none of it, until the server gives up."""
    with tab.not_reading():
        for _ in range(MOST_RERUNS):
            await tab.rerun()
            await asyncio.sleep(0.2)
            if not connected_sessions(url):
                return
    pytest.fail("the server never gave up")


def test_a_tab_that_falls_behind_is_hung_up_on_and_gets_its_session_back(url):
    async def visit():
        tab = Tab()
        await tab.connect(url)  # unlike `open`, this never confirms plotly.js, so every rerun is large
        await tab.until(lambda: tab.idle and "edit-sync" in tab.data)
        session = tab.data["edit-sync"]["session"]

        await fall_behind(tab, url)
        with pytest.raises(ConnectionError):
            await asyncio.wait_for(tab.until(lambda: False), timeout=15)

        tab.data.clear()
        await tab.connect(url)
        await tab.until(lambda: tab.idle and "edit-sync" in tab.data)
        assert tab.data["edit-sync"]["session"] == session
        await tab.close()

    # On a thread of its own, because after any browser test Playwright's event loop is running on this one.
    with ThreadPoolExecutor() as thread:
        thread.submit(asyncio.run, visit()).result()
