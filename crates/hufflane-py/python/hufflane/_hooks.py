"""What the native module calls in Python."""

import io
import math
import sys
import warnings
from typing import Any

from ._errors import CutShortError, HufflaneError

new_bytes_io = io.BytesIO
# The codec cuts no wider record into fields.
_WIDEST_RECORD = 1024


def error_for(message: str, cause: str, offset: int | None) -> HufflaneError:
    kind = CutShortError if cause in ("truncated", "unfinished") else HufflaneError
    return kind(message, cause, offset)


def heed_signals() -> None:
    """Python runs the handlers of pending signals on its way into any function."""


def holds_objects(data: object) -> bool:
    return bool(getattr(getattr(data, "dtype", None), "hasobject", False))


def fields_of(data: object) -> list[tuple[int, bool]]:
    """The width of each number in an item, and whether it is big-endian. Padding counts as one."""
    dtype = getattr(data, "dtype", None)
    is_known = hasattr(dtype, "subdtype") and 0 < getattr(dtype, "itemsize", 0) <= _WIDEST_RECORD
    return _fields(dtype) if is_known else []


def _fields(dtype: Any) -> list[tuple[int, bool]]:
    if dtype.subdtype:
        return _fields(dtype.base) * math.prod(dtype.shape) if dtype.itemsize else []
    if dtype.names is None:
        width = {"c": dtype.itemsize // 2, "U": 4}.get(dtype.kind, dtype.itemsize)
        return [(width, dtype.str[0] == ">")] * (dtype.itemsize // max(width, 1))
    fields, end = [], 0
    for inner, offset, *_ in sorted(dtype.fields.values(), key=lambda field: field[1]):
        # Of fields that overlap, as in a union, the first stands for all.
        if offset >= end:
            fields += [(offset - end, False), *_fields(inner)]
            end = offset + inner.itemsize
    return [field for field in [*fields, (dtype.itemsize - end, False)] if field[0]]


def has_masked_values(data: object) -> bool:
    # Nothing is a masked array until someone has imported their module.
    masked_array = getattr(sys.modules.get("numpy.ma"), "MaskedArray", ())
    if not isinstance(data, masked_array):
        return False
    # The mask of a structured array has a flag for each field.
    return bool(data.mask.ravel().view(bool).any())


def warn_if_masked(data: object) -> None:
    if has_masked_values(data):
        _warn(
            "this array's mask is dropped, so its masked values will pass for data; "
            "give array.filled(), or array.data and array.mask apart"
        )


def warn_of_order() -> None:
    _warn(
        "this strided array is taken in C order, and np.empty_like(array) has another order, so "
        "decompressing into that would scramble it; use pack_array, or np.ascontiguousarray first"
    )


def _warn(message: str) -> None:
    """Blames the nearest caller outside the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, UserWarning, stacklevel=level)
