"""The six steps that turn a visitor's requests into a loaded map. `maps.py` describes them.

A step that may have to wait returns whether it is done. A step that has failed is done too.
"""

from dataclasses import replace
from typing import Any

from gerry.errors import GerryError
from gerry.files.maps.downloads import downloads_allowed, is_fetched, missing
from gerry.files.maps.states import UsState
from gerry.model.notes import NoteKind
from gerry.ui.session import map_opening, map_settings
from gerry.ui.session.map_jobs import Ask, MapJob
from gerry.ui.session.map_run import MapRun
from gerry.ui.session.maps import LoadedMap, MapSession, Visitor
from gerry.workers import map_reading, map_tasks
from gerry.workers.map_data import MapWithDefaults, PackedMap
from gerry.workers.map_sources import MONTREAL, Source, downloaded


def advance(session: MapSession, visitor: Visitor, ask: Ask) -> bool:
    """Take every step that can be taken now. Returns whether the page is ready: a map is loaded, and no step waits."""
    while session.pending.source:  # a second time if the first map fails and the built-in one takes its place
        if not _open_source(session, session.pending.source, visitor, ask):
            return False
    if not _settle_column_prompt(session, visitor, ask):
        return False
    loaded = session.loaded
    if loaded is None:
        return False
    if not _open_plan(session, loaded, visitor, ask):
        return False
    if not _read_columns(loaded, visitor, ask):
        return False
    if not _work_out_constraints(loaded, visitor, ask):
        return False
    _start_run(loaded)
    return True


def _open_source(session: MapSession, source: Source, visitor: Visitor, ask: Ask) -> bool:
    """Step 1."""
    if source.state:
        if not _download_has_ended(session, source.state, visitor, ask):
            return False
        if not is_fetched(source.state):  # if only a plan failed to arrive, the map still opens
            _give_up(session, source)
            return True
        source = downloaded(source.state)

    join_to = _map_on_page(session) if source.votes_only else None
    outcome = ask(MapJob(map_reading.open_map, (source, join_to), doing=f"Reading {source.name}."))
    if outcome is None:
        return False

    session.pending.source = None
    if isinstance(outcome, GerryError):
        visitor.notices.append(("error", f"{source.name} was not opened: {outcome}"))
        _give_up(session, source)
    elif isinstance(outcome, MapWithDefaults):
        map_opening.show_map(session, visitor, outcome)
        how_joined = outcome.default_data.units.told(NoteKind.JOIN)
        if how_joined:
            visitor.notices.append(("info", " ".join(how_joined)))
    else:
        map_opening.ask_about_columns(session, outcome)
    return True


def _download_has_ended(session: MapSession, state: UsState, visitor: Visitor, ask: Ask) -> bool:
    """True once there is nothing to wait for: it has come, has failed, is not allowed or is not needed."""
    if not missing(state) or not downloads_allowed() or session.pending.failed_download == state:
        return True
    outcome = ask(MapJob(map_reading.download, (state,), doing=f"Downloading {state.name}.", notice=state.terms))
    if outcome is None:
        return False
    session.pending.failed_download = None
    if isinstance(outcome, GerryError):
        session.pending.failed_download = state
        visitor.notices.append(("error", str(outcome)))
    return True


def _map_on_page(session: MapSession) -> PackedMap | None:
    """The map that is being asked about, or else the loaded one."""
    if session.pending.column_prompt:
        return session.pending.column_prompt.map
    return session.loaded.map if session.loaded else None


def _give_up(session: MapSession, source: Source) -> None:
    session.pending.source = None
    map_opening.drop_requests_for_map(session)
    if source != MONTREAL:
        map_opening.fall_back(session)


def _settle_column_prompt(session: MapSession, visitor: Visitor, ask: Ask) -> bool:
    """Step 2. It is not done for as long as the prompt stands."""
    prompt = session.pending.column_prompt
    if prompt is None:
        return True
    if prompt.answer is None:
        return False
    outcome = ask(MapJob(map_reading.open_with_columns, (prompt.map, prompt.answer), doing="Reading the columns."))
    if outcome is None:
        return False

    if isinstance(outcome, GerryError):
        visitor.notices.append(("error", f"These columns cannot be used: {outcome}"))
        prompt.answer = None
        return False
    map_opening.show_map(session, visitor, outcome)
    return True


def _open_plan(session: MapSession, loaded: LoadedMap, visitor: Visitor, ask: Ask) -> bool:
    """Step 3."""
    source = session.pending.plan_source
    if source is None:
        return True
    outcome = ask(MapJob(map_reading.open_plan, (source, loaded.data), doing=f"Reading {source.name}."))
    if outcome is None:
        return False

    session.pending.plan_source = None
    if isinstance(outcome, GerryError):
        visitor.notices.append(("error", f"{source.name} was not opened: {outcome}"))
    else:
        map_settings.show_given_plan(loaded, visitor, outcome)
    return True


def _read_columns(loaded: LoadedMap, visitor: Visitor, ask: Ask) -> bool:
    """Step 4."""
    if loaded.pending.columns is None and loaded.data.adjacency == loaded.rules.adjacency:
        return True
    arguments = (loaded.map, loaded.chosen_columns, loaded.rules.adjacency)
    outcome = ask(MapJob(map_reading.read_columns, arguments, doing="Reading the columns."))
    if outcome is None:
        return False

    loaded.pending.columns = None
    if isinstance(outcome, GerryError):
        visitor.notices.append(("error", f"The columns were not changed: {outcome}"))
        loaded.rules = replace(loaded.rules, adjacency=loaded.data.adjacency)
    else:
        loaded.data = outcome
    return True


def _work_out_constraints(loaded: LoadedMap, visitor: Visitor, ask: Ask) -> bool:
    """Step 5."""
    if not loaded.needs_constraints:
        return True
    enacted = loaded.enacted_constraints
    if enacted:
        map_settings.set_constraints(loaded, enacted)
        return True

    unconstrained = replace(loaded.question, rules=loaded.rules.with_constraints({}))
    outcome: Any = {}
    if not unconstrained.obstacle():  # otherwise there are no maps to measure, and the page says why
        doing = "Measuring typical neutral maps, to set the limits."
        outcome = ask(MapJob(map_tasks.typical_constraints, (unconstrained,), doing=doing))
    if outcome is None:
        return False
    if isinstance(outcome, GerryError):
        visitor.notices.append(("error", f"No limits could be set: {outcome}"))
        outcome = {}
    map_settings.set_constraints(loaded, outcome, typical=True)
    return True


def _start_run(loaded: LoadedMap) -> None:
    """Step 6."""
    if loaded.pending.run is not None:
        loaded.last_run = MapRun(loaded.question, longer_searches=loaded.pending.run)
        loaded.pending.run = None
