"""A whole run as versioned JSON. `gerry solve --json` prints the same object."""

import json
import math
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.files import records
from gerry.files.sniffing import kind
from gerry.files.tables import decode
from gerry.model import checks
from gerry.model.plans import as_plan
from gerry.model.problem import Problem
from gerry.model.rules import CONSTRAINTS, PARTIES
from gerry.model.validity import find_faults
from gerry.model.workspace import Workspace
from gerry.search.result import CONSTRAINT_TERMS, METHODS, STATUSES, STOP_REASONS, TERMS, Result, Update

FORMAT = "gerry-run"

# The format's versions. A run gets the lowest that can hold it, so that older releases open it.
ON_GRID = 1
ON_MAP = 2
SEVERAL_ELECTIONS = 3  # can also hold a search that gave up
VERSIONS = (ON_GRID, ON_MAP, SEVERAL_ELECTIONS, *(constraint.run_version for constraint in CONSTRAINTS.values()))

# The stored keys, in their order. A new field of Result or Update does not reach the file until it is listed here.
_RESULT_KEYS = (
    "party",
    "target",
    "plan",
    "seats",
    "upper_bound",
    "status",
    "settings",
    "seed",
    "method",
    "stopped",
    "seconds",
    "note",
)
_UPDATE_KEYS = ("number", "weights", "terms", "disconnected", "seats", "objective", "valid", "plan", "dials")

_DAMAGED = "This is not a run that gerry saved, or it is damaged."
_MISMATCHED = "The seats and status in this run do not match its map."


def write_run(result: Result) -> str:
    problem = result.problem
    record: dict[str, Any] = {"format": FORMAT, "version": _lowest_version(result)}
    if problem.is_grid:
        record["problem"] = records.to_record(Workspace.of(problem, result.party, result.target))
    else:
        record["problem"] = records.map_record(problem)
    record |= _fields(result, _RESULT_KEYS)
    record["updates"] = [_fields(update, _UPDATE_KEYS) for update in result.updates]
    if not problem.is_grid:
        record["assignment"] = result.assignment  # for other programs: `read_run` goes by the plan
    return json.dumps(record, separators=(",", ":"), default=lambda array: array.tolist())


def _lowest_version(result: Result) -> int:
    problem = result.problem
    if problem.is_grid:
        return ON_GRID
    needed = [CONSTRAINTS[name].run_version for name in problem.rules.constraints]
    if len(problem.elections) > 1 or result.stopped == "gave_up":
        needed.append(SEVERAL_ELECTIONS)
    return max(needed, default=ON_MAP)


def _fields(source: Result | Update, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: getattr(source, key) for key in keys}


def read_run(source: bytes | str) -> Result:
    """Open a saved run. Its plans are checked again; its proof is taken on trust."""
    content = source.encode(errors="replace") if isinstance(source, str) else source
    size_limit = limits.MAP_FILE if kind(content) == "map run" else limits.UPLOAD
    size_limit.check(len(source) / limits.MEGABYTE, "The file")

    text = source if isinstance(source, str) else decode(source)
    record = records.parse(text, _DAMAGED)
    if record.get("format") != FORMAT:
        raise GerryError(_DAMAGED)
    if record.get("version") not in VERSIONS:
        raise GerryError("This run is in a format that needs a newer version of gerry.")
    try:
        return _read_result(record)
    except GerryError:  # a ValueError too, but one that names its cause
        raise
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError):
        raise GerryError(_DAMAGED) from None


def _read_result(record: dict[str, Any]) -> Result:
    if record["version"] == ON_GRID:
        workspace = records.to_workspace(record["problem"], _DAMAGED)
        problem = workspace.problem()
        party = workspace.party
        target = workspace.seats
    else:
        problem = records.to_problem(record["problem"])
        party = checks.one_of(record["party"], "Party", PARTIES)
        target = None if record["target"] is None else checks.whole_number(record["target"], "Seats")

    status = checks.one_of(record["status"], "The run's status", STATUSES)
    upper_bound = checks.whole_number(record["upper_bound"], "The run's bound")
    plan = _read_valid_plan(problem, record["plan"])
    seats = None if plan is None else problem.seats(plan, party)

    agrees_with_the_map = (seats, party, target) == (record["seats"], record["party"], record["target"])
    status_fits_the_plan = (plan is not None) == (status in ("optimal", "feasible"))
    bound_is_possible = (seats or 0) <= upper_bound <= problem.counting_bound(party)
    short_of_its_proof = status == "optimal" and target is None and seats != upper_bound
    if short_of_its_proof or not (agrees_with_the_map and status_fits_the_plan and bound_is_possible):
        raise GerryError(_MISMATCHED)

    limits.UPDATES.check(len(record["updates"]), "This run")
    return Result(
        problem,
        party=party,
        target=target,
        plan=plan,
        seats=seats,
        upper_bound=upper_bound,
        status=status,
        settings=_read_settings(record["settings"]),
        seed=checks.whole_number(record["seed"], "The run's seed"),
        method=checks.one_of(record["method"], "The run's method", METHODS),
        stopped=checks.one_of(record["stopped"], "The run's reason to stop", STOP_REASONS),
        seconds=_finite(record["seconds"]),
        note=str(record["note"]),
        updates=tuple(_read_update(problem, stored, number) for number, stored in enumerate(record["updates"], 1)),
    )


def _read_valid_plan(problem: Problem, stored: Any) -> np.ndarray | None:
    if stored is None:
        return None
    plan = as_plan(problem, stored)
    faults = find_faults(problem, plan)
    if faults:
        raise GerryError(f"The map in this run is not valid. {faults[0]}")
    return plan


def _read_settings(stored: Any) -> dict[str, Any]:
    if not all(isinstance(value, str | int) for value in stored.values()):
        raise GerryError(_DAMAGED)
    return stored


def _read_update(problem: Problem, stored: dict[str, Any], number: int) -> Update:
    plan = as_plan(problem, stored["plan"])
    objective = _finite(stored["objective"])
    # A constraint has a weight and a term only in a run that had that constraint.
    constraint_terms = {weight: term for weight, term in CONSTRAINT_TERMS.items() if weight in stored["weights"]}
    term_of_weight = TERMS | constraint_terms
    weights = {weight: _finite(stored["weights"][weight]) for weight in term_of_weight}
    terms = {term: _finite(stored["terms"][term]) for term in term_of_weight.values()}
    dials = {name: _finite(value) for name, value in stored.get("dials", {}).items()}
    disconnected = checks.whole_number(stored["disconnected"], "N_dis")
    seats = checks.whole_number(stored["seats"], "N_seat")

    all_positive = all(value > 0 for value in (*weights.values(), *dials.values()))
    if not all_positive or plan.max() > problem.district_count:
        raise GerryError(_DAMAGED)
    return Update(
        number=number,
        weights=weights,
        terms=terms,
        disconnected=disconnected,
        seats=seats,
        objective=objective,
        valid=not find_faults(problem, plan),
        plan=plan,
        dials=dials,
    )


def _finite(value: Any) -> float:
    if not math.isfinite(value):
        raise GerryError(_DAMAGED)
    return float(value)
