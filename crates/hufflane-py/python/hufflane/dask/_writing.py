"""Writing one file from many workers: each compresses a part, and streams in a row read as one."""

import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from dask.array.core import Array
from dask.bag.core import Bag
from dask.base import compute
from dask.delayed import delayed
from numpy.typing import NDArray

from .._hooks import has_masked_values
from .._native import SharedTable, compress
from .._types import Buffer, Level, check_level
from ._runs import runs_in_c_order
from ._staging import Stage, staged


def _write_part(stage: Stage, pack: Callable[[Any], bytes], part: Any) -> str:
    return stage.put(pack(part))


def _write(stage: Stage, pack: Callable[[Any], bytes], parts: Iterable[Any]) -> None:
    write = delayed(partial(_write_part, stage, pack), name="hufflane-write")
    stage.commit(compute(*map(write, parts)))


def _checked(level: Level, **options: Any) -> dict[str, Any]:
    """The keywords for `compress`. It refuses wrong ones here, before any worker has started."""
    check_level(level)
    compress(b"", level, **options)
    return {"level": level, **options}


def _pack_lines(lines: Iterable[str], encoding: str, **options: Any) -> bytes:
    text = "".join(line if line.endswith("\n") else line + "\n" for line in lines)
    return compress(text.encode(encoding), **options)


def write_text(
    lines: Bag,
    path: str | os.PathLike[str],
    level: Level = "balanced",
    *,
    encoding: str = "utf-8",
    table: SharedTable | None = None,
    window: int | None = None,
    format_version: int | None = None,
    storage_options: dict[str, Any] | None = None,
) -> None:
    r"""Writes a Bag of strings as one file, in order. A string that lacks a final "\n" gets one."""
    options = _checked(level, table=table, window=window, format_version=format_version)
    if "\n".encode(encoding) != b"\n":
        raise ValueError(f"parts in {encoding} cannot be joined, or read again in shares")
    pack = partial(_pack_lines, encoding=encoding, **options)
    with staged(path, storage_options) as stage:
        _write(stage, pack, lines.to_delayed())


def _plain_elements(chunk: Buffer, kind: np.dtype[Any]) -> NDArray[Any]:
    # Only the chunks can tell, since an Array's own account of their type may be wrong.
    if has_masked_values(chunk):
        raise TypeError(
            "the file cannot keep this array's mask; write dask.array.ma.filled(array), "
            "or its data and its mask apart"
        )
    return np.asarray(chunk, kind)


def _pack_elements(elements: NDArray[Any], kind: np.dtype[Any], **options: Any) -> bytes:
    return compress(np.ascontiguousarray(elements, kind), **options)


def write_array(
    array: Array,
    path: str | os.PathLike[str],
    level: Level = "fast",
    *,
    table: SharedTable | None = None,
    window: int | None = None,
    format_version: int | None = None,
    storage_options: dict[str, Any] | None = None,
) -> None:
    """Writes an Array's elements as one file, in C order and with no header.

    Objects and masked values raise `TypeError`.
    """
    options = _checked(level, table=table, window=window, format_version=format_version)
    if array.dtype.hasobject:
        raise TypeError("this array holds references to objects, not their data")
    plain = array.map_blocks(
        partial(_plain_elements, kind=array.dtype), meta=np.empty((0,) * array.ndim, array.dtype)
    )
    pack = partial(_pack_elements, kind=array.dtype, **options)
    with staged(path, storage_options) as stage:
        _write(stage, pack, runs_in_c_order(plain, stage))
