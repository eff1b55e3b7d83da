"""The evidence that courts see: some maps beside a neutral sample, and how they fare when opinion shifts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from gerry.figures import charts
from gerry.figures.charts import Mark, escape
from gerry.model.metrics import Score
from gerry.sampling import Ensemble
from gerry.ui.session.notices import plain
from gerry.ui.widgets import components
from gerry.wording import results
from gerry.wording.verdicts import after_swing, rarity

SWING = 10  # points, either way


@dataclass(frozen=True)
class Marked:
    mark: Mark
    scored: Score

    @cached_property
    def shares(self) -> np.ndarray:
        return np.sort([float(district.share) for district in self.scored.districts if district.share is not None])

    def seats(self, swing: float = 0.0) -> tuple[int, int]:
        """Both parties', if the first one's share moves by `swing` points in every district."""
        moved = (self.shares + swing / 100).round(12)
        return int((moved > 0.5).sum()), int((moved < 0.5).sum())


def ensemble(sample: Ensemble, maps: Sequence[Marked], party: str) -> None:
    st.header("Beside neutral maps", anchor=False)
    st.markdown(
        f"A computer drew {sample.total:,} maps at random under the same rules, without looking at the votes. "
        "This is a sample that favours tidy districts, and in which a map can come up again. "
        "It is not a count of all maps. "
        f"{results.agreement(sample.chains_agree)}",
        help=results.r_hat(sample.r_hat) or None,
    )
    left, right = st.columns(2, gap="medium")
    with left:
        marks = [(each.mark, each.seats()[0]) for each in maps]
        components.chart(charts.histogram(sample.by_seats, party, marks, 360), "neutral-seats")
        lines = [f"Each bar is the share of neutral maps with that many seats for {plain(party)}."]
        lines += [
            f"**{plain(each.mark.name)}:** {rarity(sample.by_seats, each.seats()[0], plain(party))}" for each in maps
        ]
        st.markdown("  \n".join(lines))
    with right:
        shares = [(each.mark, each.shares) for each in maps]
        components.chart(charts.ranked_shares(sample.shares, shares, party), "neutral-shares")
        st.markdown(
            "Each map's districts are put in order of their vote. A box holds the middle half of the neutral maps, "
            "and its whiskers 98% of them. A mark far from its box suggests that voters were packed into a big win, "
            "or cracked into narrow losses."
        )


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
                f"**{plain(each.mark.name)}:** {after_swing(each.seats(), each.seats(points), (first, second), points)}"
                for each in maps
            )
        )
    with right:
        swings = np.linspace(-SWING, SWING, 20 * SWING + 1)
        traces = []
        for each in maps:
            seats = [each.seats(swing)[0] for swing in swings]
            line = {"color": each.mark.colour, "shape": "hv", "width": 2}
            traces.append(go.Scatter(x=swings, y=seats, mode="lines", line=line, showlegend=False, hoverinfo="skip"))
            traces.append(each.mark.points([points], [each.seats(points)[0]], 13, hoverinfo="name"))
        made = charts.figure(traces, "Swing in points", f"Seats for {escape(parties[0])}", 320, yaxis_tickformat="d")
        components.chart(made.update_yaxes(dtick=1 + len(maps[0].shares) // 8), "swing-seats")
