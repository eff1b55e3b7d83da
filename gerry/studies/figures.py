"""How each study is shown: the paper's claim, our finding in a sentence, and its figures."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go

from gerry.figures import charts
from gerry.figures.charts import ACCENT, COLOURS, GREY
from gerry.studies.designs import DISTRICTS
from gerry.studies.summaries import margin, paired

PALE_GREY = "#b9bcc6"
BAR_COLOURS = (ACCENT, PALE_GREY, COLOURS["B"])  # the result, what it is compared with, and any third series


@dataclass(frozen=True, kw_only=True)
class StudyFigures:
    """One study on the Experiments page."""

    study: str  # its name in STUDIES and SUMMARIES
    paper: str  # what the paper reports
    finding: Callable[[pd.DataFrame], str]  # takes the study's rows
    figures: Callable[[pd.DataFrame], list[go.Figure]]  # takes its summary table


def _bars(
    table: pd.DataFrame, groups: pd.Series, columns: list[str], x: str, y: str, margins: pd.DataFrame | None = None
) -> go.Figure:
    """A group of bars for each line of `table`, with a bar for each of `columns`. `x` and `y` are the axes' titles.

    A bar is labelled with its value, or else has an error bar from the same place in `margins`.
    """
    traces = []
    for column, colour in zip(columns, BAR_COLOURS, strict=False):
        bars = go.Bar(x=groups, y=table[column], name=column, marker_color=colour)
        bars.update(textposition="outside", cliponaxis=False)
        if margins is None:
            bars.update(text=table[column])
        else:
            bars.update(error_y={"array": margins[column], "color": GREY})
        traces.append(bars)
    return charts.figure(
        traces, x=x, y=y, height=340, xaxis_type="category", showlegend=len(columns) > 1, margin_t=50, legend_y=1.08
    )


def _nmax_finding(rows: pd.DataFrame) -> str:
    reached = (rows.seats == rows.nmax).groupby(rows.sampler, sort=False).sum()
    problems = rows[rows.sampler == "swap"]  # every sampler gets the same ones
    possible = (problems.optimum == problems.nmax).sum()
    return (
        f"The bound was proven possible in {possible} of {len(problems)} runs. On the paper's own "
        f"model, three districts at a time, `tabu` reached it in {reached['tabu']} and `neal` in {reached['neal']}. "
        "On the whole model at once they reached it in "
        f"{reached['tabu, whole model']} and {reached['neal, whole model']}. "
        f"Our `swap` did in {reached['swap']}."
    )


def _nmax_figures(table: pd.DataFrame) -> list[go.Figure]:
    table = table.rename(columns={"Reached Nmax": "Reached the bound", "Nmax is possible": "The bound is possible"})
    columns = ["Reached the bound", "The bound is possible", "Found a valid map"]
    return [_bars(table, groups=table.Sampler, columns=columns, x="Sampler", y="Runs")]


def _effort_finding(rows: pd.DataFrame) -> str:
    tabu = rows[rows.sampler == "tabu"]
    tuned = tabu[tabu.tuning == "bayesian"]
    valid_maps = paired(tuned, "valid_updates", by="effort", before=tuned.effort.min(), after=tuned.effort.max())
    mean_score = paired(tabu, "mean_h_bo", by="tuning", before="random", after="bayesian")
    best_score = paired(tabu, "best_h_bo", by="tuning", before="random", after="bayesian")
    return (
        f"For `tabu` on {len(valid_maps)} grids, four times the effort changed the valid maps in a run by "
        f"{_with_margin(valid_maps)}. Against random weights, tuning changed a run's mean score (H_BO: lower is "
        f"better) by {_with_margin(mean_score)}, and its best score by {_with_margin(best_score)}. "
        "Each ± is a 95% interval."
    )


def _with_margin(changes: pd.Series) -> str:
    return f"{changes.mean():+.2f} ± {margin(changes):.2f}"


def _effort_figures(table: pd.DataFrame) -> list[go.Figure]:
    tunings = {"bayesian": "Tuned weights", "random": "Random weights"}
    table = table.replace(tunings)

    def by_tuning(column: str) -> pd.DataFrame:
        """A line for each sampler and effort, and a column for each way to choose the weights."""
        return table.pivot_table(values=column, index=["Sampler", "Effort"], columns="Tuning", sort=False).reset_index()

    def bars(column: str, margin_column: str, title: str) -> go.Figure:
        values = by_tuning(column)
        groups = values.Sampler + " " + values.Effort.map("{:,}".format)
        columns = list(tunings.values())
        return _bars(values, groups, columns, x="Sampler and effort", y=title, margins=by_tuning(margin_column))

    return [
        bars("Valid updates a run", margin_column="Valid ±", title="Valid maps in a run"),
        bars("Mean H_BO", margin_column="H_BO ±", title="Mean score, H_BO (lower is better)"),
    ]


def _enclaves_finding(rows: pd.DataFrame) -> str:
    impossible = (rows.optimum < rows.nmax).sum()
    found = rows.short_search == rows.nmax
    return (
        f"The bound (Nmax) was proven impossible on {impossible} of {len(rows):,} grids. "
        f"Where a short search reached it, there were {rows.enclaves[found].mean():.2f} enclaves on average; "
        f"where it did not, {rows.enclaves[~found].mean():.2f}."
    )


def _enclaves_figures(table: pd.DataFrame) -> list[go.Figure]:
    found = table["Short search found Nmax (%)"]
    possible = 100 - 100 * table["Nmax proven impossible"] / table.Grids
    shares = pd.DataFrame({"Short search found Nmax": found.round(), "Nmax is possible": possible.round(1)})
    return [_bars(shares, groups=table.Enclaves, columns=list(shares), x="Enclaves in the grid", y="Per cent of grids")]


def _variants_finding(rows: pd.DataFrame) -> str:
    reached = (rows.seats == rows.optimum).groupby(rows.sampler).sum()
    problems = rows[rows.sampler == "swap"]  # every sampler gets the same ones
    impossible = (problems.optimum != problems.goal).sum()
    return (
        f"Of {len(problems)} problems, `tabu` reached the proven best in {reached['tabu']} and `swap` in "
        f"{reached['swap']}. In {impossible} of them, geography forbids the goal (the bound, or the fair share)."
    )


def _variants_figures(table: pd.DataFrame) -> list[go.Figure]:
    by_sampler = table.pivot_table(values="Reached the goal", index="Variant", columns="Sampler", sort=False)
    counts = by_sampler.add_prefix("Reached by ")
    possible = table.groupby("Variant")["Goal is possible"].first()
    counts.insert(1, "The goal is possible", possible)  # second, so that it is grey
    return [_bars(counts, groups=counts.index, columns=list(counts), x="", y="Grids")]


def _landscape_finding(rows: pd.DataFrame) -> str:
    tied = rows[rows.share == 0.5]
    spread = (tied.most - tied.fewest).mean()
    return (
        f"Every map of {len(rows):,} grids, counted. "
        f"In a tied election, the lines decide {spread:.1f} of {DISTRICTS} seats."
    )


def _landscape_figures(table: pd.DataFrame) -> list[go.Figure]:
    return [
        _heat_map(table, "Most", title=f"The most seats of {DISTRICTS}"),
        _heat_map(table, "Typical", title="The average over all maps"),
    ]


def _heat_map(table: pd.DataFrame, column: str, title: str) -> go.Figure:
    """The seats in `column`, by A's share of the votes and the clustering of its voters."""
    seats = table.pivot_table(values=column, index="Clustering", columns="Share")
    heat = go.Heatmap(
        x=seats.columns,
        y=seats.index,
        z=seats,
        zmin=0,
        zmax=DISTRICTS,
        colorscale="Cividis",
        showscale=False,
        texttemplate="%{z:.1f}",
        hoverinfo="skip",
    )
    return charts.figure(
        [heat], x="A's share of the votes", y="Clustering", height=320, title=title, xaxis_tickformat=".0%"
    )


