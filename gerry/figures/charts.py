"""Charts of seats, votes and tuning, and the style that all figures share. Sizes are in pixels."""

from __future__ import annotations  # so that plotly's classes load only when a figure is made

import html
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import plotly.graph_objects as go

from gerry.plurals import big, one_in
from gerry.search.result import TERMS

COLOURS = {"A": "#3b82d6", "B": "#d9741a"}
ACCENT = "#8468e8"
FAINT_ACCENT = "rgba(132,104,232,0.2)"
GREY = "#8b8e99"
CLEAR = "rgba(0,0,0,0)"

# More than these would run into each other.
MOST_TICKS = 15
MOST_LOG_TICKS = 5
MOST_LABELLED_BARS = 14
MOST_LARGE_MARKERS = 29

# The shares of a histogram, in per cent.
SMALLEST_SHARE = 1e-300  # a census can have a share too small for a float, and 0 has no logarithm
RARE_SHARE = 0.1  # a bar below this is labelled "1 in 5,000"
NEARLY_ALL = 99  # a bar from this up has no label, since two digits would round it to 100

# Room in a histogram, set by eye.
HEADROOM = 0.46  # for labels and marks above the tallest bar, as a share of its height
LOG_FOOTROOM = 0.5  # powers of ten below the shortest bar, which would otherwise have no height
SYMBOL_STEP = 0.08  # between symbols over one bar, as a share of the tallest bar
BAR_LABEL_STEPS = 1.2  # the room that a bar's own label takes, in those steps
ARROW_LENGTH = 52
ARROW_STEP = 18  # one line of text, between labels over one bar
ARROW_GAP = 28  # between the tip and the bar, to clear the bar's own label

# A box holds the middle half of the neutral maps, and its whiskers all but 1% at each end. The keys are plotly's.
BOX_QUANTILES = {"lowerfence": 0.01, "q1": 0.25, "median": 0.5, "q3": 0.75, "upperfence": 0.99}
WEIGHT_TICKS = [digit * 10.0**power for power in range(-4, 3) for digit in (1, 2, 5)]


def escape(text: str) -> str:
    """Keep a user's text from being read as plotly's markup. Quotes stay, as plotly would not decode &quot;."""
    return html.escape(text, quote=False)


def figure(traces: Sequence[Any], x: str, y: str, height: int = 300, **layout: Any) -> go.Figure:
    """A figure in the shared style, with no zooming. `x` and `y` are the titles of its axes."""
    legend_above = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
    margin = {"l": 8, "r": 8, "t": 30, "b": 8}
    chart = go.Figure(traces, layout={"height": height, "margin": margin, "legend": legend_above})
    chart.update_layout(xaxis={"title": x, "fixedrange": True}, yaxis={"title": y, "fixedrange": True})
    return chart.update_layout(**layout)


@dataclass(frozen=True)
class Mark:
    """How one map stands out in a chart: by a symbol that the legend names, or else by a labelled arrow."""

    name: str
    colour: str = GREY
    symbol: str | None = None

    def points(self, x: Any, y: Any, size: int, **more: str) -> go.Scatter:
        """A trace with this mark's symbol at each point. `more` goes to plotly."""
        marker = {"color": self.colour, "symbol": self.symbol, "size": size}
        return go.Scatter(x=x, y=y, name=escape(self.name), mode="markers", marker=marker, **more)


def histogram(
    by_seats: dict[int, int],
    party: str,
    marks: Sequence[tuple[Mark, float]],
    height: int,
    chosen: int | None = None,
    log: bool = False,
) -> go.Figure:
    """The share of maps at each number of seats, from the count of maps `by_seats`.

    `party` is A, B or a name, and each mark comes with its seats. The bar for `chosen` seats is highlighted.
    """
    total = sum(by_seats.values())
    shares = {seats: max(100 * plans / total, SMALLEST_SHARE) for seats, plans in by_seats.items()}
    winner = f"party {party}" if party in COLOURS else escape(party)
    bars = _share_bars(by_seats, shares, colour=COLOURS.get(party, GREY), chosen=chosen)
    chart = figure([bars], x=f"Seats won by {winner}", y="Share of maps", height=height, hovermode="x")

    # On a log axis, plotly takes the range and the places of annotations as powers of ten.
    bar_tops = {seats: np.log10(share) if log else share for seats, share in shares.items()}
    bottom = min(bar_tops.values()) - LOG_FOOTROOM if log else 0.0
    top = max(bar_tops.values())
    _add_marks(chart, marks, bar_tops, bottom)
    chart.update_yaxes(type="log" if log else "linear", range=[bottom, top + HEADROOM * (top - bottom)], ticksuffix="%")
    if log:
        _tick_as_odds(chart, bottom, top)

    seats_shown = list(by_seats) + [seats for _, seats in marks]
    chart.update_xaxes(dtick=_tick_step(max(seats_shown) - min(seats_shown)))
    return chart.update_layout(dragmode=False, bargap=0.08)


def _share_bars(by_seats: dict[int, int], shares: dict[int, float], colour: str, chosen: int | None) -> go.Bar:
    total = sum(by_seats.values())
    labels = [_bar_label(shares[seats], plans, total) for seats, plans in by_seats.items()]
    return go.Bar(
        x=list(by_seats),
        y=list(shares.values()),
        text=labels if len(by_seats) <= MOST_LABELLED_BARS else None,
        textposition="outside",
        textfont_size=11,
        constraintext="outside",
        customdata=[[big(plans), one_in(plans, total)] for plans in by_seats.values()],
        hovertemplate="%{customdata[0]} maps, or 1 in %{customdata[1]}<extra></extra>",
        marker_color=[ACCENT if seats == chosen else colour for seats in by_seats],
        unselected={"marker": {"opacity": 1}},  # a click on one bar must not fade the others
        showlegend=False,
    )


