"""Draw your own, on a real map: the editor, its buttons and its verdict."""

from typing import Any, NamedTuple

import streamlit as st

from gerry.files.drawings import Drawing
from gerry.model.problem import Problem
from gerry.model.refusals import forced_by_locks
from gerry.model.rules import PARTIES, constraints_on
from gerry.ui.session import map_drawings, map_finish
from gerry.ui.session import state as states
from gerry.ui.session.maps import DRAWN, LoadedMap
from gerry.ui.session.notices import plain
from gerry.ui.widgets import hand_in, map_verdicts, real_map
from gerry.ui.widgets.map_cards import Card
from gerry.wording import verdicts

HEIGHT = "clamp(19rem, 100vh - 20.3rem, 70vh)"  # the window, less the controls and tools above the map
START_MENU = "start-menu"  # the key under which Streamlit holds whether that menu is open


class PanelMessage(NamedTuple):
    """A paragraph in the editor's own panel. Above the editor, it would move the map in the middle of a stroke."""

    kind: str  # "info", "success" or "warning"
    lines: list[str]
    areas: tuple[tuple[int, ...], ...] = ()  # the units of each area that it speaks of, which the map marks


def _drawing(loaded: LoadedMap) -> Drawing:
    """With the latest strokes in it."""
    return map_drawings.drawing_on(loaded, states.current())


def buttons(loaded: LoadedMap, cards: dict[str, Card], *, running: bool) -> None:
    _finish_button(loaded, is_valid=DRAWN in cards, running=running)
    with st.popover("Start from", key=START_MENU, on_change="rerun"):
        _start_buttons(loaded, cards)


def _finish_button(loaded: LoadedMap, *, is_valid: bool, running: bool) -> None:
    def finish() -> None:
        map_finish.request_finish(loaded, states.current())
        loaded.page_is_stale = True

    is_busy = running or loaded.pending.finish is not None
    st.button(
        "Finish my map",
        on_click=finish,
        disabled=is_busy or is_valid or not _drawing(loaded).painted,
        icon=":material/auto_fix_high:",
        key="finish",
        help="Fills what is unpainted, joins stray pieces and evens the populations, within any limits. "
        "It moves as few people as it can, leaves locked districts alone, and does not look at the votes.",
    )


def _start_buttons(loaded: LoadedMap, cards: dict[str, Card]) -> None:
    def start(card: Card | None) -> None:
        if card is None:
            map_drawings.start_from(loaded, states.current(), plan=None, began="nothing")
        else:
            began = "engine" if card.result else card.view  # the other views are keys of BEGINNINGS
            map_drawings.start_from(loaded, states.current(), plan=card.numbers, began=began)
        st.session_state[START_MENU] = False  # or it would stay open, over the map
        loaded.page_is_stale = True

    st.button("Nothing", on_click=start, args=[None], type="tertiary")
    for view, card in cards.items():
        if view != DRAWN and card.plan is not None:
            st.button(plain(card.title.heading), key=f"start-{view}", on_click=start, args=[card], type="tertiary")
    advice = "Undo brings your own map back."
    if not loaded.run:
        advice += " For more choices, press Draw both gerrymanders."
    st.caption(advice)


def show(loaded: LoadedMap, problem: Problem, cards: dict[str, Card], doing: str) -> None:
    """The editor and all that is below it. `doing` says what the run is working on, if anything."""
    drawing = _drawing(loaded)
    card = cards.get(DRAWN)
    data = {
        "map": drawing.fingerprint,
        "locked": drawing.locked,
        "count": problem.district_count,
        "range": [problem.population.real(problem.quota.low), problem.population.real(problem.quota.high)],
        "constraints": constraints_for_browser(loaded),
        "forced": forced_by_locks(problem, drawing.plan, drawing.locked),
        "notes": _panel_messages(loaded, drawing, cards, doing),
    }
    real_map.editor(states.current(), loaded, drawing.plan, height=HEIGHT, editor_data=data)

    hand_in.show(loaded, drawing, is_valid=card is not None)
    if card:
        map_verdicts.details(loaded, card)


def constraints_for_browser(loaded: LoadedMap) -> list[dict[str, Any]]:
    """What the editor counts as the visitor paints: each constraint that applies to the map, with any limit on it."""
    limits_set = loaded.rules.constraints
    return [
        {"key": constraint.key, "noun": constraint.noun, "limit": limits_set.get(name)}
        for name, constraint in constraints_on(loaded.units).items()
    ]


def _panel_messages(loaded: LoadedMap, drawing: Drawing, cards: dict[str, Card], doing: str) -> list[PanelMessage]:
    messages = []
    is_finishing = loaded.pending.finish is not None
    if is_finishing:
        messages.append(PanelMessage("info", ["Finishing your map…"]))
    elif doing:
        messages.append(PanelMessage("info", [doing]))

    if DRAWN in cards:
        messages.append(PanelMessage("success", _verdict(loaded, cards)))

    report = loaded.finish_report
    if report and report.is_about(drawing, loaded.question) and not is_finishing:
        messages.append(PanelMessage("info" if report.succeeded else "warning", [report.text], report.areas))
    return messages


def _verdict(loaded: LoadedMap, cards: dict[str, Card]) -> list[str]:
    """On a valid drawing: how it does for each party."""
    lines = ["Your map is valid."]
    for party in PARTIES:
        lines.append(_comparison(loaded, cards, party))
    if not loaded.run:
        lines.append("To compare it with the engine's maps, press Draw both gerrymanders.")
    return lines


def _comparison(loaded: LoadedMap, cards: dict[str, Card], party: str) -> str:
    """The party's seats in the drawing, in neutral maps and in the engine's map.

    All three are counted alike: every win in the election on show. But whether the visitor has beaten the engine goes
    by the rules, which may ask for safe wins or for wins in several elections.
    """
    side = PARTIES.index(party)
    name = loaded.parties[side]
    is_same_party = name == loaded.parties_drawn_for[side]  # the election on show may be between others
    rival = cards.get(party) if is_same_party else None

    drawn = cards[DRAWN]
    your_seats = _seats_on_show(drawn, party) or 0
    engine_seats = _seats_on_show(rival, party) if rival else None
    line = verdicts.beside_others(name, your_seats, _neutral_seats(loaded, party), engine_seats)

    result = rival.result if rival else None
    if result is None or result.seats is None or drawn.numbers is None:
        return line
    yours_by_rules = result.problem.seats(drawn.numbers, party)
    if yours_by_rules != your_seats or result.seats != engine_seats:
        line += f" Of the seats that count under the rules, you have {yours_by_rules} and the engine {result.seats}."
    if yours_by_rules > result.seats:
        line += " You beat the engine!"
    elif yours_by_rules == result.seats and yours_by_rules > 0:
        line += " You matched it."
    return line


def _seats_on_show(card: Card, party: str) -> int | None:
    return card.scored.seats[party] if card.scored and card.scored.seats else None


def _neutral_seats(loaded: LoadedMap, party: str) -> list[int]:
    """Each number of seats that some neutral map gives the party."""
    sample = loaded.run.sample(loaded.data.columns.scored_on) if loaded.run else None
    if sample is None:
        return []
    # A sample records party A's seats and shares.
    seats = sample.seats if party == "A" else (sample.shares < 0.5).sum(axis=1)
    return sorted(set(seats.tolist()))
