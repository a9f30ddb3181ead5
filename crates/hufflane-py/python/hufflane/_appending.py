"""Making a file ready for another stream, though its last writer may have died."""

import builtins
import io
import os
from typing import Any

from ._native import SharedTable, find_tail
from ._source import Source
from ._types import Dictionaries


def mend(file: Any, table: SharedTable | None, dictionary: Dictionaries | None) -> None:
    """Ends an unfinished stream in a path or a file object, or raises and changes nothing.

    What cannot be read back, such as a pipe or an upload, is left as it is.
    """
    if isinstance(file, str | bytes | os.PathLike):
        if os.path.isfile(file) and os.access(file, os.R_OK):
            with builtins.open(file, "rb", buffering=0) as earlier:
                kept, ending = find_tail(Source(earlier), table, dictionary)
            with builtins.open(file, "ab") as later:
                _cut_and_end(later, kept, ending)
    elif _can_mend(file):
        position = file.tell()
        try:
            file.seek(0)
            kept, ending = find_tail(Source(file), table, dictionary)
        finally:
            file.seek(position)
        _cut_and_end(file, kept, ending)


def _can_mend(file: Any) -> bool:
    """Whether it can be read back and cut, and writing would go on at its end."""
    if not isinstance(file, io.IOBase) or not (file.readable() and file.seekable()):
        return False
    position = file.tell()
    is_at_end = file.seek(0, io.SEEK_END) == position
    file.seek(position)
    return is_at_end or "a" in str(getattr(file, "mode", ""))


def _cut_and_end(file: Any, kept: int, ending: bytes) -> None:
    if file.seek(0, io.SEEK_END) > kept:
        file.truncate(kept)
        file.seek(kept)
    while ending:
        ending = ending[file.write(ending) :]
