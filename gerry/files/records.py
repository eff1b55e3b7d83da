"""The JSON that share links and saved runs have in common."""

import json
from dataclasses import fields
from typing import Any

from gerry.errors import GerryError
from gerry.model.workspace import Workspace


def parse(text: str | bytes, damaged: str) -> dict[str, Any]:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        raise GerryError(damaged) from None
    if not isinstance(record, dict):
        raise GerryError(damaged)
    return record


def to_record(workspace: Workspace) -> dict[str, Any]:
    return {name: value for name, value in vars(workspace).items() if value is not None}


def to_workspace(record: Any, damaged: str) -> Workspace:
    known = {field.name for field in fields(Workspace)}
    if not isinstance(record, dict) or "grid" not in record or record.keys() - known:
        raise GerryError(damaged)
    return Workspace(**record)
