"""A class on one server: 30 connections press Run within 5 s, while one more keeps painting."""

import asyncio
import random
import sys
import time

import numpy as np
import psutil

import gerry
from benchmarks.tab import Tab
from gerry.model.random_grids import random_grid
from gerry.ui.session.state import default_workspace
from tests.server import dashboard

STUDENTS, ROUNDS, SPREAD_SECONDS, IDLE_EDITS = 30, 3, 5, 100
PROBLEM = default_workspace().problem()


def megabytes(server: psutil.Process) -> float:
    return sum(process.memory_info().rss for process in (server, *server.children(recursive=True))) / 2**20


async def edit(tab: Tab, rng: random.Random) -> float:
    """Send a grid that the server has not seen, and wait for the page with its totals and proofs."""
    editor = tab.data["voters-editor"]
    serial, cells = editor["serial"] + 1, random_grid(7, 10, seed=rng.randrange(2**32)).tolist()
    started = time.perf_counter()
    await tab.set_state(
        "courier", {"edits": {"voters": {"revision": editor["revision"], "serial": serial, "cells": cells, "most": 1}}}
    )
    await tab.until(lambda: tab.idle and tab.data["voters-editor"]["serial"] == serial and tab.shows("Best map"))
    seconds = time.perf_counter() - started
    await asyncio.sleep(0.1)
    return seconds


async def student(tab: Tab, delay: float) -> bool:
    """Press Run. True if the map that comes back is valid and has the most seats possible."""
    await asyncio.sleep(delay)
    await tab.press("run")
    await tab.until(lambda: bool(tab.errors) or (tab.idle and tab.shows("Found by the Ising method")))
    plan = tab.data["result-map"]["plan"]
    seats = gerry.score(PROBLEM, plan).seats if plan else None
    return not tab.errors and seats is not None and seats["A"] == PROBLEM.counting_bound() and tab.shows("Proven best")


async def lesson(url: str, server: psutil.Process) -> bool:
    rng, teacher, passed = random.Random(0), Tab(), True
    await teacher.open(url)
    idle = np.quantile([await edit(teacher, rng) for _ in range(IDLE_EDITS)], 0.95)
    print(f"idle: an edit's p95 is {1000 * idle:.0f} ms; {megabytes(server):.0f} MB")
    tabs = [Tab() for _ in range(STUDENTS)]
    for tab in tabs:
        await tab.open(url)
    for number in range(1, ROUNDS + 1):
        started, edits, peak = time.perf_counter(), [], 0.0
        results = asyncio.gather(*(student(tab, rng.uniform(0, SPREAD_SECONDS)) for tab in tabs))
        while not results.done():
            edits.append(await edit(teacher, rng))
            peak = max(peak, megabytes(server))
        optimal, loaded = sum(await results), np.quantile(edits, 0.95)
        last = time.perf_counter() - started
        passed &= optimal == STUDENTS
        print(
            f"round {number}: {optimal} of {STUDENTS} valid and optimal, the last after {last:.0f} s; "
            f"p95 of {len(edits)} edits {1000 * loaded:.0f} ms, {loaded / idle:.1f} times idle; peak {peak:.0f} MB"
        )
    for tab in (teacher, *tabs):
        await tab.close()
    return passed


if __name__ == "__main__":
    with dashboard([sys.executable, "-m", "gerry", "app"]) as (address, process):
        sys.exit(not asyncio.run(lesson(address, psutil.Process(process.pid))))
