"""One visitor's work, which every page shares. `address.py` copies it to and from the address bar.

A *board* is the visitor's own grid or a challenge. Each has its own drawing, undo history and record of help.

The browser owns a painting while it is being painted, and sends all of it after each stroke. Two marks keep those
edits in step with Python. An editor's *revision* changes when Python changes the painting: the editor then reloads,
and edits made before that are ignored. An edit's *serial* counts up, so an edit that is sent twice is taken once.
"""

import secrets
import zlib
from collections import deque
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import streamlit as st

from gerry.errors import GerryError
from gerry.files.drawings import Drawing, as_bytes, numbers_of
from gerry.lesson.boards import OWN_GRID, default_workspace, untouched
from gerry.model.workspace import Workspace
from gerry.search.result import Result
from gerry.ui.session import delivery
from gerry.ui.session.notices import Notice
from gerry.workers.shared_jobs import Ticket

EDITORS = ("voters", "districts", "units")  # the first two paint a grid, and the last paints a real map
UNDOABLE = 20  # how many replaced workspaces are kept for a board, besides the latest
KEPT_DRAWINGS = 60  # about as many of the smallest as an address has room for
KNOWN_MAPS = 2_000  # how many earlier states of the visitor's districts are recognised in a file


@dataclass(frozen=True)
class EngineMap:
    """The map from the first page's last run, and the question that it answers."""

    question: Workspace
    plan: np.ndarray | None
    result: Result | None = None  # None for a map that came in a link, which has no run behind it

    @classmethod
    def of(cls, result: Result) -> "EngineMap":
        question = Workspace.of(result.problem, party=result.party, seats=result.target)
        return cls(question, result.plan, result)


def _random_token() -> str:
    return secrets.token_hex(4)


