"""The limits on county splits and cut edges, as the kernels for real maps see them."""

from typing import NamedTuple

import numpy as np

from gerry.model.problem import Problem

NO_LIMIT = 2**40


class Limits(NamedTuple):
    counties: np.ndarray  # of each unit; all 0 where they do not matter
    splits: int
    cut_edges: int


def limits_of(problem: Problem, counted: bool = False) -> Limits:
    """With `counted`, the counties are kept even if their splits are not limited."""
    rules, counties = problem.rules, np.zeros(len(problem.graph), np.int32)
    if problem.counties and (counted or rules.max_splits is not None):
        counties[:] = problem.counties.of_unit
    limits = rules.max_splits, rules.max_cut_edges
    return Limits(counties, *(NO_LIMIT if most is None else min(most, NO_LIMIT) for most in limits))


def pieces_of(counties: np.ndarray, labels: np.ndarray, values: np.ndarray | int = 1) -> np.ndarray:
    """The sum of `values` for each county and district."""
    pieces = np.zeros((counties.max() + 1, labels.max() + 1), np.int64)
    np.add.at(pieces, (counties, labels), values)
    return pieces


def splits_in(pieces: np.ndarray) -> int:
    return int(np.count_nonzero(pieces)) - len(pieces)
