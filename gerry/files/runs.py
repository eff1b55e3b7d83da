"""A whole run as versioned JSON. `gerry solve --json` prints the same object."""

import json
import math
import re
from typing import Any

from gerry import limits
from gerry.errors import GerryError
from gerry.files import map_records, records
from gerry.files.tables import decode
from gerry.model import checks
from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.model.validity import as_plan, find_faults
from gerry.model.workspace import Workspace
from gerry.search.result import METHODS, STATUSES, STOP_REASONS, TERMS, Result, Update

FORMAT = "gerry-run"
ON_GRID, ON_MAP = 1, 2  # the format's versions
# What is stored. A new field of Result or Update does not reach the file until it is listed here.
_ASKED = ("party", "target", "seed")
_KEYS = (*_ASKED, "plan", "seats", "upper_bound", "status", "method", "stopped", "seconds", "note", "settings")
_UPDATE_KEYS = ("number", "weights", "terms", "disconnected", "seats", "objective", "valid", "plan", "dials")
_DAMAGED = "This is not a run that gerry saved, or it is damaged."


def write_run(result: Result) -> str:
    problem = result.problem
    record: dict[str, Any] = {"format": FORMAT, "version": ON_GRID if problem.is_grid else ON_MAP}
    if problem.is_grid:
        record["problem"] = records.to_record(Workspace.of(problem, result.party, result.target))
    else:
        record["problem"] = map_records.to_record(problem)
    record |= {key: getattr(result, key) for key in _KEYS}
    record["updates"] = [{key: getattr(update, key) for key in _UPDATE_KEYS} for update in result.updates]
    record |= {} if problem.is_grid else {"assignment": result.assignment}
    return json.dumps(record, separators=(",", ":"), default=lambda array: array.tolist())


def is_map_run(head: bytes | str) -> bool:
    """Whether a file that starts so is a run on a real map, which may be as large as the map."""
    text = head[:400] if isinstance(head, str) else head[:1600].replace(b"\0", b"").decode("latin-1")
    return bool(re.search(rf'"format"\s*:\s*"{FORMAT}"\s*,\s*"version"\s*:\s*{ON_MAP}\b', text))


def read_run(source: bytes | str) -> Result:
    """Open a saved run. Its plans are checked again; its proof is taken on trust."""
    (limits.MAP_FILE if is_map_run(source) else limits.UPLOAD).check(len(source) / limits.MEGABYTE, "The file")
    record = records.parse(source if isinstance(source, str) else decode(source), _DAMAGED)
    if record.get("format") != FORMAT:
        raise GerryError(_DAMAGED)
    if record.get("version") not in (ON_GRID, ON_MAP):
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
        problem, party = map_records.to_problem(record["problem"]), checks.one_of(record["party"], "Party", PARTIES)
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
    return Result(
        problem=problem,
        party=party,
        target=target,
        seed=checks.whole_number(record["seed"], "The run's seed"),
        plan=plan,
        seats=seats,
        upper_bound=bound,
        status=status,
        method=checks.one_of(record["method"], "The run's method", METHODS),
        stopped=checks.one_of(record["stopped"], "The run's reason to stop", STOP_REASONS),
        seconds=_finite(record["seconds"]),
        note=str(record["note"]),
        settings=record["settings"],
        updates=tuple(_update(problem, n, update) for n, update in enumerate(record["updates"], 1)),
    )


def _update(problem: Problem, number: int, record: dict[str, Any]) -> Update:
    plan = as_plan(problem, record["plan"])
    weights = {name: _finite(record["weights"][name]) for name in TERMS}
    dials = {name: _finite(value) for name, value in record.get("dials", {}).items()}
    if min([*weights.values(), *dials.values()]) <= 0 or plan.max() > problem.district_count:
        raise GerryError(_DAMAGED)
    return Update(
        number=number,
        weights=weights,
        terms={name: _finite(record["terms"][name]) for name in TERMS.values()},
        disconnected=checks.whole_number(record["disconnected"], "N_dis"),
        seats=checks.whole_number(record["seats"], "N_seat"),
        objective=_finite(record["objective"]),
        valid=not find_faults(problem, plan),
        plan=plan,
        dials=dials,
    )


def _finite(value: Any) -> float:
    if not math.isfinite(value):
        raise GerryError(_DAMAGED)
    return float(value)
