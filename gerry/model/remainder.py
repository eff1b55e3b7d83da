"""What is left of a real map when its locked districts are set aside. With none locked, that is the whole map."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.contest import Quota
from gerry.model.graph import Graph


@dataclass(frozen=True, eq=False)
class Remainder:
    """Its *open* units are those in no locked district. They fall into *regions*, and no district can lie in two."""

    graph: Graph  # of the whole map
    quota: Quota  # likewise
    locked_plan: np.ndarray  # for each unit its locked district, or 0 if it is open

    @classmethod
    def whole(cls, graph: Graph, quota: Quota) -> Self:
        return cls(graph, quota, locked_plan=np.zeros(len(graph), np.int64))

    @classmethod
    def of(cls, graph: Graph, quota: Quota, plan: np.ndarray, locked: Collection[int]) -> Self:
        """A lock means nothing on a district that is not drawn, or that the rules do not ask for."""
        is_locked = np.isin(plan, list(locked)) & (plan <= quota.districts)
        return cls(graph, quota, locked_plan=np.where(is_locked, plan, 0))

    @cached_property
    def is_open(self) -> np.ndarray:
        return self.locked_plan == 0

    @cached_property
    def locked(self) -> list[int]:
        """The numbers of the locked districts, in order."""
        return np.unique(self.locked_plan[~self.is_open]).tolist()

    @property
    def districts(self) -> int:
        """How many are still to be made."""
        return self.quota.districts - len(self.locked)

    @cached_property
    def people(self) -> np.ndarray:
        """Of each open unit."""
        return self.quota.people[self.is_open]

    @cached_property
    def regions(self) -> np.ndarray:
        """For each open unit, the number of its region."""
        pieces = self.graph.pieces(self.graph.inner_edges(self.locked_plan))
        _, numbers = np.unique(pieces[self.is_open], return_inverse=True)
        return numbers

    @cached_property
    def region_people(self) -> np.ndarray:
        return by_district(self.regions, self.people)

    @property
    def region_count(self) -> int:
        return len(self.region_people)

    def units_of(self, region: int) -> np.ndarray:
        """By their numbers on the whole map."""
        return np.flatnonzero(self.is_open)[self.regions == region]


def fewest_districts(quota: Quota, people: np.ndarray) -> np.ndarray:
    """For each of some sets of units, with these `people`, the fewest districts that can cover it."""
    needed = -(-people // max(quota.high, 1))  # rounded up
    return np.maximum(1, needed)


def most_districts(quota: Quota, people: np.ndarray, unit_counts: np.ndarray) -> np.ndarray:
    """For each of some sets of units, the most districts that it can fill."""
    return np.minimum(unit_counts, people // max(quota.low, 1))
