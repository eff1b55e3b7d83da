"""Exact search on a small real map: count every plan, and take one with the best number of seats."""

from gerry.errors import LimitError
from gerry.exact.census import census_steps
from gerry.search.run import Run, Steps

TRIES_PER_WORK = 30


def steps(run: Run) -> Steps:
    """Ends when the answer is proven, or at the memory limit."""
    counting = census_steps(run.problem, run.party)
    try:
        try:
            while True:
                run.work += next(counting)[1] // TRIES_PER_WORK + 1
                yield None
        except StopIteration as done:
            census = done.value
        run.rule_out(lambda seats: seats not in census.by_seats)
        if run.wanted:
            plan = census.sample(1, run.wanted[0], int(run.rng.integers(2**31)))[0]
            run.offer(plan - 1, "exact")
    except LimitError as error:
        run.note = str(error)
    yield None
