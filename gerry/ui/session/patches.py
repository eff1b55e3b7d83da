"""Every use of Streamlit's internals. If a new version lacks one, that patch is skipped with a line in the log."""

import asyncio
import logging
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, wraps
from importlib import import_module
from inspect import unwrap
from typing import Any

SWEEP_SECONDS = 10.0  # the least time between sweeps, and so the least that a browser has to fetch a download
TRY_AGAIN_LATER = 1013  # the code with which a websocket is closed for being overloaded
_log_once = cache(logging.getLogger("gerry").warning)  # the patches are tried at every rerun


def _internal(module: str) -> Any:
    """One of Streamlit's modules. It is imported only when it is used, so that `_optional` can catch its absence."""
    return import_module(f"streamlit.{module}")


@contextmanager
def _optional(patch: str) -> Iterator[None]:
    """Skip the rest of the block if Streamlit's internals are not as it expects."""
    try:
        yield
    except (ImportError, AttributeError, TypeError, RuntimeError) as error:
        _log_once(f"{patch} is skipped, because this version of Streamlit differs: {error}")


def apply() -> None:
    """Change Streamlit's behaviour in this process. Doing so again changes nothing more.

    Every page calls this, because `streamlit run app.py` runs no code of ours before the first page.
    """
    for patch in (keep_local, keep_replies, keep_downloads, hang_up_when_behind):
        with _optional(patch.__name__):
            patch()


def keep_local() -> None:
    """Streamlit would ask an outside service for this machine's address, to print it and to check an origin."""
    net_util = _internal("net_util")
    if net_util.get_external_ip:  # read first, because only reading fails if the function has been renamed
        net_util.get_external_ip = lambda: None


def keep_replies() -> None:
    """A rerun empties Streamlit's queue of unsent messages. That would lose an upload or a download just begun.

    Streamlit spares the kinds that it calls lifecycle messages, so the replies to those two are added to them.
    """
    message_queue = _internal("runtime.forward_msg_queue")
    message_queue._LIFECYCLE_MSG_TYPES |= {"file_urls_response", "backend_operation_response"}


def keep_downloads() -> None:
    """Streamlit sweeps up files after anyone's rerun, and a file written on demand goes in its second sweep.

    In a class that would be before the browser has come for it, so the sweeps are spaced out.
    """
    manager_class = _internal("runtime.media_file_manager").MediaFileManager
    sweep = unwrap(manager_class.remove_orphaned_files)  # Streamlit's own, even if this patch is already in place

    @wraps(sweep)
    def sweep_seldom(manager: Any, *arguments: Any) -> None:
        now = time.monotonic()
        if now >= getattr(manager, "next_sweep", now):
            manager.next_sweep = now + SWEEP_SECONDS
            sweep(manager, *arguments)

    manager_class.remove_orphaned_files = sweep_seldom


def hang_up_when_behind() -> None:
    """Streamlit gives up on a browser that is 500 messages behind, but leaves its connection open.

    The page would stand still for good, with every click ignored. If the connection is closed, the browser makes a
    new one, gets its session back, and asks for the page again.
    """
    client_class = _internal("web.server.starlette.starlette_websocket").StarletteSessionClient
    given_up = _internal("runtime.session_manager").SessionClientDisconnectedError
    write = unwrap(client_class.write_forward_msg)

    @wraps(write)
    def write_or_hang_up(client: Any, message: Any) -> None:
        try:
            write(client, message)
        except given_up:
            if not hasattr(client, "hanging_up"):  # the rest of the rerun's messages come here too
                client.hanging_up = asyncio.create_task(_hang_up(client))
            raise

    client_class.write_forward_msg = write_or_hang_up


async def _hang_up(client: Any) -> None:
    from starlette.websockets import WebSocketDisconnect

    with _optional("hang_up_when_behind"):
        await client.aclose()  # drops the messages that are still queued
        with suppress(WebSocketDisconnect, RuntimeError):  # the browser has hung up first
            await client._websocket.close(TRY_AGAIN_LATER)


def forget_uploads(files: Iterable[Any]) -> None:
    """Free these uploads. Streamlit keeps each until its session ends, even when the box that took it is gone."""
    with _optional("forget_uploads"):
        context = _internal("runtime.scriptrunner").get_script_run_ctx()
        for file in files:
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)


def session_id() -> str | None:
    """Streamlit's name for the visitor whose rerun this is, or None if it cannot be found."""
    with _optional("session_id"):
        return _internal("runtime.scriptrunner").get_script_run_ctx().session_id
    return None


def is_connected(session: str | None) -> bool:
    """Whether that visitor's browser is connected. If that cannot be told it is True, and their job runs to its end."""
    if session is None:
        return True
    with _optional("is_connected"):
        return _internal("runtime").Runtime.instance().is_active_session(session)
    return True
