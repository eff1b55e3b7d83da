"""Try the Ising method's samplers with their defaults: on known optima for a minute each, and on the big grids."""

import cProfile
import pstats
from statistics import median
from typing import Any

import click

import gerry
from benchmarks.measure import warm_up
from gerry.ising.dimod_samplers import TabuSolver
from gerry.ising.windows import open_window
from gerry.search.compiling import clock
from gerry.search.result import Progress
from tests import known

SAMPLERS = ("swap", "tabu", "neal")
OPTIMUM_SECONDS = 60
LARGE_GRID_SECONDS = 20
PROFILED_UPDATES = 12


def _until_optimum(case: dict[str, Any], sampler: str) -> gerry.Result:
    """Search until the known optimum is reached. The search is not told it, and alone would stop only at its bound."""
    seats: int | None = None

    def note_seats(now: Progress) -> None:
        nonlocal seats
        seats = now.seats

    return gerry.solve(
        known.problem_of(case),
        case["party"],
        method="ising",
        sampler=sampler,
        time_limit=OPTIMUM_SECONDS,
        progress=note_seats,
        stop=lambda: seats == case["max_seats"],
    )


def optima(sampler: str, title: str, cases: list[dict[str, Any]]) -> None:
    """How many of the cases' optima the sampler reaches, and how soon."""
    results = [_until_optimum(case, sampler) for case in cases]
    missed = [case["name"] for case, result in zip(cases, results, strict=True) if result.seats != case["max_seats"]]
    valid = sum(result.plan is not None for result in results)
    seconds = [result.seconds for result in results]
    print(
        f"{sampler}, {title}: {len(cases) - len(missed)} of {len(cases)} optima, {valid} valid; "
        f"median {median(seconds):.2f} s, slowest {max(seconds):.1f} s; missed {missed}",
        flush=True,
    )


def swap_on_large_grid(case: dict[str, Any]) -> None:
    """The seats that the default sampler reaches, and how soon it has a valid plan."""
    times_with_a_plan: list[float] = []

    def note_plan(now: Progress) -> None:
        if now.plan is not None:
            times_with_a_plan.append(clock())

    started = clock()
    result = gerry.solve(known.problem_of(case), method="ising", time_limit=LARGE_GRID_SECONDS, progress=note_plan)
    seconds = times_with_a_plan[0] - started
    print(f"swap, {case['name']}: {result.seats} of {result.upper_bound}; valid after {seconds:.2f} s")


def profile_tabu() -> None:
    """How a run's time is divided between dwave-tabu and the building of the models that it is given."""
    with cProfile.Profile() as profiler:
        problem = known.problem_of(known.PAPER[0])
        gerry.solve(problem, method="ising", sampler="tabu", updates=PROFILED_UPDATES, stop_early=False)
    profile = pstats.Stats(profiler).get_stats_profile()
    sampling = profile.func_profiles[TabuSolver.solve_window.__name__].cumtime / profile.total_tt
    building = profile.func_profiles[open_window.__name__].cumtime / profile.total_tt
    print(f"tabu: {sampling:.0%} of the time in the sampler, {building:.0%} in building models")


@click.command()
@click.argument("samplers", nargs=-1, type=click.Choice(SAMPLERS))
def main(samplers: tuple[str, ...]) -> None:
    warm_up()
    other_cases = [case for case in known.OPTIMA if case not in known.PAPER and case["max_seats"] is not None]
    for sampler in samplers or SAMPLERS:
        optima(sampler, "the paper's setting", known.PAPER)
        if sampler in ("swap", "tabu"):
            optima(sampler, "the other cases", other_cases)
        if sampler == "swap":
            for case in known.load("large.jsonl"):
                swap_on_large_grid(case)
        if sampler == "tabu":
            profile_tabu()


if __name__ == "__main__":
    main()
