"""The problems with known answers in tests/cases. The benchmarks read them too."""

import json
from pathlib import Path

import gerry

FOLDER = Path(__file__).parent / "cases"


def load(path):
    return [json.loads(line) for line in (FOLDER / path).read_text().splitlines()]


def problem_of(case):
    grid = [[None if mark == "." else int(mark) for mark in row] for row in case["grid"]]
    rules = {name: case[name] for name in ("district_size", "votes_per_cell", "adjacency", "periodic", "ties")}
    return gerry.Problem.from_grid(grid, **rules)


OPTIMA = load("optima.jsonl")
PAPER = [case for case in OPTIMA if case["name"].startswith("paper-rook")]


def named(name):
    return problem_of(next(case for case in [*OPTIMA, *load("large.jsonl")] if case["name"] == name))
