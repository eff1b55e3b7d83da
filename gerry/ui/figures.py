"""Plotly figures. Their colours read on both the light and the dark theme."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from gerry.ui.text import big

COLOURS = {"A": "#3b82d6", "B": "#d9741a"}
ACCENT, GREY = "#8468e8", "#8b8e99"


def figure(traces: Sequence[Any], x: str, y: str, height: int = 300, **layout: Any) -> go.Figure:
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
    made = go.Figure(
        traces, {"height": height, "margin": {"l": 8, "r": 8, "t": 30, "b": 8}, "legend": legend}
    )
    made.update_layout(xaxis={"title": x, "fixedrange": True}, yaxis={"title": y, "fixedrange": True})
    return made.update_layout(**layout)


def show(made: go.Figure, key: str, **options: Any) -> None:
    st.plotly_chart(made, key=key, config={"displayModeBar": False}, **options)


def histogram(
    by_seats: dict[int, int], party: str, marks: dict[str, float], chosen: int | None, log: bool, height: int
) -> go.Figure:
    """The share of maps at each number of seats. `marks` are labelled lines."""
    total = sum(by_seats.values())
    shares = [100 * plans / total for plans in by_seats.values()]
    labels = [
        f"{share:.2g}%" if share >= 0.1 else f"1 in<br>{big(total // n)}"
        for share, n in zip(shares, by_seats.values(), strict=True)
    ]
    style = {"marker": {"opacity": 1}}
    bars = go.Bar(
        x=list(by_seats),
        y=shares,
        text=labels if len(by_seats) <= 14 and total < 10**24 else None,
        textposition="outside",
        cliponaxis=False,
        customdata=[big(plans) for plans in by_seats.values()],
        hovertemplate="%{x} seats: %{customdata} maps<extra></extra>",
        marker_color=[ACCENT if seats == chosen else COLOURS[party] for seats in by_seats],
        selected=style,
        unselected=style,
    )
    made = figure(
        [bars],
        f"Seats won by party {party}",
        "Share of maps",
        height,
        hovermode="x",
        clickmode="event+select",
    )
    for row, (name, seats) in enumerate(marks.items()):
        top = 1.02 + 22 * row / height
        made.add_shape(
            type="line",
            x0=seats,
            x1=seats,
            y0=0,
            y1=top,
            yref="paper",
            line={"color": GREY, "dash": "dot"},
            layer="below",
        )
        side = "right" if seats > (min(by_seats) + max(by_seats)) / 2 + 1 else "center"
        made.add_annotation(
            x=seats,
            y=top,
            yref="paper",
            yanchor="bottom",
            xanchor=side,
            text=f"<b>{name}</b>",
            showarrow=False,
        )
    if log:
        made.update_yaxes(
            type="log", exponentformat="power", range=[np.log10(max(min(shares), 1e-300)) - 0.7, 2.4]
        )
    else:
        made.update_yaxes(range=[0, 1.15 * max(shares)])
    made.update_xaxes(dtick=max(1, len(by_seats) // 12))
    return made.update_layout(margin_t=24 + 18 * len(marks), yaxis_ticksuffix="%", dragmode=False)


def seats_votes(curve: Sequence[tuple[float, float]], votes: float, seats: float) -> go.Figure:
    x, y = zip(*curve, strict=True)
    traces = [
        go.Scatter(
            x=[0, 1], y=[0, 1], name="Proportional", mode="lines", line={"color": GREY, "dash": "dot"}
        ),
        go.Scatter(x=x, y=y, name="This map", mode="lines", line={"color": COLOURS["A"], "width": 3}),
        go.Scatter(
            x=[votes], y=[seats], name="This election", mode="markers", marker={"color": ACCENT, "size": 12}
        ),
    ]
    return figure(
        traces,
        "A's share of the votes",
        "A's share of the seats",
        xaxis_tickformat=".0%",
        yaxis_tickformat=".0%",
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
                x=np.array(tried)[chosen],
                y=np.array(objectives)[chosen],
                name=label,
                mode="markers",
                marker=marker,
            )
        )
    return figure(
        traces, f"Weight {name}", "H<sub>BO</sub> (lower is better)", xaxis_type="log", xaxis_dtick="D2"
    )
