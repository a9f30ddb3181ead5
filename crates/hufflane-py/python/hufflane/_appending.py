"""Making a file ready for another stream, though its last writer may have died."""

import builtins
import contextlib
import io
import os
import sys
from collections.abc import Iterator
from typing import Any

from ._native import SharedTable, find_tail
from ._source import Source
from ._types import Dictionaries

if sys.platform != "win32":
    import fcntl

_FIRST_BYTE = b"\xb7"


def mend_own(file: Any, table: SharedTable | None, dictionary: Dictionaries | None) -> None:
    """Ends an unfinished stream in a file just opened to append, or raises and changes nothing."""
    if os.path.isfile(file.name) and os.access(file.name, os.R_OK):
        with _joining_writers(file) as is_alone:
            if is_alone:
                with builtins.open(file.name, "rb", buffering=0) as earlier:
                    _cut_and_end(file, *find_tail(Source(earlier), table, dictionary))


def mend_lent(file: Any, table: SharedTable | None, dictionary: Dictionaries | None) -> None:
    """The same for the caller's file object, if it can be read back and holds only streams."""
    is_standard = issubclass(type(file), io.IOBase)
    if not (is_standard and file.readable() and file.seekable()):
        return
    position = file.tell()
    try:
        if file.seek(0, io.SEEK_END) != position and "a" not in str(getattr(file, "mode", "")):
            return
        file.seek(0)
        if file.read(1) != _FIRST_BYTE:
            return
        file.seek(0)
        tail = find_tail(Source(file), table, dictionary)
    except io.UnsupportedOperation:
        # fsspec's local files call themselves readable in any mode.
        return
    finally:
        file.seek(position)
    _cut_and_end(file, *tail)


@contextlib.contextmanager
def _joining_writers(file: Any) -> Iterator[bool]:
    """Says whether no other writer lives. Each holds a shared lock until it closes the file."""
    if sys.platform == "win32":
        yield True
        return
    is_alone = True
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Any other error means that the file system has no locks.
        is_alone = not isinstance(error, BlockingIOError)
    yield is_alone
    with contextlib.suppress(OSError):
        # It waits only while another writer mends the file.
        fcntl.flock(file, fcntl.LOCK_SH)


def _cut_and_end(file: Any, kept: int, torn: int, ending: bytes) -> None:
    if not torn and not ending:
        return
    if file.seek(0, io.SEEK_END) != kept + torn:
        raise OSError("another writer changed the file while it was being checked")
    file.truncate(kept)
    file.seek(kept)
    while ending:
        ending = ending[file.write(ending) :]
    file.flush()
