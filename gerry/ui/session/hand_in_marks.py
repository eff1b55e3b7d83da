"""What a teacher sees of a hand-in before opening it: whether it is valid, and who wins on it."""

from typing import NamedTuple

import numpy as np

from gerry.errors import GerryError
from gerry.model.metrics import score
from gerry.model.rules import PARTIES
from gerry.plurals import count
from gerry.wording import results
from gerry.workers.map_data import Question


class Marks(NamedTuple):
    verdict: str  # a few words
    detail: str = ""
    seats: tuple[int, ...] = ()  # each party's in the election on show, if the plan can be scored


def marks_of(plan: np.ndarray, question: Question) -> Marks:
    unpainted = int(np.count_nonzero(plan == 0))
    if unpainted:
        return Marks("Not finished", f"{count(unpainted, 'unit')} unpainted")
    try:
        scored = score(question.problem(only=question.data.columns.scored_on), plan)
    except GerryError as error:  # its rules do not fit the map
        return Marks("Not valid", str(error))

    seats = tuple(scored.seats[party] for party in PARTIES) if scored.seats else ()
    if scored.valid:
        no_limits = question.rules.with_constraints({})  # the table gives those with the rules
        return Marks("Valid", ", ".join(results.against_limits(scored.metrics or {}, no_limits)), seats)
    broadest_fault = scored.faults[-1]  # those of the whole plan are listed last
    return Marks(f"Not valid: {count(len(scored.faults), 'fault')}", broadest_fault.message, seats)
