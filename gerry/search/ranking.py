"""What makes one plan better than another. The run and the kernels all go by this."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from gerry.search.compiling import inner_kernel

# The places in a rank, and in a kernel's running totals. In a rank, SEATS holds the distance from the aim.
FAULTS = 0
SEATS = 1
COST = 2

# A kernel adds each move's change to its cost, so rounding errors build up. A gain must be larger than this to count.
ROUNDING_ERROR = 1e-7


@register_jitable  # so that both Python and the kernels can call it
def rank(faults: Any, seats: Any, aim: int, cost: Any) -> tuple[Any, Any, Any]:
    """The lower, the better: fewer broken rules first, then seats nearer the aim, then a lower cost.

    The cost is the cut edges, or on a grid in the Ising method the energy. A run on a real map breaks ties in it by
    the narrowest win.
    """
    return faults, abs(seats - aim), cost


@inner_kernel
def improves(now: np.ndarray, aim: int, best: np.ndarray) -> bool:
    """Whether the running totals `now` beat the rank `best`. If they do, their rank is written to `best`."""
    faults, distance, cost = rank(now[FAULTS], now[SEATS], aim, now[COST])
    if (faults, distance, cost + ROUNDING_ERROR) >= (best[FAULTS], best[SEATS], best[COST]):
        return False
    best[FAULTS] = faults
    best[SEATS] = distance
    best[COST] = cost
    return True


@inner_kernel
def note_change(changed: np.ndarray, listed: np.ndarray, item: int) -> None:
    """List a unit or district that may differ from the best plan, so that only those are copied to keep a better one.

    `changed[0]` is the length of the list, and the items follow it. `listed` says of each item whether it is there.
    """
    if not listed[item]:
        listed[item] = True
        length = changed[0] + 1
        changed[0] = length
        changed[length] = item
