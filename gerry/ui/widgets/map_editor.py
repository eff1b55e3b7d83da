"""Draw your own, on a real map: the editor, its buttons, its verdict, and handing the map in."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.files.drawings import BEGINNINGS, as_bytes, write_hand_in
from gerry.files.exports import write_table
from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.ui.session import jobs
from gerry.ui.session import state as states
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.ui.session.state import VisitorState
from gerry.ui.widgets import components, map_cards, real_map, sharing
from gerry.ui.widgets.map_cards import Card
from gerry.wording import results, verdicts
from gerry.workers import map_tasks
from gerry.workers.places import UPLOAD

HEIGHT = "clamp(19rem, 100vh - 20.3rem, 70vh)"


def take_finished(state: VisitorState, session: MapSession) -> None:
    """Wait for the worker that finishes the drawing. A stroke made meanwhile calls that off."""
    drawing = session.finishing
    if drawing is None or not drawing.looks_like(session.drawing):
        session.finishing = None
        return
    arguments = session.question, drawing
    if (outcome := jobs.claim(state, map_tasks.finish, *arguments)) is None:
        return
    state.outcomes.pop((map_tasks.finish, arguments), None)
    session.finishing, session.finished = None, (drawing, str(outcome), False)
    if not isinstance(outcome, GerryError):
        state.keep(done := replace(session.drawing, districts=as_bytes(outcome)))
        words = results.changes(session.question.table.units.population, drawing.plan, outcome)
        session.finished = done, f"{words} Undo takes this back.", True


def buttons(session: MapSession, cards: dict[str, Card], running: bool) -> None:
    def finish() -> None:
        session.finishing, session.outdated = session.drawing, True

    st.button(
        "Finish my map",
        on_click=finish,
        disabled=running or "drawn" in cards or not session.drawing.painted or session.finishing is not None,
        icon=":material/auto_fix_high:",
        key="finish",
        help="Fills what is unpainted, joins stray pieces and evens the populations, within any limits. "
        "It moves as few people as it can, leaves locked districts alone, and does not look at the votes.",
    )
    with st.popover("Start from"):
        st.button("Nothing", on_click=_start, args=[session, None], type="tertiary")
        for key, card in cards.items():
            if key != "drawn" and card.plan is not None:
                st.button(plain(card.mark.name), f"start-{key}", on_click=_start, args=[session, card], type="tertiary")
        more = "" if session.press else " For more choices, press Draw both gerrymanders."
        st.caption(f"Undo brings your own map back.{more}")


def _start(session: MapSession, card: Card | None) -> None:
    drawing = session.drawing
    began = "nothing" if card is None else "engine" if card.result else card.key
    plan = np.zeros_like(drawing.plan) if card is None or card.numbers is None else card.numbers
    if plan.max() > session.question.problem().district_count:  # its districts are not numbered from 1
        plan = np.unique(np.append(0, plan), return_inverse=True)[1][1:]
    states.current().keep(drawing.started_from(plan, began))
    session.outdated = True


def show(session: MapSession, problem: Problem, cards: dict[str, Card], doing: str) -> None:
    """Its messages go in the editor's own panel: above it, they would move the map in the middle of a stroke."""
    state, drawing, card = states.current(), session.drawing, cards.get("drawn")
    notes = [("info", ["Finishing your map…" if session.finishing else doing])] * bool(session.finishing or doing)
    if card:
        notes.append(("success", _verdict(session, card, cards)))
    if session.finished and session.finished[0].looks_like(drawing) and not session.finishing:
        notes.append(("info" if session.finished[2] else "warning", [session.finished[1]]))
    quota, rules = problem.quota, problem.rules
    data = {"map": drawing.fingerprint, "locked": drawing.locked, "count": problem.district_count}
    data |= {"range": [problem.population.real(bound) for bound in (quota.low, quota.high)]}
    data |= {"limits": [rules.max_splits, rules.max_cut_edges], "notes": notes}
    real_map.editor(state, session, drawing.plan, HEIGHT, data)
    if drawing.began != "nothing":
        st.caption(f"This drawing has used {BEGINNINGS[drawing.began]} as a start. Its link and file say so.")
    if len(drawing.code) > limits.LINK.value:
        st.warning("This drawing is too large for the address, so a reload would lose it. Save it under Hand in.")
    components.folded("Hand in", "section-hand-in", partial(_hand_in, session, card is not None), "send")
    if card:
        map_cards.details(session, card)


def _verdict(session: MapSession, card: Card, cards: dict[str, Card]) -> list[str]:
    """All three are counted alike: every win in the election on show. Beating the engine goes by the rules."""
    assert card.scored is not None and card.scored.seats is not None and card.numbers is not None
    sample, lines = session.press and session.press.sample(card.shown), ["Your map is valid."]
    assert session.place is not None
    drawn_for = dict(zip(PARTIES, session.place.parties(session.question.table.columns.to_win[0]), strict=True))
    for party, name in zip(PARTIES, session.parties, strict=True):
        neutral = [] if not sample else sample.seats if party == "A" else (sample.shares < 0.5).sum(axis=1)
        rival = cards.get(party) if name == drawn_for[party] else None
        engine = rival.scored.seats[party] if rival and rival.scored and rival.scored.seats else None
        lines.append(verdicts.beside_others(name, card.scored.seats[party], [*map(int, set(neutral))], engine))
        if rival and rival.result and rival.result.seats is not None:
            yours, found = rival.result.problem.seats(card.numbers, party), rival.result.seats
            if (yours, found) != (card.scored.seats[party], engine):
                lines[-1] += f" Of the seats that count under the rules, you have {yours} and the engine {found}."
            lines[-1] += " You beat the engine!" if yours > found else " You matched it." * (yours == found > 0)
    return lines + ["To compare it with the engine's maps, press Draw both gerrymanders."] * (not session.press)


def _hand_in(session: MapSession, valid: bool) -> None:
    assert session.place is not None
    drawing, question = session.drawing, session.question
    if not drawing.painted:
        st.markdown("Paint some districts first.")
        return
    if session.place.address == UPLOAD:
        st.markdown("This place was uploaded, so whoever opens your file will need the place's own file too.")
    elif len(drawing.code) > limits.LINK.value:
        st.markdown("A link to this map would be too long, so hand in its file.")
    else:
        sharing.link({"drawn": drawing.code}, "hand-in")
    name = map_cards.file_name(session, "your map")
    with st.container(horizontal=True):
        write = partial(write_hand_in, drawing)
        sharing.download("File to hand in", write, f"{name}-hand-in.json", "application/json", width="content")
        if not valid:  # or else it is among the map's own downloads
            table = partial(write_table, question.problem(), drawing.plan, question.table.columns.id or "id")
            sharing.download("Plan (CSV)", table, f"{name}.csv", "text/csv", width="content")
    st.caption("To open the file, drop it in the box at the end of this page.")
