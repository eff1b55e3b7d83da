"""What is said under a map: its seats, the verdict on them, and the measures of its fairness."""

from html import escape
from typing import Any

import streamlit as st

from gerry.figures import charts
from gerry.model.metrics import District, Score
from gerry.plurals import count
from gerry.ui.widgets import components
from gerry.wording import results
from gerry.wording.verdicts import Verdict


def votes_against_seats(scored: Score, party: str) -> str:
    """A sentence on a valid map, in Markdown."""
    assert scored.seats is not None
    seats = scored.seats[party]
    districts = len(scored.districts)
    return (
        f"With {scored.vote_share(party):.0%} of the votes, party {party} wins "
        f"**{seats} of {count(districts, 'seat')}** ({seats / districts:.0%})."
    )


def show_verdict(verdict: Verdict) -> None:
    if verdict.proven_best:
        st.success(verdict.text)
    else:
        st.info(verdict.text)


def panel(key: str, scored: Score, wide: bool = False) -> None:
    """A folded section with all the measures of a valid map. If `wide`, the curve is beside them and not below."""
    if scored.metrics is not None:
        components.folded("How fair is this map?", f"fairness-{key}", lambda: _panel_body(key, scored, wide))


def _panel_body(key: str, scored: Score, wide: bool) -> None:
    if wide:
        metrics_area, curve_area = st.columns(2, gap="medium")
    else:
        metrics_area = st.container()
        curve_area = st.container()
    for name, value, meaning in results.metrics(scored.metrics or {}):
        metrics_area.markdown(f"**{name}: {value}**  \n{meaning}")
    with curve_area:
        _seats_votes_curve(key, scored)
    st.markdown("**District by district**  \nA vote is wasted if it loses, or is above the half that a winner needs.")
    st.dataframe([_tally_row(district) for district in scored.districts], hide_index=True)


def _seats_votes_curve(key: str, scored: Score) -> None:
    assert scored.seats is not None and scored.seats_votes is not None
    districts = len(scored.districts)
    caption = "**Seats-votes curve**  \nThe seats that A would win if opinion shifted evenly in every district."
    has_ties = sum(scored.seats.values()) < districts
    if has_ties:
        caption += " A tie counts as half a seat."
    st.markdown(caption)

    lead = (scored.seats["A"] - scored.seats["B"]) / districts
    seat_share = (1 + lead) / 2  # which counts a tie as half a seat
    figure = charts.seats_votes(scored.seats_votes, votes=scored.vote_share("A"), seats=seat_share)
    components.chart(figure, key=f"curve-{key}")


def _tally_row(district: District) -> dict[str, Any]:
    row: dict[str, Any] = {"District": district.number, "Winner": district.winner or "tie"}
    for party, votes in district.votes.items():
        row[f"{party} votes"] = votes
    for party, votes in district.wasted.items():
        row[f"{party} wasted"] = votes
    row["Polsby-Popper"] = None if district.polsby_popper is None else round(district.polsby_popper, 2)
    return row


def table(columns: dict[str, list[tuple[str, str, str]]]) -> None:
    """Several maps' measures side by side. Each map's title has what `results.metrics` gives for it."""
    head = "".join(f"<th>{escape(title)}</th>" for title in ("Measure", *columns))
    body = ""
    for measure_of_each_map in zip(*columns.values(), strict=True):
        name, _, meaning = measure_of_each_map[0]
        body += f"<tr><th>{name}<small>{meaning}</small></th>"
        for title, (_, value, _) in zip(columns, measure_of_each_map, strict=True):
            # On a narrow screen page.css stacks the cells, and labels each with its data-column.
            body += f'<td data-column="{escape(title)}">{escape(value)}</td>'
        body += "</tr>"
    st.html(f'<div class="gerry-table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>')
