"""What the annealer of real maps works on: a map (`PottsModel`), and a plan on it with its running totals (`Spins`).

A district *counts* when the sum of each of the criterion's columns is above 0. Its *shortfall* is what it lacks for
that in its worst column, and is 0 or less once it counts.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gerry.ising.contiguity import UNSEEN, Rings, rings_of
from gerry.model.amounts import by_district
from gerry.model.contest import Quota
from gerry.model.graph import Links, read_only
from gerry.model.problem import Problem
from gerry.model.rules import COUNTY_SPLITS, CUT_EDGES
from gerry.recom.regions import Region, new_region
from gerry.recom.spanning import u32
from gerry.search import ranking
from gerry.search.compiling import inline_kernel, inner_kernel
from gerry.search.criteria import Criterion
from gerry.search.map_constraints import (
    UNCONSTRAINED,
    KernelConstraints,
    by_county_and_district,
    count_splits,
    kernel_constraints,
    refuse_others,
)
from gerry.search.ranking import note_change

# Each of these has a total that `move_unit` keeps, a part in `count_faults` and `overruns`, and a term in `energy.py`.
KEPT_CONSTRAINTS = (COUNTY_SPLITS, CUT_EDGES)

# The places in `Spins.totals`. Plans are ranked by the first three.
FAULTS = ranking.FAULTS  # what `count_faults` gave when the plan was last ranked
COUNTING = ranking.SEATS  # the districts that count
CUT = ranking.COST  # the cut edges of the true map
UNBALANCED = 3  # the districts beyond the tolerance
SPLITS = 4  # the county splits, if they are capped
BORDER = 5  # the cut edges of this map, of which each may stand for several true ones
TOTALS = 6

WORST_RANK = (2**60, 2**60, 2**60)  # any plan beats it
NO_HOME = -1
# Among invalid plans, an unbalanced district or a split too many is as bad as so many cut edges too many, which are
# far easier to shed.
EDGES_PER_FAULT = 20


class PottsModel(NamedTuple):
    """A map, or a coarser copy of it, with all that stays the same while a plan changes.

    The scales make the energy's terms comparable, so that the same weights suit maps of any size.
    """

    links: Links
    true_edges: np.ndarray  # for each link of a unit, the true edges that it stands for
    rings: Rings
    quota: Quota
    constraints: KernelConstraints
    criterion: Criterion
    home: np.ndarray  # for a repair: the district in which each unit was drawn, or NO_HOME
    person_scale: float  # one person, as a share of an average unit's people
    edge_scale: float  # one true edge, as a share of those that an average link stands for
    county_scales: np.ndarray  # one person, as a share of each county, or of a district if that is smaller


class Spins(NamedTuple):
    """A plan, with everything that a move's cost is read from, and the best plan that it has been."""

    labels: np.ndarray  # each unit's district, from 0
    totals: np.ndarray

    # For each district.
    people: np.ndarray
    sums: np.ndarray  # a row with the sum of each column
    shortfalls: np.ndarray
    pulls: np.ndarray  # how hard it is pulled towards counting, or if negative pushed away from it
    by_promise: np.ndarray  # the districts, the one with the least shortfall first

    # For each county and district. The part of a county that lies in one district is a *piece*.
    piece_units: np.ndarray
    piece_people: np.ndarray

    # The edges, with the cut ones first, so that a random one of those is drawn in one step.
    edge_order: np.ndarray
    edge_places: np.ndarray  # of each edge in that order

    best_rank: np.ndarray
    best_labels: np.ndarray
    changed: np.ndarray  # how many units have moved since the best plan, and then which
    has_changed: np.ndarray  # for each unit, whether it is among those

    # Scratch, for the test of contiguity and for redrawing two districts.
    marks: np.ndarray
    queue: np.ndarray
    region: Region


def check_constraints(problem: Problem) -> None:
    """Refuse a problem with a constraint that the annealer does not know."""
    refuse_others(problem.rules, KEPT_CONSTRAINTS, "annealing")


def model_of(problem: Problem, criterion: Criterion) -> PottsModel:
    """The model of the true map."""
    check_constraints(problem)
    return new_model(problem.graph.links, problem.quota, kernel_constraints(problem), criterion)


