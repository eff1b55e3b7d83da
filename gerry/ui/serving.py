"""`gerry app`, which lets the workers warm up before Streamlit's server starts."""

from streamlit.web import cli

from gerry import paths
from gerry.ui.session import patches
from gerry.workers.shared_jobs import shared_jobs


def serve(options: list[str]) -> None:
    """With --host 0.0.0.0, Streamlit prints the address on the local network, which is the one for the class."""
    patches.apply()
    shared_jobs()
    cli.main(["run", str(paths.DASHBOARD / "app.py"), *options], standalone_mode=False)
