"""Real maps, from a folder with `large.jsonl`, `small.jsonl` and the files that they name."""

import time
import tracemalloc
from functools import cache
from pathlib import Path
from typing import Any

import click
import numpy as np

import gerry
from benchmarks import peers
from benchmarks.measure import timed, warm_up
from gerry.files.maps.reading import read_map
from tests import known
from tests.generated import generated_map

SECONDS = 20
Case = dict[str, Any]
_open = cache(read_map)


def _cases(folder: Path, name: str) -> dict[str, tuple[Case, gerry.Problem]]:
    cases = {}
    for case in known.load(folder.resolve() / name):
        units = _open(folder / case["file"]).units(case["population"], case["votes"])
        rules = case["districts"], case["tolerance"], case["win_share"]
        cases[case["name"]] = case, gerry.Problem.from_units(units, *rules)
    return cases


def _solve(case: Case, problem: gerry.Problem, **options: Any) -> tuple[gerry.Result, float]:
    """The result, and when its seats were first reached."""
    reached: dict[int | None, float] = {}
    started = time.perf_counter()
    result = gerry.solve(
        problem,
        case["party"],
        time_limit=SECONDS,
        progress=lambda now: reached.setdefault(now.seats, time.perf_counter() - started),
        **options,
    )
    return result, reached[result.seats]


def seats(folder: Path) -> None:
    for name, (case, problem) in _cases(folder, "large.jsonl").items():
        result, seconds = _solve(case, problem)
        theirs = peers.map_bursts(problem, case["party"], 10 * seconds)
        print(
            f"{name}: bound {result.upper_bound}, known {case['best_known']}, auto {result.seats} "
            f"after {seconds:.1f} s, GerryChain {theirs}",
            flush=True,
        )


def tuning(folder: Path) -> None:
    for name, (case, problem) in _cases(folder, "large.jsonl").items():
        results = [_solve(case, problem, method="ising", tuning=way)[0] for way in ("bayesian", "random")]
        length = min(len(result.updates) for result in results)
        means = [np.mean([update.objective for update in result.updates[:length]]) for result in results]
        print(
            f"{name}: known {case['best_known']}, tuned {results[0].seats}, random {results[1].seats}; "
            f"mean H_BO over {length} updates {means[0]:.2f} and {means[1]:.2f}",
            flush=True,
        )


def small(folder: Path) -> None:
    for name, (case, problem) in _cases(folder, "small.jsonl").items():
        seconds, counted = timed(gerry.count_plans, problem, case["party"])
        expected = {int(won): plans for won, plans in case["plans_by_seats"].items()}
        result = gerry.solve(problem, case["party"])
        proven = (result.status, result.seats) == ("optimal", max(expected))
        print(f"{name}: census right: {counted.by_seats == expected}, in {seconds:.3f} s; auto proves it: {proven}")


def sampling(folder: Path) -> None:
    cases = _cases(folder, "large.jsonl")
    problem = cases["north-carolina-A"][1]
    ours = 30_000 / timed(gerry.sample_plans, problem, 30_000, jobs=1)[0]
    seconds, _ = peers.map_steps(problem, 400)
    print(f"North Carolina: {ours:,.0f} steps a second against {400 / seconds:.0f}, {ours * seconds / 400:.0f} times")
    problem = cases["iowa-2012-A"][1]
    sample, (_, rows) = gerry.sample_plans(problem, 40_000), peers.map_steps(problem, 4_200)
    for name, mine, theirs in zip(("seats", "cut edges"), (sample.seats, sample.cut_edges), rows[200:].T, strict=True):
        # Means of long batches, because a chain's neighbouring plans are alike.
        batches = [values.reshape(20, -1).mean(axis=1) for values in (mine, theirs)]
        error = np.hypot(*(each.std(ddof=1) / np.sqrt(20) for each in batches))
        shares = [np.bincount(values, minlength=200) / len(values) for values in (mine, theirs)]
        print(
            f"Iowa, {name}: mean {mine.mean():.2f} against {theirs.mean():.2f}, standard error {error:.2f}; "
            f"total variation {np.abs(shares[0] - shares[1]).sum() / 2:.3f}"
        )


def scale(_: Path) -> None:
    """A sweep is one move for each unit."""
    for count in (9_000, 90_000):
        problem = gerry.Problem.from_map(generated_map(count), 14, "TOTPOP", ("DEM", "REP"))
        options = {"method": "ising", "updates": 1, "effort": 100 * count, "stop_early": False}
        seconds, result = timed(gerry.solve, problem, **options)
        tracemalloc.start()
        gerry.solve(problem, **options)  # type: ignore[arg-type]
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        print(f"{count:,} units: a run of 100 sweeps takes {seconds:.1f} s and {peak:.0f} MB; {result.status}")


PARTS = {part.__name__: part for part in (seats, tuning, small, sampling, scale)}


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(folder: Path, parts: tuple[str, ...]) -> None:
    warm_up()
    for part in parts or PARTS:
        PARTS[part](folder)


if __name__ == "__main__":
    main()
