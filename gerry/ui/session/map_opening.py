"""The ways to ask for a map (an address, the list of places, dropped files), and how one is put on show.

`maps.py` lists the steps that come between the asking and the showing.
"""

from collections.abc import Mapping

from gerry.errors import GerryError
from gerry.files.drawings import is_hand_in, read_hand_in
from gerry.ui.session import map_drawings, map_settings
from gerry.ui.session.map_run import longer_searches_in
from gerry.ui.session.maps import ADDRESS, DRAWN, ColumnPrompt, LoadedMap, MapSession, Visitor
from gerry.workers.map_data import Columns, MapWithDefaults, PackedMap
from gerry.workers.map_sources import BUILT_IN, MONTREAL, UPLOAD, offered, sort_dropped


def new_session(visitor: Visitor, address: Mapping[str, str]) -> MapSession:
    """A session that will open the place in the address, or else that of the visitor's latest drawing."""
    session = MapSession()
    drawing = visitor.drawing
    if drawing and "place" not in address:
        session.pending.expected_drawing = drawing
        address = dict(drawing.address)
    follow_address(session, visitor, address)
    return session


def follow_address(session: MapSession, visitor: Visitor, address: Mapping[str, str]) -> None:
    """Ask for the place that an address names, with its settings."""
    pending = session.pending
    place = address.get("place", BUILT_IN)
    pending.source = offered().get(place)
    pending.settings = _known_settings(address)
    pending.failed_download = None

    drawing = visitor.drawing
    if session.loaded and drawing and map_drawings.is_for(drawing, session.loaded.map):
        # A hand-in for the map on show needs no file, whatever its address calls the place.
        pending.source = None
        show_map(session, visitor, session.loaded.map)
    elif pending.source is None:
        visitor.notices.append(("info", _why_not_offered(place, has_drawing=drawing is not None)))
        pending.settings = {}
        pending.expected_drawing = None
        fall_back(session)


def _known_settings(address: Mapping[str, str]) -> dict[str, str]:
    return {name: address[name] for name in ADDRESS if name in address}


def _why_not_offered(place: str, *, has_drawing: bool) -> str:
    if place != UPLOAD:
        return "This server does not offer the map in this address."
    advice = "This address was for an uploaded map, which is not kept. Drop the file in again"
    if has_drawing:
        return f"{advice}, and the districts that were drawn on it will come back."
    return f"{advice}."


def fall_back(session: MapSession) -> None:
    """In place of the pending map, stay with the loaded one, or open the built-in one if there is none."""
    session.pending.source = None if session.loaded else MONTREAL


def pick_place(session: MapSession, visitor: Visitor, place: str) -> None:
    """Ask for a place from the list, with its default settings."""
    _start_afresh(session, visitor)
    session.pending.source = offered().get(place)
    session.pending.failed_download = None
    if place == UPLOAD and session.latest_upload:
        show_map(session, visitor, session.latest_upload)


def _start_afresh(session: MapSession, visitor: Visitor) -> None:
    """Forget the notices, the settings and the request for a run that went with the visitor's earlier choice."""
    visitor.notices = []
    session.pending.settings = {}
    if session.loaded:
        session.loaded.pending.run = None


def drop_files(session: MapSession, visitor: Visitor, files: Mapping[str, bytes]) -> None:
    """Ask for whatever was dropped in together: any of a map, a table of its votes, a plan and a hand-in."""
    _start_afresh(session, visitor)
    hand_ins = {name: content for name, content in files.items() if is_hand_in(content)}
    others = {name: content for name, content in files.items() if name not in hand_ins}
    units_on_show = len(session.loaded.units.ids) if session.loaded else None
    dropped = sort_dropped(others, units_on_show)

    pending = session.pending
    pending.plan_source = dropped.plan
    if dropped.map:
        pending.source = dropped.map
        if not dropped.map.votes_only:  # a table of votes is for the map that is being asked about
            pending.column_prompt = None
    if hand_ins:
        _open_hand_in(session, visitor, list(hand_ins.values()), came_with_map=dropped.map is not None)


def _open_hand_in(session: MapSession, visitor: Visitor, contents: list[bytes], *, came_with_map: bool) -> None:
    try:
        if len(contents) > 1:
            raise GerryError(f"{len(contents)} maps that were handed in came together. Drop in one at a time.")
        drawing = read_hand_in(contents[0])
        map_drawings.take_in(visitor, drawing)
        session.pending.expected_drawing = drawing
        if not came_with_map:
            follow_address(session, visitor, dict(drawing.address))
    except GerryError as error:
        visitor.notices.append(("error", str(error)))


def ask_about_columns(session: MapSession, packed: PackedMap) -> None:
    """Put the question "Where are the votes?". An address that names the columns has answered it already."""
    answer = Columns.from_address(session.pending.settings)
    session.pending.column_prompt = ColumnPrompt(packed, answer)


def cancel_column_prompt(session: MapSession) -> None:
    session.pending.column_prompt = None
    drop_requests_for_map(session)
    fall_back(session)


def drop_requests_for_map(session: MapSession) -> None:
    """Forget the plan and the settings that came with a map that will not be opened."""
    session.pending.plan_source = None
    session.pending.settings = {}


def show_map(session: MapSession, visitor: Visitor, opened: MapWithDefaults) -> None:
    """Make this the loaded map.

    It opens with the pending settings, or else with those under which the visitor drew on it, or else with its own.
    """
    loaded = LoadedMap(map=opened, data=opened.default_data, rules=opened.default_rules)
    session.loaded = loaded
    if opened.address == UPLOAD:
        session.latest_upload = opened

    pending = session.pending
    map_drawings.claim_drawings(visitor, opened)
    drawing = map_drawings.drawing_on(loaded, visitor)
    if drawing.painted:
        loaded.view = DRAWN
    expected = pending.expected_drawing
    if expected and not (map_drawings.is_for(expected, opened) and expected.districts == drawing.districts):
        mismatch = f"The districts that were drawn are for another file than this one of {opened.title}."
        visitor.notices.append(("info", mismatch))

    settings = pending.settings
    if not _has_settings(settings):
        settings = _known_settings(dict(drawing.address))
    _open_with(loaded, visitor, settings)

    pending.column_prompt = None
    pending.expected_drawing = None
    pending.settings = {}


def _has_settings(address: Mapping[str, str]) -> bool:
    """Whether it says more than which place to open."""
    return any(name != "place" for name in address)


def _open_with(loaded: LoadedMap, visitor: Visitor, settings: Mapping[str, str]) -> None:
    if map_settings.settles_constraints(settings):
        map_settings.restore_rules(loaded, visitor, settings, origin="the address")
    else:
        map_settings.set_way_of_drawing(loaded, as_legislature=loaded.units.counties is not None)
        map_settings.change_rules(loaded, visitor, settings, origin="the address")
    columns = Columns.from_address(settings)
    if columns:
        map_settings.request_columns(loaded, columns)
    if settings.get("run") == "1":
        loaded.pending.run = longer_searches_in(settings)