def new_model(
    links: Links,
    quota: Quota,
    constraints: KernelConstraints,
    criterion: Criterion,
    *,
    edge_counts: np.ndarray | None = None,
    home: np.ndarray | None = None,
) -> PottsModel:
    """The model of any map. By default each edge stands for one true edge, and no unit has a home."""
    units = len(quota.people)
    if edge_counts is None:
        edge_counts = np.ones(len(links.edges), np.int32)
    if home is None:
        home = np.full(units, NO_HOME, np.int32)
    everyone = int(quota.people.sum())
    district_people = max(everyone / quota.districts, 1)
    county_people = by_district(constraints.counties, quota.people)
    return PottsModel(
        links=links,
        true_edges=edge_counts[links.numbers],
        rings=rings_of(links),
        quota=quota._replace(people=read_only(quota.people)),  # numba would compile anew for a writeable array
        constraints=constraints,
        criterion=criterion,
        home=home,
        person_scale=units / everyone,
        edge_scale=len(edge_counts) / max(int(edge_counts.sum()), 1),
        county_scales=1 / county_people.clip(1, district_people),
    )


def spins_of(model: PottsModel, labels: np.ndarray) -> Spins:
    """Add up a plan's totals from nothing. From then on `move_unit` keeps them."""
    labels = labels.astype(np.int32)
    quota = model.quota
    edges = model.links.edges

    people = by_district(labels, quota.people)
    sums = np.column_stack([by_district(labels, column) for column in model.criterion.columns.T])
    shortfalls = ((1 - sums) * model.criterion.scales).max(axis=1)  # a whole number above 0 is at least 1
    piece_units = by_county_and_district(model.constraints.counties, labels)

    is_cut = labels[edges[:, 0]] != labels[edges[:, 1]]
    edge_order = np.argsort(~is_cut, kind="stable").astype(np.int32)
    edge_places = np.empty(len(edges), dtype=np.int32)
    edge_places[edge_order] = np.arange(len(edges))

    totals = np.zeros(TOTALS, dtype=np.int64)
    totals[COUNTING] = (shortfalls <= 0).sum()
    totals[CUT] = model.true_edges[is_cut[model.links.numbers]].sum() // 2  # an edge is a link of both its units
    totals[UNBALANCED] = ((people < quota.low) | (people > quota.high)).sum()
    totals[BORDER] = is_cut.sum()
    if model.constraints.max_splits < UNCONSTRAINED:
        totals[SPLITS] = count_splits(piece_units)

    return Spins(
        labels=labels,
        totals=totals,
        people=people,
        sums=sums,
        shortfalls=shortfalls,
        pulls=np.zeros(len(people)),
        by_promise=np.argsort(shortfalls, kind="stable"),
        piece_units=piece_units,
        piece_people=by_county_and_district(model.constraints.counties, labels, quota.people),
        edge_order=edge_order,
        edge_places=edge_places,
        best_rank=np.array(WORST_RANK, dtype=np.int64),
        best_labels=labels.copy(),
        changed=np.zeros(len(labels) + 1, dtype=np.int32),
        has_changed=np.zeros(len(labels), dtype=np.bool_),
        marks=np.full(len(labels), UNSEEN, dtype=np.int8),
        queue=np.empty(len(labels), dtype=np.int32),
        region=new_region(model.links),
    )


@inline_kernel
def shortfall_after(model: PottsModel, spins: Spins, district: Any, unit: Any, sign: int) -> float:
    """The district's shortfall if the unit joined it (`sign` is 1) or left it (-1)."""
    columns, scales = model.criterion
    worst = -np.inf
    for column in range(len(scales)):
        total = spins.sums[district, column] + sign * columns[unit, column]
        worst = max(worst, (1 - total) * scales[column])
    return worst


@inner_kernel
def move_unit(model: PottsModel, spins: Spins, unit: Any, target: Any) -> None:
    """Give the unit to the `target` district, and bring every total up to date."""
    source = u32(spins.labels[unit])
    _move_border(model, spins, unit, source, target)
    spins.labels[unit] = target
    _tally(model, spins, source, unit, -1)
    _tally(model, spins, target, unit, 1)
    note_change(spins.changed, spins.has_changed, unit)


