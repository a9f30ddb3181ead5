"""Compressed files, as the standard library's compression modules have them."""

import builtins
import errno
import io
import os
import threading
from typing import Any, Literal, overload

from ._native import Compressor, SharedTable
from ._raw import RawReader
from ._types import Buffer, Level

_BUFFER_BYTES = 128 << 10


class HufflaneFile(io.BufferedIOBase):
    """A binary file that is compressed on disk, and can seek while it is read.

    `file` is a path, or a binary file object, which is not closed with this one. `mode` is "r",
    "w", "x" or "a", with or without "b"; "a" adds a stream, and all streams read as one. The other
    keywords are those of `compress` when writing, and `max_output` and `table` when reading.
    """

    __module__ = "hufflane"
    FLUSH_BLOCK = Compressor.FLUSH_BLOCK
    FLUSH_FRAME = Compressor.FLUSH_FRAME

    def __init__(
        self,
        file: Any,
        mode: str = "r",
        *,
        level: Level = "fast",
        table: SharedTable | None = None,
        max_output: int | None = None,
        element_width: int | None = None,
        row_length: int | None = None,
        block_size: int | None = None,
        format_version: int | None = None,
    ) -> None:
        self._file: Any = None
        self._owns_file = False
        self._reader: io.BufferedReader[RawReader] | None = None
        self._compressor: Compressor | None = None
        self._lock = threading.RLock()
        self._position = 0
        self._needs_ending = True
        self._has_lost_output = False

        if not isinstance(mode, str):
            raise TypeError(f"mode must be a str, not {type(mode).__name__}")
        letter = mode.removesuffix("b")
        if letter not in ("r", "w", "x", "a"):
            raise ValueError(f"invalid mode: {mode!r}")
        if letter != "r" and max_output is not None:
            raise ValueError("max_output is for reading")
        self.mode = letter + "b"
        # Made first, so that a wrong option empties no file.
        compressor = Compressor(
            level,
            table=table,
            element_width=element_width,
            row_length=row_length,
            block_size=block_size,
            format_version=format_version,
        )
        if isinstance(file, str | bytes | os.PathLike):
            self._file, self._owns_file = builtins.open(file, self.mode), True
        elif hasattr(file, "read" if letter == "r" else "write"):
            self._file = file
        else:
            raise TypeError(f"file must be a path or a file object, not {type(file).__name__}")
        if letter == "r":
            self._reader = io.BufferedReader(
                RawReader(self._file, max_output, table), _BUFFER_BYTES
            )
        else:
            self._compressor = compressor

    @property
    def name(self) -> Any:
        """The name of the compressed file."""
        return self._file.name

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> "io.BufferedReader[RawReader]":
        self._check_open()
        if self._reader is None:
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader

    def _writing(self) -> Compressor:
        self._check_open()
        if self._compressor is None:
            raise io.UnsupportedOperation("the file is not open for writing")
        if self._has_lost_output:
            raise OSError("an earlier write failed, so the stream cannot go on")
        return self._compressor

    def _send(self, packed: bytes) -> None:
        """Writes all of `packed`. If that fails, the stream is never made to look whole."""
        self._has_lost_output = True
        while packed:
            count = self._file.write(packed)
            if count is None and not isinstance(self._file, io.RawIOBase):
                break
            if not count:
                raise BlockingIOError(errno.EAGAIN, "the file takes no more bytes")
            packed = packed[count:]
        self._has_lost_output = False

    def readable(self) -> bool:
        self._check_open()
        return self._reader is not None

    def writable(self) -> bool:
        self._check_open()
        return self._compressor is not None

    def seekable(self) -> bool:
        return self.readable() and self._reading().seekable()

    def read(self, size: int | None = -1) -> bytes:
        return self._reading().read(size)

    def read1(self, size: int = -1) -> bytes:
        return self._reading().read1(size)

    def readinto(self, buffer: Buffer) -> int:
        return self._reading().readinto(buffer)

    def readinto1(self, buffer: Buffer) -> int:
        return self._reading().readinto1(buffer)

    def readline(self, size: int | None = -1) -> bytes:
        return self._reading().readline(size)

    def peek(self, size: int = 0) -> bytes:
        """Returns some of the next bytes, without moving on."""
        return self._reading().peek(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Moves in the decoded bytes, and decodes only the block that it lands in."""
        return self._reading().seek(offset, whence)

    def tell(self) -> int:
        return self._reading().tell() if self.readable() else self._position

    def write(self, data: Buffer) -> int:
        """Takes any buffer, in memory order, and returns its length in bytes."""
        with self._lock:
            compressor = self._writing()
            before = compressor.total_in
            self._send(compressor.compress(data))
            count = compressor.total_in - before
            self._position += count
            self._needs_ending |= count > 0
            return count

    def flush(self, mode: int = FLUSH_BLOCK) -> None:
        """Writes out all so far, so that it can be read. `FLUSH_FRAME` also ends the stream."""
        with self._lock:
            if not self.writable():
                return
            if self._needs_ending:
                self._send(self._writing().flush(mode))
                self._needs_ending = mode != self.FLUSH_FRAME
            if hasattr(self._file, "flush"):
                self._file.flush()

    def close(self) -> None:
        """Ends the stream if it is being written, and closes the file if it was opened here."""
        with self._lock:
            if self.closed:
                return
            try:
                self.flush(self.FLUSH_FRAME)
            finally:
                self._reader = self._compressor = None
                super().close()
                if self._owns_file:
                    self._file.close()


@overload
def open(
    file: Any, mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = "rb", **options: Any
) -> HufflaneFile: ...
@overload
def open(file: Any, mode: Literal["rt", "wt", "xt", "at"], **options: Any) -> io.TextIOWrapper: ...
@overload
def open(file: Any, mode: str, **options: Any) -> HufflaneFile | io.TextIOWrapper: ...
def open(
    file: Any,
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Any,
) -> HufflaneFile | io.TextIOWrapper:
    """Opens a compressed file, by path or file object, in binary mode or, with "t", as text.

    `encoding`, `errors` and `newline` are as for the built-in `open`. The other keywords are those
    of `HufflaneFile`.
    """
    if not isinstance(mode, str) or "t" not in mode:
        for name, value in [("encoding", encoding), ("errors", errors), ("newline", newline)]:
            if value is not None:
                raise ValueError(f"{name} is for text mode")
        return HufflaneFile(file, mode, **options)
    if "b" in mode:
        raise ValueError(f"invalid mode: {mode!r}")
    encoding = io.text_encoding(encoding)
    # Tried first, so that a wrong encoding empties no file.
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    binary = HufflaneFile(file, mode.replace("t", "", 1), **options)
    return io.TextIOWrapper(binary, encoding, errors, newline)
