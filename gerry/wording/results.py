"""Results in plain words, for the command line and the dashboard alike."""

from collections.abc import Iterator, Mapping

import numpy as np

from gerry.model.metrics import Score
from gerry.model.problem import Problem
from gerry.model.rules import CONSTRAINTS, Rules
from gerry.plurals import count
from gerry.search.result import STOP_REASONS, Result

METHOD_NAMES = {
    "ising": "the Ising method",
    "exact": "exact search",
    "recom": "recombination",
    "auto": "exact search and recombination",
}
_METRICS = {  # each one's name, the format of its value if that has no sign, and its meaning
    "efficiency_gap": (
        "Efficiency gap",
        "",
        "How many more votes one party wastes than the other, as a share of all votes. "
        "Every losing vote is wasted, and so is every winning vote above half.",
    ),
    "mean_median": ("Mean-median", "", "How much better a party does in the middle district than in the average one."),
    "partisan_bias": (
        "Partisan bias",
        "",
        "How far above half of the seats a party would be if opinion shifted evenly until the vote was tied.",
    ),
    "polsby_popper": ("Polsby-Popper", ".2f", "How round the districts are on average, from 0 for a thread to {best}."),
    "population_deviation": (
        "Population gap",
        ".2%",
        "How far the least equal district is from an equal share of the people.",
    ),
    **{constraint.key: (constraint.title, ",", constraint.meaning) for constraint in CONSTRAINTS.values()},
}


def how_to_win(problem: Problem, favoured: str) -> str:
    """For a grid. `favoured` names whoever the map is drawn for."""
    votes = problem.district_size * problem.votes_per_cell
    tie = "" if votes % 2 else f" A tie goes to {favoured if problem.rules.ties == 'favoured' else 'nobody'}."
    return f"Each district has {count(votes, 'voter')}, and whoever has more of them wins its seat.{tie}"


def provenance(result: Result) -> str:
    method = METHOD_NAMES[result.method]
    if result.updates:
        method += f" ({count(len(result.updates), 'update')})"
    seconds = f"{result.seconds:.1f} s" if result.seconds >= 0.1 else f"{1000 * result.seconds:.0f} ms"
    if result.method == "auto" and not result.problem.is_grid:
        method = "all the methods in turn"
    ending = f"The run ended because {STOP_REASONS[result.stopped]}."
    if result.stopped == "proven" and result.plan is not None:
        ending = (
            "It met its target." if result.seats == result.target else "It ended there: nothing better is possible."
        )
    verb = "Searched" if result.plan is None else "Found"
    return f"{verb} by {method} in {seconds}. {ending}"


def seat_split(score: Score) -> str:
    assert score.seats is not None
    empty = sum(district.share is None for district in score.districts)
    tied = len(score.districts) - sum(score.seats.values()) - empty
    split = f"A wins {count(score.seats['A'], 'seat')} and B wins {score.seats['B']}"
    others = [f"{number} {kind}" for number, kind in ((tied, "tied"), (empty, "without votes")) if number]
    return f"{split}, with {' and '.join(others)}." if others else f"{split}."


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
    digits = next((digits for digits in range(1, 9) if round(100 * share, digits) != 50), 1)
    return f"{share:.{digits}%}"


def tail(by_seats: dict[int, int], seats: int) -> tuple[int, bool]:
    """How many maps lie at least as far from the average as `seats`, on its side, and whether that is the upper."""
    above = sum((seats - won) * plans for won, plans in by_seats.items()) >= 0
    return sum(plans for won, plans in by_seats.items() if (won >= seats if above else won <= seats)), above


def agreement(agree: bool | None) -> str:
    if agree is None:
        return "The sample is too small to tell whether it has settled."
    parts = "Parts of the sample that began from different maps"
    return f"{parts} agree with each other." if agree else f"{parts} do not agree yet, so it is only rough."


def r_hat(value: float | None) -> str:
    return (
        "" if value is None else f"The measure of their agreement, R-hat, is {min(value, 99):.2f}, where 1 is perfect."
    )


def metrics(
    values: dict[str, float | None], on_grid: bool = True, names: tuple[str, str] = ("A", "B")
) -> Iterator[tuple[str, str, str]]:
    """Each metric's name, value and meaning."""
    best = "0.79 for a square (a circle is 1)" if on_grid else "1 for a circle"
    for key, value in values.items():
        name, form, meaning = _METRICS[key]
        if value is None:
            no_border = "a district has no border" if on_grid else "the shapes are not known"
            single = "there is only one district" + " with votes" * (not on_grid)
            text = f"not defined: {no_border if key == 'polsby_popper' else single}"
        else:
            leaning = f"{abs(value):.1%} towards {names[value < 0]}" if value else "0: even"
            text = format(value, form) if form else leaning
        yield name, text, meaning.format(best=best)


def changes(people: np.ndarray, before: np.ndarray, after: np.ndarray) -> str:
    """What a repair did to a plan.

    >>> changes(np.array([10, 30, 60]), np.array([0, 1, 1]), np.array([2, 2, 1]))
    'Filled 1 unpainted unit, population 10. Moved 1 unit, population 30 (30.0% of all), from district 1 to 2.'
    """
    filled, moved = before == 0, (before > 0) & (before != after)
    said = [f"Filled {count(int(filled.sum()), 'unpainted unit')}, population {people[filled].sum():,.0f}."] * int(
        filled.any()
    )
    if not moved.any():
        return " ".join([*said, "Nobody was moved."])
    routes, index = np.unique(np.column_stack([before, after])[moved], axis=0, return_inverse=True)
    route = "from district {} to {}".format(*routes[np.bincount(index, people[moved]).argmax()])
    amount = f"population {people[moved].sum():,.0f} ({people[moved].sum() / people.sum():.1%} of all)"
    way = f", {route}" if len(routes) == 1 else f". The largest move was {route}"
    return " ".join([*said, f"Moved {count(int(moved.sum()), 'unit')}, {amount}{way}."])
