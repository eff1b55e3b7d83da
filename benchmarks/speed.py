"""The paper's 7x10 problem by each method and each peer; cold starts; and the exact search's slowest cases."""

import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

import click

import gerry
from benchmarks import peers
from benchmarks.measure import timed, warm_up
from gerry.files.grids.voters import write_grid
from gerry.model.random_grids import random_grid
from tests import known

PEER_SECONDS = 15


def against_peers() -> None:
    times, reached = defaultdict[str, list[float]](list), defaultdict[str, int](int)
    for case in known.PAPER:
        problem, party, goal = known.problem_of(case), case["party"], case["max_seats"]
        runs = {
            "GerryChain short bursts": timed(peers.short_bursts, problem, party, goal, PEER_SECONDS),
            "CP-SAT": timed(peers.set_partitioning, problem, party, peers.PORTFOLIO),
            "CP-SAT, tuned": timed(peers.set_partitioning, problem, party, peers.TUNED),
        }
        for method in ("ising", "exact"):
            seconds, result = timed(gerry.solve, problem, party, method=method)
            runs[method] = seconds, result.seats or 0
        for name, (seconds, seats) in runs.items():
            times[name].append(seconds)
            reached[name] += seats == goal
    medians = {name: median(seconds) for name, seconds in times.items()}
    for name, seconds in medians.items():
        print(f"{name}: median {1000 * seconds:,.1f} ms, 11 seats in {reached[name]} of {len(known.PAPER)}")
    bursts = medians["GerryChain short bursts"]
    print(f"ising is {bursts / medians['ising']:,.0f} times faster than short bursts")
    for peer in ("GerryChain short bursts", "CP-SAT", "CP-SAT, tuned"):
        print(f"exact is {medians[peer] / medians['exact']:,.0f} times faster than {peer}")


def cold_start() -> None:
    with tempfile.TemporaryDirectory() as folder:
        grid = Path(folder) / "grid.csv"
        grid.write_text(write_grid(known.problem_of(known.PAPER[0]).grid))
        command = [sys.executable, "-m", "gerry", "solve", str(grid), "--method=exact"]
        for name in ("first ever, compiling", "later, from the cache"):
            environment = os.environ | {"NUMBA_CACHE_DIR": folder}
            seconds, _ = timed(subprocess.run, command, env=environment, check=True, capture_output=True)
            print(f"gerry solve --method exact, {name}: {seconds:.1f} s")


def slowest(grids: int) -> None:
    runs = [
        timed(gerry.solve, gerry.Problem.from_grid(random_grid(10, 10, seed=s)), method="exact") for s in range(grids)
    ]
    times = [seconds for seconds, _ in runs]
    middle, proven = median(times), sum(result.status == "optimal" for _, result in runs)
    print(
        f"{grids:,} random 10x10 grids, {proven:,} proven: median {1000 * middle:.1f} ms, "
        f"worst {1000 * max(times):.0f} ms "
        f"({max(times) / middle:.0f} times the median); {sum(t > 100 * middle for t in times)} past 100 times"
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
