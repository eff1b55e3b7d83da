"""What makes one plan better than another. The run and the kernels all go by this."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from gerry.search.compiling import inner_kernel

FAULTS, SEATS, COST = range(3)  # the places in a rank, and in a kernel's running totals


@register_jitable
def rank(faults: Any, seats: Any, aim: int, cost: Any) -> tuple[Any, Any, Any]:
    """The lower, the better: fewer broken rules first, then seats nearer the aim, then a lower cost.

    The cost is the cut edges, or on a grid in the Ising method the energy. A run on a real map breaks ties in it by
    the narrowest win.
    """
    return faults, abs(seats - aim), cost


@inner_kernel
def improves(now: np.ndarray, aim: int, best: np.ndarray) -> bool:
    """Whether the totals `now` beat the rank `best` by more than rounding error. If so, their rank replaces it."""
    if rank(now[FAULTS], now[SEATS], aim, now[COST] + 1e-7) >= (best[FAULTS], best[SEATS], best[COST]):
        return False
    best[FAULTS], best[SEATS], best[COST] = rank(now[FAULTS], now[SEATS], aim, now[COST])
    return True


@inner_kernel
def note_change(changed: np.ndarray, listed: np.ndarray, item: int) -> None:
    """List an item that differs from the best plan, so that keeping a better one copies little.

    `changed` holds how many there are, and then which. `listed` says of each item whether it is among them.
    """
    if not listed[item]:
        listed[item] = True
        changed[0] += 1
        changed[changed[0]] = item
