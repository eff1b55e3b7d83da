"""How each study is shown: the paper's claim, our finding in a sentence, and its figures."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
import plotly.graph_objects as go

from gerry.ui.widgets import figures
from gerry.ui.widgets.figures import ACCENT, COLOURS


def _bars(table: pd.DataFrame, by: pd.Series, columns: list[str], x: str, y: str) -> go.Figure:
    traces = [
        go.Bar(
            x=by,
            y=table[column],
            name=column,
            marker_color=colour,
            text=table[column],
            textposition="outside",
            cliponaxis=False,
        )
        for column, colour in zip(columns, (ACCENT, "#b9bcc6", COLOURS["B"]), strict=False)
    ]
    return figures.figure(
        traces, x, y, 320, xaxis_type="category", showlegend=len(columns) > 1, margin_t=50, legend_y=1.08
    )


def _nmax(table: pd.DataFrame) -> list[go.Figure]:
    return [_bars(table, table.Sampler, ["Reached Nmax", "Nmax is possible", "Found a valid map"], "Sampler", "Runs")]


def _effort(table: pd.DataFrame) -> list[go.Figure]:
    wide = table.pivot_table("Valid updates a run", ["Sampler", "Effort"], "Tuning", sort=False).reset_index()
    names = wide.Sampler + " " + wide.Effort.map("{:,}".format)
    return [_bars(wide, names, ["bayesian", "random"], "Sampler and effort", "Valid updates a run")]


def _enclaves(table: pd.DataFrame) -> list[go.Figure]:
    shares = pd.DataFrame({
        "Short search found Nmax": table["Short search found Nmax (%)"].round(),
        "Nmax is possible": (100 - 100 * table["Nmax proven impossible"] / table.Grids).round(1),
    })  # fmt: skip
    return [_bars(shares, table.Enclaves, list(shares), "Enclaves in the grid", "Per cent of grids")]


def _variants(table: pd.DataFrame) -> list[go.Figure]:
    return [_bars(table, table.Variant, ["Reached the goal", "Goal is possible"], "", "Grids")]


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
            figures.figure([heat], "A's share of the votes", "Clustering", 320, title=title, xaxis_tickformat=".0%")
        )
    return made


def _found_nmax(rows: pd.DataFrame) -> str:
    reached = (rows.seats == rows.nmax).groupby(rows.sampler, sort=False).sum()
    runs = rows[rows.sampler == "swap"]
    counts = ", ".join(f"`{sampler}` in {count}" for sampler, count in reached.items())
    possible = (runs.optimum == runs.nmax).sum()
    return f"Nmax was proven possible in {possible} of {len(runs)} runs. It was reached by {counts}."


def _found_effort(rows: pd.DataFrame) -> str:
    literal = rows[rows.sampler != "swap"]
    low, high = literal.groupby("effort").valid_updates.mean()
    pairs = rows.pivot_table(["mean_h_bo", "valid_updates"], ["sampler", "effort", "grid"], "tuning")
    gains = pairs.xs("bayesian", axis=1, level="tuning") - pairs.xs("random", axis=1, level="tuning")
    return (
        f"On the paper's model, four times the effort took the valid maps in a run from {low:.1f} to {high:.1f}. "
        f"In {len(pairs)} pairs of runs, tuning beat random weights {(gains.mean_h_bo < 0).sum()} times on its own "
        f"score (the average H_BO), and {(gains.valid_updates > 0).sum()} times on the number of valid maps."
    )


def _found_enclaves(rows: pd.DataFrame) -> str:
    found = rows.short_search == rows.nmax
    return (
        f"Nmax was proven impossible on {(rows.optimum < rows.nmax).sum()} of {len(rows):,} grids. Where a short "
        f"search reached it, there were {rows.enclaves[found].mean():.2f} enclaves on average; where it did not, "
        f"{rows.enclaves[~found].mean():.2f}."
    )


def _found_variants(rows: pd.DataFrame) -> str:
    return (
        f"The Ising method reached the proven optimum in {(rows.seats == rows.optimum).sum()} of {len(rows)} runs. "
        f"In {(rows.optimum != rows.goal).sum()} of all the runs, geography forbids the goal (Nmax, or the fair share)."
    )


def _found_landscape(rows: pd.DataFrame) -> str:
    spread = (rows.most - rows.fewest)[rows.share == 0.5].mean()
    return f"Every map of {len(rows):,} grids, counted. In a tied election, the lines decide {spread:.1f} of 14 seats."


@dataclass(frozen=True)
class Exhibit:
    study: str
    paper: str
    finding: Callable[[pd.DataFrame], str]
    figures: Callable[[pd.DataFrame], list[go.Figure]]


EXHIBITS = {
    "Reaching the bound": Exhibit(
        "nmax",
        "On 10 random even grids, for each party, the method reached the bound of 11 seats (Nmax) in 16 of 20 runs.",
        _found_nmax,
        _nmax,
    ),
    "Effort and tuning": Exhibit(
        "effort",
        "Four times the tabu effort gave more valid solutions (its Table 1), and tabu did better than annealing.",
        _found_effort,
        _effort,
    ),
    "Enclaves": Exhibit(
        "enclaves",
        "Grids had 1.94 enclaves (supporters with no like neighbour) on average when Nmax was reached, and 5 when not.",
        _found_enclaves,
        _enclaves,
    ),
    "Other rules": Exhibit(
        "variants",
        "Corner neighbours were harder, until boundary bonds were doubled or the grid wrapped. "
        "Three votes a cell reached 7 of 8 seats, and the delivery case gave 10 zones and 4.",
        _found_variants,
        _variants,
    ),
    "Share and clustering": Exhibit(
        "landscape", "Its elections are all on even, unclustered grids.", _found_landscape, _landscape
    ),
}
