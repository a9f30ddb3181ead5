"""The unbuffered stream of what a compressed file decodes to."""

import io
from typing import Any

from ._native import Reader, SharedTable
from ._types import Buffer

# A whole block of any size fits, and is then decoded straight into place.
_PIECE_BYTES = 1 << 20


class RawReader(io.RawIOBase):
    """Reads `file`, and never closes it."""

    def __init__(self, file: Any, max_output: int | None, table: SharedTable | None) -> None:
        self._is_seekable = hasattr(file, "seek") and getattr(file, "seekable", lambda: True)()
        # On a pipe or a socket, `read` would wait for bytes that the peer may never send.
        is_buffered = isinstance(file, io.BufferedReader | io.BufferedRWPair)
        read = file.read1 if is_buffered and not self._is_seekable else file.read

        def seek(offset: int, whence: int) -> int:
            file.seek(offset, whence)
            return int(file.tell())

        self.native = Reader(read, seek, max_output, table)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return bool(self._is_seekable)

    def readinto(self, buffer: Buffer) -> int:
        return self.native.readinto(buffer)

    def readall(self) -> bytes:
        whole, piece = io.BytesIO(), memoryview(bytearray(_PIECE_BYTES))
        while count := self.native.readinto(piece):
            whole.write(piece[:count])
        return whole.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        return self.native.seek(offset, whence)

    def tell(self) -> int:
        return self.native.tell()
