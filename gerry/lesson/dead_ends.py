"""Why a challenge cannot be done, as a proof by cases that a student can follow."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from gerry.exact.candidates import count_candidates, list_candidates
from gerry.model.checks import place
from gerry.model.problem import Problem
from gerry.model.workspace import Workspace
from gerry.plurals import count


@dataclass(frozen=True, eq=False)
class DeadEnd:
    plan: np.ndarray  # with the one district
    trouble: np.ndarray  # the row and column of each cell that it leaves in trouble
    reason: str


@dataclass(frozen=True, eq=False)
class Cases:
    spare: int  # the votes that the party can afford to waste
    voter: tuple[int, int]  # the supporter with the fewest districts that waste no more than that
    districts: np.ndarray  # those districts' cells
    affordable: np.ndarray  # the cells of every district that wastes no more


@cache
def cases(question: Workspace) -> Cases:
    problem, contest = question.problem(), question.problem().contest(question.party)
    graph, size = problem.cells, problem.district_size
    cells, _ = list_candidates(graph, size, count_candidates(graph, size, 10**6) or 0)
    tallies, spare = contest.votes[cells].sum(axis=1), int(contest.votes.sum()) - (question.seats or 0) * contest.needed
    affordable = cells[tallies - contest.needed * (tallies >= contest.needed) <= spare]
    choices = np.bincount(affordable.ravel(), minlength=len(graph))
    voter = int(np.where(contest.votes > 0, choices, len(cells) + 1).argmin())
    row, column = graph.positions[voter].tolist()
    return Cases(spare, (row, column), affordable[(affordable == voter).any(axis=1)], affordable)


def dead_ends(question: Workspace) -> list[DeadEnd]:
    """One for each district of the hardest voter. The question must be known to have no solution."""
    problem, found = question.problem(), cases(question)
    ends = []
    for district in found.districts:
        taken = np.isin(np.arange(len(problem.graph)), district)
        trouble, reason = _trouble(problem, taken, found.affordable, question)
        ends.append(DeadEnd(problem.graph.to_grid(taken), problem.cells.positions[trouble], reason))
    return ends


def _trouble(
    problem: Problem, taken: np.ndarray, affordable: np.ndarray, question: Workspace
) -> tuple[np.ndarray, str]:
    graph, size = problem.cells, problem.district_size

    def walled_off(used: np.ndarray) -> np.ndarray:
        """The smallest group of free cells that is not a whole number of districts."""
        piece = graph.pieces(~used[graph.edges].any(axis=1))
        sizes = np.bincount(piece[~used], minlength=len(used))
        misfits = np.flatnonzero(sizes % size)
        return np.flatnonzero(piece == misfits[sizes[misfits].argmin()]) if len(misfits) else misfits

    if len(pocket := walled_off(taken)):
        return pocket, f"This walls off {count(len(pocket), 'cell')}, and a district needs {size}."
    left = [each for each in affordable if not taken[each].any()]
    usable = [each for each in left if not len(walled_off(taken | np.isin(np.arange(len(taken)), each)))]
    for options, how in ((left, "wastes too many votes"), (usable, "wastes too many votes or walls off some cells")):
        stranded = np.setdiff1d(np.flatnonzero(~taken), options)
        if len(stranded):
            cell = stranded[problem.contest(question.party).votes[stranded].argmax()]
            return np.array([cell]), f"Now every district for the voter at {place(*graph.positions[cell])} {how}."
    return pocket, f"Every way to divide the other cells was tried, and none reaches {question.seats} seats."
