"""The Ising method's weights in plain words, and what a search has made of them."""

from collections.abc import Sequence

import numpy as np

from gerry.ising.sampler_base import FIRST_GUESSES as FIRST
from gerry.search.result import Update

_MEANINGS = {
    "A": "Equal sizes",
    "B": "True tallies",
    "C": "Wins",
    "D": "Tidy shapes",
    "E": "Whole counties",
    "F": "Border limit",
    "temperature": "Randomness",
    "surcharge": "One piece",
    "slope": "Near wins",
    "pull": "Near wins",
    "grain": "Detail",
}


def weight_name(name: str) -> str:
    """
    >>> weight_name("A"), weight_name("temperature")
    ('Equal sizes (A)', 'Randomness')
    """
    return _MEANINGS.get(name, name.capitalize()) + f" ({name})" * (len(name) == 1)


def lesson(updates: Sequence[Update]) -> str:
    """The weight that has moved most from the first tries to the latest, and how the scores compare."""
    if len(updates) < FIRST + 4:
        return f"Nothing learned yet: the first {FIRST} tries are by lot, and it takes a few more to see a trend."
    first, last = updates[:FIRST], updates[max(FIRST, len(updates) - FIRST) :]
    before, after = (np.log([[*update.tried.values()] for update in part]).mean(axis=0) for part in (first, last))
    moved = int(np.abs(after - before).argmax())
    factor, name = np.exp(after[moved] - before[moved]), weight_name([*first[0].tried][moved])
    change = f"{'raised' if factor > 1 else 'lowered'} “{name}” most, to {factor:.2g} times its early value"
    scores = [f"{np.mean([update.objective for update in part]):.1f}" for part in (first, last)]
    trend = f"stayed at {scores[0]}" if scores[0] == scores[1] else "gone from {} to {}".format(*scores)
    change = change if abs(np.log(factor)) > 0.2 else "kept to its early weights"
    return f"The search has {change}. The mean score has {trend}."
