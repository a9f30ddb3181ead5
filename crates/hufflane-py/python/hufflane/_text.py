"""Writing text: one byte-order mark at its start, and no loss that goes unnoticed."""

import codecs
import io
import os
import sys
from typing import Any

from ._errors import HufflaneError
from ._file import HufflaneFile

_NATIVE = "le" if sys.byteorder == "little" else "be"
# Each encoding that starts with a mark, and what goes on from it.
_AFTER_MARK = {"utf-8-sig": "utf-8", "utf-16": f"utf-16-{_NATIVE}", "utf-32": f"utf-32-{_NATIVE}"}


class FileAtStart(HufflaneFile):
    """A file whose writing starts at the start of the decoded bytes.

    `TextIOWrapper` believes that, and writes a byte-order mark, only of a file that says it can
    seek. So this one says so, as `gzip`'s does, until something is written.
    """

    def seekable(self) -> bool:
        return self.tell() == 0 if self.writable() else super().seekable()


def follows_data(file: Any, mode: str) -> bool:
    """Whether what is written in `mode` to a path or a file object will come after other bytes."""
    if not mode.startswith("a"):
        return False
    if not isinstance(file, str | bytes | os.PathLike):
        try:
            # fsspec's local files open at 0 even to append, but know their size.
            return bool(file.tell() or getattr(file, "size", 0))
        except (AttributeError, OSError):
            # Whoever appends to a pipe says that something went before.
            return True
    if not os.path.isfile(file):
        return os.path.exists(file)
    try:
        # A file that is not empty may still hold only empty streams.
        with HufflaneFile(file) as earlier:
            return bool(earlier.read(1))
    except (HufflaneError, PermissionError):
        return os.path.getsize(file) > 0


class _TextWriter(io.TextIOWrapper):
    """`TextIOWrapper` drops the text that it holds if it is interrupted while passing that on."""

    buffer: HufflaneFile

    def write(self, text: str) -> int:
        try:
            return io.TextIOWrapper.write(self, text)
        except (TypeError, ValueError):
            # Text that is refused, or cannot be encoded, has done the stream no harm.
            raise
        except BaseException as error:
            self._abandon(error)
            raise

    def flush(self) -> None:
        if (writer := self.buffer._writer) and writer.is_reporting_failure():
            return
        try:
            io.TextIOWrapper.flush(self)
        except (OSError, ValueError):
            # The binary file raised these itself, and knows whether anything was lost.
            raise
        except BaseException as error:
            self._abandon(error)
            raise

    def _abandon(self, cause: BaseException) -> None:
        if writer := self.buffer._writer:
            writer.abandon(cause)


def open_text_to_write(
    file: Any,
    mode: str,
    encoding: str,
    errors: str | None,
    newline: str | None,
    options: dict[str, Any],
) -> io.TextIOWrapper:
    kind = HufflaneFile
    if encoding != "locale" and (unmarked := _AFTER_MARK.get(codecs.lookup(encoding).name)):
        if follows_data(file, mode):
            encoding = unmarked
        else:
            kind = FileAtStart
    return _TextWriter(kind(file, mode, **options), encoding, errors, newline)
