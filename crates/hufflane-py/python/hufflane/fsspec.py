"""Importing this module gives fsspec the compression "hufflane", for names that end in .hfl."""

from typing import Any

from fsspec.compression import register_compression

from ._file import HufflaneFile


def _open(file: Any, mode: str = "r", **options: Any) -> HufflaneFile:
    return HufflaneFile(file, mode, **options)


register_compression("hufflane", _open, "hfl", force=True)
