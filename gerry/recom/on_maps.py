"""Search on a real map by recombination: get a valid plan at once, then improve it until stopped."""

import itertools

import numpy as np

from gerry import limits
from gerry.recom.map_chain import climb, new_chain
from gerry.recom.regions import UNITS_PER_WORK, find_any
from gerry.search.run import Run, Steps

CHUNK = 50_000  # work between two chances to stop
TEMPERATURES = (0.03, 0.002)  # in seats


def steps(run: Run) -> Steps:
    """Ends only when the plan meets the bound."""
    districts = run.problem.district_count
    limits.SAMPLE.check(districts**2, f"Recombining {districts:,} districts")
    yield from find_any(run)
    for turn in itertools.count():
        if not run.wanted:
            return
        assert run.labels is not None and run.seats is not None
        gaining = run.wanted[0] > run.seats
        contest = run.contest if gaining else run.contest.flipped()
        goal = run.wanted[0] if gaining else districts - run.wanted[0]
        chain, best = new_chain(run.problem.graph, contest, run.labels, run.rng), run.labels.astype(np.int32)
        seats = contest.seats(best)
        scale = float(np.abs(contest.votes).sum() / districts * run.rng.uniform(0.15, 0.6)) + 1
        work = int(20 * len(best) * 1.5 ** min(turn, 12))
        stages = max(10, work // CHUNK)
        for temperature in np.geomspace(*TEMPERATURES, stages):
            before = seats
            seats = climb(chain, goal, scale, temperature, UNITS_PER_WORK * work // stages, best, seats)
            run.work += work // stages + 20
            if seats > before:
                run.offer(best, "recom")
            yield None
