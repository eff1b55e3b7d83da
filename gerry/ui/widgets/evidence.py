"""The evidence that courts see: some maps beside a neutral sample, and how they fare when opinion shifts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from gerry.figures import charts
from gerry.figures.charts import Mark, escape
from gerry.model.metrics import Score
from gerry.plurals import count
from gerry.sampling import Ensemble
from gerry.ui.session.notices import plain
from gerry.ui.widgets import components
from gerry.wording import results

SWING = 10  # points, either way


@dataclass(frozen=True)
class Marked:
    mark: Mark
    scored: Score

    @property
    def shares(self) -> np.ndarray:
        return np.sort([float(district.share) for district in self.scored.districts if district.share is not None])

    def seats(self, swing: float = 0.0) -> int:
        """The first party's, if its share moves by `swing` points in every district."""
        return int((self.shares + swing / 100 > 0.5).sum())


def ensemble(sample: Ensemble, maps: Sequence[Marked], party: str) -> None:
    st.header("Beside neutral maps", anchor=False)
    st.markdown(
        f"A computer drew {sample.total:,} valid maps at random, without looking at the votes. This is a sample that "
        "favours tidy districts, and in which a map can come up again. It is not a count of all maps. "
        f"{results.agreement(sample.r_hat, sample.chains_agree)}"
    )
    left, right = st.columns(2, gap="medium")
    with left:
        marks = [(each.mark, each.seats()) for each in maps]
        components.chart(charts.histogram(sample.by_seats, party, marks, 360), "neutral-seats")
        lines = [f"Each bar is the share of neutral maps with that many seats for {plain(party)}."]
        lines += [f"**{plain(each.mark.name)}:** {_rarity(sample, each.seats(), plain(party))}" for each in maps]
        st.markdown("  \n".join(lines))
    with right:
        shares = [(each.mark, each.shares) for each in maps]
        components.chart(charts.ranked_shares(sample.shares, shares, party), "neutral-shares")
        st.markdown(
            "Each map's districts are put in order of their vote. A box holds the middle half of the neutral maps, "
            "and its whiskers 98% of them. A mark far from its box suggests that voters were packed into a big win, "
            "or cracked into narrow losses."
        )


def _rarity(sample: Ensemble, seats: int, party: str) -> str:
    tail, more = results.tail(sample.by_seats, seats)
    beyond = " or more" * (seats < sample.problem.district_count) if more else " or fewer" * (seats > 0)
    some = f"{tail:,} of the {sample.total:,}" if tail else f"None of the {sample.total:,}"
    return f"{count(seats, 'seat')} for {party}. {some} give{'s' * (tail < 2)} {party} {seats}{beyond}."


@st.fragment
def swing(maps: Sequence[Marked], parties: tuple[str, str]) -> None:
    st.header("If opinion shifts", anchor=False)
    first, second = map(plain, parties)
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("A map of narrow wins is fragile. Move the vote by the same amount in every district.")
        label = f"Swing in points: left towards {second}, right towards {first}"
        points = st.slider(label, -float(SWING), float(SWING), 0.0, 0.5, "%+g", key="swing", persist_state="session")
        st.markdown(
            "  \n".join(
                f"**{plain(each.mark.name)}:** {count(each.seats(points), 'seat')} for {first}"
                + (f", from {each.seats()}." if points else ".")
                for each in maps
            )
        )
    with right:
        swings = np.linspace(-SWING, SWING, 20 * SWING + 1)
        traces = []
        for each in maps:
            seats = (each.shares + swings[:, None] / 100 > 0.5).sum(axis=1)
            line = {"color": each.mark.colour, "shape": "hv", "width": 2}
            traces.append(go.Scatter(x=swings, y=seats, mode="lines", line=line, showlegend=False, hoverinfo="skip"))
            traces.append(each.mark.points([points], [each.seats(points)], 13, hoverinfo="name"))
        made = charts.figure(traces, "Swing in points", f"Seats for {escape(parties[0])}", 320, yaxis_tickformat="d")
        components.chart(made.update_yaxes(dtick=1 + len(maps[0].shares) // 8), "swing-seats")
