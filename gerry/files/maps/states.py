"""The 50 states: their seats, where their files are published, and how a map of one is known."""

import csv
import os
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path

from gerry.errors import GerryError
from gerry.model import checks
from gerry.model.rules import Rules
from gerry.paths import ASSETS

TABLE = ASSETS / "data" / "states.csv"
PUBLISHED_AT = "https://raw.githubusercontent.com"
CHAMBER_NAMES = {"congress": "Congress", "senate": "its senate"}
CHAMBERS = tuple(CHAMBER_NAMES)
MAP_TERMS = "from Dave's Redistricting (CC BY-SA 4.0, not to be sold; see the LICENSE in the zip)"
PLAN_TERMS = "from Alec Ramsay's rdatools (MIT licence)"
_USUAL_TOLERANCES = {"congress": 0.01, "senate": 0.05}
_SENATES_WITH_SHARED_DISTRICTS = ("VT", "WV")

# A Census GEOID starts with its county's FIPS code: two digits for the state, and three for the county.
_COUNTY_DIGITS = 5
_COUNTY_CODE = re.compile("[0-9]{5}")
_ANCHORAGE = "02020"

_LEAST_LIKENESS = 0.7  # of a misspelt name to the state that is suggested for it, as difflib measures that
_SHORTEST_ABBREVIATION = 3  # letters: two would be a postal code
_LONGEST_QUOTE = 40  # characters of an unknown name in a message


@dataclass(frozen=True)
class ListedFile:
    """A file at a fixed commit of a repository, and its git blob id."""

    path: str  # owner/repository/commit/folders/name
    blob: str

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def link(self) -> str:
        return f"{PUBLISHED_AT}/{self.path}"


@dataclass(frozen=True)
class UsState:
    """One row of the table of states. A chamber is one of `CHAMBERS`."""

    code: str  # postal, such as MD
    name: str
    fips: str  # its two digits in the Census
    counties: int  # and their equivalents, in the 2020 census
    congress_seats: int
    senate_seats: int
    map: ListedFile
    congress_plan: ListedFile | None
    senate_plan: ListedFile | None

    def seats(self, chamber: str) -> int:
        return self.congress_seats if _checked(chamber) == "congress" else self.senate_seats

    def plan(self, chamber: str) -> ListedFile | None:
        """The plan that was used in 2022, fitted to whole precincts, if one is listed."""
        return self.congress_plan if _checked(chamber) == "congress" else self.senate_plan

    def rules(self, chamber: str) -> Rules:
        """The chamber's number of districts, and a tolerance that is usual for it."""
        return Rules(districts=self.seats(chamber), tolerance=_USUAL_TOLERANCES[chamber])

    @property
    def first_chamber(self) -> str:
        """The chamber to offer first. With one seat in Congress there are no lines to draw for it."""
        return "senate" if self.congress_seats == 1 else "congress"

    def caveat(self, chamber: str) -> str:
        """How the real chamber differs from the one that gerry draws, or "" if it does not."""
        if _checked(chamber) == "senate" and self.code in _SENATES_WITH_SHARED_DISTRICTS:
            return (
                f"{self.name}'s real senate has districts with several members. "
                f"Here each of its {self.senate_seats} seats has a district of its own."
            )
        return ""

    @property
    def terms(self) -> str:
        """What will be downloaded, from whom and under what licence, as one sentence of plain text."""
        plans = [CHAMBER_NAMES[chamber] for chamber in CHAMBERS if self.plan(chamber)]
        also = f", and its 2022 districts for {' and '.join(plans)} {PLAN_TERMS}" if plans else ""
        return f"This downloads a map of {self.name}, with its people and votes, {MAP_TERMS}{also}."


def states() -> tuple[UsState, ...]:
    return read_table(table_path())


def table_path() -> Path:
    """The built-in table, or the one that GERRY_STATES names."""
    return Path(os.environ.get("GERRY_STATES") or TABLE)


def read_table(path: Path) -> tuple[UsState, ...]:
    try:
        return _parse(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise GerryError(f"Cannot read the table of states in {path} (GERRY_STATES): {error.strerror}.") from None
    except (KeyError, ValueError, csv.Error):
        raise GerryError(f"{path} (GERRY_STATES) must have the same columns as {TABLE}, with no gaps.") from None


def find_state(text: str) -> UsState:
    """By postal code or name, in any case.

    >>> find_state("md").name, find_state("new hampshire").code
    ('Maryland', 'NH')
    """
    known = {_letters(word): state for state in states() for word in (state.code, state.name)}
    typed = _letters(str(text))
    if typed in known:
        return known[typed]

    near = get_close_matches(typed, known, n=1, cutoff=_LEAST_LIKENESS)
    if not near and len(typed) >= _SHORTEST_ABBREVIATION:
        near = [word for word in known if word.startswith(typed)]
    hint = f"Did you mean {known[near[0]].name}?" if near else "Give a name or a postal code, such as Maryland or MD."
    raise GerryError(f"{str(text)[:_LONGEST_QUOTE]!r} is not one of the 50 states. {hint}")


def state_of(ids: Iterable[str]) -> UsState | None:
    """The state that these Census GEOIDs cover. They must reach all its counties, so a city is not taken for it.

    >>> state_of(["10001001-01", "10003002-01", "10005014-02"]).name, state_of(["10003001-01", "10003002-01"])
    ('Delaware', None)
    """
    starts = {id[:_COUNTY_DIGITS] for id in ids}
    with_first_zero = {f"0{start}"[:_COUNTY_DIGITS] for start in starts}  # which ids lose when held as numbers
    return _state_with_counties(starts) or _state_with_counties(with_first_zero)


def _state_with_counties(codes: Collection[str]) -> UsState | None:
    if not _look_like_counties(codes):
        return None
    for state in states():
        if len(codes) == state.counties and all(code.startswith(state.fips) for code in codes):
            return state
    return None


def _look_like_counties(codes: Collection[str]) -> bool:
    """Serial numbers are odd and even by turns. Over two thirds of a state's county codes are odd, except in Alaska."""
    if not all(_COUNTY_CODE.fullmatch(code) for code in codes):
        return False
    odd = sum(int(code) % 2 for code in codes)
    return _ANCHORAGE in codes or 3 * odd > 2 * len(codes)


@lru_cache(maxsize=4)
def _parse(table: str) -> tuple[UsState, ...]:
    rows = list(csv.DictReader(table.splitlines(), restval=""))
    if not rows:
        raise ValueError("no rows")
    return tuple(_read_state(row) for row in rows)


def _read_state(row: dict[str, str]) -> UsState:
    return UsState(
        code=row["state"],
        name=row["name"],
        fips=row["fips"].zfill(2),  # a spreadsheet drops the first zero
        counties=int(row["counties"]),
        congress_seats=int(row["congress"]),
        senate_seats=int(row["senate"]),
        map=ListedFile(row["map"], row["map_blob"]),
        congress_plan=_read_plan_file(row, "congress"),
        senate_plan=_read_plan_file(row, "senate"),
    )


def _read_plan_file(row: dict[str, str], chamber: str) -> ListedFile | None:
    path = row[f"{chamber}_plan"]
    return ListedFile(path, row[f"{chamber}_blob"]) if path else None


def _checked(chamber: str) -> str:
    return checks.one_of(chamber, "The chamber", CHAMBERS)


def _letters(text: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", text.casefold())
