"""The drawing on the loaded map: finding it, and starting it from a plan.

A map has the visitor's own drawing, and may have hand-ins too. The one that is open is the one that was kept last.
"""

from dataclasses import replace

import numpy as np

from gerry.files.drawings import LONGEST_NAME, Drawing, Hashes, as_bytes, one_line
from gerry.ui.session.map_settings import settings_of
from gerry.ui.session.maps import LoadedMap, Visitor
from gerry.workers.map_data import MapWithDefaults
from gerry.workers.map_sources import UPLOAD, offered


def drawing_on(loaded: LoadedMap, visitor: Visitor) -> Drawing:
    """The drawing that is open on this map."""
    for drawing in reversed(visitor.drawings.values()):
        if drawing.map_fingerprint == loaded.map.fingerprint and drawing.unit_count == len(loaded.units.ids):
            return drawing
    return own_drawing_on(loaded, visitor)


def own_drawing_on(loaded: LoadedMap, visitor: Visitor) -> Drawing:
    """The visitor's own drawing on this map. If they have none that fits, they are given a blank one."""
    fingerprint = loaded.map.fingerprint
    unit_count = len(loaded.units.ids)
    drawing = visitor.drawings.get(fingerprint)
    if drawing is None or drawing.unit_count != unit_count:
        drawing = Drawing(fingerprint, districts=as_bytes(np.zeros(unit_count)))
        visitor.drawings[fingerprint] = drawing
    return drawing


def is_for(drawing: Drawing, opened: MapWithDefaults) -> bool:
    """Whether the drawing was made on this map. The ids must match, and something must show that it is no accident."""
    drawn_on = Hashes.of(drawing.fingerprint)
    this_map = Hashes.of(opened.fingerprint)
    if drawn_on.ids != this_map.ids:
        return False
    if drawn_on.neighbours == this_map.neighbours:
        return True

    # One map's neighbours can differ a little, between two copies of its shapes or two versions of gerry.
    if opened.state:  # a state's census ids belong to no other place
        return True
    place = dict(drawing.address).get("place")
    is_upload = opened.address == UPLOAD
    if place == opened.address and not is_upload:
        return True

    # A drawing that records no neighbours is trusted, unless it names one place in the list and this is another.
    if not drawn_on.neighbours:
        return is_upload or place not in offered()
    return False


def claim_drawings(visitor: Visitor, opened: MapWithDefaults) -> None:
    """Give the map's own fingerprint to the drawings that are for it, so that no other map can take them.

    If the visitor has drawn on several copies of the map, the latest of those drawings is kept.
    """
    fitting = [drawing for drawing in visitor.drawings.values() if drawing.painted and is_for(drawing, opened)]
    unclaimed = [drawing for drawing in fitting if drawing.map_fingerprint != opened.fingerprint]
    if not unclaimed:
        return
    for drawing in unclaimed:
        del visitor.drawings[drawing.fingerprint]
    latest = {drawing.hand_in: drawing for drawing in fitting}
    for drawing in fitting:  # in their order, which tells the one that is open
        if drawing is latest[drawing.hand_in]:
            _take_in(visitor, drawing.on_map(opened.fingerprint))


def _take_in(visitor: Visitor, drawing: Drawing) -> None:
    """Keep a drawing that comes from another copy of its map, and tell the visitor if it replaces their own."""
    own = visitor.drawings.get(drawing.fingerprint)
    if own and own.painted and not own.looks_like(drawing):
        replaced = "This took the place of the map that was being drawn here. Undo brings that one back."
        visitor.notices.append(("info", replaced))
    visitor.keep(drawing)


def label_drawing(loaded: LoadedMap, visitor: Visitor) -> None:
    """Write the page's settings into the drawing, so that its link or its file opens this place with these rules."""
    drawing = drawing_on(loaded, visitor)
    if not drawing.painted:
        return
    address = tuple(settings_of(loaded).items())
    if drawing.address != address:  # an unchanged drawing keeps its code, which is slow to make
        drawing = replace(drawing, address=address)
    visitor.keep(drawing, reload=False)


def sign_drawing(visitor: Visitor, fingerprint: str, name: str) -> None:
    """Put a name on a drawing. It is not kept again, since a late message would then open it over another."""
    drawing = visitor.drawings.get(fingerprint)
    if drawing:
        visitor.drawings[fingerprint] = replace(drawing, name=one_line(name, LONGEST_NAME))


def start_from(loaded: LoadedMap, visitor: Visitor, plan: np.ndarray | None, began: str) -> None:
    """Replace the drawing with a plan, or clear it. `began` is a key of `drawings.BEGINNINGS`."""
    drawing = drawing_on(loaded, visitor)
    if plan is None:
        plan = np.zeros_like(drawing.plan)
    if plan.max() > loaded.question.problem().district_count:
        plan = _numbered_from_one(plan)
    visitor.keep(drawing.started_from(plan, began))


def _numbered_from_one(plan: np.ndarray) -> np.ndarray:
    """
    >>> _numbered_from_one(np.array([30, 0, 10, 30])).tolist()
    [2, 0, 1, 2]
    """
    numbers = np.union1d([0], plan)
    return np.searchsorted(numbers, plan)
