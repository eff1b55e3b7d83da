"""One side's view of a problem: which districts it wins, and how many it could."""

import bisect
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.graph import read_only


class Quota(NamedTuple):
    """Each unit's people, and how many a district may have."""

    people: np.ndarray
    low: int  # the fewest in a district
    high: int  # and the most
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

    @property
    def _elections(self) -> tuple["Contest", ...]:
        return self, *self.further

    @cached_property
    def margins(self) -> np.ndarray:
        """The `votes`, with a row for each unit and a column for each election."""
        return read_only(np.column_stack([election.votes for election in self._elections]))

    @property
    def columns(self) -> np.ndarray:
        """The contest as the kernels for real maps take it: a district is won when each column's sum is above 0."""
        assert self.needed == 1, "only a contest in which a tie is lost has columns"
        return self.margins

    def won(self, labels: np.ndarray) -> np.ndarray:
        """For each district, whether it counts when each unit lies in district `labels[unit]`."""
        won = by_district(labels, self.votes) >= self.needed
        for other in self.further:
            won &= other.won(labels)
        return won

    def seats(self, labels: np.ndarray) -> int:
        return int(self.won(labels).sum())

    def flipped(self) -> Self:
        """The other side, which wins exactly the districts that this one does not in the first election."""
        return replace(self, further=(), votes=read_only(-self.votes), needed=1 - self.needed)

    def reduced(self) -> Self:
        """The same contest in lowest terms. Only a grid's can be made simpler."""
        return self

    def fewest(self, regions: np.ndarray | None = None) -> int:
        """The seats that the side is sure of, whatever the plan. With several elections, none are claimed."""
        if self.further:
            return 0
        return self.quota.districts - self.flipped().bound(regions)

    def bound(self, regions: np.ndarray | None = None) -> int:
        """The most seats that the votes could buy if districts did not have to be in one piece.

        Only a grid's bound makes use of `regions`, the connected part of the map that each unit lies in.
        """
        return min(election._bound_alone() for election in self._elections)

    def _bound_alone(self) -> int:
        """The bound in this one election: a binary search for how many numbers of seats, from 1 up, are in reach."""
        seat_counts = range(1, self.quota.districts + 1)
        return bisect.bisect_right(seat_counts, False, key=self._out_of_reach)

    def _out_of_reach(self, seats: int) -> bool:
        """Whether no group of units with the people for `seats` districts has the margin to win them all.

        Put any price on a person. The margin of a group is then at most the price of its people, plus what each
        unit has above its own price. This is the dual of a fractional knapsack. Any price gives a true bound, so the
        best one is found in floating point, and the bound is then worked out exactly.
        """
        people, low, high, districts = self.quota
        everyone = int(people.sum())
        other_districts = districts - seats
        fewest_people = max(seats * low, everyone - other_districts * high)
        most_people = min(seats * high, everyone - other_districts * low)

        price = self._best_price(fewest_people, most_people)
        dearest_group = most_people if price > 0 else fewest_people
        # Everything is multiplied by the price's denominator, in Python's integers, which cannot overflow.
        above_price = self.votes.astype(object) * price.denominator - people.astype(object) * price.numerator
        most_margin = above_price[above_price > 0].sum() + price.numerator * dearest_group
        return bool(most_margin < seats * self.needed * price.denominator)

    def _best_price(self, fewest_people: int, most_people: int) -> Fraction:
        """The margin per person of the last unit that the best group takes, if it takes the best units first."""
        people = self.quota.people
        people_where_ahead = int(people[self.votes > 0].sum())
        if fewest_people <= people_where_ahead <= most_people:
            return Fraction(0)  # it can take every unit that helps, and none that hurts
        group_people = fewest_people if people_where_ahead < fewest_people else most_people
        people_so_far = np.cumsum(people[self._best_first])
        last = self._best_first[np.searchsorted(people_so_far[:-1], group_people)]
        return Fraction(int(self.votes[last]), int(people[last]))

    @cached_property
    def _best_first(self) -> np.ndarray:
        """The units with people, by margin per person, the highest first."""
        peopled = np.flatnonzero(self.quota.people)
        margin_per_person = self.votes[peopled] / self.quota.people[peopled]
        return peopled[np.argsort(-margin_per_person, kind="stable")]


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

    @property
    def columns(self) -> np.ndarray:
        """Each cell's votes above an even share of the most that still lose, scaled up to whole numbers."""
        most_that_lose = self.needed - 1
        return read_only(self.district_size * self.margins - most_that_lose)

    def flipped(self) -> Self:
        needed = self.district_votes - self.needed + 1
        return replace(self, votes=read_only(self.votes_per_cell - self.votes), needed=needed)

    def reduced(self) -> Self:
        """The same contest in lowest terms. Where every cell votes as a bloc of 5, no win can take just 13 votes."""
        bloc = int(np.gcd.reduce(self.votes, initial=self.votes_per_cell))
        return replace(
            self,
            votes=read_only(self.votes // bloc),
            needed=-(-self.needed // bloc),  # rounded up
            votes_per_cell=self.votes_per_cell // bloc,
        )

    def bound(self, regions: np.ndarray | None = None) -> int:
        """The paper's Nmax; with `regions`, when no district may span two of them."""
        if regions is None:
            regions = np.zeros(len(self.votes), dtype=np.int64)
        affordable_wins = by_district(regions, self.votes) // self.needed
        districts = np.bincount(regions) // self.district_size
        return int(np.minimum(affordable_wins, districts).sum())

    def nearness(self, win: float = 0.0) -> np.ndarray:
        """What a district is worth on the way to a win, by its votes, with `win` more for getting there.

        Near a win, one cell is worth about 1. The curve is convex, so it pays to move votes from hopeless
        districts and safe ones to close ones.
        """
        useful_votes = np.minimum(np.arange(self.district_votes + 1), self.needed)
        progress = useful_votes**2 / (2 * self.needed)
        bonus = np.where(useful_votes == self.needed, win, 0.0)
        return (progress + bonus) / self.votes_per_cell
