"""Measure the search of real maps: python -m benchmarks.real_maps FOLDER [PART]..."""

import time
import tracemalloc
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import gerry
from benchmarks import peers
from benchmarks.map_cases import MapCase, load_cases, run_parts, state_problem
from benchmarks.measure import BYTES_PER_MEGABYTE, timed
from gerry.ising.annealer import Annealer
from gerry.search.result import Progress
from gerry.search.run import Run
from tests.generated import generated_map, with_counties

SECONDS = 20  # for each search that is limited by time

# For `tuning`.
SEEDS = 5
UPDATES = 35
MOVES_PER_UPDATE = 1_000_000

# For `rigid`.
NEUTRAL_PLANS = 2_000
STEPS_PER_NEUTRAL_PLAN = 25
MANY_UPDATES = 1_000  # so that the clock ends the search

# For `scale`.
SMALL_MAP_UNITS = 9_000
LARGE_MAP_UNITS = 90_000
COUNTIES_ACROSS = 10
DISTRICTS = 14
MAX_SPLITS = 20
CUT_EDGES_PER_UNIT_ACROSS = 16  # borders grow with a map's width, which is the square root of its number of units
SWEEPS = 100  # in a round. A sweep is one move for each unit.
ROUNDS = 7


def seats(folder: Path) -> None:
    """`auto` against GerryChain, with no constraints."""
    _against_bursts(folder, "large.jsonl")


def rules(folder: Path) -> None:
    """`auto` against GerryChain, within constraints on county splits and cut edges."""
    _against_bursts(folder, "rules.jsonl")


def _against_bursts(folder: Path, file: str) -> None:
    for name, case in load_cases(folder, file).items():
        result, seconds = _solve(case)
        ours = f"auto {result.seats} after {seconds:.1f} s, narrowest win {result.narrowest_win or 0:.3%}"
        theirs = peers.map_bursts(case.problem, case.party, SECONDS)
        known = case.record["best_known"]
        print(f"{name}: bound {result.upper_bound}, known {known}, {ours}, GerryChain {theirs}", flush=True)


def _solve(case: MapCase) -> tuple[gerry.Result, float]:
    """The result, and the seconds after which its seats were first reached."""
    seconds_to_reach: dict[int | None, float] = {}
    started = time.perf_counter()

    def note_seats(now: Progress) -> None:
        seconds_to_reach.setdefault(now.seats, time.perf_counter() - started)

    result = gerry.solve(case.problem, case.party, time_limit=SECONDS, progress=note_seats)
    return result, seconds_to_reach[result.seats]


class Figures(NamedTuple):
    """What `tuning` compares about a run."""

    seats: int
    mean_objective: float  # the paper's H_BO, which the tuner tries to lower
    seconds: float


FIGURE_TITLES = ("Seats", "Mean H_BO", "Seconds")  # in the order of the fields


def tuning(folder: Path) -> None:
    """Weights from the tuner against weights drawn by lot, with the same seeds and the same number of updates."""
    # A row for each seed, which holds its Figures summed over the cases.
    tuned_totals = np.zeros((SEEDS, len(Figures._fields)))
    by_lot_totals = np.zeros_like(tuned_totals)
    for name, case in load_cases(folder, "rules.jsonl").items():
        tuned_seats = []
        by_lot_seats = []
        for seed in range(SEEDS):
            tuned, by_lot = _tuned_and_by_lot(case, seed)
            tuned_totals[seed] += tuned
            by_lot_totals[seed] += by_lot
            tuned_seats.append(tuned.seats)
            by_lot_seats.append(by_lot.seats)
        print(f"{name}: known {case.record['best_known']}, tuned {tuned_seats}, by lot {by_lot_seats}", flush=True)

    for column, title in enumerate(FIGURE_TITLES):
        _compare_totals(title, tuned_totals[:, column], by_lot_totals[:, column])


def _tuned_and_by_lot(case: MapCase, seed: int) -> tuple[Figures, Figures]:
    options: dict[str, Any] = {"method": "ising", "seed": seed, "updates": UPDATES, "effort": MOVES_PER_UPDATE}
    tuned = gerry.solve(case.problem, case.party, tuning="bayesian", **options)
    by_lot = gerry.solve(case.problem, case.party, tuning="random", **options)
    updates_of_both = min(len(tuned.updates), len(by_lot.updates))  # either run may have stopped early
    return _figures(tuned, updates_of_both), _figures(by_lot, updates_of_both)


