"""A plan's constraints as the kernels for real maps see them, and the refusal of any that they do not know.

The annealer, the ReCom chain and the census each list what they keep in a `KEPT_CONSTRAINTS` of their own, and call
`refuse_others` before they start. So a constraint that is added to the rules is refused until it is taught to them.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from gerry.errors import GerryError
from gerry.model.constraints import Constraint
from gerry.model.problem import Problem
from gerry.model.rules import CONSTRAINTS, RULES, Rules

UNCONSTRAINED = 2**40  # stands for None in a kernel: a cap that no plan can reach


class KernelConstraints(NamedTuple):
    """The caps, with what the kernels must know of each unit to keep them."""

    counties: np.ndarray  # of each unit; all 0 where they do not matter
    max_splits: int
    max_cut_edges: int


def refuse_others(rules: Rules, kept: Collection[Constraint], method: str) -> None:
    """Raise an error that names the first constraint which is set, and which `method` would ignore."""
    for name in rules.constraints:
        if CONSTRAINTS[name] not in kept:
            raise GerryError(f"{RULES[name].title} ({name}) cannot be kept by {method}. Leave that limit out.")


def kernel_constraints(problem: Problem, always_count_splits: bool = False) -> KernelConstraints:
    """The problem's constraints. Its counties are left out unless their splits are capped, or are to be counted."""
    rules = problem.rules
    counties = np.zeros(len(problem.graph), np.int32)
    if problem.counties and (always_count_splits or rules.max_splits is not None):
        counties[:] = problem.counties.of_unit
    return KernelConstraints(
        counties=counties,
        max_splits=_cap(rules.max_splits),
        max_cut_edges=_cap(rules.max_cut_edges),
    )


def _cap(limit: int | None) -> int:
    return UNCONSTRAINED if limit is None else min(limit, UNCONSTRAINED)


def for_groups(constraints: KernelConstraints, groups: np.ndarray) -> KernelConstraints:
    """The same constraints on a coarser map. `groups` gives each unit's group, and no group spans two counties."""
    counties = np.empty(groups.max() + 1, np.int32)
    counties[groups] = constraints.counties
    return constraints._replace(counties=counties)


def left_by_locked(problem: Problem, plan: np.ndarray, in_locked_district: np.ndarray) -> KernelConstraints:
    """The constraints on the rest of a map, less what its locked districts use up."""
    whole = kernel_constraints(problem)

    # A plan's splits are its pieces of counties, less one for each county. The rest of the map takes off one for each
    # county that it has a part of, so the locked districts take off one only for those that they hold entirely.
    locked_pieces = np.unique(np.column_stack([whole.counties, plan])[in_locked_district], axis=0)
    open_counties, renumbered = np.unique(whole.counties[~in_locked_district], return_inverse=True)
    locked_counties = len(np.unique(whole.counties)) - len(open_counties)
    splits = len(locked_pieces) - locked_counties

    first, second = problem.graph.edges.T
    touches_locked = in_locked_district[first] | in_locked_district[second]
    cut_edges = int((touches_locked & (plan[first] != plan[second])).sum())

    return KernelConstraints(
        counties=renumbered.astype(np.int32),
        max_splits=_less(whole.max_splits, splits),
        max_cut_edges=_less(whole.max_cut_edges, cut_edges),
    )


def _less(cap: int, used: int) -> int:
    return UNCONSTRAINED if cap == UNCONSTRAINED else cap - used


def by_county_and_district(counties: np.ndarray, labels: np.ndarray, values: np.ndarray | int = 1) -> np.ndarray:
    """The sums of `values`, with a row for each county and a column for each district. By default it counts units."""
    sums = np.zeros((counties.max() + 1, labels.max() + 1), np.int64)
    np.add.at(sums, (counties, labels), values)
    return sums


def count_splits(piece_units: np.ndarray) -> int:
    """The county splits, from the number of units that each county has in each district."""
    return int(np.count_nonzero(piece_units)) - len(piece_units)
