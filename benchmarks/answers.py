"""Solve a file of problems with known answers, in the format of tests/cases, and time each."""

import sys
from pathlib import Path

import click

import gerry
from benchmarks.measure import timed, warm_up
from tests import known


@click.command()
@click.argument("path", type=click.Path(exists=True, resolve_path=True, path_type=Path))
@click.option("--method", default="auto")
def main(path: Path, method: str) -> None:
    warm_up()
    cases = known.load(path)
    right = 0
    slowest = 0.0
    for case in cases:
        seconds, result = timed(gerry.solve, known.problem_of(case), case["party"], method=method)
        if result.seats == case["max_seats"]:
            right += 1
        slowest = max(slowest, seconds)
        seats = f"{result.seats} of {case['max_seats']}"
        print(f"{case['name']}: {seats}, {result.status}, {result.method}, {seconds:.3f} s")
    print(f"{right} of {len(cases)} right; the slowest took {slowest:.2f} s")
    if right != len(cases):
        sys.exit(1)


if __name__ == "__main__":
    main()
