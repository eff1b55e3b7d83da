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
    """`cells` is a district that still leads to the goal. If there is none, `proven` says whether none can."""

    cells: tuple[tuple[int, int], ...]
    proven: bool


def finished_districts(workspace: Workspace) -> np.ndarray:
    """The drawn map, with only the districts that have nothing wrong with them."""
    drawn = workspace.drawn_plan()
    faulty = [fault.district or 0 for fault in find_faults(workspace.problem(), drawn)]
    return np.where(np.isin(drawn, faulty), 0, drawn)


def next_district(workspace: Workspace, goal: int, work: int, stop: Callable[[], bool] | None = None) -> Hint:
    """Keep the finished districts of the drawn map, and look for a way to `goal` seats with the other cells.

    Of the districts on that way, the hint is the one most like what has been started.
    """
    problem, drawn, finished = workspace.problem(), workspace.drawn_plan(), finished_districts(workspace)
    won = sum(district.winner == workspace.party for district in score(problem, finished, workspace.party).districts)
    taken, needed = finished > 0, goal - won
    if needed < 0 or taken.sum() == len(problem.graph):
        return Hint((), proven=True)

    rest = replace(workspace, grid=np.where(taken, None, np.array(workspace.grid, dtype=object)).tolist())  # type: ignore[call-overload]
    result = solve(rest.problem(), workspace.party, needed, work=work, stop=stop)
    if result.plan is None or result.seats != needed:
        return Hint((), proven=result.status in ("optimal", "infeasible"))
    overlap = np.bincount(result.plan[(drawn > 0) & ~taken], minlength=2)
    cells = np.argwhere(result.plan == 1 + overlap[1:].argmax())
    return Hint(tuple((row, column) for row, column in cells.tolist()), proven=True)
