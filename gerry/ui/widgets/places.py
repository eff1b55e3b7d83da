"""Which place is on show, and what is known about it."""

import streamlit as st

from gerry.files.maps.states import CHAMBERS, MAP_TERMS, PLAN_TERMS
from gerry.plurals import count
from gerry.ui.session import state as states
from gerry.ui.session.controls import controlled
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.workers.places import BUILT_IN, UPLOAD, USED_IN_2022, offered

ABOUT = {
    BUILT_IN: "Montréal's 2013 vote for mayor, by the city's 58 electoral districts, from the sample data in plotly. "
    "The larger districts drawn here are imagined. Votes cast stand in for population, and only the two chosen "
    "candidates count towards a seat.",
    UPLOAD: "Only you can see this file. It is not kept, so a reload will need it again.",
}


def choose(session: MapSession) -> None:
    assert session.place is not None
    sources = offered()
    names = {UPLOAD: ""} if session.upload else {}  # first in the list
    names |= {address: source.name for address, source in sources.items()}
    for each in filter(None, (session.upload, session.place)):
        names[each.address] = each.name if each.name == each.title else f"{each.title} ({each.name})"
    if session.opening and session.opening.address == UPLOAD:
        names[UPLOAD] = session.opening.name

    def go(address: str) -> None:
        session.opening, session.linked, session.unfetched = sources.get(address), {}, None
        states.current().notices = []
        if address == UPLOAD and session.upload:
            session.arrive(session.upload)

    place = controlled("place", (session.opening or session.place).address, go)
    st.selectbox("Place", list(names), format_func=names.__getitem__, width=180, **place)


def chamber_of(session: MapSession) -> str | None:
    assert session.place is not None
    state = session.place.state
    return next((each for each in CHAMBERS if state and state.seats(each) == session.rules.districts), None)


def about(session: MapSession) -> None:
    assert session.place is not None
    place, guess = session.place, session.place.guess
    if words := ABOUT.get(place.address):
        st.markdown(words)
    if place.state and place.address == place.state.code:
        plans = f" Its plans of 2022 are {PLAN_TERMS}." * any(name in guess.plans for name in USED_IN_2022.values())
        st.markdown(plain(f"The map of {place.title} is {MAP_TERMS}.{plans}"))
    elif place.state and (chamber := chamber_of(session)) and place.state.plan(chamber) and not session.own_plan:
        st.markdown(f"To compare the plan used in 2022, choose {place.title} under **Place**.")
    if not place.outlines:
        st.markdown("This file has no shapes, so there are results but no picture.")
    others = {name: number for name, number in guess.plans.items() if name not in USED_IN_2022.values()}
    if others := {name: number for name, number in others.items() if number != session.rules.districts}:
        listed = ", ".join(f"{number} for {name}" for name, number in others.items())
        st.caption(plain(f"To see a plan that the file holds, set Districts to {listed}."))


def summary(session: MapSession) -> None:
    """The chosen columns with their totals."""
    assert session.table is not None
    units = session.table.units
    totals = zip(session.parties, units.elections[session.table.columns.scored_on].sum(axis=1), strict=True)
    added = f" Where the shapes do not touch, gerry added {count(len(units.inferred), 'link')} between them."
    st.caption(
        plain(
            f"Districts are built from its {count(len(units.ids), 'unit')}, each kept whole. "
            f"Population (from {units.columns[0]}): {units.population.sum():,.0f}. "
            f"{session.election or 'Votes'}: {' and '.join(f'{name} {total:,.0f}' for name, total in totals)}."
            + added
            * bool(units.inferred)
        )
    )


def doubts(session: MapSession) -> None:
    assert session.place is not None and session.table is not None
    place = session.place
    for warning in session.table.units.warnings:
        st.warning(plain(warning))
    if place.state and (caveat := place.state.caveat(chamber_of(session) or "congress")):
        st.caption(caveat)
    known = place.guess.enacted or place.address == BUILT_IN or chamber_of(session)
    if not known and session.rules.districts == place.rules.districts:
        st.markdown("The file does not say how many districts there are in real life, so check **Districts**.")
