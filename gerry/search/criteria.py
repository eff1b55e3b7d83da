"""What makes a district count, in the one form that the kernels for real maps know.

Each unit has a row of integers, and a district counts when the sum of each column over its units is above 0. A win
is one column: each unit's votes above the winning share. A safe win is the same with a higher share, and a win in
several elections has a column for each. Votes become columns here and in `Contest.columns`, and nowhere else.
"""

from typing import NamedTuple

import numpy as np

from gerry.model.amounts import as_fraction
from gerry.model.contest import Contest
from gerry.model.graph import read_only
from gerry.model.problem import Problem

ALL_VOTES = 2**40  # what an election's votes are scaled to before they are rounded: fine steps, and no overflow


class Criterion(NamedTuple):
    """The columns, and how the annealer is to compare a shortfall in one of them with its other costs."""

    columns: np.ndarray  # a row for each unit; read-only, because numba would compile anew for one that is not
    scales: np.ndarray  # for each column, what 1 in it is worth, where all that an average unit has is worth 1


def winning(problem: Problem, contest: Contest) -> Criterion:
    """A district of a real map counts when the contest's side wins it."""
    steps_per_vote = as_fraction(problem.rules.win_share).denominator  # see `Problem.contest`
    all_votes = [int(ballots.whole.sum()) for ballots in problem.elections]
    scales = [len(problem.graph) / steps_per_vote / votes for votes in all_votes]
    return Criterion(contest.columns, np.array(scales))


def winning_with(problem: Problem, party: str, share: float) -> Criterion:
    """A district counts when the party has more than `share` of its votes in every election.

    The share need be no simple fraction, so the columns are rounded. They can guide a search, but prove nothing.
    """
    columns = []
    for election in range(len(problem.elections)):
        ballots = problem.ballots_of(party, election)
        ours, theirs = ballots
        margins = (1 - share) * ours - share * theirs
        columns.append((margins * ALL_VOTES / ballots.sum()).round().astype(np.int64))
    scales = np.full(len(columns), len(problem.graph) / ALL_VOTES)
    return Criterion(read_only(np.column_stack(columns)), scales)


def never_met(units: int) -> Criterion:
    """No district counts, so a search sees no difference between plans but their people and their borders."""
    return Criterion(read_only(np.zeros((units, 1), np.int64)), np.ones(1))
