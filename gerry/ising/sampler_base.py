"""What a sampler is, what it is asked for, and what it gives back."""

from collections.abc import Generator, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:  # it loads dimod, which a real map does not need
    from gerry.ising.hamiltonian import Bits, Hamiltonian

FIRST_GUESSES = 8  # random weights, before there is anything to fit
LENGTHENING = 1.15  # from one update to the next, while the bound is not met
Ranges = dict[str, tuple[float, float]]


def weights_at(ranges: Ranges, point: Iterable[float]) -> dict[str, float]:
    """`point` goes from 0 to 1 along each range, on a log scale. The weights with no range are 1."""
    weights = dict.fromkeys("ABCD", 1.0)
    for (name, (low, high)), position in zip(ranges.items(), point, strict=True):
        weights[name] = float(low * (high / low) ** position)
    return weights


@dataclass(frozen=True, eq=False)
class Sample:
    labels: np.ndarray  # each unit's district from 0, or -1 if it is in none or in several
    terms: dict[str, float]
    disconnected: int
    seats: int
    broken: float  # the part of H_BO for broken rules
    nearness: float = 0.0  # to the next seat, from 0 to below 1, which breaks ties in H_BO


class Sampler:
    """One run's way of sampling H_Ising, and its defaults."""

    name: str
    ranges: Ranges  # the weights and dials to tune
    updates: int
    effort: int  # steps in an update
    lengthens = False  # whether updates grow while the bound is not met
    longest = 0  # the effort at which they stop growing, if not at ten times the first
    window = 0  # the districts that it redraws at a time, if it has a window

    def sample(self, weights: Mapping[str, float], effort: int) -> Generator[None, None, Sample]:
        """Yields whenever it could be stopped."""
        raise NotImplementedError


@dataclass(frozen=True)
class Request:
    """One update's job on a grid."""

    hamiltonian: "Hamiltonian"
    weights: Mapping[str, float]  # A, B, C and D, and the sampler's own dials
    effort: int
    goal: int  # a number of seats: of the plans passed, the sampler returns the connected one nearest to it
    stop_at_goal: bool
    rng: np.random.Generator


Sampling = Generator[None, None, "Bits"]
"""Yields whenever it could be stopped, and returns the sample."""
