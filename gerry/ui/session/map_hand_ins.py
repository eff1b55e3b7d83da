"""The list of maps that were handed in. `map_opening.py` opens and closes them.

Each is a board of its own, with its own undo history and record of what it began from. The session lists them all as
they arrived. One that is open, or that has been changed, is also among the visitor's drawings, and so in the address.
"""

import secrets
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from gerry.errors import GerryError
from gerry.files.drawings import Drawing, read_hand_in
from gerry.files.links import with_settings
from gerry.model.rules import Rules
from gerry.plurals import agreeing, listed
from gerry.ui.session import map_drawings
from gerry.ui.session.hand_in_marks import Marks, marks_of
from gerry.ui.session.maps import LoadedMap, MapSession, Visitor
from gerry.workers.map_data import Columns, Question
from gerry.workers.map_sources import offered

MOST_HAND_INS = 100  # in one visitor's list: three classes. The server itself holds and scores each


def take_files(session: MapSession, visitor: Visitor, files: Mapping[str, bytes]) -> list[Drawing]:
    """Add each file to the list, or say why it cannot be added. Returns those that are now in it."""
    taken = []
    refused = defaultdict(list)  # the files' names, by the reason
    for name in sorted(files, key=str.casefold):
        try:
            taken.append(_take_file(session, visitor, name, files[name]))
        except GerryError as error:
            refused[str(error)].append(name)

    errors = []
    for reason, names in refused.items():
        verb = agreeing(len(names), "was", "were")
        errors.append(f"{listed(names)} {verb} not opened: {reason}")
    visitor.notices.extend(("error", error) for error in errors)
    if files:
        session.hand_in_errors = errors  # a notice is out of sight of the table, and goes when a row is opened
    return taken


def _take_file(session: MapSession, visitor: Visitor, name: str, content: bytes) -> Drawing:
    """A file that comes again keeps its row. But if that board has been changed, the file gets a new one."""
    drawing = read_hand_in(content).as_hand_in(secrets.token_hex(4), file_name=name)
    if not drawing.painted:
        raise GerryError("Nothing is painted on this map.")
    for earlier in session.hand_ins.values():
        is_same_file = earlier.file_name == drawing.file_name and earlier.as_own() == drawing.as_own()
        if is_same_file and as_it_stands(visitor, earlier).is_as_handed_in:
            return earlier
    if len(session.hand_ins) >= MOST_HAND_INS:
        raise GerryError(f"The table holds at most {MOST_HAND_INS} hand-ins. Press Clear the table to make room.")
    session.hand_ins[drawing.hand_in] = drawing
    return drawing


def start_list(session: MapSession, visitor: Visitor) -> None:
    """List only the hand-ins that the visitor's drawings hold: those that are open, or have been changed."""
    held = [drawing for drawing in visitor.drawings.values() if drawing.hand_in]
    session.hand_ins = {drawing.hand_in: session.hand_ins.get(drawing.hand_in, drawing) for drawing in held}
    session.hand_in_errors = []
    session.hand_in_marks = {}


def as_it_stands(visitor: Visitor, arrived: Drawing) -> Drawing:
    """A hand-in from the list, with any changes that have been made to it here."""
    for drawing in visitor.drawings.values():
        if drawing.hand_in == arrived.hand_in:
            return drawing
    return arrived


def bring_forward(visitor: Visitor, drawing: Drawing, staying: Drawing | None) -> None:
    """Make a hand-in the latest drawing, and leave `staying` open on its own map.

    The visitor's own drawings go just behind those two, because the address keeps only the latest few.
    """
    for own in [each for each in visitor.drawings.values() if not each.hand_in]:
        visitor.keep(own, reload=False)
    if staying:
        visitor.keep(staying, reload=False)
    visitor.keep(drawing)


def put_away_closed(loaded: LoadedMap, visitor: Visitor) -> None:
    """Leave this map's closed hand-ins to the list alone, unless they have been changed."""
    open_drawing = map_drawings.drawing_on(loaded, visitor)
    for drawing in list(visitor.drawings.values()):
        is_closed = drawing.map_fingerprint == loaded.map.fingerprint and drawing is not open_drawing
        if is_closed and drawing.is_as_handed_in:
            del visitor.drawings[drawing.fingerprint]


class Row(NamedTuple):
    drawing: Drawing  # as it stands
    rules: Rules | None  # that it came with. None if it is for another map than the loaded one
    marks: Marks


def rows(session: MapSession, loaded: LoadedMap, visitor: Visitor) -> list[Row]:
    return [_row(session, loaded, visitor, arrived) for arrived in session.hand_ins.values()]


def _row(session: MapSession, loaded: LoadedMap, visitor: Visitor, arrived: Drawing) -> Row:
    drawing = as_it_stands(visitor, arrived)
    address = dict(arrived.address)
    if not map_drawings.is_for(drawing, loaded.map) or drawing.unit_count != len(loaded.units.ids):
        source = offered().get(address.get("place", ""))
        place = source.name if source else "It needs that map's own file."
        return Row(drawing, rules=None, marks=Marks("For another map", place))

    rules, _ = with_settings(loaded.map.default_rules, address)
    its_columns = Columns.from_address(address) or loaded.map.default_data.columns
    columns = loaded.data.columns
    has_same_columns = its_columns.population == columns.population and its_columns.counties == columns.counties
    if not has_same_columns or rules.adjacency != loaded.data.adjacency:  # only a worker could read those
        why = "It counts people, counties or neighbours in another way than the page now does."
        return Row(drawing, rules, Marks("Open it to check", why))

    key = (drawing.digest, rules, loaded.map.key, columns)
    if key not in session.hand_in_marks:
        session.hand_in_marks[key] = marks_of(drawing.plan, Question(loaded.data, rules))
    return Row(drawing, rules, session.hand_in_marks[key])
