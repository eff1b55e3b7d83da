"""Results in plain words, for the command line and the dashboard alike."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from gerry.model.metrics import Score
from gerry.model.problem import Problem
from gerry.model.rules import CONSTRAINTS, Rules
from gerry.plurals import count, listed
from gerry.search.result import STOP_REASONS, Result

METHOD_NAMES = {
    "ising": "the Ising method",
    "exact": "exact search",
    "recom": "recombination",
    "auto": "exact search and recombination",
}


class _Metric(NamedTuple):
    title: str
    meaning: str
    form: str | None = None  # the format of its value; None if its sign says which party it favours


_METRICS = {
    "efficiency_gap": _Metric(
        "Efficiency gap",
        "How many more votes one party wastes than the other, as a share of all votes. "
        "Every losing vote is wasted, and so is every winning vote above half.",
    ),
    "mean_median": _Metric(
        "Mean-median", "How much better a party does in the middle district than in the average one."
    ),
    "partisan_bias": _Metric(
        "Partisan bias",
        "How far above half of the seats a party would be if opinion shifted evenly until the vote was tied.",
    ),
    "polsby_popper": _Metric(
        "Polsby-Popper",
        "How round the districts are on average, from 0 for a thread to {roundest}.",
        form=".2f",
    ),
    "population_deviation": _Metric(
        "Population gap",
        "How far the least equal district is from an equal share of the people.",
        form=".2%",
    ),
    **{each.key: _Metric(each.title, each.meaning, form=",") for each in CONSTRAINTS.values()},
}


def how_to_win(problem: Problem, favoured: str) -> str:
    """For a grid. `favoured` names whoever the map is drawn for."""
    votes = problem.district_size * problem.votes_per_cell
    words = f"Each district has {count(votes, 'voter')}, and whoever has more of them wins its seat."
    can_tie = votes % 2 == 0
    if can_tie:
        words += f" A tie goes to {favoured if problem.rules.ties == 'favoured' else 'nobody'}."
    return words


def provenance(result: Result) -> str:
    """Which method made a result, how long it took, and why it ended."""
    verb = "Searched" if result.plan is None else "Found"
    seconds = f"{result.seconds:.1f} s" if result.seconds >= 0.1 else f"{1000 * result.seconds:.0f} ms"
    return f"{verb} by {_method(result)} in {seconds}. {_ending(result)}"


def _method(result: Result) -> str:
    if result.method == "auto" and not result.problem.is_grid:
        return "all the methods in turn"
    name = METHOD_NAMES[result.method]
    return f"{name} ({count(len(result.updates), 'update')})" if result.updates else name


def _ending(result: Result) -> str:
    if result.stopped != "proven" or result.plan is None:
        return f"The run ended because {STOP_REASONS[result.stopped]}."
    if result.seats == result.target:
        return "It met its target."
    return "It ended there: nothing better is possible."


def seat_split(score: Score) -> str:
    assert score.seats is not None
    empty = sum(district.share is None for district in score.districts)
    tied = len(score.districts) - sum(score.seats.values()) - empty
    others = []
    if tied:
        others.append(f"{tied} tied")
    if empty:
        others.append(f"{empty} without votes")
    split = f"A wins {count(score.seats['A'], 'seat')} and B wins {score.seats['B']}"
    return f"{split}, with {listed(others)}." if others else f"{split}."


def against_limits(metrics: Mapping[str, float | None], rules: Rules) -> list[str]:
    """Each of a plan's metrics that a rule can cap, beside its limit if it has one.

    >>> against_limits({"county_splits": 12, "cut_edges": 600}, Rules(max_cut_edges=604))
    ['12 county splits', '600 cut edges (limit 604)']
    """
    amounts = []
    for name, constraint in CONSTRAINTS.items():
        found = metrics.get(constraint.key)
        if found is not None:
            amounts.append(constraint.amount(int(found), rules.constraints.get(name)))
    return amounts


def winning_share(share: float) -> str:
    """With enough digits that a win does not look like a tie.

    >>> winning_share(0.5312), winning_share(0.50004)
    ('53.1%', '50.004%')
    """
    for digits in range(1, 9):
        if round(100 * share, digits) != 50:
            return f"{share:.{digits}%}"
    return f"{share:.1%}"


def tail(by_seats: dict[int, int], seats: int) -> tuple[int, bool]:
    """How many maps lie at least as far from the average as `seats`, on its side, and whether that is the upper."""
    all_plans = sum(by_seats.values())
    all_seats = sum(won * plans for won, plans in by_seats.items())
    is_upper = seats * all_plans >= all_seats  # in integers, as a census may be too large for a float
    if is_upper:
        return sum(plans for won, plans in by_seats.items() if won >= seats), True
    return sum(plans for won, plans in by_seats.items() if won <= seats), False


def agreement(agree: bool | None) -> str:
    if agree is None:
        return "The sample is too small to tell whether it has settled."
    parts = "Parts of the sample that began from different maps"
    return f"{parts} agree with each other." if agree else f"{parts} do not agree yet, so it is only rough."


def r_hat(value: float | None) -> str:
    if value is None:
        return ""
    shown = min(value, 99)  # it is infinite where the chains never move
    return f"The measure of their agreement, R-hat, is {shown:.2f}, where 1 is perfect."


def metrics(
    values: dict[str, float | None], on_grid: bool = True, names: tuple[str, str] = ("A", "B")
) -> Iterator[tuple[str, str, str]]:
    """Each metric's name, value and meaning."""
    roundest = "0.79 for a square (a circle is 1)" if on_grid else "1 for a circle"
    for key, value in values.items():
        metric = _METRICS[key]
        if value is None:
            text = f"not defined: {_why_undefined(key, on_grid)}"
        elif metric.form:
            text = format(value, metric.form)
        else:
            text = _leaning(value, names)
        yield metric.title, text, metric.meaning.format(roundest=roundest)


def _why_undefined(key: str, on_grid: bool) -> str:
    if key == "polsby_popper":
        return "a district has no border" if on_grid else "the shapes are not known"
    return "there is only one district" if on_grid else "there is only one district with votes"


def _leaning(value: float, names: tuple[str, str]) -> str:
    if value == 0:
        return "0: even"
    favoured = names[0] if value > 0 else names[1]
    return f"{abs(value):.1%} towards {favoured}"


def changes(people: np.ndarray, before: np.ndarray, after: np.ndarray) -> str:
    """What a repair did to a plan.

    >>> changes(np.array([10, 30, 60]), np.array([0, 1, 1]), np.array([2, 2, 1]))
    'Filled 1 unpainted unit, population 10. Moved 1 unit, population 30 (30.0% of all), from district 1 to 2.'
    """
    moves = _moves(people, before, after)
    filled = before == 0
    if not filled.any():
        return moves
    return f"Filled {count(int(filled.sum()), 'unpainted unit')}, population {people[filled].sum():,.0f}. {moves}"


def _moves(people: np.ndarray, before: np.ndarray, after: np.ndarray) -> str:
    moved = (before > 0) & (before != after)
    if not moved.any():
        return "Nobody was moved."
    population = people[moved].sum()
    amount = f"{count(int(moved.sum()), 'unit')}, population {population:,.0f} ({population / people.sum():.1%} of all)"
    routes, route_of = np.unique(np.column_stack([before, after])[moved], axis=0, return_inverse=True)
    source, destination = routes[np.bincount(route_of, weights=people[moved]).argmax()]
    route = f"from district {source} to {destination}"
    if len(routes) == 1:
        return f"Moved {amount}, {route}."
    return f"Moved {amount}. The largest move was {route}."