def _bar_label(share: float, plans: int, total: int) -> str:
    if share < RARE_SHARE:
        return f"1 in<br>{one_in(plans, total)}"
    if share < NEARLY_ALL:
        return f"{share:.2g}%"
    return ""


def _add_marks(
    chart: go.Figure, marks: Sequence[tuple[Mark, float]], bar_tops: dict[int, float], bottom: float
) -> None:
    """Put each mark above the nearest bar, and above the marks that are there already."""
    tallest = max(bar_tops.values())
    marks_over: Counter[int] = Counter()
    for mark, seats in marks:
        bar = round(seats)
        base = bar_tops.get(bar, bottom)
        level = marks_over[bar]
        marks_over[bar] += 1
        if mark.symbol:
            label_steps = BAR_LABEL_STEPS if bar in bar_tops else 0.0
            y = base + SYMBOL_STEP * tallest * (level + 1 + label_steps)
            chart.add_trace(mark.points([seats], [y], size=15, hoverinfo="name"))
        else:
            chart.add_annotation(
                x=seats,
                y=base,
                text=f"<b>{mark.name}</b>",
                ax=0,
                ay=-ARROW_LENGTH - ARROW_STEP * level,
                standoff=ARROW_GAP,
                arrowhead=2,
                arrowcolor=GREY if level == 0 else CLEAR,  # a second arrow would cross the first one's label
            )


def _tick_as_odds(chart: go.Figure, bottom: float, top: float) -> None:
    """Label a log axis of per cent with "All", "1 in 10", "1 in 100" and so on. Its ends are powers of ten."""
    everything = 2  # 100%
    step = max(1, int(top - bottom) // MOST_LOG_TICKS)
    powers = range(0, int(everything + 1 - bottom), step)
    chart.update_yaxes(
        tickvals=[10.0 ** (everything - power) for power in powers],
        ticktext=[f"1 in {big(10**power)}" if power else "All" for power in powers],
    )


def _tick_step(span: float) -> int:
    """The whole number between ticks on an axis that is this long."""
    return 1 + int(span) // MOST_TICKS


def ranked_shares(shares: np.ndarray, marks: Sequence[tuple[Mark, np.ndarray]], party: str) -> go.Figure:
    """A box for each district of a sample, in order of the party's share, and each marked map's own shares.

    `shares` has a row for each sampled map. Each row is sorted, as are the shares that come with each mark.
    """
    districts = shares.shape[1]
    ranks = np.arange(districts) + 1
    quantiles = np.quantile(shares, list(BOX_QUANTILES.values()), axis=0)
    box_lines = dict(zip(BOX_QUANTILES, quantiles, strict=True))
    traces = [go.Box(x=ranks, name="Neutral maps", marker_color=GREY, hoverinfo="skip", **box_lines)]
    size = 9 if districts <= MOST_LARGE_MARKERS else 5
    for mark, own_shares in marks:
        traces.append(mark.points(ranks[: len(own_shares)], own_shares, size))
    chart = figure(traces, x="Districts, in order", y=f"Share for {escape(party)}", height=360, yaxis_tickformat=".0%")
    chart.add_hline(0.5, line_dash="dot", line_color=GREY)
    return chart.update_xaxes(dtick=_tick_step(districts))


def seats_votes(curve: Sequence[tuple[float, float]], votes: float, seats: float) -> go.Figure:
    """A map's seats-votes curve, and a dot at the real election's `votes` and `seats`. All are A's shares."""
    x, y = zip(*curve, strict=True)
    traces = [
        go.Scatter(x=[0, 1], y=[0, 1], name="Proportional", mode="lines", line={"color": GREY, "dash": "dot"}),
        go.Scatter(x=x, y=y, name="This map", mode="lines", line={"color": COLOURS["A"], "width": 3}),
        go.Scatter(x=[votes], y=[seats], name="This election", mode="markers", marker={"color": ACCENT, "size": 12}),
    ]
    return figure(
        traces, x="A's share of the votes", y="A's share of the seats", xaxis_tickformat=".0%", yaxis_tickformat=".0%"
    )


def learned(
    name: str, tried: Sequence[float], objectives: Sequence[float], valid: Sequence[bool], curve: Any
) -> go.Figure:
    """H_BO against the weight `name`: a dot for each update, and the Gaussian process's estimate through them.

    `tried`, `objectives` and `valid` have an entry for each update. `curve` is from `tuning.learned_curves`.
    """
    x, mean, deviation = curve
    band_edge = {"mode": "lines", "line_width": 0, "showlegend": False, "hoverinfo": "skip"}

    def updates(label: str, chosen: np.ndarray, marker: dict[str, str]) -> go.Scatter:
        weights = np.array(tried)[chosen]
        scores = np.array(objectives)[chosen]
        return go.Scatter(x=weights, y=scores, name=label, mode="markers", marker=marker)

    is_valid = np.array(valid, dtype=bool)
    traces = [
        go.Scatter(x=x, y=mean - deviation, **band_edge),
        go.Scatter(x=x, y=mean + deviation, fill="tonexty", fillcolor=FAINT_ACCENT, **band_edge),
        go.Scatter(x=x, y=mean, name="Estimate", mode="lines", line_color=ACCENT),
        updates("Valid", is_valid, marker={"color": ACCENT}),
        updates("Invalid", ~is_valid, marker={"color": GREY, "symbol": "x"}),
    ]
    title = f"Weight {name}" if name in TERMS else escape(name.capitalize())
    return figure(traces, x=title, y="H<sub>BO</sub> (lower is better)", xaxis_type="log", xaxis_tickvals=WEIGHT_TICKS)
