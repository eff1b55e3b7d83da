"""`gerry app` and `gerry compile`: the dashboard, and getting ready for it."""

import os
from pathlib import Path

import click

from gerry import limits, warm_up
from gerry.cli.output import progress_bar


@click.command(context_settings={"ignore_unknown_options": True})
@click.option("--port", type=click.IntRange(1, 65535), help="[default: 8501, or the next that is free]")
@click.option("--host", default="127.0.0.1", help="0.0.0.0 lets other computers in.")
@click.option(
    "--maps",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="A folder of real maps to offer to every visitor.",
)
@click.argument("streamlit_options", nargs=-1, type=click.UNPROCESSED)
def app(port: int | None, host: str, maps: Path | None, streamlit_options: tuple[str, ...]) -> None:
    """Serve the dashboard. Other options go to `streamlit run`."""
    from gerry.ui.serving import serve

    if maps:
        os.environ["GERRY_MAPS"] = str(maps)
    if host == "0.0.0.0":
        click.echo("Give the class the Network URL below.")
    largest = max(limits.UPLOAD.value, limits.MAP_FILE.value)
    options = [f"--server.address={host}", f"--server.maxUploadSize={largest}"]
    if port:
        options.append(f"--server.port={port}")
    serve([*options, *streamlit_options])


@click.command("compile")
def compile_kernels() -> None:
    """Compile the engine now, so that no first run has to wait for it."""
    if not warm_up.is_compiled():
        with progress_bar() as report:
            warm_up.compile_all(lambda done: report(done, "compiling"))
