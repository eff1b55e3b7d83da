"""How a map measures up against the best one that exists. The command line and every page say it in these words."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gerry.plurals import agreeing, count
from gerry.search.result import Result
from gerry.wording.results import tail

SHARE_ROUNDING = 1e-6  # a sample holds its shares as float32


@dataclass(frozen=True)
class Verdict:
    text: str  # Markdown
    proven_best: bool = False
    beaten: bool = False  # whether `best` holds a better map
    geography: bool = False  # whether the most that is possible is proven to be below Nmax


class _Claim(NamedTuple):
    headline: str
    rest: str  # of the sentence
    is_best: bool = False


def _claim(seats: int | None, best: Result, name: str, proven: str = "Proven best:") -> _Claim:
    """What is known of a map with `seats` that nothing has beaten. `proven` is the headline for a proof."""
    if best.status == "infeasible":
        return _Claim("No valid map exists:", "that is proven.")
    if seats is None:
        return _Claim("No valid map was found,", "though one may exist.")
    if seats == best.target:
        return _Claim("On target:", f"exactly {count(seats, 'seat')}.", is_best=True)
    if best.target is not None and best.status == "optimal":
        return _Claim(proven, f"no valid map comes nearer to {best.target}.", is_best=True)
    if best.target is not None:
        return _Claim("Not proven best:", f"a map nearer to {best.target} may exist.")
    if seats == best.problem.district_count:
        return _Claim(proven, "that is every seat.", is_best=True)
    if seats == best.upper_bound:
        return _Claim(proven, f"no valid map gives {name} {'more' if seats else 'even one'}.", is_best=True)
    return _Claim("Not proven best:", f"up to {best.upper_bound} may be possible.")


def _shortfall(seats: int | None, best: Result) -> _Claim | None:
    """How far a map with `seats` is behind the best one known, if it is."""
    if best.seats is None:
        return None
    if seats is None:
        return _Claim("No valid map was found.", f"One exists, with {count(best.seats, 'seat')}.")
    aim = best.problem.district_count if best.target is None else best.target
    behind = abs(seats - aim) - abs(best.seats - aim)
    if behind <= 0:
        return None
    relation = "short of" if best.target is None else "further from the target than"
    rival = "the proven best" if best.status == "optimal" else "the best found so far"
    return _Claim(f"{count(behind, 'seat')} {relation} {rival},", f"which is {best.seats}.")


def judge(seats: int | None, best: Result) -> Verdict:
    """For any map of a grid. `seats` is None where there is no valid map to judge."""
    shortfall = _shortfall(seats, best)
    claim = shortfall or _claim(seats, best, best.party)
    text = f"**{claim.headline}** {claim.rest}"
    if best.status == "infeasible":
        text += f" {best.problem.obstacle() or ''}"
    nmax = best.problem.enough_for(best.party)
    geography = best.target is None and best.seats is not None and best.upper_bound < nmax
    if geography:
        text += f" The votes would allow {nmax}, but geography forbids more than {best.upper_bound}."
    return Verdict(text, proven_best=claim.is_best, beaten=shortfall is not None, geography=geography)


def outcome(result: Result, name: str = "", election: str = "") -> str:
    """For a run's own map, without its note. With the favoured party's `name` it is Markdown, for a page."""
    proven = "Proven best:" if name else "Proven optimal:"
    claim = _claim(result.seats, result, name or "it", proven)
    verdict = f"{claim.headline} {claim.rest}"
    if result.seats is None:
        return verdict

    problem = result.problem
    seats = f"{result.seats} of {count(problem.district_count, 'seat')}"
    if problem.rules.win_share > 0.5:
        seats += f" with more than {100 * problem.rules.win_share:g}% of the vote"
    when = _in_elections(len(problem.elections), election)
    if name:
        return f"**{seats} for {name}{when}.** {verdict}"
    return f"Party {result.party} wins {seats}{when}. {verdict}"


def _in_elections(elections: int, first: str) -> str:
    if elections == 1:
        return f" in {first}" if first else ""
    return " in both elections" if elections == 2 else f" in all {elections} elections"


def against_sample(result: Result, shares: np.ndarray) -> str:
    """Owns up if chance did better. `shares` are the favoured party's, by sampled plan and district."""
    wins = shares > result.problem.rules.win_share + SHARE_ROUNDING
    most = int(wins.sum(axis=1).max())
    if result.seats is not None and most <= result.seats:
        return ""
    return f" The search fell short here: a map in the neutral sample gives {most}."


def rarity(by_seats: dict[int, int], seats: int, party: str) -> str:
    """How unusual it is for `party` to win `seats`, among the neutral maps that `by_seats` counts.

    >>> rarity({0: 2000}, 0, "Joly"), rarity({3: 1990, 4: 10}, 4, "Joly")
    ('0 seats for Joly, as in every neutral map.', '4 seats for Joly. 10 of the 2,000 neutral maps give that many.')
    """
    total = sum(by_seats.values())
    start = f"{count(seats, 'seat')} for {party}"
    exactly = by_seats.get(seats, 0)
    if exactly == total:
        return f"{start}, as in every neutral map."
    maps, is_upper = tail(by_seats, seats)
    direction = "more" if is_upper else "fewer"
    if not maps:
        all_of_them = agreeing(total, "the one neutral map", f"any of the {total:,} neutral maps")
        return f"{start}: {direction} than in {all_of_them}."
    verb = agreeing(maps, "gives", "give")
    beyond = f" or {direction}" if maps > exactly else ""
    return f"{start}. {maps:,} of the {total:,} neutral maps {verb} that many{beyond}."


def after_swing(before: tuple[int, int], after: tuple[int, int], parties: tuple[str, str], points: float) -> str:
    """Both parties' seats once the vote has moved by `points` towards the first.

    >>> after_swing((7, 0), (4, 3), ("Coderre", "Joly"), -2)
    'Coderre 4, Joly 3. That is 3 more for Joly.'
    """
    seats = f"{parties[0]} {after[0]}, {parties[1]} {after[1]}."
    helped = 1 if points < 0 else 0
    gain = after[helped] - before[helped]
    if gain:
        return f"{seats} That is {gain} more for {parties[helped]}."
    if points:
        return f"{seats} No seat is gained by {parties[helped]}."
    return seats


def beside_others(party: str, yours: int, neutral: Collection[int], engine: int | None) -> str:
    """A visitor's seats for `party`, beside those that neutral maps and the engine's map give it.

    >>> beside_others("Joly", 4, {2, 3, 4}, 5)
    'For Joly, your map wins 4; neutral maps give 2 to 4; the engine found 5.'
    """
    parts = [f"For {party}, your map wins {yours}"]
    if neutral:
        fewest = min(neutral)
        most = max(neutral)
        parts.append(f"neutral maps give {fewest}" if fewest == most else f"neutral maps give {fewest} to {most}")
    if engine is not None:
        parts.append(f"the engine found {engine}")
    return "; ".join(parts) + "."
