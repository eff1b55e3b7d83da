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
    cases, right, slowest = known.load(path), 0, 0.0
    for case in cases:
        seconds, result = timed(gerry.solve, known.problem_of(case), case["party"], method=method)
        right, slowest = right + (result.seats == case["max_seats"]), max(slowest, seconds)
        print(
            f"{case['name']}: {result.seats} of {case['max_seats']}, {result.status}, {result.method}, {seconds:.3f} s"
        )
    print(f"{right} of {len(cases)} right; the slowest took {slowest:.2f} s")
    sys.exit(right != len(cases))


if __name__ == "__main__":
    main()
