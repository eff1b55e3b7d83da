"""One visitor's work, which every page shares, and its copy in the address bar."""

import secrets
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.files.drawings import Drawing, as_bytes, decode_drawing, numbers_of
from gerry.files.links import decode_link, encode_link
from gerry.lesson.challenges import challenges
from gerry.lesson.presets import presets
from gerry.model.metrics import score
from gerry.model.workspace import Workspace
from gerry.search.result import Result
from gerry.workers.shared_jobs import Ticket

ADDRESS = "s", "puzzle", "own", "solved", "hinted", "parked", "drawn"
EDITORS = ("voters", "districts", "units")  # the last paints a real map
UNDOABLE = 20
KEPT_DRAWINGS = 5  # in the address


@dataclass(frozen=True)
class EngineMap:
    """The last run and what it answered. A map that came in a link has no run behind it."""

    question: Workspace
    plan: np.ndarray | None
    result: Result | None = None

    @classmethod
    def of(cls, result: Result) -> "EngineMap":
        return cls(Workspace.of(result.problem, result.party, result.target), result.plan, result)


@dataclass
class VisitorState:
    workspace: Workspace
    challenge: int = 0  # the open challenge, or 0 for the visitor's own grid
    parked: int = 0  # the challenge that was open when the visitor left the drawing page
    solved: set[int] = field(default_factory=set)
    hinted: set[int] = field(default_factory=set)  # those of them that took a hint
    drawings: dict[str, Drawing] = field(default_factory=dict)  # on real maps, by fingerprint; the latest is last
    page: str = ""  # the one drawn last
    shelf: dict[int, Workspace] = field(default_factory=dict)  # the work on the other challenges
    replaced: list[Workspace] = field(default_factory=list)  # whose rules and map come back if Undo restores its grid
    engine: EngineMap | None = None
    job: Ticket | None = None
    running: bool = False  # whether the job is the first page's run, which nothing else may displace
    outcomes: dict[Hashable, Any] = field(default_factory=dict)  # of finished jobs, the newest last
    needed: set[Hashable] = field(default_factory=set)  # the jobs that this rerun of the page has asked for
    notices: list[tuple[str, str]] = field(default_factory=list)  # (kind, text), shown until the next change
    # An editor reloads when its revision changes, and its edits count only while it has the current one.
    revisions: dict[str, str] = field(default_factory=lambda: dict.fromkeys(EDITORS, secrets.token_hex(4)))
    token: str = field(default_factory=lambda: secrets.token_hex(4))  # by which the browser tells a new session
    serials: dict[str, int] = field(default_factory=lambda: dict.fromkeys(EDITORS, 0))

    @property
    def fresh_plan(self) -> np.ndarray | None:
        """The engine's map, if it is for the grid and the rules as they are now."""
        return self.engine.plan if self.engine and self.engine.question == self.workspace.question else None

    def change(self, workspace: Workspace) -> None:
        """Change the work from Python's side, and have each editor that it touches reload."""
        old, self.workspace, self.notices = self.workspace, workspace, []
        if (workspace.grid, workspace.votes_per_cell) != (old.grid, old.votes_per_cell):
            self.revisions["voters"] = secrets.token_hex(4)
            self.replaced = [*self.replaced[-UNDOABLE:], old]
        if workspace.drawn != old.drawn:
            self.revisions["districts"] = secrets.token_hex(4)

    def keep(self, drawing: Drawing, reload: bool = True) -> None:
        """Put a drawing first in line for the address. With `reload` it is Python's change, which the editor takes."""
        self.drawings.pop(drawing.fingerprint, None)
        self.drawings[drawing.fingerprint] = drawing
        if reload:
            self.revisions["units"] = secrets.token_hex(4)

    def ticks(self) -> dict[str, str]:
        """The solved challenges, for an address."""
        lists = {"solved": self.solved, "hinted": self.hinted}
        return {name: ".".join(map(str, sorted(numbers))) for name, numbers in lists.items() if numbers}

    def open_challenge(self, number: int) -> None:
        """0 is the visitor's own grid."""
        self.shelf[self.challenge] = self.workspace
        self.change(self.shelf.pop(number, challenges()[number - 1].workspace if number else default_workspace()))
        self.challenge = number

    def turn_to(self, page: str, has_challenges: bool) -> None:
        """Notices stay on their own page. So does a challenge: the other pages show the visitor's own grid."""
        if turned := self.page not in ("", page):
            self.notices = []
        if turned and not has_challenges and self.challenge:
            self.parked = self.challenge
            self.open_challenge(0)
        elif has_challenges and self.parked:
            self.open_challenge(self.parked)
            self.parked = 0
        self.page = page

    def take_edits(self) -> None:
        edits = st.session_state.get("edit-sync", {}).get("edits")
        for kind in EDITORS:
            edit = edits.get(kind) if isinstance(edits, dict) else None
            if not isinstance(edit, dict) or edit.get("revision") != self.revisions[kind]:
                continue
            if not isinstance(serial := edit.get("serial"), int) or serial <= self.serials[kind]:
                continue
            self.serials[kind], self.notices = serial, []
            try:
                if kind == "voters":
                    self._take_voters(
                        Workspace(edit.get("cells", ()), votes_per_cell=edit.get("most", 0)), edit.get("undoing")
                    )
                elif kind == "districts":
                    self.workspace = replace(self.workspace, drawn=edit.get("cells"))
                else:
                    self._take_units(edit)
            except GerryError as error:
                self.notices.append(("error", str(error)))
                self.revisions[kind] = secrets.token_hex(4)

    def _take_units(self, edit: dict[str, Any]) -> None:
        """A `resumed` edit was made for a session that has ended, and may come before its place is open again."""
        name, plan = str(edit.get("map")), as_bytes(numbers_of(edit.get("values")))
        drawing = self.drawings.get(name, Drawing(name, plan) if len(self.drawings) <= KEPT_DRAWINGS else None)
        if drawing and len(plan) == len(drawing.districts):
            locked = tuple(numbers_of(edit.get("locked")))
            self.keep(replace(drawing, districts=plan, locked=locked), reload=bool(edit.get("resumed")))

    @property
    def drawing(self) -> Drawing | None:
        """The latest on which anything is painted."""
        return next((each for each in reversed(self.drawings.values()) if each.painted), None)

    def _take_voters(self, painted: Workspace, undoing: object) -> None:
        for earlier in reversed(self.replaced if undoing else []):
            if (earlier.grid, earlier.votes_per_cell) == (painted.grid, painted.votes_per_cell):
                self.replaced = [*(each for each in self.replaced if each is not earlier), self.workspace]
                self.workspace = earlier
                return
        self.workspace = self.workspace.with_grid(painted.grid, votes_per_cell=painted.votes_per_cell)

    def link_code(self) -> str:
        plan = self.fresh_plan
        return encode_link(self.workspace if plan is None else replace(self.workspace, found=plan.tolist()))

    def address(self) -> dict[str, str]:
        """The query parameters that bring this work back."""
        parameters = {}
        if self.workspace != default_workspace() or self.workspace.help or self.engine:
            parameters["s"] = self.link_code()
        parameters |= self.ticks()
        codes = [each.code for each in self.drawings.values() if each.painted][-KEPT_DRAWINGS:]
        while len("~".join(codes)) > limits.LINK.value:
            del codes[0]
        if codes:
            parameters["drawn"] = "~".join(codes)
        if self.parked:
            parameters["parked"] = f"{self.parked}.{encode_link(self.shelf[self.parked])}"
        if self.challenge:
            parameters["puzzle"] = str(self.challenge)
        if self.shelf.get(0, default_workspace()) != default_workspace():
            parameters["own"] = encode_link(self.shelf[0])
        return parameters


