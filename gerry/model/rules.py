"""The rules of a problem, in one table. Saved files, flags and the page's address all take their fields from it."""

from dataclasses import dataclass, field, fields
from typing import Any

from gerry.model import checks

GRID, MAP = "grid", "real map"
MANY = (0, 1_000_000)
PARTIES = ("A", "B")
ADJACENCIES = ("rook", "queen", "diagonal")


@dataclass(frozen=True)
class Rule:
    """How one field of `Rules` is checked, and how it is offered."""

    title: str  # starts an error message
    kind: type | tuple[str, ...]  # int, float (a share, below 1), bool, or the choices
    on: tuple[str, ...]  # GRID, MAP or both
    help: str
    least: float = 1
    span: tuple[float, float] | None = None  # that the Real maps page allows; a share is in per cent there
    alias: str = ""  # its name in that page's address, if that differs

    def check(self, value: Any) -> Any:
        if isinstance(self.kind, tuple):
            return checks.one_of(value, self.title, self.kind)
        if self.kind is bool:
            return checks.flag(value, self.title)
        if self.kind is float:
            return checks.share(value, self.title, self.least)
        return checks.whole_number(value, self.title, int(self.least))


def _rule(default: Any, *parts: Any, **more: Any) -> Any:
    """The rules of real maps go by keyword only, so that a grid's can be given in order."""
    rule = Rule(*parts, **more)
    return field(default=default, metadata={"rule": rule}, kw_only=GRID not in rule.on)


_NEIGHBOURS = (
    "Neighbours share an edge (rook), an edge or a corner (queen), "
    "or only a corner (diagonal, which the paper calls queen)."
)


@dataclass(frozen=True)
class Rules:
    """What makes a plan valid, and a seat won. Building one checks every field. None means not given."""

    district_size: int = _rule(5, "District size", int, (GRID,), "Cells in each district (Nc).")
    votes_per_cell: int = _rule(1, "Votes per cell", int, (GRID,), "Voters in each cell (Nv).")
    adjacency: str = _rule("rook", "Adjacency", ADJACENCIES, (GRID, MAP), _NEIGHBOURS)
    periodic: bool = _rule(False, "Periodic", bool, (GRID,), "Join opposite sides of the grid.")
    ties: str = _rule("nobody", "Ties", ("nobody", "favoured"), (GRID,), "Who wins a tied district.")
    districts: int | None = _rule(None, "The number of districts", int, (MAP,), "How many districts.", span=(1, 2_000))
    tolerance: float = _rule(
        0.01, "The tolerance", float, (MAP,), "How far a district may be from an equal population.", 0, (0.0, 50.0)
    )
    win_share: float = _rule(
        0.5, "The winning share", float, (MAP,), "A seat counts above this share of votes.", 0.5, (50.0, 90.0), "safe"
    )
    max_splits: int | None = _rule(
        None, "The limit on splits", int, (MAP,), "The most county splits: a county in n districts is n - 1.", 0, MANY
    )
    max_cut_edges: int | None = _rule(
        None, "The limit on cut edges", int, (MAP,), "The most pairs of neighbours in different districts.", 0, MANY
    )

    def __post_init__(self) -> None:
        for name, rule in RULES.items():
            if (value := getattr(self, name)) is not None or getattr(Rules, name) is not None:
                object.__setattr__(self, name, rule.check(value))

    @property
    def has_constraints(self) -> bool:
        return self.max_splits is not None or self.max_cut_edges is not None

    def on(self, kind: str) -> dict[str, Any]:
        """The rules that are given and apply on a GRID, or on a MAP, by name."""
        return {name: value for name in rules_on(kind) if (value := getattr(self, name)) is not None}


RULES: dict[str, Rule] = {each.name: each.metadata["rule"] for each in fields(Rules)}


def rules_on(kind: str) -> dict[str, Rule]:
    return {name: rule for name, rule in RULES.items() if kind in rule.on}
