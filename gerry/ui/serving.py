"""`gerry app`: start the workers, so that they warm up before the first visitor comes, then the server."""

from streamlit import net_util
from streamlit.web import cli

from gerry import paths
from gerry.workers.sharing import exchange


def keep_local() -> None:
    """Streamlit would ask an outside service for this machine's address, to print it and to check an origin."""
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]


def serve(options: list[str]) -> None:
    """With --host 0.0.0.0, Streamlit prints the address on the local network, which is the one for the class."""
    keep_local()
    exchange()
    cli.main(["run", str(paths.DASHBOARD / "app.py"), *options], standalone_mode=False)
