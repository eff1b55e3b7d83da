"""One HTTP request for one file. Nothing else in gerry uses the network.

pooch makes the request and streams the answer. It has no deadline, no limit on size, and no way to be cancelled while
the server is silent, so it runs on a thread that the caller watches.
"""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit

from gerry import limits

Progress = Callable[[float | None, int], object]
"""Takes the fraction that has arrived (None while the size is unknown) and the bytes so far. It cancels by raising."""

SILENCE_SECONDS = 20.0  # after which a server is given up
POLL_SECONDS = 0.1  # between reports of progress, and so the longest wait for a cancellation


class DownloadFailure(Exception):
    """Why one file was not kept, as a clause.

    It is no GerryError, so that one which a caller's `progress` raises is not taken for it.
    """


class DownloadPastLimit(DownloadFailure):
    """A download that was too slow or too large."""


class Transfer(threading.Thread):
    """The caller waits in `receive`, while this thread runs the request. It is also the file that pooch writes to."""

    def __init__(self, url: str) -> None:
        import pooch

        super().__init__(daemon=True)
        self._url = url
        self._host = urlsplit(url).hostname
        self._downloader = pooch.HTTPDownloader(
            timeout=2 * SILENCE_SECONDS,  # only to end this thread, after the caller has given up
            headers={"Accept-Encoding": "identity"},  # so that Content-Length is the file's size
            hooks={"response": self._on_response},
        )
        self._most_bytes = limits.MAP_FILE.value * limits.MEGABYTE
        self._content = bytearray()
        self._expected_bytes = 0  # 0 while that is unknown
        self._last_heard = time.monotonic()
        self._response: Any = None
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
        if self._response is not None:
            with suppress(OSError, RuntimeError, ValueError):  # it is closed already
                self._response.raw.shutdown()

    def _explain(self, error: Exception) -> str:
        from requests import exceptions

        if isinstance(error, exceptions.HTTPError):
            return f"{self._host} answered with error {self._response.status_code} ({self._response.reason})"
        if isinstance(error, exceptions.ChunkedEncodingError) or self._content:
            return f"it was cut short after {len(self._content):,} bytes"
        if isinstance(error, exceptions.SSLError):
            return f"a secure connection to {self._host} could not be made"
        if isinstance(error, exceptions.ProxyError):
            return f"this computer's proxy did not connect to {self._host}"
        if isinstance(error, exceptions.ConnectionError):  # after the two above, which are kinds of it
            return f"{self._host} cannot be reached, so it is down or this computer is offline"
        return f"the request to {self._host} failed ({type(error).__name__})"

    # On the request's thread.

    def run(self) -> None:
        try:
            self._downloader(self._url, output_file=self, pooch=None)
        except Exception as error:
            self._error = error
        finally:
            if self._response is not None:
                self._response.close()

    def _on_response(self, response: Any, **_: Any) -> None:
        """requests calls this when the headers have arrived."""
        self._response = response
        length = response.headers.get("Content-Length", "")
        self._expected_bytes = int(length) if length.isdecimal() else 0
        self._heard_from_server(size=self._expected_bytes)

    def write(self, chunk: bytes) -> None:
        self._content += chunk
        self._heard_from_server(size=len(self._content))

    def flush(self) -> None:
        """pooch calls this after each chunk."""

    def _heard_from_server(self, size: int) -> None:
        """Stop here if the caller has given up, or if the file is known to have a `size` past the limit."""
        self._last_heard = time.monotonic()
        if self._given_up:
            raise DownloadFailure("it was stopped")
        if size > self._most_bytes:
            raise DownloadPastLimit(f"it is past {limits.MAP_FILE}")
