"""`gerry study`: the paper's experiments."""

import json
from pathlib import Path
from typing import Any

import click

from gerry.cli.options import FILE
from gerry.cli.out_files import explaining_write_errors
from gerry.cli.output import progress_bar
from gerry.studies.designs import BUDGETS, STUDIES


@click.command()
@click.argument("name", type=click.Choice([*STUDIES, "all"]))
@click.option("--out", type=FILE, default=Path("results"), help="The folder for NAME.csv. A rerun resumes it.")
@click.option("--budget", type=click.Choice(BUDGETS), default="standard", help="paper takes months of CPU time.")
@click.option("--seed", type=click.IntRange(0), default=0)
@click.option("--jobs", type=click.IntRange(1), help="Local processes. [default: one a core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def study(name: str, out: Path, as_json: bool, **options: Any) -> None:
    """Run one of the paper's experiments, or all of them.

    Until a study ends, its rows are kept in NAME.unfinished.csv.
    """
    import pandas as pd

    from gerry.studies.running import run_study
    from gerry.studies.summaries import SUMMARIES

    summaries = {}
    chosen = list(STUDIES) if name == "all" else [name]
    for each in chosen:
        path = out / f"{each}.csv"
        with explaining_write_errors(path), progress_bar() as report:
            run_study(each, path, **options, progress=lambda done, of: report(done / of, f"{done} of {of} rows"))
        table = SUMMARIES[each](pd.read_csv(path))
        summaries[each] = {"file": str(path), "summary": json.loads(table.to_json(orient="records"))}
        if not as_json:
            click.echo(f"{path}\n{table.to_string(index=False)}\n")
    if as_json:
        click.echo(json.dumps(summaries))
