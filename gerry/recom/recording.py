"""Running a neutral chain, and writing down a row of figures for each of its plans."""

from typing import NamedTuple

import numpy as np

from gerry.recom.map_chain import KEPT_CONSTRAINTS, Chain, lowest_sum, neutral_step
from gerry.search.compiling import inline_kernel, inner_kernel

CHUNK_UNITS = 1_500_000  # spanned between two reports of progress: some hundredths of a second
PART, WHOLE = -2, -1  # the chain's last two columns, whose ratio is recorded as each district's share
EMPTY_SHARE = 0.5  # of a district whose whole is 0


class ChainRows(NamedTuple):
    """Room for what is recorded, with a row for each plan."""

    counting: np.ndarray  # how many of its districts count
    shares: np.ndarray  # a column for each district
    measures: np.ndarray  # a column for each of the chain's KEPT_CONSTRAINTS


class ChainClock(NamedTuple):
    """When a plan is to be recorded, and when one is wanted as an example."""

    step: np.ndarray  # one number: the steps taken, which is negative during the burn-in
    every: int  # steps from one recorded plan to the next
    has_example: np.ndarray  # for each number of districts that count, whether a plan with so many has been met


def new_rows(plans: int, districts: int) -> ChainRows:
    return ChainRows(
        counting=np.empty(plans, dtype=np.int32),
        shares=np.empty((plans, districts), dtype=np.float32),
        measures=np.empty((plans, len(KEPT_CONSTRAINTS)), dtype=np.int32),
    )


@inner_kernel
def record(chain: Chain, clock: ChainClock, rows: ChainRows, done: int) -> int:
    """Take steps for about one chunk, and fill in the rows from `done` on. Returns how many are then done.

    It tries to return just after a recorded plan, which the caller can then keep as an example: at once if the plan
    is the first with its number of districts that count, or else at the first after the chunk's end.
    """
    chunk_end = chain.spanned[0] + CHUNK_UNITS
    latest_end = chunk_end + CHUNK_UNITS  # even if no plan is due, as in a long burn-in
    while done < len(rows.counting) and chain.spanned[0] < latest_end:
        neutral_step(chain)
        chain.spanned[0] += 1  # so that time passes even where no step can draw a tree
        clock.step[0] += 1
        is_due = clock.step[0] > 0 and clock.step[0] % clock.every == 0
        if not is_due:
            continue
        _write_row(chain, rows, done)
        counting = rows.counting[done]
        done += 1
        if not clock.has_example[counting] or chain.spanned[0] >= chunk_end:
            clock.has_example[counting] = True
            break
    return done


@inline_kernel
def _write_row(chain: Chain, rows: ChainRows, row: int) -> None:
    counting = 0
    for district in range(len(chain.sums)):
        counting += lowest_sum(chain, district) > 0
        whole = chain.sums[district, WHOLE]
        rows.shares[row, district] = chain.sums[district, PART] / whole if whole else EMPTY_SHARE
    rows.counting[row] = counting
    for place in range(len(chain.measures)):
        rows.measures[row, place] = chain.measures[place]
