"""A visitor's work as query parameters, so that a reload or a link brings it back.

An address has only so much room. The work is therefore cut into parts, which go in by their importance, and the
visitor is told of any that is left out.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple
from urllib.parse import urlencode

import numpy as np

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.files.drawings import decode_drawing
from gerry.files.links import LONGEST_TO_READ, decode_link, encode_link
from gerry.lesson.boards import OWN_GRID, default_workspace, is_touched, recognise, untouched
from gerry.lesson.challenges import challenges
from gerry.model.metrics import score
from gerry.model.workspace import Workspace
from gerry.plurals import listed
from gerry.ui.session import delivery
from gerry.ui.session.state import KEPT_DRAWINGS, EngineMap, VisitorState

PARAMETERS = (
    "s",  # the code of the workspace on show
    "puzzle",  # the number of the open board
    "own",  # the code of the visitor's own grid, while a challenge is open
    "solved",  # challenges' numbers, with dots between them
    "hinted",  # likewise
    "parked",  # the challenge to resume: its number, a dot and its code
    "others",  # a list of the other challenges that have been begun, each in the same form
    "drawn",  # a list of the codes of the drawings on real maps, the latest last
    *delivery.ALLOWED,
)
LISTS = ("others", "drawn")
SEPARATOR = "~"  # between their items


class Part(NamedTuple):
    """A piece of work that is either whole in the address or not there at all. It may replace an earlier one."""

    name: str  # as the visitor is told it
    parameters: dict[str, str] | None  # None if no address could hold it


class Address(NamedTuple):
    parameters: dict[str, str]
    left_out: list[str]  # the names of parts

    @property
    def warning(self) -> str | None:
        if not self.left_out:
            return None
        return (
            f"This tab's address has no room for {listed(self.left_out)}, which a reload would lose. "
            "Save such work as a file: a grid and its maps under **Share and save**, or a drawing on a real map "
            "under **Hand in**."
        )


# Writing


def parts_of(state: VisitorState, drawing_is_on_show: bool) -> list[Part]:
    """The visitor's work, the most important first."""
    progress = _progress_part(state)
    town = _town_part(state)
    boards = [part for board in _boards_to_keep(state) for part in _board_parts(state, board)]
    drawings = _drawing_parts(state)
    if drawing_is_on_show:
        return [progress, town, *drawings[:1], *boards, *drawings[1:]]
    return [progress, town, *boards, *drawings]


def parts_to_share(state: VisitorState) -> list[Part]:
    """The work on the open board, and the ticks."""
    parts = [_progress_part(state), *_board_parts(state, state.challenge)]
    if state.page == delivery.PAGE:
        parts.insert(0, _town_part(state))
    return parts


def _progress_part(state: VisitorState) -> Part:
    """Which challenges are solved, and which board is open."""
    parameters = {}
    for name, numbers in (("solved", state.solved), ("hinted", state.hinted)):
        if numbers:
            parameters[name] = ".".join(str(number) for number in sorted(numbers))
    # The visitor's own grid is named only if it could be taken for a challenge.
    if state.challenge != OWN_GRID or recognise(state.workspace) != OWN_GRID:
        parameters["puzzle"] = str(state.challenge)
    return Part("the list of solved challenges", parameters)


def _town_part(state: VisitorState) -> Part:
    return Part("your choices on Delivery zones", state.delivery_choices.parameters())


def _boards_to_keep(state: VisitorState) -> list[int]:
    """The open one comes first."""
    boards = []
    if state.challenge != OWN_GRID or state.engine or is_touched(state.challenge, state.workspace):
        boards.append(state.challenge)
    for board, workspace in sorted(state.other_workspaces.items()):
        if board == state.challenge_to_resume or is_touched(board, workspace):
            boards.append(board)
    return boards


def _board_parts(state: VisitorState, board: int) -> list[Part]:
    """Each holds the one before it and a map more, so that a map that is too long does not cost the grid too."""
    workspace = state.work_on(board)
    if board != OWN_GRID:
        stages = {f"your work on challenge {board}": workspace}
    elif workspace.drawn is None:
        stages = {"your own grid": workspace}
    else:
        stages = {"your own grid": replace(workspace, drawn=None), "your districts": workspace}
    if board == state.challenge and state.fresh_plan is not None:
        stages["the engine's map"] = replace(workspace, found=state.fresh_plan.tolist())
    return [Part(name, _board_parameters(state, board, stage)) for name, stage in stages.items()]


