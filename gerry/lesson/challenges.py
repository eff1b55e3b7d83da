"""The challenges of the drawing page. `python -m gerry.lesson.challenges` generates their data file."""

import json
import math
from dataclasses import dataclass
from functools import cache

from gerry.exact.census import count_plans
from gerry.files.records import to_record
from gerry.files.writing import write_whole
from gerry.model.problem import Problem
from gerry.model.random_grids import random_grid
from gerry.model.workspace import Workspace
from gerry.paths import ASSETS

FILE = ASSETS / "data" / "challenges.json"
GRIDS_TRIED = 300  # for each challenge: more would come nearer to the rarity asked for, and each takes a census


@dataclass(frozen=True)
class Challenge:
    """Win exactly `workspace.seats` seats for A. Of all the grid's `plans`, `solutions` do."""

    title: str
    kind: str  # as in its Recipe
    workspace: Workspace
    solutions: int
    plans: int


@dataclass(frozen=True)
class Recipe:
    """What a challenge should be like."""

    title: str
    kind: str  # it asks for the "most" seats, for a "proportional" number, or for the most where that is "impossible"
    shape: tuple[int, int]
    district_size: int
    votes: int  # A's
    rarity: int  # about one map in this many should be a solution


RECIPES = (
    Recipe("First steps", "most", shape=(3, 3), district_size=3, votes=4, rarity=3),
    Recipe("Two in five", "most", shape=(5, 5), district_size=5, votes=10, rarity=15),
    Recipe("Play fair", "proportional", shape=(5, 8), district_size=5, votes=13, rarity=40),
    Recipe("No vote to spare", "most", shape=(5, 5), district_size=5, votes=9, rarity=300),
    Recipe("Landslide", "most", shape=(5, 8), district_size=5, votes=19, rarity=3_000),
    Recipe("The paper's problem", "most", shape=(7, 10), district_size=5, votes=35, rarity=50_000),
    Recipe("Needle in a haystack", "most", shape=(6, 6), district_size=6, votes=16, rarity=200_000),
    Recipe("Too good to be true?", "impossible", shape=(5, 5), district_size=5, votes=9, rarity=0),
)


@cache
def challenges() -> tuple[Challenge, ...]:
    """Those in the data file, from the commonest solutions to the rarest."""
    loaded = []
    for record in json.loads(FILE.read_text(encoding="utf-8")):
        workspace = Workspace(**record.pop("workspace"))
        loaded.append(Challenge(workspace=workspace, **record))
    return tuple(loaded)


def generate(recipe: Recipe) -> Challenge:
    """Of many random grids, the one whose solutions come nearest to the recipe's rarity."""
    candidates = (_on_random_grid(recipe, seed) for seed in range(GRIDS_TRIED))
    if recipe.kind == "impossible":
        return next(candidate for candidate in candidates if candidate.solutions == 0)

    def distance_from_rarity(candidate: Challenge) -> float:
        """Twice as rare is as far off as twice as common."""
        rarity = candidate.plans / candidate.solutions
        return abs(math.log(rarity / recipe.rarity))

    solvable = [candidate for candidate in candidates if candidate.solutions > 0]
    return min(solvable, key=distance_from_rarity)


def _on_random_grid(recipe: Recipe, seed: int) -> Challenge:
    rows, columns = recipe.shape
    grid = random_grid(rows, columns, share=recipe.votes / (rows * columns), seed=seed)
    problem = Problem.from_grid(grid, recipe.district_size)
    seats = problem.proportional_seats() if recipe.kind == "proportional" else problem.counting_bound()
    census = count_plans(problem)
    return Challenge(
        title=recipe.title,
        kind=recipe.kind,
        workspace=Workspace.of(problem, seats=seats),
        solutions=census.by_seats.get(seats, 0),
        plans=census.total,
    )


def _write_file() -> None:
    """A JSON list, with one challenge a line."""
    generated = [generate(recipe) for recipe in RECIPES]
    generated.sort(key=lambda challenge: challenge.solutions / challenge.plans, reverse=True)
    records = [vars(challenge) | {"workspace": to_record(challenge.workspace)} for challenge in generated]
    lines = ",\n".join(json.dumps(record) for record in records)
    write_whole(FILE, f"[\n{lines}\n]\n".encode())


if __name__ == "__main__":
    _write_file()