@inline_kernel
def _move_border(model: PottsModel, spins: Spins, unit: Any, source: Any, target: Any) -> None:
    """The unit's edges into its old district become cut, and those into its new one cease to be."""
    links = model.links
    totals = spins.totals
    for link in range(links.starts[unit], links.starts[unit + 1]):
        district = u32(spins.labels[u32(links.others[u32(link)])])
        if district == source:
            sign = 1
            place = totals[BORDER]  # just after the cut edges
        elif district == target:
            sign = -1
            place = totals[BORDER] - 1  # the last of the cut edges
        else:
            continue

        # Swap the edge into that place, and then move the end of the cut edges across it.
        edge = u32(links.numbers[u32(link)])
        displaced = u32(spins.edge_order[u32(place)])
        vacated = spins.edge_places[edge]
        spins.edge_order[u32(place)] = edge
        spins.edge_order[u32(vacated)] = displaced
        spins.edge_places[displaced] = vacated
        spins.edge_places[edge] = place
        totals[BORDER] += sign
        totals[CUT] += sign * model.true_edges[u32(link)]


@inline_kernel
def _tally(model: PottsModel, spins: Spins, district: Any, unit: Any, sign: int) -> None:
    """Add the unit to the district's sums (`sign` is 1), or take it from them (-1)."""
    quota = model.quota
    totals = spins.totals
    people = sign * quota.people[unit]

    was_balanced = quota.low <= spins.people[district] <= quota.high
    spins.people[district] += people
    is_balanced = quota.low <= spins.people[district] <= quota.high
    totals[UNBALANCED] += np.int64(was_balanced) - np.int64(is_balanced)

    counted = spins.shortfalls[district] <= 0
    spins.shortfalls[district] = shortfall_after(model, spins, district, unit, sign)
    counts = spins.shortfalls[district] <= 0
    totals[COUNTING] += np.int64(counts) - np.int64(counted)
    for column in range(len(model.criterion.scales)):
        spins.sums[district, column] += sign * model.criterion.columns[unit, column]

    if model.constraints.max_splits < UNCONSTRAINED:
        county = u32(model.constraints.counties[unit])
        had_piece = spins.piece_units[county, district] > 0
        spins.piece_units[county, district] += sign
        spins.piece_people[county, district] += people
        has_piece = spins.piece_units[county, district] > 0
        totals[SPLITS] += np.int64(has_piece) - np.int64(had_piece)


@inline_kernel
def count_faults(model: PottsModel, spins: Spins) -> int:
    """How badly the plan breaks the rules: 0 if it is valid."""
    totals = spins.totals
    extra_splits = max(totals[SPLITS] - model.constraints.max_splits, 0)
    extra_edges = max(totals[CUT] - model.constraints.max_cut_edges, 0)
    return EDGES_PER_FAULT * (totals[UNBALANCED] + extra_splits) + extra_edges


@dataclass(frozen=True, kw_only=True)
class Overrun:
    """How far a plan is over one cap."""

    term: str  # its name among an update's terms
    cap: int
    excess: int  # 0 within the cap
    severity: float  # the same, on a scale on which one split too many is 1


def overruns(model: PottsModel, spins: Spins) -> list[Overrun]:
    """One for each constraint that is set."""
    max_splits = model.constraints.max_splits
    extra_splits = max(int(spins.totals[SPLITS]) - max_splits, 0)

    max_cut_edges = model.constraints.max_cut_edges
    cut_edges = int(spins.totals[CUT])
    extra_edges = max(cut_edges - max_cut_edges, 0)
    extra_per_cent = 100 * extra_edges / (cut_edges + 1)

    found = [
        Overrun(term="H_split", cap=max_splits, excess=extra_splits, severity=extra_splits),
        Overrun(term="H_cut", cap=max_cut_edges, excess=extra_edges, severity=extra_per_cent),
    ]
    return [overrun for overrun in found if overrun.cap < UNCONSTRAINED]
