"""A districting problem: voters on a graph of cells, and the rules."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.model import checks
from gerry.model.graph import STEPS, CellGraph, grid_graph, read_only

PARTIES = ("A", "B")
ADJACENCIES = tuple(STEPS)
TIES = ("nobody", "favoured")


def opponent(party: str) -> str:
    return "B" if party == "A" else "A"


def check_grid(votes: Any, votes_per_cell: Any) -> tuple[checks.Cells, int]:
    most = checks.whole_number(votes_per_cell, "Votes per cell", least=1)
    limits.VOTES_PER_CELL.check(most, "The number of votes in a cell")
    hint = f" A cell holds party A's votes, and votes per cell is {most}."
    return checks.cells(votes, "grid", most, hint), most


@dataclass(frozen=True, eq=False)
class Contest:
    """One side's view of a problem: its votes in each cell, and how many of a district's votes win it."""

    votes: np.ndarray
    votes_per_cell: int
    district_size: int
    needed: int

    @property
    def district_votes(self) -> int:
        return self.votes_per_cell * self.district_size

    def flipped(self) -> "Contest":
        """The other side, which wins exactly the districts that this one does not."""
        needed = self.district_votes - self.needed + 1
        return Contest(read_only(self.votes_per_cell - self.votes), self.votes_per_cell, self.district_size, needed)

    def seats(self, labels: np.ndarray) -> int:
        """Districts won when each cell lies in district `labels[cell]`."""
        return int((np.bincount(labels, weights=self.votes) >= self.needed).sum())

    def nearness(self) -> np.ndarray:
        """What a district is worth on the way to a win, by its votes. Near a win, one cell is worth about 1.

        The curve is convex, so it pays to move votes from hopeless districts and safe ones to close ones.
        """
        return np.minimum(np.arange(self.district_votes + 1), self.needed) ** 2 / (
            2 * self.needed * self.votes_per_cell
        )

    def bound(self, regions: np.ndarray) -> int:
        """The most seats that the votes could buy, when no district may span two regions."""
        affordable = np.bincount(regions, weights=self.votes).astype(np.int64) // self.needed
        return int(np.minimum(affordable, np.bincount(regions) // self.district_size).sum())


@dataclass(frozen=True, eq=False)
class Problem:
    """An immutable problem. Build one with `from_grid`."""

    graph: CellGraph
    votes: np.ndarray
    district_size: int
    votes_per_cell: int
    ties: str

    @classmethod
    def from_grid(
        cls,
        votes: Any,
        district_size: int = 5,
        votes_per_cell: int = 1,
        adjacency: str = "rook",
        periodic: bool = False,
        ties: str = "nobody",
    ) -> "Problem":
        """Build a problem from a 2-D table of party A's votes, in which NaN or None is a blank cell.

        `district_size` is the paper's Nc and `votes_per_cell` its Nv. Cells are neighbours if they share
        an edge (`rook`), an edge or a corner (`queen`), or only a corner (`diagonal`, which the paper calls
        queen); `periodic` joins opposite sides. A tied district goes to `nobody` or to the `favoured` party.

        >>> Problem.from_grid([[1, 0, 1], [0, 1, 1]], district_size=3).district_count
        2
        """
        grid, votes_per_cell = check_grid(votes, votes_per_cell)
        district_size = checks.whole_number(district_size, "District size", least=1)
        values = [value for row in grid for value in row if value is not None]
        if not values:
            raise GerryError("Every cell is blank, so there is nothing to divide into districts.")
        if len(values) % district_size:
            sizes = ", ".join(str(size) for size in range(1, len(values) + 1) if len(values) % size == 0)
            raise GerryError(
                f"{len(values)} cells do not divide into districts of {district_size}. "
                f"District sizes that would work: {sizes}."
            )
        graph = grid_graph(
            np.array([[value is not None for value in row] for row in grid]),
            checks.one_of(adjacency, "Adjacency", ADJACENCIES),
            checks.flag(periodic, "Periodic"),
        )
        votes = read_only(np.array(values, dtype=np.int64))
        return cls(graph, votes, district_size, votes_per_cell, checks.one_of(ties, "Ties", TIES))

    @property
    def adjacency(self) -> str:
        return self.graph.adjacency

    @property
    def periodic(self) -> bool:
        return self.graph.periodic

    @property
    def district_count(self) -> int:
        """The paper's Ng."""
        return len(self.votes) // self.district_size

    @property
    def grid(self) -> checks.Cells:
        rows = self.graph.to_grid(self.votes, blank=-1).tolist()
        return tuple(tuple(None if value < 0 else value for value in row) for row in rows)

    def contest(self, party: str) -> Contest:
        """The problem as `party` sees it when it is the favoured one."""
        checks.one_of(party, "Party", PARTIES)
        total = self.district_size * self.votes_per_cell
        needed = (total + 1) // 2 if self.ties == "favoured" else total // 2 + 1
        votes = self.votes if party == "A" else self.votes_per_cell - self.votes
        return Contest(read_only(votes), self.votes_per_cell, self.district_size, needed)

    def counting_bound(self, party: str = "A") -> int:
        """The paper's Nmax: the seats that `party` could win if districts did not have to be connected."""
        return self.contest(party).bound(np.zeros(len(self.votes), dtype=np.int64))

    def vote_share(self, party: str = "A") -> float:
        return float(self.contest(party).votes.sum() / (len(self.votes) * self.votes_per_cell))

    def proportional_seats(self, party: str = "A") -> int:
        """The whole number of seats nearest to the party's share of the votes; a half rounds up."""
        contest = self.contest(party)
        return (2 * int(contest.votes.sum()) + contest.district_votes) // (2 * contest.district_votes)

    def enclaves(self, party: str = "A") -> np.ndarray:
        """The paper's enclaves: the cells that `party` leads and that have no neighbour which it leads."""
        leads = np.append(2 * self.contest(party).votes > self.votes_per_cell, False)
        return np.flatnonzero(leads[:-1] & ~leads[self.graph.neighbours].any(axis=1))

    def obstacle(self) -> str | None:
        """Why no plan can exist, if counting the cells of each connected region already shows it."""
        sizes = np.bincount(self.graph.regions)
        if not (sizes % self.district_size).any():
            return None
        region = int(np.flatnonzero(sizes % self.district_size)[0])
        first = self.graph.positions[np.argmax(self.graph.regions == region)]
        return (
            f"Under these rules the grid falls into {len(sizes)} parts that do not touch. The part at "
            f"{checks.place(*first)} has {sizes[region]} of the cells, which does not divide into "
            f"districts of {self.district_size}."
        )
