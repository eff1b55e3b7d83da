"""The paper's 1,000 updates: does an update's cost stay flat?"""

import time

import gerry
from benchmarks.measure import peak_megabytes, warm_up
from tests import known


def main() -> None:
    warm_up()
    for effort in (140, 5_000):  # the first page's, where the tuning is most of the cost, and the default
        ends: list[float] = []
        gerry.solve(
            known.problem_of(known.PAPER[0]),
            method="ising",
            updates=1_000,
            effort=effort,
            stop_early=False,
            progress=lambda now, ends=ends: now.update and ends.append(time.perf_counter()),  # type: ignore[misc]
        )
        second, last = ends[199] - ends[99], ends[999] - ends[899]
        print(
            f"effort {effort}: {ends[-1] - ends[0]:.0f} s in all; second hundred {second:.2f} s, "
            f"last hundred {last:.2f} s, ratio {last / second:.2f}; peak {peak_megabytes():.0f} MB"
        )


if __name__ == "__main__":
    main()
