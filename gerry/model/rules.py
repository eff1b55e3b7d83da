"""The rules of a problem. Each has its one home here: a field of `Rules`, and for a limit a `Constraint` too.

The validity check, saved files, flags, the page and its address all loop over `RULES` and `CONSTRAINTS`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from gerry.model import checks
from gerry.model.amounts import by_district
from gerry.model.constraints import Constraint, Forced
from gerry.model.graph import count_cut_edges
from gerry.model.remainder import Remainder, fewest_districts
from gerry.model.units import Units
from gerry.plurals import count, listed

GRID = "grid"
MAP = "real map"
PARTIES = ("A", "B")
ADJACENCIES = ("rook", "queen", "diagonal")
LARGEST_LIMIT = 1_000_000  # that the page takes: more than the edges of the largest map


@dataclass(frozen=True, kw_only=True)
class Rule:
    """How one field of `Rules` is checked, and how it is offered."""

    title: str  # starts an error message
    kind: type | tuple[str, ...]  # int, float (a share, below 1), bool, or the choices
    on: tuple[str, ...]  # GRID, MAP or both
    help: str  # for its flag
    least: float = 1
    span: tuple[float, float] | None = None  # that the Real maps page allows; a share is in per cent there
    alias: str = ""  # its name in that page's address, if that differs
    constraint: Constraint | None = None  # what it caps, if it is a limit

    def check(self, value: Any) -> Any:
        if isinstance(self.kind, tuple):
            return checks.one_of(value, self.title, self.kind)
        if self.kind is bool:
            return checks.flag(value, self.title)
        if self.kind is float:
            return checks.share(value, self.title, self.least)
        return checks.whole_number(value, self.title, int(self.least))


def _rule(default: Any, **description: Any) -> Any:
    """A field of `Rules`. Those of real maps go by keyword only, so that a grid's can be given in order."""
    rule = Rule(**description)
    return field(default=default, metadata={"rule": rule}, kw_only=GRID not in rule.on)


def _limit(constraint: Constraint, *, title: str, help: str) -> Any:
    """A field of `Rules` that caps what `constraint` counts. By default there is no cap."""
    span = (0, LARGEST_LIMIT)
    return _rule(None, title=title, kind=int, on=(MAP,), help=help, least=0, span=span, constraint=constraint)


def _county_splits(units: Units, labels: np.ndarray) -> int:
    assert units.counties is not None
    return sum(districts - 1 for districts in units.counties.split_by(labels).values())


def _forced_splits(units: Units, remainder: Remainder) -> Forced:
    """A county lies in each locked district that has a part of it, and in as many more as its open parts need."""
    counties = units.counties
    assert counties is not None
    is_open = remainder.is_open

    # A locked part is what a county has of one locked district.
    county_and_district = np.column_stack([counties.of_unit, remainder.locked_plan])
    locked_parts = np.unique(county_and_district[~is_open], axis=0)
    county_of_locked_part = locked_parts[:, 0]
    districts = np.bincount(county_of_locked_part, minlength=len(counties.names))  # that each county lies in

    # An open part is what a county has of one region. Two such parts cannot share a district.
    county_of_open_unit = counties.of_unit[is_open].astype(np.int64)
    county_and_region = county_of_open_unit * remainder.region_count + remainder.regions  # one number for each pair
    _, first_units, part_of = np.unique(county_and_region, return_index=True, return_inverse=True)
    needed = fewest_districts(remainder.quota, by_district(part_of, remainder.people))
    np.add.at(districts, county_of_open_unit[first_units], needed)

    splits = (districts - 1).clip(0)
    divided = [counties.names[county] for county in np.argsort(-splits, kind="stable") if splits[county]]
    if not divided:
        return Forced(0, "")
    total = int(splits.sum())
    named = listed(divided, most=3)
    if remainder.locked:
        return Forced(
            total, f"However the rest is drawn, there will be at least {count(total, 'county split')} ({named})"
        )
    return Forced(total, f"Counties that cannot fit in one district ({named}) force {count(total, 'split')}")


COUNTY_SPLITS = Constraint(
    key="county_splits",
    noun="county split",
    run_version=3,
    meaning="How often district borders divide counties. A county that lies in three districts counts as two splits.",
    when_unlimited="counties may be split",
    measure=_county_splits,
    forced=_forced_splits,
    needs="counties",
    when_missing="A limit on splits needs counties, and this map has no column `county`. Name one.",
)


