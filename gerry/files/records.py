"""The JSON that share links and saved runs have in common."""

import json
from typing import Any

from gerry.errors import GerryError
from gerry.model.rules import GRID, rules_on
from gerry.model.workspace import Workspace

_KEYS = ("grid", *rules_on(GRID), "party", "seats", "drawn", "found", "help")


def parse(text: str | bytes, damaged: str) -> dict[str, Any]:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        raise GerryError(damaged) from None
    if not isinstance(record, dict):
        raise GerryError(damaged)
    return record


def to_record(workspace: Workspace) -> dict[str, Any]:
    return {key: value for key in _KEYS if (value := getattr(workspace, key)) is not None}


def to_workspace(record: Any, damaged: str) -> Workspace:
    if not isinstance(record, dict) or "grid" not in record or record.keys() - _KEYS:
        raise GerryError(damaged)
    return Workspace(**record)
