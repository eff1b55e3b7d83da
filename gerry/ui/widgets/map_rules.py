"""The rules of a real map: their controls, and a line that states them."""

from dataclasses import replace
from typing import Any

import streamlit as st

from gerry.files.links import as_settings
from gerry.files.maps.states import CHAMBERS
from gerry.model.rules import MAP, RULES
from gerry.plurals import count, listed
from gerry.ui.session.controls import controlled
from gerry.ui.session.maps import NO_LIMITS, MapSession
from gerry.ui.session.notices import plain
from gerry.ui.widgets.places import chamber_of
from gerry.workers.places import Pair

CHAMBER_TITLES = {"congress": "Congress", "senate": "State senate"}
WAYS = {False: "Anything goes", True: "As a legislature would"}


def setting(session: MapSession, name: str) -> dict[str, Any]:
    """The arguments for a widget that shows and changes one of the rules."""
    ((key, value),) = as_settings({name: getattr(session.rules, name)}).items()
    bounds = dict(zip(("min_value", "max_value"), RULES[name].span or (), strict=False))
    return bounds | controlled(f"map-{key}", value, lambda entered: session.adopt({key: entered}, "this box"))


def election_name(session: MapSession, pair: Pair) -> str:
    assert session.place is not None
    return session.place.election(pair) or " against ".join(session.place.parties(pair))


def show(session: MapSession) -> None:
    _chamber(session)
    st.number_input("Districts", width=125, **setting(session, "districts"))
    st.number_input(
        "Population tolerance, %",
        step=0.5,
        format="%g",
        width=175,
        help="How far a district's population may be from an equal share, up or down.",
        **setting(session, "tolerance"),
    )
    st.segmented_control(
        "How to draw",
        list(WAYS),
        format_func=WAYS.__getitem__,
        required=True,
        help="A legislature is expected to keep counties whole and borders short, and wants seats that last. "
        "To change the numbers, open More rules.",
        **controlled("legislature", session.legislature, session.draw_as),
    )
    with st.popover("More rules"):
        _more(session)


def _chamber(session: MapSession) -> None:
    assert session.place is not None and session.table is not None
    state, units = session.place.state, len(session.table.units.ids)
    if not state or not (chambers := [each for each in CHAMBERS if 1 < state.seats(each) < units]):
        return

    def change(chamber: str | None) -> None:
        if chamber:
            session.rules = replace(
                session.rules, districts=state.seats(chamber), tolerance=state.rules(chamber).tolerance
            )

    control = controlled("chamber", chosen if (chosen := chamber_of(session)) in chambers else None, change)
    st.selectbox("Chamber", chambers, format_func=CHAMBER_TITLES.__getitem__, placeholder="Other", width=140, **control)


def _more(session: MapSession) -> None:
    assert session.place is not None and session.table is not None

    def limit(name: str, label: str, meaning: str, possible: bool = True) -> None:
        def change(value: int | None) -> None:
            limits = {each: getattr(session.rules, each) for each in NO_LIMITS} | {name: value}
            session.limit(limits)
            session.legislature |= session.rules.has_constraints

        control = setting(session, name) | controlled(name, getattr(session.rules, name), change)
        st.number_input(label, value=None, placeholder="No limit", help=meaning, disabled=not possible, **control)

    counties = session.table.units.counties is not None
    splits = "A county that lies in three districts counts as two splits." if counties else "This map has no counties."
    limit("max_splits", "Most county splits", splits, counties)
    limit(
        "max_cut_edges",
        "Most cut edges",
        "Pairs of neighbouring units in different districts. Fewer means shorter borders.",
    )
    st.number_input(
        "A seat counts above, %",
        step=1.0,
        format="%g",
        help="How safe a seat must be, as a share of the two parties' votes. At 50, any win counts.",
        **setting(session, "win_share"),
    )
    wins = list(session.columns.to_win)
    parties = session.place.parties(wins[0])
    alike: list[Any] = [
        each.columns[::turn]
        for each in session.place.guess.elections
        for turn in (1, -1)
        if each.parties[::turn] == parties
    ]
    if len(pairs := list(dict.fromkeys([*wins, *alike]))) > 1:
        names = {pair: election_name(session, pair) for pair in pairs}
        control = controlled(
            "wins", wins, lambda chosen: session.choose(session.columns.winning(tuple(chosen or wins)))
        )
        st.multiselect("A seat must be won in each of", pairs, format_func=names.__getitem__, **control)


def in_words(session: MapSession) -> None:
    """What holds beyond the boxes on show."""
    assert session.table is not None
    rules, wins = session.rules, session.table.columns.to_win
    limits = [
        count(limit, name)
        for limit, name in ((rules.max_splits, "county split"), (rules.max_cut_edges, "cut edge"))
        if limit is not None
    ]
    words = "Counties may be split, and borders may be of any length."
    if limits:
        origin = ", as in typical neutral maps" * session.typical
        if session.enacted_limits == {name: limit for name, limit in rules.on(MAP).items() if name in NO_LIMITS}:
            origin = f", as in the{session.given_plans['enacted'][0].removeprefix('The')}"
        words = f"At most {listed(limits)}{origin}."
    elif not session.table.units.counties:
        words = "Borders may be of any length."
    safe = f" with more than {100 * rules.win_share:g}% of the vote" * (rules.win_share > 0.5)
    each = f" in each of these elections: {listed([election_name(session, pair) for pair in wins])}" * (len(wins) > 1)
    st.caption(plain(words + f" A seat counts only if it is won{safe}{each}." * bool(safe or each)))