def _forced_cut_edges(units: Units, remainder: Remainder) -> Forced:
    """The locked districts' borders are cut, and each district beyond the first in a region takes one more cut."""
    borders = int((~remainder.graph.inner_edges(remainder.locked_plan)).sum())
    least = borders + max(remainder.districts - remainder.region_count, 0)
    if remainder.locked:
        return Forced(least, f"However the rest is drawn, there will be at least {count(least, 'cut edge')}")
    return Forced(least, f"Making {remainder.districts} districts cuts at least {count(least, 'edge')}")


CUT_EDGES = Constraint(
    key="cut_edges",
    noun="cut edge",
    run_version=3,
    meaning="How many pairs of neighbours a district border separates: fewer means tidier districts.",
    when_unlimited="borders may be of any length",
    measure=lambda units, labels: count_cut_edges(units.edges, labels),
    forced=_forced_cut_edges,
)


@dataclass(frozen=True)
class Rules:
    """What makes a plan valid, and a seat won. Building one checks every field. None means not given."""

    district_size: int = _rule(5, title="District size", kind=int, on=(GRID,), help="Cells in each district (Nc).")
    votes_per_cell: int = _rule(1, title="Votes per cell", kind=int, on=(GRID,), help="Voters in each cell (Nv).")
    adjacency: str = _rule(
        "rook",
        title="Adjacency",
        kind=ADJACENCIES,
        on=(GRID, MAP),
        help="Neighbours share an edge (rook), an edge or a corner (queen), "
        "or only a corner (diagonal, which the paper calls queen).",
    )
    periodic: bool = _rule(False, title="Periodic", kind=bool, on=(GRID,), help="Join opposite sides of the grid.")
    ties: str = _rule("nobody", title="Ties", kind=("nobody", "favoured"), on=(GRID,), help="Who wins a tied district.")
    districts: int | None = _rule(
        None,
        title="The number of districts",
        kind=int,
        on=(MAP,),
        help="How many districts.",
        span=(1, 2_000),
    )
    tolerance: float = _rule(
        0.01,
        title="The tolerance",
        kind=float,
        on=(MAP,),
        help="How far a district may be from an equal population.",
        least=0,
        span=(0.0, 50.0),
    )
    win_share: float = _rule(
        0.5,
        title="The winning share",
        kind=float,
        on=(MAP,),
        help="A seat counts above this share of votes.",
        least=0.5,
        span=(50.0, 90.0),
        alias="safe",
    )
    max_splits: int | None = _limit(
        COUNTY_SPLITS,
        title="The limit on splits",
        help="The most county splits: a county in n districts is n - 1.",
    )
    max_cut_edges: int | None = _limit(
        CUT_EDGES,
        title="The limit on cut edges",
        help="The most pairs of neighbours in different districts.",
    )

    def __post_init__(self) -> None:
        for name, rule in RULES.items():
            value = getattr(self, name)
            may_be_left_out = getattr(Rules, name) is None
            if value is None and may_be_left_out:
                continue
            object.__setattr__(self, name, rule.check(value))  # the class is frozen

    def on(self, kind: str) -> dict[str, Any]:
        """The rules that are given and apply on a GRID, or on a MAP, by name."""
        values = {name: getattr(self, name) for name in rules_on(kind)}
        return {name: value for name, value in values.items() if value is not None}

    @property
    def constraints(self) -> dict[str, int]:
        """The limits that are set, by the names of their rules."""
        return {name: limit for name, limit in self.on(MAP).items() if name in CONSTRAINTS}

    @property
    def has_constraints(self) -> bool:
        return bool(self.constraints)

    def with_constraints(self, limits: Mapping[str, int | None]) -> Self:
        """The same rules with these limits, by name, and no others."""
        changes: dict[str, Any] = {name: limits.get(name) for name in CONSTRAINTS}
        return replace(self, **changes)


RULES: dict[str, Rule] = {each.name: each.metadata["rule"] for each in fields(Rules)}
CONSTRAINTS: dict[str, Constraint] = {name: rule.constraint for name, rule in RULES.items() if rule.constraint}


def rules_on(kind: str) -> dict[str, Rule]:
    return {name: rule for name, rule in RULES.items() if kind in rule.on}


def constraints_on(units: Units) -> dict[str, Constraint]:
    """Those that can be measured on this map, by the names of their rules."""
    return {name: constraint for name, constraint in CONSTRAINTS.items() if constraint.applies_to(units)}
