"""The evidence that courts see: some maps beside a neutral sample, and how they fare when opinion shifts."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from gerry.model.metrics import Score
from gerry.plurals import count
from gerry.recom.ensemble import Ensemble
from gerry.ui.session.notices import plain
from gerry.ui.widgets import figures
from gerry.ui.widgets.figures import GREY
from gerry.wording import results

SWING = 10  # points, either way


@dataclass(frozen=True)
class Marked:
    name: str
    scored: Score
    colour: str
    symbol: str

    @property
    def shares(self) -> np.ndarray:
        return np.sort([float(district.share) for district in self.scored.districts])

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
        figures.show(_histogram(sample, maps, escape(party)), "neutral-seats")
        lines = [f"Each bar is the share of neutral maps with that many seats for {plain(party)}."]
        lines += [f"**{plain(each.name)}:** {_rarity(sample, each.seats(), plain(party))}" for each in maps]
        st.markdown("  \n".join(lines))
    with right:
        figures.show(_boxes(sample, maps, escape(party)), "neutral-shares")
        st.markdown(
            "Each map's districts are put in order of their vote. A box holds the middle half of the neutral maps, "
            "and its whiskers 98% of them. A mark far from its box suggests that voters were packed into a big win, "
            "or cracked into narrow losses."
        )


def _rarity(sample: Ensemble, seats: int, party: str) -> str:
    more = seats >= sample.seats.mean()
    tail = int((sample.seats >= seats).sum() if more else (sample.seats <= seats).sum())
    beyond = " or more" * (seats < sample.problem.district_count) if more else " or fewer" * (seats > 0)
    some = f"{tail:,} of the {sample.total:,}" if tail else f"None of the {sample.total:,}"
    return f"{count(seats, 'seat')} for {party}. {some} give{'s' * (tail < 2)} {party} {seats}{beyond}."


def _histogram(sample: Ensemble, maps: Sequence[Marked], party: str) -> go.Figure:
    shares = {seats: 100 * plans / sample.total for seats, plans in sample.by_seats.items()}
    top, hover = max(shares.values()), "%{y:.1f}% of the sample<extra></extra>"
    traces = [
        go.Bar(x=list(shares), y=list(shares.values()), name="Neutral maps", marker_color=GREY, hovertemplate=hover)
    ]
    for number, each in enumerate(maps):
        height = shares.get(each.seats(), 0) + top * 0.08 * (1 + sum(m.seats() == each.seats() for m in maps[:number]))
        traces.append(_marks(each, [each.seats()], [height], 15, hoverinfo="name"))
    districts = sample.problem.district_count
    axis = {"xaxis_range": [-0.6, districts + 0.6], "xaxis_dtick": 1 + districts // 15, "yaxis_ticksuffix": "%"}
    return figures.figure(traces, f"Seats for {party}", "Share of the sample", 360, **axis)


def _boxes(sample: Ensemble, maps: Sequence[Marked], party: str) -> go.Figure:
    ranks = np.arange(sample.problem.district_count) + 1
    names = "lowerfence", "q1", "median", "q3", "upperfence"
    quantiles = dict(zip(names, np.quantile(sample.shares, [0.01, 0.25, 0.5, 0.75, 0.99], axis=0), strict=True))
    traces = [go.Box(x=ranks, name="Neutral maps", marker_color=GREY, hoverinfo="skip", **quantiles)]
    traces += [_marks(each, ranks, each.shares, 9 if len(ranks) < 30 else 5) for each in maps]
    made = figures.figure(traces, "Districts, in order", f"Share for {party}", 360, yaxis_tickformat=".0%")
    return made.add_hline(0.5, line_dash="dot", line_color=GREY).update_xaxes(dtick=1 + len(ranks) // 15)


def _marks(
    each: Marked, x: Sequence[float] | np.ndarray, y: Sequence[float] | np.ndarray, size: int, **more: str
) -> go.Scatter:
    marker = {"color": each.colour, "symbol": each.symbol, "size": size}
    return go.Scatter(x=x, y=y, name=escape(each.name), mode="markers", marker=marker, **more)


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
                f"**{plain(each.name)}:** {count(each.seats(points), 'seat')} for {first}"
                + (f", from {each.seats()}." if points else ".")
                for each in maps
            )
        )
    with right:
        swings = np.linspace(-SWING, SWING, 20 * SWING + 1)
        traces = []
        for each in maps:
            seats = (each.shares + swings[:, None] / 100 > 0.5).sum(axis=1)
            line = {"color": each.colour, "shape": "hv", "width": 2}
            traces.append(go.Scatter(x=swings, y=seats, mode="lines", line=line, showlegend=False, hoverinfo="skip"))
            traces.append(_marks(each, [points], [each.seats(points)], 13, hoverinfo="name"))
        made = figures.figure(traces, "Swing in points", f"Seats for {escape(parties[0])}", 320, yaxis_tickformat="d")
        figures.show(made.update_yaxes(dtick=1 + len(maps[0].shares) // 8), "swing-seats")
