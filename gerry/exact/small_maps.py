"""Exact search on a small real map: count every plan, and take one with the best number of seats."""

from collections.abc import Generator

from gerry.errors import LimitError
from gerry.exact.census import Census, census_steps
from gerry.search.run import Run, Steps

TRIES_PER_WORK = 30  # districts that the census tries in about a microsecond


def steps(run: Run) -> Steps:
    """Ends when the answer is proven, or at the memory limit."""
    try:
        census = yield from _count(run)
        run.rule_out(lambda seats: seats not in census.by_seats)
        if run.wanted:
            [plan] = census.sample(count=1, seats=run.wanted[0], seed=int(run.rng.integers(2**31)))
            run.offer(plan - 1, "exact")  # a run numbers districts from 0
    except LimitError as error:
        run.note = str(error)
    yield None


def _count(run: Run) -> Generator[None, None, Census]:
    """Take the census, and charge its work to the run."""
    counting = census_steps(run.problem, run.party)
    while True:
        try:
            _, tries = next(counting)
        except StopIteration as finished:
            return finished.value
        run.work += tries // TRIES_PER_WORK + 1
        yield
