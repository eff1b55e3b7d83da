"""What to tell someone whose search of a real map found no valid plan."""

import numpy as np

from gerry.model.amounts import by_district
from gerry.model.problem import Problem
from gerry.model.validity import breaches, deviation
from gerry.plurals import count

EASIER = "A larger tolerance, or fewer districts, would make a valid plan easier to find."


def advice(problem: Problem, nearest: np.ndarray | None) -> str:
    """Which rules the `nearest` attempt missed, and by how much. Its districts count from 1."""
    rules, quota, misses = problem.rules, problem.quota, []
    if nearest is not None:
        people = by_district(nearest - 1, quota.people)
        if off := int(((people < quota.low) | (people > quota.high)).sum()):
            worst = max(abs(deviation(problem, size)) for size in people.tolist())
            beyond = f"{count(off, 'district')} beyond the tolerance of {100 * rules.tolerance:g}%"
            misses.append(f"{beyond} (the worst is {100 * worst:.3g}% from an equal share)")
        misses += [breach for _, breach in breaches(problem, nearest)]
    missed = f"The nearest attempt had {', and '.join(misses)}. " if misses else ""
    return missed + (EASIER.replace("A larger", "Higher limits, a larger") if rules.has_constraints else EASIER)
