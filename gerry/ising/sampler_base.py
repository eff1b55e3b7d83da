"""What every sampler of H_Ising is, on a grid or on a real map, and what it gives back.

An *update* is one turn of the paper's Bayesian optimisation: weights are chosen, the sampler looks for a low energy
under them, and its sample is scored by H_BO. The *effort* of an update is the number of steps that the sampler takes.
"""

from collections.abc import Generator, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

FIRST_GUESSES = 8  # updates with random weights, before there is enough to fit a Gaussian process to
# While the bound is not met, each update's effort is this many times the last one's: it doubles in five updates.
# Faster growth would leave fewer cheap updates to learn the weights from. Found by trial.
LENGTHENING = 1.15

Ranges = dict[str, tuple[float, float]]
"""The lowest and highest value to try for each weight (A to D), and for each *dial*: a setting of the sampler's own."""


def weights_at(ranges: Ranges, point: Iterable[float]) -> dict[str, float]:
    """The weights at a point that goes from 0 to 1 along each range, on a log scale. Those with no range are 1.

    >>> weights_at({"C": (1.0, 100.0)}, [0.5])
    {'A': 1.0, 'B': 1.0, 'C': 10.0, 'D': 1.0}
    """
    weights = dict.fromkeys("ABCD", 1.0)
    for name, position in zip(ranges, point, strict=True):
        low, high = ranges[name]
        weights[name] = float(low * (high / low) ** position)
    return weights


@dataclass(frozen=True, eq=False)
class Sample:
    """The plan that one update ends with, which need not be valid, and all that H_BO needs to know of it."""

    labels: np.ndarray  # each unit's district from 0, or -1 if it is in none or in several
    terms: dict[str, float]  # the value of each term of the Hamiltonian, before weighting
    disconnected: int  # the paper's N_dis: the districts that are in pieces
    seats: int  # the paper's N_seat
    broken: float  # the part of H_BO for broken rules: on a grid, N_cst1 + N_cst2 + N_dis
    nearness: float = 0.0  # to the next seat, from 0 to below 1, which breaks ties in H_BO


class Sampler:
    """One run's way of sampling H_Ising, and its defaults for the options of `gerry.solve`."""

    name: str
    ranges: Ranges  # the weights and dials to tune
    updates: int
    effort: int  # steps in an update
    lengthens = False  # whether updates grow while the bound is not met
    longest = 0  # the effort at which they stop growing; 0 stands for ten times the first
    window = 0  # the districts that it redraws at a time; 0 if it has no window

    def sample(self, weights: Mapping[str, float], effort: int) -> Generator[None, None, Sample]:
        """Make one update's sample. Yields whenever it could be stopped."""
        raise NotImplementedError
