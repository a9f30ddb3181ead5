"""The header of NumPy's .npy format."""

import io
import math
from tokenize import TokenError
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

# A header is parsed as Python, at a cost in time and memory. This holds some 40,000 fields.
_MOST_HEADER_BYTES = 1 << 20
# How many bytes state the length of the header's text, in each version of the format.
_LENGTH_BYTES = {(1, 0): 2, (2, 0): 4, (3, 0): 4}


class Header(NamedTuple):
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    order: Literal["C", "F"]
    size: int

    def check_length(self, total: int) -> None:
        """Refuses a file of `total` bytes that does not hold just this array."""
        needed = math.prod(self.shape) * self.dtype.itemsize
        if total - self.size != needed:
            raise ValueError(
                f"an array of shape {self.shape} and dtype {self.dtype} takes {needed} bytes, "
                f"and {total - self.size} follow its .npy header"
            )


class _Escaped:
    """Spells a value in ASCII, since NumPy has no public writer of a header in UTF-8."""

    def __init__(self, value: object) -> None:
        self._text = ascii(value)

    def __repr__(self) -> str:
        return self._text


def header_of(array: NDArray[Any]) -> bytes:
    """The header for an array's bytes in the order in which `compress` takes them."""
    if array.dtype.hasobject:
        raise TypeError(
            f"an array of dtype {array.dtype} holds references to objects, not their data"
        )
    try:
        fields = npy.header_data_from_array_1_0(array)
        is_kept = npy.descr_to_dtype(fields["descr"]) == array.dtype
    except (TypeError, ValueError):
        is_kept = False
    if not is_kept:
        raise TypeError(
            f"a .npy header cannot describe the dtype {array.dtype}; "
            "convert the array, or view it as a plain type"
        )
    escaped: Any = {**fields, "descr": _Escaped(fields["descr"])}
    header = io.BytesIO()
    try:
        npy.write_array_header_1_0(header, escaped)
    except ValueError:
        # Too long for the first version.
        npy.write_array_header_2_0(header, escaped)
    _check_size(header.tell())
    return header.getvalue()


def read_header(data: memoryview) -> Header:
    """Parses the header that `data` starts with."""
    magic = bytes(data[: npy.MAGIC_LEN])
    if magic[:-2] != npy.MAGIC_PREFIX:
        raise ValueError(f"the data is no .npy file, as it starts with {magic!r}; try decompress")
    version = magic[-2], magic[-1]
    if version not in _LENGTH_BYTES:
        raise ValueError(f"version {version[0]}.{version[1]} of the .npy format is unknown")
    start = len(magic) + _LENGTH_BYTES[version]
    size = start + int.from_bytes(data[len(magic) : start], "little")
    if size > len(data):
        raise ValueError(f"the data ends after {len(data)} bytes, inside its .npy header")
    _check_size(size)
    try:
        # With escapes for what Latin-1 lacks, every version can be read as the second.
        text = str(data[start:size], "utf-8" if version == (3, 0) else "latin-1")
        escaped = text.encode("latin-1", "backslashreplace")
        file = io.BytesIO(len(escaped).to_bytes(4, "little") + escaped)
        shape, is_fortran, dtype = npy.read_array_header_2_0(file, max_header_size=len(escaped))
    except (ValueError, TypeError, IndexError, SyntaxError, TokenError, RecursionError) as error:
        raise ValueError(f"the .npy header is invalid: {error}") from error
    if dtype.hasobject:
        raise ValueError("the .npy file holds pickled objects, which are never loaded")
    if any(length < 0 or isinstance(length, bool) for length in shape):
        raise ValueError(f"the .npy header is invalid: its shape is {shape}")
    return Header(dtype, shape, "F" if is_fortran else "C", size)


def read_header_of_file(file: io.BufferedIOBase) -> Header:
    """The same from the start of a file, of which it reads little more."""
    start = file.read(npy.MAGIC_LEN + 4)
    length_bytes = _LENGTH_BYTES.get((start[6], start[7]), 0) if len(start) > 7 else 0
    length = int.from_bytes(start[npy.MAGIC_LEN :][:length_bytes], "little")
    if start.startswith(npy.MAGIC_PREFIX):
        _check_size(length)
        start += file.read(length)
    return read_header(memoryview(start))


def _check_size(size: int) -> None:
    if size > _MOST_HEADER_BYTES:
        raise ValueError(f"the .npy header takes {size} bytes; the limit is {_MOST_HEADER_BYTES}")
