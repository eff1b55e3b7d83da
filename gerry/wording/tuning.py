"""The Ising method's weights in plain words, and what a search has made of them."""

from collections.abc import Sequence

import numpy as np

from gerry.ising.sampler_base import FIRST_GUESSES
from gerry.search.result import Update

FEWEST_TUNED = 4  # updates after the random first guesses, before a trend is worth telling
NOTABLE_CHANGE = 0.2  # in the logarithm of a weight: about a fifth up or down

# By the names under which an update holds its weights and dials.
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
    """What a weight or a dial is called on the page. A weight keeps its letter from the paper.

    >>> weight_name("A"), weight_name("temperature")
    ('Equal sizes (A)', 'Randomness')
    """
    meaning = _MEANINGS.get(name, name.capitalize())
    is_letter = len(name) == 1
    return f"{meaning} ({name})" if is_letter else meaning


def lesson(updates: Sequence[Update]) -> str:
    """The weight that has moved most from the first tries to the latest, and how the scores compare."""
    if len(updates) < FIRST_GUESSES + FEWEST_TUNED:
        return (
            f"Nothing learned yet: the first {FIRST_GUESSES} tries are by lot, and it takes a few more to see a trend."
        )
    early = updates[:FIRST_GUESSES]
    tuned = updates[FIRST_GUESSES:]
    late = tuned[-FIRST_GUESSES:]
    return f"The search has {_largest_change(early, late)}. The mean score has {_trend(early, late)}."


def _largest_change(early: Sequence[Update], late: Sequence[Update]) -> str:
    changes = _mean_logarithms(late) - _mean_logarithms(early)
    largest = int(np.abs(changes).argmax())
    if abs(changes[largest]) <= NOTABLE_CHANGE:
        return "kept to its early weights"
    name = list(early[0].tried)[largest]
    factor = np.exp(changes[largest])
    verb = "raised" if factor > 1 else "lowered"
    return f"{verb} “{weight_name(name)}” most, to {factor:.2g} times its early value"


def _mean_logarithms(updates: Sequence[Update]) -> np.ndarray:
    """One for each weight and dial. They are tuned on a log scale, so they are averaged on one."""
    values = [list(update.tried.values()) for update in updates]
    return np.log(values).mean(axis=0)


def _trend(early: Sequence[Update], late: Sequence[Update]) -> str:
    before = _mean_score(early)
    after = _mean_score(late)
    return f"stayed at {before}" if before == after else f"gone from {before} to {after}"


def _mean_score(updates: Sequence[Update]) -> str:
    """As it is shown, so that a change too small to see is told as none."""
    mean = np.mean([update.objective for update in updates])
    return f"{mean:.1f}"
