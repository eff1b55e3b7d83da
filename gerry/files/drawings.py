"""A plan that a visitor draws on a real map, as a code for the address, and as a file to hand in."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.files import links, records

FORMAT = "gerry-drawing"
VERSION = 1
BEGINNINGS = {  # what a drawing can begin from, in words, from the least help to the most
    "nothing": "nothing",
    "neutral": "a neutral map",
    "enacted": "the place's own plan",
    "given": "a plan from a file",
    "engine": "the engine's map",
}
_DISTRICT_NUMBER = np.dtype("<u2")  # two bytes, the low one first
_LARGEST_NUMBER = int(np.iinfo(_DISTRICT_NUMBER).max)
_HASH_DIGITS = 12  # part of the format
_JSON_BYTES_PER_UNIT = 12  # at most five digits and a comma, in the plan and again among the locked districts
_COMPRESSION = 6  # zlib's default. A code is made after every stroke, so it must be quick more than short
_HEADER_BYTES = 500  # at either end of a hand-in: room for all that it holds besides the code
_DAMAGED = "This is not a map that was handed in from gerry, or it is damaged."


def fingerprint(ids: Sequence[str], edges: np.ndarray | None = None) -> str:
    """A short name for a map, by which a drawing finds it again: a hash of its ids, a dot, and a hash of its `edges`.

    The ids alone are not enough, since any two maps of one size can have the same row numbers. The neighbours tell
    those apart, and stay the same when a map gets other votes, another projection or another file format.
    """
    ids_hash = _short_hash("\n".join(ids))
    if edges is None:
        return ids_hash
    neighbours_hash = _short_hash("\n".join(f"{low} {high}" for low, high in edges.tolist()))
    return f"{ids_hash}.{neighbours_hash}"


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:_HASH_DIGITS]


class Hashes(NamedTuple):
    """The two parts of a fingerprint."""

    ids: str
    neighbours: str  # empty in a drawing whose code has only the ids

    @classmethod
    def of(cls, fingerprint: str) -> "Hashes":
        ids, _, neighbours = fingerprint.partition(".")
        return cls(ids, neighbours)


@dataclass(frozen=True)
class Drawing:
    """It holds only bytes and tuples, so that it can be part of the key of a worker's job."""

    fingerprint: str  # of its map
    districts: bytes  # each unit's district, from `as_bytes`; 0 is unpainted
    locked: tuple[int, ...] = ()  # the districts that cannot be painted over
    began: str = "nothing"  # a key of BEGINNINGS
    address: tuple[tuple[str, str], ...] = ()  # the page's parameters for its place and its rules

    @property
    def board(self) -> str:
        """The name under which the browser keeps its undo history."""
        return self.fingerprint

    @property
    def plan(self) -> np.ndarray:
        return np.frombuffer(self.districts, _DISTRICT_NUMBER).astype(np.int64)

    @property
    def unit_count(self) -> int:
        return len(self.districts) // _DISTRICT_NUMBER.itemsize

    @property
    def painted(self) -> bool:
        """Whether any unit is painted."""
        return bool(self.districts.strip(b"\0"))

    def looks_like(self, other: "Drawing") -> bool:
        """Whether the editor would show the two alike, whatever their starts and addresses."""
        same_map = self.fingerprint == other.fingerprint
        return same_map and self.districts == other.districts and self.locked == other.locked

    def started_from(self, plan: np.ndarray, began: str) -> "Drawing":
        """The drawing, begun again from `plan`. It records the most helpful start so far, which Undo could restore."""
        most_helpful = max(began, self.began, key=list(BEGINNINGS).index)
        return replace(self, districts=as_bytes(plan), locked=(), began=most_helpful)

    @cached_property
    def code(self) -> str:
        """The drawing as text that fits in an address."""
        hashes = Hashes.of(self.fingerprint)
        record = {
            "address": dict(self.address),
            "map": hashes.ids,
            "plan": self.plan.tolist(),
            "locked": self.locked,
            "began": self.began,
        }
        if hashes.neighbours:  # under a key of its own, which a reader that knows only "map" passes over
            record["neighbours"] = hashes.neighbours
        return links.encode(str(VERSION), record, level=_COMPRESSION)


def numbers_of(values: Any) -> list[int]:
    """Check a list of districts' numbers that comes from a link or a browser, and return it."""
    if not isinstance(values, list):
        raise GerryError(links.DAMAGED)
    if not all(type(number) is int and 0 <= number <= _LARGEST_NUMBER for number in values):
        raise GerryError(links.DAMAGED)
    limits.MAP_UNITS.check(len(values), "This drawing")
    return values


def as_bytes(plan: Any) -> bytes:
    """Each unit's district, as a `Drawing` holds it."""
    return np.asarray(plan, _DISTRICT_NUMBER).tobytes()


def decode_drawing(code: str) -> Drawing:
    """The reverse of `Drawing.code`."""
    most_bytes = _JSON_BYTES_PER_UNIT * limits.MAP_UNITS.value
    too_large = f"This drawing is past {limits.MAP_UNITS}."
    record = links.decode(code, [str(VERSION)], most_bytes, too_large)

    began = str(record.get("began"))
    address = record.get("address")
    if began not in BEGINNINGS or not isinstance(address, dict):
        raise GerryError(links.DAMAGED)
    ids_hash = str(record.get("map"))
    neighbours_hash = record.get("neighbours")
    return Drawing(
        fingerprint=f"{ids_hash}.{neighbours_hash}" if neighbours_hash else ids_hash,
        districts=as_bytes(numbers_of(record.get("plan"))),
        locked=tuple(numbers_of(record.get("locked"))),
        began=began,
        address=tuple((name, str(value)) for name, value in address.items()),
    )


def write_hand_in(drawing: Drawing) -> str:
    record = {
        "format": FORMAT,
        "version": VERSION,
        "began": BEGINNINGS[drawing.began],  # for a person to read; gerry takes it from the code
        "drawn": drawing.code,
    }
    return json.dumps(record, indent=1)


def is_hand_in(content: bytes) -> bool:
    """The format's name comes first, or after the long code if some program has sorted the keys."""
    both_ends = content[:_HEADER_BYTES] + content[-_HEADER_BYTES:]
    return f'"{FORMAT}"'.encode() in both_ends


def read_hand_in(content: bytes) -> Drawing:
    limits.UPLOAD.check(len(content) / limits.MEGABYTE, "The file")
    record = records.parse(content, _DAMAGED)
    if record.get("version") != VERSION:
        raise GerryError("This file needs a newer version of gerry.")
    try:
        return decode_drawing(str(record.get("drawn")))
    except LimitError:
        raise
    except GerryError:  # its message speaks of a link
        raise GerryError(_DAMAGED) from None
