"""How a map measures up against the best one that exists. The command line and every page say it in these words."""

from dataclasses import dataclass

import numpy as np

from gerry.plurals import count
from gerry.search.result import Result


@dataclass(frozen=True)
class Verdict:
    text: str  # Markdown
    proven_best: bool = False
    beaten: bool = False  # whether `best` holds a better map
    geography: bool = False  # whether the most that is possible is proven to be below Nmax


def _claim(seats: int | None, best: Result, name: str) -> tuple[str, str]:
    """What is known of a map with `seats` that nothing has beaten: a headline, and the rest of the sentence."""
    if best.status == "infeasible":
        return "No valid map exists:", "that is proven."
    if seats is None:
        return "No valid map was found,", "though one may exist."
    if seats == best.target:
        return "On target:", f"exactly {count(seats, 'seat')}."
    if best.target is not None and best.status == "optimal":
        return "Proven best:", f"no valid map comes nearer to {best.target}."
    if best.target is not None:
        return "Not proven best:", f"a map nearer to {best.target} may exist."
    if seats == best.upper_bound:
        return "Proven best:", f"no valid map gives {name} {'more' if seats else 'even one'}."
    return "Not proven best:", f"up to {best.upper_bound} may be possible."


def judge(seats: int | None, best: Result) -> Verdict:
    """For any map of a grid. `seats` is None where there is no valid map to judge."""
    headline, rest = _claim(seats, best, best.party)
    aim, beaten = best.problem.district_count if best.target is None else best.target, False
    if best.status == "infeasible":
        rest += f" {best.problem.obstacle() or ''}"
    elif best.seats is not None and (beaten := seats is None):
        headline, rest = "No valid map was found.", f"One exists, with {count(best.seats, 'seat')}."
    elif best.seats is not None and seats is not None and (beaten := abs(seats - aim) > abs(best.seats - aim)):
        gap = count(abs(seats - aim) - abs(best.seats - aim), "seat")
        rival = "the proven best" if best.status == "optimal" else "the best found so far"
        headline = f"{gap} {'short of' if best.target is None else 'further from the target than'} {rival},"
        rest = f"which is {best.seats}."
    nmax = best.problem.counting_bound(best.party)
    if geography := best.target is None and best.seats is not None and best.upper_bound < nmax:
        rest += f" The votes would allow {nmax}, but geography forbids more than {best.upper_bound}."
    return Verdict(f"**{headline}** {rest}", headline in ("Proven best:", "On target:"), beaten, geography)


def outcome(result: Result, name: str = "") -> str:
    """For a run's own map, without its note. With the favoured party's `name` it is Markdown, for a page."""
    claim, rules = " ".join(_claim(result.seats, result, name or "it")), result.problem.rules
    if result.seats is None:
        return claim
    seats = f"{result.seats} of {count(result.problem.district_count, 'seat')}"
    seats += f" with more than {100 * rules.win_share:g}% of the vote" * (rules.win_share > 0.5)
    elections = len(result.problem.elections)
    each = "" if elections == 1 else " in both elections" if elections == 2 else f" in all {elections} elections"
    if name:
        return f"**{seats} for {name}{each}.** {claim}"
    return f"Party {result.party} wins {seats}{each}. {claim.replace('Proven best', 'Proven optimal')}"


def against_sample(result: Result, shares: np.ndarray) -> str:
    """Owns up if chance did better. `shares` are the favoured party's, by sampled plan and district."""
    most = int((shares > result.problem.rules.win_share + 1e-6).sum(axis=1).max())  # they are rounded
    if most <= (-1 if result.seats is None else result.seats):
        return ""
    return f" The search fell short here: a map in the neutral sample gives {most}."
