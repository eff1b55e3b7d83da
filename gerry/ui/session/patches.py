"""Every use of Streamlit's internals. If a new version lacks one, that patch is skipped with a line in the log."""

import logging
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache, wraps
from importlib import import_module
from inspect import unwrap
from typing import Any

SWEEP_SECONDS = 10.0
_log_once = cache(logging.getLogger("gerry").warning)


def _module(name: str) -> Any:
    return import_module(f"streamlit.{name}")


@contextmanager
def _optional(patch: str) -> Iterator[None]:
    try:
        yield
    except (ImportError, AttributeError, TypeError, RuntimeError) as error:
        _log_once(f"{patch} is skipped, because this version of Streamlit differs: {error}")


def apply() -> None:
    for patch in (keep_local, keep_replies, keep_downloads):
        with _optional(patch.__name__):
            patch()


def keep_local() -> None:
    """Streamlit would ask an outside service for this machine's address, to print it and to check an origin."""
    if _module("net_util").get_external_ip:
        _module("net_util").get_external_ip = lambda: None


def keep_replies() -> None:
    """A rerun empties Streamlit's queue of unsent messages. That would lose an upload or a download just begun."""
    _module("runtime.forward_msg_queue")._LIFECYCLE_MSG_TYPES |= {"file_urls_response", "backend_operation_response"}


def keep_downloads() -> None:
    """Streamlit sweeps up files after anyone's rerun, and a file written on demand goes in its second sweep.

    In a class that would be before the browser has come for it.
    """
    manager = _module("runtime.media_file_manager").MediaFileManager

    @wraps(sweep := unwrap(manager.remove_orphaned_files))
    def sweep_seldom(files: Any, *arguments: Any) -> None:
        if (now := time.monotonic()) >= vars(files).get("next_sweep", now):
            vars(files)["next_sweep"] = now + SWEEP_SECONDS
            sweep(files, *arguments)

    manager.remove_orphaned_files = sweep_seldom


def forget_uploads(files: Iterable[Any]) -> None:
    """Streamlit keeps each upload until its session ends, even when the box that took it is gone."""
    with _optional("forget_uploads"):
        context = _module("runtime.scriptrunner").get_script_run_ctx()
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)


def session_id() -> str | None:
    with _optional("session_id"):
        return _module("runtime.scriptrunner").get_script_run_ctx().session_id
    return None


def is_connected(session: str | None) -> bool:
    """Without it, a job runs on after its visitor has left."""
    with _optional("is_connected"):
        return session is None or _module("runtime").Runtime.instance().is_active_session(session)
    return True
