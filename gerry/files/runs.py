"""A whole run as versioned JSON. `gerry solve --json` prints the same object."""

import json
import math
from collections.abc import Callable
from functools import partial
from typing import Any

from gerry import limits
from gerry.errors import GerryError
from gerry.files import records
from gerry.files.sniffing import kind
from gerry.files.tables import decode
from gerry.model import checks
from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.model.validity import as_plan, find_faults
from gerry.model.workspace import Workspace
from gerry.search.result import LIMIT_TERMS, METHODS, STATUSES, STOP_REASONS, TERMS, Result, Update

FORMAT = "gerry-run"
ON_GRID, ON_MAP, WITHIN_RULES = 1, 2, 3  # the format's versions. A run gets the lowest that can hold it.
_DAMAGED = "This is not a run that gerry saved, or it is damaged."


def _finite(value: Any) -> float:
    if not math.isfinite(value):
        raise GerryError(_DAMAGED)
    return float(value)


# The stored keys. A new field of Result or Update does not reach the file until it is listed here.
_CHECKED = ("party", "target", "plan", "seats", "upper_bound", "status", "settings")  # against each other
_READERS: dict[str, Callable[[Any], Any]] = {
    "seed": partial(checks.whole_number, name="The run's seed"),
    "method": partial(checks.one_of, name="The run's method", choices=METHODS),
    "stopped": partial(checks.one_of, name="The run's reason to stop", choices=STOP_REASONS),
    "seconds": _finite,
    "note": str,
}
_UPDATE_KEYS = ("number", "weights", "terms", "disconnected", "seats", "objective", "valid", "plan", "dials")


def write_run(result: Result) -> str:
    problem = result.problem
    newer = problem.rules.has_constraints or len(problem.elections) > 1 or result.stopped == "gave_up"
    version = ON_GRID if problem.is_grid else WITHIN_RULES if newer else ON_MAP
    record: dict[str, Any] = {"format": FORMAT, "version": version}
    if problem.is_grid:
        record["problem"] = records.to_record(Workspace.of(problem, result.party, result.target))
    else:
        record["problem"] = records.map_record(problem)
    record |= {key: getattr(result, key) for key in (*_CHECKED, *_READERS)}
    record["updates"] = [{key: getattr(update, key) for key in _UPDATE_KEYS} for update in result.updates]
    record |= {} if problem.is_grid else {"assignment": result.assignment}
    return json.dumps(record, separators=(",", ":"), default=lambda array: array.tolist())


def read_run(source: bytes | str) -> Result:
    """Open a saved run. Its plans are checked again; its proof is taken on trust."""
    on_map = kind(source.encode(errors="replace") if isinstance(source, str) else source) == "map run"
    (limits.MAP_FILE if on_map else limits.UPLOAD).check(len(source) / limits.MEGABYTE, "The file")
    record = records.parse(source if isinstance(source, str) else decode(source), _DAMAGED)
    if record.get("format") != FORMAT:
        raise GerryError(_DAMAGED)
    if record.get("version") not in (ON_GRID, ON_MAP, WITHIN_RULES):
        raise GerryError("This run is in a format that needs a newer version of gerry.")
    try:
        return _result(record)
    except GerryError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError):
        raise GerryError(_DAMAGED) from None


def _result(record: dict[str, Any]) -> Result:
    if record["version"] == ON_GRID:
        workspace = records.to_workspace(record["problem"], _DAMAGED)
        problem, party, target = workspace.problem(), workspace.party, workspace.seats
    else:
        problem, party = records.to_problem(record["problem"]), checks.one_of(record["party"], "Party", PARTIES)
        target = None if record["target"] is None else checks.whole_number(record["target"], "Seats")
    status = checks.one_of(record["status"], "The run's status", STATUSES)
    bound = checks.whole_number(record["upper_bound"], "The run's bound")
    plan = seats = None
    if record["plan"] is not None:
        plan = as_plan(problem, record["plan"])
        if faults := find_faults(problem, plan):
            raise GerryError(f"The map in this run is not valid. {faults[0]}")
        seats = problem.seats(plan, party)
    short_of_its_proof = status == "optimal" and target is None and seats != bound
    if (
        (seats, party, target) != (record["seats"], record["party"], record["target"])
        or (plan is not None) != (status in ("optimal", "feasible"))
        or not (seats or 0) <= bound <= problem.counting_bound(party)
        or short_of_its_proof
    ):
        raise GerryError("The seats and status in this run do not match its map.")
    limits.UPDATES.check(len(record["updates"]), "This run")
    if not all(isinstance(value, str | int) for value in record["settings"].values()):
        raise GerryError(_DAMAGED)
    read = {key: record[key] for key in _CHECKED} | {key: read(record[key]) for key, read in _READERS.items()}
    updates = tuple(_update(problem, number, update) for number, update in enumerate(record["updates"], 1))
    read |= {"target": target, "plan": plan, "seats": seats, "upper_bound": bound}
    return Result(problem, updates=updates, **read)


def _update(problem: Problem, number: int, record: dict[str, Any]) -> Update:
    plan, objective = as_plan(problem, record["plan"]), _finite(record["objective"])
    used = TERMS | {name: term for name, term in LIMIT_TERMS.items() if name in record["weights"]}
    weights = {name: _finite(record["weights"][name]) for name in used}
    terms = {name: _finite(record["terms"][name]) for name in used.values()}
    dials = {name: _finite(value) for name, value in record.get("dials", {}).items()}
    pieces, seats = checks.whole_number(record["disconnected"], "N_dis"), checks.whole_number(record["seats"], "N_seat")
    if min([*weights.values(), *dials.values()]) <= 0 or plan.max() > problem.district_count:
        raise GerryError(_DAMAGED)
    return Update(number, weights, terms, pieces, seats, objective, not find_faults(problem, plan), plan, dials)
