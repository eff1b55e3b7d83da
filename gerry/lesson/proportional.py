"""The map whose seats are nearest to the votes. A tied district that nobody wins counts as half a seat for each.

`solve` counts only whole seats. So where districts can tie, its plan is only the start of a walk that counts halves.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.problem import Problem
from gerry.model.workspace import Workspace
from gerry.recom.grid_chain import Moves, walk
from gerry.search.kernel import Worth, cell_plan, random_state
from gerry.search.run import checked_plan
from gerry.solving import solve

# What a district gives A, in half seats.
LOSS = 0
TIE = 1
WIN = 2

BOUND_WORK_DIVISOR = 8  # the four searches for bounds get an eighth of the work each, and so half of it together

# The walk goes in short bursts, and is turned towards its aim before each. These values were found by trial.
MOST_BURSTS = 4_000  # more would reach a hard aim more often, and take longer over one that is out of reach
BASE_MOVES = 20  # in a burst, besides one for each cell: a longer one goes further, but may pass the aim
MOVES_PER_HALF_SEAT = 10  # and these for each half seat that is still to go
TREE_SHARE = 0.2  # of the moves are recombinations, which change more than a swap does, and cost more
# These three are in half seats.
TEMPERATURE = 0.4  # a hotter walk is stuck less often, but follows its aim less closely
EDGE_VALUE = 0.3  # of each edge within a district, which keeps the shapes tidy
TIE_PENALTY = 0.8
# The penalty is on for this many bursts and then off for as many, since some aims can be reached only with ties.
PENALTY_BURSTS = 200


@dataclass(frozen=True, eq=False)
class Proportional:
    """The most proportional plan that was found, if any."""

    plan: np.ndarray | None
    proven: bool  # that no valid map is nearer, or with no plan that there is none


def can_tie(problem: Problem) -> bool:
    """Whether a district can be won by nobody."""
    district_votes = problem.district_size * problem.votes_per_cell
    return problem.rules.ties == "nobody" and district_votes % 2 == 0


def proportional(question: Workspace, work: int) -> Proportional:
    """Search for the most proportional plan. `work` is as for `solve`."""
    if can_tie(question.problem()):
        return _in_half_seats(question, work)
    return _in_whole_seats(question.problem(), question.party, work)


def _fair_seats(problem: Problem, party: str) -> Fraction:
    """The party's share of the votes, times the number of seats."""
    votes = int(problem.contest(party).votes.sum())
    return Fraction(votes, problem.district_size * problem.votes_per_cell)


def _in_whole_seats(problem: Problem, party: str, work: int) -> Proportional:
    target = problem.proportional_seats(party)
    result = solve(problem, party, seats=target, work=work)
    if result.plan is None or result.seats is None:
        return Proportional(plan=None, proven=result.status == "infeasible")

    # If the search missed its target, it took missing above and missing below as equally good. But the target is
    # rounded, so the same miss on the other side may be nearer to the votes.
    fair = _fair_seats(problem, party)
    mirrored = 2 * target - result.seats
    mirrored_is_nearer = mirrored >= 0 and abs(mirrored - fair) < abs(result.seats - fair)
    if not mirrored_is_nearer:
        return Proportional(result.plan, proven=result.status == "optimal")
    other = solve(problem, party, seats=mirrored, work=work)
    plan = other.plan if other.seats == mirrored else result.plan
    return Proportional(plan, proven=result.status == "optimal" and other.status == "optimal")


def _in_half_seats(question: Workspace, work: int) -> Proportional:
    """It always counts for A, so that both parties get the same map."""
    problem = question.problem()
    start = solve(problem, "A", seats=problem.proportional_seats("A"), work=work)
    if start.plan is None:
        return Proportional(plan=None, proven=start.status == "infeasible")

    fair = WIN * _fair_seats(problem, "A")
    most = _most_half_seats(question, "A", work // BOUND_WORK_DIVISOR)
    fewest = WIN * problem.district_count - _most_half_seats(question, "B", work // BOUND_WORK_DIVISOR)
    aim = min(range(fewest, most + 1), key=lambda half_seats: abs(half_seats - fair))

    labels, reached = _walk_towards(problem, start.plan[problem.graph.mask] - 1, aim, fair)
    plan = checked_plan(problem, labels, "proportional")
    return Proportional(plan, proven=abs(reached - fair) == abs(aim - fair))


def _most_half_seats(question: Workspace, party: str, work: int) -> int:
    """A proven bound. A plan gives the party one half seat for each win, and another for each win or tie."""
    ties_count = replace(question, ties="favoured")
    most_wins = solve(question.problem(), party, work=work).upper_bound
    most_wins_or_ties = solve(ties_count.problem(), party, work=work).upper_bound
    return most_wins + most_wins_or_ties


def _walk_towards(problem: Problem, labels: np.ndarray, aim: int, fair: Fraction) -> tuple[np.ndarray, int]:
    """Walk from `labels` towards `aim` half seats for A.

    Returns the labels and the half seats of the plan that came nearest to `fair`, with the fewest ties.
    """
    contest = problem.cell_contest("A")
    districts = problem.district_count
    half_seats_by_votes = _half_seats_by_votes(contest.district_votes)
    plan = cell_plan(labels, problem.district_size)
    random = random_state(np.random.default_rng(0))

    best_rank = None
    for burst in range(MOST_BURSTS):
        outcomes = half_seats_by_votes[by_district(plan.labels, contest.votes)]
        half_seats = int(outcomes.sum())
        ties = int((outcomes == TIE).sum())
        rank = (abs(half_seats - fair), ties)
        if best_rank is None or rank < best_rank:
            best_rank = rank
            best_labels = plan.labels.copy()
            best_half_seats = half_seats
        if half_seats == aim and ties <= 1:  # an odd number of halves needs one tie
            break

        still_to_go = aim - half_seats
        values = (np.sign(still_to_go) * half_seats_by_votes).astype(float)
        if (burst // PENALTY_BURSTS) % 2 == 0:
            values[half_seats_by_votes == TIE] -= TIE_PENALTY
        worth = Worth(problem.cells.neighbours, contest.votes, contest.needed, values=values, edge_value=EDGE_VALUE)
        number = BASE_MOVES + MOVES_PER_HALF_SEAT * abs(still_to_go) + len(labels)
        moves = Moves(number, tree_share=TREE_SHARE, temperature=TEMPERATURE, fewest=0, most=districts)
        # `walk` changes the plan in place. It would also save one that won more than all the seats, which none can.
        walk(worth, moves, plan, plan.labels, districts, random)
    return best_labels, best_half_seats


def _half_seats_by_votes(district_votes: int) -> np.ndarray:
    """What a district gives A, for each number of A's votes in it."""
    votes_a = np.arange(district_votes + 1)
    votes_b = district_votes - votes_a
    return np.select([votes_a > votes_b, votes_a == votes_b], [WIN, TIE], default=LOSS)
