"""A grid or a real map as a plotly figure. It is made of plain lines and fills, so it needs no network.

shapely is slow to load, so each function that needs it imports it. A *lead* is A's votes less B's, as a share of both.
"""

from __future__ import annotations  # so that plotly's classes load only when a figure is made

from typing import Any

import numpy as np
import plotly.graph_objects as go

from gerry.errors import GerryError
from gerry.figures.charts import CLEAR, COLOURS, GREY, escape, figure
from gerry.model.metrics import District, Score, score
from gerry.model.plans import as_plan
from gerry.model.problem import Problem, check_problem
from gerry.model.rules import PARTIES
from gerry.plurals import count

INK = "#1e2028"
PAPER = "#f7f5f0"
SYMBOLS = {"A": "circle", "B": "diamond"}  # of the voters on a grid, so that colour is not the only sign

# The shading, set by eye.
SHADES = 6  # for each party, from a narrow lead to FULL_LEAD
FULL_LEAD = 0.5  # this lead or more gets the party's own colour
BASE_TINT = 0.1  # the steps start this far from the paper towards that colour, so that the palest can be seen
# A district is shaded as if its lead were this much of the true one, plus a head start for its winner. So a tie that
# goes to the favoured party has that party's colour.
LEAD_WEIGHT = 0.8
HEAD_STARTS = {"A": 0.1, "B": -0.1, None: 0.0}
GRID_FADING = 0.3  # a grid's districts are paler, so that its voters show on them

MOST_OUTLINED_UNITS = 499  # on a real map with more, the lines between units would hide the cities
MOST_LABELLED_DISTRICTS = 60  # with more, only the pointer tells their results
LARGEST_VOTER = 14  # pixels
VOTERS_ACROSS = 280  # the pixels that the voters along a grid's longer side may take together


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
    scored = None if plan is None else score(problem, plan, party)
    shapes = _shapes(problem)
    if shapes is None:
        if scored is None:
            raise GerryError("This map has no shapes to draw. With a plan, its districts are drawn as bars.")
        chart = _bars(scored)
    elif scored is None:
        chart = _picture(_unit_traces(problem, shapes))
    else:
        labels = as_plan(problem, plan)[problem.graph.mask]
        chart = _picture(_district_traces(problem, shapes, scored, labels))
    _add_legend(chart, problem)
    return chart.update_layout(title_text=_title(problem, scored), template="simple_white", margin_t=70)


def _title(problem: Problem, scored: Score | None) -> str:
    votes = f"{problem.vote_share():.0%} of the votes"
    if scored is None:
        return f"A has {votes}"
    if not scored.valid:
        return f"This plan is INVALID<br><sub>{escape(scored.faults[0].message)}</sub>"
    won = sum(district.winner == "A" for district in scored.districts)
    return f"A wins {won} of {count(len(scored.districts), 'seat')} with {votes}"


def _add_legend(chart: go.Figure, problem: Problem) -> None:
    """Name the parties below the picture. plotly lists only traces, so each gets one with no points."""
    names = {party: f"Party {party}" for party in PARTIES}
    if problem.source is not None:
        _, column_a, column_b = problem.source.columns
        names["A"] += f" ({escape(column_a)})"
        names["B"] += f" ({escape(column_b)})"
    for party, name in names.items():
        symbol = SYMBOLS[party] if problem.is_grid else "square"
        marker = {"color": COLOURS[party], "symbol": symbol, "size": 12}
        chart.add_scatter(x=[None], y=[None], mode="markers", marker=marker, name=name, showlegend=True)
    chart.update_legends(y=0, yanchor="bottom", yref="container", itemclick=False, itemdoubleclick=False)


def _shapes(problem: Problem) -> np.ndarray | None:
    """A flat polygon for each unit, or None for a real map that has no shapes."""
    import shapely

    if problem.source is None:
        rows, columns = problem.cells.positions.T
        return shapely.box(xmin=columns, ymin=-rows - 1, xmax=columns + 1, ymax=-rows)  # the first row is at the top
    shapes = problem.source.shapes
    if shapes is None:
        return None
    from gerry.files.maps.outlines import simplify
    from gerry.files.maps.projection import project

    return simplify(project(shapes.to_numpy(), shapes.crs))


def _picture(traces: list[go.Scatter]) -> go.Figure:
    """A figure with no axes and one scale for both directions, which can be zoomed."""
    hidden = {"visible": False, "fixedrange": False}
    chart = figure(traces, x="", y="", height=600)
    return chart.update_layout(xaxis=hidden, yaxis=hidden | {"scaleanchor": "x"})


def _unit_traces(problem: Problem, shapes: np.ndarray) -> list[go.Scatter]:
    """The units, shaded by their votes. Those of one shade share a trace, as thousands of traces would be slow."""
    shades = np.array([_shade(lead) for lead in _unit_leads(problem)])
    outlined = problem.is_grid or len(shapes) <= MOST_OUTLINED_UNITS
    return [
        _polygons(shapes[shades == shade], fill=shade, edge="white" if outlined else shade, width=0.5)
        for shade in np.unique(shades)
    ]