def default_workspace() -> Workspace:
    return next(iter(presets().values()))


def current() -> VisitorState:
    """This visitor's state, with the latest strokes in it."""
    if "state" not in st.session_state:
        st.session_state.state = _from_address()
    state: VisitorState = st.session_state.state
    state.take_edits()
    return state


def notify(kind: str, text: str) -> None:
    """Show an "info" or an "error" at the top of the page, until the visitor's next change."""
    current().notices.append((kind, text))


def _from_address() -> VisitorState:
    state = VisitorState(default_workspace())
    try:
        if "drawn" in st.query_params:
            limits.LINK.check(len(st.query_params["drawn"]), "This link")
            for code in st.query_params["drawn"].split("~")[-KEPT_DRAWINGS:]:
                state.keep(decode_drawing(code))
    except GerryError as error:
        state.notices.append(("error", str(error)))
    try:
        if "s" in st.query_params:
            linked = decode_link(st.query_params["s"])
            state.workspace = replace(linked, found=None)
            if linked.found is not None:
                if faults := score(linked.problem(), linked.found).faults:
                    raise GerryError(f"The engine's map in this link is not valid, so it was left out. {faults[0]}")
                state.engine = EngineMap(linked.question, np.array(linked.found))
        for number, challenge in enumerate(challenges(), 1):
            named = st.query_params.get("puzzle")
            if named == str(number) or (named is None and challenge.workspace == state.workspace.question):
                state.challenge = number
            if str(number) in st.query_params.get("solved", "").split("."):
                state.solved.add(number)
                state.hinted |= {number} if str(number) in st.query_params.get("hinted", "").split(".") else set()
            if (parked := st.query_params.get("parked", "")).startswith(f"{number}."):
                state.shelf[number] = replace(decode_link(parked.partition(".")[2]), found=None)
                state.parked = number
        if state.challenge and "own" in st.query_params:
            state.shelf[0] = replace(decode_link(st.query_params["own"]), found=None)
    except GerryError as error:
        state.notices.append(("error", str(error)))
    return state
