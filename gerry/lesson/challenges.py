"""The challenges of the drawing page. `python -m gerry.lesson.challenges` generates their data file."""

import json
import math
from dataclasses import dataclass
from functools import cache

from gerry.exact.census import count_plans
from gerry.files.records import to_record
from gerry.model.problem import Problem
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.paths import ASSETS

FILE = ASSETS / "data" / "challenges.json"
SEEDS = 300

# Title, what to ask for, rows, columns, district size, A's votes, and about how rare a solution should be.
RECIPES = (
    ("First steps", "most", 3, 3, 3, 4, 3),
    ("Two in five", "most", 5, 5, 5, 10, 15),
    ("Play fair", "proportional", 5, 8, 5, 13, 40),
    ("No vote to spare", "most", 5, 5, 5, 9, 300),
    ("Landslide", "most", 5, 8, 5, 19, 3_000),
    ("The paper's problem", "most", 7, 10, 5, 35, 50_000),
    ("Needle in a haystack", "most", 6, 6, 6, 16, 200_000),
    ("Too good to be true?", "impossible", 5, 5, 5, 9, 0),
)


@dataclass(frozen=True)
class Challenge:
    """Win exactly `workspace.seats` seats for A. Of all `plans`, `solutions` do."""

    title: str
    kind: str
    workspace: Workspace
    solutions: int
    plans: int


@cache
def challenges() -> tuple[Challenge, ...]:
    """From the commonest solutions to the rarest."""
    records = json.loads(FILE.read_text(encoding="utf-8"))
    return tuple(Challenge(**record | {"workspace": Workspace(**record["workspace"])}) for record in records)


def generate(title: str, kind: str, rows: int, columns: int, size: int, votes: int, rarity: int) -> Challenge:
    """Of SEEDS random grids, the one whose solutions come nearest to 1 map in `rarity`."""
    options = []
    for seed in range(SEEDS):
        grid = random_grid(rows, columns, share=votes / (rows * columns), seed=seed)
        problem = Problem.from_grid(grid, size)
        seats = problem.proportional_seats() if kind == "proportional" else problem.counting_bound()
        census = count_plans(problem)
        challenge = Challenge(
            title, kind, Workspace.of(problem, seats=seats), census.by_seats.get(seats, 0), census.total
        )
        if (challenge.solutions == 0) == (kind == "impossible"):
            options.append(challenge)
    if kind == "impossible":
        return options[0]
    return min(options, key=lambda option: abs(math.log(option.plans / option.solutions / rarity)))


if __name__ == "__main__":
    made = sorted((generate(*recipe) for recipe in RECIPES), key=lambda each: -each.solutions / each.plans)
    lines = [json.dumps(vars(each) | {"workspace": to_record(each.workspace)}) for each in made]
    FILE.write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="utf-8")