def _district_traces(problem: Problem, shapes: np.ndarray, scored: Score, labels: np.ndarray) -> list[go.Scatter]:
    """The layers of a plan, from the bottom up. `labels` has each unit's district, where 0 is none."""
    import shapely

    areas = [shapely.union_all(shapes[labels == district.number]) for district in scored.districts]
    traces = []
    for district, area in zip(scored.districts, areas, strict=True):
        shade = _district_shade(district, problem.is_grid)
        traces.append(_polygons(area, fill=shade, edge=INK, width=0, hover=_result(district)))

    is_blank = (labels == 0) | (problem.population.whole == 0)  # in no district, or empty, as a lake is
    traces.append(_polygons(shapes[is_blank], fill=PAPER, edge=PAPER, width=0))
    traces.append(_polygons(areas, fill=CLEAR, edge=INK, width=2 if problem.is_grid else 1.2))
    if problem.is_grid:
        traces += _voters(problem)

    if len(areas) <= MOST_LABELLED_DISTRICTS:
        x, y = _label_places_on_grid(problem, scored, labels) if problem.is_grid else _label_places_on_map(areas)
        text = [f"<b>{escape(district.name)}: {_winner(district)}</b>" for district in scored.districts]
        traces.append(
            go.Scatter(x=x, y=y, text=text, mode="text", textfont_color=INK, hoverinfo="skip", showlegend=False)
        )
    return traces


def _unit_leads(problem: Problem) -> np.ndarray:
    """It is 0 in a unit with no votes."""
    votes_a, votes_b = problem.ballots.whole
    return (votes_a - votes_b) / np.maximum(votes_a + votes_b, 1)


def _district_shade(district: District, on_grid: bool) -> str:
    share = 0.5 if district.share is None else float(district.share)
    lead = HEAD_STARTS[district.winner] + LEAD_WEIGHT * (2 * share - 1)
    if on_grid:
        lead *= GRID_FADING
    return _shade(lead)


def _shade(lead: float) -> str:
    """The leader's colour, the stronger the wider its lead."""
    from plotly.colors import sample_colorscale

    if lead == 0:
        return PAPER
    leader = "A" if lead > 0 else "B"
    step = min(int(np.ceil(abs(lead) / FULL_LEAD * SHADES)), SHADES)
    strength = BASE_TINT + (1 - BASE_TINT) * step / SHADES
    return sample_colorscale([[0, PAPER], [1, COLOURS[leader]]], strength)[0]


def _polygons(shapes: Any, fill: str, edge: str, width: float, hover: str = "") -> go.Scatter:
    """Any number of polygons as one trace. `hover` is the text under the pointer."""
    import shapely

    oriented = shapely.orient_polygons(shapes)  # a hole then winds the other way, and so stays empty
    rings = shapely.get_rings(shapely.get_parts(oriented))
    points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    ring_starts = np.flatnonzero(np.diff(ring_of_point)) + 1
    with_gaps = np.insert(points, ring_starts, np.nan, axis=0)  # plotly lifts its pen at a NaN
    x, y = with_gaps.astype(np.float32).T  # half the bytes, and still finer than a screen
    return go.Scatter(
        x=x,
        y=y,
        mode="lines",
        line={"color": edge, "width": width},
        fill="toself",
        fillcolor=fill,
        text=hover,
        hoveron="fills",
        hoverinfo="text" if hover else "skip",
        showlegend=False,
    )


def _voters(problem: Problem) -> list[go.Scatter]:
    """A symbol in the middle of each cell, for the party that leads there."""
    leads = _unit_leads(problem)
    size = min(LARGEST_VOTER, VOTERS_ACROSS / max(problem.cells.shape))
    traces = []
    for party, leads_here in (("A", leads > 0), ("B", leads < 0)):
        rows, columns = problem.cells.positions[leads_here].T + 0.5
        marker = {"color": COLOURS[party], "symbol": SYMBOLS[party], "size": size, "line": {"color": INK, "width": 0.5}}
        traces.append(go.Scatter(x=columns, y=-rows, mode="markers", marker=marker, hoverinfo="skip", showlegend=False))
    return traces


def _label_places_on_grid(problem: Problem, scored: Score, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each district, the x and y of a point above the voter in its first cell."""
    first_cells = [np.argmax(labels == district.number) for district in scored.districts]
    rows, columns = problem.cells.positions[first_cells].T
    return columns + 0.5, -rows - 0.2


def _label_places_on_map(areas: list[Any]) -> tuple[np.ndarray, np.ndarray]:
    """For each district, the x and y of the point that is furthest inside it. One with no area gets NaN."""
    import shapely

    has_area = ~shapely.is_empty(areas)
    radii = shapely.maximum_inscribed_circle(np.array(areas)[has_area])  # each is a line from the centre outwards
    centres = np.full((len(areas), 2), np.nan)
    centres[has_area] = shapely.get_coordinates(radii)[::2]
    return centres[:, 0], centres[:, 1]


def _winner(district: District) -> str:
    if district.winner:
        return district.winner
    return "no votes" if district.share is None else "tie"


def _result(district: District) -> str:
    """The text under the pointer."""
    outcome = f"{district.winner} wins" if district.winner else _winner(district)
    return f"District {escape(district.name)}: {outcome}<br>A {district.votes['A']:,.0f}, B {district.votes['B']:,.0f}"


def _bars(scored: Score) -> go.Figure:
    """In place of a picture: a bar for each district that has votes, in order of A's share."""
    with_votes = [district for district in scored.districts if district.share is not None]
    ranked = sorted(with_votes, key=lambda district: district.share or 0)
    bars = go.Bar(
        x=[escape(district.name) for district in ranked],
        y=[float(district.share or 0) for district in ranked],
        marker_color=[COLOURS[district.winner] if district.winner else GREY for district in ranked],
        hovertext=[_result(district) for district in ranked],
        hoverinfo="text",
        showlegend=False,
    )
    chart = figure(
        [bars],
        x="District (this map has no shapes to draw)",
        y="A's share of the votes",
        height=450,
        xaxis_type="category",
        yaxis_tickformat=".0%",
    )
    return chart.add_hline(0.5, line_dash="dot", line_color=INK, line_width=1, opacity=1)
