"""Reasons why no plan can exist that counting people already shows."""

import math
from fractions import Fraction

import numpy as np

from gerry.model.amounts import Amounts, by_district
from gerry.model.contest import Quota
from gerry.model.graph import Graph, MapGraph
from gerry.model.rules import CONSTRAINTS, Rules
from gerry.plurals import count

NAMED = 3  # parts, and units of each


def quota_of(people: np.ndarray, districts: int, tolerance: float) -> Quota:
    """In exact arithmetic, on the tolerance as it is written."""
    ideal, spare = Fraction(int(people.sum()), districts), Fraction(repr(tolerance))
    return Quota(people, math.ceil(ideal * (1 - spare)), math.floor(ideal * (1 + spare)), districts)


def on_grid(graph: Graph, size: int) -> str | None:
    sizes = np.bincount(graph.regions)
    misfits = np.flatnonzero(sizes % size)
    if not len(misfits):
        return None
    island = misfits[sizes[misfits].argmin()]
    return (
        f"Under these rules the grid falls into {len(sizes)} parts that do not touch. The part at "
        f"{graph.name(int(np.argmax(graph.regions == island)))} has {sizes[island]} of the cells, "
        f"which does not divide into districts of {size}."
    )


def on_map(graph: Graph, population: Amounts, quota: Quota) -> str | None:
    """With the least tolerance at which counting would find nothing wrong."""
    people, districts = quota.people, quota.districts
    parts, units = by_district(graph.regions, people), np.bincount(graph.regions)

    def fits(quota: Quota) -> bool:
        fewest = np.maximum(1, -(-parts // max(quota.high, 1)))
        most = np.minimum(units, parts // max(quota.low, 1))
        return people.max() <= quota.high and (fewest <= most).all() and fewest.sum() <= districts <= most.sum()

    if fits(quota):
        return None
    ideal = population.real(int(people.sum())) / districts
    if people.max() > quota.high and (people.max() > quota.high + 1 or quota.low <= quota.high):
        unit = int(people.argmax())
        reason = (
            f"The population of {graph.name(unit)} alone is {population.real(int(people[unit])):,.0f}, "
            f"and an equal share for each district is {ideal:,.0f}."
        )
    elif len(parts) > 1:
        small = [np.flatnonzero(graph.regions == part) for part in np.argsort(parts, kind="stable")[:-1][:NAMED]]
        named = "; ".join(
            ", ".join(graph.name(unit) for unit in part[:NAMED])
            + f" and {len(part) - NAMED} more" * (len(part) > NAMED)
            + f" (population {population.real(int(people[part].sum())):,.0f})"
            for part in small
        )
        reason = (
            f"The map falls into {len(parts)} parts that do not touch, and they cannot each make whole districts "
            f"of about {ideal:,.0f} people. The smallest: {named}. Give such a part a neighbour, or leave it out."
        )
    else:
        reason = f"The population does not divide so evenly into {count(districts, 'district')}."
    for digits in range(8, 0, -1):
        for tolerance in (float(f"{lead}e-{digits + 1}") for lead in range(10, 100)):
            if fits(quota_of(people, districts, tolerance)):
                needed = f"It takes a tolerance of at least about {100 * tolerance:.2g}% to allow for that"
                return f"{reason} {needed}{'' if len(parts) > 1 else ', or fewer districts'}."
    return f"{reason} No tolerance allows for that{'' if len(parts) > 1 else ': use fewer districts'}."


def on_constraints(graph: MapGraph, quota: Quota, rules: Rules) -> str | None:
    for name, limit in rules.constraints.items():
        constraint = CONSTRAINTS[name]
        if constraint.forced is None:
            continue
        forced = constraint.forced(graph, quota)
        if not constraint.allows(forced.least, limit):
            return f"{forced.reason}, and the limit is {limit}."
    return None
