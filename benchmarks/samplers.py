"""The Ising method's samplers with their defaults: known optima within a minute each, and the big grids."""

import cProfile
import pstats
from statistics import median
from typing import Any

import click

import gerry
from benchmarks.measure import warm_up
from gerry.search.compiling import clock
from gerry.search.result import Progress
from tests import known

SECONDS, LARGE_SECONDS = 60, 20


def _until_optimum(case: dict[str, Any], sampler: str) -> gerry.Result:
    """The known answer only ends the run, where the bound cannot."""
    seats: list[int | None] = [None]
    return gerry.solve(
        known.problem_of(case),
        case["party"],
        method="ising",
        sampler=sampler,
        time_limit=SECONDS,
        progress=lambda now: seats.__setitem__(0, now.seats),
        stop=lambda: seats[0] == case["max_seats"],
    )


def optima(sampler: str, name: str, cases: list[dict[str, Any]]) -> None:
    results = [_until_optimum(case, sampler) for case in cases]
    missed = [case["name"] for case, result in zip(cases, results, strict=True) if result.seats != case["max_seats"]]
    seconds = [result.seconds for result in results]
    print(
        f"{sampler}, {name}: {len(cases) - len(missed)} of {len(cases)} optima, "
        f"{sum(result.plan is not None for result in results)} valid; median {median(seconds):.2f} s, "
        f"slowest {max(seconds):.1f} s; missed {missed}",
        flush=True,
    )


def large() -> None:
    for case in known.load("large.jsonl"):
        valid: list[float] = []

        def watch(now: Progress, valid: list[float] = valid) -> None:
            if now.plan is not None:
                valid.append(clock())

        started = clock()
        result = gerry.solve(known.problem_of(case), method="ising", time_limit=LARGE_SECONDS, progress=watch)
        print(f"swap, {case['name']}: {result.seats} of {result.upper_bound}; valid after {valid[0] - started:.2f} s")


def profile() -> None:
    with cProfile.Profile() as profiler:
        gerry.solve(known.problem_of(known.PAPER[0]), method="ising", sampler="tabu", updates=12, stop_early=False)
    stats = pstats.Stats(profiler).get_stats_profile()
    shares = {name: stats.func_profiles[name].cumtime / stats.total_tt for name in ("window", "open_window")}
    print("tabu: {window:.0%} of the time in the sampler, {open_window:.0%} in building models".format(**shares))


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(["swap", "tabu", "neal"]))
def main(parts: tuple[str, ...]) -> None:
    warm_up()
    others = [case for case in known.OPTIMA if case not in known.PAPER and case["max_seats"] is not None]
    for sampler in parts or ("swap", "tabu", "neal"):
        optima(sampler, "the paper's setting", known.PAPER)
        if sampler != "neal":
            optima(sampler, "the other cases", others)
            (large if sampler == "swap" else profile)()


if __name__ == "__main__":
    main()
