"""The work that is too long for the server's own threads. Each task runs in a worker, and gets its Reporter."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import LimitError
from gerry.exact.census import count_plans
from gerry.lesson.hints import Hint, next_district
from gerry.lesson.proportional import Proportional, proportional
from gerry.model.workspace import Workspace
from gerry.sampling import sample_plans
from gerry.search.result import Result
from gerry.solving import solve
from gerry.workers.reporter import Reporter

PATIENT_WORK = 5_000_000  # for answers that a page fetches by itself
EXAMPLES = 3
SAMPLE_SIZE = 2_000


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


def fairest(reporter: Reporter, question: Workspace) -> Proportional:
    return proportional(question, PATIENT_WORK)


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
    problem = question.problem()
    options = {"every": problem.district_count, "jobs": 1, "progress": reporter.fraction}
    sampled = sample_plans(problem, SAMPLE_SIZE, question.party, seed, **options)  # type: ignore[arg-type]
    return Histogram(sampled.by_seats, sampled.examples, exact=False)
