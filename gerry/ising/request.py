"""What a sampler is, what it is asked for, and what it gives back."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass

import numpy as np

from gerry.ising.hamiltonian import Bits, Hamiltonian


@dataclass(frozen=True, eq=False)
class Sample:
    labels: np.ndarray  # each unit's district from 0, or -1 if it is in none or in several
    terms: dict[str, float]
    disconnected: int
    seats: int


class Sampler:
    """One run's way of sampling H_Ising, and its defaults."""

    name: str
    ranges: dict[str, tuple[float, float]]  # the weights and dials to tune; other weights stay at 1
    updates: int
    effort: int  # steps in an update
    lengthens = False  # whether updates grow while the bound is not met
    longest: int | None = None  # the effort at which they stop growing
    window: int | None = None

    def sample(self, weights: Mapping[str, float], effort: int) -> Generator[None, None, Sample]:
        """Yields whenever it could be stopped."""
        raise NotImplementedError


@dataclass(frozen=True)
class Request:
    """One update's job on a grid."""

    hamiltonian: Hamiltonian
    weights: Mapping[str, float]  # A, B, C and D, and the sampler's own dials
    effort: int
    goal: int  # a number of seats: of the plans passed, the sampler returns the connected one nearest to it
    stop_at_goal: bool
    rng: np.random.Generator


Sampling = Generator[None, None, Bits]
"""Yields whenever it could be stopped, and returns the sample."""
