"""One visitor's work on the Real maps page, and its copy in the address bar."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import streamlit as st

from gerry.files.links import as_settings, with_settings
from gerry.model.rules import MAP, Rules, rules_on
from gerry.ui.session import state as states
from gerry.workers.places import (
    BUILT_IN,
    MONTREAL,
    UPLOAD,
    Added,
    Columns,
    OpenMap,
    Place,
    Question,
    Source,
    Table,
    offered,
)

ADDRESS = "place", *(rule.alias or name for name, rule in rules_on(MAP).items()), *Columns._fields, "run"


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
    # The last press of the button.
    asked: Question | None = None
    answers: dict[str, Any] = field(default_factory=dict)  # for A, B and neutral: a result, or an error
    stopped: bool = False
    uploads: int = 0

    @property
    def question(self) -> Question:
        assert self.table is not None
        return Question(self.table, self.rules)

    @property
    def parties(self) -> tuple[str, str]:
        assert self.place is not None and self.table is not None
        return self.place.parties(self.table.columns)

    @property
    def election(self) -> str:
        """Its name, or nothing if it has none beyond its parties'."""
        assert self.place is not None and self.table is not None
        chosen = self.table.columns.a, self.table.columns.b
        named = (each for each in self.place.guess.elections if set(each.columns) == set(chosen) != set(each.parties))
        return next((each.label for each in named), "")

    @property
    def given_plans(self) -> dict[str, tuple[str, np.ndarray]]:
        """Titles and plans: the file's own for this many districts, then the visitor's."""
        assert self.place is not None and self.table is not None
        plans = {}
        if names := [name for name, number in self.place.guess.plans.items() if number == self.rules.districts]:
            title = "The enacted plan ({})" if names[0] in self.place.guess.enacted else "The plan in {}"
            plans["enacted"] = title.format(names[0]), self.table.plans[names[0]].labels
        if self.added:
            plans["given"] = f"Your plan: {self.added.name}", self.added.labels
        return plans

    def run(self) -> None:
        self.asked, self.answers, self.stopped = self.question, {}, False

    def arrive(self, place: OpenMap) -> None:
        linked = None
        if {"a", "b"} <= self.linked.keys():
            people, id = (self.linked.get(name) or None for name in ("population", "id"))
            linked = Columns(people, self.linked["a"], self.linked["b"], id)
        if not isinstance(place, Place):
            self.unsure, self.settling = place, linked
            return
        self.place, self.table, self.added, self.asked, self.unsure = place, place.table, None, None, None
        self.rules, self.upload = place.rules, place if place.address == UPLOAD else self.upload
        self.choosing = None if linked == place.table.columns else linked
        self.adopt(self.linked, "the address")

    def add(self, added: Added) -> None:
        assert self.table is not None
        self.added, before = added, self.rules
        self.adopt(as_settings(added.rules), added.name)
        self.choosing = None if added.columns == self.table.columns else added.columns
        changed = ["Settings were taken from it."] * bool(self.rules != before or self.choosing)
        states.notify("info", " ".join([f"Opened the plan in {added.name}.", *changed, *added.notes]))

    def adopt(self, settings: dict[str, Any], origin: str) -> None:
        self.rules, refused = with_settings(self.rules, settings)
        for key, reason in refused.items():
            states.notify("info", f"The setting “{key}” in {origin} was left out: {reason}.")

    def address(self) -> dict[str, str]:
        if self.place is None or self.table is None:
            return self.linked
        if self.place.address == UPLOAD:
            return {"place": UPLOAD}
        parameters = {"place": self.place.address}
        parameters |= {key: str(value).removesuffix(".0") for key, value in as_settings(self.rules.on(MAP)).items()}
        if self.table.columns != self.place.table.columns or self.place.doubt:
            parameters |= {name: value for name, value in self.table.columns._asdict().items() if value}
        return parameters | ({"run": "1"} if self.asked == self.question and not self.stopped else {})


def current() -> MapSession:
    if "maps" not in st.session_state:
        linked = {name: st.query_params[name] for name in ADDRESS if name in st.query_params}
        source = offered().get(place := linked.get("place", BUILT_IN))
        st.session_state.maps = MapSession(opening=source or MONTREAL, linked=linked if source else {})
        if source is None:
            lost = "This address was for an uploaded map, which is not kept. Drop the file in again."
            states.notify("info", lost if place == UPLOAD else "This server does not offer the map in this address.")
    return st.session_state.maps
