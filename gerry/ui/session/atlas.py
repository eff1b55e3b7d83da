"""One visitor's work on the Real maps page, and its copy in the address bar."""

import contextlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import streamlit as st

from gerry.lesson.places import BUILT_IN, MONTREAL, UPLOAD, Columns, Place, Question, Source, Table, offered

ADDRESS = "place", "districts", "tolerance", "safe", "population", "a", "b", "id", "run"
RULES = {"districts": (1, 2_000), "tolerance": (0.0, 50.0), "safe": (50.0, 90.0)}  # the last two in per cent
MONTREAL_RULES = {"districts": 7, "tolerance": 5.0}


@dataclass
class Atlas:
    place: Place | None = None
    table: Table | None = None
    rules: dict[str, Any] = field(default_factory=lambda: {"districts": 7, "tolerance": 1.0, "safe": 50.0})
    added: tuple[str, np.ndarray] | None = None  # the visitor's own plan, with its file's name
    # What the workers have been asked for. Until it has come, and if it fails, all the above stays.
    opening: Source | None = None
    choosing: Columns | None = None
    adding: Source | None = None
    linked: dict[str, str] = field(default_factory=dict)  # settings from the address, for the map being opened
    # The last press of the button.
    asked: Question | None = None
    answers: dict[str, Any] = field(default_factory=dict)  # for A, B and neutral: a result, or an error
    stopped: bool = False
    notices: list[tuple[str, str]] = field(default_factory=list)
    uploads: int = 0

    @property
    def question(self) -> Question:
        assert self.table is not None
        tolerance, safe = (round(self.rules[name] / 100, 8) for name in ("tolerance", "safe"))
        return Question(self.table, self.rules["districts"], tolerance, safe)

    @property
    def parties(self) -> tuple[str, str]:
        assert self.place is not None and self.table is not None
        return self.place.parties(self.table.columns)

    @property
    def given_plan(self) -> tuple[str, np.ndarray] | None:
        """The title and the plan: the visitor's, or else the file's own for this many districts."""
        assert self.place is not None and self.table is not None
        if self.added:
            return f"Your plan: {self.added[0]}", self.added[1]
        for name, districts in self.place.guess.plans.items():
            if districts == self.rules["districts"]:
                return f"The enacted plan ({name})", self.table.plans[name]
        return None

    def run(self) -> None:
        self.asked, self.answers, self.stopped = self.question, {}, False

    def arrive(self, place: Place) -> None:
        self.place, self.table, self.added, self.asked = place, place.table, None, None
        districts = next(iter(place.guess.plans.values()), min(8, max(1, len(place.table.units.ids) // 8)))
        self.rules = {"districts": min(districts, RULES["districts"][1]), "tolerance": 1.0, "safe": 50.0}
        self.rules |= MONTREAL_RULES if place.address == BUILT_IN else {}
        for name, (low, high) in RULES.items():
            with contextlib.suppress(KeyError, ValueError):
                if low <= (value := type(low)(self.linked[name])) <= high:
                    self.rules[name] = value
        if {"a", "b"} <= self.linked.keys():
            people, id = (self.linked.get(name) or None for name in ("population", "id"))
            self.choosing = Columns(people, self.linked["a"], self.linked["b"], id)

    def address(self) -> dict[str, str]:
        if self.place is None or self.table is None:
            return self.linked
        if self.place.address == UPLOAD:
            return {"place": UPLOAD}
        parameters = {"place": self.place.address} | {name: f"{value:g}" for name, value in self.rules.items()}
        if self.table.columns != self.place.table.columns:
            parameters |= {name: value for name, value in self.table.columns._asdict().items() if value}
        return parameters | ({"run": "1"} if self.asked == self.question and not self.stopped else {})


def current() -> Atlas:
    if "atlas" not in st.session_state:
        linked = {name: st.query_params[name] for name in ADDRESS if name in st.query_params}
        source = offered().get(place := linked.get("place", BUILT_IN))
        st.session_state.atlas = atlas = Atlas(opening=source or MONTREAL, linked=linked if source else {})
        if source is None:
            lost = "This address was for an uploaded map, which is not kept. Drop the file in again."
            atlas.notices = [
                ("info", lost if place == UPLOAD else "This server does not offer the map in this address.")
            ]
    return st.session_state.atlas
