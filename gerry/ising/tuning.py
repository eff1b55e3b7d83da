"""Bayesian optimisation of the weights, as in the paper: a Gaussian process models H_BO, and the next weights are
those with the greatest expected improvement. Unlike the paper's `gp_minimize`, it does not slow down as a run goes on.

The process works on *points*, which go from 0 to 1 along the range of each weight: see `weights_at`.
"""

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

# The time for a fit grows as the cube of its points, so the tuner keeps only the latest, and the best of the others.
# More would make a better model and a slower update.
REMEMBER_LATEST = 32
REMEMBER_BEST = 16
CANDIDATES_PER_WEIGHT = 150  # random points whose expected improvement is compared: more are finer, and slower

# The settings that a fit chooses among, from smooth and noisy to rough and exact. Each is a length scale, as a share of
# each range, and a noise level, as a share of the variance of H_BO. scikit-learn takes their logarithms.
HYPERPARAMETERS = np.log([(0.7, 0.3), (0.7, 0.05), (0.3, 0.1), (0.3, 0.001)])

MOST_UPDATES_IN_CURVES = 200  # a longer run is thinned evenly, to keep the fit quick
POINTS_ON_CURVE = 60  # enough to look smooth

# These are plain tuples, so that the dashboard can take them from a worker without importing scikit-optimize.
Curves = dict[str, tuple[np.ndarray, np.ndarray, np.ndarray]]
"""By a weight's name: some of its values, the estimate of H_BO at each, and the standard deviation of that."""

_threads = ThreadpoolController()


@contextmanager
def _fitting() -> Iterator[None]:
    """Use one thread, as matrices this small are slower on several, and hide the warnings that a flat H_BO causes."""
    with _threads.limit(limits=1), warnings.catch_warnings(action="ignore"):
        yield


def _gaussian_process(seed: int) -> Any:
    # The amplitude is fixed, because `normalize_y` scales H_BO to a variance of 1. The smoothness is skopt's default.
    covariance = ConstantKernel(1.0, constant_value_bounds="fixed") * Matern(nu=2.5)
    return GaussianProcessRegressor(
        covariance, noise="gaussian", optimizer=_likeliest_hyperparameters, normalize_y=True, random_state=seed
    )


def _likeliest_hyperparameters(misfit: Callable[..., float], *_: Any, **__: Any) -> tuple[np.ndarray, float]:
    """Stands in for scikit-learn's optimiser, and returns the best of HYPERPARAMETERS with its misfit.

    `misfit` is the negative log likelihood. A few dozen noisy scores are too few for a free fit, which also takes far
    longer.
    """
    misfits = [misfit(each, eval_gradient=False) for each in HYPERPARAMETERS]
    best = misfits.index(min(misfits))
    return HYPERPARAMETERS[best], misfits[best]


class Tuner:
    """Proposes weights with `ask`, and learns with `tell` from the H_BO that they gave.

    With `learns` off it draws every proposal at random, as a baseline.
    """

    def __init__(self, ranges: Ranges, seed: int, learns: bool = True) -> None:
        self.ranges = ranges
        self.seed = seed
        self.learns = learns
        self.rng = np.random.default_rng(seed)
        self.point: list[float] = []  # the latest proposal
        self.updates = 0  # that it has been told of
        # Telling the optimizer makes it fit, so results wait here until the next proposal needs them.
        self.new_points: list[list[float]] = []
        self.new_objectives: list[float] = []

    @cached_property
    def optimizer(self) -> Optimizer:
        """Made when it is first needed, because that takes longer than an easy run does."""
        return Optimizer(
            dimensions=[Real(0.0, 1.0)] * len(self.ranges),
            base_estimator=_gaussian_process(self.seed),
            n_initial_points=0,  # `ask` makes the first guesses itself
            acq_func="EI",
            acq_optimizer="sampling",
            acq_optimizer_kwargs={"n_points": CANDIDATES_PER_WEIGHT * len(self.ranges)},
            model_queue_size=1,  # or it would keep every fit
            random_state=self.seed,
        )

    def ask(self) -> dict[str, float]:
        """The weights and dials to try next."""
        if self.learns and self.updates >= FIRST_GUESSES:
            with _fitting():
                self._forget_worst_old_point()
                self._fit()
                self.point = self.optimizer.ask()
        else:
            self.point = self.rng.random(len(self.ranges)).tolist()
        return weights_at(self.ranges, self.point)

    def tell(self, objective: float) -> None:
        """Record the H_BO that the latest proposal gave."""
        self.new_points.append(self.point)
        self.new_objectives.append(objective)
        self.updates += 1

    def _forget_worst_old_point(self) -> None:
        """Each update adds one point, so dropping one keeps their number steady."""
        old_objectives = self.optimizer.yi[:-REMEMBER_LATEST]
        if len(old_objectives) > REMEMBER_BEST:
            worst = old_objectives.index(max(old_objectives))
            del self.optimizer.Xi[worst]
            del self.optimizer.yi[worst]

    def _fit(self) -> None:
        # skopt counts improvement from the lowest score less `xi`. This makes it count from the median, because the
        # lowest is mostly luck, and only wild guesses could beat it.
        objectives = self.optimizer.yi + self.new_objectives
        self.optimizer.acq_func_kwargs = {"xi": min(objectives) - float(np.median(objectives))}
        self.optimizer.tell(self.new_points, self.new_objectives)
        self.new_points = []
        self.new_objectives = []


def learned_curves(tried: list[dict[str, float]], objectives: list[float]) -> Curves:
    """What a run's updates say of each weight that varied: H_BO along it, with the others as in the best update."""
    names = [name for name in tried[0] if any(weights[name] != tried[0][name] for weights in tried)]
    if not names:
        return {}
    values = np.array([[weights[name] for name in names] for weights in tried])
    low = values.min(axis=0)
    high = values.max(axis=0)
    points = np.log(values / low) / np.log(high / low)
    best_point = points[np.argmin(objectives)]
    stride = 1 + len(points) // MOST_UPDATES_IN_CURVES
    positions = np.linspace(0, 1, POINTS_ON_CURVE)

    curves = {}
    with _fitting():
        process = _gaussian_process(seed=0).fit(points[::stride], objectives[::stride])
        for axis, name in enumerate(names):
            line = np.tile(best_point, (POINTS_ON_CURVE, 1))
            line[:, axis] = positions
            mean, deviation = process.predict(line, return_std=True)
            weight_values = low[axis] * (high[axis] / low[axis]) ** positions
            curves[name] = (weight_values, mean, deviation)
    return curves
