"""What a user is working on. Unlike a Problem, its grid need not divide into districts yet."""

from dataclasses import dataclass

from gerry import checks, limits
from gerry.errors import GerryError
from gerry.problem import ADJACENCIES, PARTIES, TIES, Problem, check_grid
from gerry.validity import LARGEST_LABEL


@dataclass(frozen=True)
class Workspace:
    """A grid, its rules and the maps on it. Building one checks every field and makes tuples of the tables."""

    grid: checks.Cells
    district_size: int = 5
    votes_per_cell: int = 1
    adjacency: str = "rook"
    periodic: bool = False
    ties: str = "nobody"
    party: str = "A"
    seats: int | None = None  # the target; None asks for the most
    drawn: checks.Cells | None = None  # the user's own map, perhaps unfinished: 0 is no district
    found: checks.Cells | None = None  # the engine's map

    def __post_init__(self) -> None:
        grid, votes_per_cell = check_grid(self.grid, self.votes_per_cell)
        clean = {
            "grid": grid,
            "votes_per_cell": votes_per_cell,
            "district_size": checks.whole_number(self.district_size, "District size", least=1),
            "adjacency": checks.one_of(self.adjacency, "Adjacency", ADJACENCIES),
            "periodic": checks.flag(self.periodic, "Periodic"),
            "ties": checks.one_of(self.ties, "Ties", TIES),
            "party": checks.one_of(self.party, "Party", PARTIES),
            "seats": None if self.seats is None else checks.whole_number(self.seats, "Seats"),
            "drawn": _map_on(grid, self.drawn),
            "found": _map_on(grid, self.found),
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)
        limits.CELLS.check(self.district_size, "The district size")
        limits.CELLS.check(self.seats or 0, "The number of seats")

    @classmethod
    def of(cls, problem: Problem, party: str = "A", seats: int | None = None) -> "Workspace":
        rules = (
            problem.district_size,
            problem.votes_per_cell,
            problem.adjacency,
            problem.periodic,
            problem.ties,
        )
        return cls(problem.grid, *rules, party, seats)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.grid), len(self.grid[0])

    def problem(self) -> Problem:
        """Raises GerryError if the grid does not divide into districts."""
        return Problem.from_grid(
            self.grid, self.district_size, self.votes_per_cell, self.adjacency, self.periodic, self.ties
        )


def _map_on(grid: checks.Cells, plan: checks.Cells | None) -> checks.Cells | None:
    if plan is None:
        return None
    rows = checks.cells(plan, "map", LARGEST_LABEL)
    if (len(rows), len(rows[0])) != (len(grid), len(grid[0])):
        raise GerryError(
            f"The map has {len(rows)} rows and {len(rows[0])} columns, "
            f"but the grid has {len(grid)} and {len(grid[0])}."
        )
    return tuple(tuple(label or 0 for label in row) for row in rows)
