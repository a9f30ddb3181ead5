"""Reading a file in shares. The client finds where each starts, so a worker reads only its own."""

import io
import itertools
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import fsspec
import numpy as np
from dask.array.core import Array, normalize_chunks
from dask.bag.core import Bag
from dask.tokenize import tokenize
from dask.utils import parse_bytes
from numpy.typing import DTypeLike, NDArray

from .._native import SharedTable
from .._raw import RawReader

_BUFFER_BYTES = 128 << 10


@dataclass(frozen=True)
class _File:
    system: Any
    path: str
    table: SharedTable | None
    stored_bytes: int

    @classmethod
    def find(
        cls, url: str | os.PathLike[str], table: SharedTable | None, options: dict[str, Any] | None
    ) -> "_File":
        system, path = fsspec.url_to_fs(os.fspath(url), **(options or {}))
        return cls(system, path, table, system.size(path))

    def token(self, *details: object) -> str:
        return tokenize(
            self.system.unstrip_protocol(self.path), self.system.ukey(self.path), details
        )

    @contextmanager
    def open(self, **caching: Any) -> Iterator[RawReader]:
        with self.system.open(self.path, "rb", **caching) as file:
            if file.seek(0, io.SEEK_END) != self.stored_bytes:
                raise OSError(f"{self.path} has changed since its shares were found")
            file.seek(0)
            yield RawReader(file, None, self.table)

    def survey(self) -> Any:
        """Opens the file for a few small reads far apart, which reading ahead would multiply."""
        return self.open(cache_type="none")

    @contextmanager
    def open_at(
        self, bookmark: bytes, share_bytes: int
    ) -> Iterator["io.BufferedReader[RawReader]"]:
        # A remote file is fetched in a few large pieces, and not far past the share's end.
        piece_bytes = min(max(share_bytes // 32, _BUFFER_BYTES), 4 << 20)
        with self.open(cache_type="readahead", block_size=piece_bytes) as raw:
            raw.native.seek_bookmark(bookmark)
            yield io.BufferedReader(raw, _BUFFER_BYTES)


def _read_lines(
    file: _File, bookmark: bytes, start: int, end: int, encoding: str, errors: str
) -> list[str]:
    """The lines that start in `start:end`. The bookmark is of the byte before, if there is one."""
    with file.open_at(bookmark, end - start) as reader:
        if start > 0:
            # No further than the share, which a longer line may cover whole.
            start += len(reader.readline(end - start + 1)) - 1
        lines = []
        while start < end:
            line = reader.readline()
            if not line:
                raise OSError(f"{file.path} has changed since its shares were found")
            lines.append(line.decode(encoding, errors))
            start += len(line)
        return lines


def read_text(
    path: str | os.PathLike[str],
    blocksize: int | str = "64MiB",
    *,
    encoding: str = "utf-8",
    errors: str = "strict",
    table: SharedTable | None = None,
    storage_options: dict[str, Any] | None = None,
) -> Bag:
    r"""A Bag of the file's lines, each with its "\n", in a partition for each `blocksize` bytes.

    Those are decoded bytes. A line belongs to the partition in which it starts.
    """
    size = parse_bytes(blocksize)
    if size < 1:
        raise ValueError(f"blocksize is {blocksize!r}, and must be at least one byte")
    if b"\n".decode(encoding, "replace") != "\n":
        raise ValueError(
            f"lines in {encoding} do not end in the byte 10, so cannot be read in shares"
        )
    file = _File.find(path, table, storage_options)
    name = "hufflane-read-text-" + file.token(size, encoding, errors)
    graph: dict[Any, Any] = {}
    with file.survey() as raw:
        total = raw.seek(0, io.SEEK_END)
        for index, start in enumerate(range(0, max(total, 1), size)):
            bookmark, end = raw.native.bookmark(max(start - 1, 0)), min(start + size, total)
            graph[name, index] = (
                partial(_read_lines, file, bookmark, start, end, encoding, errors),
            )
    return Bag(graph, name, len(graph))


def _read_elements(file: _File, bookmark: bytes, count: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    data = np.empty(count * dtype.itemsize, np.uint8)
    with file.open_at(bookmark, data.nbytes) as reader:
        if reader.readinto(data.data) != data.nbytes:
            raise OSError(f"{file.path} has changed since its shares were found")
    return data.view(dtype)


def read_array(
    path: str | os.PathLike[str],
    dtype: DTypeLike,
    chunks: Any = "auto",
    *,
    offset: int = 0,
    table: SharedTable | None = None,
    storage_options: dict[str, Any] | None = None,
) -> Array:
    """A one-dimensional Array of what the file decodes to, after a header of `offset` bytes.

    `chunks` is as for any Dask array: a number of elements, a size such as "64MiB", or "auto".
    """
    kind = np.dtype(dtype)
    if kind.hasobject or kind.itemsize == 0 or kind.shape:
        raise TypeError(f"elements of {kind} cannot be read from bytes into one dimension")
    file = _File.find(path, table, storage_options)
    with file.survey() as raw:
        total = raw.seek(0, io.SEEK_END)
        count, rest = divmod(total - offset, kind.itemsize)
        if rest or not 0 <= offset <= total:
            raise ValueError(
                f"{file.path} decodes to {total} bytes, which is not a header of {offset} "
                f"and whole elements of {kind.itemsize}"
            )
        (counts,) = normalize_chunks(chunks, (count,), dtype=kind)
        name = "hufflane-read-array-" + file.token(kind, counts, offset)
        graph: dict[Any, Any] = {}
        for index, before in enumerate(itertools.accumulate(counts[:-1], initial=0)):
            bookmark = raw.native.bookmark(offset + before * kind.itemsize)
            graph[name, index] = (partial(_read_elements, file, bookmark, counts[index], kind),)
    return Array(graph, name, (counts,), meta=np.empty(0, kind))
