"""The map whose seats are nearest to the votes. A tied district that nobody wins counts as half a seat for each."""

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

BURSTS = 4_000


@dataclass(frozen=True, eq=False)
class Proportional:
    plan: np.ndarray | None
    proven: bool  # that no valid map is nearer, or with no plan that there is none


def can_tie(problem: Problem) -> bool:
    return problem.rules.ties == "nobody" and problem.district_size * problem.votes_per_cell % 2 == 0


def proportional(question: Workspace, work: int) -> Proportional:
    problem = question.problem()
    party = "A" if can_tie(problem) else question.party
    share = Fraction(int(problem.contest(party).votes.sum()), problem.district_size * problem.votes_per_cell)
    result = solve(problem, party, problem.proportional_seats(party), work=work)
    if result.plan is None or result.seats is None:
        return Proportional(None, result.status == "infeasible")
    if not can_tie(problem):
        # The search breaks a tie between one seat more and one fewer without regard to the votes.
        rival = 2 * problem.proportional_seats(party) - result.seats
        if abs(rival - share) >= abs(result.seats - share) or rival < 0:
            return Proportional(result.plan, result.status == "optimal")
        other = solve(problem, party, rival, work=work)
        return Proportional(
            other.plan if other.seats == rival else result.plan, result.status == other.status == "optimal"
        )

    # In half seats. A has at most its most wins, plus its most wins and ties; and so has B.
    tied = replace(question, ties="favoured").problem()
    most_a, most_b = (sum(solve(each, side, work=work // 8).upper_bound for each in (problem, tied)) for side in "AB")
    aim = min(range(2 * problem.district_count - most_b, most_a + 1), key=lambda halves: abs(halves - 2 * share))
    labels, halves = _steer(problem, result.plan[problem.graph.mask] - 1, aim, 2 * share)
    return Proportional(checked_plan(problem, labels, "proportional"), abs(halves - 2 * share) == abs(aim - 2 * share))


def _steer(problem: Problem, labels: np.ndarray, aim: int, exact: Fraction) -> tuple[np.ndarray, int]:
    """Walk towards `aim` half seats for A, with as few ties as can be. Returns the nearest plan and its half seats."""
    contest, size, districts = problem.cell_contest("A"), problem.district_size, problem.district_count
    points = 1 + np.sign(2 * np.arange(contest.district_votes + 1) - contest.district_votes)
    plan, random, best = cell_plan(labels, size), random_state(np.random.default_rng(0)), None
    for burst in range(BURSTS):
        won = points[by_district(plan.labels, contest.votes)]
        halves, ties = int(won.sum()), int((won == 1).sum())
        if best is None or (abs(halves - exact), ties) < best[0]:
            best = (abs(halves - exact), ties), plan.labels.copy(), halves
        if halves == aim and ties <= 1:
            break
        values = np.sign(aim - halves) * points - (0.8 if burst % 400 < 200 else 0.0) * (points == 1)
        worth = Worth(problem.cells.neighbours, contest.votes, contest.needed, values.astype(float), 0.3)
        moves = Moves(20 + 10 * abs(aim - halves) + len(labels), 0.2, 0.4, fewest=0, most=districts)
        walk(worth, moves, plan, plan.labels, districts, random)
    assert best is not None
    return best[1], best[2]
