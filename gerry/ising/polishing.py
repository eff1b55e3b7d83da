"""The last, fixed amount of work on a real map's plan: shorter borders, and then wider wins. Its seats stay.

Both steps are cool rounds of annealing that start from the plan, and the run takes what comes of a round only if it
is better. The weights were found by trial: a hotter round can change more, and is likelier to lose a seat.
"""

import math
from dataclasses import dataclass

from gerry.ising import potts
from gerry.ising.cooling import cool_to_the_end
from gerry.ising.spins import PottsModel, model_of
from gerry.ising.styles import style_for
from gerry.model.graph import count_cut_edges
from gerry.model.metrics import narrowest_win
from gerry.search import criteria
from gerry.search.run import Run


@dataclass(frozen=True, kw_only=True)
class PolishingRound:
    """What differs from one round of polishing to another."""

    first_temperature: float
    first_pull: float  # C, which holds the seats
    groups_per_district: float = math.inf  # by default it moves only true units


# Each is cooler than the last and holds the seats harder, so the last is the safest, and is the one for a hurry.
TIDYING_ROUNDS = (
    PolishingRound(first_temperature=3.0, first_pull=60.0),
    PolishingRound(first_temperature=1.8, first_pull=90.0),
    PolishingRound(first_temperature=0.8, first_pull=200.0),
)
WIDENING_ROUND = PolishingRound(first_temperature=2.0, first_pull=250.0, groups_per_district=40.0)

# Every round ends cold, and with penalties so high that it is almost sure to be valid.
LAST_TEMPERATURE = 0.3
PULL_GROWTH = 6
POPULATION_WEIGHT = potts.Ramp(3.0, 250.0)
SPLIT_WEIGHT = potts.Ramp(4.0, 30.0)
CUT_EDGE_WEIGHT = potts.Ramp(1.0, 10.0)
MISS_COST = 7.0

# The length of a tidying round, capped so that all the rounds take a few seconds. A widening round is half as long.
MOVES_PER_UNIT = 400
MOST_MOVES = 1_200_000

WIDENINGS = 9
WIDENINGS_IN_A_HURRY = 2
BORDER_ALLOWANCE = 1.1  # with no cap on cut edges, wider wins may cost this many times the tidy plan's
# Each widening asks for a step more of the vote than the narrowest win has. The step grows after a round that gains
# nearly all of it, and shrinks after one that does not.
FIRST_STEP = 0.006
NEARLY_ALL = 0.9
STEP_GROWTH = 1.7
STEP_SHRINKAGE = 0.4


def polish(run: Run, hurry: bool) -> None:
    """Improve the run's plan, if it has one. `hurry` is for a user who has pressed Stop."""
    if run.labels is None:
        return
    model = model_of(run.problem, criteria.winning(run.problem, run.contest))
    moves = min(MOVES_PER_UNIT * len(run.labels), MOST_MOVES)
    tidying_rounds = TIDYING_ROUNDS[-1:] if hurry else TIDYING_ROUNDS
    for settings in tidying_rounds:
        _anneal_holding_seats(run, model, settings, moves)
    _widen_wins(run, model, moves=moves // 2, rounds=WIDENINGS_IN_A_HURRY if hurry else WIDENINGS)


def _widen_wins(run: Run, model: PottsModel, *, moves: int, rounds: int) -> None:
    """Anneal as if a win took a larger share of the vote than the narrowest one has, again and again."""
    assert run.labels is not None
    problem = run.problem
    if problem.rules.max_cut_edges is None:
        run.allowance = int(BORDER_ALLOWANCE * count_cut_edges(problem.graph.edges, run.labels + 1))
    else:
        run.allowance = problem.rules.max_cut_edges
    max_cut_edges = min(run.allowance, model.constraints.max_cut_edges)
    model = model._replace(constraints=model.constraints._replace(max_cut_edges=max_cut_edges))

    step = FIRST_STEP
    for _ in range(rounds):
        before = narrowest_win(problem, run.labels, run.party)
        if before is None:
            return
        wider = criteria.winning_with(problem, run.party, share=before + step)
        _anneal_holding_seats(run, model._replace(criterion=wider), WIDENING_ROUND, moves)
        after = narrowest_win(problem, run.labels, run.party) or 0
        step *= STEP_GROWTH if after - before > NEARLY_ALL * step else STEP_SHRINKAGE


def _anneal_holding_seats(run: Run, model: PottsModel, settings: PolishingRound, moves: int) -> None:
    """Anneal the run's plan while its seats are held, and offer the run what comes of it."""
    assert run.labels is not None and run.seats is not None and run.found_by is not None
    # While wins are widened the model counts only wide ones, so pushing a district from that would not keep it lost.
    widening = run.allowance > 0
    round = potts.Round(
        moves=moves,
        redraw_share=style_for(run.problem).redraw_share,
        temperature=potts.Ramp(settings.first_temperature, LAST_TEMPERATURE),
        population_weight=POPULATION_WEIGHT,
        pull_weight=potts.Ramp(settings.first_pull, PULL_GROWTH * settings.first_pull),
        split_weight=SPLIT_WEIGHT,
        cut_edge_weight=CUT_EDGE_WEIGHT,
        miss_cost=MISS_COST,
        goal=run.seats,
        exact_goal=run.target is not None and not widening,
        held=run.seats,
        most_pulled=run.seats,
    )
    state = cool_to_the_end(run, model, run.labels, round, groups_per_district=settings.groups_per_district)
    if state.valid:
        run.offer(state.best, run.found_by)
