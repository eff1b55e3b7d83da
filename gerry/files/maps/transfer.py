"""One HTTP request for one file. Nothing else in gerry uses the network.

requests has no deadline, no limit on size, and no way to be cancelled while the server is silent, so it runs on a
thread that the caller watches.
"""

import ctypes
import math
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from typing import Any
from urllib.parse import urlsplit

from gerry import limits
from gerry.plurals import count

Progress = Callable[[float | None, int], object]
"""Takes the fraction that has arrived (None while the size is unknown) and the bytes so far. It cancels by raising."""

SILENCE_SECONDS = 20.0  # after which a server is given up
POLL_SECONDS = 0.1  # between reports of progress, and so the longest wait for a cancellation
_CHUNK_BYTES = 1024  # few, or a slow server would seem silent while a chunk fills
_MOST_MINUTES = 120  # a longer wait is told in hours


class DownloadFailure(Exception):
    """Why one file was not kept, as a clause.

    It is no GerryError, so that one which a caller's `progress` raises is not taken for it.
    """


class DownloadPastLimit(DownloadFailure):
    """A download that was too slow or too large."""


class DownloadPutOff(DownloadFailure):
    """The server has asked for no more requests for a while."""


class Transfer(threading.Thread):
    """The caller waits in `receive`, while this thread runs the request."""

    def __init__(self, url: str) -> None:
        from gerry.files.maps.certificates import trusting_session  # requests is slow to load

        super().__init__(daemon=True)
        self._url = url
        self._host = urlsplit(url).hostname
        self._session = trusting_session()
        self._most_bytes = limits.MAP_FILE.value * limits.MEGABYTE
        self._content = bytearray()
        self._expected_bytes = 0  # 0 while that is unknown
        self._last_heard = time.monotonic()
        self._socket: socket.socket | None = None  # a second handle on the connection, by which to hang up
        self._error: Exception | None = None
        self._given_up = False

    # On the caller's thread.

    def receive(self, report: Progress) -> bytes:
        """Start the request and wait for the whole file. Raises DownloadFailure, or whatever `report` raises."""
        deadline = time.monotonic() + limits.DOWNLOAD_SECONDS.value
        report(None, 0)
        self.start()
        try:
            while self.is_alive():
                self._check_clock(deadline)
                self.join(POLL_SECONDS)
                arrived = len(self._content)
                fraction = min(arrived / self._expected_bytes, 1) if self._expected_bytes else None
                report(fraction, arrived)
        finally:
            self._hang_up()
        if isinstance(self._error, DownloadFailure):
            raise self._error
        if self._error:
            raise DownloadFailure(self._explain(self._error)) from self._error
        return bytes(self._content)

    def _check_clock(self, deadline: float) -> None:
        now = time.monotonic()
        if now > deadline:
            raise DownloadPastLimit(f"{self._host} is too slow, and went past {limits.DOWNLOAD_SECONDS}")
        if now > self._last_heard + SILENCE_SECONDS:
            raise DownloadFailure(f"nothing came from {self._host} for {SILENCE_SECONDS:g} seconds")

    def _hang_up(self) -> None:
        """End the request's thread, even if it is waiting for the next bytes."""
        self._given_up = True
        if self._socket is not None:
            with suppress(OSError):  # it is closed already
                _interrupt(self._socket)

    def _explain(self, error: Exception) -> str:
        from requests import exceptions

        from gerry.files.maps.certificates import certificate_advice

        if isinstance(error, exceptions.ChunkedEncodingError) or self._content:
            return f"it was cut short after {len(self._content):,} bytes"
        if isinstance(error, exceptions.SSLError):
            return f"a secure connection to {self._host} could not be made. {certificate_advice()}"
        if isinstance(error, exceptions.ProxyError):
            return f"this computer's proxy did not connect to {self._host}"
        if isinstance(error, exceptions.ConnectionError):  # after the two above, which are kinds of it
            return f"{self._host} cannot be reached, so it is down or this computer is offline"
        return f"the request to {self._host} failed ({type(error).__name__})"

    # On the request's thread.

    def run(self) -> None:
        try:
            with self._session, self._request() as response:
                self._check_status(response)
                self._read(response)
        except Exception as error:
            self._error = error

    def _request(self) -> Any:
        return self._session.get(
            self._url,
            stream=True,
            timeout=2 * SILENCE_SECONDS,  # only to end this thread, after the caller has given up
            headers={"Accept-Encoding": "identity"},  # so that Content-Length is the file's size
            hooks={"response": self._on_response},
        )

    def _on_response(self, response: Any, **_: Any) -> None:
        """requests calls this when the headers have arrived, those of a redirection too."""
        length = response.headers.get("Content-Length", "")
        self._expected_bytes = int(length) if length.isdecimal() else 0
        self._heard_from_server(size=self._expected_bytes)

    def _check_status(self, response: Any) -> None:
        if response.ok:
            return
        answer = f"error {response.status_code} ({response.reason})"
        retry_after = response.headers.get("Retry-After", "").strip()
        if retry_after or response.status_code == HTTPStatus.TOO_MANY_REQUESTS:
            when = _when(retry_after)
            raise DownloadPutOff(f"{self._host} is turning requests away, with {answer}. Try again {when}")
        raise DownloadFailure(f"{self._host} answered with {answer}")

    def _read(self, response: Any) -> None:
        with socket.fromfd(response.raw.fileno(), socket.AF_INET, socket.SOCK_STREAM) as self._socket:
            self._heard_from_server(size=0)  # the caller may have given up before there was a handle
            for chunk in response.iter_content(_CHUNK_BYTES):
                self._content += chunk
                self._heard_from_server(size=len(self._content))

    def _heard_from_server(self, size: int) -> None:
        """Stop here if the caller has given up, or if the file is known to have a `size` past the limit."""
        self._last_heard = time.monotonic()
        if self._given_up:
            raise DownloadFailure("it was stopped")
        if size > self._most_bytes:
            raise DownloadPastLimit(f"it is past {limits.MAP_FILE}")


def _interrupt(connection: socket.socket) -> None:
    """Shut a connection, and wake any thread that is waiting to read from it."""
    connection.shutdown(socket.SHUT_RDWR)
    if sys.platform == "win32":  # there a wait that has begun outlasts the shutdown
        handle = ctypes.c_void_p(connection.fileno())
        ctypes.windll.kernel32.CancelIoEx(handle, None)


def _when(retry_after: str) -> str:
    """A Retry-After header in words. It gives seconds or a date.

    Not by urllib3's `parse_retry_after`, which reports a day as six hours.

    >>> _when("61"), _when("86400"), _when("Fri, 31 Dec 1999 23:59:59 GMT"), _when("soon"), _when("")
    ('in 2 minutes', 'in 24 hours', 'in 1 minute', 'later', 'later')
    """
    try:
        if retry_after.isdecimal():
            seconds = float(retry_after)
        else:
            seconds = parsedate_to_datetime(retry_after).timestamp() - time.time()
        minutes = max(math.ceil(seconds / 60), 1)
    except (ValueError, OverflowError):
        return "later"
    if minutes > _MOST_MINUTES:
        return f"in {count(math.ceil(minutes / 60), 'hour')}"
    return f"in {count(minutes, 'minute')}"
