"""A small table for each study, made from its rows."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
from scipy import stats

MANY_ENCLAVES = 8


def _nmax(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(possible=rows.optimum == rows.nmax, reached=rows.seats == rows.nmax, valid=rows.seats.notna())
    columns = {
        "Runs": ("task", "size"),
        "Nmax is possible": ("possible", "sum"),
        "Reached Nmax": ("reached", "sum"),
        "Found a valid map": ("valid", "sum"),
        "Mean seats if valid": ("seats", "mean"),
    }
    return _table(rows, ["sampler", "updates", "effort"], columns)


def margin(values: pd.Series) -> float:
    """Half the width of the 95% interval for the mean, by Student's t."""
    return float(stats.t.ppf(0.975, len(values) - 1) * values.sem())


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
    return _table(rows, ["sampler", "effort", "tuning", "updates"], columns)


def paired(rows: pd.DataFrame, column: str, by: str, before: object, after: object) -> pd.Series:
    """For each grid, how much `column` changes as `by` goes from `before` to `after`, averaged over other settings."""
    means = rows.pivot_table(column, "grid", by)
    return means[after] - means[before]


def _enclaves(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.sort_values("enclaves")
    rows = rows.assign(
        enclaves=[str(count) if count < MANY_ENCLAVES else f"{MANY_ENCLAVES}+" for count in rows.enclaves],
        impossible=rows.optimum < rows.nmax,
        found=100 * (rows.short_search == rows.nmax),
    )
    columns = {
        "Grids": ("task", "size"),
        "Nmax proven impossible": ("impossible", "sum"),
        "Short search found Nmax (%)": ("found", "mean"),
    }
    return _table(rows, ["enclaves"], columns)


def _variants(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(
        possible=rows.optimum == rows.goal, reached=rows.seats == rows.goal, best=rows.seats == rows.optimum
    )
    columns = {
        "Grids": ("task", "size"),
        "Goal is possible": ("possible", "sum"),
        "Reached the goal": ("reached", "sum"),
        "Reached the optimum": ("best", "sum"),
        "Mean updates to it": ("updates_to_optimum", "mean"),
    }
    return _table(rows, ["variant", "sampler"], columns)


def _landscape(rows: pd.DataFrame) -> pd.DataFrame:
    columns = {name.capitalize(): (name, "mean") for name in ("fewest", "typical", "most")}
    return _table(rows, ["share", "clustering"], columns)


def _table(rows: pd.DataFrame, by: list[str], columns: Mapping[str, tuple[str, Any]]) -> pd.DataFrame:
    table = rows.groupby(by, sort=False).agg(**columns).round(2).reset_index()
    return table.rename(columns={name: name.capitalize() for name in by})


SUMMARIES: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "nmax": _nmax,
    "effort": _effort,
    "enclaves": _enclaves,
    "variants": _variants,
    "landscape": _landscape,
}
