"""The three styles in which a real map is annealed, and which of them suits a problem.

The letters are the weights of `energy.py`. All the figures were found by trial. They trade freedom to move, early in
a round, against the chance that the round ends with a valid plan.
"""

from dataclasses import dataclass

import numpy as np

from gerry.ising.sampler_base import Ranges
from gerry.model.problem import Problem

# Two dials that are tuned with the weights. Saved runs hold them under these names.
PULL_DECAY = "pull"  # see `potts.Round`
GROUPS_PER_DISTRICT = "grain"  # on the coarsest map of a round

WEIGHTS_OF_CONSTRAINTS = {"E": "max_splits", "F": "max_cut_edges"}  # each is tuned only where its rule is set
WORTH_COARSENING = 1.6  # times the fewest groups that a style tries; a map with fewer units is annealed as it is


@dataclass(frozen=True, kw_only=True)
class Style:
    """A kind of search."""

    ranges: Ranges  # from which a round's first weights are chosen
    growth: dict[str, float]  # the factor by which each changes from a round's start to its end
    miss_cost: float  # see `potts.Round`
    redraw_share: float  # see `potts.Round`
    restart_share: float  # of the rounds, which start from a new plan and not from a good one
    skipped_share: float  # the others leave out this much of their hot start, on average
    moves_per_unit: int  # in the first round


# With no constraints a valid plan is easy to regain, so the pull on districts can grow until the end.
FREE = Style(
    ranges={
        "A": (0.4, 6.0),
        "C": (30.0, 400.0),
        "temperature": (3.0, 15.0),
        PULL_DECAY: (0.25, 1.0),
        GROUPS_PER_DISTRICT: (30, 250),
    },
    growth={"temperature": 0.22, "A": 50.0, "C": 6.0},
    miss_cost=7.0,
    redraw_share=0.15,
    restart_share=0.5,
    skipped_share=0.0,
    moves_per_unit=40,
)

# Under constraints a round starts on a very coarse map, where small counties move whole, and the pull gives way to
# the rules as it cools.
CONSTRAINED = Style(
    ranges={
        "A": (0.2, 1.2),
        "C": (45, 260),
        "E": (0.8, 6),
        "F": (0.08, 0.6),
        "temperature": (5, 16),
        GROUPS_PER_DISTRICT: (8, 20),
    },
    growth={"temperature": 0.125, "A": 40.0, "C": 0.45, "E": 7.0, "F": 6.0},
    miss_cost=1.4,
    redraw_share=0.15,
    restart_share=0.3,
    skipped_share=0.3,
    moves_per_unit=150,
)

# Where most units are too large to move alone, a plan that loses its balance seldom regains it. So the populations
# are held tight, and most of the time goes to redraws, which keep them balanced.
RIGID = Style(
    ranges={
        "A": (15, 400),
        "C": (60, 400),
        "E": (3, 30),
        "F": (0.5, 5),
        "temperature": (4, 20),
        PULL_DECAY: (0.4, 1.0),
    },
    growth={"temperature": 0.25, "A": 15.0, "C": 2.0, "E": 7.0, "F": 6.0},
    miss_cost=15.0,
    redraw_share=0.85,
    restart_share=0.3,
    skipped_share=0.0,
    moves_per_unit=150,
)


def style_for(problem: Problem) -> Style:
    quota = problem.quota
    too_large_to_move = quota.people > quota.high - quota.low
    if np.mean(too_large_to_move) > 0.5:
        return RIGID
    return CONSTRAINED if problem.rules.has_constraints else FREE


def ranges_to_tune(style: Style, problem: Problem) -> Ranges:
    """The style's ranges, without those that would make no difference to this problem."""
    ranges = dict(style.ranges)
    for weight, rule in WEIGHTS_OF_CONSTRAINTS.items():
        if rule not in problem.rules.constraints:
            ranges.pop(weight, None)
    if GROUPS_PER_DISTRICT in ranges:
        fewest_groups, _ = ranges[GROUPS_PER_DISTRICT]
        if len(problem.graph) <= WORTH_COARSENING * fewest_groups * problem.district_count:
            del ranges[GROUPS_PER_DISTRICT]
    return ranges
