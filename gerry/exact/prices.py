"""Prices on cells, which bound the seats and rank the candidate districts.

Call a candidate's *cost* the price of its cells less SEAT if it is won. The districts of any plan hold each
cell once, so their costs add up to the price of all cells less SEAT for each win. If no cost is negative,
that caps the wins, and a search for k wins may spend only what k wins leave over.

Pricing each vote at a seat's worth over the votes needed makes the cost the wasted votes, and the cap the
paper's Nmax. `fit_prices` finds prices that also know the geography: nearly the dual of the set-partitioning
LP. They are found in floating point, but any prices give a true bound, and the bound is worked out in integers.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from gerry.search.compiling import inner_kernel, kernel

SEAT = 2**20
TEMPERATURES = 0.2 * 0.6 ** np.arange(9)
SWEEPS = 24  # at each temperature
ENTRIES_PER_CHUNK = 30_000_000


@dataclass(frozen=True, eq=False)
class Costs:
    """The costs of the districts of any plan add up to `total - seat * wins`. None is negative."""

    each: np.ndarray
    total: int
    seat: int

    def budget(self, wins: int) -> int:
        return self.total - self.seat * wins


def wasted_votes(tallies: np.ndarray, needed: int, total_votes: int) -> Costs:
    return Costs(tallies - needed * (tallies >= needed), total_votes, needed)


def fit_prices(cells: np.ndarray, wins: np.ndarray, start: np.ndarray) -> Generator[int, None, Costs]:
    """Improve the prices `start`, in seats, yielding the number of entries visited now and then.

    Each candidate gets the weight exp(-cost / temperature). Each cell in turn has its price moved until the
    weights of its candidates add up to 1 (iterative proportional fitting), as the temperature falls.
    """
    ends = np.append(0, np.cumsum(np.bincount(cells.ravel(), minlength=len(start))))
    holders = _by_cell(cells, ends)
    prices = start.astype(np.float64)
    chunk = min(SWEEPS, max(1, ENTRIES_PER_CHUNK // cells.size))
    for temperature in TEMPERATURES:
        weights = np.exp(np.clip((wins - add_up(prices, cells)) / temperature, -200, 200))
        for _ in range(SWEEPS // chunk):
            _fit(holders, ends, weights, prices, temperature, chunk)
            yield chunk * cells.size
    whole = np.round(np.clip(prices, -1000, 1000) * SEAT).astype(np.int64)
    each = add_up(whole, cells) - SEAT * wins
    cheapest = int(each.min())
    each -= cheapest
    total = int(whole.sum()) - cheapest * (len(start) // cells.shape[1])
    return Costs(each, total - _trim(holders, ends, each), SEAT)


@kernel
def add_up(values: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """`values[cells].sum(axis=1)`, without the table in between."""
    sums = np.zeros(len(cells), values.dtype)
    for candidate in range(len(cells)):
        for i in range(cells.shape[1]):
            sums[candidate] += values[cells[candidate, i]]
    return sums


@kernel
def _by_cell(cells: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The candidates that hold each cell, one cell after another."""
    holders = np.empty(cells.size, np.int32)
    filled = np.zeros(len(ends), np.int64)
    for candidate in range(len(cells)):
        for i in range(cells.shape[1]):
            cell = cells[candidate, i]
            holders[ends[cell] + filled[cell]] = candidate
            filled[cell] += 1
    return holders


@inner_kernel
def _fit(
    holders: np.ndarray, ends: np.ndarray, weights: np.ndarray, prices: np.ndarray, temperature: float, sweeps: int
) -> None:
    for _ in range(sweeps):
        for cell in range(len(prices)):
            cover = 1e-100
            for i in range(ends[cell], ends[cell + 1]):
                cover += weights[np.uint32(holders[i])]
            # Overshooting speeds up the last approach, but only where the step is small.
            step = np.log(cover) * (1.5 if 0.5 < cover < 2 else 1.0)
            prices[cell] += temperature * step
            factor = np.exp(-step)
            for i in range(ends[cell], ends[cell + 1]):
                weights[np.uint32(holders[i])] *= factor


@inner_kernel
def _trim(holders: np.ndarray, ends: np.ndarray, costs: np.ndarray) -> int:
    """Lower each price until one of the cell's candidates costs nothing. Returns the total taken off."""
    saved = 0
    for cell in range(len(ends) - 1):
        spare = SEAT
        for i in range(ends[cell], ends[cell + 1]):
            spare = min(spare, costs[holders[i]])
        for i in range(ends[cell], ends[cell + 1]):
            costs[holders[i]] -= spare
        saved += spare
    return saved
