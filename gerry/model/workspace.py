"""What a user is working on. Unlike a Problem, its grid need not divide into districts yet."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.model import checks
from gerry.model.plans import LARGEST_LABEL, misfit
from gerry.model.problem import Problem, check_grid
from gerry.model.rules import GRID, PARTIES, Rules

# The help that a user can have had, from the least to the most: a hint, a map from a file, and the engine's map.
HELP = ("hinted", "opened", "shown")


@dataclass(frozen=True)
class _Grid:
    grid: checks.Cells  # in a class of its own, so that it comes before the rules among a Workspace's arguments


@dataclass(frozen=True)
class Workspace(Rules, _Grid):
    """A grid, its rules and the maps on it. Building one checks every field and makes tuples of the tables."""

    party: str = "A"
    seats: int | None = None  # the target; None asks for the most
    drawn: checks.Cells | None = None  # the user's own map, perhaps unfinished: 0 is no district
    found: checks.Cells | None = None  # the engine's map
    help: str | None = field(default=None, compare=False)  # the most of HELP that the user has had

    def __post_init__(self) -> None:
        super().__post_init__()
        grid, _ = check_grid(self.grid, self.votes_per_cell)
        clean = {
            "grid": grid,
            "party": checks.one_of(self.party, "Party", PARTIES),
            "seats": None if self.seats is None else checks.whole_number(self.seats, "Seats"),
            "drawn": _map_on(grid, self.drawn),
            "found": _map_on(grid, self.found),
            "help": checks.one_of(self.help, "Help", HELP) if self.help else None,
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)  # the class is frozen
        limits.CELLS.check(self.district_size, "The district size")
        limits.CELLS.check(self.seats or 0, "The number of seats")

    @classmethod
    def of(cls, problem: Problem, party: str = "A", seats: int | None = None) -> "Workspace":
        return cls(problem.grid, **problem.rules.on(GRID), party=party, seats=seats)

    @property
    def shape(self) -> tuple[int, int]:
        return _shape(self.grid)

    @property
    def question(self) -> "Workspace":
        """The grid and the rules without the maps: all that an answer depends on."""
        bare = self.drawn is None and self.found is None and self.help is None
        return self if bare else replace(self, drawn=None, found=None, help=None)

    @property
    def maximising(self) -> "Workspace":
        """The question without its target, for answers that do not depend on one."""
        return replace(self.question, seats=None)

    def drawn_plan(self) -> np.ndarray:
        """The drawn map, less what no longer fits: cells now blank, and districts beyond the last."""
        present = np.array([[votes is not None for votes in row] for row in self.grid])
        plan = np.zeros(self.shape, dtype=np.int64) if self.drawn is None else np.array(self.drawn)
        last_district = present.sum() // self.district_size
        return np.where(present & (plan <= last_district), plan, 0)

    def drawn_on(self, shape: tuple[int, int]) -> checks.Cells | None:
        """The drawn map, cut or padded to another grid's shape."""
        return None if self.drawn is None else _fit(self.drawn, *shape)

    def with_grid(self, grid: checks.Cells, **rules: Any) -> "Workspace":
        """Another grid, with as much of the drawn map as fits it."""
        return replace(self, grid=grid, drawn=self.drawn_on(_shape(grid)), found=None, **rules)

    def with_help(self, given: str | None) -> "Workspace":
        """With `given` as its help, unless it has had more."""
        if given is None or (self.help and HELP.index(self.help) >= HELP.index(given)):
            return self
        return replace(self, help=given)

    def with_shown(self, plan: np.ndarray) -> "Workspace":
        """The engine's map in place of the user's."""
        return replace(self, drawn=plan.tolist(), help="shown")

    def with_drawn(self, plan: checks.Cells) -> "Workspace":
        """A map from elsewhere. Its districts are renumbered from 1 if they run past the last number."""
        problem = self.problem()
        labels = np.array(plan)
        misplaced = np.argwhere((labels != 0) & ~problem.graph.mask)
        if len(misplaced):
            raise GerryError(f"The map puts {checks.place(*misplaced[0])} in a district, but that cell is blank.")
        numbers = np.unique(labels[labels > 0])
        if len(numbers) > problem.district_count:
            raise GerryError(f"The map has {len(numbers)} districts, but this grid makes {problem.district_count}.")
        if labels.max() > problem.district_count:
            labels = np.searchsorted(numbers, labels, side="right")
        return replace(self, drawn=labels.tolist())

    def resized(self, rows: int, columns: int) -> "Workspace":
        """Keeps the painting at the top left. New cells go to B."""
        limits.CELLS.check(rows * columns, f"A grid of {rows:,} x {columns:,} cells")
        return self.with_grid(_fit(self.grid, rows, columns))

    def rescaled(self, votes_per_cell: int) -> "Workspace":
        """Keeps each cell's share of votes as near as it can."""
        scale = votes_per_cell / self.votes_per_cell
        grid = tuple(tuple(None if votes is None else round(votes * scale) for votes in row) for row in self.grid)
        return self.with_grid(grid, votes_per_cell=votes_per_cell)

    def problem(self) -> Problem:
        """Raises GerryError if the grid does not divide into districts."""
        return Problem.of(self.grid, self)


def _shape(table: checks.Cells) -> tuple[int, int]:
    return len(table), len(table[0])


def _fit(table: checks.Cells, rows: int, columns: int) -> checks.Cells:
    """Cut a table to this size, or pad it with zeros."""
    zeros = (0,) * columns
    kept = tuple((row + zeros)[:columns] for row in map(tuple, table[:rows]))
    return kept + (zeros,) * (rows - len(kept))


def _map_on(grid: checks.Cells, plan: checks.Cells | None) -> checks.Cells | None:
    """Check a map against its grid. Its blanks become 0."""
    if plan is None:
        return None
    rows = checks.cells(plan, "map", LARGEST_LABEL)
    if _shape(rows) != _shape(grid):
        raise misfit("map", _shape(rows), _shape(grid))
    return tuple(tuple(label or 0 for label in row) for row in rows)
