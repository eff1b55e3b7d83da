"""A sample of plans from the recombination chain, for problems with too many plans to count."""

from collections.abc import Iterator

import numpy as np

from gerry.errors import GerryError
from gerry.model.problem import Problem
from gerry.recom.chain import walk
from gerry.recom.trees import first_plan
from gerry.search.kernel import members_of, random_state
from gerry.search.run import checked_plan

SEARCH_ROUNDS = 2_000
BURN_IN = 50  # plans that are dropped, so that the start is forgotten
TRIES_PER_DISTRICT = 40  # between two plans; most tries pick no border or find no even cut


def sample_plans(problem: Problem, count: int, seed: int = 0) -> Iterator[np.ndarray]:
    """Yield `count` plans. They are *not* uniform: recombination favours compact districts."""
    if obstacle := problem.obstacle():
        raise GerryError(obstacle)
    rng, graph, size = np.random.default_rng(seed), problem.graph, problem.district_size
    for rounds, (labels, _) in enumerate(first_plan(graph, size, rng)):
        if labels is None and rounds == SEARCH_ROUNDS:
            raise GerryError("No valid map was found to start the sample from. There may be none.")
    assert labels is not None
    contest, districts = problem.contest("A"), problem.district_count
    members, flat, random = members_of(labels, size), np.zeros(contest.district_votes + 1), random_state(rng)
    for step in range(-BURN_IN, count):
        walk(
            graph.neighbours, contest.votes, contest.needed, flat, 0.0, 0, districts, 1.0, 1.0,
            TRIES_PER_DISTRICT * districts, labels, members, labels, districts, random,
        )  # fmt: skip
        if step >= 0:
            yield checked_plan(problem, labels, "recom")
