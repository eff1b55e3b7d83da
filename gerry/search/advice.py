"""What to tell someone whose search of a real map found no valid plan."""

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.problem import Problem
from gerry.model.validity import breaches, deviation
from gerry.plurals import count


def advice(problem: Problem, nearest: np.ndarray | None) -> str:
    """Which rules the `nearest` attempt missed, and what would help. Its districts count from 1."""
    remedy = "Higher limits, a larger tolerance" if problem.rules.has_constraints else "A larger tolerance"
    easier = f"{remedy}, or fewer districts, would make a valid plan easier to find."
    misses = [] if nearest is None else _misses(problem, nearest)
    if not misses:
        return easier
    return f"The nearest attempt had {', and '.join(misses)}. {easier}"


def _misses(problem: Problem, labels: np.ndarray) -> list[str]:
    quota = problem.quota
    people = by_district(labels - 1, quota.people)
    wrong_size = int(((people < quota.low) | (people > quota.high)).sum())
    misses = []
    if wrong_size:
        worst = max(abs(deviation(problem, size)) for size in people.tolist())
        beyond = f"{count(wrong_size, 'district')} beyond the tolerance of {100 * problem.rules.tolerance:g}%"
        misses.append(f"{beyond} (the worst is {100 * worst:.3g}% from an equal share)")
    return misses + [breach for _, breach in breaches(problem, labels)]
