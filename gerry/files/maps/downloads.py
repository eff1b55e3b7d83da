"""A state's files, downloaded once into the user's data folder. Nothing else in gerry uses the network."""

import hashlib
import os
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.files.maps.states import PUBLISHED_AT, ListedFile, UsState, find_state

Progress = Callable[[float | None, int], object]
BY_HAND = "To fetch it by hand"  # starts the advice that ends each error
SILENCE_SECONDS = 20.0
_POLL_SECONDS = 0.1


def fetch(state: str | UsState, *, progress: Progress | None = None) -> Path:
    """Download a state's map, unless it is already in the data folder, and give its path.

    The plans that the state used in 2022 are put beside it, where they are listed. If only a plan cannot be
    downloaded, that is a warning. The folder is GERRY_DATA, or else the user's data folder.

    Parameters
    ----------
    state : str
        A postal code or a name, in any case: "MD" or "Maryland".
    progress : callable, optional
        Called with the fraction of the map that has arrived (None while its size is unknown) and the bytes so far.
        An exception that it raises ends the download.

    Returns
    -------
    pathlib.Path
        A zip for `Problem.from_map`. Its data is under CC BY-SA 4.0 and may not be sold: see its LICENSE.

    Examples
    --------
    >>> import gerry
    >>> gerry.fetch("MD").name  # doctest: +SKIP
    'Geojson_MD.v06.zip'
    >>> gerry.fetch("Marland")
    Traceback (most recent call last):
    gerry.errors.GerryError: 'Marland' is not one of the 50 states. Did you mean Maryland?

    References
    ----------
    The maps: Dave's Redistricting, https://github.com/dra2020/vtd_data.
    The plans: Alec Ramsay, https://github.com/rdatools/tradeoffs.
    """
    state = find_state(state.code if isinstance(state, UsState) else state)
    for failure in download(state, progress=progress):
        warnings.warn(failure, stacklevel=2)
    return map_path(state)


def download(state: UsState, *, progress: Progress | None = None) -> list[str]:
    """Fetch what is missing. It is an error if the map fails; for each plan that fails, a message is returned."""
    failures, earlier, size = [], 0, 0

    def report(fraction: float | None, arrived: int) -> None:
        nonlocal size
        size = arrived
        if progress:
            progress(fraction if file == state.map else 1.0, earlier + arrived)

    for title, file in missing(state).items():
        earlier, size = earlier + size, 0
        try:
            _keep(file, report)
        except _Failure as failure:
            message = f"{title} could not be downloaded: {failure}. {_by_hand(file)}"
            if file == state.map:
                raise (LimitError if isinstance(failure, _PastLimit) else GerryError)(message) from failure.__cause__
            failures.append(message)
    return failures


def missing(state: UsState) -> dict[str, ListedFile]:
    """The state's files that are not in the data folder, by what a user would call them. The map comes first."""
    files = {
        f"{state.name}'s map": state.map,
        f"{state.name}'s 2022 plan for Congress": state.congress_plan,
        f"{state.name}'s 2022 plan for its senate": state.senate_plan,
    }
    return {title: file for title, file in files.items() if file and not _is_kept(file)}


def is_fetched(state: UsState) -> bool:
    """Whether the map can be opened. A plan may still be missing."""
    return _is_kept(state.map)


def map_path(state: UsState) -> Path:
    """Where the map is, or will be."""
    return _path(state.map)


def plan_path(state: UsState, chamber: str) -> Path | None:
    """The plan of 2022, if it is in the data folder."""
    return _path(file) if (file := state.plan(chamber)) and _is_kept(file) else None


def downloads_allowed() -> bool:
    text = os.environ.get("GERRY_DOWNLOADS") or "on"
    if (word := text.strip().lower()) not in ("on", "1", "true", "yes", "off", "0", "false", "no"):
        raise GerryError(f"GERRY_DOWNLOADS must be on or off, not {text!r}.")
    return word in ("on", "1", "true", "yes")


def data_folder() -> Path:
    from platformdirs import user_data_dir

    return Path(os.environ.get("GERRY_DATA") or user_data_dir("gerry", appauthor=False)).expanduser().absolute()


def base_address() -> str:
    address = (os.environ.get("GERRY_MIRROR") or PUBLISHED_AT).strip().rstrip("/")
    with suppress(ValueError):
        if (parts := urlsplit(address)).scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return address
    raise GerryError("GERRY_MIRROR must be a web address that starts with http:// or https://.")


def blob_id(content: bytes) -> str:
    """What `git hash-object` gives.

    >>> blob_id(b"")
    'e69de29bb2d1d6434b8b29ae775ad8c2e48c5391'
    """
    return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()


class _Failure(Exception):
    """Why one file was not kept. It is no GerryError, so that one from a caller's `progress` is not taken for it."""


class _PastLimit(_Failure):
    pass


def _path(file: ListedFile) -> Path:
    return data_folder() / file.name


def _is_kept(file: ListedFile) -> bool:
    try:
        status = (path := _path(file)).stat()
        return _blob_on_disk(path, status.st_size, status.st_mtime_ns) == file.blob
    except OSError:
        return False


