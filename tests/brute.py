"""Slow, obvious answers that share no code with gerry, and small random problems to ask them about."""

import itertools
from collections import Counter
from dataclasses import dataclass

from hypothesis import strategies as st

import gerry


@dataclass
class Small:
    grid: list
    district_size: int = 5
    votes_per_cell: int = 1
    adjacency: str = "rook"
    periodic: bool = False
    ties: str = "nobody"

    def problem(self):
        return gerry.Problem.from_grid(self.grid, *list(vars(self).values())[1:])

    @property
    def cells(self):
        return [(r, c) for r, row in enumerate(self.grid) for c, value in enumerate(row) if value is not None]

    def touch(self, one, other):
        rows, columns = len(self.grid), len(self.grid[0])
        for dr, dc in itertools.product((-1, 0, 1), repeat=2):
            allowed = {"rook": (1,), "diagonal": (2,), "queen": (1, 2)}[self.adjacency]
            r, c = one[0] + dr, one[1] + dc
            if self.periodic:
                r, c = r % rows, c % columns
            if abs(dr) + abs(dc) in allowed and (r, c) == other != one:
                return True
        return False

    def connected(self, cells):
        reached = list(cells)[:1]
        for cell in reached:
            reached += [other for other in cells if other not in reached and self.touch(cell, other)]
        return len(reached) == len(cells)

    def votes(self, cell, party):
        votes = self.grid[cell[0]][cell[1]]
        return votes if party == "A" else self.votes_per_cell - votes

    def wins(self, district, party):
        lead = 2 * sum(self.votes(cell, party) for cell in district) - len(district) * self.votes_per_cell
        return lead > 0 or (lead == 0 and self.ties == "favoured")

    def plans(self, free=None):
        free = self.cells if free is None else free
        if not free:
            yield []
            return
        for others in itertools.combinations(free[1:], self.district_size - 1):
            district = (free[0], *others)
            if self.connected(district):
                for rest in self.plans([cell for cell in free if cell not in district]):
                    yield [district, *rest]

    def by_seats(self, party):
        return dict(Counter(sum(self.wins(district, party) for district in plan) for plan in self.plans()))

    def seats_if_valid(self, plan, party="A"):
        """The seats that a table of labels gives, or None if it is not a valid plan."""
        labels = {plan[r][c] for r, c in self.cells}
        districts = [[(r, c) for r, c in self.cells if plan[r][c] == label] for label in labels]
        if 0 in labels or sum(bool(label) for row in plan for label in row) != len(self.cells):
            return None
        if any(len(district) != self.district_size or not self.connected(district) for district in districts):
            return None
        return sum(self.wins(district, party) for district in districts)


@st.composite
def small_problems(draw, most_cells=12):
    rows = draw(st.integers(1, 4))
    columns = draw(st.sampled_from(range(min(6, (most_cells + 2) // rows), 0, -1)))
    size = draw(st.sampled_from([size for size in (3, 2, 4, 5, 6, 1) if size <= rows * columns]))
    spare = rows * columns - min(rows * columns, most_cells) // size * size
    if rows * columns - spare > size and draw(st.integers(0, 3)) == 3:
        spare += size
    blanks = draw(st.permutations(range(rows * columns)))[:spare]
    most = draw(st.integers(1, 3))
    grid = [
        [None if r * columns + c in blanks else draw(st.integers(0, most)) for c in range(columns)] for r in range(rows)
    ]
    adjacency = draw(st.sampled_from(["rook", "queen", "diagonal"]))
    return Small(grid, size, most, adjacency, draw(st.booleans()), draw(st.sampled_from(["nobody", "favoured"])))


parties = st.sampled_from("AB")
