"""One side's view of a problem: which districts it wins, and how many it could."""

import bisect
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.graph import read_only


class Quota(NamedTuple):
    """Each unit's people, and how many a district may have."""

    people: np.ndarray
    low: int
    high: int
    districts: int


@dataclass(frozen=True, eq=False)
class Contest:
    """The side wins a district whose `votes` add up to `needed`.

    On a real map these are margins: a unit's votes above the winning share, which can be negative. With `further`
    elections, a district counts only if the side wins it in each of them too.
    """

    votes: np.ndarray
    needed: int
    quota: Quota
    further: tuple["Contest", ...] = field(default=(), kw_only=True)

    @cached_property
    def margins(self) -> np.ndarray:
        """A row for each unit, and a column for each election."""
        return read_only(np.column_stack([each.votes for each in (self, *self.further)]))

    def won(self, labels: np.ndarray) -> np.ndarray:
        """For each district, whether it counts when each unit lies in district `labels[unit]`."""
        won = by_district(labels, self.votes) >= self.needed
        for other in self.further:
            won &= other.won(labels)
        return won

    def fewest(self, regions: np.ndarray | None = None) -> int:
        """The seats that the side is sure of, whatever the plan. With several elections, none are claimed."""
        return 0 if self.further else self.quota.districts - self.flipped().bound(regions)

    def flipped(self) -> Self:
        """The other side, which wins exactly the districts that this one does not in the first election."""
        return replace(self, further=(), votes=read_only(-self.votes), needed=1 - self.needed)

    def reduced(self) -> Self:
        return self

    def seats(self, labels: np.ndarray) -> int:
        return int(self.won(labels).sum())

    def bound(self, regions: np.ndarray | None = None) -> int:
        """The most seats that the votes could buy if districts did not have to be in one piece."""
        counts = range(1, self.quota.districts + 1)
        return min(bisect.bisect(counts, False, key=each._out_of_reach) for each in (self, *self.further))

    @cached_property
    def _ranked(self) -> np.ndarray:
        """The units with people, by margin per person, the highest first."""
        peopled = np.flatnonzero(self.quota.people)
        return peopled[np.argsort(-self.votes[peopled] / self.quota.people[peopled], kind="stable")]

    def _out_of_reach(self, seats: int) -> bool:
        """Whether no group of units with the people for `seats` districts has the margin to win them all.

        Put any price on a person. The margin of a group is then at most the price of its people, plus what each
        unit has above its own price. The best price is the margin per person where the group's people run out.
        It is found in floating point, but any price gives a true bound, and the bound is worked out in integers.
        """
        people, low, high, districts = self.quota
        ranked, everyone = self._ranked, int(people.sum())
        fewest = max(seats * low, everyone - (districts - seats) * high)
        most = min(seats * high, everyone - (districts - seats) * low)
        ahead = int(people[self.votes > 0].sum())
        if fewest <= ahead <= most:
            price, per, group = 0, 1, 0
        else:
            group = fewest if ahead < fewest else most
            last = ranked[np.searchsorted(np.cumsum(people[ranked])[:-1], group)]
            price, per = int(self.votes[last]), int(people[last])
            group = most if price > 0 else fewest
        above = self.votes.astype(object) * per - people.astype(object) * price
        return bool(above[above > 0].sum() + price * group < seats * self.needed * per)


@dataclass(frozen=True, eq=False)
class CellContest(Contest):
    """A contest on a grid, where every district has the same number of cells and of votes."""

    votes_per_cell: int

    @property
    def district_size(self) -> int:
        return self.quota.low

    @property
    def district_votes(self) -> int:
        return self.votes_per_cell * self.district_size

    def flipped(self) -> Self:
        needed = self.district_votes - self.needed + 1
        return replace(self, votes=read_only(self.votes_per_cell - self.votes), needed=needed)

    def reduced(self) -> Self:
        """The same contest in lowest terms. Where every cell votes as a bloc of 5, no win can take just 13 votes."""
        scale = int(np.gcd.reduce(self.votes, initial=self.votes_per_cell))
        votes, needed = read_only(self.votes // scale), -(-self.needed // scale)
        return replace(self, votes=votes, needed=needed, votes_per_cell=self.votes_per_cell // scale)

    def bound(self, regions: np.ndarray | None = None) -> int:
        """The paper's Nmax; with `regions`, when no district may span two of them."""
        regions = np.zeros(len(self.votes), dtype=np.int64) if regions is None else regions
        affordable = by_district(regions, self.votes) // self.needed
        return int(np.minimum(affordable, np.bincount(regions) // self.district_size).sum())

    def nearness(self, win: float = 0.0) -> np.ndarray:
        """What a district is worth on the way to a win, by its votes, with `win` more for getting there.

        Near a win, one cell is worth about 1. The curve is convex, so it pays to move votes from hopeless
        districts and safe ones to close ones.
        """
        votes = np.minimum(np.arange(self.district_votes + 1), self.needed)
        return (votes**2 / (2 * self.needed) + win * (votes == self.needed)) / self.votes_per_cell
