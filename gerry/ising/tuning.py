"""Bayesian optimisation of the weights: a Gaussian process and expected improvement, at a flat cost."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np
from skopt import Optimizer
from skopt.learning import GaussianProcessRegressor
from skopt.learning.gaussian_process.kernels import ConstantKernel, Matern
from skopt.space import Real
from threadpoolctl import ThreadpoolController

from gerry.ising.sampler_base import FIRST_GUESSES, Ranges, weights_at

REMEMBER_BEST = 16
REMEMBER_LATEST = 32
# The process's length scale, as a share of each range, and its noise, as a share of the variance of H_BO.
SHAPES = np.log([(0.7, 0.3), (0.7, 0.05), (0.3, 0.1), (0.3, 0.001)])

Curves = dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]]

_threads = ThreadpoolController()


@contextmanager
def _fitting() -> Iterator[None]:
    """Matrices this small are slower on several threads, and flat stretches of H_BO make the fit warn."""
    with _threads.limit(limits=1), warnings.catch_warnings(action="ignore"):
        yield


def learned_curves(tried: list[dict[str, float]], objectives: list[float]) -> Curves:
    """For each weight that varied: its values, and the estimated H_BO and its spread with the others at their best."""
    ranges = {name: (min(each[name] for each in tried), max(each[name] for each in tried)) for name in tried[0]}
    ranges = {name: (low, high) for name, (low, high) in ranges.items() if low < high}
    if not ranges:
        return {}
    low, high = np.array(list(ranges.values())).T
    points = np.log(np.array([[each[name] for name in ranges] for each in tried]) / low) / np.log(high / low)
    kept, steps, curves = slice(None, None, 1 + len(points) // 200), np.linspace(0, 1, 60), {}
    with _fitting():
        process = _gaussian_process(seed=0).fit(points[kept], objectives[kept])
        for axis, name in enumerate(ranges):
            line = np.tile(points[np.argmin(objectives)], (len(steps), 1))
            line[:, axis] = steps
            curves[name] = (low[axis] * (high[axis] / low[axis]) ** steps, *process.predict(line, return_std=True))
    return curves


def _gaussian_process(seed: int) -> Any:
    kernel = ConstantKernel(1.0, "fixed") * Matern(nu=2.5)
    return GaussianProcessRegressor(kernel, noise="gaussian", optimizer=_likeliest, normalize_y=True, random_state=seed)


def _likeliest(misfit: Callable[..., float], *_: Any, **__: Any) -> tuple[np.ndarray, float]:
    """The best of a few shapes. A few dozen noisy scores are too few for a free fit, which also takes far longer."""
    return min(((shape, misfit(shape, eval_gradient=False)) for shape in SHAPES), key=lambda fit: fit[1])


class Tuner:
    """Proposes weights on a log scale and learns from the H_BO that they gave.

    The process is fitted to the best and the latest points only: a fit to all of them would grow as the
    cube of the run's length. With `learns` off it draws every proposal at random, as a baseline.
    """

    def __init__(self, ranges: Ranges, seed: int, learns: bool = True) -> None:
        self.ranges, self.seed, self.learns = ranges, seed, learns
        self.rng = np.random.default_rng(seed)
        self.point: list[float] = []
        self.untold: list[tuple[list[float], float]] = []
        self.told = 0

    @cached_property
    def optimizer(self) -> Optimizer:
        """Made when it is first needed, because that takes longer than an easy run does."""
        return Optimizer(
            [Real(0.0, 1.0)] * len(self.ranges),
            base_estimator=_gaussian_process(self.seed),
            n_initial_points=0,
            acq_func="EI",
            acq_optimizer="sampling",
            acq_optimizer_kwargs={"n_points": 150 * len(self.ranges)},
            model_queue_size=1,
            random_state=self.seed,
        )

    def ask(self) -> dict[str, float]:
        if self.learns and self.told >= FIRST_GUESSES:
            with _fitting():
                self._fit()
                self.point = self.optimizer.ask()
        else:
            self.point = self.rng.random(len(self.ranges)).tolist()
        return weights_at(self.ranges, self.point)

    def tell(self, objective: float) -> None:
        self.untold.append((self.point, objective))
        self.told += 1

    def _fit(self) -> None:
        points, objectives = self.optimizer.Xi, self.optimizer.yi
        older = range(len(points) - REMEMBER_LATEST)
        if len(older) > REMEMBER_BEST:
            worst = max(older, key=objectives.__getitem__)
            del points[worst], objectives[worst]
        (new_points, new_objectives), self.untold = map(list, zip(*self.untold, strict=True)), []
        # Improvement counts from the median score. The lowest is mostly luck, and only wild guesses could beat it.
        scores = objectives + new_objectives
        self.optimizer.acq_func_kwargs = {"xi": min(scores) - float(np.median(scores))}
        self.optimizer.tell(new_points, new_objectives)
