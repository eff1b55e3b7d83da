"""The rules of a real map: their controls, and a line that states them."""

from functools import partial
from typing import Any

import streamlit as st

from gerry.files.links import as_settings
from gerry.files.maps.states import CHAMBERS
from gerry.model.rules import CONSTRAINTS, RULES, constraints_on
from gerry.plurals import listed
from gerry.ui.session import map_settings
from gerry.ui.session import state as states
from gerry.ui.session.controls import controlled
from gerry.ui.session.maps import LoadedMap
from gerry.ui.session.notices import plain
from gerry.ui.widgets import map_titles
from gerry.workers.map_data import Pair

CHAMBER_TITLES = {"congress": "Congress", "senate": "State senate"}


def rule_control(loaded: LoadedMap, name: str) -> dict[str, Any]:
    """The arguments for a widget that shows and changes one of the rules, in the units that the address uses."""
    setting = as_settings({name: getattr(loaded.rules, name)})
    key, value = setting.popitem()

    def change(entered: Any) -> None:
        map_settings.change_rules(loaded, states.current(), {key: entered}, origin="this box")

    return _bounds(name) | controlled(f"map-{key}", value, change)


def _bounds(name: str) -> dict[str, Any]:
    span = RULES[name].span
    return {"min_value": span[0], "max_value": span[1]} if span else {}


def show(loaded: LoadedMap) -> None:
    """The controls in the row at the top of the page."""
    _chamber_picker(loaded)
    st.number_input("Districts", width=125, **rule_control(loaded, "districts"))
    st.number_input(
        "Population tolerance, %",
        step=0.5,
        format="%g",
        width=175,
        help="How far a district's population may be from an equal share, up or down.",
        **rule_control(loaded, "tolerance"),
    )
    st.segmented_control(
        "How to draw",
        [False, True],
        format_func=lambda as_legislature: "As a legislature would" if as_legislature else "Anything goes",
        required=True,
        help="A legislature is expected to keep counties whole and borders short, and wants seats that last. "
        "To change the numbers, open More rules.",
        **controlled("legislature", loaded.as_legislature, partial(map_settings.set_way_of_drawing, loaded)),
    )
    with st.popover("More rules"):
        _constraint_boxes(loaded)
        st.number_input(
            "A seat counts above, %",
            step=1.0,
            format="%g",
            help="How safe a seat must be, as a share of the two parties' votes. At 50, any win counts.",
            **rule_control(loaded, "win_share"),
        )
        _elections_to_win(loaded)


def _chamber_picker(loaded: LoadedMap) -> None:
    """For a state, those of its chambers that have lines to draw and that the map has enough units for."""
    state = loaded.map.state
    if state is None:
        return
    chambers = [chamber for chamber in CHAMBERS if 1 < state.seats(chamber) < len(loaded.units.ids)]
    if not chambers:
        return

    def change(chamber: str | None) -> None:
        if chamber:
            map_settings.use_chamber(loaded, chamber)

    chosen = loaded.chamber if loaded.chamber in chambers else None
    st.selectbox(
        "Chamber",
        chambers,
        format_func=lambda chamber: CHAMBER_TITLES[chamber],
        placeholder="Other",
        width=140,
        **controlled("chamber", chosen, change),
    )


def _constraint_boxes(loaded: LoadedMap) -> None:
    for name, constraint in CONSTRAINTS.items():
        applies = constraint.applies_to(loaded.units)
        change = partial(map_settings.change_constraint, loaded, name)
        st.number_input(
            constraint.label,
            value=None,  # which lets the box be cleared
            placeholder="No limit",
            help=constraint.meaning if applies else f"This map has no {constraint.needs}.",
            disabled=not applies,
            **_bounds(name),
            **controlled(name, loaded.rules.constraints.get(name), change),
        )


def _elections_to_win(loaded: LoadedMap) -> None:
    to_win = list(loaded.chosen_columns.to_win)
    elections = list(dict.fromkeys(to_win + _elections_between_same_parties(loaded, to_win[0])))
    if len(elections) < 2:
        return

    def change(chosen: list[Pair]) -> None:
        wanted = tuple(chosen or to_win)  # the last election cannot be taken away
        map_settings.request_columns(loaded, loaded.chosen_columns.winning(wanted))

    st.multiselect(
        "A seat must be won in each of",
        elections,
        format_func=loaded.map.election_name,
        **controlled("wins", to_win, change),
    )


def _elections_between_same_parties(loaded: LoadedMap, election: Pair) -> list[Pair]:
    """Each with its columns in the order of `election`'s parties."""
    first, second = loaded.map.parties(election)
    elections = []
    for known in loaded.map.guess.elections:
        a, b = known.columns
        if known.parties == (first, second):
            elections.append((a, b))
        if known.parties == (second, first):
            elections.append((b, a))
    return elections


def caption(loaded: LoadedMap) -> None:
    """State the rules that are out of sight under More rules."""
    st.caption(plain(in_words(loaded)))


def in_words(loaded: LoadedMap) -> str:
    constraints = _constraints_in_words(loaded) if loaded.rules.has_constraints else _freedoms_in_words(loaded)
    return f"{constraints} {_wins_in_words(loaded)}".strip()


def _constraints_in_words(loaded: LoadedMap) -> str:
    limits = loaded.rules.constraints
    amounts = [CONSTRAINTS[name].amount(limit) for name, limit in limits.items()]
    sentence = f"At most {listed(amounts)}"
    column = loaded.plan_column
    if column and limits == loaded.enacted_constraints:
        return f"{sentence}, as in {map_titles.of_plan_column(loaded, column).phrase}."
    if loaded.constraints_are_typical:
        return f"{sentence}, as in typical neutral maps."
    return f"{sentence}."


def _freedoms_in_words(loaded: LoadedMap) -> str:
    """What is allowed when no constraint is set."""
    clauses = [constraint.when_unlimited for constraint in constraints_on(loaded.units).values()]
    if len(clauses) > 1:
        clauses[-1] = f"and {clauses[-1]}"
    return map_titles.with_capital(f"{', '.join(clauses)}.")


def _wins_in_words(loaded: LoadedMap) -> str:
    """Empty if any win in one election counts."""
    conditions = []
    if loaded.rules.win_share > 0.5:
        conditions.append(f"with more than {100 * loaded.rules.win_share:g}% of the vote")
    to_win = loaded.data.columns.to_win
    if len(to_win) > 1:
        names = [loaded.map.election_name(election) for election in to_win]
        conditions.append(f"in each of these elections: {listed(names)}")
    return f"A seat counts only if it is won {' '.join(conditions)}." if conditions else ""
