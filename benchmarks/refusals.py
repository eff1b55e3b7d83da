"""Input past each limit, with the address space capped at 2 GB: how soon is it refused?"""

import resource
import sys

import numpy as np

import gerry
from benchmarks.measure import peak_megabytes, timed, warm_up
from tests.test_limits import PAST_A_LIMIT


def _message(attempt: object) -> str:
    try:
        attempt()  # type: ignore[operator]
    except gerry.LimitError as error:
        return str(error)
    return "NOT REFUSED"


def main() -> None:
    warm_up()
    attempts = {name: (make(), limit) for name, (make, limit) in PAST_A_LIMIT.items()}
    for rows, columns, size in ((10, 10, 5), (8, 8, 8), (12, 12, 4), (7, 10, 10), (6, 6, 18)):
        problem = gerry.Problem.from_grid(np.zeros((rows, columns)), size)
        attempts[f"census {rows}x{columns} by {size}"] = (lambda p=problem: gerry.count_plans(p)), "CENSUS_MB"
    resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30, 2 * 2**30))
    named = True
    for name, (attempt, limit) in attempts.items():
        seconds, message = timed(_message, attempt)
        named &= limit in message
        print(f"{seconds:5.2f} s  {name}: {message}")
    print(f"peak {peak_megabytes():.0f} MB")
    sys.exit(not named)


if __name__ == "__main__":
    main()
