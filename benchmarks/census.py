"""Counting every 7x10 plan beside 2,000 ReCom steps, and a check against published totals."""

import csv
import sys
from pathlib import Path

import click
import numpy as np

import gerry
from benchmarks import peers
from benchmarks.measure import peak_megabytes, timed, warm_up
from tests import known


def _total(row: dict[str, str]) -> int | None:
    grid = np.zeros((int(row["rows"]), int(row["cols"])))
    try:
        return gerry.count_plans(gerry.Problem.from_grid(grid, int(row["district_size"]), 1, row["adjacency"])).total
    except gerry.LimitError:
        return None


@click.command()
@click.argument("totals", required=False, type=click.Path(exists=True, path_type=Path))
def main(totals: Path | None) -> None:
    """TOTALS is a CSV with the columns rows, cols, district_size, adjacency and plans."""
    warm_up()
    first, second = (known.problem_of(case) for case in known.PAPER[0:3:2])
    seconds, census = timed(gerry.count_plans, first)
    again, chain = timed(gerry.count_plans, second)[0], timed(peers.recom_steps, first, 2_000)[0]
    print(f"{census.total:,} plans from nothing: {seconds:.2f} s; another grid of that shape: {again:.2f} s")
    print(f"2,000 ReCom steps in GerryChain: {chain:.2f} s, {chain / seconds:.1f} times as long")
    if totals is None:
        return
    verdicts = []
    for row in csv.DictReader(totals.read_text().splitlines()):
        seconds, total = timed(_total, row)
        verdicts.append("refused" if total is None else "right" if total == int(row["plans"]) else "WRONG")
        if verdicts[-1] != "right" or seconds > 0.3:
            print("{rows}x{cols} by {district_size}, {adjacency}:".format(**row), f"{verdicts[-1]} in {seconds:.1f} s")
    print({verdict: verdicts.count(verdict) for verdict in set(verdicts)}, f"peak {peak_megabytes():.0f} MB")
    sys.exit("WRONG" in verdicts)


if __name__ == "__main__":
    main()