def _figures(result: gerry.Result, updates: int) -> Figures:
    objectives = [update.objective for update in result.updates[:updates]]
    return Figures(seats=result.seats or 0, mean_objective=float(np.mean(objectives)), seconds=result.seconds)


def _compare_totals(title: str, tuned: np.ndarray, by_lot: np.ndarray) -> None:
    """Each array has a total for each seed. The interval is that of a paired t-test."""
    low, high = stats.ttest_rel(tuned, by_lot).confidence_interval()
    means = f"tuned {tuned.mean():.1f}, by lot {by_lot.mean():.1f}"
    print(f"{title}, in all: {means}; the difference lies in {low:+.1f} to {high:+.1f} (95%)")


def rigid(folder: Path) -> None:
    """A map on which few moves keep the districts equal: Alaska in 40 districts has about 11 units in each."""
    problem = state_problem(folder, "AK", districts=40, tolerance=0.01)
    for party in ("A", "B"):
        sample = gerry.sample_plans(problem, NEUTRAL_PLANS, party, every=STEPS_PER_NEUTRAL_PLAN)
        result = gerry.solve(problem, party, method="ising", time_limit=SECONDS, updates=MANY_UPDATES)
        neutral = f"the best of {NEUTRAL_PLANS:,} neutral plans {sample.seats.max()}"
        print(f"Alaska at 1%, {party}: ising {result.seats}, {neutral}", flush=True)
    for method in ("auto", "ising", "recom"):
        too_strict = state_problem(folder, "AK", districts=40, tolerance=0.0001)
        seconds, result = timed(gerry.solve, too_strict, method=method)
        print(f"Alaska at 0.01%, {method}: {result.stopped} after {seconds:.1f} s", flush=True)


def small(folder: Path) -> None:
    """Maps whose plans have all been counted: whether the census agrees, and whether `auto` proves the optimum."""
    for name, case in load_cases(folder, "small.jsonl").items():
        expected = {int(won): plans for won, plans in case.record["plans_by_seats"].items()}
        seconds, census = timed(gerry.count_plans, case.problem, case.party)
        result = gerry.solve(case.problem, case.party)
        proven = result.status == "optimal" and result.seats == max(expected)
        print(f"{name}: census right: {census.by_seats == expected}, in {seconds:.3f} s; auto proves it: {proven}")


def scale(_folder: Path) -> None:
    """How the time of one round of annealing grows with the number of units, on generated maps."""
    small_map = with_counties(generated_map(SMALL_MAP_UNITS), across=COUNTIES_ACROSS)
    large_map = with_counties(generated_map(LARGE_MAP_UNITS), across=COUNTIES_ACROSS)
    for constrained in (False, True):
        small_problem = _generated_problem(small_map, constrained)
        large_problem = _generated_problem(large_map, constrained)
        small_times = []
        large_times = []
        for seed in range(ROUNDS):  # the sizes take turns, so that a slow spell of the machine falls on both
            small_times.append(_time_round(small_problem, seed))
            large_times.append(_time_round(large_problem, seed))
        small_seconds = median(small_times)
        large_seconds = median(large_times)

        title = "With limits" if constrained else "With no limits"
        times = f"{small_seconds:.2f} s and {large_seconds:.2f} s, or {large_seconds / small_seconds:.1f} times"
        print(f"{title}: {times}; at most {_peak_megabytes_of_round(large_problem):.0f} MB")


def _generated_problem(frame: Any, constrained: bool) -> gerry.Problem:
    constraints: dict[str, Any] = {}
    if constrained:
        constraints["max_splits"] = MAX_SPLITS
        constraints["max_cut_edges"] = int(CUT_EDGES_PER_UNIT_ACROSS * len(frame) ** 0.5)
    return gerry.Problem.from_map(frame, DISTRICTS, population="TOTPOP", votes=("DEM", "REP"), **constraints)


def _time_round(problem: gerry.Problem, seed: int) -> float:
    seconds, _ = timed(_anneal_one_round, problem, seed)
    return seconds


def _peak_megabytes_of_round(problem: gerry.Problem) -> float:
    tracemalloc.start()
    _anneal_one_round(problem, seed=0)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak_bytes / BYTES_PER_MEGABYTE


def _anneal_one_round(problem: gerry.Problem, seed: int) -> None:
    annealer = Annealer(Run(problem, party="A", target=None, seed=seed), stop_early=False)
    for _ in annealer.sample(annealer.by_lot(), effort=SWEEPS * len(problem.graph)):
        pass


if __name__ == "__main__":
    run_parts(seats, rules, tuning, rigid, small, scale)
