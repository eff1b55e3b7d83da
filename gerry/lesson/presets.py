"""The example grids in assets/data/presets.json.

Each is stored as its rules, with the arguments of `random_grid` under "grid", and any blank cells under "lake".
"""

import json
from functools import cache

from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.paths import ASSETS

FILE = ASSETS / "data" / "presets.json"


@cache
def presets() -> dict[str, Workspace]:
    """The examples by name. The first is the grid that the dashboard opens on."""
    examples = {}
    for name, rules in json.loads(FILE.read_text(encoding="utf-8")).items():
        grid_arguments = rules.pop("grid")
        lake = rules.pop("lake", [])
        grid = random_grid(**grid_arguments, votes_per_cell=rules.get("votes_per_cell", 1)).tolist()
        for row, column in lake:
            grid[row][column] = None
        examples[name] = Workspace(grid, **rules)
    return examples
