"""A small table for each study, made from its rows, and the statistics that the findings use."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from scipy import stats

MANY_ENCLAVES = 8  # grids with this many or more are rare (2%), so they share one line of the table
UPPER_QUANTILE = 0.975  # a 95% interval leaves 2.5% on each side


def margin(values: pd.Series) -> float:
    """Half the width of the 95% interval for the mean, by Student's t."""
    return float(stats.t.ppf(UPPER_QUANTILE, df=len(values) - 1) * values.sem())


def paired(rows: pd.DataFrame, column: str, by: str, before: object, after: object) -> pd.Series:
    """For each grid, how much `column` changes as `by` goes from `before` to `after`, averaged over other settings."""
    means = rows.pivot_table(values=column, index="grid", columns=by)
    return means[after] - means[before]


def _table(rows: pd.DataFrame, by: list[str], columns: Mapping[str, tuple[str, Any]]) -> pd.DataFrame:
    """A line for each group of rows that agree in `by`.

    `columns` gives each heading the column of `rows` that it sums up, and how, as pandas' named aggregation does.
    """
    table = rows.groupby(by, sort=False).agg(**columns).round(2).reset_index()
    return table.rename(columns={name: name.capitalize() for name in by})


def _nmax(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(
        possible=rows.optimum == rows.nmax,
        reached=rows.seats == rows.nmax,
        valid=rows.seats.notna(),
    )
    columns = {
        "Runs": ("task", "size"),
        "Nmax is possible": ("possible", "sum"),
        "Reached Nmax": ("reached", "sum"),
        "Found a valid map": ("valid", "sum"),
        "Mean seats if valid": ("seats", "mean"),
    }
    return _table(rows, by=["sampler", "updates", "effort"], columns=columns)


def _effort(rows: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "Runs": ("task", "size"),
        "Valid updates a run": ("valid_updates", "mean"),
        "Valid ±": ("valid_updates", margin),
        "Mean seats if valid": ("seats", "mean"),
        "Best H_BO": ("best_h_bo", "mean"),
        "Mean H_BO": ("mean_h_bo", "mean"),
        "H_BO ±": ("mean_h_bo", margin),
    }
    return _table(rows, by=["sampler", "effort", "tuning", "updates"], columns=columns)


def _enclaves(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.sort_values("enclaves")
    found = rows.short_search == rows.nmax
    rows = rows.assign(
        enclaves=[str(count) if count < MANY_ENCLAVES else f"{MANY_ENCLAVES}+" for count in rows.enclaves],
        impossible=rows.optimum < rows.nmax,
        found_per_cent=100 * found.astype(int),
    )
    columns = {
        "Grids": ("task", "size"),
        "Nmax proven impossible": ("impossible", "sum"),
        "Short search found Nmax (%)": ("found_per_cent", "mean"),
    }
    return _table(rows, by=["enclaves"], columns=columns)


def _variants(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(
        possible=rows.optimum == rows.goal,
        reached_goal=rows.seats == rows.goal,
        reached_optimum=rows.seats == rows.optimum,
    )
    columns = {
        "Grids": ("task", "size"),
        "Goal is possible": ("possible", "sum"),
        "Reached the goal": ("reached_goal", "sum"),
        "Reached the optimum": ("reached_optimum", "sum"),
        "Mean updates to it": ("updates_to_optimum", "mean"),
    }
    return _table(rows, by=["variant", "sampler"], columns=columns)


def _landscape(rows: pd.DataFrame) -> pd.DataFrame:
    columns = {
        "Fewest": ("fewest", "mean"),
        "Typical": ("typical", "mean"),
        "Most": ("most", "mean"),
    }
    return _table(rows, by=["share", "clustering"], columns=columns)


SUMMARIES: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "nmax": _nmax,
    "effort": _effort,
    "enclaves": _enclaves,
    "variants": _variants,
    "landscape": _landscape,
}
