"""A plan that a visitor draws on a real map, as a code for the address, and as a file to hand in."""

import hashlib
import json
import unicodedata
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
LONGEST_NAME = 60  # of a student, in characters
_LONGEST_FILE_NAME = 120
_JOINERS = "\u200c\u200d"  # unseen, but part of the spelling in Persian and in India's scripts
_DISTRICT_NUMBER = np.dtype("<u2")  # two bytes, the low one first
_LARGEST_NUMBER = int(np.iinfo(_DISTRICT_NUMBER).max)
_HASH_DIGITS = 12  # part of the format
_JSON_BYTES_PER_UNIT = 12  # at most five digits and a comma, in the plan and again among the locked districts
_COMPRESSION = 6  # zlib's default. A code is made after every stroke, so it must be quick more than short
_HEADER_BYTES = 1_000  # at either end of a hand-in: room for all that it holds besides the code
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
    """The parts of a drawing's fingerprint. The first two are its map's."""

    ids: str
    neighbours: str  # empty in a drawing whose code has only the ids
    hand_in: str  # empty in the visitor's own drawing

    @classmethod
    def of(cls, fingerprint: str) -> "Hashes":
        ids, _, rest = fingerprint.partition(".")
        neighbours, _, hand_in = rest.partition(".")
        return cls(ids, neighbours, hand_in)

    @property
    def fingerprint(self) -> str:
        return ".".join(self).rstrip(".")


@dataclass(frozen=True)
class Drawing:
    """It holds only bytes and tuples, so that it can be part of the key of a worker's job."""

    fingerprint: str  # of its map. A hand-in's has one more part, so that it never takes another drawing's place
    districts: bytes  # each unit's district, from `as_bytes`; 0 is unpainted
    locked: tuple[int, ...] = ()  # the districts that cannot be painted over
    began: str = "nothing"  # a key of BEGINNINGS
    address: tuple[tuple[str, str], ...] = ()  # the page's parameters for its place and its rules
    name: str = ""  # of whoever drew it, if they gave one

    # Only a hand-in has these.
    file_name: str = ""  # empty if it came as a link
    digest_on_arrival: str = ""

    @property
    def hand_in(self) -> str:
        """What tells this hand-in from every other. Empty for the visitor's own drawing."""
        return Hashes.of(self.fingerprint).hand_in

    @property
    def map_fingerprint(self) -> str:
        return self._fingerprint_as(hand_in="")

    def _fingerprint_as(self, hand_in: str) -> str:
        return Hashes.of(self.fingerprint)._replace(hand_in=hand_in).fingerprint

    @cached_property
    def digest(self) -> str:
        """A hash of the work, which leaves out its map and its rules."""
        return _short_hash(f"{self.districts.hex()} {self.locked} {self.began} {self.name}")

    @property
    def is_as_handed_in(self) -> bool:
        return self.digest == self.digest_on_arrival

    def as_hand_in(self, hand_in: str, file_name: str = "") -> "Drawing":
        """The same work on a board of its own."""
        return replace(
            self,
            fingerprint=self._fingerprint_as(hand_in),
            file_name=one_line(file_name, _LONGEST_FILE_NAME),
            digest_on_arrival=self.digest,
        )

    def as_own(self) -> "Drawing":
        """The reverse of `as_hand_in`."""
        return replace(self, fingerprint=self.map_fingerprint, file_name="", digest_on_arrival="")

    def on_map(self, map_fingerprint: str) -> "Drawing":
        """The same drawing, for another copy of its map."""
        hashes = Hashes.of(map_fingerprint)._replace(hand_in=self.hand_in)
        return replace(self, fingerprint=hashes.fingerprint)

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
        optional = {  # earlier releases pass over these, so they need no new version
            "neighbours": hashes.neighbours,
            "name": self.name,
            "hand_in": hashes.hand_in,
            "file": self.file_name,
            "digest": self.digest_on_arrival,
        }
        record |= {key: text for key, text in optional.items() if text}
        return links.encode(str(VERSION), record, level=_COMPRESSION)


def one_line(text: str, longest: int) -> str:
    r"""A user's text without its line breaks, or the unseen characters that could reorder what follows it.

    >>> one_line(" Ada\n\u202eLovelace ", longest=8)
    'Ada Love'
    """
    spaced = " ".join(text.split())
    seen = "".join(character for character in spaced if character.isprintable() or character in _JOINERS)
    return seen[:longest].strip()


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

    def text(key: str, longest: int) -> str:
        value = record.get(key, "")
        if not isinstance(value, str):
            raise GerryError(links.DAMAGED)
        return one_line(value, longest)

    hashes = Hashes(
        ids=text("map", _HASH_DIGITS),
        neighbours=text("neighbours", _HASH_DIGITS),
        hand_in=text("hand_in", _HASH_DIGITS),
    )
    if "." in "".join(hashes):  # which would move the parts of the fingerprint
        raise GerryError(links.DAMAGED)
    return Drawing(
        fingerprint=hashes.fingerprint,
        districts=as_bytes(numbers_of(record.get("plan"))),
        locked=tuple(numbers_of(record.get("locked"))),
        began=began,
        address=tuple((name, str(value)) for name, value in address.items()),
        name=text("name", LONGEST_NAME),
        file_name=text("file", _LONGEST_FILE_NAME),
        digest_on_arrival=text("digest", _HASH_DIGITS),
    )


def hand_in_file_name(drawing: Drawing, place: str) -> str:
    """The student's name comes first, so that a folder of hand-ins is in their order. `place` is fit for a file's name.

    >>> hand_in_file_name(Drawing("map", b"", name="../Zoë O'Neil"), "maryland")
    'zoë-o-neil-maryland-hand-in.json'
    """
    letters = [character if _is_part_of_word(character) else " " for character in drawing.name.lower()]
    words = "".join(letters).split()
    return "-".join([*words, place, "hand-in.json"])


def _is_part_of_word(character: str) -> bool:
    """A letter or a digit, or a mark on one, as are the vowels of Hindi."""
    return character.isalnum() or unicodedata.category(character).startswith("M")


def write_hand_in(drawing: Drawing) -> str:
    record = {
        "format": FORMAT,
        "version": VERSION,
        # These two are for a person to read. gerry takes them from the code.
        "name": drawing.name,
        "began": BEGINNINGS[drawing.began],
        "drawn": drawing.as_own().code,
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
