"""Searching real maps: python -m benchmarks.real_maps FOLDER [PART]..."""

import time
import tracemalloc
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import gerry
from benchmarks import peers
from benchmarks.map_cases import Case, cases, run_parts, state
from benchmarks.measure import timed
from gerry.ising.annealer import Annealer
from gerry.search.run import Run
from tests.generated import generated_map, with_counties

SECONDS, SEEDS, UPDATES = 20, 5, 35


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


def _against_bursts(folder: Path, file: str) -> None:
    for name, (case, problem) in cases(folder, file).items():
        result, seconds = _solve(case, problem)
        ours = f"auto {result.seats} after {seconds:.1f} s, narrowest win {result.narrowest_win or 0:.3%}"
        theirs = peers.map_bursts(problem, case["party"], SECONDS)
        print(
            f"{name}: bound {result.upper_bound}, known {case['best_known']}, {ours}, GerryChain {theirs}", flush=True
        )


def seats(folder: Path) -> None:
    _against_bursts(folder, "large.jsonl")


def rules(folder: Path) -> None:
    _against_bursts(folder, "rules.jsonl")


def tuning(folder: Path) -> None:
    """Both ways get the same seeds and the same number of updates. Each interval is over the seeds' totals."""
    rows = []
    for name, (case, problem) in cases(folder, "rules.jsonl").items():
        options: dict[str, Any] = {"method": "ising", "updates": UPDATES, "effort": 1_000_000}
        pairs = [
            [gerry.solve(problem, case["party"], seed=seed, tuning=way, **options) for way in ("bayesian", "random")]
            for seed in range(SEEDS)
        ]
        lengths = [min(len(result.updates) for result in pair) for pair in pairs]
        rows.append(
            [
                [
                    (each.seats or 0, np.mean([update.objective for update in each.updates[:length]]), each.seconds)
                    for each in pair
                ]
                for pair, length in zip(pairs, lengths, strict=True)
            ]
        )
        tuned, by_lot = np.array(rows[-1])[..., 0].T.astype(int).tolist()
        print(f"{name}: known {case['best_known']}, tuned {tuned}, by lot {by_lot}", flush=True)
    for title, totals in zip(
        ("Seats", "Mean H_BO", "Seconds"), np.moveaxis(np.array(rows).sum(axis=0), -1, 0), strict=True
    ):
        low, high = stats.ttest_rel(*totals.T).confidence_interval()
        means = "tuned {:.1f}, by lot {:.1f}".format(*totals.mean(axis=0))
        print(f"{title}, in all: {means}; the difference lies in {low:+.1f} to {high:+.1f} (95%)")


def rigid(folder: Path) -> None:
    """Alaska in 40 districts has about 11 units in each."""
    problem = state(folder, "AK", districts=40, tolerance=0.01)
    for party in "AB":
        neutral = gerry.sample_plans(problem, 2_000, party, every=25).seats.max()
        result = gerry.solve(problem, party, method="ising", time_limit=SECONDS, updates=1_000)
        print(f"Alaska at 1%, {party}: ising {result.seats}, the best of 2,000 neutral plans {neutral}", flush=True)
    for method in ("auto", "ising", "recom"):
        seconds, result = timed(gerry.solve, state(folder, "AK", districts=40, tolerance=0.0001), method=method)
        print(f"Alaska at 0.01%, {method}: {result.stopped} after {seconds:.1f} s", flush=True)


def small(folder: Path) -> None:
    for name, (case, problem) in cases(folder, "small.jsonl").items():
        seconds, counted = timed(gerry.count_plans, problem, case["party"])
        expected = {int(won): plans for won, plans in case["plans_by_seats"].items()}
        result = gerry.solve(problem, case["party"])
        proven = (result.status, result.seats) == ("optimal", max(expected))
        print(f"{name}: census right: {counted.by_seats == expected}, in {seconds:.3f} s; auto proves it: {proven}")


def scale(_: Path) -> None:
    """One round of 100 sweeps, where a sweep is one move for each unit. The two sizes take turns."""
    maps = [with_counties(generated_map(count), 10) for count in (9_000, 90_000)]
    for name in ("no limits", "limits"):
        problems = []
        for frame in maps:
            limits = {"max_splits": 20, "max_cut_edges": int(16 * len(frame) ** 0.5)} if name == "limits" else {}
            problems.append(gerry.Problem.from_map(frame, 14, "TOTPOP", ("DEM", "REP"), **limits))  # type: ignore[arg-type]
        small, large = np.median([[timed(_round, each, seed)[0] for each in problems] for seed in range(7)], axis=0)
        tracemalloc.start()
        _round(problems[1], 0)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        print(f"With {name}: {small:.2f} s and {large:.2f} s, or {large / small:.1f} times; at most {peak:.0f} MB")


def _round(problem: gerry.Problem, seed: int) -> None:
    annealer = Annealer(Run(problem, "A", None, seed), stop_early=False)
    for _ in annealer.sample(annealer.by_lot(), 100 * len(problem.graph)):
        pass


if __name__ == "__main__":
    run_parts(seats, rules, tuning, rigid, small, scale)
