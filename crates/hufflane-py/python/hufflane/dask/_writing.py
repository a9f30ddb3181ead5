"""Writing one file from many workers: each compresses a part, and streams in a row read as one."""

import os
import shutil
import uuid
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import fsspec
import numpy as np
from dask.array.core import Array
from dask.bag.core import Bag
from dask.base import compute
from dask.delayed import delayed

from .._native import SharedTable, compress
from .._types import Buffer, Level, check_level


def _write_part(system: Any, folder: str, pack: Callable[[Any], bytes], part: Any) -> str:
    # A name for each try, since a worker that is thought dead may still be writing.
    path = f"{folder}/{uuid.uuid4().hex}"
    system.pipe_file(path, pack(part))
    return path


def _write(
    parts: Iterable[Any],
    pack: Callable[[Any], bytes],
    url: str | os.PathLike[str],
    options: dict[str, Any] | None,
) -> None:
    """The file appears only when it is whole, and any older one stays until then."""
    system, path = fsspec.url_to_fs(os.fspath(url), **(options or {}))
    if system.isdir(path):
        raise IsADirectoryError(f"{path} is a folder")
    folder = f"{path}.parts-{uuid.uuid4().hex}"
    system.makedirs(folder)
    try:
        write = delayed(partial(_write_part, system, folder, pack), name="hufflane-write")
        written = compute(*map(write, parts))
        with system.open(f"{folder}/whole", "wb") as whole:
            for part_path in written:
                with system.open(part_path, "rb") as part:
                    shutil.copyfileobj(part, whole, 1 << 20)
        system.mv(f"{folder}/whole", path)
    finally:
        if system.exists(folder):
            system.rm(folder, recursive=True)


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
    storage_options: dict[str, Any] | None = None,
) -> None:
    r"""Writes a Bag of strings as one file, in order. A string that lacks a final "\n" gets one."""
    check_level(level)
    if "\n".encode(encoding) != b"\n":
        raise ValueError(f"parts in {encoding} cannot be joined, or read again in shares")
    pack = partial(_pack_lines, encoding=encoding, level=level, table=table)
    _write(lines.to_delayed(), pack, path, storage_options)


def _pack_elements(elements: Buffer, dtype: np.dtype[Any], **options: Any) -> bytes:
    return compress(np.ascontiguousarray(elements, dtype), **options)


def write_array(
    array: Array,
    path: str | os.PathLike[str],
    level: Level = "fast",
    *,
    table: SharedTable | None = None,
    storage_options: dict[str, Any] | None = None,
) -> None:
    """Writes an Array's elements as one file, in C order and with no header."""
    check_level(level)
    if array.dtype.hasobject:
        raise TypeError("this array holds references to objects, not their data")
    if any(blocks > 1 for blocks in array.numblocks[1:]):
        array = array.rechunk({0: "auto"} | dict.fromkeys(range(1, array.ndim), -1))
    pack = partial(_pack_elements, dtype=array.dtype, level=level, table=table)
    _write(array.to_delayed().ravel(), pack, path, storage_options)
