"""Running a neutral chain, and writing down its plans' seats, shares, borders and splits."""

from typing import NamedTuple

import numpy as np

from gerry.recom.map_chain import CUT, SPANNED, SPLITS, Chain, margin, neutral_step
from gerry.search.compiling import inner_kernel

CHUNK = 1_500_000  # units spanned between two reports


class Rows(NamedTuple):
    seats: np.ndarray
    shares: np.ndarray
    cut_edges: np.ndarray
    splits: np.ndarray


class Clock(NamedTuple):
    seen: np.ndarray  # whether each number of seats has an example
    every: int
    step: np.ndarray  # negative during the burn-in


@inner_kernel
def record(chain: Chain, clock: Clock, rows: Rows, done: int) -> int:
    """Take steps for one chunk, or up to a plan that is wanted as an example. Returns the rows done.

    The chain's last two values are the party's votes and the other's.
    """
    end = chain.totals[SPANNED] + CHUNK
    while done < len(rows.seats) and chain.totals[SPANNED] < end + CHUNK:
        neutral_step(chain)
        chain.totals[SPANNED] += 1
        clock.step[0] += 1
        if clock.step[0] <= 0 or clock.step[0] % clock.every:
            continue
        seats = 0
        for district in range(len(chain.tallies)):
            seats += margin(chain, district) >= 0
            ours, theirs = chain.tallies[district, -2], chain.tallies[district, -1]
            rows.shares[done, district] = ours / (ours + theirs) if ours + theirs else 0.5
        rows.seats[done], rows.cut_edges[done], rows.splits[done] = seats, chain.totals[CUT], chain.totals[SPLITS]
        done += 1
        if not clock.seen[seats] or chain.totals[SPANNED] >= end:
            clock.seen[seats] = True
            break
    return done
