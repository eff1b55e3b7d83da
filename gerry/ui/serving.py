"""`gerry app`, which lets the workers warm up before Streamlit's server starts."""

from streamlit.web import cli

from gerry import paths
from gerry.ui.session import patches
from gerry.workers.shared_jobs import shared_jobs


def serve(options: list[str]) -> None:
    """Run the dashboard until it is stopped. `options` are flags for `streamlit run`.

    On the address 0.0.0.0, Streamlit prints the address on the local network, which is the one for the class.
    """
    patches.apply()  # before that is printed, or Streamlit would look up the outside address too
    shared_jobs()  # starts the workers
    cli.main(["run", str(paths.DASHBOARD / "app.py"), *options], standalone_mode=False)
