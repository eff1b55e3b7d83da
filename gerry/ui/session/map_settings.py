"""Changes to the loaded map's columns and rules, the request for a run, and the address that holds them all.

A change that needs a worker is only recorded here. `maps.py` lists the steps that then carry it out.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gerry.files.links import as_settings, with_settings
from gerry.model.rules import MAP
from gerry.ui.session.map_run import no_longer_searches
from gerry.ui.session.maps import (
    DRAWN,
    DROPPED_HAND_INS,
    DROPPED_PLAN,
    GIVEN,
    SIDE_BY_SIDE,
    LoadedMap,
    MapSession,
    Visitor,
)
from gerry.workers.map_data import Columns, GivenPlan, Pair
from gerry.workers.map_sources import UPLOAD


def request_columns(loaded: LoadedMap, columns: Columns | None) -> None:
    """Ask for these columns to be read. None, or the columns that are loaded, withdraws any such request."""
    loaded.pending.columns = None if columns == loaded.data.columns else columns


def change_column(loaded: LoadedMap, role: str, column: str | None) -> None:
    """Ask for one column to change. `role` is a field of `Columns`."""
    chosen = loaded.chosen_columns
    changed = chosen._replace(**{role: column})  # type: ignore[arg-type]
    if changed.a == changed.b:  # taking the other party's column swaps the two
        changed = chosen.winning(tuple((b, a) for a, b in chosen.to_win))
    elif role in ("a", "b"):  # the other elections may be between other parties
        changed = changed.winning((changed.first_election,))
    request_columns(loaded, changed)


def show_election(loaded: LoadedMap, election: Pair) -> None:
    """Score the maps on this election. It also becomes the one to win, unless that would undo the visitor's work."""
    chosen = loaded.chosen_columns
    if loaded.run or chosen.also:
        shown = None if election == chosen.first_election else election
        request_columns(loaded, chosen._replace(shown=shown))
    else:
        request_columns(loaded, chosen.winning((election,)))


def use_chamber(loaded: LoadedMap, chamber: str) -> None:
    """Take the number of districts and the usual tolerance of one of the state's chambers."""
    if loaded.map.state:
        usual = loaded.map.state.rules(chamber)
        loaded.rules = replace(loaded.rules, districts=usual.districts, tolerance=usual.tolerance)


def set_constraints(loaded: LoadedMap, limits: Mapping[str, int | None], *, typical: bool = False) -> None:
    """Set these constraints and no others. They stay until a setting in their `ConstraintBasis` changes."""
    loaded.rules = loaded.rules.with_constraints(limits)
    loaded.constraints_are_typical = typical
    loaded.constraints_set_for = loaded.constraint_basis


def change_constraint(loaded: LoadedMap, name: str, limit: int | None) -> None:
    """Take a limit that the visitor has typed, or cleared. With any limit, it is no longer true that anything goes."""
    set_constraints(loaded, {**loaded.rules.constraints, name: limit})
    if loaded.rules.has_constraints:
        loaded.as_legislature = True


def set_way_of_drawing(loaded: LoadedMap, as_legislature: bool) -> None:
    """Switch between "Anything goes" and "As a legislature would". Either clears the constraints.

    A legislature wants seats that last, so they must win the latest two presidential elections. But a visitor who has
    paired two columns of their own keeps those.
    """
    set_constraints(loaded, {})
    loaded.as_legislature = as_legislature
    loaded.constraints_set_for = None

    chosen = loaded.chosen_columns
    presidential = loaded.map.presidential_elections
    is_known_election = any(known.columns == chosen.first_election for known in loaded.map.guess.elections)
    if as_legislature and presidential and is_known_election:
        request_columns(loaded, chosen.winning(presidential))
    else:
        request_columns(loaded, chosen.winning((chosen.scored_on,)))


def change_rules(loaded: LoadedMap, visitor: Visitor, settings: Mapping[str, Any], origin: str) -> None:
    """Take some rules, spelt as the address spells them. A notice names each that is refused, and its `origin`."""
    loaded.rules, refused = with_settings(loaded.rules, settings)
    for name, reason in refused.items():
        visitor.notices.append(("info", f"The setting “{name}” in {origin} was left out: {reason}."))


def restore_rules(loaded: LoadedMap, visitor: Visitor, settings: Mapping[str, Any], origin: str) -> None:
    """Take the rules of an address or of a saved run, where a constraint that is left out means that there is none."""
    loaded.rules = loaded.rules.with_constraints({})
    change_rules(loaded, visitor, settings, origin)
    loaded.as_legislature = loaded.rules.has_constraints
    set_constraints(loaded, loaded.rules.constraints, typical=loaded.as_legislature and "typical" in settings)


def show_given_plan(loaded: LoadedMap, visitor: Visitor, given: GivenPlan) -> None:
    """Put a plan that was dropped in on show, under the settings that its file tells."""
    rules_before = loaded.rules
    loaded.given_plan = given
    loaded.view = GIVEN
    request_columns(loaded, given.columns)
    is_saved_run = given.columns is not None
    if is_saved_run:
        restore_rules(loaded, visitor, as_settings(given.rules), origin=given.name)
    else:
        change_rules(loaded, visitor, as_settings(given.rules), origin=given.name)

    sentences = [f"Opened the plan in {given.name}."]
    if loaded.rules != rules_before or loaded.pending.columns:
        sentences.append("Settings were taken from it.")
    sentences.extend(given.notes)
    sentences.append("It is not kept after a reload or a change of place.")
    visitor.notices.append(("info", " ".join(sentences)))


def request_run(loaded: LoadedMap) -> None:
    """Ask for both gerrymanders. If a seat has only one election to win, that is the one on show."""
    chosen = loaded.chosen_columns
    if not chosen.also:
        request_columns(loaded, chosen.winning((chosen.scored_on,)))
    loaded.pending.run = no_longer_searches()
    if loaded.view not in (SIDE_BY_SIDE, DRAWN):
        loaded.view = None  # so that the first search is watched


def settings_of(loaded: LoadedMap) -> dict[str, str]:
    """The place, the rules, the columns and the run, as parameters of an address."""
    parameters = {"place": loaded.map.address}
    for name, value in as_settings(loaded.rules.on(MAP)).items():
        parameters[name] = str(value).removesuffix(".0")
    would_be_guessed = loaded.data.columns == loaded.map.default_data.columns and not loaded.map.doubt
    if not would_be_guessed:
        parameters |= loaded.data.columns.address()
    if loaded.constraints_are_typical and loaded.rules.has_constraints:
        parameters["typical"] = "1"
    if loaded.run:
        parameters |= loaded.run.address()
    return parameters


def address_of(session: MapSession) -> dict[str, str]:
    """This page's part of the address bar."""
    if session.loaded is None:
        return session.pending.settings  # so that a reload before the map has come loses nothing
    is_upload = session.loaded.map.address == UPLOAD  # which is not kept, so its settings would have no map to go with
    parameters = {"place": UPLOAD} if is_upload else settings_of(session.loaded)

    dropped = []
    if session.loaded.given_plan:
        dropped.append(DROPPED_PLAN)
    if len(session.hand_ins) > 1:
        dropped.append(DROPPED_HAND_INS)
    if dropped:
        parameters["dropped"] = ".".join(dropped)
    return parameters
