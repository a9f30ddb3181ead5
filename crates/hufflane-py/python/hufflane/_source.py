"""A compressed file as the native reader calls it."""

import io
from typing import Any

from ._types import Buffer


class Source:
    """Reads `file`, and never closes it."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.is_seekable = bool(hasattr(file, "seek") and getattr(file, "seekable", lambda: True)())
        # On a pipe or a socket, `read` would wait for bytes that the peer may never send.
        is_buffered = isinstance(file, io.BufferedReader | io.BufferedRWPair)
        self._uses_read1 = is_buffered and not self.is_seekable
        self.read = file.read1 if self._uses_read1 else file.read

    def confirm_end(self) -> Buffer:
        """Follows a `read` that gave no bytes, which from `read1` may only mean none are ready."""
        return self._file.read(1) if self._uses_read1 else b""

    def seek(self, offset: int, whence: int) -> int:
        self._file.seek(offset, whence)
        return int(self._file.tell())
