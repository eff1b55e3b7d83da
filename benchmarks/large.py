"""Search big grids for a fixed time, and give GerryChain's short bursts the same time."""

import gerry
from benchmarks import peers
from benchmarks.measure import peak_megabytes, warm_up
from tests import known

SMALLER_GRID_CELLS = 400  # a grid of up to 20x20 gets the shorter time
SMALLER_GRID_SECONDS = 10
LARGER_GRID_SECONDS = 60


def _time_limit(problem: gerry.Problem) -> float:
    return SMALLER_GRID_SECONDS if len(problem.graph) <= SMALLER_GRID_CELLS else LARGER_GRID_SECONDS


def main() -> None:
    warm_up()
    cases = [(case, known.problem_of(case)) for case in known.load("large.jsonl")]
    for case, problem in cases:
        for method in ("recom", "auto"):
            result = gerry.solve(problem, method=method, time_limit=_time_limit(problem))
            seats = f"{result.seats} of {result.upper_bound}"
            print(f"{case['name']} {method}: {seats}, {result.status}, {result.seconds:.1f} s")
    print(f"peak {peak_megabytes():.0f} MB")  # before GerryChain runs, which would add to it

    for case, problem in cases:
        seconds = _time_limit(problem)
        their_seats = peers.short_bursts(problem, "A", goal=case["counting_bound"], seconds=seconds)
        print(f"{case['name']} GerryChain: {their_seats} in {seconds} s")


if __name__ == "__main__":
    main()