@lru_cache(maxsize=512)
def _blob_on_disk(path: Path, size: int, changed: int) -> str:
    """A process reads a file again only if its size or time has changed."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.sha1(b"blob %d\0" % size)).hexdigest()


def _by_hand(file: ListedFile) -> str:
    advice = f"{BY_HAND}, download {file.link} and put it in the folder {data_folder()} (GERRY_DATA)."
    if os.path.isfile(_path(file)):  # noqa: PTH113 (Path.is_file raises in a folder that cannot be read)
        return f"{advice} The {file.name} that is there now is damaged, or is another version."
    return advice


def _keep(file: ListedFile, report: Progress) -> None:
    """The file is held in memory until it has been checked, so a download that is cut off leaves nothing."""
    if not downloads_allowed():
        raise _Failure("downloads are turned off here (GERRY_DOWNLOADS)")
    url, path = f"{base_address()}/{file.path}", _path(file)
    with _locked(path, report):
        if _is_kept(file):
            return
        if blob_id(content := _Transfer(url).content(report)) != file.blob:
            raise _Failure("what arrived is not the right file, as when a network wants you to sign in first")
        part = path.with_name(f".{uuid.uuid4().hex}.part")
        with _writing():
            try:
                part.write_bytes(content)
                part.replace(path)
            finally:
                part.unlink(missing_ok=True)


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _Failure(f"the data folder cannot be written to ({error.strerror})") from error


@contextmanager
def _locked(path: Path, report: Progress) -> Iterator[None]:
    """Wait while another thread or process downloads the same file."""
    from filelock import FileLock, Timeout

    lock = FileLock(lock_path := path.with_name(f".{path.name}.lock"))
    deadline = time.monotonic() + limits.DOWNLOAD_SECONDS.value
    while True:
        with _writing(), suppress(Timeout):
            path.parent.mkdir(parents=True, exist_ok=True)
            lock.acquire(timeout=_POLL_SECONDS)
            break
        report(None, 0)
        if time.monotonic() > deadline:
            raise _PastLimit(f"another download of it has gone on past {limits.DOWNLOAD_SECONDS}")
    try:
        yield
    finally:
        lock.release()
        with suppress(OSError):  # at worst two then download at once, and each renames a whole file into place
            lock_path.unlink()


class _Transfer(threading.Thread):
    """One request, on a thread of its own, so that the caller can give up however slowly the server answers.

    It is also the file that pooch writes to.
    """

    def __init__(self, url: str) -> None:
        import pooch

        super().__init__(daemon=True)
        self._url, self._host = url, urlsplit(url).hostname
        self._downloader = pooch.HTTPDownloader(
            timeout=2 * SILENCE_SECONDS, headers={"Accept-Encoding": "identity"}, hooks={"response": self._answered}
        )
        self._most = limits.MAP_FILE.value * limits.MEGABYTE
        self._content, self._total, self._heard = bytearray(), 0, time.monotonic()
        self._response: Any = None
        self._error: Exception | None = None
        self._given_up = False

    def content(self, report: Progress) -> bytes:
        deadline = time.monotonic() + limits.DOWNLOAD_SECONDS.value
        report(None, 0)
        self.start()
        try:
            while self.is_alive():
                if time.monotonic() > deadline:
                    raise _PastLimit(f"{self._host} is too slow, and went past {limits.DOWNLOAD_SECONDS}")
                if time.monotonic() > self._heard + SILENCE_SECONDS:
                    raise _Failure(f"nothing came from {self._host} for {SILENCE_SECONDS:g} seconds")
                self.join(_POLL_SECONDS)
                report(min(len(self._content) / self._total, 1) if self._total else None, len(self._content))
        finally:
            self._given_up = True
            if self._response is not None:
                with suppress(OSError, RuntimeError, ValueError):  # it is closed already
                    self._response.raw.shutdown()
        if self._error:
            raise self._explained(self._error)
        return bytes(self._content)

    def run(self) -> None:
        try:
            self._downloader(self._url, self, None)
        except Exception as error:
            self._error = error
        finally:
            if self._response is not None:
                self._response.close()

    def write(self, chunk: bytes) -> None:
        self._content += chunk
        self._check(len(self._content))

    def flush(self) -> None:
        pass

    def _answered(self, response: Any, **_: Any) -> None:
        length = response.headers.get("Content-Length", "")
        self._response, self._total = response, int(length) if length.isdecimal() else 0
        self._check(self._total)

    def _check(self, size: int) -> None:
        self._heard = time.monotonic()
        if self._given_up:
            raise _Failure("it was stopped")
        if size > self._most:
            raise _PastLimit(f"it is past {limits.MAP_FILE}")

    def _explained(self, error: Exception) -> _Failure:
        from requests import exceptions

        if isinstance(error, _Failure):
            return error
        if isinstance(error, exceptions.HTTPError):
            cause = f"{self._host} answered with error {self._response.status_code} ({self._response.reason})"
        elif isinstance(error, exceptions.ChunkedEncodingError) or self._content:
            cause = f"it was cut short after {len(self._content):,} bytes"
        elif isinstance(error, exceptions.SSLError):
            cause = f"a secure connection to {self._host} could not be made"
        elif isinstance(error, exceptions.ProxyError):
            cause = f"this computer's proxy did not connect to {self._host}"
        elif isinstance(error, exceptions.ConnectionError):
            cause = f"{self._host} cannot be reached, so it is down or this computer is offline"
        else:
            cause = f"the request to {self._host} failed ({type(error).__name__})"
        (failure := _Failure(cause)).__cause__ = error
        return failure
