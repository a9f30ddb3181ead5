"""Making a file ready for another stream, though its last writer may have died."""

import io
from typing import Any

from ._native import Compressor, find_tail
from ._source import Source
from ._types import Reading

_FIRST_BYTE = b"\xb7"


def mend_own(file: Any, compressor: Compressor, checks_all: bool, reading: Reading) -> int:
    """Ends an unfinished stream in a file just opened to append, or raises and changes nothing.

    Returns the decoded position at which `compressor` goes on.
    """
    file.seek(0)
    return _cut_and_end(file, *find_tail(Source(file), compressor, checks_all, **reading))


def mend_lent(file: Any, compressor: Compressor, checks_all: bool, reading: Reading) -> int | None:
    """The same for the caller's file object, if it can be read back and holds only streams."""
    is_standard = issubclass(type(file), io.IOBase)
    if not (is_standard and file.readable() and file.seekable()):
        return None
    position = file.tell()
    try:
        if file.seek(0, io.SEEK_END) != position and "a" not in str(getattr(file, "mode", "")):
            return None
        file.seek(0)
        if file.read(1) not in (_FIRST_BYTE, b""):
            return None
        file.seek(0)
        tail = find_tail(Source(file), compressor, checks_all, **reading)
    except io.UnsupportedOperation:
        # fsspec's local files call themselves readable in any mode.
        return None
    finally:
        file.seek(position)
    return _cut_and_end(file, *tail)


def _cut_and_end(file: Any, kept: int, torn: int, ending: bytes, position: int) -> int:
    if not torn and not ending:
        return position
    if file.seek(0, io.SEEK_END) != kept + torn:
        raise OSError("another writer changed the file while it was being checked")
    file.truncate(kept)
    file.seek(kept)
    while ending:
        ending = ending[file.write(ending) :]
    file.flush()
    return position
