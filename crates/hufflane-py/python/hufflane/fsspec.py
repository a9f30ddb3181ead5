"""Importing this module gives fsspec the compression "hufflane", for names that end in .hfl."""

import copyreg
from typing import Any

from fsspec.compression import register_compression
from fsspec.core import OpenFile

from ._file import HufflaneFile
from ._text import follows_data

_NAME = "hufflane"


def _open(file: Any, mode: str = "r", **options: Any) -> HufflaneFile:
    # For a text mode, fsspec puts a `TextIOWrapper` around the result without saying so.
    is_first = not follows_data(file, mode)
    opened = HufflaneFile(file, mode, **options)
    opened._starts_text = is_first
    # `fs.open` gives its caller no way to close the store's file, which is what commits an upload.
    # Left to the garbage collector, that could be late, and would fail in silence.
    opened._owns_file |= opened.writable() and hasattr(file, "fs")
    return opened


def _restore(make: Any, *arguments: Any) -> Any:
    """Unpickling imports this module to find this function, and so registers the compression."""
    return make(*arguments)


def _reduce(file: OpenFile) -> Any:
    make, arguments, *state = reduced = file.__reduce__()
    return (_restore, (make, *arguments), *state) if file.compression == _NAME else reduced


register_compression(_NAME, _open, "hfl", force=True)
# Dask sends such files to a scheduler and to workers, which have not imported this module.
copyreg.pickle(OpenFile, _reduce)
