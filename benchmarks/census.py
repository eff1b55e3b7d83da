"""Time the count of every 7x10 plan beside a short ReCom chain, and check counts against published totals."""

import csv
import sys
from collections import Counter
from pathlib import Path

import click
import numpy as np

import gerry
from benchmarks import peers
from benchmarks.measure import peak_megabytes, timed, warm_up
from tests import known

RECOM_STEPS = 2_000
QUICK_SECONDS = 0.3  # a count that is right, and no slower than this, gets no line of its own

RIGHT = "right"
WRONG = "WRONG"
REFUSED = "refused"


def against_recom() -> None:
    """The second count is quicker, because it reuses the first one's work on the grid's shape."""
    problem = known.problem_of(known.PAPER[0])
    same_shape = known.problem_of(known.PAPER[2])
    seconds, census = timed(gerry.count_plans, problem)
    seconds_again, _ = timed(gerry.count_plans, same_shape)
    chain_seconds, _ = timed(peers.recom_steps, problem, RECOM_STEPS)
    ratio = chain_seconds / seconds
    print(f"{census.total:,} plans from nothing: {seconds:.2f} s; another grid of that shape: {seconds_again:.2f} s")
    print(f"{RECOM_STEPS:,} ReCom steps in GerryChain: {chain_seconds:.2f} s, {ratio:.1f} times as long")


def _check_total(row: dict[str, str]) -> str:
    """Count the plans of the grid that a row describes. Returns RIGHT, WRONG or REFUSED."""
    grid = np.zeros((int(row["rows"]), int(row["cols"])))
    try:
        problem = gerry.Problem.from_grid(grid, district_size=int(row["district_size"]), adjacency=row["adjacency"])
        census = gerry.count_plans(problem)
    except gerry.LimitError:
        return REFUSED
    return RIGHT if census.total == int(row["plans"]) else WRONG


def against_published(totals: Path) -> bool:
    """Check each row of the file. True if no count is wrong."""
    verdicts: Counter[str] = Counter()
    for row in csv.DictReader(totals.read_text().splitlines()):
        seconds, verdict = timed(_check_total, row)
        verdicts[verdict] += 1
        if verdict != RIGHT or seconds > QUICK_SECONDS:
            grid = f"{row['rows']}x{row['cols']} by {row['district_size']}, {row['adjacency']}"
            print(f"{grid}: {verdict} in {seconds:.1f} s")
    print(f"{dict(verdicts)} peak {peak_megabytes():.0f} MB")
    return WRONG not in verdicts


@click.command()
@click.argument("totals", required=False, type=click.Path(exists=True, path_type=Path))
def main(totals: Path | None) -> None:
    """TOTALS is a CSV with the columns rows, cols, district_size, adjacency and plans."""
    warm_up()
    against_recom()
    if totals is not None and not against_published(totals):
        sys.exit(1)


if __name__ == "__main__":
    main()
