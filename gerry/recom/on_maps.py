"""Search on a real map by recombination: get a valid plan at once, then improve it until stopped.

The search is a series of ever longer rounds, each of which starts from the best plan so far and cools. The figures
were found by trial.
"""

import itertools
from collections.abc import Generator

import numpy as np

from gerry import limits
from gerry.recom.map_chain import check_constraints, new_chain, overrun
from gerry.recom.map_climb import ClimbAim, climb
from gerry.recom.regions import UNITS_PER_WORK, first_plan
from gerry.search.run import Run, Steps

PATIENCE = 1_500_000  # work with no first plan, after which it gives up
PATIENCE_PER_UNIT = 500

# The first rounds are short, so that the easy seats come soon.
FIRST_WORK_PER_UNIT = 20
ROUND_GROWTH = 1.5
MOST_GROWTHS = 12

# A round cools in stages, and can be stopped after each.
STAGE_WORK = 50_000  # at most, roughly: a twentieth of a second
FEWEST_STAGES = 10
STAGE_OVERHEAD = 20  # work
FIRST_TEMPERATURE = 0.03  # in seats
LAST_TEMPERATURE = 0.002

# `ClimbAim.scale`, as a share of the margins in an average district. No one value suits every map, so a round draws it.
SCALE_SHARES = (0.15, 0.6)


def steps(run: Run, gives_up: bool = True) -> Steps:
    """Ends only when the plan meets the bound. A first plan may break the constraints, and is then brought within them.

    With `gives_up`, it marks the run as hopeless when a long search finds no first plan.
    """
    check_constraints(run.problem)
    districts = run.problem.district_count
    limits.SAMPLE.check(districts**2, f"Recombining {districts:,} districts")  # the size of `Chain.contacts`
    for rounds_done in itertools.count():
        labels = yield from _start(run, gives_up)
        if not run.wanted:
            return
        growth = ROUND_GROWTH ** min(rounds_done, MOST_GROWTHS)
        yield from _round(run, labels, work=int(FIRST_WORK_PER_UNIT * len(labels) * growth))


def _start(run: Run, gives_up: bool) -> Generator[None, None, np.ndarray]:
    """The run's plan, which another method may find meanwhile, or else a new one within the tolerance."""
    problem = run.problem
    patience = PATIENCE + PATIENCE_PER_UNIT * len(problem.graph)
    tries = first_plan(problem.graph, problem.quota, run.rng)
    found = None
    while run.labels is None:
        if found is not None:
            return found
        found, work = next(tries)
        run.work += work
        if gives_up and run.work > patience:
            run.hopeless = True
        if found is not None and not problem.rules.has_constraints:
            run.offer(found, "recom")
        yield
    return run.labels


def _round(run: Run, labels: np.ndarray, work: int) -> Steps:
    """Climb from `labels` towards the best number of seats that is still open, and offer the run each gain."""
    contest = run.contest
    districts = run.problem.district_count
    chain = new_chain(run.problem, contest.columns, labels, run.rng)
    best = labels.astype(np.int32)

    # To come down to a target, it seeks districts that are lost.
    wants_wins = run.wanted[0] >= contest.seats(best)

    def as_hits(seats: int) -> int:
        return seats if wants_wins else districts - seats

    wanted_hits = as_hits(run.wanted[0])
    best_hits = -1 if run.seats is None else as_hits(run.seats)  # with no valid plan, any is a gain
    margins_per_district = np.abs(contest.columns).mean(axis=1).sum() / districts
    scale = float(margins_per_district * run.rng.uniform(*SCALE_SHARES)) + 1  # never 0, even if every unit is tied

    stages = max(FEWEST_STAGES, work // STAGE_WORK)
    units_per_stage = UNITS_PER_WORK * work // stages
    for temperature in np.geomspace(FIRST_TEMPERATURE, LAST_TEMPERATURE, stages):
        aim = ClimbAim(hits=wanted_hits, wants_counting=wants_wins, scale=scale, temperature=temperature)
        hits = climb(chain, aim, units_per_stage, best, best_hits)
        run.work += work // stages + STAGE_OVERHEAD
        if hits > best_hits:
            best_hits = hits
            run.offer(best, "recom")
        elif run.labels is None:
            run.note_miss(chain.labels, overrun(chain))
        yield None
