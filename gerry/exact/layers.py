"""Every plan of a map as a path through a layered graph, whatever the votes.

Districts are placed in a fixed order: each goes on the lowest unit that is still free. A *state* is the set of units
covered so far. It is kept as that lowest free unit and a *window*, which says which of the 64 units from there on are
covered. Layer k holds the states after k districts, and an *arc* to the next layer is one more district.

`layer_building.py` builds the graph, and `path_counts.py` counts its paths.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gerry import limits
from gerry.errors import LimitError
from gerry.model.problem import Problem
from gerry.search.kernel import WORD_BITS


class Layer(NamedTuple):
    lows: np.ndarray  # each state's lowest free unit
    windows: np.ndarray  # each state's window, as bits
    ends: np.ndarray  # state i has the arcs from ends[i] to ends[i + 1]
    arcs: np.ndarray  # the state in the next layer that each arc leads to

    def covered(self, state: int) -> int:
        """The state's units, as the bits of a Python int."""
        low = int(self.lows[state])
        all_below = (1 << low) - 1
        return (int(self.windows[state]) << low) | all_below


@dataclass(frozen=True, eq=False)
class Layers:
    order: np.ndarray  # the unit that each bit stands for
    layers: list[Layer]  # from the one with nothing covered to the one with everything covered

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for layer in self.layers for array in layer)


def memory_limit() -> int:
    """The bytes that a census may take."""
    return limits.CENSUS_MEMORY.value * limits.MEGABYTE


def too_large() -> LimitError:
    return LimitError(f"Counting every map of this shape would pass {limits.CENSUS_MEMORY}.")


def can_list(problem: Problem) -> bool:
    """Whether a real map has few enough units for a census. A district could have any, so all must fit one window."""
    return len(problem.graph) <= min(limits.EXACT_UNITS.value, WORD_BITS)


def check_units(problem: Problem) -> None:
    """Raise LimitError if a real map has too many units for a census."""
    if not can_list(problem):
        subject = f"Listing every plan of a map of {len(problem.graph):,} units"
        limits.EXACT_UNITS.check(len(problem.graph), subject)
        raise LimitError(f"{subject} is beyond this method, whatever limit is set.")
