"""The boards that a visitor can draw on: their own grid, and each challenge. A board is known by its number."""

from gerry.lesson.challenges import challenges
from gerry.lesson.presets import presets
from gerry.model.workspace import Workspace

OWN_GRID = 0  # the challenges count from 1


def default_workspace() -> Workspace:
    """What a new visitor sees: the first of the examples."""
    return next(iter(presets().values()))


def untouched(board: int) -> Workspace:
    """The board before any work is done on it."""
    return default_workspace() if board == OWN_GRID else challenges()[board - 1].workspace


def is_touched(board: int, workspace: Workspace) -> bool:
    # Workspaces are equal whatever help was given on them, so that is asked apart.
    return workspace != untouched(board) or workspace.help is not None


def recognise(workspace: Workspace) -> int:
    """The challenge that has this grid and these rules, or else OWN_GRID."""
    question = workspace.question
    for number, challenge in enumerate(challenges(), start=1):
        if challenge.workspace == question:
            return number
    return OWN_GRID
