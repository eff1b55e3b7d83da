"""The solvers that flip single bits of the paper's own QUBO: dwave-tabu, dwave-neal, or any dimod sampler.

Each can take the whole model, or one window of it. Both methods yield whenever they could be stopped.
"""

from collections.abc import Generator
from functools import cache
from typing import Any

import dimod
import neal
import numpy as np
import tabu
from dwave.samplers.sa.simulated_annealing import simulated_annealing

from gerry.ising.windows import QuboWindow

# Neither library can be interrupted, so the whole model is run in chunks, each of which weighs this many bit flips.
# Longer chunks lose less time in starting, but keep the Stop button waiting.
TABU_FLIPS_PER_CHUNK = 40_000_000
NEAL_FLIPS_PER_CHUNK = 10_000_000

# The share of a window's bits that start as 1. A sound sample of three districts of 5 has 18 of 63.
STARTING_DENSITY = 0.25

# More steps would solve each window better, but leave fewer windows in an update. Found by trial.
TABU_WINDOW_STEPS_PER_BIT = 2
NEAL_WINDOW_STEPS_PER_BIT = 3

RESTART_STEPS_PER_BIT = 5  # between tabu's restarts on the whole model: more would search deeper, from fewer places
# The tenure is the number of steps for which a flipped bit may not flip back. On a window it is a third of the bits,
# not the usual quarter, which keeps the search from circling. The cap was found by trial.
BITS_PER_TENURE = 3
LONGEST_TENURE = 24
NO_TIMEOUT = -1  # as TabuSearch takes it. A limit on the time would make runs differ.

# neal's first and last inverse temperatures, times the weight A. Its own range spends most sweeps molten or frozen.
WHOLE_MODEL_BETAS = (1.0, 12.0)
WINDOW_BETAS = (3.0, 6.0)


class QuboSolver:
    """Any dimod sampler, with its own defaults. One call to it counts as one step."""

    # The defaults for an update trade its time against its chance of a valid plan, and were found by trial.
    whole_model_steps = 1
    windows_per_district = 20

    def __init__(self, sampler: Any, weight_a: float, rng: np.random.Generator) -> None:
        self.sampler = sampler  # the user's object, which the solvers that have a name do not use
        self.weight_a = weight_a
        self.rng = rng

    @staticmethod
    def window_steps(bits: int) -> int:
        """The steps that it takes on a window with this many bits."""
        return 1

    def new_seed(self) -> int:
        return int(self.rng.integers(2**31))

    def solve_model(self, model: dimod.BinaryQuadraticModel, steps: int) -> Generator[None, None, dimod.SampleSet]:
        parameters = getattr(self.sampler, "parameters", None) or {}
        options = {"seed": self.new_seed()} if "seed" in parameters else {}
        samples = self.sampler.sample(model, **options)
        yield
        return samples

    def solve_window(self, window: QuboWindow) -> Generator[None, None, np.ndarray]:
        """The bits of the sample with the lowest energy, as 0 or 1, in the window's order."""
        model = window.model()
        samples = yield from self.solve_model(model, self.window_steps(model.num_variables))
        lowest = samples.record.sample[samples.record.energy.argmin()]
        window_order = [samples.variables.index(name) for name in model.variables]
        return (lowest[window_order] > 0).astype(np.int64)


class TabuSolver(QuboSolver):
    """Tabu search, as in the paper. A step weighs every flip, and makes the best one that is allowed."""

    whole_model_steps = 20_000
    windows_per_district = 100

    @staticmethod
    def window_steps(bits: int) -> int:
        return TABU_WINDOW_STEPS_PER_BIT * bits

    def solve_model(self, model: dimod.BinaryQuadraticModel, steps: int) -> Generator[None, None, dimod.SampleSet]:
        """Each chunk starts from the best state of the one before."""
        bits = model.num_variables
        chunk = TABU_FLIPS_PER_CHUNK // bits
        best: Any = None
        for done in range(0, steps, chunk):
            chunk_steps = min(chunk, steps - done)
            searches = max(1, chunk_steps // (RESTART_STEPS_PER_BIT * bits))
            # A search weighs max(bits * coefficient_z, lower_bound_z) flips, so a coefficient is a number of steps.
            best = tabu.TabuSampler().sample(
                model,
                initial_states=best,
                seed=self.new_seed(),
                timeout=None,
                num_restarts=searches - 1,
                coefficient_z_first=chunk_steps // searches,
                coefficient_z_restart=chunk_steps // searches,
                lower_bound_z=0,
            )
            yield
        return best

    def solve_window(self, window: QuboWindow) -> Generator[None, None, np.ndarray]:
        """Call the search directly: on a model this small, TabuSampler's wrapping would take most of the time."""
        bits = len(window.matrix)
        start = self.rng.random(bits) < STARTING_DENSITY
        search = tabu.TabuSearch(
            window.matrix,
            start,
            tenure=min(bits // BITS_PER_TENURE, LONGEST_TENURE),
            timeout=NO_TIMEOUT,
            numRestarts=0,
            seed=self.new_seed(),
            coeffZFirst=self.window_steps(bits),
            lowerBoundZ=0,
        )
        yield
        return np.array(search.bestSolution(), dtype=np.int64)


class NealSolver(QuboSolver):
    """Simulated annealing. A step is a sweep, which tries to flip each bit once."""

    whole_model_steps = 20_000
    windows_per_district = 100

    @staticmethod
    def window_steps(bits: int) -> int:
        return NEAL_WINDOW_STEPS_PER_BIT * bits

    def solve_model(self, model: dimod.BinaryQuadraticModel, steps: int) -> Generator[None, None, dimod.SampleSet]:
        """One geometric cooling schedule, of which each chunk runs the next part."""
        hot, cold = (beta / self.weight_a for beta in WHOLE_MODEL_BETAS)
        chunk = max(1, NEAL_FLIPS_PER_CHUNK // model.num_variables)
        latest: Any = None
        for done in range(0, steps, chunk):
            sweep_numbers = np.arange(done, min(done + chunk, steps)) + 1
            latest = neal.SimulatedAnnealingSampler().sample(
                model,
                initial_states=latest,
                seed=self.new_seed(),
                beta_schedule_type="custom",
                beta_schedule=hot * (cold / hot) ** (sweep_numbers / steps),
            )
            yield
        return latest

    def solve_window(self, window: QuboWindow) -> Generator[None, None, np.ndarray]:
        """Call the annealer directly: on a model this small, the sampler's wrapping would take most of the time.

        It works on spins of -1 or 1. Putting (spin + 1) / 2 for each bit gives their fields and couplings.
        """
        matrix = window.matrix
        bits = len(matrix)
        first, second = np.triu(matrix, k=1).nonzero()
        starts_as_one = self.rng.random((1, bits)) < STARTING_DENSITY
        samples, _ = simulated_annealing(
            num_samples=1,
            h=matrix.sum(axis=1) / 2,
            coupler_starts=first,
            coupler_ends=second,
            coupler_weights=matrix[first, second] / 2,
            sweeps_per_beta=1,
            beta_schedule=_window_betas(self.window_steps(bits)) / self.weight_a,
            seed=self.new_seed(),
            states_numpy=np.where(starts_as_one, 1, -1).astype(np.int8),
        )
        yield
        return (samples[0] > 0).astype(np.int64)


@cache
def _window_betas(sweeps: int) -> np.ndarray:
    hot, cold = WINDOW_BETAS
    return np.geomspace(hot, cold, sweeps)
