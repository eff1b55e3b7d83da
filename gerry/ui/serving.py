"""`gerry app`: start the workers, so that they warm up before the first visitor comes, then the server."""

from streamlit.web import cli

from gerry import limits, paths
from gerry.workers.pool import shared_pool


def serve(options: list[str]) -> None:
    shared_pool()
    script = str(paths.DASHBOARD / "app.py")
    cli.main(["run", script, f"--server.maxUploadSize={limits.UPLOAD.value}", *options], standalone_mode=False)
