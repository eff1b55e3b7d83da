"""Streamlit's server: what gerry changes in it, and `gerry app`, which lets the workers warm up before it starts."""

import time

from streamlit import net_util
from streamlit.runtime import forward_msg_queue
from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.web import cli

from gerry import paths
from gerry.workers.shared_jobs import shared_jobs

SWEEP_SECONDS = 10.0
_sweep = MediaFileManager.remove_orphaned_files


def keep_local() -> None:
    """Streamlit would ask an outside service for this machine's address, to print it and to check an origin."""
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]


def keep_replies() -> None:
    """A rerun empties Streamlit's queue of unsent messages. That would lose an upload or a download just begun."""
    kept = {*getattr(forward_msg_queue, "_LIFECYCLE_MSG_TYPES", ()), "file_urls_response", "backend_operation_response"}
    forward_msg_queue._LIFECYCLE_MSG_TYPES = frozenset(kept)


def keep_downloads() -> None:
    """Streamlit sweeps up files after anyone's rerun, and a file written on demand goes in its second sweep.

    In a class that would be before the browser has come for it.
    """
    MediaFileManager.remove_orphaned_files = _sweep_seldom  # type: ignore[method-assign, assignment]


def _sweep_seldom(files: MediaFileManager) -> None:
    if (now := time.monotonic()) >= vars(files).get("next_sweep", now):
        vars(files)["next_sweep"] = now + SWEEP_SECONDS
        _sweep(files)


def serve(options: list[str]) -> None:
    """With --host 0.0.0.0, Streamlit prints the address on the local network, which is the one for the class."""
    keep_local()
    shared_jobs()
    cli.main(["run", str(paths.DASHBOARD / "app.py"), *options], standalone_mode=False)
