"""The ways to ask for a map (an address, the list of places, dropped files), and how one is put on show.

`maps.py` lists the steps that come between the asking and the showing.
"""

from collections import Counter
from collections.abc import Mapping

from gerry.files.drawings import Drawing, Hashes, is_hand_in
from gerry.ui.session import map_drawings, map_hand_ins, map_settings
from gerry.ui.session.map_run import MapRun, longer_searches_in
from gerry.ui.session.maps import (
    ADDRESS,
    DRAWN,
    DROPPED_HAND_INS,
    DROPPED_PLAN,
    ColumnPrompt,
    LoadedMap,
    MapSession,
    Visitor,
)
from gerry.workers.map_data import Columns, MapWithDefaults, PackedMap
from gerry.workers.map_sources import BUILT_IN, MONTREAL, UPLOAD, offered, sort_dropped

_NEITHER_RULE_NOR_COLUMN = ("place", "run", "longer", "dropped")  # of the parameters in ADDRESS
_NOT_KEPT = {  # by the kind of file
    DROPPED_PLAN: "The plan that was dropped in here is not kept after a reload. To see it, drop its file in again.",
    DROPPED_HAND_INS: "The table of hand-ins is not kept after a reload. To see them all, drop their files in again.",
}


def new_session(visitor: Visitor, address: Mapping[str, str]) -> MapSession:
    """A session that will open the place in the address, or else that of the visitor's latest drawing."""
    session = MapSession()
    map_hand_ins.start_list(session, visitor)
    drawing = visitor.drawing
    if drawing and "place" not in address:
        session.pending.expected_drawing = drawing
        address = dict(drawing.address)
    _follow_address(session, visitor, address)
    for kind, notice in _NOT_KEPT.items():
        if kind in address.get("dropped", "").split("."):
            visitor.notices.append(("info", notice))
    return session


def _follow_address(session: MapSession, visitor: Visitor, address: Mapping[str, str]) -> None:
    """Ask for the place that an address names, with its settings."""
    pending = session.pending
    place = address.get("place", BUILT_IN)
    pending.source = offered().get(place)
    pending.settings = _known_settings(address)
    pending.failed_download = None

    if pending.source is None:
        visitor.notices.append(("info", _why_not_offered(place, has_drawing=visitor.drawing is not None)))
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
    """In place of the pending map, open its fallback. Or stay with the loaded map, or else open the built-in one."""
    pending = session.pending
    pending.source = pending.fallback or (None if session.loaded else MONTREAL)
    pending.fallback = None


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
    session.pending.fallback = None
    session.pending.expected_drawing = None
    if session.loaded:
        session.loaded.pending.run = None


def drop_files(session: MapSession, visitor: Visitor, files: Mapping[str, bytes]) -> None:
    """Ask for whatever was dropped in together: any of a map, a table of its votes, a plan and hand-ins."""
    _start_afresh(session, visitor)
    hand_ins = {name: content for name, content in files.items() if is_hand_in(content)}
    others = {name: content for name, content in files.items() if name not in hand_ins}
    units_on_show = len(session.loaded.units.ids) if session.loaded else None
    dropped = sort_dropped(others, units_on_show)

    pending = session.pending
    taken = map_hand_ins.take_files(session, visitor, hand_ins)
    if taken:
        _open_hand_in(session, visitor, _first_for_commonest_map(taken), came_with_map=dropped.map is not None)
    pending.plan_source = dropped.plan
    if dropped.map:
        pending.source = dropped.map
        if not dropped.map.votes_only:  # a table of votes is for the map that is being asked about
            pending.column_prompt = None


def _first_for_commonest_map(hand_ins: list[Drawing]) -> Drawing:
    """So that a stray file for another map does not decide which place is opened."""
    on_each_map = Counter(Hashes.of(drawing.fingerprint).ids for drawing in hand_ins)
    return max(hand_ins, key=lambda drawing: on_each_map[Hashes.of(drawing.fingerprint).ids])


def pick_hand_in(session: MapSession, visitor: Visitor, hand_in: str) -> None:
    """Open one from the list. A late message may name one that has left it."""
    if hand_in in session.hand_ins:
        _start_afresh(session, visitor)
        _open_hand_in(session, visitor, session.hand_ins[hand_in], came_with_map=False)


