"""How a map measures up against the best one that exists."""

from dataclasses import dataclass

import numpy as np

from gerry.plurals import count
from gerry.search.result import Result


@dataclass(frozen=True)
class Verdict:
    text: str
    proven_best: bool = False
    beaten: bool = False  # whether `best` holds a better map
    geography: bool = False  # whether the most that is possible is proven to be below Nmax


def judge(seats: int | None, best: Result) -> Verdict:
    """`seats` is None where there is no valid map to judge."""
    if best.status == "infeasible":
        return Verdict(f"**No valid map exists:** that is proven. {best.problem.obstacle() or ''}")
    proven = best.status == "optimal"
    nmax = best.problem.counting_bound(best.party)
    geography = best.target is None and best.seats is not None and best.upper_bound < nmax
    forbidden = f" The votes would allow {nmax}, but geography forbids more than {best.upper_bound}." * geography
    if seats is None:
        exists = f" One exists, with {count(best.seats, 'seat')}." if best.seats is not None else ""
        return Verdict(f"**No valid map was found.**{exists}{forbidden}", beaten=bool(exists), geography=geography)

    aim = best.problem.district_count if best.target is None else best.target
    short = -1 if best.seats is None else abs(seats - aim) - abs(best.seats - aim)
    if short > 0:
        rival = "the proven best" if proven else "the best found so far"
        gap = f"{count(short, 'seat')} {'short of' if best.target is None else 'further from the target than'}"
        return Verdict(f"**{gap} {rival},** which is {best.seats}.{forbidden}", beaten=True, geography=geography)
    if seats == best.target:
        return Verdict(f"**On target:** exactly {count(seats, 'seat')}.", proven_best=True)
    if best.target is not None:
        if proven:
            return Verdict(f"**Proven best:** no valid map comes nearer to {best.target}.", proven_best=True)
        return Verdict(f"**Not proven best:** a map nearer to {best.target} may exist.")
    if seats == best.upper_bound:
        text = f"**Proven best:** no valid map gives {best.party} more.{forbidden}"
        return Verdict(text, proven_best=True, geography=geography)
    return Verdict(f"**Not proven best:** up to {best.upper_bound} may be possible.{forbidden}", geography=geography)


def on_map(result: Result, name: str, note: str) -> str:
    """For a run on a real map. `name` is the favoured party's."""
    if result.seats is None:
        found = (
            "**No valid map exists:** that is proven."
            if result.status == "infeasible"
            else "**No valid map was found.**"
        )
        return f"{found} {note}"
    problem = result.problem
    safe = f" above {100 * problem.rules.win_share:g}%" * (problem.rules.win_share > 0.5)
    won = f"**{result.seats} of {count(problem.district_count, 'seat')}{safe} for {name}.**"
    if result.upper_bound == 0:
        return f"{won} It is proven that no valid map gives even one, so there was nothing to aim for."
    if result.status == "optimal":
        return f"{won} Proven best: no valid map gives more."
    gap, bound = count(result.upper_bound - result.seats, "seat"), result.upper_bound
    return f"{won} Not proven best: it is {gap} short of the bound, {bound}. More than {bound} is proven impossible."


def against_sample(result: Result, shares: np.ndarray) -> str:
    """Owns up if chance did better. `shares` are the favoured party's, by sampled plan and district."""
    most = int((shares > result.problem.rules.win_share + 1e-6).sum(axis=1).max())  # they are rounded
    if most <= (-1 if result.seats is None else result.seats):
        return ""
    return f" The search fell short here: a map in the neutral sample gives {most}."
