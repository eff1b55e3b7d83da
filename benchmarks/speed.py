"""Time the paper's 7x10 problem by each method and each peer, a cold start, and the exact search's slowest cases."""

import os
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path
from statistics import median
from typing import Any

import click

import gerry
from benchmarks import peers
from benchmarks.measure import timed, warm_up
from gerry.files.grids.voters import write_grid
from gerry.model.random_grids import random_grid
from tests import known

BURSTS_SECONDS = 15  # after which GerryChain gives up on a case
OUTLIER_FACTOR = 100  # a grid that takes more than this times the median is counted as an outlier

BURSTS = "GerryChain short bursts"
CP_SAT = "CP-SAT"
TUNED_CP_SAT = "CP-SAT, tuned"


def _run_every_solver(case: dict[str, Any]) -> dict[str, tuple[float, int]]:
    """Each solver's seconds and seats, by its name."""
    problem = known.problem_of(case)
    party = case["party"]
    runs = {
        BURSTS: timed(peers.short_bursts, problem, party, goal=case["max_seats"], seconds=BURSTS_SECONDS),
        CP_SAT: timed(peers.set_partitioning, problem, party, peers.PORTFOLIO),
        TUNED_CP_SAT: timed(peers.set_partitioning, problem, party, peers.TUNED),
    }
    for method in ("ising", "exact"):
        seconds, result = timed(gerry.solve, problem, party, method=method)
        runs[method] = (seconds, result.seats or 0)
    return runs


def against_peers() -> None:
    times: defaultdict[str, list[float]] = defaultdict(list)
    optima_reached: Counter[str] = Counter()
    for case in known.PAPER:
        for name, (seconds, seats) in _run_every_solver(case).items():
            times[name].append(seconds)
            if seats == case["max_seats"]:
                optima_reached[name] += 1

    medians = {name: median(seconds) for name, seconds in times.items()}
    for name, seconds in medians.items():
        print(f"{name}: median {1000 * seconds:,.1f} ms, 11 seats in {optima_reached[name]} of {len(known.PAPER)}")
    print(f"ising is {medians[BURSTS] / medians['ising']:,.0f} times faster than short bursts")
    for peer in (BURSTS, CP_SAT, TUNED_CP_SAT):
        print(f"exact is {medians[peer] / medians['exact']:,.0f} times faster than {peer}")


def cold_start() -> None:
    """Run the command twice, with a cache of compiled kernels that is empty the first time."""
    with tempfile.TemporaryDirectory() as folder:
        grid_file = Path(folder) / "grid.csv"
        grid_file.write_text(write_grid(known.problem_of(known.PAPER[0]).grid))
        command = [sys.executable, "-m", "gerry", "solve", str(grid_file), "--method=exact"]
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        for title in ("first ever, compiling", "later, from the cache"):
            seconds, _ = timed(subprocess.run, command, env=environment, check=True, capture_output=True)
            print(f"gerry solve --method exact, {title}: {seconds:.1f} s")


def slowest(grids: int) -> None:
    """How far the exact search's worst time on random grids is from its usual time."""
    times = []
    proven = 0
    for seed in range(grids):
        problem = gerry.Problem.from_grid(random_grid(10, 10, seed=seed))
        seconds, result = timed(gerry.solve, problem, method="exact")
        times.append(seconds)
        if result.status == "optimal":
            proven += 1

    usual = median(times)
    worst = max(times)
    outliers = sum(seconds > OUTLIER_FACTOR * usual for seconds in times)
    print(
        f"{grids:,} random 10x10 grids, {proven:,} proven: median {1000 * usual:.1f} ms, "
        f"worst {1000 * worst:.0f} ms ({worst / usual:.0f} times the median); {outliers} past {OUTLIER_FACTOR} times"
    )


@click.command()
@click.option("--grids", default=[1_000], multiple=True, help="How many random 10x10 grids.")
def main(grids: list[int]) -> None:
    warm_up()
    against_peers()
    cold_start()
    for count in grids:
        slowest(count)


if __name__ == "__main__":
    main()
