"""Search on a real map by recombination: get a valid plan at once, then improve it until stopped."""

import itertools

import numpy as np

from gerry import limits
from gerry.recom.map_chain import Climb, climb, miss, new_chain
from gerry.recom.regions import UNITS_PER_WORK, first_plan
from gerry.search.run import Run, Steps

CHUNK = 50_000  # work between two chances to stop
PATIENCE = 1_500_000  # work with no first plan, after which it gives up
TEMPERATURES = (0.03, 0.002)  # in seats


def steps(run: Run, gives_up: bool = True) -> Steps:
    """Ends only when the plan meets the bound. A first plan may be over the limits, and is then brought within them."""
    problem, contest, districts = run.problem, run.contest, run.problem.district_count
    limits.SAMPLE.check(districts**2, f"Recombining {districts:,} districts")
    for turn in itertools.count():
        tries, labels = first_plan(problem.graph, problem.quota, run.rng), run.labels
        while labels is None:
            found, work = next(tries)
            run.work += work
            run.hopeless |= gives_up and run.work > PATIENCE + 500 * len(problem.graph)
            if found is not None and not problem.rules.has_constraints:
                run.offer(found, "recom")
            yield None
            labels = found if run.labels is None else run.labels
        if not run.wanted:
            return
        chain, best = new_chain(problem, contest, labels, run.rng), labels.astype(np.int32)
        gaining = run.wanted[0] >= contest.seats(best)
        goal = run.wanted[0] if gaining else districts - run.wanted[0]
        seats = -1 if run.seats is None else run.seats if gaining else districts - run.seats
        scale = float(np.abs(contest.margins).mean(axis=1).sum() / districts * run.rng.uniform(0.15, 0.6)) + 1
        work = int(20 * len(best) * 1.5 ** min(turn, 12))
        stages = max(10, work // CHUNK)
        for temperature in np.geomspace(*TEMPERATURES, stages):
            before, aim = seats, Climb(goal, gaining, scale, temperature)
            seats = climb(chain, aim, UNITS_PER_WORK * work // stages, best, seats)
            run.work += work // stages + 20
            if seats > before:
                run.offer(best, "recom")
            elif run.labels is None:
                run.note_miss(chain.labels, miss(chain))
            yield None
