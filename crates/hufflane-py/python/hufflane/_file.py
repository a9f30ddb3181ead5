"""Compressed files, as the standard library's compression modules have them."""

import builtins
import io
import os
import sys
import threading
from typing import Any, Literal

from ._appending import mend_lent, mend_own
from ._locking import WriterLock, is_regular
from ._native import Compressor, Reader, Reference, SharedTable
from ._source import Source
from ._types import Buffer, ByteOrder, Dictionaries, Level, Reading
from ._writer import Writer

_DEFAULT_MAX_WINDOW = 128 << 20


class HufflaneFile(io.BufferedIOBase):
    """A binary file that is compressed on disk, and can seek while it is read.

    `file` is a path, or a binary file object, which is not closed with this one. `mode` is "r",
    "w", "x" or "a", with or without "b"; "a" adds a stream, and all streams read as one. It first
    checks the file, or with `check="tail"` only its end, and ends a stream whose writer died.
    `start_position` is then the decoded length of what was there, or `None` if the file cannot be
    read back. On Unix a writer locks its file, and a second one gets an `OSError`. The other
    keywords are those of `Compressor` when writing, and `max_output`, `max_window`, `table`,
    `dictionary`, `reference` and `threads` when reading.

    A read that raises an exception takes nothing, and can be repeated. A write that is cut off by
    one leaves the stream unfinished for good.
    """

    __module__ = "hufflane"
    FLUSH_BLOCK = Compressor.FLUSH_BLOCK
    FLUSH_FRAME = Compressor.FLUSH_FRAME

    def __init__(
        self,
        file: Any,
        mode: str = "r",
        *,
        level: Level | None = None,
        threads: int = 1,
        table: SharedTable | None = None,
        dictionary: Dictionaries | None = None,
        max_output: int | None = None,
        element_width: int | None = None,
        row_length: int | None = None,
        record_width: int | None = None,
        byte_order: ByteOrder | None = None,
        block_size: int | None = None,
        format_version: int | None = None,
        history: bool | None = None,
        window: int | None = None,
        max_window: int | None = None,
        reference: Reference | Buffer | None = None,
        check: Literal["all", "tail"] = "all",
    ) -> None:
        self._file: Any = None
        self._owns_file = False
        self._starts_text = False
        self._name: Any = None
        self._reader: tuple[Reader, Source] | None = None
        self._writer: Writer | None = None
        self._lock = threading.RLock()
        self._writer_lock = WriterLock()

        if not isinstance(mode, str):
            raise TypeError(f"mode must be a str, not {type(mode).__name__}")
        letter = mode.removesuffix("b")
        if letter not in ("r", "w", "x", "a"):
            raise ValueError(f"invalid mode: {mode!r}")
        if letter != "r" and max_output is not None:
            raise ValueError("max_output is for reading")
        if letter in "wx" and max_window is not None:
            raise ValueError("max_window is for reading; to write with a window, give window")
        if check not in ("all", "tail"):
            raise ValueError(f'check must be "all" or "tail", not {check!r}')
        if letter != "a" and check != "all":
            raise ValueError("check is for appending")
        self.mode = letter + "b"
        self.start_position: int | None = None if letter == "a" else 0
        if reference is not None and not isinstance(reference, Reference):
            reference = Reference(reference)
        if letter == "a" and max_window is None and window is not None:
            max_window = max(window, _DEFAULT_MAX_WINDOW)
        reading = Reading(
            table=table, dictionary=dictionary, max_window=max_window, reference=reference
        )
        # Made first, so that a wrong option empties no file.
        compressor = Compressor(
            level,
            threads=threads,
            table=table,
            dictionary=dictionary,
            element_width=element_width,
            row_length=row_length,
            record_width=record_width,
            byte_order=byte_order,
            block_size=block_size,
            format_version=format_version,
            history=history,
            window=window,
            reference=None if letter == "r" else reference,
        )
        reader = Reader(max_output, threads=threads, **reading) if letter == "r" else None
        if isinstance(file, str | bytes | os.PathLike):
            # The reader has its own buffer, and a second one's lock can abort Python at exit.
            self._file = builtins.open(file, "rb", 0) if reader else _open_unchanged(file, letter)
            self._owns_file = True
        elif hasattr(file, "read" if reader else "write"):
            self._file = file
        else:
            raise TypeError(f"file must be a path or a file object, not {type(file).__name__}")
        if reader:
            self._reader = reader, Source(self._file)
            return
        try:
            self._prepare_to_write(letter, compressor, check == "all", reading)
        except BaseException:
            self._let_go()
            raise
        self._writer = Writer(self._file, compressor)

    def _prepare_to_write(
        self, letter: str, compressor: Compressor, checks_all: bool, reading: Reading
    ) -> None:
        """Locks the file, and only then empties or mends it."""
        if self._owns_file:
            if is_regular(self._file):
                self._writer_lock.take(self._file)
                if letter == "w":
                    self._file.truncate(0)
                elif self._file.readable():
                    self.start_position = mend_own(self._file, compressor, checks_all, reading)
        else:
            self._writer_lock.take_lent(self._file, appends=letter == "a")
            if letter == "a":
                self.start_position = mend_lent(self._file, compressor, checks_all, reading)

    @property
    def name(self) -> Any:
        """The name of the compressed file."""
        if self._file is not None:
            return self._file.name
        if self._name is None:
            raise AttributeError("the compressed file had no name")
        return self._name

    def fileno(self) -> int:
        """The descriptor of the compressed file."""
        self._check_open()
        if not hasattr(self._file, "fileno"):
            raise io.UnsupportedOperation("the compressed file has no descriptor")
        return int(self._file.fileno())

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _turn(self) -> threading.RLock:
        """The lock, unless a daemon thread holds it that Python has stopped for good."""
        if sys.is_finalizing() and not self._lock.acquire(blocking=False):
            raise OSError("the file is in use by a daemon thread, and Python is exiting")
        return self._lock

    def _reading(self) -> tuple[Reader, Source]:
        if (reader := self._reader) is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return reader

    def _writing(self) -> Writer:
        if (writer := self._writer) is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return writer

    def readable(self) -> bool:
        self._check_open()
        return self._reader is not None

    def writable(self) -> bool:
        self._check_open()
        return self._writer is not None

    def seekable(self) -> bool:
        if self.readable():
            return self._reading()[1].is_seekable
        # `TextIOWrapper` writes a byte-order mark only to a file that says it can seek. So this one
        # says so, as `gzip`'s does, while it stands at the start of a text.
        return self._starts_text and self.tell() == 0

    def read(self, size: int | None = -1) -> bytes:
        reader, source = self._reading()
        with self._turn():
            return reader.read(source, size)

    def read1(self, size: int = -1) -> bytes:
        reader, source = self._reading()
        with self._turn():
            return reader.read1(source, size)

    def readinto(self, buffer: Buffer) -> int:
        reader, source = self._reading()
        with self._turn():
            return reader.readinto(source, buffer)

    def readinto1(self, buffer: Buffer) -> int:
        reader, source = self._reading()
        with self._turn():
            return reader.readinto1(source, buffer)

    def readline(self, size: int | None = -1) -> bytes:
        reader, source = self._reading()
        with self._turn():
            return reader.readline(source, size)

    def readlines(self, hint: int | None = -1) -> list[bytes]:
        # One read, since the inherited loop would drop its lines at an exception.
        if hint is None or hint <= 0:
            return io.BytesIO(self.read()).readlines()
        reader, source = self._reading()
        with self._turn():
            return io.BytesIO(reader.read_lines_past(source, hint)).readlines()

    def read_message(self) -> bytes | None:
        """The next message, or `None` at the end. A later call finds any that has been added."""
        reader, source = self._reading()
        with self._turn():
            return reader.read_message(source)

    def peek(self, size: int = 0) -> bytes:
        """Returns some of the next bytes, without moving on."""
        reader, source = self._reading()
        with self._turn():
            return reader.peek(source, size)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Moves in the decoded bytes, and decodes only the block or chain that it lands in."""
        reader, source = self._reading()
        if not source.is_seekable:
            raise io.UnsupportedOperation("the compressed file is not seekable")
        with self._turn():
            return reader.seek(source, offset, whence)

    def tell(self) -> int:
        """The decoded position after the last call that ended. It waits for no other thread."""
        return self._reading()[0].tell() if self.readable() else self._writing().position

    def write(self, data: Buffer) -> int:
        """Takes any buffer, as `compress` does, and returns its length in bytes."""
        with self._turn():
            return self._writing().write(data)

    def write_message(self, data: Buffer) -> None:
        """Writes one whole record and flushes it. After a crash, mode "a" keeps all or none."""
        with self._turn():
            self._writing().write_message(data)

    def flush(self, mode: int = FLUSH_BLOCK) -> None:
        """Writes out all so far, so that it can be read. `FLUSH_FRAME` also ends the stream."""
        if self.writable():
            with self._turn():
                self._writing().flush(mode)

    def close(self) -> None:
        """Ends the stream if it is being written, and closes the file if it was opened here."""
        if self._writer is None:
            # With no turn, since a read may wait for ever.
            self._let_go()
            return
        with self._turn():
            try:
                if not self.closed:
                    self.flush(self.FLUSH_FRAME)
            finally:
                self._let_go()

    def _let_go(self) -> None:
        """Keeps no reference to the file, whose last one may be what commits an upload."""
        file, self._file, self._reader, self._writer = self._file, None, None, None
        super().close()
        if file is not None:
            self._name = getattr(file, "name", None)
            self._writer_lock.release(file)
            if self._owns_file:
                file.close()


def _open_unchanged(path: Any, letter: str) -> Any:
    """Opens a file to write, without emptying it. To append, it is opened to be read back too."""
    # Through the descriptor that has the lock, since SMB lets no other read. A pipe has no past.
    has_past = os.path.isfile(path) and os.access(path, os.R_OK)
    reads_back = letter == "a" and (has_past or not os.path.exists(path))
    return builtins.open(
        path,
        "a+b" if reads_back else letter + "b",
        opener=lambda name, flags: os.open(name, flags & ~os.O_TRUNC, 0o666),
    )
