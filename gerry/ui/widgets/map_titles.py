"""What the Real maps page calls each of its views."""

from typing import NamedTuple

from gerry.model.rules import PARTIES
from gerry.ui.session.map_run import NEUTRAL
from gerry.ui.session.maps import DRAWN, SIDE_BY_SIDE, VOTES, LoadedMap
from gerry.workers.map_data import USED_IN_2022, GivenPlan


class Title(NamedTuple):
    phrase: str  # as it stands within a sentence
    short: str  # on the switch between the views

    @property
    def heading(self) -> str:
        return with_capital(self.phrase)


def with_capital(text: str) -> str:
    """Unlike `str.capitalize`, this leaves all but the first letter alone."""
    return text[:1].upper() + text[1:]


FIXED = {  # the titles that are the same on every map, by view
    NEUTRAL: Title("a typical neutral map", short="Neutral"),
    DRAWN: Title("your map", short="Draw your own map"),
    SIDE_BY_SIDE: Title("all the maps", short="Side by side"),
    VOTES: Title("the votes", short="The votes"),
}


def of_run(loaded: LoadedMap) -> dict[str, Title]:
    """The titles of the maps that a run gives, by view."""
    titles = {}
    for party, name in zip(PARTIES, loaded.parties_drawn_for, strict=True):
        titles[party] = Title(f"drawn for {name}", short=f"For {name}")
    titles[NEUTRAL] = FIXED[NEUTRAL]
    return titles


def of_plan_column(loaded: LoadedMap, column: str) -> Title:
    """The title of a plan that came with the map."""
    if column in USED_IN_2022.values():
        return Title("the plan used in 2022", short="Used in 2022")
    if column in loaded.map.guess.enacted:
        return Title(f"the enacted plan ({column})", short=f"Enacted plan ({column})")
    return Title(f"the plan in {column}", short=f"Plan in {column}")


def of_given_plan(given: GivenPlan) -> Title:
    return Title(f"your plan: {given.name}", short="Your plan")
