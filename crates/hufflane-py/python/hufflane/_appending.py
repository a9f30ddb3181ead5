"""Making a file ready for another stream, though its last writer may have died."""

import io
from typing import Any

from ._native import find_tail
from ._source import Source
from ._types import Reading

_FIRST_BYTE = b"\xb7"


def mend_own(file: Any, reading: Reading) -> None:
    """Ends an unfinished stream in a file just opened to append, or raises and changes nothing."""
    file.seek(0)
    _cut_and_end(file, *find_tail(Source(file), **reading))


def mend_lent(file: Any, reading: Reading) -> None:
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
        tail = find_tail(Source(file), **reading)
    except io.UnsupportedOperation:
        # fsspec's local files call themselves readable in any mode.
        return
    finally:
        file.seek(position)
    _cut_and_end(file, *tail)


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
