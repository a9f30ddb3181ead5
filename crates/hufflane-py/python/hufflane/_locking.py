"""The lock by which a writer keeps others out of its file. Rust's `append` takes the same one."""

import contextlib
import errno
import os
import stat
import sys
from typing import Any

if sys.platform != "win32":
    import fcntl

# The device and inode of each file that this process has locked.
_held: set[tuple[int, int]] = set()


def is_regular(file: Any) -> bool:
    return stat.S_ISREG(os.fstat(file.fileno()).st_mode)


class WriterLock:
    """Holds nothing until it is taken, and nothing ever on Windows, where it would stop readers."""

    def __init__(self) -> None:
        self._holder: int | None = None

    def take(self, file: Any) -> None:
        """Locks a regular file, or raises `OSError` if another writer has."""
        if not _try_lock(file):
            raise _busy(file)
        self._holder, self._identity = os.getpid(), _identity(file)
        _held.add(self._identity)

    def take_lent(self, file: Any, appends: bool) -> None:
        """The same for the caller's file object. Only one that appends is refused.

        The caller has chosen where any other writes, perhaps beside the streams of other writers.
        """
        try:
            # Asking for its descriptor would move a nameless `SpooledTemporaryFile` to disk.
            if sys.platform == "win32" or file.name is None or not is_regular(file):
                return
            appends |= bool(fcntl.fcntl(file, fcntl.F_GETFL) & os.O_APPEND)
        except (AttributeError, OSError):
            return
        with contextlib.nullcontext() if appends else contextlib.suppress(OSError):
            if not _holds_a_lock(file):
                self.take(file)
            elif _identity(file) in _held:
                raise _busy(file)

    def release(self, file: Any) -> None:
        """Closing is not enough, since each child process has a copy of the descriptor."""
        if self._holder == os.getpid():
            self._holder = None
            _held.discard(self._identity)
            _unlock(file)


def _busy(file: Any) -> OSError:
    return OSError(errno.EBUSY, "another writer has the file open", file.name)


def _identity(file: Any) -> tuple[int, int]:
    status = os.fstat(file.fileno())
    return status.st_dev, status.st_ino


def _holds_a_lock(file: Any) -> bool:
    """Whether this very file object is locked, which ours would undo. Only Linux can tell."""
    try:
        with open(f"/proc/self/fdinfo/{file.fileno()}", "rb") as info:
            return b"FLOCK" in info.read()
    except OSError:
        return False


def _try_lock(file: Any) -> bool:
    if sys.platform != "win32":
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Any other error means that the file system has no locks.
            return not isinstance(error, BlockingIOError)
    return True


def _unlock(file: Any) -> None:
    if sys.platform != "win32":
        # The caller may have closed a file of their own already.
        with contextlib.suppress(OSError, ValueError):
            fcntl.flock(file, fcntl.LOCK_UN)
