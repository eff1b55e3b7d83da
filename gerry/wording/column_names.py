"""Plain words for the columns of Dave's Redistricting, whose files the states come from."""

import re

# Such as datasets.T_20_CENS.Total: the kind of count, its year, its source, and who is counted.
_COUNT_OF_PEOPLE = re.compile(r"(?:datasets\.)?[TV]_(?P<year>\d\d)_(?P<source>[A-Z_]+)[._](?P<group>[A-Z][a-z]\w*)")
_SOURCES = {
    "CENS": "census",
    "CENS_ADJ": "adjusted census",
    "ACS": "survey estimate",
    "VAP": "census of adults",
    "CVAP": "estimate of adult citizens",
}
_EVERYONE = "Total"


def people_in_words(column: str) -> str:
    """What a column of people counts. Empty if its name is not one of a known kind.

    >>> people_in_words("datasets.T_20_CENS.Total"), people_in_words("V_20_VAP_Black"), people_in_words("TOTPOP")
    ('2020 census', '2020 census of adults, Black', '')
    """
    parts = _COUNT_OF_PEOPLE.fullmatch(column)
    if parts is None or parts["source"] not in _SOURCES:
        return ""
    source = f"20{parts['year']} {_SOURCES[parts['source']]}"
    return source if parts["group"] == _EVERYONE else f"{source}, {parts['group']}"
