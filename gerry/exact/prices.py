"""Prices on cells, which bound the seats and rank the candidate districts.

A candidate's *cost* is the price of its cells, less the worth of a seat if it is won. The districts of any plan hold
each cell once, so their costs add up to the price of all the cells, less a seat's worth for each win. If no cost is
negative, that caps the wins, and a search for k wins may spend only what k wins leave over.

The simplest prices are the cells' votes, with a seat worth the votes that win it. A cost is then the wasted votes, and
the cap is the paper's Nmax. `fit_prices` finds prices that also know the geography: nearly the dual of the
set-partitioning LP. They are found in floating point, but any prices give a true bound, and the bound is worked out in
integers.
"""

from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gerry.search.compiling import inner_kernel, kernel

SEAT = 2**20  # its worth among fitted prices: large, so that rounding them to integers loses little
ENTRIES_PER_CHUNK = 30_000_000  # cells of candidates that are visited between two chances to stop

# These were found by trial. A colder end and more sweeps give a tighter bound, but take longer.
TEMPERATURES = 0.2 * 0.6 ** np.arange(9)  # in seats
SWEEPS = 24  # at each temperature
OVERSHOOT = 1.5  # speeds up the last approach to a price
NEARLY_FITTED = 2.0  # it is safe only where the weights are within this factor of their aim

# These keep the arithmetic finite.
MOST_EXPONENT = 200
LEAST_WEIGHT = 1e-100  # for a cell that no candidate holds
MOST_PRICE = 1000  # in seats


@dataclass(frozen=True, eq=False)
class Costs:
    """The candidates' costs, of which none is negative."""

    each: np.ndarray
    total: int  # the price of all the cells
    seat: int  # what a win is worth

    def budget(self, wins: int) -> int:
        """What the districts of any plan with so many wins cost together. If it is negative, there is no such plan."""
        return self.total - self.seat * wins


def wasted_votes(tallies: np.ndarray, needed: int, total_votes: int) -> Costs:
    """A lost district wastes all its votes, and a won one those beyond the `needed`."""
    wasted = np.where(tallies >= needed, tallies - needed, tallies)
    return Costs(each=wasted, total=total_votes, seat=needed)


class _Holders(NamedTuple):
    """The candidates that hold cell c run from `starts[c]` to `starts[c + 1]` in `candidates`."""

    starts: np.ndarray
    candidates: np.ndarray


def fit_prices(cells: np.ndarray, wins: np.ndarray, start: np.ndarray) -> Generator[int, None, Costs]:
    """Improve on the prices `start`, which are in seats. `wins` is 1 for each candidate that is won, or else 0.

    Each candidate gets the weight exp(-cost / temperature). Each cell in turn has its price moved until the weights
    of its candidates add up to 1 (iterative proportional fitting), as the temperature falls. Now and then it yields
    how many entries of `cells` it has visited.
    """
    holders = _holders_of(cells, cell_count=len(start))
    prices = start.astype(np.float64)
    sweeps_per_chunk = min(SWEEPS, max(1, ENTRIES_PER_CHUNK // cells.size))
    for temperature in TEMPERATURES:
        profits = wins - sum_by_candidate(prices, cells)
        weights = np.exp(np.clip(profits / temperature, -MOST_EXPONENT, MOST_EXPONENT))
        for _ in range(SWEEPS // sweeps_per_chunk):
            _fit(holders, weights, prices, temperature, sweeps_per_chunk)
            yield sweeps_per_chunk * cells.size
    return _exact_costs(prices, cells, wins, holders)


def _exact_costs(prices: np.ndarray, cells: np.ndarray, wins: np.ndarray, holders: _Holders) -> Costs:
    """Round the prices to integers, and make the total as low as it can be while no cost is negative."""
    whole_prices = np.round(np.clip(prices, -MOST_PRICE, MOST_PRICE) * SEAT).astype(np.int64)
    costs = sum_by_candidate(whole_prices, cells) - SEAT * wins
    total = int(whole_prices.sum())

    # Every plan has the same number of districts, so all the costs can be shifted until the least is 0.
    districts = len(prices) // cells.shape[1]
    cheapest = int(costs.min())
    costs -= cheapest
    total -= cheapest * districts

    total -= _lower_prices(holders, costs)
    return Costs(each=costs, total=total, seat=SEAT)


@kernel
def sum_by_candidate(values: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """`values[cells].sum(axis=1)`, without the large table in between."""
    sums = np.zeros(len(cells), values.dtype)
    for candidate in range(len(cells)):
        for i in range(cells.shape[1]):
            sums[candidate] += values[cells[candidate, i]]
    return sums


def _holders_of(cells: np.ndarray, cell_count: int) -> _Holders:
    counts = np.bincount(cells.ravel(), minlength=cell_count)
    holders = _Holders(starts=np.append(0, np.cumsum(counts)), candidates=np.empty(cells.size, np.int32))
    _fill_holders(cells, holders.candidates, next_places=holders.starts.copy())
    return holders


@inner_kernel
def _fill_holders(cells: np.ndarray, candidates: np.ndarray, next_places: np.ndarray) -> None:
    for candidate in range(len(cells)):
        for i in range(cells.shape[1]):
            cell = cells[candidate, i]
            candidates[next_places[cell]] = candidate
            next_places[cell] += 1


@inner_kernel
def _fit(holders: _Holders, weights: np.ndarray, prices: np.ndarray, temperature: float, sweeps: int) -> None:
    """Adjust each cell's price in turn, `sweeps` times over, and keep the candidates' weights in step."""
    starts, candidates = holders
    for _ in range(sweeps):
        for cell in range(len(prices)):
            total = LEAST_WEIGHT
            for i in range(starts[cell], starts[cell + 1]):
                total += weights[np.uint32(candidates[i])]  # an unsigned index spares the check for a negative one
            step = np.log(total)
            if 1 / NEARLY_FITTED < total < NEARLY_FITTED:
                step *= OVERSHOOT
            prices[cell] += temperature * step
            factor = np.exp(-step)
            for i in range(starts[cell], starts[cell + 1]):
                weights[np.uint32(candidates[i])] *= factor


@inner_kernel
def _lower_prices(holders: _Holders, costs: np.ndarray) -> int:
    """Lower each cell's price, by a seat at most, until one of its candidates costs nothing. Returns the sum saved."""
    starts, candidates = holders
    saved = 0
    for cell in range(len(starts) - 1):
        spare = SEAT
        for i in range(starts[cell], starts[cell + 1]):
            spare = min(spare, costs[candidates[i]])
        for i in range(starts[cell], starts[cell + 1]):
            costs[candidates[i]] -= spare
        saved += spare
    return saved
