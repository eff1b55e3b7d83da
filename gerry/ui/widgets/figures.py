"""Plotly figures. Their colours read on both the light and the dark theme."""

from collections import Counter
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from gerry.plurals import big, one_in
from gerry.search.result import TERMS

COLOURS = {"A": "#3b82d6", "B": "#d9741a"}
ACCENT, GREY = "#8468e8", "#8b8e99"


def figure(traces: Sequence[Any], x: str, y: str, height: int = 300, **layout: Any) -> go.Figure:
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
    made = go.Figure(traces, {"height": height, "margin": {"l": 8, "r": 8, "t": 30, "b": 8}, "legend": legend})
    made.update_layout(xaxis={"title": x, "fixedrange": True}, yaxis={"title": y, "fixedrange": True})
    return made.update_layout(**layout)


def show(made: go.Figure, key: str, **options: Any) -> None:
    st.plotly_chart(made, key=key, config={"displayModeBar": False}, **options)


def histogram(
    by_seats: dict[int, int], party: str, marks: dict[str, float], chosen: int | None, log: bool, height: int
) -> go.Figure:
    """The share of maps at each number of seats. `marks` are labelled arrows."""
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
        constraintext="none",
        customdata=[[big(plans), one_in(plans, total)] for plans in by_seats.values()],
        hovertemplate="%{customdata[0]} maps, or 1 in %{customdata[1]}<extra></extra>",
        marker_color=[ACCENT if seats == chosen else COLOURS[party] for seats in by_seats],
        unselected={"marker": {"opacity": 1}},
    )
    made = figure([bars], f"Seats won by party {party}", "Share of maps", height, hovermode="x")
    scale = np.log10 if log else float
    bottom, top = scale(min(shares.values())) - 0.5 if log else 0.0, scale(max(shares.values()))
    stacked: Counter[int] = Counter()
    for name, seats in marks.items():
        bar = round(seats)
        made.add_annotation(
            x=seats,
            y=scale(shares[bar]) if bar in shares else bottom,
            text=f"<b>{name}</b>",
            ax=0,
            ay=-52 - 18 * stacked[bar],
            standoff=28,
            arrowhead=2,
            arrowcolor="rgba(0,0,0,0)" if stacked[bar] else GREY,
        )
        stacked[bar] += 1
    made.update_yaxes(type="log" if log else "linear", range=[bottom, top + 0.38 * (top - bottom)], ticksuffix="%")
    made.update_xaxes(dtick=max(1, len(by_seats) // 12))
    if log:
        powers = range(0, int(3 - bottom), max(1, int(top - bottom) // 5))
        ticks = {10.0 ** (2 - power): f"1 in {big(10**power)}" if power else "All" for power in powers}
        made.update_yaxes(tickvals=list(ticks), ticktext=list(ticks.values()))
    return made.update_layout(dragmode=False)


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
