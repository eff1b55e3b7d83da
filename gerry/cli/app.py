"""`gerry app`: the dashboard."""

import click


@click.command(context_settings={"ignore_unknown_options": True})
@click.option("--port", type=click.IntRange(1, 65535), help="[default: 8501, or the next that is free]")
@click.option("--host", default="127.0.0.1", help="0.0.0.0 lets other computers in.")
@click.argument("streamlit_options", nargs=-1, type=click.UNPROCESSED)
def app(port: int | None, host: str, streamlit_options: tuple[str, ...]) -> None:
    """Serve the dashboard. Other options go to `streamlit run`."""
    from gerry.ui.serving import serve

    serve([f"--server.address={host}", *([f"--server.port={port}"] if port else []), *streamlit_options])
