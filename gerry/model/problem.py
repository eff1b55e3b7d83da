"""A districting problem: units with people and votes, on a graph, and the rules."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.model import checks, obstacles
from gerry.model.amounts import Amounts, as_fraction
from gerry.model.contest import CellContest, Contest, Quota
from gerry.model.graph import CellGraph, Graph, MapGraph, grid_graph, read_only
from gerry.model.rules import CONSTRAINTS, GRID, PARTIES, RULES, Rules
from gerry.model.units import Counties, Units
from gerry.plurals import count, dimensions


def check_grid(votes: Any, votes_per_cell: Any) -> tuple[checks.Cells, int]:
    """A grid of party A's votes and its votes per cell, as plain whole numbers."""
    most = checks.whole_number(votes_per_cell, "Votes per cell", least=1)
    limits.VOTES_PER_CELL.check(most, "The number of votes in a cell")
    hint = f" A cell holds party A's votes, and votes per cell is {most}."
    return checks.cells(votes, "grid", most, hint), most


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """Units with people and two parties' votes, which of them are neighbours, and the rules. It never changes.

    Build one with `from_grid` or `from_map`. A grid is the case in which every unit has a population of 1 and there
    is no tolerance.

    Attributes
    ----------
    units : tuple of str
        The ids, in the source's order.
    district_count : int
    rules : Rules
        Such as `rules.tolerance` and `rules.adjacency`.
    notes : tuple of str
        What was chosen or repaired when a real map was read.

    Examples
    --------
    >>> Problem.from_grid([[1, 0, 1], [0, 1, 1]], district_size=3)
    <Problem: a grid of 2 rows and 3 columns in 2 districts; A has 66.7% of the votes>

    References
    ----------
    Okamoto (2021), Maximizing gerrymandering through Ising model optimization, doi:10.1038/s41598-021-03050-z.
    """

    graph: Graph
    population: Amounts
    ballots: Amounts  # two rows: party A's votes, then party B's
    rules: Rules
    source: Units | None = None  # of a real map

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
        """Build a problem from a grid of equal cells.

        Parameters
        ----------
        votes : 2-D array-like
            Party A's votes in each cell. NaN or None is a blank cell, such as a lake.
        district_size : int
            Cells in a district, the paper's Nc. It must divide the number of cells.
        votes_per_cell : int
            The paper's Nv. Those who do not vote for A vote for B.
        adjacency : {"rook", "queen", "diagonal"}
            Neighbours share a side, a side or a corner, or only a corner. The paper calls the last one queen.
        periodic : bool
            Whether opposite sides of the grid are joined.
        ties : {"nobody", "favoured"}
            Who wins a tied district.

        Returns
        -------
        Problem

        Examples
        --------
        >>> Problem.from_grid([[1, 0, 1], [0, 1, 1]], district_size=3).district_count
        2
        """
        rules = Rules(
            district_size=district_size,
            votes_per_cell=votes_per_cell,
            adjacency=adjacency,
            periodic=periodic,
            ties=ties,
        )
        return cls.of(votes, rules)

    @classmethod
    def from_map(
        cls,
        source: Any,
        districts: int,
        population: str | None,
        votes: Sequence[str] | Sequence[Sequence[str]],
        tolerance: float = 0.01,
        win_share: float = 0.5,
        id: str | None = None,
        adjacency: str = "rook",
        *,
        table: Any = None,
        counties: str | None = None,
        max_splits: int | None = None,
        max_cut_edges: int | None = None,
    ) -> "Problem":
        """Build a problem from precincts, counties or other real units.

        Parameters
        ----------
        source : path, GeoDataFrame, or networkx or GerryChain graph
            docs/formats.md lists the formats.
        districts : int
        population : str or None
            A column. With None, the two parties' votes stand in for the population.
        votes : pair of str, or list of pairs
            Party A's column, then party B's. With several pairs, a seat counts only if it is won in each election.
        tolerance : float
            How far a district's population may be from an equal share, up or down: 0.01 is 1%.
        win_share : float
            A seat counts only above this share of the two-party vote: 0.55 asks for safe seats.
        id : str, optional
            A column. By default a graph's node keys, a file's evident id column, or else the row number.
        adjacency : {"rook", "queen"}
            Neighbours share a length of border, or at least a point. A graph keeps its own edges.
        table : path or DataFrame, optional
            A CSV file, a workbook or a DataFrame with a row for each unit. Its columns are joined on by id.
        counties : str, optional
            A column of counties, towns or other regions. By default it is `county`, which a map with Census GEOIDs gets
            from their first five characters.
        max_splits : int, optional
            A limit on county splits. A county in n districts is n - 1 splits.
        max_cut_edges : int, optional
            A limit on the pairs of neighbours that lie in different districts, which keeps borders short.

        Returns
        -------
        Problem
            Its `notes` say what was repaired. Columns that do not look like people or votes give a warning.

        Examples
        --------
        >>> import networkx as nx
        >>> towns = nx.path_graph("abcd")
        >>> nx.set_node_attributes(towns, {town: {"people": 90, "A": 30, "B": 20} for town in towns})
        >>> Problem.from_map(towns, districts=2, population="people", votes=("A", "B"))
        <Problem: a map of 4 units in 2 districts within 1%; A has 60.0% of the votes>
        """
        from gerry.files.maps.reading import read_map  # loads pandas

        rules = Rules(
            adjacency=adjacency,
            districts=districts,
            tolerance=tolerance,
            win_share=win_share,
            max_splits=max_splits,
            max_cut_edges=max_cut_edges,
        )
        units = read_map(source, table).units(population, votes, id=id, adjacency=adjacency, county=counties)
        for warning in units.warnings:
            warnings.warn(warning, stacklevel=2)
        return cls.of(units, rules)

    @classmethod
    def from_units(cls, units: Units, districts: int, tolerance: float = 0.01, win_share: float = 0.5) -> "Problem":
        return cls.of(units, Rules(districts=districts, tolerance=tolerance, win_share=win_share))

    @classmethod
    def of(cls, source: Any, rules: Rules) -> "Problem":
        """From a real map's `Units`, which bring their adjacency, or else from a grid of party A's votes."""
        if isinstance(source, Units):
            return cls._of_map(source, rules)
        return cls._of_grid(source, rules)

    @classmethod
    def _of_map(cls, units: Units, rules: Rules) -> "Problem":
        districts = RULES["districts"].check(rules.districts)  # here it may not be left out
        if districts > len(units.ids):
            raise GerryError(f"A map of {count(len(units.ids), 'unit')} cannot make {districts:,} districts.")
        for name in rules.constraints:
            if not CONSTRAINTS[name].applies_to(units):
                raise GerryError(CONSTRAINTS[name].when_missing)
        return cls(
            graph=MapGraph(units),
            population=Amounts.of(units.population),
            ballots=Amounts.of(units.votes),
            rules=replace(rules, adjacency=units.adjacency),
            source=units,
        )

    @classmethod
    def _of_grid(cls, votes: Any, rules: Rules) -> "Problem":
        grid, votes_per_cell = check_grid(votes, rules.votes_per_cell)
        present = np.array([[value is not None for value in row] for row in grid])
        for_a = np.array([value for row in grid for value in row if value is not None], dtype=np.int64)
        cells = len(for_a)
        if not cells:
            raise GerryError("Every cell is blank, so there is nothing to divide into districts.")
        if cells % rules.district_size:
            sizes = ", ".join(str(size) for size in range(1, cells + 1) if cells % size == 0)
            raise GerryError(
                f"{cells} cells do not divide into districts of {rules.district_size}. "
                f"District sizes that would work: {sizes}."
            )
        return cls(
            graph=grid_graph(present, rules.adjacency, rules.periodic),
            population=Amounts(read_only(np.ones_like(for_a))),
            ballots=Amounts(read_only(np.array([for_a, votes_per_cell - for_a]))),
            rules=Rules(**rules.on(GRID), districts=cells // rules.district_size, tolerance=0.0),
        )

    def __repr__(self) -> str:
        districts = count(self.district_count, "district")
        votes = f"A has {self.vote_share():.1%} of the votes"
        if self.is_grid:
            return f"<Problem: a grid of {dimensions(*self.cells.shape)} in {districts}; {votes}>"
        units = count(len(self.graph), "unit")
        return f"<Problem: a map of {units} in {districts} within {100 * self.rules.tolerance:g}%; {votes}>"

    @property
    def district_count(self) -> int:
        """The paper's Ng."""
        return self.rules.districts or 0

    if not TYPE_CHECKING:  # or else a type checker would accept any name

        def __getattr__(self, name: str) -> Any:
            """`problem.tolerance` is short for `problem.rules.tolerance`, and so on."""
            return getattr(self.rules, name) if name in RULES else object.__getattribute__(self, name)

    @property
    def is_grid(self) -> bool:
        return isinstance(self.graph, CellGraph)

    @property
    def units(self) -> tuple[str, ...]:
        """The ids, in the source's order. A grid's are r1c1, r1c2 and so on."""
        return self.graph.ids

    @property
    def notes(self) -> tuple[str, ...]:
        """What was chosen or repaired when the map was read."""
        return self.source.told() if self.source else ()

    @cached_property
    def quota(self) -> Quota:
        return obstacles.quota_of(self.population.whole, self.district_count, self.rules.tolerance)

    def contest(self, party: str) -> Contest:
        """The problem as `party` sees it when it is the favoured one."""
        if self.is_grid:
            return self.cell_contest(party)
        share = as_fraction(self.rules.win_share)
        contests = []
        for election in range(len(self.elections)):
            ours, theirs = self.ballots_of(party, election)
            # The votes above the winning share, times its denominator to keep them whole.
            margins = read_only(share.denominator * ours - share.numerator * (ours + theirs))
            contests.append(Contest(margins, needed=1, quota=self.quota))
        return replace(contests[0], further=tuple(contests[1:]))

    @cached_property
    def elections(self) -> tuple[Amounts, ...]:
        """The ballots of each election, starting with `ballots`."""
        further = self.source.further.values() if self.source else ()
        return self.ballots, *(Amounts.of(votes) for votes in further)

    @property
    def counties(self) -> Counties | None:
        return self.source.counties if self.source else None

    def ballots_of(self, party: str, election: int = 0) -> np.ndarray:
        """Two rows of whole votes: the party's, then the other's."""
        checks.one_of(party, "Party", PARTIES)
        votes = self.elections[election].whole
        return votes if party == "A" else votes[::-1]

    def seats(self, plan: np.ndarray, party: str = "A") -> int:
        """The districts of a valid plan that count for `party`."""
        return self.contest(party).seats(self.labels_of(plan))

    def labels_of(self, plan: np.ndarray) -> np.ndarray:
        """A valid plan as the methods hold it: one label a unit, and the labels count from 0 with no gap."""
        _, labels = np.unique(plan[self.graph.mask], return_inverse=True)
        return labels

    def counting_bound(self, party: str = "A") -> int:
        """The paper's Nmax: the seats that `party` could win if districts did not have to be connected."""
        return self.contest(party).bound()

    def enough_for(self, party: str) -> int:
        """Like the counting bound, but the same at any scale of the votes, and so sometimes lower."""
        return self.contest(party).reduced().bound()

    def vote_share(self, party: str = "A") -> float:
        return float(self.ballots_of(party)[0].sum() / self.ballots.whole.sum())

    def proportional_seats(self, party: str = "A") -> int:
        """The whole number of seats nearest to the party's share of the votes; a half rounds up."""
        ours = int(self.ballots_of(party)[0].sum())
        everyone = int(self.ballots.whole.sum())
        return (2 * ours * self.district_count + everyone) // (2 * everyone)

    def obstacle(self) -> str | None:
        """Why no plan can exist, if counting the people of each unit and each connected region already shows it."""
        if self.source is None:
            return obstacles.on_grid(self.graph, self.district_size)
        on_people = obstacles.on_map(self.graph, self.population, self.quota)
        return on_people or obstacles.on_constraints(self.source, self.graph, self.quota, self.rules)

    # The rest is for grids only.

    @property
    def cells(self) -> CellGraph:
        if not isinstance(self.graph, CellGraph):
            raise GerryError("This needs a grid of equal cells, and the problem is a real map.")
        return self.graph

    @property
    def votes(self) -> np.ndarray:
        """Party A's."""
        return self.ballots.whole[0] if self.source is None else self.source.votes[0]

    @property
    def district_size(self) -> int:
        return len(self.cells) // self.district_count

    @property
    def votes_per_cell(self) -> int:
        return int(self.ballots.whole.sum()) // len(self.cells)

    @property
    def grid(self) -> checks.Cells:
        """Party A's votes in each cell, with None for a blank."""
        rows = self.cells.to_grid(self.votes, blank=-1).tolist()
        return tuple(tuple(None if value < 0 else value for value in row) for row in rows)

    def cell_contest(self, party: str) -> CellContest:
        total = self.district_size * self.votes_per_cell
        needed = (total + 1) // 2 if self.rules.ties == "favoured" else total // 2 + 1
        return CellContest(self.ballots_of(party)[0], needed, self.quota, self.votes_per_cell)

    def enclaves(self, party: str = "A") -> np.ndarray:
        """The paper's enclaves: the cells that `party` leads and that have no neighbour which it leads."""
        leads = 2 * self.ballots_of(party)[0] > self.votes_per_cell
        neighbours = self.cells.neighbours  # padded with -1
        leads_a_neighbour = (leads[neighbours] & (neighbours >= 0)).any(axis=1)
        return np.flatnonzero(leads & ~leads_a_neighbour)


def check_problem(problem: Any) -> None:
    if not isinstance(problem, Problem):
        raise GerryError("The first argument must be a Problem: build one with from_grid or from_map.")
