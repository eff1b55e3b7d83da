"""A next district for someone who is drawing a map."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gerry.model.metrics import score
from gerry.model.validity import find_faults
from gerry.model.workspace import Workspace
from gerry.solving import solve


@dataclass(frozen=True)
class Hint:
    """A district that still leads to the goal, or none."""

    cells: tuple[tuple[int, int], ...]  # the row and column of each; empty if no district was found
    proven: bool  # false only if the search ran out, so that one may exist though none was found


def finished_districts(workspace: Workspace) -> np.ndarray:
    """The drawn map, with only the districts that have nothing wrong with them."""
    drawn = workspace.drawn_plan()
    faults = find_faults(workspace.problem(), drawn)
    faulty = [fault.district for fault in faults if fault.district]
    return np.where(np.isin(drawn, faulty), 0, drawn)


def next_district(workspace: Workspace, goal: int, work: int, stop: Callable[[], bool] | None = None) -> Hint:
    """Keep the finished districts of the drawn map, and look for a way to `goal` seats with the other cells.

    Of the districts on that way, the hint is the one most like what has been started. `work` and `stop` are as for
    `solve`.
    """
    problem = workspace.problem()
    party = workspace.party
    finished = finished_districts(workspace)
    won = sum(district.winner == party for district in score(problem, finished, party).districts)
    seats_needed = goal - won
    taken = finished > 0
    cells_left = len(problem.graph) - taken.sum()
    if seats_needed < 0 or cells_left == 0:
        return Hint(cells=(), proven=True)

    rest = _with_blanks(workspace, taken)
    result = solve(rest.problem(), party, seats=seats_needed, work=work, stop=stop)
    if result.plan is None or result.seats != seats_needed:
        return Hint(cells=(), proven=result.status in ("optimal", "infeasible"))

    started = (workspace.drawn_plan() > 0) & ~taken
    district = np.bincount(result.plan[started]).argmax() if started.any() else 1
    cells = np.argwhere(result.plan == district).tolist()
    return Hint(cells=tuple((row, column) for row, column in cells), proven=True)


def _with_blanks(workspace: Workspace, blank: np.ndarray) -> Workspace:
    """The same workspace, without the cells at which the table `blank` is true."""
    grid = np.array(workspace.grid, dtype=object)
    grid[blank] = None
    return replace(workspace, grid=grid.tolist())
