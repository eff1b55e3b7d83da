"""A class on one server: many students press Run within 5 s, while a teacher keeps painting. Or all draw on a map."""

import asyncio
import random
import sys
import time
from pathlib import Path

import click
import numpy as np
import psutil

import gerry
from benchmarks.measure import BYTES_PER_MEGABYTE
from benchmarks.tab import Tab
from gerry.files.drawings import Drawing, as_bytes, fingerprint
from gerry.files.maps.reading import read_map
from gerry.model.random_grids import random_grid
from tests.server import dashboard

DISTRICTS = 13  # on a real map
IDLE_EDITS = 40  # timed while the server has nothing else to do, to compare the others with

# When the class presses Run.
SPREAD_SECONDS = 5  # from the earliest moment for a press to the latest
SECONDS_BETWEEN_EDITS = 0.1

# When the class draws.
STROKES = 12  # by each student
MEAN_SECONDS_BETWEEN_STROKES = 3
UNITS_PER_STROKE = 40
SECONDS_BETWEEN_MEMORY_READINGS = 0.5


def megabytes(server: psutil.Process) -> float:
    """The resident memory of the server and its workers."""
    processes = [server, *server.children(recursive=True)]
    return sum(process.memory_info().rss for process in processes) / BYTES_PER_MEGABYTE


def p95(seconds: list[float]) -> float:
    """The 95th percentile."""
    return float(np.quantile(seconds, 0.95))


async def edit_grid(tab: Tab, rng: random.Random) -> float:
    """Send a grid that the server has not seen. Returns the seconds until the page shows its totals and proofs."""
    editor = tab.data["voters-editor"]
    serial = editor["serial"] + 1
    cells = random_grid(7, 10, seed=rng.randrange(2**32)).tolist()
    edit = {"revision": editor["revision"], "serial": serial, "cells": cells, "most": 1}

    started = time.perf_counter()
    await tab.set_state("edit-sync", {"edits": {"voters": edit}})
    await tab.until(lambda: tab.idle and tab.data["voters-editor"]["serial"] == serial and tab.shows("Best map"))
    seconds = time.perf_counter() - started
    await asyncio.sleep(SECONDS_BETWEEN_EDITS)
    return seconds


async def press_run(tab: Tab, wait_for: str) -> None:
    """Press Run, and wait for the text that shows that the run has ended, or for an error."""
    await tab.press("run")
    await tab.until(lambda: bool(tab.errors) or (tab.idle and tab.shows(wait_for)))


async def run_on_grid(tab: Tab) -> bool:
    """True if the plan that comes back is valid and proven best."""
    await press_run(tab, wait_for="Found by the Ising method")
    shown = tab.data["result-map"]
    if tab.errors or not shown["plan"]:
        return False
    problem = gerry.Problem.from_grid(shown["cells"])
    return gerry.score(problem, shown["plan"]).valid and tab.shows("Proven best")


async def run_on_map(tab: Tab) -> bool:
    """True if a plan comes back, with a neutral one to compare it with."""
    await press_run(tab, wait_for="Move the vote by the same amount")
    if tab.errors:
        return False
    return bool(tab.data["map-large"]["bars"]) and tab.shows("A typical neutral map")


async def open_student_tab(url: str, place: Path | None) -> Tab:
    """A tab on the real map `place`, or without one on the first page."""
    tab = Tab()
    if place:
        await tab.open(url, page="real_maps", query=f"place={place.name}&districts={DISTRICTS}", wait_for="units")
    else:
        await tab.open(url)
    await tab.confirm_map_data()
    return tab


async def running_lesson(url: str, server: psutil.Process, students: int, different: bool, place: Path | None) -> bool:
    """Each student presses Run once, while the teacher's edits are timed. True if all get a right answer."""
    rng = random.Random(0)
    teacher = Tab()
    await teacher.open(url)
    idle_p95 = p95([await edit_grid(teacher, rng) for _ in range(IDLE_EDITS)])
    print(f"idle: an edit's p95 is {1000 * idle_p95:.0f} ms; {megabytes(server):.0f} MB")

    tabs = []
    for _ in range(students):
        tab = await open_student_tab(url, place)
        if different:
            await edit_grid(tab, rng)
        tabs.append(tab)
    delays = [rng.uniform(0, SPREAD_SECONDS) for _ in tabs]
    run = run_on_map if place else run_on_grid

    async def student(tab: Tab, delay: float) -> bool:
        await asyncio.sleep(delay)
        return await run(tab)

    edit_times = []
    peak = 0.0
    last_press = time.perf_counter() + max(delays)
    answers = asyncio.gather(*map(student, tabs, delays))
    while not answers.done():
        edit_times.append(await edit_grid(teacher, rng))
        peak = max(peak, megabytes(server))
    right = sum(await answers)
    last_wait = time.perf_counter() - last_press

    busy_p95 = p95(edit_times)
    print(
        f"{right} of {students} right, the last {last_wait:.1f} s after the last press; "
        f"p95 of {len(edit_times)} edits {1000 * busy_p95:.0f} ms, {busy_p95 / idle_p95:.1f} times idle, "
        f"the slowest {1000 * max(edit_times):.0f} ms; peak {peak:.0f} MB"
    )
    for tab in (teacher, *tabs):
        await tab.close()
    return right == students


