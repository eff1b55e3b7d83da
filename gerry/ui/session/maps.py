"""One visitor's work on the Real maps page, and its copy in the address bar."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import streamlit as st

from gerry.files.drawings import Drawing
from gerry.files.links import as_settings, with_settings
from gerry.files.maps.states import UsState
from gerry.model.metrics import rules_like
from gerry.model.rules import MAP, Rules, rules_on
from gerry.ui.session import state as states
from gerry.ui.session.presses import Press
from gerry.workers.places import (
    BUILT_IN,
    MONTREAL,
    UPLOAD,
    USED_IN_2022,
    Added,
    Columns,
    OpenMap,
    Place,
    Question,
    Source,
    Table,
    offered,
)

ADDRESS = (
    "place",
    *(rule.alias or name for name, rule in rules_on(MAP).items()),
    *Columns._fields,
    "typical",
    "run",
    "longer",
)
NO_LIMITS: dict[str, Any] = {"max_splits": None, "max_cut_edges": None}


@dataclass
class MapSession:
    place: Place | None = None
    table: Table | None = None
    rules: Rules = field(default_factory=Rules)
    added: Added | None = None
    upload: Place | None = None  # the latest, which stays on offer while another place is on show
    # What the workers have been asked for. Until it has come, and if it fails, all the above stays.
    opening: Source | None = None
    unsure: OpenMap | None = None  # a map whose columns could not be guessed, so that the visitor is asked
    settling: Columns | None = None  # their answer
    choosing: Columns | None = None
    adding: Source | None = None
    linked: dict[str, str] = field(default_factory=dict)  # settings from the address, for the map being opened
    unfetched: UsState | None = None  # whose download has just failed
    # "As a legislature would". Its limits are in `rules`, and are worked out anew when their `basis` changes.
    legislature: bool = False
    limited_for: tuple[Any, ...] | None = None
    typical: bool = False  # whether they came from neutral maps
    last_press: Press | None = None
    view: str | None = None  # the key of the map that was chosen, or of the view of them all
    outdated: bool = False  # whether something in the stage's fragment has changed the rest of the page
    expected: Drawing | None = None  # from a link or a file, for the place that is being opened
    finishing: Drawing | None = None  # that a worker has been asked to finish
    finished: tuple[Drawing, str, bool] | None = None  # what came of that, in words, and whether it worked
    uploads: int = 0

    @property
    def question(self) -> Question:
        assert self.table is not None
        return Question(replace(self.table, columns=self.table.columns._replace(shown=None)), self.rules)

    @property
    def press(self) -> Press | None:
        """The last one, if it answers the question as it now stands."""
        return self.last_press if self.last_press and self.last_press.question == self.question else None

    @property
    def drawing(self) -> Drawing:
        """The visitor's own on this place, which starts blank."""
        assert self.place is not None
        drawings, name, size = states.current().drawings, self.place.fingerprint, 2 * len(self.place.table.units.ids)
        if name not in drawings or len(drawings[name].districts) != size:
            drawings[name] = Drawing(name, bytes(size))
        return drawings[name]

    @property
    def columns(self) -> Columns:
        """As the visitor has chosen them, though they may not have been read yet."""
        assert self.table is not None
        return self.choosing or self.table.columns

    @property
    def parties(self) -> tuple[str, str]:
        """In the election on show."""
        assert self.place is not None and self.table is not None
        return self.place.parties(self.table.columns.scored_on)

    @property
    def election(self) -> str:
        assert self.place is not None and self.table is not None
        return self.place.election(self.table.columns.scored_on)

    @property
    def own_plan(self) -> str | None:
        """The column of the place's own plan for this many districts."""
        assert self.place is not None
        return next((name for name, number in self.place.guess.plans.items() if number == self.rules.districts), None)

    @property
    def given_plans(self) -> dict[str, tuple[str, np.ndarray]]:
        """Titles and plans: the place's own, then the visitor's."""
        assert self.place is not None and self.table is not None
        plans = {}
        if name := self.own_plan:
            title = f"The enacted plan ({name})" if name in self.place.guess.enacted else f"The plan in {name}"
            title = "The plan used in 2022" if name in USED_IN_2022.values() else title
            plans["enacted"] = title, self.table.plans[name].labels
        if self.added:
            plans["given"] = f"Your plan: {self.added.name}", self.added.plan
        return plans

    @property
    def enacted_limits(self) -> dict[str, int] | None:
        assert self.place is not None and self.table is not None
        if (name := self.own_plan) is None or name not in self.place.guess.enacted:
            return None
        like = rules_like(self.table.units, self.table.plans[name].value)
        return {name: value for name, value in like.items() if name in NO_LIMITS}

    @property
    def basis(self) -> tuple[Any, ...]:
        rules = self.rules
        return rules.districts, rules.adjacency, self.columns.counties, self.typical and rules.tolerance

    def choose(self, columns: Columns | None) -> None:
        assert self.table is not None
        self.choosing = None if columns == self.table.columns else columns

    def limit(self, limits: dict[str, Any], typical: bool = False) -> None:
        self.rules, self.typical = replace(self.rules, **NO_LIMITS | limits), typical
        self.limited_for = self.basis

    def draw_as(self, legislature: bool) -> None:
        assert self.place is not None
        self.limit({})
        self.legislature, self.limited_for, wins = legislature, None, self.place.presidential
        guessed = any(each.columns == self.columns.to_win[0] for each in self.place.guess.elections)
        self.choose(self.columns.winning(wins if legislature and guessed and wins else (self.columns.scored_on,)))

    def run(self) -> None:
        """With one election to win, it is the one on show."""
        if not self.columns.also:
            self.choose(self.columns.winning((self.columns.scored_on,)))
        self.linked, self.view = {"run": "1"}, self.view if self.view in ("all", "drawn") else None

    def arrive(self, place: OpenMap) -> None:
        """It opens with the settings of the address, or else with those under which the visitor has drawn on it."""
        drawing = states.current().drawings.get(place.fingerprint) if isinstance(place, Place) else None
        if drawing and not self.linked.keys() - {"place"}:
            self.linked = {name: text for name, text in drawing.address if name in ADDRESS}
        linked = Columns.from_address(self.linked)
        if not isinstance(place, Place):
            self.unsure, self.settling = place, linked
            return
        self.place, self.table, self.added, self.last_press, self.unsure = place, place.table, None, None, None
        self.rules, self.upload = place.rules, place if place.address == UPLOAD else self.upload
        if self.expected and not self.expected.looks_like(self.drawing):
            states.notify("info", f"The districts that were drawn are for another file than this one of {place.title}.")
        self.expected = None
        self.view = "drawn" if self.drawing.painted else None
        self.choose(linked)
        if self.linked.keys() - {"place"}:
            self.adopt_all(self.linked, "the address")
        else:
            self.draw_as(legislature=place.table.units.counties is not None)

    def follow(self, address: dict[str, str]) -> None:
        """Open the place that an address names, with its settings. An upload must be dropped in again."""
        source, drawing = offered().get(place := address.get("place", BUILT_IN)), states.current().drawing
        self.opening, self.unfetched = source, None
        self.linked = {name: address[name] for name in ADDRESS if name in address}
        if self.place and drawing and drawing.fingerprint == self.place.fingerprint:
            self.opening = None
            self.arrive(self.place)
        elif source is None:
            lost = "This address was for an uploaded map, which is not kept. Drop the file in again"
            lost += ", and the districts that were drawn on it will come back." if drawing else "."
            states.notify("info", lost if place == UPLOAD else "This server does not offer the map in this address.")
            self.opening, self.linked, self.expected = None if self.place else MONTREAL, {}, None

    def add(self, added: Added) -> None:
        self.added, self.view, before = added, "given", self.rules
        self.choose(added.columns)
        (self.adopt_all if added.columns else self.adopt)(as_settings(added.rules), added.name)
        changed = ["Settings were taken from it."] * bool(self.rules != before or self.choosing)
        states.notify("info", " ".join([f"Opened the plan in {added.name}.", *changed, *added.notes]))

    def adopt_all(self, settings: dict[str, Any], origin: str) -> None:
        """From an address or a saved run, where no limit means that there is none."""
        self.limit({})
        self.adopt(settings, origin)
        self.legislature, self.typical = (
            self.rules.has_constraints,
            self.rules.has_constraints and "typical" in settings,
        )
        self.limited_for = self.basis

    def adopt(self, settings: dict[str, Any], origin: str) -> None:
        self.rules, refused = with_settings(self.rules, settings)
        for key, reason in refused.items():
            states.notify("info", f"The setting “{key}” in {origin} was left out: {reason}.")

    def address(self) -> dict[str, str]:
        if self.place is None or self.table is None:
            return self.linked
        return {"place": UPLOAD} if self.place.address == UPLOAD else self.settings()

    def label_drawing(self) -> None:
        """A drawing carries its place and its rules, and goes in the address of every page."""
        if (drawing := self.drawing).painted:
            address = tuple(self.settings().items())
            states.current().keep(
                drawing if drawing.address == address else replace(drawing, address=address), reload=False
            )

    def settings(self) -> dict[str, str]:
        assert self.place is not None and self.table is not None
        parameters = {"place": self.place.address}
        parameters |= {key: str(value).removesuffix(".0") for key, value in as_settings(self.rules.on(MAP)).items()}
        if self.table.columns != self.place.table.columns or self.place.doubt:
            parameters |= self.table.columns.address()
        parameters |= {"typical": "1"} if self.typical and self.rules.has_constraints else {}
        return parameters | (self.press.address() if self.press else {})


def current() -> MapSession:
    if "maps" not in st.session_state:
        st.session_state.maps, drawing = MapSession(), states.current().drawing
        address = st.query_params.to_dict()
        if drawing and "place" not in address:
            st.session_state.maps.expected, address = drawing, dict(drawing.address)
        st.session_state.maps.follow(address)
    return st.session_state.maps
