"""Seeded grids of voters."""

from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter

from gerry import limits


def random_grid(
    rows: int,
    columns: int,
    *,
    share: float = 0.5,
    clustering: float = 0.0,
    votes_per_cell: int = 1,
    seed: int = 0,
    blank: Any = False,
) -> np.ndarray:
    """Party A's votes in each cell, with its total as near to `share` of all votes as a whole number gets.

    At `clustering` 0 every arrangement of the votes is equally likely, as in the paper. Towards 1, like
    voters live together: each voter's leaning mixes their own noise with a smooth field over the grid.
    Cells where the table `blank` is true have no voters, and get 0.
    """
    limits.CELLS.check(rows * columns, f"A grid of {rows:,} x {columns:,} cells")
    limits.VOTES_PER_CELL.check(votes_per_cell, "The number of votes in a cell")
    rng = np.random.default_rng(seed)
    own = rng.standard_normal((rows, columns, votes_per_cell))
    field = gaussian_filter(rng.standard_normal((rows, columns)), sigma=max(1.5, min(rows, columns) / 8))
    field = (field - field.mean()) / (field.std() or 1.0)
    leaning = (1 - clustering) * own + clustering * field[..., None]
    leaning[np.broadcast_to(blank, (rows, columns))] = np.inf
    supporters = np.argsort(leaning, axis=None, kind="stable")[: round(share * np.isfinite(leaning).sum())]
    return np.bincount(supporters // votes_per_cell, minlength=rows * columns).reshape(rows, columns)
