"""How far a plan that a round ended with is from the rules, and from its goal. Rounds are compared by this."""

import math
from dataclasses import dataclass

import numpy as np

from gerry.ising.spins import CUT, UNBALANCED, PottsModel, overruns, spins_of

NEAR = 0.02  # the shortfall, as a share of all that a district has, that is taken as half way to counting
UNBALANCED_SEVERITY = 0.1  # added for each district beyond the tolerance, so that even the narrowest miss shows

# A plan is far from valid when so many of its districts are unbalanced, or it is so far over a cap. A few too many
# are never far, or a small map or a low cap would be given up at once.
FAR_SHARE_OF_DISTRICTS = 0.25
FAR_SHARE_OF_CAP = 0.5
NEVER_FAR = 4


@dataclass(frozen=True, kw_only=True)
class Miss:
    """How far a plan is from the rules, and from having some number of districts that count."""

    terms: dict[str, float]  # as an update reports them
    rules: float  # 0 for a valid plan; a sum of logarithms, so that there is a slope however far it is
    shortfall: float  # of that many districts together, in multiples of NEAR
    far: bool  # whether it is so far from valid that a search which gets no nearer should give up

    @property
    def total(self) -> float:
        return self.rules + math.log1p(self.shortfall)


def measure_miss(model: PottsModel, labels: np.ndarray, goal: int) -> Miss:
    """How far the plan is from being valid with `goal` districts that count."""
    spins = spins_of(model, labels)
    quota = model.quota
    units_per_district = len(labels) / quota.districts  # all that a district has, on the model's scales

    beyond = np.maximum(quota.low - spins.people, spins.people - quota.high)
    excess = beyond.clip(0) * model.person_scale
    unbalanced = int(spins.totals[UNBALANCED])
    most_promising = np.sort(spins.shortfalls)[:goal]
    shortfall = float(most_promising.clip(0).sum())

    terms = {
        "H_cst1": float(excess.sum() + excess @ excess),
        "H_cst2": 0.0,
        "H_gerr": shortfall,
        "H_rook": float(spins.totals[CUT]),
    }
    excess_per_cent = 100 * excess.sum() / units_per_district
    severities = [excess_per_cent + UNBALANCED_SEVERITY * unbalanced]
    far = unbalanced > max(NEVER_FAR, FAR_SHARE_OF_DISTRICTS * quota.districts)
    for overrun in overruns(model, spins):
        terms[overrun.term] = float(overrun.excess)
        severities.append(overrun.severity)
        far |= overrun.excess > max(NEVER_FAR, FAR_SHARE_OF_CAP * overrun.cap)

    return Miss(
        terms=terms,
        rules=sum(math.log1p(severity) for severity in severities),
        shortfall=shortfall / units_per_district / NEAR,
        far=far,
    )
