"""Make the paper's 1,000 updates, to see whether the cost of an update stays flat."""

import time

import gerry
from benchmarks.measure import peak_megabytes, warm_up
from gerry.search.result import Progress
from tests import known

UPDATES = 1_000
BATCH = 100  # updates that are timed together
FIRST_PAGE_EFFORT = 140  # so little that the tuning is most of the cost
DEFAULT_EFFORT = 5_000


def _update_ends(effort: int) -> list[float]:
    """The time at which each update ended."""
    ends: list[float] = []

    def note_update(now: Progress) -> None:
        if now.update is not None:
            ends.append(time.perf_counter())

    problem = known.problem_of(known.PAPER[0])
    gerry.solve(problem, method="ising", updates=UPDATES, effort=effort, stop_early=False, progress=note_update)
    return ends


def main() -> None:
    warm_up()
    for effort in (FIRST_PAGE_EFFORT, DEFAULT_EFFORT):
        ends = _update_ends(effort)
        batch_ends = ends[BATCH - 1 :: BATCH]
        second = batch_ends[1] - batch_ends[0]
        last = batch_ends[-1] - batch_ends[-2]
        print(
            f"effort {effort}: {ends[-1] - ends[0]:.0f} s in all; second hundred {second:.2f} s, "
            f"last hundred {last:.2f} s, ratio {last / second:.2f}; peak {peak_megabytes():.0f} MB"
        )


if __name__ == "__main__":
    main()
