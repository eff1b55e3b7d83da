"""This checkout against another, such as the last release: python -m benchmarks.release FOLDER CHECKOUT

Both answer each question in FOLDER/rules.jsonl with the same seeds and budgets. They take turns, so that a slow
spell of the machine falls on both. This file also runs under the other checkout, so it uses only the public interface.
"""

import json
import os
import subprocess
import sys
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
import numpy as np

import gerry

HERE = Path(__file__).resolve()
RULES = ("tolerance", "win_share", "max_splits", "max_cut_edges")
SAMPLE_SIZE = 2_000
TASKS: dict[str, Callable[[gerry.Problem, str, int], Any]] = {
    "auto": lambda problem, party, seed: gerry.solve(problem, party, seed=seed, work=4_000_000),
    "ising": lambda problem, party, seed: gerry.solve(problem, party, seed=seed, method="ising", updates=10),
    "recom": lambda problem, party, seed: gerry.solve(problem, party, seed=seed, method="recom", work=1_500_000),
    "sample": lambda problem, party, seed: gerry.sample_plans(problem, SAMPLE_SIZE, party, seed, chains=1, jobs=1),
}


class Checkout:
    """A process that answers with one checkout's gerry, and its totals for each task."""

    def __init__(self, path: Path, folder: Path) -> None:
        environment = os.environ | {"PYTHONPATH": str(path)}
        subprocess.run([sys.executable, "-m", "gerry", "compile"], env=environment, cwd=path, check=True)
        self.process = subprocess.Popen(
            [sys.executable, "-P", HERE, "--serve", folder, path],  # -P keeps this file's folder off the path
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.seats = dict.fromkeys(TASKS, 0.0)
        self.seconds = dict.fromkeys(TASKS, 0.0)

    def ask(self, case: dict[str, Any], task: str, seed: int) -> int:
        """Add the answer to the totals, and return its checksum."""
        assert self.process.stdin and self.process.stdout
        print(json.dumps([case, task, seed]), file=self.process.stdin, flush=True)
        seats, seconds, checksum = json.loads(self.process.stdout.readline())
        self.seats[task] += seats
        self.seconds[task] += seconds
        return checksum


def _serve(folder: Path) -> None:
    """Answer each question that comes in on a line."""
    problems: dict[str, gerry.Problem] = {}
    for line in sys.stdin:
        case, task, seed = json.loads(line)
        if case["name"] not in problems:
            rules = {name: case[name] for name in RULES}
            columns = {"population": case["population"], "votes": case["votes"]}
            problems[case["name"]] = gerry.Problem.from_map(
                folder / case["file"], case["districts"], **columns, **rules
            )
        started = time.process_time()
        answer = TASKS[task](problems[case["name"]], case["party"], seed)
        seconds = time.process_time() - started
        if isinstance(answer, gerry.Ensemble):
            seats = float(answer.seats.mean())
            content = answer.cut_edges
        else:
            seats = answer.seats or 0
            content = np.zeros(1) if answer.plan is None else answer.plan
        checksum = zlib.crc32(content.astype(np.int64).tobytes())
        print(json.dumps([seats, seconds, checksum]), flush=True)


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path))
@click.argument("checkout", type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path))
@click.option("--seeds", default=1)
@click.option("--serve", is_flag=True, hidden=True)
def main(folder: Path, checkout: Path, seeds: int, serve: bool) -> None:
    if serve:
        assert Path(gerry.__file__).is_relative_to(checkout), "Another checkout's gerry was imported."
        _serve(folder)
        return
    ours = Checkout(HERE.parents[1], folder)
    theirs = Checkout(checkout, folder)
    cases = [json.loads(line) for line in (folder / "rules.jsonl").read_text().splitlines()]
    for task in TASKS:
        questions = [(case, task, seed) for case in cases for seed in range(seeds)]
        same = sum(ours.ask(*question) == theirs.ask(*question) for question in questions)
        seats = f"{ours.seats[task] / seeds:.1f} seats against {theirs.seats[task] / seeds:.1f}"
        ratio = ours.seconds[task] / theirs.seconds[task]
        seconds = f"{ours.seconds[task]:.1f} s against {theirs.seconds[task]:.1f} s ({ratio:.2f} times)"
        print(f"{task}: {seats}, in {seconds}; the same answer in {same} of {len(questions)}", flush=True)
    for each in (ours, theirs):
        each.process.communicate()


if __name__ == "__main__":
    main()
