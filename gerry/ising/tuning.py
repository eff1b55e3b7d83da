"""Bayesian optimisation of the weights: a Gaussian process and expected improvement, at a flat cost."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from skopt import Optimizer
from skopt.space import Real, Space
from skopt.utils import cook_estimator
from threadpoolctl import ThreadpoolController

FIRST_GUESSES = 8  # random weights, before there is anything to fit
REMEMBER_BEST = 16
REMEMBER_LATEST = 32

_threads = ThreadpoolController()


@contextmanager
def _fitting() -> Iterator[None]:
    """Matrices this small are slower on several threads, and flat stretches of H_BO make the fit warn."""
    with _threads.limit(limits=1), warnings.catch_warnings(action="ignore"):
        yield


def learned_curves(
    ranges: dict[str, tuple[float, float]], weights: list[dict[str, float]], objectives: list[float]
) -> dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """For each tuned weight: its values, and the estimated H_BO and its spread with the others at their best."""
    low, high = np.array(list(ranges.values())).T
    points = np.log(np.array([[tried[name] for name in ranges] for tried in weights]) / low) / np.log(high / low)
    kept, steps, curves = slice(None, None, 1 + len(points) // 200), np.linspace(0, 1, 60), {}
    with _fitting():
        process = _gaussian_process(len(ranges), seed=0).fit(points[kept], objectives[kept])
        for axis, name in enumerate(ranges):
            line = np.tile(points[np.argmin(objectives)], (len(steps), 1))
            line[:, axis] = steps
            curves[name] = (low[axis] * (high[axis] / low[axis]) ** steps, *process.predict(line, return_std=True))
    return curves


def _gaussian_process(dimensions: int, seed: int) -> Any:
    space = Space([Real(0.0, 1.0)] * dimensions)
    return cook_estimator("GP", space=space, noise="gaussian", n_restarts_optimizer=0, random_state=seed)


class Tuner:
    """Proposes weights on a log scale and learns from the H_BO that they gave.

    The process is fitted to the best and the latest points only: a fit to all of them would grow as the
    cube of the run's length. With `learns` off it draws every proposal at random, as a baseline.
    """

    def __init__(self, ranges: dict[str, tuple[float, float]], seed: int, learns: bool = True) -> None:
        self.ranges = ranges
        self.point: list[float] = []
        self.optimizer = Optimizer(
            [Real(0.0, 1.0)] * len(ranges),
            base_estimator=_gaussian_process(len(ranges), seed),
            n_initial_points=FIRST_GUESSES if learns else sys.maxsize,
            acq_func="EI",
            acq_optimizer="sampling",
            acq_optimizer_kwargs={"n_points": 200 * len(ranges)},
            model_queue_size=1,
            random_state=seed,
        )

    def ask(self) -> dict[str, float]:
        with _fitting():
            self.point = self.optimizer.ask()
        weights = dict.fromkeys("ABCD", 1.0)
        for (name, (low, high)), position in zip(self.ranges.items(), self.point, strict=True):
            weights[name] = float(low * (high / low) ** position)
        return weights

    def tell(self, objective: float) -> None:
        points, objectives = self.optimizer.Xi, self.optimizer.yi
        older = range(len(points) - REMEMBER_LATEST)
        if len(older) > REMEMBER_BEST:
            worst = max(older, key=objectives.__getitem__)
            del points[worst], objectives[worst]
        with _fitting():
            self.optimizer.tell(self.point, objective)
