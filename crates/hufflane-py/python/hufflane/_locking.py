"""The lock by which a writer keeps others out of its file. Rust's `append` takes the same one."""

import contextlib
import errno
import os
import stat
import sys
from typing import Any

if sys.platform != "win32":
    import fcntl


def is_regular(file: Any) -> bool:
    return stat.S_ISREG(os.fstat(file.fileno()).st_mode)


class WriterLock:
    """Holds nothing until it is taken, and nothing ever on Windows, where it would stop readers."""

    def __init__(self) -> None:
        self._holder: int | None = None

    def take(self, file: Any) -> None:
        """Locks a regular file, or raises `OSError` if another writer has."""
        if not _try_lock(file):
            raise OSError(errno.EBUSY, "another writer has the file open", file.name)
        self._holder = os.getpid()

    def take_lent(self, file: Any) -> None:
        """The same for the caller's file object, if it is a regular file with a name."""
        try:
            # A wrapper such as `GzipFile` passes both on, and is locked as what it wraps.
            if not (is_regular(file) and os.path.samefile(file.fileno(), os.fspath(file.name))):
                return
            with open(file.name, "ab", buffering=0) as probe:
                was_free = _try_lock(probe)
                _unlock(probe)
        except (AttributeError, TypeError, OSError):
            return
        self.take(file)
        if not was_free:
            # The caller had locked this very file object, and so the lock is not ours to release.
            self._holder = None

    def release(self, file: Any) -> None:
        """Closing is not enough, since each child process has a copy of the descriptor."""
        if self._holder == os.getpid():
            self._holder = None
            _unlock(file)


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
