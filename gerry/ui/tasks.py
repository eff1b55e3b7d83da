"""The work that is too long for the server's own threads. Each task runs in a worker, and gets its Reporter.

Tasks import the slow libraries themselves, because the server imports this module only to name them.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import LimitError
from gerry.exact.census import count_plans
from gerry.grids import random_grid
from gerry.hints import Hint, next_district
from gerry.problem import Problem
from gerry.recom.ensemble import sample_plans
from gerry.result import Result
from gerry.solving import solve
from gerry.studies.designs import STUDIES, Row
from gerry.ui.worker import Reporter
from gerry.workspace import Workspace

PATIENT_WORK = 5_000_000  # for answers that a page fetches by itself
EXAMPLES = 3
SAMPLE_SIZE = 2_000
PICTURE_PIXELS = 560


def run(reporter: Reporter, question: Workspace, options: tuple[tuple[str, Any], ...]) -> Result:
    return solve(
        question.problem(),
        question.party,
        question.seats,
        time_limit=limits.RUN_SECONDS.value,
        progress=reporter.progress,
        stop=reporter.stopping.is_set,
        **dict(options),
    )


def hint(reporter: Reporter, workspace: Workspace, goal: int) -> Hint:
    return next_district(workspace, goal, PATIENT_WORK, reporter.stopping.is_set)


@dataclass(frozen=True)
class Histogram:
    """How many maps give each number of seats, with a few of each. Exact, or else from a sample."""

    by_seats: dict[int, int]
    examples: dict[int, list[np.ndarray]]
    exact: bool


def census(reporter: Reporter, question: Workspace, seed: int) -> Histogram:
    counted = count_plans(question.problem(), question.party, progress=reporter.fraction)
    try:
        examples = {}
        for seats, plans in counted.by_seats.items():
            reporter.fraction(1.0)
            distinct = {plan.tobytes(): plan for plan in counted.sample(EXAMPLES * (1 + 4 * (plans < 99)), seats, seed)}
            examples[seats] = list(distinct.values())[:EXAMPLES]
    except LimitError:
        examples = {}  # the counts fit in memory, but not the tables for sampling
    return Histogram(counted.by_seats, examples, exact=True)


def sample(reporter: Reporter, question: Workspace, seed: int) -> Histogram:
    problem, rng = question.problem(), np.random.default_rng(seed)
    contest, by_seats = problem.contest(question.party), Counter[int]()
    examples: dict[int, list[np.ndarray]] = {}
    for number, plan in enumerate(sample_plans(problem, SAMPLE_SIZE, seed)):
        reporter.fraction(number / SAMPLE_SIZE)
        seats = contest.seats(plan[problem.graph.mask] - 1)
        by_seats[seats] += 1
        kept = examples.setdefault(seats, [])
        if len(kept) < EXAMPLES:
            kept.append(plan)
        elif (place := rng.integers(by_seats[seats])) < EXAMPLES:
            kept[place] = plan
    return Histogram(dict(sorted(by_seats.items())), examples, exact=False)


def qubo(reporter: Reporter, question: Workspace, weights: tuple[tuple[str, float], ...]) -> tuple[np.ndarray, str]:
    """The matrix, shrunk to PICTURE_PIXELS by keeping each block's strongest entry, and the file for dimod."""
    from gerry.files.exports import write_qubo
    from gerry.ising.hamiltonian import Hamiltonian

    hamiltonian = Hamiltonian.of(question.problem(), question.party)
    # District by district, so that each one's bits make a block.
    order = np.array(hamiltonian.variables).reshape(-1, hamiltonian.districts).T.ravel().tolist()
    linear, (first, second, biases), *_ = hamiltonian.model(dict(weights)).to_numpy_vectors(order)
    diagonal, block = np.arange(len(order)), -(-len(order) // PICTURE_PIXELS)
    rows, columns = np.concatenate([first, second, diagonal]), np.concatenate([second, first, diagonal])
    values = np.concatenate([biases, biases, linear])
    weakest_first = np.argsort(np.abs(values))
    picture = np.zeros([diagonal[-1] // block + 1] * 2, dtype=np.float32)
    picture[rows[weakest_first] // block, columns[weakest_first] // block] = values[weakest_first]
    return picture, write_qubo(hamiltonian, dict(weights))


def study(reporter: Reporter, name: str, seed: int) -> list[Row]:
    from gerry.studies.running import run_task

    rows, tasks = [], STUDIES[name].tasks("quick", seed)
    for number, task in enumerate(tasks):
        reporter.fraction(number / len(tasks))
        rows.append(run_task(name, task))
    return rows


def learned(reporter: Reporter, sampler: str, history: tuple[tuple[tuple[float, ...], float], ...]) -> dict[str, Any]:
    from gerry.ising.samplers import LITERAL_RANGES, SAMPLERS
    from gerry.ising.tuning import learned_curves

    ranges = SAMPLERS[sampler].ranges if sampler in SAMPLERS else LITERAL_RANGES
    weights = [dict(zip("ABCD", tried, strict=True)) for tried, _ in history]
    return learned_curves(ranges, weights, [objective for _, objective in history])


def _warm_up(method: str, size: int = 5, **options: Any) -> Callable[[], object]:
    """A small problem whose bound is out of reach, so that the method goes through all its stages."""
    return lambda: solve(Problem.from_grid(random_grid(10, 10, clustering=0.7, seed=1), size), method=method, **options)


QUICK_WARM_UPS = (_warm_up("recom", work=20_000), _warm_up("recom", 10, work=1_000), _warm_up("exact", work=40_000))
WARM_UPS = (
    _warm_up("ising", updates=10, effort=10),
    lambda: count_plans(Problem.from_grid(random_grid(5, 6))).sample(),
    *QUICK_WARM_UPS,
)
