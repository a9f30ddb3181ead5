"""Compressing into a file, so that a stream which has lost bytes is never made to look whole."""

import errno
import io
import sys
from collections.abc import Callable
from typing import Any

from ._native import Compressor, compress_in_pieces, compress_message, end_stream
from ._types import Buffer

_BROKEN = "_hufflane_broken_streams"

_Compress = Callable[[Compressor, Buffer, Callable[[bytes], None]], int]


class Writer:
    """Writes to `file`, and never closes it."""

    def __init__(self, file: Any, compressor: Compressor) -> None:
        self._file = file
        self._compressor = compressor
        # False from the start of each call to its end, as an interrupt can come anywhere between.
        self._is_whole = True
        # Marks the exception that broke the stream. Holding that would keep its frames alive.
        self._mark = object()
        self.position = 0

    def write_message(self, data: Buffer) -> None:
        self.write(data, compress_message)
        self.flush(Compressor.FLUSH_BLOCK)

    def write(self, data: Buffer, compress: _Compress = compress_in_pieces) -> int:
        self._check_whole()
        taken = self._compressor.total_in
        try:
            self._is_whole = False
            count = compress(self._compressor, data, self._send)
            self.position += count
            self._is_whole = True
        except BaseException as error:
            # Data that was refused, such as a str, has done the stream no harm.
            is_refusal = isinstance(error, TypeError | ValueError | BufferError | Warning)
            if is_refusal and self._compressor.total_in == taken:
                self._is_whole = True
            else:
                self.abandon(error)
            raise
        return count

    def flush(self, mode: int) -> None:
        if self.is_reporting_failure():
            return
        self._check_whole()
        if mode not in (Compressor.FLUSH_BLOCK, Compressor.FLUSH_FRAME):
            raise ValueError("mode must be FLUSH_BLOCK or FLUSH_FRAME")
        try:
            self._is_whole = False
            ends = mode == Compressor.FLUSH_FRAME
            self._send(end_stream(self._compressor) if ends else self._compressor.flush(mode))
            self._is_whole = True
        except BaseException as error:
            self.abandon(error)
            raise
        if hasattr(self._file, "flush"):
            self._file.flush()

    def abandon(self, cause: BaseException) -> None:
        """Leaves the stream unfinished for good."""
        self._is_whole = False
        vars(cause).setdefault(_BROKEN, []).append(self._mark)

    def is_reporting_failure(self) -> bool:
        """Whether what broke the stream is on its way out, as from a `with`.

        A second error would then hide the first, which may be Ctrl-C.
        """
        return self._mark in getattr(sys.exception(), _BROKEN, ())

    def _check_whole(self) -> None:
        if not self._is_whole:
            raise OSError("an earlier write failed, so the stream cannot go on")

    def _send(self, packed: bytes) -> None:
        while packed:
            count = self._file.write(packed)
            if count is None and not isinstance(self._file, io.RawIOBase):
                break
            if not count:
                raise BlockingIOError(errno.EAGAIN, "the file takes no more bytes")
            packed = packed[count:]
