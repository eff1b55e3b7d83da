"""Neutral samples of real maps: python -m benchmarks.map_samples FOLDER [PART]..."""

from dataclasses import replace
from pathlib import Path

import numpy as np

import gerry
from benchmarks import peers
from benchmarks.map_cases import cases, run_parts, state
from benchmarks.measure import timed

# Mean Democratic seats, from rdatools/rdametrics (Tapp, Proebsting and Ramsay, 2025).
PUBLISHED = {
    ("north-carolina-A", 14): 6.165,
    ("north-carolina-A", 50): 22.493,
    ("wisconsin-A", 8): 3.011,
    ("wisconsin-A", 33): 13.079,
}


def speed(folder: Path) -> None:
    """Our time includes the first plans and the steps that are dropped. GerryChain's is that of its steps alone."""
    for file in ("large.jsonl", "rules.jsonl"):
        problem = cases(folder, file)["north-carolina-A"][1]
        ours = 100_000 / timed(gerry.sample_plans, problem, 100_000, jobs=1)[0]
        theirs = 400 / peers.map_steps(problem, 400)[0]
        print(f"North Carolina in {file}: {ours:,.0f} steps a second against {theirs:.0f}, {ours / theirs:.0f} times")
    for jobs in (2, 1):
        seconds, _ = timed(gerry.sample_plans, state(folder, "HI", districts=2), 2_000, jobs=jobs)
        print(f"Hawaii's 2,000 plans take {seconds:.1f} s with jobs={jobs}", flush=True)


def limits(folder: Path) -> None:
    """A sample keeps only its examples, so whole plans are checked from many short samples."""
    problem = cases(folder, "rules.jsonl")["north-carolina-A"][1]
    sample, rules = gerry.sample_plans(problem, 20_000, every=5), problem.rules
    assert sample.county_splits is not None
    over = (sample.county_splits > rules.max_splits) | (sample.cut_edges > rules.max_cut_edges)
    means = [round(float(sample.seats[sample.chain == chain].mean()), 2) for chain in range(4)]
    print(f"North Carolina: {over.sum()} of {sample.total:,} plans are over a limit")
    print(f"The chains' mean seats are {means}, and R-hat is {sample.r_hat:.3f}")
    examples = [
        plan
        for seed in range(10)
        for kept in gerry.sample_plans(problem, 400, seed=seed).examples.values()
        for plan in kept
    ]
    print(
        f"{sum(gerry.score(problem, plan).valid for plan in examples)} of {len(examples)} whole plans are valid",
        flush=True,
    )


def means(folder: Path) -> None:
    large = cases(folder, "large.jsonl")
    for (name, districts), published in PUBLISHED.items():
        problem = large[name][1]
        rules = replace(problem.rules, districts=districts, tolerance=0.01 if districts < 20 else 0.05)
        sample = gerry.sample_plans(replace(problem, rules=rules), 20_000, every=5)
        print(
            f"{name}, {districts}: {sample.seats.mean():.2f} ± {_error(sample.seats):.2f}, published {published}",
            flush=True,
        )
    problem = large["iowa-2012-A"][1]
    sample, (_, rows) = gerry.sample_plans(problem, 40_000), peers.map_steps(problem, 4_200)
    for name, mine, theirs in zip(("seats", "cut edges"), (sample.seats, sample.cut_edges), rows[200:].T, strict=True):
        error = np.hypot(_error(mine), _error(theirs))
        print(f"Iowa, {name}: mean {mine.mean():.2f} against GerryChain's {theirs.mean():.2f} ± {error:.2f}")


def _error(values: np.ndarray) -> float:
    """The mean's standard error, from long batches, because a chain's neighbouring plans are alike."""
    return float(values.reshape(20, -1).mean(axis=1).std(ddof=1) / np.sqrt(20))


if __name__ == "__main__":
    run_parts(speed, limits, means)
