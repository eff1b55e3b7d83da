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

LARGEST_SWING = 10.0  # in percentage points, either way
SLIDER_STEP = 0.5
CURVE_POINTS = 201  # one for every tenth of a point of swing
DISTRICTS_PER_TICK = 8  # for each further so many districts, the seats' axis has its ticks one seat further apart


@dataclass(frozen=True)
class Marked:
    """A map's score, and the mark that stands for it in the charts."""

    mark: Mark
    scored: Score

    @cached_property
    def shares(self) -> np.ndarray:
        """The first party's share in each district that has votes, the lowest first."""
        return np.sort([float(district.share) for district in self.scored.districts if district.share is not None])

    def seats(self, swing: float = 0.0) -> tuple[int, int]:
        """Both parties' seats, if the first one's share moves by `swing` points in every district."""
        moved = (self.shares + swing / 100).round(12)  # so that the error of a float cannot break a tie
        return int((moved > 0.5).sum()), int((moved < 0.5).sum())

    def first_party_seats(self, swing: float = 0.0) -> int:
        first, _ = self.seats(swing)
        return first


def ensemble(sample: Ensemble, maps: Sequence[Marked], party: str) -> None:
    """Where the maps lie in a neutral sample. `party` is the first party's name."""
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
        _seats_in_sample(sample, maps, party)
    with right:
        _shares_in_sample(sample, maps, party)


def _seats_in_sample(sample: Ensemble, maps: Sequence[Marked], party: str) -> None:
    marks = [(marked.mark, marked.first_party_seats()) for marked in maps]
    components.chart(charts.histogram(sample.by_seats, party, marks, height=360), key="neutral-seats")
    lines = [f"Each bar is the share of neutral maps with that many seats for {plain(party)}."]
    for mark, seats in marks:
        lines.append(f"**{plain(mark.name)}:** {rarity(sample.by_seats, seats, plain(party))}")
    st.markdown("  \n".join(lines))


def _shares_in_sample(sample: Ensemble, maps: Sequence[Marked], party: str) -> None:
    marks = [(marked.mark, marked.shares) for marked in maps]
    components.chart(charts.ranked_shares(sample.shares, marks, party), key="neutral-shares")
    st.markdown(
        "Each map's districts are put in order of their vote. A box holds the middle half of the neutral maps, "
        "and its whiskers 98% of them. A mark far from its box suggests that voters were packed into a big win, "
        "or cracked into narrow losses."
    )


@st.fragment  # so that moving the slider redraws only this part
def swing(maps: Sequence[Marked], parties: tuple[str, str]) -> None:
    """A slider that shifts the vote, and the seats that each map then gives."""
    st.header("If opinion shifts", anchor=False)
    first = plain(parties[0])
    second = plain(parties[1])
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("A map of narrow wins is fragile. Move the vote by the same amount in every district.")
        points = st.slider(
            f"Swing in points: left towards {second}, right towards {first}",
            min_value=-LARGEST_SWING,
            max_value=LARGEST_SWING,
            value=0.0,
            step=SLIDER_STEP,
            format="%+g",
            key="swing",
            persist_state="session",
        )
        lines = []
        for marked in maps:
            outcome = after_swing(marked.seats(), marked.seats(points), (first, second), points)
            lines.append(f"**{plain(marked.mark.name)}:** {outcome}")
        st.markdown("  \n".join(lines))
    with right:
        components.chart(_swing_figure(maps, parties[0], points), key="swing-seats")


def _swing_figure(maps: Sequence[Marked], party: str, points: float) -> go.Figure:
    """For each map, a line of the first party's seats at every swing, and its mark at the swing of `points`."""
    swings = np.linspace(-LARGEST_SWING, LARGEST_SWING, CURVE_POINTS)
    traces = []
    for marked in maps:
        seats = [marked.first_party_seats(each) for each in swings]
        steps = {"color": marked.mark.colour, "shape": "hv", "width": 2}
        traces.append(go.Scatter(x=swings, y=seats, mode="lines", line=steps, showlegend=False, hoverinfo="skip"))
        traces.append(marked.mark.points([points], [marked.first_party_seats(points)], size=13, hoverinfo="name"))
    figure = charts.figure(traces, "Swing in points", f"Seats for {escape(party)}", height=320, yaxis_tickformat="d")
    districts = len(maps[0].shares)
    return figure.update_yaxes(dtick=1 + districts // DISTRICTS_PER_TICK)
