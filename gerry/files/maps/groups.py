"""Columns that count a group of the people, such as Black adults, each with the column that it is a part of."""

import re
from typing import NamedTuple

from gerry.files.maps.signs import SHARE, Counts, years

# For names in lower case, in the order in which the groups are offered. VAP is the voting-age population.
_GROUPS = {
    "Black": r"black|^(nh_?)?b_?(vap|pop)",  # nh_black, bvap
    "Hispanic": r"hisp|latin|^h_?(vap|pop)",  # latino, hvap
    "Asian": r"(?<!cauc)asian",  # asianvap, but not caucasian
    "Native American": r"native|amin",  # aminvap
    "Pacific Islander": r"pacific|nhpi",  # nhpivap
    "White": r"white|^(nh_?)?w_?(vap|pop)",  # nh_white, wvap
}
_ALL_ADULTS = re.compile(r"(?i)(tot(al)?_?)?vap[\W\d_]*")  # VAP, TOTVAP20
_NOT_HISPANIC = re.compile(r"no[nt].?(hisp|latin)[a-z]*")  # in non_hispanic_black, which counts no Hispanic people
_NOT_OFFERED = re.compile(
    r"cvap"  # citizens of voting age
    r"|(^|[\W_])h_(?!vap|pop)"  # H_BLACK: only the Hispanic part of a group
    r"|no[nt].?(white|black)|alone|born",  # NONWHITE, BlackAlone, NATIVE_BORN
    re.I,
)
_SURNAME = re.compile(r"(?i)(white|black)(?!s?([\W\d_]|$)|pop|vap|nh)")  # the candidates Whitehouse and Blackburn
_ROUNDING = 1  # person, by which an estimate of a part may exceed its whole


class Group(NamedTuple):
    name: str  # such as "Black adults"
    part: str  # the column that counts the group
    whole: str  # the column that counts everyone, or all adults


class _ColumnRank(NamedTuple):
    """Which of several columns for one group to take. They are compared field by field, and the lesser comes first.

    A census counts everyone, whereas the American Community Survey estimates from a sample, so the source comes before
    the year. Of one year's columns, the longer names are variants, such as adjusted counts.
    """

    from_survey: bool
    minus_year: int
    name_length: int


def groups(counts: Counts, population: str | None) -> list[Group]:
    """For each group that the map counts, the best column for its adults and the best for all its people."""
    all_adults = next((name for name in counts if _ALL_ADULTS.fullmatch(name)), None)
    found: dict[str, dict[str, Group]] = {group: {} for group in _GROUPS}
    for column in sorted(counts, key=_rank):
        group = _group_named(column)
        if group is None:
            continue
        of_adults = "vap" in column.lower()
        # Dave's Redistricting has V_20_VAP.Total beside V_20_VAP.Black.
        dataset = column.rpartition(".")[0]
        whole = f"{dataset}.Total"
        if whole not in counts:
            whole = (all_adults if of_adults else population) or ""
        if whole in counts and counts[column].any() and (counts[column] <= counts[whole] + _ROUNDING).all():
            name = f"{group} adults" if of_adults else f"{group} people"
            found[group].setdefault(name, Group(name, part=column, whole=whole))
    return [each for by_name in found.values() for each in by_name.values()]


def _rank(column: str) -> _ColumnRank:
    return _ColumnRank(
        from_survey="acs" in column.lower(),
        minus_year=-max(years(column), default=0),
        name_length=len(column),
    )


def _group_named(column: str) -> str | None:
    """The group that a column is named as a count of, if any."""
    last_part = column.lower().rpartition(".")[2]
    text = _NOT_HISPANIC.sub("", last_part)
    if _NOT_OFFERED.search(column) or _SURNAME.search(column) or SHARE.search(text):
        return None
    for group, pattern in _GROUPS.items():
        if re.search(pattern, text):
            return group
    return None
