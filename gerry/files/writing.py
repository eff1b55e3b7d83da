"""Files that are whole or untouched: each is written beside its target, and then renamed."""

import errno
import os
import shutil
import stat
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import FileIO
from pathlib import Path

_STANDARD_OUTPUTS = (1, 2)  # the descriptors of stdout and stderr
_DESCRIPTORS = Path("/dev/fd")  # where the files that this process has open have names
# A file may be writable and yet not replaceable: if it or its folder is another user's, if it is mounted into a
# container, or on Windows if it is open.
_NOT_REPLACEABLE = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY, errno.EINVAL, errno.ENOTSUP)


def write_whole(path: Path, content: bytes) -> None:
    """Write to a path that the user chose. If that fails or is interrupted, a file there stays as it was.

    A symbolic link is followed, and a file keeps its owner and permissions. A pipe or a device is just written to.
    """
    with _naming(path):
        old = _status(path)
        if old is None:
            replace_file(_past_links(path), content)
        elif _is_stream(path, old):
            _write_stream(path, old, content)
        else:
            _open_for_writing(path)  # a rename would take no notice that the file is read-only
            _write_over(_past_links(path), content)


def check_writable(path: Path) -> None:
    """Raise the OSError that `write_whole` would, as far as that can be known before there is anything to write."""
    with _naming(path):
        old = _status(path)
        if old is None:
            with _part_beside(_past_links(path)) as part:
                part.touch()
        elif not _is_stream(path, old):
            _open_for_writing(path)


def replace_file(path: Path, content: bytes, *, keep_access: bool = False) -> None:
    """Put a new file in the place of whatever has this name. `keep_access` gives it that file's owner and mode."""
    with _part_beside(path) as part:
        with FileIO(part, "x") as file:
            if keep_access:
                _copy_access(path, part)
            _fill(file, content)
        part.replace(path)


def _status(path: Path) -> os.stat_result | None:
    """That of the file which the path leads to, or None if there is none yet."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    if stat.S_ISDIR(status.st_mode):
        raise IsADirectoryError(errno.EISDIR, "It is a folder")
    return status


def _past_links(path: Path) -> Path:
    """Not `Path.resolve`, which takes missing/../map.csv for map.csv, though the system finds no file there."""
    while path.is_symlink():
        path = path.parent / path.readlink()
    return path


def _open_for_writing(path: Path) -> None:
    """Raises if the file is read-only, or if on Windows another program has locked it. It changes nothing."""
    os.close(os.open(path, os.O_WRONLY))


def _is_stream(path: Path, status: os.stat_result) -> bool:
    """Whether it is a pipe, a device, or a file that was handed over open, whose holder would not see a new one."""
    if not stat.S_ISREG(status.st_mode):
        return True
    return _standard_output(status) is not None or path.parent.resolve() == _DESCRIPTORS.resolve()


def _standard_output(status: os.stat_result) -> int | None:
    """The descriptor of stdout or stderr, if it goes to this file."""
    if not status.st_ino:  # on Windows, pipes and devices cannot be told apart
        return None
    for descriptor in _STANDARD_OUTPUTS:
        with suppress(OSError):  # it is closed
            if os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None


def _write_stream(path: Path, status: os.stat_result, content: bytes) -> None:
    descriptor = _standard_output(status)
    if descriptor is None:
        path.write_bytes(content)
        return
    # To open stdout's file afresh would empty it, and what is printed next would land on top of the content.
    with os.fdopen(descriptor, "wb", closefd=False) as stream:
        stream.write(content)


def _write_over(path: Path, content: bytes) -> None:
    try:
        replace_file(path, content, keep_access=True)
    except OSError as error:
        if error.errno not in _NOT_REPLACEABLE:
            raise
        _write_in_place(path, content)


def _write_in_place(path: Path, content: bytes) -> None:
    """The old content is put back after an error or Ctrl-C, so only a kill can leave half a file."""
    with FileIO(path, "r+") as file:
        old_content = file.readall()
        try:
            _fill(file, content)
        except BaseException:
            _fill(file, old_content)
            raise


def _fill(file: FileIO, content: bytes) -> None:
    """Make this the whole of the file, and wait until it is on the disk."""
    file.seek(0)
    left = memoryview(content)
    while left:
        written = file.write(left)
        left = left[written:]
    file.truncate()
    os.fsync(file.fileno())


def _copy_access(path: Path, part: Path) -> None:
    old = path.stat()
    new = part.stat()
    if sys.platform != "win32" and (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
        os.chown(part, old.st_uid, old.st_gid)
    with suppress(OSError):  # some disks, such as memory sticks, keep no permissions
        shutil.copystat(path, part)


@contextmanager
def _part_beside(path: Path) -> Iterator[Path]:
    """A free name in the same folder, as a rename cannot cross disks. Nothing is left under it."""
    part = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        yield part
    finally:
        with suppress(OSError):  # it was renamed, or never made
            part.unlink()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """An error names the user's path, and not the part beside it."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
