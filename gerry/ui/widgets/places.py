"""The top of the Real maps page: which map, which of its columns, and the rules."""

from typing import Any

import streamlit as st

from gerry.files.links import as_settings
from gerry.model.rules import RULES
from gerry.plurals import count
from gerry.ui.session import state as states
from gerry.ui.session.controls import tied
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.workers.places import BUILT_IN, UPLOAD, offered


def setting(session: MapSession, name: str) -> dict[str, Any]:
    """The arguments for a widget that shows and changes one of the rules."""
    ((key, value),) = as_settings({name: getattr(session.rules, name)}).items()
    bounds = dict(zip(("min_value", "max_value"), RULES[name].span or (), strict=False))
    return bounds | tied(f"map-{key}", value, lambda entered: session.adopt({key: entered}, "this box"))


def rules(session: MapSession) -> None:
    assert session.place is not None
    sources = offered()
    names = {address: source.name for address, source in sources.items()}
    for each in (session.upload, session.place, session.opening):
        names |= {each.address: each.name} if each else {}

    def go(address: str) -> None:
        session.opening, session.linked, states.current().notices = sources.get(address), {}, []
        if address == UPLOAD and session.upload:
            session.arrive(session.upload)

    place = tied("place", (session.opening or session.place).address, go)
    st.selectbox("Place", list(names), format_func=names.__getitem__, width=230, **place)
    st.number_input("Districts", width=140, **setting(session, "districts"))
    st.number_input(
        "Population tolerance, %",
        step=0.5,
        format="%g",
        width=185,
        help="How far a district's population may be from an equal share, up or down.",
        **setting(session, "tolerance"),
    )
    st.number_input(
        "A seat counts above, %",
        step=1.0,
        format="%g",
        width=185,
        help="How safe a seat must be, as a share of the two parties' votes. At 50, any win counts.",
        **setting(session, "win_share"),
    )


def summary(session: MapSession) -> None:
    """The chosen columns with their totals, and any doubt about them."""
    assert session.place is not None and session.table is not None
    place, units, guess = session.place, session.table.units, session.place.guess
    votes = " and ".join(
        f"{name} {total:,.0f}" for name, total in zip(session.parties, units.votes.sum(axis=1), strict=True)
    )
    st.caption(
        plain(
            f"Districts are built from its {count(len(units.ids), 'unit')}, each kept whole. "
            f"Population (from {units.columns[0]}): {units.population.sum():,.0f}. "
            f"{session.election or 'Votes'}: {votes}."
        )
    )
    if others := {name: number for name, number in guess.plans.items() if number != session.rules.districts}:
        listed = ", ".join(f"{number} for {name}" for name, number in others.items())
        st.caption(plain(f"To see a plan that the file holds, set Districts to {listed}."))
    if not guess.enacted and place.address != BUILT_IN and session.rules.districts == place.rules.districts:
        st.markdown("The file does not say how many districts there are in real life, so check **Districts**.")
    for warning in units.warnings:
        st.warning(plain(warning))
    if units.inferred:
        st.caption(f"Where the shapes do not touch, gerry added {count(len(units.inferred), 'link')} between them.")
