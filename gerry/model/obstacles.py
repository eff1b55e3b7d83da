"""Reasons why no plan can exist, where counting alone already shows it."""

import math
from fractions import Fraction

import numpy as np

from gerry.model.amounts import Amounts, by_district
from gerry.model.contest import Quota
from gerry.model.graph import Graph
from gerry.model.remainder import Remainder, fewest_districts, most_districts
from gerry.model.rules import CONSTRAINTS, Rules
from gerry.model.units import Units
from gerry.plurals import count

NAMED = 3  # the most parts that a message names, and the most units of each


def quota_of(people: np.ndarray, districts: int, tolerance: float) -> Quota:
    """In exact arithmetic, on the tolerance as it is written: 0.01 is one hundredth, and not the float nearest it."""
    ideal = Fraction(int(people.sum()), districts)
    spare = Fraction(repr(tolerance))
    return Quota(people, low=math.ceil(ideal * (1 - spare)), high=math.floor(ideal * (1 + spare)), districts=districts)


def on_grid(graph: Graph, size: int) -> str | None:
    """Each connected part of a grid must make whole districts."""
    sizes = np.bincount(graph.regions)
    misfits = np.flatnonzero(sizes % size)
    if not len(misfits):
        return None
    smallest = misfits[sizes[misfits].argmin()]
    first_cell = int(np.argmax(graph.regions == smallest))
    return (
        f"Under these rules the grid falls into {len(sizes)} parts that do not touch. The part at "
        f"{graph.name(first_cell)} has {sizes[smallest]} of the cells, "
        f"which does not divide into districts of {size}."
    )


def on_map(graph: Graph, population: Amounts, quota: Quota) -> str | None:
    """Why the people cannot be shared out, with the least tolerance at which counting would find nothing wrong."""
    part_people = by_district(graph.regions, quota.people)
    part_units = np.bincount(graph.regions)
    if _fits(quota, part_people, part_units):
        return None

    reason = _reason(graph, population, quota, part_people)
    is_connected = len(part_people) == 1
    tolerance = _least_tolerance(quota, part_people, part_units)
    if tolerance is None:
        remedy = ": use fewer districts" if is_connected else ""
        return f"{reason} No tolerance allows for that{remedy}."
    remedy = ", or fewer districts" if is_connected else ""
    return f"{reason} It takes a tolerance of at least about {100 * tolerance:.2g}% to allow for that{remedy}."


def on_constraints(units: Units, graph: Graph, quota: Quota, rules: Rules) -> str | None:
    """The first limit that is below what every plan is forced to have."""
    return over_limit(units, Remainder.whole(graph, quota), rules)


def over_limit(units: Units, remainder: Remainder, rules: Rules) -> str | None:
    """The first limit that is passed however the `remainder` is drawn."""
    for name, limit in rules.constraints.items():
        constraint = CONSTRAINTS[name]
        if constraint.forced is None:
            continue
        forced = constraint.forced(units, remainder)
        if not constraint.allows(forced.least, limit):
            return f"{forced.reason}, and the limit is {limit:,}."
    return None


def _fits(quota: Quota, part_people: np.ndarray, part_units: np.ndarray) -> bool:
    """Whether every unit fits in a district, and the connected parts can make the right number of districts."""
    if quota.people.max() > quota.high:
        return False
    fewest = fewest_districts(quota, part_people)
    most = most_districts(quota, part_people, part_units)
    return bool((fewest <= most).all() and fewest.sum() <= quota.districts <= most.sum())


def _least_tolerance(quota: Quota, part_people: np.ndarray, part_units: np.ndarray) -> float | None:
    """Try every tolerance of two significant digits, from 10e-9 up to 99e-2."""
    for power in range(-9, -1):
        for digits in range(10, 100):
            tolerance = float(f"{digits}e{power}")
            if _fits(quota_of(quota.people, quota.districts, tolerance), part_people, part_units):
                return tolerance
    return None


def _reason(graph: Graph, population: Amounts, quota: Quota, part_people: np.ndarray) -> str:
    ideal = population.real(int(quota.people.sum())) / quota.districts
    largest = int(quota.people.argmax())
    excess = quota.people[largest] - quota.high
    # Where no whole number of people is within the tolerance, a unit that is one over is not to blame.
    allows_some_size = quota.low <= quota.high
    if excess > (0 if allows_some_size else 1):
        return (
            f"The population of {graph.name(largest)} alone is {population.real(int(quota.people[largest])):,.0f}, "
            f"and an equal share for each district is {ideal:,.0f}."
        )
    if len(part_people) == 1:
        return f"The population does not divide so evenly into {count(quota.districts, 'district')}."
    all_but_the_largest = np.argsort(part_people, kind="stable")[:-1]
    smallest = [
        _name_part(graph, part, population.real(int(part_people[part]))) for part in all_but_the_largest[:NAMED]
    ]
    return (
        f"The map falls into {len(part_people)} parts that do not touch, and they cannot each make whole districts "
        f"of about {ideal:,.0f} people. The smallest: {'; '.join(smallest)}. "
        "Give such a part a neighbour, or leave it out."
    )


def _name_part(graph: Graph, part: int, population: float) -> str:
    units = np.flatnonzero(graph.regions == part)
    names = ", ".join(graph.name(unit) for unit in units[:NAMED])
    if len(units) > NAMED:
        names += f" and {len(units) - NAMED} more"
    return f"{names} (population {population:,.0f})"
