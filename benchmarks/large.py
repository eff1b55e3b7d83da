"""Big grids in a fixed time, beside GerryChain's short bursts given the same."""

import gerry
from benchmarks import peers
from benchmarks.measure import peak_megabytes, warm_up
from tests import known


def main() -> None:
    warm_up()
    cases = [(case, known.problem_of(case)) for case in known.load("large.jsonl")]
    allowed = [10 if len(problem.graph) <= 400 else 60 for _, problem in cases]
    for (case, problem), seconds in zip(cases, allowed, strict=True):
        for method in ("recom", "auto"):
            result = gerry.solve(problem, method=method, time_limit=seconds)
            print(
                case["name"],
                f"{method}: {result.seats} of {result.upper_bound}, {result.status}, {result.seconds:.1f} s",
            )
    print(f"peak {peak_megabytes():.0f} MB")
    for (case, problem), seconds in zip(cases, allowed, strict=True):
        print(
            case["name"],
            f"GerryChain: {peers.short_bursts(problem, 'A', case['counting_bound'], seconds)} in {seconds} s",
        )


if __name__ == "__main__":
    main()
