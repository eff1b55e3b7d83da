"""The fairness measures that go under every map."""

from html import escape

import streamlit as st

from gerry.figures import charts
from gerry.model.metrics import Score
from gerry.plurals import count
from gerry.ui.widgets import components
from gerry.wording import results


def votes_against_seats(scored: Score, party: str) -> str:
    assert scored.seats is not None
    seats, districts = scored.seats[party], len(scored.districts)
    return (
        f"With {scored.vote_share(party):.0%} of the votes, party {party} wins "
        f"**{seats} of {count(districts, 'seat')}** ({seats / districts:.0%})."
    )


def panel(key: str, scored: Score, wide: bool = False) -> None:
    def draw() -> None:
        left, right = st.columns(2, gap="medium") if wide else (st.container(), st.container())
        for name, value, meaning in results.metrics(scored.metrics or {}):
            left.markdown(f"**{name}: {value}**  \n{meaning}")
        with right:
            _curve(key, scored)
        _tallies(scored)

    if scored.metrics is not None:
        components.folded("How fair is this map?", f"fairness-{key}", draw)


def _curve(key: str, scored: Score) -> None:
    assert scored.seats is not None and scored.seats_votes is not None
    st.markdown(
        "**Seats-votes curve**  \nThe seats that A would win if opinion shifted evenly in every district."
        + " A tie counts as half a seat." * (sum(scored.seats.values()) < len(scored.districts))
    )
    seats = (1 + (scored.seats["A"] - scored.seats["B"]) / len(scored.districts)) / 2
    components.chart(charts.seats_votes(scored.seats_votes, scored.vote_share("A"), seats), f"curve-{key}")


def _tallies(scored: Score) -> None:
    st.markdown("**District by district**  \nA vote is wasted if it loses, or is above the half that a winner needs.")
    rows = [
        {
            "District": district.number,
            "Winner": district.winner or "tie",
            **{f"{party} votes": votes for party, votes in district.votes.items()},
            **{f"{party} wasted": votes for party, votes in district.wasted.items()},
            "Polsby-Popper": district.polsby_popper and round(district.polsby_popper, 2),
        }
        for district in scored.districts
    ]
    st.dataframe(rows, hide_index=True)


def table(columns: dict[str, list[tuple[str, str, str]]]) -> None:
    """Several maps' measures side by side, from `results.metrics`."""
    head = "".join(f"<th>{escape(title)}</th>" for title in ("Measure", *columns))
    body = ""
    for row in zip(*columns.values(), strict=True):
        name, _, meaning = row[0]
        values = (
            f'<td data-column="{escape(title)}">{escape(cell[1])}</td>'
            for title, cell in zip(columns, row, strict=True)
        )
        body += f"<tr><th>{name}<small>{meaning}</small></th>{''.join(values)}</tr>"
    st.html(f'<div class="gerry-table"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>')
