"""A grid or a real map as a plotly figure. It is made of plain lines and fills, so it needs no network."""

from __future__ import annotations  # so that plotly's classes load only when a figure is made

from collections.abc import Iterator
from typing import Any

import numpy as np
import plotly.graph_objects as go

from gerry.errors import GerryError
from gerry.figures.charts import COLOURS, GREY, escape, figure
from gerry.model.metrics import District, Score, score
from gerry.model.problem import Problem, check_problem
from gerry.model.rules import PARTIES
from gerry.model.validity import as_plan
from gerry.plurals import count

INK, PAPER, CLEAR = "#1e2028", "#f7f5f0", "rgba(0,0,0,0)"
SHADES = 6  # for each party, from a narrow lead to FULL_LEAD
FULL_LEAD = 0.5  # as a share of the votes
LABELLED = 60  # with more districts, the pointer tells their results
_PARTIES = (("A", "circle"), ("B", "diamond"))


def plot(problem: Problem, plan: Any = None, *, party: str = "A") -> go.Figure:
    """Draw a grid or a real map, with a plan's districts and their winners.

    Parameters
    ----------
    problem : Problem
    plan : array or dict, optional
        As for `score`. Without one, the units are shaded by their votes. An invalid plan is drawn, and its title
        says that it is invalid.
    party : {"A", "B"}
        The favoured party. It matters only where the rules give it the tied districts.

    Returns
    -------
    plotly.graph_objects.Figure
        It shows itself in Jupyter, and `write_html` saves it as a page that works with no network. A map with no
        shapes, such as a graph or that of a loaded run, gets a bar for each district in place of a picture.

    Examples
    --------
    >>> problem = Problem.from_grid([[1, 1, 0], [1, 1, 0], [0, 0, 0]], district_size=3)
    >>> plot(problem, [[1, 1, 1], [2, 2, 2], [3, 3, 3]]).layout.title.text
    'A wins 2 of 3 seats with 44% of the votes'

    References
    ----------
    The picture of a grid follows Figure 2 of Okamoto (2021), doi:10.1038/s41598-021-03050-z. A real map is drawn in
    Lambert's azimuthal equal-area projection.
    """
    check_problem(problem)
    scored, shapes = None if plan is None else score(problem, plan, party), _shapes(problem)
    names = [f"{side} ({escape(name)})" for side, name in zip(PARTIES, _columns(problem), strict=False)] or ["A", "B"]
    if shapes is not None:
        made = _picture(problem, shapes, scored, None if plan is None else as_plan(problem, plan)[problem.graph.mask])
    elif scored:
        made = _bars(scored)
    else:
        raise GerryError("This map has no shapes to draw. With a plan, its districts are drawn as bars.")
    for (side, symbol), name in zip(_PARTIES, names, strict=True):
        marker = {"color": COLOURS[side], "symbol": symbol if problem.is_grid else "square", "size": 12}
        made.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=f"Party {name}", showlegend=True)
    legend = {"y": 0, "yanchor": "bottom", "yref": "container", "itemclick": False, "itemdoubleclick": False}
    return made.update_layout(title_text=_title(problem, scored), template="simple_white", margin_t=70, legend=legend)


def _columns(problem: Problem) -> tuple[str, ...]:
    return problem.source.columns[1:] if problem.source else ()


def _title(problem: Problem, scored: Score | None) -> str:
    votes = f"{problem.vote_share():.0%} of the votes"
    if scored is None:
        return f"A has {votes}"
    if not scored.valid:
        return f"This plan is INVALID<br><sub>{escape(scored.faults[0].message)}</sub>"
    won = sum(district.winner == "A" for district in scored.districts)
    return f"A wins {won} of {count(len(scored.districts), 'seat')} with {votes}"


def _shapes(problem: Problem) -> np.ndarray | None:
    """A flat polygon for each unit."""
    import shapely  # slow to load

    if problem.source is None:
        rows, columns = problem.cells.positions.T
        return shapely.box(columns, -rows - 1, columns + 1, -rows)
    if (shapes := problem.source.shapes) is None:
        return None
    from gerry.files.maps.outlines import simplify
    from gerry.files.maps.projection import project

    return simplify(project(shapes.to_numpy(), shapes.crs))


