"""Columns that count a group of the people, such as Black adults, each with the column that it is a part of."""

import re
from typing import NamedTuple

from gerry.files.maps.signs import SHARE, Counts, years

_GROUPS = {
    "Black": r"black|^(nh_?)?b_?(vap|pop)",
    "Hispanic": r"hisp|latin|^h_?(vap|pop)",
    "Asian": r"(?<!cauc)asian",
    "Native American": r"native|amin",
    "Pacific Islander": r"pacific|nhpi",
    "White": r"white|^(nh_?)?w_?(vap|pop)",
}
_LEFT_OUT = re.compile(r"cvap|(^|[\W_])h_(?!vap|pop)|no[nt].?(white|black)|alone|born", re.I)


class Group(NamedTuple):
    name: str
    part: str
    whole: str


def groups(counts: Counts, population: str | None) -> list[Group]:
    """For each group, its adults and all its people. Of several columns it takes the latest census, unadjusted."""
    adults = next((name for name in counts if re.fullmatch(r"(?i)(tot(al)?_?)?vap[\W\d_]*", name)), None)
    found: dict[str, Group] = {}
    for column in sorted(counts, key=_merit):
        text, of_age = column.lower().rpartition(".")[2], "vap" in column.lower()
        text = re.sub(r"no[nt].?(hisp|latin)[a-z]*", "", text)
        group = next((name for name, pattern in _GROUPS.items() if re.search(pattern, text)), None)
        sibling = f"{column.rpartition('.')[0]}.Total"
        whole = sibling if sibling in counts else (adults if of_age else population) or ""
        if not group or whole not in counts or _LEFT_OUT.search(column) or SHARE.search(text):
            continue
        if counts[column].any() and (counts[column] <= counts[whole] + 1).all() and not _is_a_candidate(column):
            name = f"{group} {'adults' if of_age else 'people'}"
            found.setdefault(name, Group(name, column, whole))
    return sorted(found.values(), key=lambda each: [*_GROUPS].index(each.name.rpartition(" ")[0]))


def _merit(column: str) -> tuple[bool, int, int]:
    return "acs" in column.lower(), -max(years(column), default=0), len(column)


def _is_a_candidate(column: str) -> bool:
    """Whitehouse and Blackburn are names."""
    return bool(re.search(r"(?i)(white|black)(?!s?([\W\d_]|$)|pop|vap|nh)", column))
