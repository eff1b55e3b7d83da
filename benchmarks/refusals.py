"""Time how soon input past each limit is refused, with the address space capped at 2 GB."""

import resource
import sys
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

import gerry
from benchmarks.measure import peak_megabytes, timed, warm_up
from tests.test_limits import PAST_A_LIMIT

ADDRESS_SPACE_BYTES = 2 * 2**30

# Grids with too many plans to count in memory, as rows, columns and district size.
TOO_BIG_TO_COUNT = ((10, 10, 5), (8, 8, 8), (12, 12, 4), (7, 10, 10), (6, 6, 18))


class Attempt(NamedTuple):
    name: str
    call: Callable[[], object]
    limit: str  # the name of the limit that should refuse the call


def _attempts() -> list[Attempt]:
    """Their inputs are all made here, so that the making is not timed."""
    attempts = [Attempt(name, make_call(), limit) for name, (make_call, limit) in PAST_A_LIMIT.items()]
    for rows, columns, size in TOO_BIG_TO_COUNT:
        problem = gerry.Problem.from_grid(np.zeros((rows, columns)), district_size=size)
        count = partial(gerry.count_plans, problem)
        attempts.append(Attempt(f"census {rows}x{columns} by {size}", count, limit="CENSUS_MB"))
    return attempts


def _refusal(attempt: Attempt) -> str:
    try:
        attempt.call()
    except gerry.LimitError as error:
        return str(error)
    return "NOT REFUSED"


def main() -> None:
    warm_up()
    attempts = _attempts()
    resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE_BYTES, ADDRESS_SPACE_BYTES))
    all_name_their_limit = True
    for attempt in attempts:
        seconds, message = timed(_refusal, attempt)
        if attempt.limit not in message:
            all_name_their_limit = False
        print(f"{seconds:5.2f} s  {attempt.name}: {message}")
    print(f"peak {peak_megabytes():.0f} MB")
    if not all_name_their_limit:
        sys.exit(1)


if __name__ == "__main__":
    main()
