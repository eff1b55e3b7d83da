"""What the first page's Run button asks of `gerry.solve`."""

from typing import Any

from gerry.model.workspace import Workspace
from gerry.solving import DEFAULT_WORK

DEFAULTS = {"method": "ising", "sampler": "swap", "updates": 40, "effort": None, "window": 3}
DEFAULTS |= {"stop_early": False, "double_boundary": True, "seed": 0}
# The first effort is low on purpose: with much more, nearly any weights succeed and there is no curve to watch.
STEPS_PER_CELL = {"swap": 100, "tabu": 1_200, "neal": 1_800}


def options(workspace: Workspace, **changes: Any) -> tuple[tuple[str, Any], ...]:
    chosen: dict[str, Any] = DEFAULTS | changes
    if chosen["method"] != "ising":
        work = None if chosen["method"] == "exact" else DEFAULT_WORK
        return ("method", chosen["method"]), ("seed", chosen["seed"]), ("work", work)
    if chosen["sampler"] == "swap":
        del chosen["window"]
    if chosen["effort"] is None:
        cells = workspace.shape[0] * workspace.shape[1]
        # Larger districts have more shapes to choose from.
        steps = STEPS_PER_CELL[chosen["sampler"]] * (
            max(1, workspace.district_size // 5) if "window" not in chosen else 1
        )
        chosen |= {"effort": min(steps * cells, 2_000_000), "lengthen": True}
    return tuple(chosen.items())