def _board_parameters(state: VisitorState, board: int, workspace: Workspace) -> dict[str, str] | None:
    try:
        code = encode_link(workspace)
    except LimitError:
        return None
    if board == state.challenge:
        return {"s": code}
    if board == OWN_GRID:
        return {"own": code}
    parameter = "parked" if board == state.challenge_to_resume else "others"
    return {parameter: f"{board}.{code}"}


def _drawing_parts(state: VisitorState) -> list[Part]:
    """The latest comes first."""
    painted = [drawing for drawing in reversed(state.drawings.values()) if drawing.painted]
    parts = []
    for age, drawing in enumerate(painted):
        name = "your latest drawing on a real map" if age == 0 else "some earlier work on real maps"
        can_fit = age < KEPT_DRAWINGS and len(drawing.code) <= limits.LINK.value
        parts.append(Part(name, {"drawn": drawing.code} if can_fit else None))
    return parts


def fit(parts: list[Part], beside: int) -> Address:
    """Each part that there is still room for, in an address that has `beside` other characters."""
    room = limits.LINK.value + limits.ADDRESS_BESIDE_LINK - beside
    kept: dict[str, str] = {}
    left_out = []
    for part in parts:
        longer = None if part.parameters is None else _joined(kept, part.parameters)
        if longer is not None and len(urlencode(longer)) < room:
            kept = longer
        elif part.name not in left_out:
            left_out.append(part.name)
    return Address(kept, left_out)


def _joined(kept: dict[str, str], more: dict[str, str]) -> dict[str, str]:
    """In a list, the less important item goes at the front."""
    joined = kept | more
    for name in LISTS:
        if name in more and name in kept:
            joined[name] = f"{more[name]}{SEPARATOR}{kept[name]}"
    return joined


# Reading


def restore(address: Mapping[str, str]) -> VisitorState:
    """A new visitor's state. Damage to one part of the address costs none of the others."""
    state = VisitorState(default_workspace())
    for code in _listed(address, "drawn")[-KEPT_DRAWINGS:]:
        with _noting_damage(state):
            LONGEST_TO_READ.check(len(code), "This link")
            state.keep(decode_drawing(code))
    _restore_open_board(state, address)
    _restore_other_boards(state, address)
    for name in delivery.ALLOWED:
        if name in address:
            with _noting_damage(state):
                state.delivery_choices.take_parameter(name, address[name])
    state.solved = _challenges_in(address.get("solved", ""))
    state.hinted = _challenges_in(address.get("hinted", "")) & state.solved
    return state


@contextmanager
def _noting_damage(state: VisitorState) -> Iterator[None]:
    try:
        yield
    except GerryError as error:
        notice = ("error", str(error))
        if notice not in state.notices:
            state.notices.append(notice)


def _listed(address: Mapping[str, str], name: str) -> list[str]:
    return address[name].split(SEPARATOR) if name in address else []


def _challenge_numbers() -> dict[str, int]:
    """By their spelling in an address. Anything else in the place of one is passed over."""
    return {str(number): number for number in range(1, len(challenges()) + 1)}


def _challenges_in(text: str) -> set[int]:
    numbers = _challenge_numbers()
    return {numbers[word] for word in text.split(".") if word in numbers}


def _restore_open_board(state: VisitorState, address: Mapping[str, str]) -> None:
    state.challenge = _challenge_numbers().get(address.get("puzzle", ""), OWN_GRID)
    state.workspace = untouched(state.challenge)
    if "s" not in address:
        return
    with _noting_damage(state):
        linked = decode_link(address["s"])
        state.workspace = replace(linked, found=None)  # the engine's map is held in `state.engine`
        if "puzzle" not in address:
            state.challenge = recognise(linked)
        state.engine = _engine_map_in(linked)


def _engine_map_in(linked: Workspace) -> EngineMap | None:
    if linked.found is None:
        return None
    faults = score(linked.problem(), linked.found).faults
    if faults:
        raise GerryError(f"The engine's map in this link is not valid, so it was left out. {faults[0]}")
    return EngineMap(linked.question, np.array(linked.found))


def _restore_other_boards(state: VisitorState, address: Mapping[str, str]) -> None:
    numbers = _challenge_numbers()
    codes = {OWN_GRID: address["own"]} if "own" in address else {}
    for item in (*_listed(address, "others"), *_listed(address, "parked")):
        number, _, code = item.partition(".")
        if number in numbers:
            codes[numbers[number]] = code
    codes.pop(state.challenge, None)
    for board, code in codes.items():
        with _noting_damage(state):
            state.other_workspaces[board] = replace(decode_link(code), found=None)

    parked, _, _ = address.get("parked", "").partition(".")
    state.challenge_to_resume = numbers.get(parked)
