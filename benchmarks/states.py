"""A new user picks a state and presses the button, in Chromium. Its files come from a mirror on loopback.

python -m benchmarks.states FOLDER Michigan Maryland
"""

import shutil
import tempfile
import time
from pathlib import Path

import click
from playwright.sync_api import expect, sync_playwright

from tests.browser.visitor import Visitor
from tests.mirror import Mirror
from tests.server import dashboard

ZOOM_STEP = """({ viewer }) => {
    const started = performance.now();
    viewer.share({ zoom: 1.2, x: 0.5, y: 0.5 });
    viewer.canvas.getContext("2d").getImageData(0, 0, 1, 1);
    return performance.now() - started;
}"""


def try_state(user: Visitor, name: str) -> str:
    user.sees("58 units")
    user.settle()
    started = time.perf_counter()
    times: list[str] = []
    user.pick("Place", name)
    for words in (f"Gerrymander {name}", "seats for Democrats", "Beside neutral maps"):
        user.sees(words)
        if not times:
            user.press("Draw both gerrymanders")
        times.append(f"{time.perf_counter() - started:.1f} s")
    user.map("map-large")
    board = user.page.locator(".st-key-map-large .real-map")
    width = board.locator(".canvas").evaluate("frame => frame.clientWidth")
    return f"| {name} | {' | '.join(times)} | {board.evaluate(ZOOM_STEP):.0f} ms | {width} px |"


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("names", nargs=-1)
def main(folder: Path, names: tuple[str, ...]) -> None:
    expect.set_options(timeout=200_000)
    print("| State | Its map, and the press | The first gerrymander | Everything | A zoom step | Frame |")
    with tempfile.TemporaryDirectory() as scratch, Mirror(Path(scratch)) as mirror, sync_playwright() as playwright:
        mirror.add_folder(folder)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        with dashboard(**mirror.settings) as (address, _):
            for name in names:
                page = browser.new_page()
                print(try_state(Visitor(page, f"{address}/real_maps"), name), flush=True)
                page.close()


if __name__ == "__main__":
    main()
