"""A plan that a visitor draws on a real map, as a code for the address, and as a file to hand in."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.files import links, records

FORMAT, VERSION = "gerry-drawing", 1
BEGINNINGS = {  # what a drawing can begin from, in words
    "nothing": "nothing",
    "neutral": "a neutral map",
    "enacted": "the place's own plan",
    "given": "a plan from a file",
    "engine": "the engine's map",
}
LARGEST = 2**16 - 1  # of the districts' numbers
_DAMAGED = "This is not a map that was handed in from gerry, or it is damaged."


def fingerprint(ids: Sequence[str]) -> str:
    """A short name for a map's units, by which a drawing finds its map again."""
    return hashlib.sha256("\n".join(ids).encode(errors="replace")).hexdigest()[:12]


@dataclass(frozen=True)
class Drawing:
    fingerprint: str
    districts: bytes  # two bytes to a unit; 0 is unpainted
    locked: tuple[int, ...] = ()
    began: str = "nothing"
    address: tuple[tuple[str, str], ...] = ()  # of its place and its rules

    @property
    def plan(self) -> np.ndarray:
        return np.frombuffer(self.districts, "<u2").astype(np.int64)

    @property
    def painted(self) -> bool:
        """Whether any unit is."""
        return bool(self.districts.strip(b"\0"))

    def looks_like(self, other: "Drawing") -> bool:
        return (self.fingerprint, self.districts, self.locked) == (other.fingerprint, other.districts, other.locked)

    def started_from(self, plan: np.ndarray, began: str) -> "Drawing":
        """It still owns up to an earlier start, because Undo could bring that back."""
        return replace(self, districts=as_bytes(plan), locked=(), began=max(began, self.began, key=[*BEGINNINGS].index))

    @cached_property
    def code(self) -> str:
        record = {"address": dict(self.address), "map": self.fingerprint, "plan": self.plan.tolist()}
        return links.encode(str(VERSION), record | {"locked": self.locked, "began": self.began}, level=6)


def numbers_of(values: Any) -> list[int]:
    """Districts' numbers that come from a link or a browser."""
    if not isinstance(values, list) or not all(type(each) is int and 0 <= each <= LARGEST for each in values):
        raise GerryError(links.DAMAGED)
    limits.MAP_UNITS.check(len(values), "This drawing")
    return values


def as_bytes(plan: Any) -> bytes:
    return np.asarray(plan, "<u2").tobytes()


def decode_drawing(code: str) -> Drawing:
    record = links.decode(
        code, [str(VERSION)], 12 * limits.MAP_UNITS.value, f"This drawing is past {limits.MAP_UNITS}."
    )
    began, address = str(record.get("began")), record.get("address")
    if began not in BEGINNINGS or not isinstance(address, dict):
        raise GerryError(links.DAMAGED)
    plan, locked = as_bytes(numbers_of(record.get("plan"))), tuple(numbers_of(record.get("locked")))
    return Drawing(
        str(record.get("map")), plan, locked, began, tuple((key, str(text)) for key, text in address.items())
    )


def write_hand_in(drawing: Drawing) -> str:
    """`began` is there for a person to read. The code has it too."""
    record = {"format": FORMAT, "version": VERSION, "began": BEGINNINGS[drawing.began], "drawn": drawing.code}
    return json.dumps(record, indent=1)


def is_hand_in(content: bytes) -> bool:
    return f'"{FORMAT}"'.encode() in content[:500] + content[-500:]  # a program may have put the keys in order


def read_hand_in(content: bytes) -> Drawing:
    limits.UPLOAD.check(len(content) / limits.MEGABYTE, "The file")
    record = records.parse(content, _DAMAGED)
    if record.get("version") != VERSION:
        raise GerryError("This file needs a newer version of gerry.")
    try:
        return decode_drawing(str(record.get("drawn")))
    except LimitError:
        raise
    except GerryError:
        raise GerryError(_DAMAGED) from None
