"""Why a challenge cannot be done, as a proof by cases that a student can follow.

The seats that are asked for need so many votes, and leave only a few to spare. A district that wastes no more than
those is *affordable*. The proof takes the supporter who lies in the fewest affordable districts, and shows that each of
these is a dead end.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from gerry.exact.candidates import count_candidates, list_candidates
from gerry.model.checks import place
from gerry.model.problem import Problem
from gerry.model.workspace import Workspace
from gerry.plurals import count

MOST_CANDIDATES = 10**6  # possible districts to list: far more than the small grid of a challenge has


@dataclass(frozen=True, eq=False)
class Cases:
    """The cases of the proof. A table of districts has a row of cell numbers for each."""

    spare: int  # the votes that the party can afford to waste
    voter: tuple[int, int]  # the row and column of the supporter with the fewest affordable districts
    districts: np.ndarray  # that supporter's affordable districts
    affordable: np.ndarray  # all the affordable districts


@dataclass(frozen=True, eq=False)
class DeadEnd:
    """One case, and why it fails."""

    plan: np.ndarray  # with that one district drawn
    trouble: np.ndarray  # the row and column of each cell that it leaves in trouble
    reason: str


@cache
def cases(question: Workspace) -> Cases:
    """The cases for winning `question.seats` seats."""
    problem = question.problem()
    contest = problem.contest(question.party)
    graph = problem.cells
    size = problem.district_size
    candidate_count = count_candidates(graph, size, MOST_CANDIDATES) or 0
    candidates, _ = list_candidates(graph, size, candidate_count)

    spare = int(contest.votes.sum()) - (question.seats or 0) * contest.needed
    tallies = contest.votes[candidates].sum(axis=1)
    wasted = np.where(tallies >= contest.needed, tallies - contest.needed, tallies)
    affordable = candidates[wasted <= spare]

    choices_of_cell = np.bincount(affordable.ravel(), minlength=len(graph))
    choices_of_supporter = np.where(contest.votes > 0, choices_of_cell, np.inf)
    voter = int(choices_of_supporter.argmin())
    row, column = graph.positions[voter].tolist()
    has_voter = (affordable == voter).any(axis=1)
    return Cases(spare=spare, voter=(row, column), districts=affordable[has_voter], affordable=affordable)


def dead_ends(question: Workspace) -> list[DeadEnd]:
    """One for each of the `cases`. The question must be known to have no solution."""
    problem = question.problem()
    found = cases(question)
    ends = []
    for district in found.districts:
        taken = _as_mask(problem, district)
        cells, reason = _trouble(question, taken, found.affordable)
        ends.append(DeadEnd(plan=problem.graph.to_grid(taken), trouble=problem.cells.positions[cells], reason=reason))
    return ends


def _trouble(question: Workspace, taken: np.ndarray, affordable: np.ndarray) -> tuple[np.ndarray, str]:
    """Why a district on the cells `taken` leads nowhere: the cells that show it, and the simplest reason."""
    problem = question.problem()
    pocket = _walled_off(problem, taken)
    if len(pocket):
        return pocket, f"This walls off {count(len(pocket), 'cell')}, and a district needs {problem.district_size}."

    still_free = [district for district in affordable if not taken[district].any()]
    harmless = []
    for district in still_free:
        both = taken | _as_mask(problem, district)
        if len(_walled_off(problem, both)) == 0:
            harmless.append(district)

    votes = problem.contest(question.party).votes
    for options, fault in (
        (still_free, "wastes too many votes"),
        (harmless, "wastes too many votes or walls off some cells"),
    ):
        stranded = np.setdiff1d(np.flatnonzero(~taken), options)  # the free cells that are in none of the options
        if len(stranded):
            cell = stranded[votes[stranded].argmax()]  # a supporter, if there is one among them
            row, column = problem.cells.positions[cell]
            return np.array([cell]), f"Now every district for the voter at {place(row, column)} {fault}."

    no_cells = np.empty(0, dtype=np.int64)
    return no_cells, f"Every way to divide the other cells was tried, and none reaches {question.seats} seats."


def _walled_off(problem: Problem, taken: np.ndarray) -> np.ndarray:
    """The cells of the smallest free piece of the grid that is not a whole number of districts, if there is one."""
    graph = problem.cells
    is_free_edge = ~taken[graph.edges].any(axis=1)
    piece_of_cell = graph.pieces(is_free_edge)
    piece_sizes = np.bincount(piece_of_cell[~taken], minlength=len(graph))
    misfits = np.flatnonzero(piece_sizes % problem.district_size)
    if len(misfits) == 0:
        return np.empty(0, dtype=np.int64)
    smallest = misfits[piece_sizes[misfits].argmin()]
    return np.flatnonzero(piece_of_cell == smallest)


def _as_mask(problem: Problem, cells: np.ndarray) -> np.ndarray:
    """For each cell of the grid, whether it is one of `cells`."""
    return np.isin(np.arange(len(problem.graph)), cells)
