"""Writing text: one byte-order mark at its start, and no loss that goes unnoticed."""

import codecs
import io
import os
import sys
from typing import Any

from ._errors import CutShortError, HufflaneError
from ._file import HufflaneFile

_NATIVE = "le" if sys.byteorder == "little" else "be"
# Each encoding that starts with a mark, and what goes on from it.
_AFTER_MARK = {"utf-8-sig": "utf-8", "utf-16": f"utf-16-{_NATIVE}", "utf-32": f"utf-32-{_NATIVE}"}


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
    except CutShortError:
        # Its first block is torn, and appending will drop that.
        return False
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
    is_first = False
    if encoding != "locale" and (unmarked := _AFTER_MARK.get(codecs.lookup(encoding).name)):
        is_first = not follows_data(file, mode)
        encoding = encoding if is_first else unmarked
    binary = HufflaneFile(file, mode, **options)
    binary._starts_text = is_first
    return _TextWriter(binary, encoding, errors, newline)
