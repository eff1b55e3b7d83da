"""The samplers that flip single bits of the paper's own QUBO: dwave-tabu, dwave-neal, or any dimod sampler."""

from collections.abc import Generator
from functools import cache
from typing import Any

import dimod
import neal
import numpy as np
import tabu
from dwave.samplers.sa.simulated_annealing import simulated_annealing

from gerry.ising.windows import Window

FLIPS_PER_CHUNK = 40_000_000  # bit flips weighed between two chances to stop
COOLING = (1.0, 12.0)  # inverse temperatures, times A: neal's own range spends most sweeps molten or frozen
WINDOW_COOLING = (3.0, 6.0)

Samples = Generator[None, None, Any]  # a dimod SampleSet


class DimodSampler:
    """Any dimod sampler, with its own defaults. One call is one step."""

    whole_effort = 1  # the default steps in an update on the whole model
    windows_per_district = 20  # the default in an update
    steps_per_bit = 0  # of a window; with none, a window is one step

    def __init__(self, sampler: Any, weight_a: float, rng: np.random.Generator) -> None:
        self.sampler, self.weight_a, self.rng = sampler, weight_a, rng

    @classmethod
    def window_steps(cls, bits: int) -> int:
        return cls.steps_per_bit * bits or 1

    def seed(self) -> int:
        return int(self.rng.integers(2**31))

    def whole(self, model: dimod.BinaryQuadraticModel, steps: int) -> Samples:
        options = {"seed": self.seed()} if "seed" in (getattr(self.sampler, "parameters", None) or {}) else {}
        samples = self.sampler.sample(model, **options)
        yield
        return samples

    def window(self, window: Window) -> Generator[None, None, np.ndarray]:
        model = window.model()
        samples = yield from self.whole(model, self.window_steps(model.num_variables))
        lowest = samples.record.sample[samples.record.energy.argmin()]
        return (lowest[[samples.variables.index(name) for name in model.variables]] > 0).astype(np.int64)


class Tabu(DimodSampler):
    whole_effort = 20_000
    windows_per_district = 100
    steps_per_bit = 2

    def whole(self, model: dimod.BinaryQuadraticModel, steps: int) -> Samples:
        """dwave-tabu cannot be interrupted, so it runs in chunks, each from the best state of the one before."""
        chunk, best = FLIPS_PER_CHUNK // model.num_variables, None
        for done in range(0, steps, chunk):
            length = min(chunk, steps - done)
            searches = max(1, length // (5 * model.num_variables))
            best = tabu.TabuSampler().sample(
                model,
                initial_states=best,
                seed=self.seed(),
                timeout=None,
                num_restarts=searches - 1,
                coefficient_z_first=length // searches,
                coefficient_z_restart=length // searches,
                lower_bound_z=0,
            )
            yield
        return best

    def window(self, window: Window) -> Generator[None, None, np.ndarray]:
        """The search itself, from random bits: on a model this small, TabuSampler's wrapping takes most of the time.

        A tenure of a third of the bits, not the usual quarter, keeps it from circling.
        """
        bits = len(window.matrix)
        start = self.rng.random(bits) < 0.25
        search = tabu.TabuSearch(
            window.matrix,
            start,
            tenure=min(bits // 3, 24),
            timeout=-1,
            numRestarts=0,
            seed=self.seed(),
            coeffZFirst=self.window_steps(bits),
            lowerBoundZ=0,
        )
        yield
        return np.array(search.bestSolution(), dtype=np.int64)


class Neal(DimodSampler):
    whole_effort = 20_000
    windows_per_district = 100
    steps_per_bit = 3

    def whole(self, model: dimod.BinaryQuadraticModel, steps: int) -> Samples:
        """One cooling schedule, run in chunks."""
        hot, cold = (beta / self.weight_a for beta in COOLING)
        chunk, state = max(1, FLIPS_PER_CHUNK // (4 * model.num_variables)), None
        for done in range(0, steps, chunk):
            sweeps = np.arange(done, min(done + chunk, steps)) + 1
            state = neal.SimulatedAnnealingSampler().sample(
                model,
                initial_states=state,
                seed=self.seed(),
                beta_schedule_type="custom",
                beta_schedule=hot * (cold / hot) ** (sweeps / steps),
            )
            yield
        return state

    def window(self, window: Window) -> Generator[None, None, np.ndarray]:
        """neal's annealer itself, on the model in spins: here too the wrapping would take most of the time."""
        matrix = window.matrix
        first, second = np.triu(matrix, 1).nonzero()
        betas = _cooling(self.window_steps(len(matrix))) / self.weight_a
        spins = np.where(self.rng.random((1, len(matrix))) < 0.25, 1, -1).astype(np.int8)
        samples, _ = simulated_annealing(
            1, matrix.sum(axis=1) / 2, first, second, matrix[first, second] / 2, 1, betas, self.seed(), spins
        )
        yield
        return (samples[0] > 0).astype(np.int64)


@cache
def _cooling(sweeps: int) -> np.ndarray:
    return np.geomspace(*WINDOW_COOLING, sweeps)