def _picture(problem: Problem, shapes: np.ndarray, scored: Score | None, labels: np.ndarray | None) -> go.Figure:
    import shapely

    a, b = problem.ballots.whole
    leads, traces = (a - b) / np.maximum(a + b, 1), []
    if scored is None or labels is None:
        shades = np.array([_shade(lead) for lead in leads])
        few = problem.is_grid or len(shapes) < 500  # with more, the lines between units would hide the cities
        traces += [_area(shapes[shades == shade], shade, "white" if few else shade, 0.5) for shade in np.unique(shades)]
    else:
        areas = [shapely.union_all(shapes[labels == district.number]) for district in scored.districts]
        for district, area in zip(scored.districts, areas, strict=True):
            lead = {"A": 0.1, "B": -0.1, None: 0.0}[district.winner] + 0.8 * (
                2 * float(0.5 if district.share is None else district.share) - 1
            )
            traces.append(_area(area, _shade(lead * (0.3 if problem.is_grid else 1)), INK, 0, _result(district)))
        traces.append(_area(shapes[(labels == 0) | (problem.population.whole == 0)], PAPER, PAPER, 0))  # such as lakes
        traces.append(_area(areas, CLEAR, INK, 2 if problem.is_grid else 1.2))
        traces += _voters(problem, leads) if problem.is_grid else ()
        traces += [_labels(problem, scored, areas, labels)] * (len(areas) <= LABELLED)
    hidden = {"visible": False, "fixedrange": False}
    return figure(traces, "", "", 600).update_layout(xaxis=hidden, yaxis=hidden | {"scaleanchor": "x"})


def _shade(lead: float) -> str:
    """The leader's colour, the stronger the wider its lead."""
    from plotly.colors import sample_colorscale

    if not lead:
        return PAPER
    step = min(int(np.ceil(abs(lead) / FULL_LEAD * SHADES)), SHADES)
    return sample_colorscale([[0, PAPER], [1, COLOURS["A" if lead > 0 else "B"]]], 0.1 + 0.9 * step / SHADES)[0]


def _area(shapes: Any, fill: str, edge: str, width: float, words: str = "") -> go.Scatter:
    """Any number of polygons as one trace, with a gap between rings. A hole winds the other way, so it stays empty."""
    import shapely

    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapes)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    x, y = np.insert(points, np.flatnonzero(np.diff(ring)) + 1, np.nan, axis=0).astype(np.float32).T
    look = {"fill": "toself", "fillcolor": fill, "line": {"color": edge, "width": width}, "showlegend": False}
    return go.Scatter(
        x=x, y=y, mode="lines", text=words, hoveron="fills", hoverinfo="text" if words else "skip", **look
    )


def _voters(problem: Problem, leads: np.ndarray) -> Iterator[go.Scatter]:
    """A mark in each cell for the party that leads there."""
    size = min(14, 280 / max(problem.cells.shape))
    for (side, symbol), cells in zip(_PARTIES, (leads > 0, leads < 0), strict=True):
        rows, columns = problem.cells.positions[cells].T + 0.5
        marker = {"color": COLOURS[side], "symbol": symbol, "size": size, "line": {"color": INK, "width": 0.5}}
        yield go.Scatter(x=columns, y=-rows, mode="markers", marker=marker, hoverinfo="skip", showlegend=False)


def _labels(problem: Problem, scored: Score, areas: list[Any], labels: np.ndarray) -> go.Scatter:
    """On a grid, above the voter in a district's first cell. On a real map, as far from its border as can be."""
    import shapely

    if problem.is_grid:
        firsts = problem.cells.positions[[np.argmax(labels == district.number) for district in scored.districts]]
        x, y = firsts[:, 1] + 0.5, -firsts[:, 0] - 0.2
    else:
        solid = ~shapely.is_empty(areas)
        x, y = np.full((2, len(areas)), np.nan)
        x[solid], y[solid] = shapely.get_coordinates(shapely.maximum_inscribed_circle(np.array(areas)[solid]))[::2].T
    text = [f"<b>{escape(district.name)}: {_winner(district)}</b>" for district in scored.districts]
    return go.Scatter(x=x, y=y, text=text, mode="text", textfont_color=INK, hoverinfo="skip", showlegend=False)


def _winner(district: District) -> str:
    return district.winner or ("no votes" if district.share is None else "tie")


def _result(district: District) -> str:
    winner = _winner(district) + " wins" * bool(district.winner)
    return f"District {escape(district.name)}: {winner}<br>A {district.votes['A']:,.0f}, B {district.votes['B']:,.0f}"


def _bars(scored: Score) -> go.Figure:
    ranked = sorted((each for each in scored.districts if each.share is not None), key=lambda each: each.share or 0)
    bars = go.Bar(
        x=[escape(district.name) for district in ranked],
        y=[float(district.share or 0) for district in ranked],
        marker_color=[COLOURS.get(district.winner or "", GREY) for district in ranked],
        hovertext=[_result(district) for district in ranked],
        hoverinfo="text",
        showlegend=False,
    )
    axis = "District (this map has no shapes to draw)"
    made = figure([bars], axis, "A's share of the votes", 450, xaxis_type="category", yaxis_tickformat=".0%")
    return made.add_hline(0.5, line_dash="dot", line_color=INK, line_width=1, opacity=1)
