"""`open`, for binary files and text."""

import io
from typing import Any, Literal, overload

from ._file import HufflaneFile
from ._text import open_text_to_write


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
    mode = mode.replace("t", "", 1)
    if mode == "r":
        return io.TextIOWrapper(HufflaneFile(file, mode, **options), encoding, errors, newline)
    return open_text_to_write(file, mode, encoding, errors, newline, options)