# By their titles on the page.
STUDY_FIGURES = {
    "Reaching the bound": StudyFigures(
        study="nmax",
        paper="On 10 random even grids, for each party, the method reached the bound of 11 seats (Nmax) "
        "in 16 of 20 runs.",
        finding=_nmax_finding,
        figures=_nmax_figures,
    ),
    "Effort and tuning": StudyFigures(
        study="effort",
        paper="Four times the tabu effort gave more valid solutions (its Table 1), and tabu did better than annealing.",
        finding=_effort_finding,
        figures=_effort_figures,
    ),
    "Enclaves": StudyFigures(
        study="enclaves",
        paper="Grids had 1.94 enclaves (supporters with no like neighbour) on average when the bound was reached, "
        "and 5 when not.",
        finding=_enclaves_finding,
        figures=_enclaves_figures,
    ),
    "Other rules": StudyFigures(
        study="variants",
        paper="Corner neighbours were harder, until boundary bonds were doubled or the grid wrapped. "
        "Three votes a cell reached 7 of 8 seats, and the delivery case gave 10 zones and 4.",
        finding=_variants_finding,
        figures=_variants_figures,
    ),
    "Share and clustering": StudyFigures(
        study="landscape",
        paper="Its elections are all on even, unclustered grids.",
        finding=_landscape_finding,
        figures=_landscape_figures,
    ),
}