@dataclass
class VisitorState:
    """All that the server holds for one browser tab, apart from the open real map, which is in `maps.py`."""

    workspace: Workspace  # the grid on show, with its rules and the districts drawn on it
    engine: EngineMap | None = None
    drawings: dict[str, Drawing] = field(default_factory=dict)  # on real maps, by fingerprint; the latest is last
    delivery_choices: delivery.Choices = field(default_factory=delivery.Choices)
    page: str = ""  # the name of the page that was drawn last
    notices: list[Notice] = field(default_factory=list)  # shown until the next change

    # Boards, by their numbers.
    challenge: int = OWN_GRID  # the one that `workspace` belongs to
    challenge_to_resume: int | None = None  # the one that was open when the visitor left the drawing page
    other_workspaces: dict[int, Workspace] = field(default_factory=dict)  # the work on those that are not open
    solved: set[int] = field(default_factory=set)
    hinted: set[int] = field(default_factory=set)  # those of the solved that took a hint
    help_given: dict[Hashable, str] = field(default_factory=dict)  # by `_help_key`
    earlier_maps: deque[int] = field(default_factory=lambda: deque(maxlen=KNOWN_MAPS))  # each is a `_map_key`

    # Jobs, which `jobs.py` looks after. A job's key is its function and its arguments.
    job: Ticket | None = None
    job_is_run: bool = False  # whether the job is the first page's run, which nothing else may displace
    outcomes: dict[Hashable, Any] = field(default_factory=dict)  # of finished jobs, by key; the last used is last
    needed: set[Hashable] = field(default_factory=set)  # the keys that this rerun of the page has asked for

    # The editors in the browser, by their names in EDITORS.
    revisions: dict[str, str] = field(default_factory=lambda: dict.fromkeys(EDITORS, _random_token()))
    serials: dict[str, int] = field(default_factory=lambda: dict.fromkeys(EDITORS, 0))  # of the last edits taken
    session_token: str = field(default_factory=_random_token)  # by which the browser tells that a session is new
    # The browser's Undo brings back only the voters. Their rules and their map are then looked up here, by board.
    replaced_workspaces: dict[int, list[Workspace]] = field(default_factory=dict)

    @property
    def fresh_plan(self) -> np.ndarray | None:
        """The engine's map, if it is for the grid and the rules as they are now."""
        if self.engine and self.engine.question == self.workspace.question:
            return self.engine.plan
        return None

    def last_run_on(self, question: Workspace) -> Result | None:
        """The result of the first page's last run, if that was on this question."""
        if self.engine and self.engine.question == question:
            return self.engine.result
        return None

    @property
    def drawing(self) -> Drawing | None:
        """The latest drawing on a real map in which anything is painted."""
        for drawing in reversed(self.drawings.values()):
            if drawing.painted:
                return drawing
        return None

    @property
    def town_is_on_show(self) -> bool:
        """Whether the page shows the example town of Delivery zones, and not `workspace`."""
        return self.page == delivery.PAGE and self.delivery_choices.customers == delivery.EXAMPLE_TOWN

    def work_on(self, board: int) -> Workspace:
        """A board as the visitor left it."""
        if board == self.challenge:
            return self.workspace
        return self.other_workspaces.get(board, untouched(board))

    def has_drawn(self, workspace: Workspace) -> bool:
        """Whether its districts are on the open board, or have been during this visit."""
        return workspace.drawn == self.workspace.drawn or self._map_key(workspace) in self.earlier_maps

    def _map_key(self, workspace: Workspace) -> int:
        return hash((self.challenge, workspace.drawn))

    def bases(self) -> dict[str, str]:
        """A name for what each of a grid's editors paints on. It is the same in any session, unlike a `hash`."""
        checksum = zlib.crc32(repr(self.workspace.question).encode())
        return {"voters": str(self.challenge), "districts": f"{self.challenge}.{checksum}"}

    # Changes that Python makes

    def change(self, workspace: Workspace) -> None:
        """Replace the workspace, and have each editor reload whose painting differs in it."""
        old = self.workspace
        self._put_on_board(workspace)
        self.notices = []
        if not _have_same_voters(workspace, old):
            self._reload_editor("voters")
            replaced = self.replaced_workspaces.get(self.challenge, [])
            self.replaced_workspaces[self.challenge] = [*replaced[-UNDOABLE:], old]
        if workspace.drawn != old.drawn:
            self._reload_editor("districts")

    def _put_on_board(self, workspace: Workspace) -> None:
        """Replace the open board's workspace, which gets all the help that is on record for it, and no other."""
        old = self.workspace
        old_key = self._help_key(old)
        new_key = self._help_key(workspace)
        if old.help:
            self.help_given[old_key] = old.help
        if new_key != old_key and workspace.help:
            workspace = replace(workspace, help=None)
        self.workspace = workspace.with_help(self.help_given.get(new_key))
        self.earlier_maps.append(self._map_key(old))

    def record_answer_shown(self) -> None:
        """For a page that shows the engine's maps of the open board, which counts as help if that is a challenge."""
        if self.challenge != OWN_GRID:
            self.workspace = self.workspace.with_help("shown")

    def _help_key(self, workspace: Workspace) -> Hashable:
        """Help on a challenge stays with it, whatever is changed. On one's own grid it stays with those voters."""
        if self.challenge != OWN_GRID:
            return self.challenge
        return OWN_GRID, hash((workspace.grid, workspace.votes_per_cell))

    def keep(self, drawing: Drawing, reload: bool = True) -> None:
        """Store a drawing on a real map as the latest. `reload` is False if the editor already shows it."""
        self.drawings.pop(drawing.fingerprint, None)  # so that it goes to the end
        self.drawings[drawing.fingerprint] = drawing
        if reload:
            self._reload_editor("units")

    def _reload_editor(self, editor: str) -> None:
        self.revisions[editor] = _random_token()

    def open_challenge(self, number: int) -> None:
        """Switch to a challenge, or to OWN_GRID, as the visitor left it."""
        self.other_workspaces[self.challenge] = self.workspace
        self.workspace = self.other_workspaces.pop(number, untouched(number))
        self.challenge = number
        self.challenge_to_resume = None
        self.notices = []
        # Even if the two boards look alike, so that a late stroke on one cannot land on the other.
        self._reload_editor("voters")
        self._reload_editor("districts")

    def enter_page(self, page: str, has_challenges: bool) -> None:
        """Called at every rerun. Notices stay on their own page, and so does a challenge.

        The other pages show the visitor's own grid, unless the visit began there with a link to a challenge.
        """
        came_from_other_page = self.page not in ("", page)
        if came_from_other_page:
            self.notices = []
        if came_from_other_page and not has_challenges and self.challenge != OWN_GRID:
            left = self.challenge
            self.open_challenge(OWN_GRID)
            self.challenge_to_resume = left
        elif has_challenges and self.challenge_to_resume:
            self.open_challenge(self.challenge_to_resume)
        self.page = page

    # Edits that the browser sends

    def take_edits(self) -> None:
        """Apply each editor's painting, if it is new. It comes from the browser, so nothing about it is trusted."""
        edits = st.session_state.get("edit-sync", {}).get("edits")
        if not isinstance(edits, dict):
            return
        for editor in EDITORS:
            edit = edits.get(editor)
            if not isinstance(edit, dict) or not self._is_new(editor, edit):
                continue
            self.serials[editor] = edit["serial"]
            self.notices = []
            try:
                if editor == "voters":
                    self._take_voters(edit)
                elif editor == "districts":
                    self._take_districts(edit)
                else:
                    self._take_units(edit)
            except GerryError as error:
                self.notices.append(("error", str(error)))
                self._reload_editor(editor)  # so that it shows what Python still holds

    def _is_new(self, editor: str, edit: dict[str, Any]) -> bool:
        if edit.get("revision") != self.revisions[editor]:
            return False
        serial = edit.get("serial")
        return isinstance(serial, int) and serial > self.serials[editor]

    def _take_voters(self, edit: dict[str, Any]) -> None:
        painted = Workspace(edit.get("cells", ()), votes_per_cell=edit.get("most", 0))  # which checks both
        earlier = self._replaced_workspace_like(painted) if edit.get("undoing") else None
        if earlier is None:
            self._put_on_board(self.workspace.with_grid(painted.grid, votes_per_cell=painted.votes_per_cell))
            return
        # The two trade places, so that Redo finds the present one in the same way.
        others = [workspace for workspace in self.replaced_workspaces[self.challenge] if workspace is not earlier]
        self.replaced_workspaces[self.challenge] = [*others, self.workspace]
        self._put_on_board(earlier)

    def _replaced_workspace_like(self, painted: Workspace) -> Workspace | None:
        for workspace in reversed(self.replaced_workspaces.get(self.challenge, [])):
            if _have_same_voters(workspace, painted):
                return workspace
        return None

    def _take_districts(self, edit: dict[str, Any]) -> None:
        painted = replace(self.workspace, drawn=edit.get("cells"))
        self._put_on_board(painted.with_help("shown") if edit.get("fromEngine") else painted)

    def _take_units(self, edit: dict[str, Any]) -> None:
        """An edit that was made for a session that has ended may come before its map is open again."""
        fingerprint = str(edit.get("map"))
        districts = as_bytes(numbers_of(edit.get("values")))
        drawing = self.drawings.get(fingerprint)
        if drawing is None:
            if len(self.drawings) > KEPT_DRAWINGS:
                return  # or a browser could fill the server's memory with drawings on maps that it never opens
            drawing = Drawing(fingerprint, districts)
        if len(districts) != len(drawing.districts):
            return
        locked = tuple(numbers_of(edit.get("locked")))
        self.keep(replace(drawing, districts=districts, locked=locked), reload=False)


def _have_same_voters(first: Workspace, second: Workspace) -> bool:
    return first.grid == second.grid and first.votes_per_cell == second.votes_per_cell


def current() -> VisitorState:
    """This visitor's state, with the latest strokes in it.

    Callbacks get the state from here too. They run before the page does, and must not act on an older painting.
    """
    if "state" not in st.session_state:
        st.session_state.state = VisitorState(default_workspace())
    state: VisitorState = st.session_state.state
    state.take_edits()
    return state


def notify(kind: str, text: str) -> None:
    """Show an "info" or an "error" at the top of the page, until the visitor's next change."""
    current().notices.append((kind, text))
