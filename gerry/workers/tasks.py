"""The tasks on grids: work that is too long for the server's own threads.

Each task runs in a worker. Its first argument is a Reporter, and the others are hashable, so that identical jobs can
be shared. A `question` is a workspace without its maps: only the grid and the rules.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import LimitError
from gerry.exact.census import Census, count_plans
from gerry.lesson.hints import Hint, next_district
from gerry.lesson.proportional import Proportional, proportional
from gerry.model.workspace import Workspace
from gerry.sampling import sample_plans
from gerry.search.result import Result
from gerry.solving import solve
from gerry.workers.reporter import Reporter

# The budget for answers that a page fetches by itself. More proves more of them, and keeps the visitor waiting longer.
PATIENT_WORK = 5_000_000
SAMPLE_SIZE = 2_000  # maps in a sample, where there are too many to count
EXAMPLES = 3  # maps shown side by side for each number of seats

# Among fewer maps than this, random draws often repeat one, so this many are drawn to get EXAMPLES that differ.
FEW_PLANS = 99
DRAWS_AMONG_FEW = 5 * EXAMPLES


def run(reporter: Reporter, question: Workspace, options: tuple[tuple[str, Any], ...]) -> Result:
    """Search for the best map. `options` are more keywords for `solve`, as (name, value) pairs."""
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
    """A district to draw next, on the way to `goal` seats."""
    return next_district(workspace, goal, work=PATIENT_WORK, stop=reporter.stopping.is_set)


def fairest(reporter: Reporter, question: Workspace) -> Proportional:
    """The map whose seats come nearest to the parties' shares of the votes."""
    return proportional(question, work=PATIENT_WORK)


@dataclass(frozen=True)
class Histogram:
    """How many maps give each number of seats, with a few of each."""

    by_seats: dict[int, int]
    examples: dict[int, list[np.ndarray]]  # by seats
    exact: bool  # whether all maps were counted, and not only a sample


def census(reporter: Reporter, question: Workspace, seed: int) -> Histogram:
    """Count every valid map. The seed picks the examples."""
    counted = count_plans(question.problem(), question.party, progress=reporter.fraction)
    examples = {}
    try:
        for seats in counted.by_seats:
            reporter.fraction(1.0)  # a chance to stop
            examples[seats] = _distinct_examples(counted, seats, seed)
    except LimitError:
        examples = {}  # the counts fit in memory, but not the tables for sampling
    return Histogram(counted.by_seats, examples, exact=True)


def _distinct_examples(counted: Census, seats: int, seed: int) -> list[np.ndarray]:
    draws = DRAWS_AMONG_FEW if counted.by_seats[seats] < FEW_PLANS else EXAMPLES
    distinct = {plan.tobytes(): plan for plan in counted.sample(draws, seats, seed)}
    return list(distinct.values())[:EXAMPLES]


def sample(reporter: Reporter, question: Workspace, seed: int) -> Histogram:
    """Sample maps by recombination, for a grid that has too many to count."""
    problem = question.problem()
    sampled = sample_plans(
        problem,
        steps=SAMPLE_SIZE,
        party=question.party,
        seed=seed,
        every=problem.district_count,  # a step redraws only two districts, so maps nearer together are too alike
        jobs=1,  # the other cores belong to the other workers
        progress=reporter.fraction,
    )
    return Histogram(sampled.by_seats, sampled.examples, exact=False)
