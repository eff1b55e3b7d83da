"""Whether a column is named as a plan of districts, in a map or in a table."""

import re

from gerry.files.maps.signs import POPULATION

_PREFIX = r"(.*[\W_])?"  # any words before the one that matters: "2022 ", "NEW_"
_SUFFIX = r"([\W_\d]|dist(rict)?|plan|enacted|name|num|no|id|fp|st)*"  # "118FP", "_DIST", " District No"
_CHAMBER_WORDS = (
    "cd|cong|con(?=.?dist)|congress(ional)?|us_?house",  # Congress: CD118FP, CON_DIST
    "send?|senate|sd|sldu",  # a state's upper house: SENDIST, SLDUST
    "hd|hdist|house|asm|assembly|sldl",  # its lower house: HDIST, SLDLST
    "(leg(islative)?_?)?dist(rict)?|plan|assignment|enacted",  # no chamber in particular: District, LEG_DIST
)
# The names of legislatures' plans, in the order in which they are offered.
CHAMBERS = tuple(re.compile(f"{_PREFIX}({words}){_SUFFIX}", re.I) for words in _CHAMBER_WORDS)
_PLAN_AND_MORE = re.compile(rf"{_PREFIX}(district|assignment|dist|plan|cd)[\W_].*", re.I)  # District (proposed)

NOT_A_PLAN = re.compile(
    rf"{POPULATION.pattern}|votes"  # District Population, CD_VOTES
    # After the name of a place, CD is short for code: COUNTY_CD.
    r"|(county|cnty|state|precinct|pct|vtd|muni|town|city|zip|tract|ward|party)[\W_]?c(o?de?)$"
    r"|^(county|cnty|state|tract)[\W_]?(fp|fips|id|name)?[\W\d_]*$",  # County, STATEFP20
    re.I,
)
NOT_A_LEGISLATURE = re.compile(
    r"sch|fire|water|sewer|park|librar|hospital|court|judic|tax"  # SCHOOLDIST, Fire District
    r"|voting|election"  # an Election District is a precinct
    r"|(?<![a-z])(old|prev|prior|former)",  # OLD_CD is no longer in force
    re.I,
)


def names_plan(heading: str) -> bool:
    """Whether a heading names the plan of a legislature.

    >>> names_plan("CD118FP"), names_plan("New District"), names_plan("School District"), names_plan("county_cd")
    (True, True, False, False)
    """
    named_as_plan = any(pattern.fullmatch(heading) for pattern in (*CHAMBERS, _PLAN_AND_MORE))
    return named_as_plan and not names_something_else(heading)


def names_something_else(heading: str) -> bool:
    """Whether a heading shows that its column is not the plan of a legislature, whatever else it says."""
    return bool(NOT_A_PLAN.search(heading) or NOT_A_LEGISLATURE.search(heading))
