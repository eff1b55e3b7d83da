"""How a map measures up against the best one that exists. The command line and every page say it in these words."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from gerry.plurals import count
from gerry.search.result import Result
from gerry.wording.results import tail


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
    if seats == best.problem.district_count:
        return "Proven best:", "that is every seat."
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
    nmax = best.problem.enough_for(best.party)
    if geography := best.target is None and best.seats is not None and best.upper_bound < nmax:
        rest += f" The votes would allow {nmax}, but geography forbids more than {best.upper_bound}."
    return Verdict(f"**{headline}** {rest}", headline in ("Proven best:", "On target:"), beaten, geography)


def outcome(result: Result, name: str = "", election: str = "") -> str:
    """For a run's own map, without its note. With the favoured party's `name` it is Markdown, for a page."""
    claim, rules = " ".join(_claim(result.seats, result, name or "it")), result.problem.rules
    if result.seats is None:
        return claim
    seats = f"{result.seats} of {count(result.problem.district_count, 'seat')}"
    seats += f" with more than {100 * rules.win_share:g}% of the vote" * (rules.win_share > 0.5)
    elections = len(result.problem.elections)
    each = {1: election and f" in {election}", 2: " in both elections"}.get(elections, f" in all {elections} elections")
    if name:
        return f"**{seats} for {name}{each}.** {claim}"
    return f"Party {result.party} wins {seats}{each}. {claim.replace('Proven best', 'Proven optimal')}"


def against_sample(result: Result, shares: np.ndarray) -> str:
    """Owns up if chance did better. `shares` are the favoured party's, by sampled plan and district."""
    most = int((shares > result.problem.rules.win_share + 1e-6).sum(axis=1).max())  # they are rounded
    if most <= (-1 if result.seats is None else result.seats):
        return ""
    return f" The search fell short here: a map in the neutral sample gives {most}."


def rarity(by_seats: dict[int, int], seats: int, party: str) -> str:
    """How unusual it is for `party` to win `seats`, among the neutral maps that `by_seats` counts.

    >>> rarity({0: 2000}, 0, "Joly"), rarity({3: 1990, 4: 10}, 4, "Joly")
    ('0 seats for Joly, as in every neutral map.', '4 seats for Joly. 10 of the 2,000 neutral maps give that many.')
    """
    (maps, more), total, start = tail(by_seats, seats), sum(by_seats.values()), f"{count(seats, 'seat')} for {party}"
    if by_seats.get(seats) == total:
        return f"{start}, as in every neutral map."
    if not maps:
        return f"{start}: {'more' if more else 'fewer'} than in any of the {total:,} neutral maps."
    beyond = (" or more" if more else " or fewer") * (maps > by_seats.get(seats, 0))
    return f"{start}. {maps:,} of the {total:,} neutral maps give{'s' * (maps == 1)} that many{beyond}."


def after_swing(before: tuple[int, int], after: tuple[int, int], parties: tuple[str, str], points: float) -> str:
    """Both parties' seats once the vote has moved by `points` towards the first.

    >>> after_swing((7, 0), (4, 3), ("Coderre", "Joly"), -2)
    'Coderre 4, Joly 3. That is 3 more for Joly.'
    """
    seats, helped = f"{parties[0]} {after[0]}, {parties[1]} {after[1]}.", int(points < 0)
    if gain := after[helped] - before[helped]:
        return f"{seats} That is {gain} more for {parties[helped]}."
    return seats + f" No seat is gained by {parties[helped]}." * bool(points)


def beside_others(party: str, yours: int, neutral: Collection[int], engine: int | None) -> str:
    """A visitor's seats for `party`, beside those that neutral maps and the engine's map give it.

    >>> beside_others("Joly", 4, {2, 3, 4}, 5)
    'For Joly, your map wins 4; neutral maps give 2 to 4; the engine found 5.'
    """
    parts = [f"For {party}, your map wins {yours}"]
    if neutral:
        parts.append(f"neutral maps give {' to '.join(map(str, sorted({min(neutral), max(neutral)})))}")
    return "; ".join(parts + [f"the engine found {engine}"] * (engine is not None)) + "."
