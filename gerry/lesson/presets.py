"""The example grids in assets/data/presets.json, each stored as the arguments that generate it."""

import json
from functools import cache

from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.paths import ASSETS


@cache
def presets() -> dict[str, Workspace]:
    """By name. The first is the grid that the dashboard opens on."""
    examples = {}
    for name, rules in json.loads((ASSETS / "data" / "presets.json").read_text(encoding="utf-8")).items():
        grid = random_grid(**rules.pop("grid"), votes_per_cell=rules.get("votes_per_cell", 1)).tolist()
        for row, column in rules.pop("lake", []):
            grid[row][column] = None
        examples[name] = Workspace(grid, **rules)
    return examples