def _open_hand_in(session: MapSession, visitor: Visitor, arrived: Drawing, *, came_with_map: bool) -> None:
    """Open it on its place, under the rules that it came with."""
    drawing = map_hand_ins.as_it_stands(visitor, arrived)
    at_hand = _map_at_hand_for(session, drawing)
    # The loaded map stays on show until another has been read, and must keep the drawing that its rules are for.
    staying = map_drawings.drawing_on(session.loaded, visitor) if session.loaded and not at_hand else None
    map_hand_ins.bring_forward(visitor, drawing, staying)

    address = dict(arrived.address)
    pending = session.pending
    pending.expected_drawing = drawing
    if at_hand:  # which needs no file, whatever the address calls the place
        _show_drawing(session, visitor, at_hand, address)
    elif came_with_map:  # or with a stray file, which is only found to be no map when it is read
        pending.fallback = offered().get(address.get("place", ""))
    else:
        _follow_address(session, visitor, address)


def _map_at_hand_for(session: MapSession, drawing: Drawing) -> MapWithDefaults | None:
    on_show = session.loaded.map if session.loaded else None
    for opened in (on_show, session.latest_upload):
        if opened and map_drawings.is_for(drawing, opened):
            return opened
    return None


def close_hand_in(session: MapSession, visitor: Visitor, loaded: LoadedMap) -> None:
    """Go back to the visitor's own drawing, under its own rules. If it is blank, the rules stay as they are."""
    _start_afresh(session, visitor)
    own = map_drawings.own_drawing_on(loaded, visitor)
    visitor.keep(own)
    _show_drawing(session, visitor, loaded.map, dict(own.address) or map_settings.settings_of(loaded))


def _show_drawing(session: MapSession, visitor: Visitor, opened: MapWithDefaults, address: Mapping[str, str]) -> None:
    """Show the editor on a map that has been read. If it is on show already, its run and its given plan stay."""
    before = session.loaded
    session.pending.source = None
    session.pending.settings = _known_settings(address)
    loaded = show_map(session, visitor, opened)
    loaded.view = DRAWN
    if before and before.map is opened:
        loaded.given_plan = before.given_plan
        _keep_run(loaded, before.last_run)


def _keep_run(loaded: LoadedMap, run: MapRun | None) -> None:
    """If it answers the question that the new settings ask, it also meets their request for a run."""
    loaded.last_run = run
    columns = loaded.chosen_columns._replace(shown=None)
    if run and run.question.rules == loaded.rules and run.question.data.columns == columns:
        loaded.pending.run = None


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


def show_map(session: MapSession, visitor: Visitor, opened: MapWithDefaults) -> LoadedMap:
    """Make this the loaded map.

    It opens with the pending settings, or else with those under which the visitor drew on it, or else with its own.
    """
    loaded = LoadedMap(map=opened, data=opened.default_data, rules=opened.default_rules)
    session.loaded = loaded
    if opened.address == UPLOAD:
        session.latest_upload = opened

    pending = session.pending
    map_drawings.claim_drawings(visitor, opened)
    map_hand_ins.put_away_closed(loaded, visitor)
    drawing = map_drawings.drawing_on(loaded, visitor)
    if drawing.painted:
        loaded.view = DRAWN
    expected = pending.expected_drawing
    if expected and not (map_drawings.is_for(expected, opened) and expected.districts == drawing.districts):
        mismatch = f"The districts that were drawn are for another file than this one of {opened.title}."
        visitor.notices.append(("info", mismatch))

    settings = pending.settings
    if not _has_settings(settings):
        settings = _known_settings(dict(drawing.address)) | settings
    _open_with(loaded, visitor, settings)

    pending.fallback = None
    pending.column_prompt = None
    pending.expected_drawing = None
    pending.settings = {}
    return loaded


def _has_settings(address: Mapping[str, str]) -> bool:
    """Whether it names any rule or column. If it does, a constraint that it leaves out is absent."""
    return any(name not in _NEITHER_RULE_NOR_COLUMN for name in address)


def _open_with(loaded: LoadedMap, visitor: Visitor, settings: Mapping[str, str]) -> None:
    if _has_settings(settings):
        map_settings.request_columns(loaded, Columns.from_address(settings))
        map_settings.restore_rules(loaded, visitor, settings, origin="the address")
    else:
        map_settings.set_way_of_drawing(loaded, as_legislature=loaded.units.counties is not None)
    if settings.get("run") == "1":
        loaded.pending.run = longer_searches_in(settings)
