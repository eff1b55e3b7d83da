"""A new user picks a state and presses the button, in Chromium. Its files come from a mirror on loopback.

python -m benchmarks.states FOLDER Michigan Maryland
python -m benchmarks.states FOLDER Michigan --draw
"""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

import click
from playwright.sync_api import expect, sync_playwright

from tests.browser.visitor import Visitor
from tests.mirror import Mirror
from tests.server import dashboard

PATIENCE_MS = 200_000  # for anything to appear on the page, which may include compiling the kernels

# Reading a pixel back makes the browser finish drawing.
ZOOM_STEP = """({ viewer }) => {
    const started = performance.now();
    viewer.share({ zoom: 1.2, x: 0.5, y: 0.5 });
    viewer.canvas.getContext("2d").getImageData(0, 0, 1, 1);
    return performance.now() - started;
}"""

# Each step is timed to the last pixel, with its tallies and its table.
BRUSH_STEPS = """({ editor }) => Array.from({ length: 60 }, (_, step) => {
    const { left, top, width, height } = editor.scene.frame;
    const at = (n) => ({ x: left + width * (0.55 + n / 170), y: top + height * (0.8 + n / 500) });
    editor.settings.current = 1 + (step % 13);
    const started = performance.now();
    editor.paint(at(step), at(step + 1));
    editor.refresh();
    editor.canvas.getContext("2d").getImageData(0, 0, 1, 1);
    editor.board.offsetHeight;
    return performance.now() - started;
})"""
# Gives each county to the district that has most of its people.
BY_COUNTIES = """({ editor }) => {
    const { counties, people } = editor.scene.table;
    const shares = counties.map(() => new Map());
    const add = (share, number, more) => share.set(number, (share.get(number) ?? 0) + more);
    editor.work.values.forEach((number, unit) => add(shares[counties[unit]], number, people[unit]));
    editor.work.values = counties.map((county) => [...shares[county]].sort((a, b) => b[1] - a[1])[0][0]);
    editor.redraw();
    editor.commit();
}"""


def draw_on_state(user: Visitor, name: str) -> str:
    """Time Finish my map and the brush. The state must have a plan of 2022, from which a rough sketch is made."""
    user.sees("58 units")
    user.pick("Place", name)
    user.sees("fitted to whole precincts")
    user.press("Draw your own map", "radio")
    user.press("Start from")
    user.press("The plan used")
    user.sees("This drawing has used")
    user.page.keyboard.press("Escape")
    user.settle()
    editor = user.page.locator(".unit-editor")
    editor.evaluate(BY_COUNTIES)
    user.settle()

    started = time.perf_counter()
    user.press("Finish my map")
    user.sees("Undo takes this back")
    finishing = time_since(started)
    changes = user.page.locator(".notes .info").inner_text()

    steps = editor.evaluate(BRUSH_STEPS)
    brush = f"a brush step takes {statistics.median_high(steps):.0f} ms, and at most {max(steps):.0f} ms"
    return f"{name}: {brush}. A sketch is finished in {finishing}: {changes}"


def time_since(started: float) -> str:
    return f"{time.perf_counter() - started:.1f} s"


def try_state(user: Visitor, name: str) -> str:
    """Pick the state and draw both gerrymanders. Returns a row of the table, whose times count from the pick."""
    user.sees("58 units")
    user.settle()
    started = time.perf_counter()
    user.pick("Place", name)
    user.sees(f"Gerrymander {name}")
    user.press("Draw both gerrymanders")
    pressed = time_since(started)
    user.sees("seats for Democrats")
    first_gerrymander = time_since(started)
    user.sees("Beside neutral maps")
    everything = time_since(started)

    user.map("map-large")  # waits until the plan is drawn
    board = user.page.locator(".st-key-map-large .real-map")
    width = board.locator(".canvas").evaluate("frame => frame.clientWidth")
    zoom_step = board.evaluate(ZOOM_STEP)
    return f"| {name} | {pressed} | {first_gerrymander} | {everything} | {zoom_step:.0f} ms | {width} px |"


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("names", nargs=-1)
@click.option("--draw", is_flag=True, help="Time the editor instead.")
def main(folder: Path, names: tuple[str, ...], draw: bool) -> None:
    expect.set_options(timeout=PATIENCE_MS)
    measure = draw_on_state if draw else try_state
    if not draw:
        print("| State | Its map, and the press | The first gerrymander | Everything | A zoom step | Frame |")
    with tempfile.TemporaryDirectory() as scratch, Mirror(Path(scratch)) as mirror, sync_playwright() as playwright:
        mirror.add_folder(folder)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        with dashboard(**mirror.settings) as (address, _):
            for name in names:
                page = browser.new_page()
                user = Visitor(page, f"{address}/real_maps")
                print(measure(user, name), flush=True)
                page.close()


if __name__ == "__main__":
    main()
