"""Time and check neutral samples of real maps: python -m benchmarks.map_samples FOLDER [PART]..."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

import gerry
from benchmarks import peers
from benchmarks.map_cases import load_cases, run_parts, state_problem
from benchmarks.measure import timed

# For `speed`. GerryChain gets fewer steps because each takes far longer.
OUR_TIMED_STEPS = 100_000
THEIR_TIMED_STEPS = 400
HAWAII_PLANS = 2_000

# For `limits` and `means`.
PLANS = 20_000
STEPS_PER_PLAN = 5
CHAINS = 4
SHORT_SAMPLES = 10
SHORT_SAMPLE_PLANS = 400
OUR_IOWA_PLANS = 40_000
THEIR_IOWA_PLANS = 4_000
THEIR_BURN_IN = 200  # steps that are dropped, while the chain forgets its first plan
BATCHES = 20  # for a standard error. It must divide each number of plans whose mean is taken.


class Published(NamedTuple):
    case: str
    districts: int
    tolerance: float
    mean_seats: float  # for the Democrats


# From rdatools/rdametrics (Tapp, Proebsting and Ramsay, 2025).
PUBLISHED = (
    Published("north-carolina-A", districts=14, tolerance=0.01, mean_seats=6.165),
    Published("north-carolina-A", districts=50, tolerance=0.05, mean_seats=22.493),
    Published("wisconsin-A", districts=8, tolerance=0.01, mean_seats=3.011),
    Published("wisconsin-A", districts=33, tolerance=0.05, mean_seats=13.079),
)


def speed(folder: Path) -> None:
    """Our time includes the first plans and the steps that are dropped. GerryChain's is that of its steps alone."""
    for file in ("large.jsonl", "rules.jsonl"):
        problem = load_cases(folder, file)["north-carolina-A"].problem
        seconds, _ = timed(gerry.sample_plans, problem, OUR_TIMED_STEPS, jobs=1)
        ours = OUR_TIMED_STEPS / seconds
        theirs = THEIR_TIMED_STEPS / peers.map_steps(problem, THEIR_TIMED_STEPS).seconds
        print(f"North Carolina in {file}: {ours:,.0f} steps a second against {theirs:.0f}, {ours / theirs:.0f} times")
    for jobs in (2, 1):
        hawaii = state_problem(folder, "HI", districts=2)
        seconds, _ = timed(gerry.sample_plans, hawaii, HAWAII_PLANS, jobs=jobs)
        print(f"Hawaii's {HAWAII_PLANS:,} plans take {seconds:.1f} s with jobs={jobs}", flush=True)


def limits(folder: Path) -> None:
    """Whether a sample keeps the constraints on county splits and cut edges, and whether its chains agree."""
    problem = load_cases(folder, "rules.jsonl")["north-carolina-A"].problem
    sample = gerry.sample_plans(problem, PLANS, chains=CHAINS, every=STEPS_PER_PLAN)
    assert sample.county_splits is not None
    too_many_splits = sample.county_splits > problem.rules.max_splits
    too_many_cut_edges = sample.cut_edges > problem.rules.max_cut_edges
    over = too_many_splits | too_many_cut_edges
    print(f"North Carolina: {over.sum()} of {sample.total:,} plans are over a limit")

    seats_by_chain = [sample.seats[sample.chain == chain] for chain in range(CHAINS)]
    chain_means = [round(float(seats.mean()), 2) for seats in seats_by_chain]
    print(f"The chains' mean seats are {chain_means}, and R-hat is {sample.r_hat:.3f}")

    whole_plans = _whole_plans(problem)
    valid = sum(gerry.score(problem, plan).valid for plan in whole_plans)
    print(f"{valid} of {len(whole_plans)} whole plans are valid", flush=True)


def _whole_plans(problem: gerry.Problem) -> list[np.ndarray]:
    """A sample keeps only a few of its plans as examples, so these are gathered from many short samples."""
    plans: list[np.ndarray] = []
    for seed in range(SHORT_SAMPLES):
        sample = gerry.sample_plans(problem, SHORT_SAMPLE_PLANS, seed=seed)
        for examples in sample.examples.values():
            plans.extend(examples)
    return plans


def means(folder: Path) -> None:
    """Whether our samples' means agree with published ones, and with GerryChain's."""
    cases = load_cases(folder, "large.jsonl")
    for published in PUBLISHED:
        problem = cases[published.case].problem
        rules = replace(problem.rules, districts=published.districts, tolerance=published.tolerance)
        sample = gerry.sample_plans(replace(problem, rules=rules), PLANS, every=STEPS_PER_PLAN)
        mean = f"{sample.seats.mean():.2f} ± {_standard_error(sample.seats):.2f}"
        print(f"{published.case}, {published.districts}: {mean}, published {published.mean_seats}", flush=True)

    iowa = cases["iowa-2012-A"].problem
    ours = gerry.sample_plans(iowa, OUR_IOWA_PLANS)
    theirs = peers.map_steps(iowa, THEIR_BURN_IN + THEIR_IOWA_PLANS)
    _compare_means("Iowa, seats", ours.seats, theirs.seats[THEIR_BURN_IN:])
    _compare_means("Iowa, cut edges", ours.cut_edges, theirs.cut_edges[THEIR_BURN_IN:])


def _compare_means(title: str, ours: np.ndarray, theirs: np.ndarray) -> None:
    error_of_difference = np.hypot(_standard_error(ours), _standard_error(theirs))
    print(f"{title}: mean {ours.mean():.2f} against GerryChain's {theirs.mean():.2f} ± {error_of_difference:.2f}")


def _standard_error(values: np.ndarray) -> float:
    """The mean's standard error, from long batches, because a chain's neighbouring plans are alike."""
    batch_means = values.reshape(BATCHES, -1).mean(axis=1)
    return float(batch_means.std(ddof=1) / np.sqrt(BATCHES))


if __name__ == "__main__":
    run_parts(speed, limits, means)
