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
from gerry.model.random_grids import random_grid
from tests.server import dashboard

SPREAD_SECONDS, IDLE_EDITS = 5, 40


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
        for key in [key for key in tab.ids if key.startswith("map-cache-")]:
            await tab.set_state(key, {"ready": True})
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


@click.command()
@click.option("--students", type=click.IntRange(1, 200), default=100)
@click.option("--different", is_flag=True, help="Each paints a grid of their own first.")
@click.option("--place", type=click.Path(exists=True, path_type=Path), help="A map to host and run in 13 districts.")
def main(students: int, different: bool, place: Path | None) -> None:
    command = [sys.executable, "-m", "gerry", "app", *([f"--maps={place.resolve().parent}"] if place else [])]
    with dashboard(command) as (address, process):
        name = place.name if place else None
        sys.exit(not asyncio.run(lesson(address, psutil.Process(process.pid), students, different, name)))


if __name__ == "__main__":
    main()
