"""A state's files, downloaded once into the user's data folder.

Each is known by its git blob id, which is the hash that its repository publishes. Files are checked and kept here,
and `transfer.py` makes the request.
"""

import hashlib
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.files.maps.states import PUBLISHED_AT, ListedFile, UsState, find_state
from gerry.files.maps.transfer import (
    POLL_SECONDS,
    DownloadFailure,
    DownloadPastLimit,
    DownloadPutOff,
    Progress,
    Transfer,
)
from gerry.files.writing import replace_file

_WORDS_FOR_ON = ("on", "1", "true", "yes")
_WORDS_FOR_OFF = ("off", "0", "false", "no")


class ToldToWait(GerryError):
    """The server has asked for no more requests for a while. The message says how long, if the server did."""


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


def download(
    state: UsState,
    *,
    progress: Progress | None = None,
    with_advice: bool = True,
    one_of_many: bool = False,
) -> list[str]:
    """Fetch what is missing. It is an error if the map fails; for each plan that fails, a message is returned.

    `with_advice` ends each with how to fetch the file by hand, which names a folder of this computer.
    Nothing more is asked of a server that says to wait. With `one_of_many`, that is an error even for a plan.
    """
    failures: list[str] = []
    overall = _OverallProgress(progress)
    for title, file in missing(state).items():
        is_map = file == state.map
        overall.start_file(is_map=is_map)
        try:
            _download_file(file, overall.report)
        except DownloadFailure as failure:
            message = f"{title} could not be downloaded: {failure}."
            if isinstance(failure, DownloadPutOff):  # no advice, as the same server would refuse a download by hand
                if is_map or one_of_many:
                    raise ToldToWait(message) from None
                return [*failures, message]
            if with_advice:
                message += f" {_advice(file)}"
            if is_map:
                error_type = LimitError if isinstance(failure, DownloadPastLimit) else GerryError
                raise error_type(message) from failure.__cause__
            failures.append(message)
    return failures


class _OverallProgress:
    """Turns the progress of each file into that of the state: the fraction of its map, and the bytes of all files."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress = progress
        self._is_map = False
        self._earlier_bytes = 0
        self._current_bytes = 0

    def start_file(self, is_map: bool) -> None:
        self._is_map = is_map
        self._earlier_bytes += self._current_bytes
        self._current_bytes = 0

    def report(self, fraction: float | None, arrived: int) -> None:
        self._current_bytes = arrived
        if self._progress:
            fraction_of_map = fraction if self._is_map else 1.0  # the plans come after it
            self._progress(fraction_of_map, self._earlier_bytes + arrived)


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
    file = state.plan(chamber)
    if file and _is_kept(file):
        return _path(file)
    return None


def downloads_allowed() -> bool:
    text = os.environ.get("GERRY_DOWNLOADS") or "on"
    word = text.strip().lower()
    if word in _WORDS_FOR_ON:
        return True
    if word in _WORDS_FOR_OFF:
        return False
    raise GerryError(f"GERRY_DOWNLOADS must be on or off, not {text!r}.")


def data_folder() -> Path:
    from platformdirs import user_data_dir

    folder = os.environ.get("GERRY_DATA") or user_data_dir("gerry", appauthor=False)
    return Path(folder).expanduser().absolute()


def base_address() -> str:
    """Where files are downloaded from."""
    setting = os.environ.get("GERRY_MIRROR") or PUBLISHED_AT
    address = setting.strip().rstrip("/")
    if not _is_web_address(address):
        raise GerryError("GERRY_MIRROR must be a web address that starts with http:// or https://.")
    return address


def _is_web_address(address: str) -> bool:
    try:
        parts = urlsplit(address)
        port = parts.port  # which is checked only when it is read
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.hostname) and port != 0


def blob_id(content: bytes) -> str:
    """What `git hash-object` gives.

    >>> blob_id(b"")
    'e69de29bb2d1d6434b8b29ae775ad8c2e48c5391'
    """
    digest = _start_blob_hash(len(content))
    digest.update(content)
    return digest.hexdigest()


def _start_blob_hash(size: int) -> Any:
    """Git hashes a header with the file's size, and then the file."""
    return hashlib.sha1(b"blob %d\0" % size)


def _path(file: ListedFile) -> Path:
    return data_folder() / file.name


def _is_kept(file: ListedFile) -> bool:
    """Whether the file is in the data folder, and is the right one."""
    try:
        path = _path(file)
        status = path.stat()
        return _blob_on_disk(path, size=status.st_size, changed=status.st_mtime_ns) == file.blob
    except OSError:
        return False


@lru_cache(maxsize=512)  # more than the files of all states
def _blob_on_disk(path: Path, size: int, changed: int) -> str:
    """`changed` is there for the cache: a process reads a file again only if its size or its time has changed."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: _start_blob_hash(size)).hexdigest()


def _advice(file: ListedFile) -> str:
    advice = f"To fetch it by hand, download {file.link} and put it in the folder {data_folder()} (GERRY_DATA)."
    if os.path.isfile(_path(file)):  # noqa: PTH113 (Path.is_file raises in a folder that cannot be read)
        return f"{advice} The {file.name} that is there now is damaged, or is another version."
    return advice


def _download_file(file: ListedFile, report: Progress) -> None:
    """The file is held in memory until it has been checked, so a download that is cut off leaves nothing."""
    if not downloads_allowed():
        raise DownloadFailure("downloads are turned off here (GERRY_DOWNLOADS)")
    url = f"{base_address()}/{file.path}"
    path = _path(file)
    with _locked(path, report):
        if _is_kept(file):  # by whoever had the lock before
            return
        content = Transfer(url).receive(report)
        if blob_id(content) != file.blob:
            raise DownloadFailure("what arrived is not the right file, as when a network wants you to sign in first")
        with _explaining_write_errors():
            replace_file(path, content)


@contextmanager
def _explaining_write_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise DownloadFailure(f"the data folder cannot be written to ({error.strerror})") from error


@contextmanager
def _locked(path: Path, report: Progress) -> Iterator[None]:
    """Wait while another thread or process downloads the same file."""
    from filelock import FileLock

    lock_path = path.with_name(f".{path.name}.lock")
    lock = FileLock(lock_path)
    deadline = time.monotonic() + limits.DOWNLOAD_SECONDS.value
    while not _try_to_acquire(lock, folder=path.parent):
        report(None, 0)  # the caller's chance to cancel
        if time.monotonic() > deadline:
            raise DownloadPastLimit(f"another download of it has gone on past {limits.DOWNLOAD_SECONDS}")
    try:
        yield
    finally:
        lock.release()
        with suppress(OSError):  # at worst two then download at once, and each renames a whole file into place
            lock_path.unlink()


def _try_to_acquire(lock: Any, folder: Path) -> bool:
    from filelock import Timeout

    with _explaining_write_errors():
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=POLL_SECONDS)
        except Timeout:
            return False
    return True
