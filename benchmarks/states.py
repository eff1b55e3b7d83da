"""A new user picks a state and presses the button, in Chromium. Its files come from a mirror on loopback.

python -m benchmarks.states FOLDER Michigan Maryland
python -m benchmarks.states FOLDER Michigan --draw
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
    """The state must have a plan of 2022, from which a rough sketch is made."""
    user.sees("58 units")
    user.pick("Place", name)
    user.sees("fitted to whole precincts")
    for control, role in (("Draw your own map", "radio"), ("Start from", "button"), ("The plan used", "button")):
        user.press(control, role)
    user.sees("This drawing has used")
    user.page.keyboard.press("Escape")
    user.settle()
    (editor := user.page.locator(".unit-editor")).evaluate(BY_COUNTIES)
    user.settle()
    started = time.perf_counter()
    user.press("Finish my map")
    user.sees("Undo takes this back")
    finished = f"finished in {time.perf_counter() - started:.1f} s: {user.page.locator('.notes .info').inner_text()}"
    steps = sorted(editor.evaluate(BRUSH_STEPS))
    return f"{name}: a brush step takes {steps[30]:.0f} ms, and at most {steps[-1]:.0f} ms. A sketch is {finished}"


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
@click.option("--draw", is_flag=True, help="Time the editor instead.")
def main(folder: Path, names: tuple[str, ...], draw: bool) -> None:
    expect.set_options(timeout=200_000)
    if not draw:
        print("| State | Its map, and the press | The first gerrymander | Everything | A zoom step | Frame |")
    with tempfile.TemporaryDirectory() as scratch, Mirror(Path(scratch)) as mirror, sync_playwright() as playwright:
        mirror.add_folder(folder)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        with dashboard(**mirror.settings) as (address, _):
            for name in names:
                page = browser.new_page()
                print((draw_on_state if draw else try_state)(Visitor(page, f"{address}/real_maps"), name), flush=True)
                page.close()


if __name__ == "__main__":
    main()
