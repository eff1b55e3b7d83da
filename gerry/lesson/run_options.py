"""What the first page's Run button asks of `gerry.solve`."""

from typing import Any

from gerry.model.workspace import Workspace
from gerry.solving import DEFAULT_WORK

DEFAULTS: dict[str, Any] = {
    "method": "ising",
    "sampler": "swap",
    "updates": 40,
    "effort": None,  # it starts low, and grows
    "window": 3,
    "stop_early": False,  # so that a class sees the whole curve of the tuning
    "double_boundary": True,
    "seed": 0,
}
# The first effort is low on purpose: with much more, nearly any weights succeed and there is no curve to watch.
STEPS_PER_CELL = {"swap": 100, "tabu": 1_200, "neal": 1_800}
PAPERS_DISTRICT_SIZE = 5
MOST_FIRST_EFFORT = 2_000_000  # so that the first updates on a large grid do not keep the page waiting


def options(workspace: Workspace, **changes: Any) -> tuple[tuple[str, Any], ...]:
    """The keywords for `solve`, given a visitor's `changes` to DEFAULTS, as pairs that a job can hash."""
    chosen = DEFAULTS | changes
    if chosen["method"] != "ising":
        work = None if chosen["method"] == "exact" else DEFAULT_WORK
        return (("method", chosen["method"]), ("seed", chosen["seed"]), ("work", work))
    if chosen["sampler"] == "swap":
        del chosen["window"]  # it has none, and refuses the option
    if chosen["effort"] is None:
        chosen["effort"] = _first_effort(workspace, chosen["sampler"])
        chosen["lengthen"] = True
    return tuple(chosen.items())


def _first_effort(workspace: Workspace, sampler: str) -> int:
    rows, columns = workspace.shape
    effort = STEPS_PER_CELL[sampler] * rows * columns
    if sampler == "swap":  # larger districts have more shapes to choose from
        effort *= max(1, workspace.district_size // PAPERS_DISTRICT_SIZE)
    return min(effort, MOST_FIRST_EFFORT)
