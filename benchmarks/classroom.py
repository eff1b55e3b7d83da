"""A class on one server: many connections press Run within 5 s, while one more keeps painting."""

import asyncio
import random
import sys
import time
from pathlib import Path

import click
import numpy as np
import psutil

import gerry
from benchmarks.tab import Tab
from gerry.files.drawings import Drawing, as_bytes, fingerprint
from gerry.files.maps.reading import read_map
from gerry.model.random_grids import random_grid
from tests.server import dashboard

SPREAD_SECONDS, IDLE_EDITS = 5, 40
STROKES, STROKE_SECONDS = 12, 3


def megabytes(server: psutil.Process) -> float:
    return sum(process.memory_info().rss for process in (server, *server.children(recursive=True))) / 2**20


async def edit(tab: Tab, rng: random.Random) -> float:
    """Send a grid that the server has not seen, and wait for the page with its totals and proofs."""
    editor = tab.data["voters-editor"]
    serial, cells = editor["serial"] + 1, random_grid(7, 10, seed=rng.randrange(2**32)).tolist()
    started = time.perf_counter()
    await tab.set_state(
        "edit-sync",
        {"edits": {"voters": {"revision": editor["revision"], "serial": serial, "cells": cells, "most": 1}}},
    )
    await tab.until(lambda: tab.idle and tab.data["voters-editor"]["serial"] == serial and tab.shows("Best map"))
    seconds = time.perf_counter() - started
    await asyncio.sleep(0.1)
    return seconds


async def on_grid(tab: Tab) -> bool:
    """Press Run. True if the map that comes back is valid and proven best."""
    await tab.press("run")
    await tab.until(lambda: bool(tab.errors) or (tab.idle and tab.shows("Found by the Ising method")))
    shown = tab.data["result-map"]
    valid = shown["plan"] and gerry.score(gerry.Problem.from_grid(shown["cells"]), shown["plan"]).valid
    return not tab.errors and valid and tab.shows("Proven best")


async def on_map(tab: Tab) -> bool:
    await tab.press("run")
    await tab.until(lambda: bool(tab.errors) or (tab.idle and tab.shows("Move the vote by the same amount")))
    return not tab.errors and bool(tab.data["map-large"]["bars"]) and tab.shows("A typical neutral map")


async def lesson(url: str, server: psutil.Process, students: int, different: bool, place: str | None) -> bool:
    rng, teacher = random.Random(0), Tab()
    await teacher.open(url)
    idle = np.quantile([await edit(teacher, rng) for _ in range(IDLE_EDITS)], 0.95)
    print(f"idle: an edit's p95 is {1000 * idle:.0f} ms; {megabytes(server):.0f} MB")
    tabs = [Tab() for _ in range(students)]
    for tab in tabs:
        await (tab.open(url, "real_maps", f"place={place}&districts=13", "units") if place else tab.open(url))
        await tab.take_payloads()
        if different:
            await edit(tab, rng)
    delays = [rng.uniform(0, SPREAD_SECONDS) for _ in tabs]

    async def student(tab: Tab, delay: float) -> bool:
        await asyncio.sleep(delay)
        return await (on_map if place else on_grid)(tab)

    started, edits, peak = time.perf_counter(), [], 0.0
    results = asyncio.gather(*map(student, tabs, delays))
    while not results.done():
        edits.append(await edit(teacher, rng))
        peak = max(peak, megabytes(server))
    right, loaded = sum(await results), np.quantile(edits, 0.95)
    late = time.perf_counter() - started - max(delays)
    print(
        f"{right} of {students} right, the last {late:.1f} s after the last press; "
        f"p95 of {len(edits)} edits {1000 * loaded:.0f} ms, {loaded / idle:.1f} times idle, "
        f"the slowest {1000 * max(edits):.0f} ms; peak {peak:.0f} MB"
    )
    for tab in (teacher, *tabs):
        await tab.close()
    return right == students


async def stroke(tab: Tab, rng: random.Random, plan: list[int]) -> float:
    """Repaint a run of units, and wait until the page confirms it."""
    editor, start = tab.data["map-editor"], rng.randrange(len(plan) - 40)
    plan[start : start + 40] = [rng.randint(1, 13)] * 40
    edit = {"revision": editor["revision"], "serial": editor["serial"] + 1, "map": editor["map"], "locked": []}
    started = time.perf_counter()
    await tab.set_state("edit-sync", {"edits": {"units": edit | {"values": plan}}})
    await tab.until(lambda: tab.idle and tab.data["map-editor"]["serial"] == edit["serial"])
    return time.perf_counter() - started


async def drawing_lesson(url: str, server: psutil.Process, students: int, path: Path) -> bool:
    """Each student makes a stroke about every `STROKE_SECONDS`."""
    rng, ids, tabs = random.Random(0), read_map(path).ids(), [Tab() for _ in range(students)]
    plans = [[1 + 13 * unit // len(ids) for unit in range(len(ids))] for _ in tabs]
    code = Drawing(fingerprint(ids), as_bytes(plans[0]), address=(("place", path.name),)).code
    for tab in tabs:
        await tab.open(url, "real_maps", f"drawn={code}", "as in")
        await tab.take_payloads()
    idle, peak = np.quantile([await stroke(tabs[0], rng, plans[0]) for _ in range(IDLE_EDITS)], 0.95), 0.0

    async def student(tab: Tab, plan: list[int]) -> list[float]:
        seconds = []
        for _ in range(STROKES):
            await asyncio.sleep(rng.uniform(0, 2 * STROKE_SECONDS))
            seconds.append(await stroke(tab, rng, plan))
        return seconds

    results = asyncio.gather(*map(student, tabs, plans))
    while not results.done():
        peak = max(peak, megabytes(server))
        await asyncio.sleep(0.5)
    loaded = np.quantile(await results, 0.95)
    print(f"an edit's p95 is {1000 * loaded:.0f} ms, {loaded / idle:.1f} times idle; peak {peak:.0f} MB")
    for tab in tabs:
        await tab.close()
    return not any(tab.errors for tab in tabs)


@click.command()
@click.option("--students", type=click.IntRange(1, 200), default=100)
@click.option("--different", is_flag=True, help="Each paints a grid of their own first.")
@click.option("--place", type=click.Path(exists=True, path_type=Path), help="A map to host and run in 13 districts.")
@click.option("--draw", is_flag=True, help="All paint districts on that map, and nobody presses Run.")
def main(students: int, different: bool, place: Path | None, draw: bool) -> None:
    command = [sys.executable, "-m", "gerry", "app", *([f"--maps={place.resolve().parent}"] if place else [])]
    with dashboard(command) as (address, process):
        if draw and place:
            sys.exit(not asyncio.run(drawing_lesson(address, psutil.Process(process.pid), students, place)))
        name = place.name if place else None
        sys.exit(not asyncio.run(lesson(address, psutil.Process(process.pid), students, different, name)))


if __name__ == "__main__":
    main()
