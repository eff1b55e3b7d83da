"""How each study is shown: the paper's claim, our finding in a sentence, and its figures."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from gerry.figures import charts
from gerry.figures.charts import ACCENT, COLOURS
from gerry.studies.summaries import margin, paired


def _bars(table: pd.DataFrame, by: pd.Series, columns: list[str], x: str, y: str, margins: Any = None) -> go.Figure:
    traces = [
        go.Bar(
            x=by,
            y=table[column],
            name=column,
            marker_color=colour,
            text=table[column] if margins is None else None,
            textposition="outside",
            error_y=None if margins is None else {"array": margins[column], "color": charts.GREY},
            cliponaxis=False,
        )
        for column, colour in zip(columns, (ACCENT, "#b9bcc6", COLOURS["B"]), strict=False)
    ]
    return charts.figure(
        traces, x, y, 340, xaxis_type="category", showlegend=len(columns) > 1, margin_t=50, legend_y=1.08
    )


def _nmax(table: pd.DataFrame) -> list[go.Figure]:
    names = {"Reached Nmax": "Reached the bound", "Nmax is possible": "The bound is possible"}
    return [
        _bars(table.rename(columns=names), table.Sampler, [*names.values(), "Found a valid map"], "Sampler", "Runs")
    ]


def _effort(table: pd.DataFrame) -> list[go.Figure]:
    table = table.replace({"bayesian": "Tuned weights", "random": "Random weights"})
    made = []
    for value, spread, title in (
        ("Valid updates a run", "Valid ±", "Valid maps in a run"),
        ("Mean H_BO", "H_BO ±", "Mean score, H_BO (lower is better)"),
    ):
        wide, margins = (
            table.pivot_table(column, ["Sampler", "Effort"], "Tuning", sort=False).reset_index()
            for column in (value, spread)
        )
        names = wide.Sampler + " " + wide.Effort.map("{:,}".format)
        made.append(_bars(wide, names, ["Tuned weights", "Random weights"], "Sampler and effort", title, margins))
    return made


def _enclaves(table: pd.DataFrame) -> list[go.Figure]:
    shares = pd.DataFrame({
        "Short search found Nmax": table["Short search found Nmax (%)"].round(),
        "Nmax is possible": (100 - 100 * table["Nmax proven impossible"] / table.Grids).round(1),
    })  # fmt: skip
    return [_bars(shares, table.Enclaves, list(shares), "Enclaves in the grid", "Per cent of grids")]


def _variants(table: pd.DataFrame) -> list[go.Figure]:
    wide = table.pivot_table("Reached the goal", "Variant", "Sampler", sort=False).add_prefix("Reached by ")
    wide.insert(1, "The goal is possible", table.groupby("Variant")["Goal is possible"].first())
    return [_bars(wide, wide.index, list(wide), "", "Grids")]


def _landscape(table: pd.DataFrame) -> list[go.Figure]:
    made = []
    for column, title in (("Most", "The most seats of 14"), ("Typical", "The average over all maps")):
        grid = table.pivot_table(column, "Clustering", "Share")
        heat = go.Heatmap(
            x=grid.columns,
            y=grid.index,
            z=grid,
            zmin=0,
            zmax=14,
            colorscale="Cividis",
            showscale=False,
            texttemplate="%{z:.1f}",
            hoverinfo="skip",
        )
        made.append(
            charts.figure([heat], "A's share of the votes", "Clustering", 320, title=title, xaxis_tickformat=".0%")
        )
    return made


def _found_nmax(rows: pd.DataFrame) -> str:
    reached = (rows.seats == rows.nmax).groupby(rows.sampler, sort=False).sum()
    runs, whole = rows[rows.sampler == "swap"], reached[reached.index.str.contains("whole")]
    return (
        f"The bound was proven possible in {(runs.optimum == runs.nmax).sum()} of {len(runs)} runs. On the paper's own "
        f"model, three districts at a time, `tabu` reached it in {reached['tabu']} and `neal` in {reached['neal']}. "
        f"On the whole model at once they reached it in {' and '.join(map(str, whole))}. "
        f"Our `swap` did in {reached['swap']}."
    )


def _found_effort(rows: pd.DataFrame) -> str:
    tabu = rows[rows.sampler == "tabu"]
    tuned = tabu[tabu.tuning == "bayesian"]
    more = paired(tuned, "valid_updates", "effort", tuned.effort.min(), tuned.effort.max())
    score, seats = (paired(tabu, column, "tuning", "random", "bayesian") for column in ("mean_h_bo", "best_h_bo"))
    more_, score_, best_ = (f"{change.mean():+.2f} ± {margin(change):.2f}" for change in (more, score, seats))
    return (
        f"For `tabu` on {len(more)} grids, four times the effort changed the valid maps in a run by {more_}. Against "
        f"random weights, tuning changed a run's mean score (H_BO: lower is better) by {score_}, and its best score "
        f"by {best_}. Each ± is a 95% interval."
    )


def _found_enclaves(rows: pd.DataFrame) -> str:
    found = rows.short_search == rows.nmax
    return (
        f"The bound (Nmax) was proven impossible on {(rows.optimum < rows.nmax).sum()} of {len(rows):,} grids. "
        f"Where a short search reached it, there were "
        f"{rows.enclaves[found].mean():.2f} enclaves on average; "
        f"where it did not, {rows.enclaves[~found].mean():.2f}."
    )


def _found_variants(rows: pd.DataFrame) -> str:
    best, runs = (rows.seats == rows.optimum).groupby(rows.sampler).sum(), rows[rows.sampler == "swap"]
    return (
        f"Of {len(runs)} problems, `tabu` reached the proven best in {best['tabu']} and `swap` in {best['swap']}. "
        f"In {(runs.optimum != runs.goal).sum()} of them, geography forbids the goal (the bound, or the fair share)."
    )


def _found_landscape(rows: pd.DataFrame) -> str:
    spread = (rows.most - rows.fewest)[rows.share == 0.5].mean()
    return f"Every map of {len(rows):,} grids, counted. In a tied election, the lines decide {spread:.1f} of 14 seats."


@dataclass(frozen=True)
class StudyFigures:
    study: str
    paper: str
    finding: Callable[[pd.DataFrame], str]
    figures: Callable[[pd.DataFrame], list[go.Figure]]


STUDY_FIGURES = {
    "Reaching the bound": StudyFigures(
        "nmax",
        "On 10 random even grids, for each party, the method reached the bound of 11 seats (Nmax) in 16 of 20 runs.",
        _found_nmax,
        _nmax,
    ),
    "Effort and tuning": StudyFigures(
        "effort",
        "Four times the tabu effort gave more valid solutions (its Table 1), and tabu did better than annealing.",
        _found_effort,
        _effort,
    ),
    "Enclaves": StudyFigures(
        "enclaves",
        "Grids had 1.94 enclaves (supporters with no like neighbour) on average when the bound was reached, "
        "and 5 when not.",
        _found_enclaves,
        _enclaves,
    ),
    "Other rules": StudyFigures(
        "variants",
        "Corner neighbours were harder, until boundary bonds were doubled or the grid wrapped. "
        "Three votes a cell reached 7 of 8 seats, and the delivery case gave 10 zones and 4.",
        _found_variants,
        _variants,
    ),
    "Share and clustering": StudyFigures(
        "landscape", "Its elections are all on even, unclustered grids.", _found_landscape, _landscape
    ),
}
