"""Charts of seats, votes and tuning, and the style that all figures share."""

from __future__ import annotations  # so that plotly's classes load only when a figure is made

import html
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from gerry.plurals import big, one_in
from gerry.search.result import TERMS

COLOURS = {"A": "#3b82d6", "B": "#d9741a"}
ACCENT, GREY = "#8468e8", "#8b8e99"
escape = partial(html.escape, quote=False)  # keeps a user's text as text. plotly would not decode &quot;


def figure(traces: Sequence[Any], x: str, y: str, height: int = 300, **layout: Any) -> go.Figure:
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
    made = go.Figure(traces, {"height": height, "margin": {"l": 8, "r": 8, "t": 30, "b": 8}, "legend": legend})
    made.update_layout(xaxis={"title": x, "fixedrange": True}, yaxis={"title": y, "fixedrange": True})
    return made.update_layout(**layout)


@dataclass(frozen=True)
class Mark:
    """How one map stands out in a chart: by a symbol that the legend names, or else by a labelled arrow."""

    name: str
    colour: str = GREY
    symbol: str | None = None

    def points(self, x: Any, y: Any, size: int, **more: str) -> go.Scatter:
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
    """The share of maps at each number of seats. `party` is A, B or a name, and each mark comes with its seats."""
    total = sum(by_seats.values())
    shares = {seats: max(100 * plans / total, 1e-300) for seats, plans in by_seats.items()}
    labels = [
        f"1 in<br>{one_in(by_seats[seats], total)}" if share < 0.1 else f"{share:.2g}%" if share < 99 else ""
        for seats, share in shares.items()
    ]
    bars = go.Bar(
        x=list(by_seats),
        y=list(shares.values()),
        text=labels if len(by_seats) <= 14 else None,
        textposition="outside",
        textfont_size=11,
        constraintext="outside",
        customdata=[[big(plans), one_in(plans, total)] for plans in by_seats.values()],
        hovertemplate="%{customdata[0]} maps, or 1 in %{customdata[1]}<extra></extra>",
        marker_color=[ACCENT if seats == chosen else COLOURS.get(party, GREY) for seats in by_seats],
        unselected={"marker": {"opacity": 1}},
        showlegend=False,
    )
    made = figure(
        [bars], f"Seats won by {'party ' * (party in COLOURS)}{escape(party)}", "Share of maps", height, hovermode="x"
    )
    scale = np.log10 if log else float
    bottom, top = scale(min(shares.values())) - 0.5 if log else 0.0, scale(max(shares.values()))
    stacked: Counter[int] = Counter()
    for mark, seats in marks:
        bar = round(seats)
        y, level = scale(shares[bar]) if bar in shares else bottom, stacked[bar]
        stacked[bar] += 1
        if mark.symbol:
            y += 0.08 * top * (level + 1 + 1.2 * (bar in shares))  # clear of the bar's own label
            made.add_trace(mark.points([seats], [y], 15, hoverinfo="name"))
            continue
        arrow = {"ax": 0, "ay": -52 - 18 * level, "standoff": 28, "arrowcolor": "rgba(0,0,0,0)" if level else GREY}
        made.add_annotation(x=seats, y=y, text=f"<b>{mark.name}</b>", arrowhead=2, **arrow)
    made.update_yaxes(type="log" if log else "linear", range=[bottom, top + 0.46 * (top - bottom)], ticksuffix="%")
    made.update_xaxes(dtick=1 + int(np.ptp([*by_seats, *(seats for _, seats in marks)])) // 15)
    if log:
        powers = range(0, int(3 - bottom), max(1, int(top - bottom) // 5))
        ticks = {10.0 ** (2 - power): f"1 in {big(10**power)}" if power else "All" for power in powers}
        made.update_yaxes(tickvals=list(ticks), ticktext=list(ticks.values()))
    return made.update_layout(dragmode=False, bargap=0.08)


def ranked_shares(shares: np.ndarray, marks: Sequence[tuple[Mark, np.ndarray]], party: str) -> go.Figure:
    """A box for each district of a sample, in order of the party's share, and each marked map's own shares."""
    ranks = np.arange(shares.shape[1]) + 1
    names = "lowerfence", "q1", "median", "q3", "upperfence"
    quantiles = dict(zip(names, np.quantile(shares, [0.01, 0.25, 0.5, 0.75, 0.99], axis=0), strict=True))
    traces = [go.Box(x=ranks, name="Neutral maps", marker_color=GREY, hoverinfo="skip", **quantiles)]
    traces += [mark.points(ranks[: len(own)], own, 9 if len(ranks) < 30 else 5) for mark, own in marks]
    made = figure(traces, "Districts, in order", f"Share for {escape(party)}", 360, yaxis_tickformat=".0%")
    return made.add_hline(0.5, line_dash="dot", line_color=GREY).update_xaxes(dtick=1 + len(ranks) // 15)


def seats_votes(curve: Sequence[tuple[float, float]], votes: float, seats: float) -> go.Figure:
    x, y = zip(*curve, strict=True)
    traces = [
        go.Scatter(x=[0, 1], y=[0, 1], name="Proportional", mode="lines", line={"color": GREY, "dash": "dot"}),
        go.Scatter(x=x, y=y, name="This map", mode="lines", line={"color": COLOURS["A"], "width": 3}),
        go.Scatter(x=[votes], y=[seats], name="This election", mode="markers", marker={"color": ACCENT, "size": 12}),
    ]
    return figure(
        traces, "A's share of the votes", "A's share of the seats", xaxis_tickformat=".0%", yaxis_tickformat=".0%"
    )


def learned(
    name: str, tried: Sequence[float], objectives: Sequence[float], valid: Sequence[bool], curve: Any
) -> go.Figure:
    """H_BO against one weight: the updates, and the Gaussian process's estimate through them."""
    x, mean, spread = curve
    band = {"mode": "lines", "line_width": 0, "showlegend": False, "hoverinfo": "skip"}
    traces = [
        go.Scatter(x=x, y=mean - spread, **band),
        go.Scatter(x=x, y=mean + spread, fill="tonexty", fillcolor="rgba(132,104,232,0.2)", **band),
        go.Scatter(x=x, y=mean, name="Estimate", mode="lines", line_color=ACCENT),
    ]
    for label, wanted, marker in (
        ("Valid", True, {"color": ACCENT}),
        ("Invalid", False, {"color": GREY, "symbol": "x"}),
    ):
        chosen = np.equal(valid, wanted)
        traces.append(
            go.Scatter(
                x=np.array(tried)[chosen], y=np.array(objectives)[chosen], name=label, mode="markers", marker=marker
            )
        )
    return figure(
        traces,
        f"Weight {name}" if name in TERMS else escape(name.capitalize()),
        "H<sub>BO</sub> (lower is better)",
        xaxis_type="log",
        xaxis_tickvals=[lead * 10.0**power for power in range(-4, 3) for lead in (1, 2, 5)],
    )
