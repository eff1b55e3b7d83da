"""What is known about a limit on a plan, such as the most county splits. The limits themselves are in `rules.py`.

Users read "limit". The code says "constraint", as GerryChain does, because `gerry.limits` holds the sizes of input.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gerry.model.remainder import Remainder
from gerry.model.units import Units
from gerry.plurals import count, plural


@dataclass(frozen=True)
class Forced:
    """How much of something every plan has that keeps any locked districts, as counting alone shows."""

    least: int
    reason: str  # the start of a sentence, which goes on ", and the limit is 3."


@dataclass(frozen=True, kw_only=True)
class Constraint:
    """Something that is counted on a real map's plan, and that a rule can cap."""

    key: str  # its name among a score's metrics, as the kind of a fault, and in the browser
    noun: str  # one of what is counted, such as "county split"
    run_version: int  # the first version of the run file that holds it: an older release would ignore the limit
    meaning: str  # a sentence or two for a student
    when_unlimited: str  # a clause that says what is allowed without the limit
    measure: Callable[[Units, np.ndarray], int]  # takes each unit's district, where 0 is none
    forced: Callable[[Units, Remainder], Forced] | None = None  # lets an impossible limit be refused at once
    needs: str | None = None  # a field of `Units` that not every map has
    when_missing: str = ""  # the error for a limit on a map that lacks it

    @property
    def title(self) -> str:
        return plural(self.noun).capitalize()

    @property
    def label(self) -> str:
        """For the box in which the limit is entered."""
        return f"Most {plural(self.noun)}"

    def applies_to(self, units: Units) -> bool:
        return self.needs is None or getattr(units, self.needs) is not None

    def allows(self, found: int, limit: int | None) -> bool:
        return limit is None or found <= limit

    def amount(self, found: int, limit: int | None = None) -> str:
        """Such as "12 county splits (limit 14)"."""
        counted = count(found, self.noun)
        return counted if limit is None else f"{counted} (limit {limit:,})"

    def breach(self, found: int, limit: int) -> str:
        """Such as "12 county splits: 2 over the limit of 10"."""
        return f"{count(found, self.noun)}: {found - limit:,} over the limit of {limit:,}"