async def stroke(tab: Tab, rng: random.Random, plan: list[int]) -> float:
    """Repaint a run of units in `plan`, and send it. Returns the seconds until the page confirms it."""
    first_unit = rng.randrange(len(plan) - UNITS_PER_STROKE)
    district = rng.randint(1, DISTRICTS)
    for unit in range(first_unit, first_unit + UNITS_PER_STROKE):
        plan[unit] = district
    editor = tab.data["map-editor"]
    serial = editor["serial"] + 1
    edit = {"revision": editor["revision"], "serial": serial, "map": editor["map"], "locked": [], "values": plan}

    started = time.perf_counter()
    await tab.set_state("edit-sync", {"edits": {"units": edit}})
    await tab.until(lambda: tab.idle and tab.data["map-editor"]["serial"] == serial)
    return time.perf_counter() - started


async def drawing_lesson(url: str, server: psutil.Process, students: int, place: Path) -> bool:
    """Each student opens the same drawing, and makes a stroke every few seconds. True if nobody sees an error."""
    rng = random.Random(0)
    ids = read_map(place).ids()
    first_plan = [1 + DISTRICTS * unit // len(ids) for unit in range(len(ids))]  # equal runs of units
    drawing = Drawing(fingerprint(ids), districts=as_bytes(first_plan), address=(("place", place.name),))
    tabs = [Tab() for _ in range(students)]
    plans = [first_plan.copy() for _ in tabs]
    for tab in tabs:
        await tab.open(url, page="real_maps", query=f"drawn={drawing.code}", wait_for="as in")
        await tab.confirm_map_data()
    idle_p95 = p95([await stroke(tabs[0], rng, plans[0]) for _ in range(IDLE_EDITS)])

    stroke_times = []

    async def student(tab: Tab, plan: list[int]) -> None:
        for _ in range(STROKES):
            await asyncio.sleep(rng.uniform(0, 2 * MEAN_SECONDS_BETWEEN_STROKES))
            stroke_times.append(await stroke(tab, rng, plan))

    peak = 0.0
    everyone = asyncio.gather(*map(student, tabs, plans))
    while not everyone.done():
        peak = max(peak, megabytes(server))
        await asyncio.sleep(SECONDS_BETWEEN_MEMORY_READINGS)
    await everyone  # raises whatever stopped a student

    busy_p95 = p95(stroke_times)
    print(f"an edit's p95 is {1000 * busy_p95:.0f} ms, {busy_p95 / idle_p95:.1f} times idle; peak {peak:.0f} MB")
    for tab in tabs:
        await tab.close()
    return not any(tab.errors for tab in tabs)


@click.command()
@click.option("--students", type=click.IntRange(1, 200), default=100)
@click.option("--different", is_flag=True, help="Each paints a grid of their own first.")
@click.option(
    "--place", type=click.Path(exists=True, path_type=Path), help=f"A map to host and run in {DISTRICTS} districts."
)
@click.option("--draw", is_flag=True, help="All paint districts on that map, and nobody presses Run.")
def main(students: int, different: bool, place: Path | None, draw: bool) -> None:
    command = [sys.executable, "-m", "gerry", "app"]
    if place:
        command.append(f"--maps={place.resolve().parent}")
    with dashboard(command) as (url, process):
        server = psutil.Process(process.pid)
        if draw and place:
            lesson = drawing_lesson(url, server, students, place)
        else:
            lesson = running_lesson(url, server, students, different, place)
        all_went_well = asyncio.run(lesson)
    if not all_went_well:
        sys.exit(1)


if __name__ == "__main__":
    main()
