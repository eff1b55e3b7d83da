"""The samplers of H_Ising, behind one interface, with the weights that matter to each."""

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import dimod
import neal
import numpy as np
import tabu

from gerry.errors import GerryError
from gerry.ising import swap
from gerry.ising.hamiltonian import Bits, Hamiltonian

FLIPS_PER_CHUNK = 40_000_000  # bit flips weighed between two chances to stop
LITERAL_RANGES = {"A": (1.0, 3.0), "B": (0.05, 1.5), "C": (0.05, 2.0), "D": (0.4, 2.0)}
COOLING = (1.0, 12.0)  # inverse temperatures, times A: neal's own range spends most sweeps molten or frozen


@dataclass(frozen=True)
class Request:
    """One update's job for a sampler. Only the swap sampler looks at the goal, which is a number of seats."""

    hamiltonian: Hamiltonian
    weights: Mapping[str, float]
    effort: int
    goal: int
    stop_at_goal: bool
    rng: np.random.Generator

    def seed(self) -> int:
        return int(self.rng.integers(2**31))


Sampling = Generator[None, None, Bits]
"""Yields whenever it could be stopped, and returns the sample."""


@dataclass(frozen=True)
class Sampler:
    name: str
    sample: Callable[[Request], Sampling]
    ranges: dict[str, tuple[float, float]]  # the weights to tune; the others stay at 1
    effort: int  # the default: swaps, tabu steps or annealing sweeps an update
    updates: int = 300  # the default


def _swap(request: Request) -> Sampling:
    labels, _ = yield from swap.search(
        request.hamiltonian, request.weights, request.effort, request.goal, request.stop_at_goal, request.rng
    )
    return request.hamiltonian.encode(labels)


def _tabu(request: Request) -> Sampling:
    """dwave-tabu cannot be interrupted, so it runs in chunks, each from the best state of the one before."""
    model = request.hamiltonian.model(request.weights)
    chunk, best = FLIPS_PER_CHUNK // model.num_variables, None
    for done in range(0, request.effort, chunk):
        steps = min(chunk, request.effort - done)
        searches = max(1, steps // (5 * model.num_variables))
        best = tabu.TabuSampler().sample(
            model,
            initial_states=best,
            seed=request.seed(),
            timeout=None,
            num_restarts=searches - 1,
            coefficient_z_first=steps // searches,
            coefficient_z_restart=steps // searches,
            lower_bound_z=0,
        )
        yield
    return _lowest(request, best)


def _neal(request: Request) -> Sampling:
    """One cooling schedule, run in chunks."""
    model = request.hamiltonian.model(request.weights)
    hot, cold = (beta / request.weights["A"] for beta in COOLING)
    chunk, state = max(1, FLIPS_PER_CHUNK // (4 * model.num_variables)), None
    for done in range(0, request.effort, chunk):
        sweeps = np.arange(done, min(done + chunk, request.effort)) + 1
        state = neal.SimulatedAnnealingSampler().sample(
            model,
            initial_states=state,
            seed=request.seed(),
            beta_schedule_type="custom",
            beta_schedule=hot * (cold / hot) ** (sweeps / request.effort),
        )
        yield
    return _lowest(request, state)


def _other(sampler: dimod.Sampler, request: Request) -> Sampling:
    options = {"seed": request.seed()} if "seed" in (getattr(sampler, "parameters", None) or {}) else {}
    samples = sampler.sample(request.hamiltonian.model(request.weights), **options)
    yield
    return _lowest(request, samples)


def _lowest(request: Request, samples: Any) -> Bits:
    return request.hamiltonian.read(samples.first.sample)


SAMPLERS = {
    "swap": Sampler("swap", _swap, {"C": (0.05, 8.0)}, 5_000, updates=100),
    "tabu": Sampler("tabu", _tabu, LITERAL_RANGES, 20_000),
    "neal": Sampler("neal", _neal, LITERAL_RANGES, 20_000),
}


def find_sampler(choice: Any) -> Sampler:
    """A sampler by name, or any object with dimod's `sample(bqm)`."""
    if isinstance(choice, str) and choice in SAMPLERS:
        return SAMPLERS[choice]
    if not isinstance(choice, type) and callable(getattr(choice, "sample", None)):
        return Sampler(type(choice).__name__, partial(_other, choice), LITERAL_RANGES, 1)
    raise GerryError(f"Sampler must be {', '.join(SAMPLERS)} or a dimod sampler object, not {choice!r}.")
