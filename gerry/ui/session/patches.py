"""Every use of Streamlit's internals. If a new version lacks one, that patch is skipped with a line in the log."""

import logging
import time
from collections.abc import Callable
from functools import cache, wraps
from importlib import import_module
from typing import Any

SWEEP_SECONDS = 10.0


def _internal(module: str, name: str) -> Any:
    return getattr(import_module(f"streamlit.{module}"), name)


def _optional(fallback: Any = None) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def guard(patch: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(patch)
        def guarded(*arguments: Any) -> Any:
            try:
                return patch(*arguments)
            except (ImportError, AttributeError, TypeError) as error:
                _log_once(f"{patch.__name__} is skipped, because this version of Streamlit differs: {error}")
                return fallback

        return guarded

    return guard


@cache
def _log_once(text: str) -> None:
    logging.getLogger("gerry").warning(text)


def apply() -> None:
    for patch in (keep_local, keep_replies, keep_downloads):
        patch()


@_optional()
def keep_local() -> None:
    """Streamlit would ask an outside service for this machine's address, to print it and to check an origin."""
    _internal("net_util", "get_external_ip")
    vars(import_module("streamlit.net_util"))["get_external_ip"] = lambda: None


@_optional()
def keep_replies() -> None:
    """A rerun empties Streamlit's queue of unsent messages. That would lose an upload or a download just begun."""
    queue: Any = import_module("streamlit.runtime.forward_msg_queue")
    queue._LIFECYCLE_MSG_TYPES |= {"file_urls_response", "backend_operation_response"}


@_optional()
def keep_downloads() -> None:
    """Streamlit sweeps up files after anyone's rerun, and a file written on demand goes in its second sweep.

    In a class that would be before the browser has come for it.
    """
    manager = _internal("runtime.media_file_manager", "MediaFileManager")
    sweep = getattr(manager.remove_orphaned_files, "__wrapped__", manager.remove_orphaned_files)

    @wraps(sweep)
    def sweep_seldom(files: Any, *arguments: Any, **options: Any) -> None:
        if (now := time.monotonic()) >= vars(files).get("next_sweep", now):
            vars(files)["next_sweep"] = now + SWEEP_SECONDS
            sweep(files, *arguments, **options)

    manager.remove_orphaned_files = sweep_seldom


def _context() -> Any:
    return _internal("runtime.scriptrunner", "get_script_run_ctx")()


@_optional()
def session_id() -> str | None:
    return _context().session_id


@_optional(fallback=True)
def is_connected(session: str | None) -> bool:
    """Without it, a job runs on after its visitor has left."""
    return session is None or _internal("runtime", "Runtime").instance().is_active_session(session)
