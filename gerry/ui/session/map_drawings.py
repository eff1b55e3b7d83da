"""The visitor's drawing on the loaded map: finding it, and starting it from a plan."""

from dataclasses import replace

import numpy as np

from gerry.files.drawings import Drawing, Hashes, as_bytes
from gerry.ui.session.map_settings import settings_of
from gerry.ui.session.maps import LoadedMap, Visitor
from gerry.workers.map_data import MapWithDefaults
from gerry.workers.map_sources import UPLOAD, offered


def drawing_on(loaded: LoadedMap, visitor: Visitor) -> Drawing:
    """The visitor's drawing on this map. If they have none that fits, they are given a blank one."""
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
    """Give the map's own fingerprint to the latest drawing that is for it, so that no other map can take that one."""
    fitting = [drawing for drawing in visitor.drawings.values() if drawing.painted and is_for(drawing, opened)]
    for drawing in fitting:
        if drawing.fingerprint != opened.fingerprint:
            del visitor.drawings[drawing.fingerprint]
    if fitting and fitting[-1].fingerprint != opened.fingerprint:
        take_in(visitor, replace(fitting[-1], fingerprint=opened.fingerprint))


def take_in(visitor: Visitor, drawing: Drawing) -> None:
    """Keep a drawing that comes from elsewhere, and tell the visitor if it replaces their own."""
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
