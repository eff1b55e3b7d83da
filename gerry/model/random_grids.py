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
    blur = max(1.5, min(rows, columns) / 8)  # in cells: a cluster spans a few of them, and more on a large grid
    smooth = gaussian_filter(rng.standard_normal((rows, columns)), sigma=blur)
    smooth = (smooth - smooth.mean()) / (smooth.std() or 1.0)
    leaning = (1 - clustering) * own + clustering * smooth[..., None]
    leaning[np.broadcast_to(blank, (rows, columns))] = np.inf

    voters = np.isfinite(leaning).sum()
    keenest_first = np.argsort(leaning, axis=None, kind="stable")
    supporters = keenest_first[: round(share * voters)]
    their_cells = supporters // votes_per_cell
    return np.bincount(their_cells, minlength=rows * columns).reshape(rows, columns)
