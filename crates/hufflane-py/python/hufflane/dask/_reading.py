"""Reading a file in shares. The client finds where each starts, so a worker reads only its own."""

import codecs
import io
import itertools
import os
import re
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

from .._file import HufflaneFile
from .._native import SharedTable
from .._types import Dictionaries

# A smaller fetch from a remote store would cost more in waiting than in bytes.
_LEAST_FETCH_BYTES = 128 << 10
_LINE_END = re.compile(rb"\r\n?|\n")
# In these, what a byte means depends on earlier lines, so reading can start only at the start.
_STATEFUL_ENCODINGS = ("iso2022", "hz", "utf-7", "unicode-escape", "idna", "punycode")


class _MarkedFile(HufflaneFile):
    """A file in which one process finds a position for another to go to."""

    def bookmark(self, position: int) -> bytes:
        reader, source = self._reading()
        return reader.bookmark(source, position)

    def seek_bookmark(self, bookmark: bytes) -> None:
        reader, source = self._reading()
        reader.seek_bookmark(source, bookmark)


@dataclass(frozen=True)
class _File:
    system: Any
    path: str
    table: SharedTable | None
    dictionary: Dictionaries | None
    stored_bytes: int

    @classmethod
    def find(
        cls,
        url: str | os.PathLike[str],
        table: SharedTable | None,
        dictionary: Dictionaries | None,
        options: dict[str, Any] | None,
    ) -> "_File":
        system, path = fsspec.url_to_fs(os.fspath(url), **(options or {}))
        return cls(system, path, table, dictionary, system.size(path))

    def token(self, *details: object) -> str:
        return tokenize(
            self.system.unstrip_protocol(self.path), self.system.ukey(self.path), details
        )

    @contextmanager
    def open(self, **caching: Any) -> Iterator[_MarkedFile]:
        with self.system.open(self.path, "rb", **caching) as file:
            if file.seek(0, io.SEEK_END) != self.stored_bytes:
                raise OSError(f"{self.path} has changed since its shares were found")
            file.seek(0)
            with _MarkedFile(file, table=self.table, dictionary=self.dictionary) as decoded:
                yield decoded

    def survey(self) -> Any:
        """Opens the file for a few small reads far apart, which reading ahead would multiply."""
        return self.open(cache_type="none")

    @contextmanager
    def open_at(self, bookmark: bytes, share_bytes: int) -> Iterator[_MarkedFile]:
        # A remote file is fetched in a few large pieces, and not far past the share's end.
        piece_bytes = min(max(share_bytes // 32, _LEAST_FETCH_BYTES), 4 << 20)
        with self.open(cache_type="readahead", block_size=piece_bytes) as reader:
            reader.seek_bookmark(bookmark)
            yield reader


def _rest_of_line(reader: HufflaneFile, last_byte: bytes) -> bytes:
    """What is left of the line that the byte just read is in."""
    pieces = []
    while last_byte not in (b"\r", b"\n") and (ahead := reader.peek()):
        end = _LINE_END.search(ahead)
        pieces.append(reader.read(end.start() + 1 if end else len(ahead)))
        last_byte = pieces[-1][-1:]
    if last_byte == b"\r" and reader.peek().startswith(b"\n"):
        pieces.append(b"\n")
    return b"".join(pieces)


def _read_lines(
    file: _File, bookmark: bytes, start: int, end: int, encoding: str, errors: str
) -> list[str]:
    """The lines that start in `start:end`. The bookmark is of the byte before, if there is one."""
    size = end - max(start - 1, 0)
    with file.open_at(bookmark, size) as reader:
        share = io.BytesIO(reader.read(size))
        if share.seek(0, io.SEEK_END) != size:
            raise OSError(f"{file.path} has changed since its shares were found")
        first = 0
        if start > 0:
            earlier_line = _LINE_END.search(share.getvalue())
            first = earlier_line.end() if earlier_line else size
        if first == size:
            return []
        share.write(_rest_of_line(reader, share.getvalue()[-1:]))
    if start > 0 and encoding == "utf-8-sig":
        # Only the start of the file can be a signature.
        encoding = "utf-8"
    share.seek(first)
    lines = io.TextIOWrapper(share, encoding, errors, newline="")
    return [line[:-1] + "\n" if line[-1] == "\r" else line for line in lines]


def read_text(
    path: str | os.PathLike[str],
    blocksize: int | str = "64MiB",
    *,
    encoding: str = "utf-8",
    errors: str = "strict",
    table: SharedTable | None = None,
    dictionary: Dictionaries | None = None,
    storage_options: dict[str, Any] | None = None,
) -> Bag:
    r"""A Bag of the file's lines, each with its "\n", in a partition for each `blocksize` bytes.

    Those are decoded bytes. A line belongs to the partition in which it starts. Lines end where
    they do for `open`: a lone "\r" becomes "\n", though "\r\n" is kept. An encoding with state,
    such as ISO-2022, gives one partition.
    """
    size = parse_bytes(blocksize)
    if size < 1:
        raise ValueError(f"blocksize is {blocksize!r}, and must be at least one byte")
    if b"\n".decode(encoding, "replace") != "\n":
        raise ValueError(
            f"lines in {encoding} do not end in the byte 10, so cannot be read in shares"
        )
    encoding = codecs.lookup(encoding).name
    file = _File.find(path, table, dictionary, storage_options)
    name = "hufflane-read-text-" + file.token(size, encoding, errors)
    graph: dict[Any, Any] = {}
    with file.survey() as reader:
        total = reader.seek(0, io.SEEK_END)
        if encoding.startswith(_STATEFUL_ENCODINGS):
            size = max(total, 1)
        for index, start in enumerate(range(0, max(total, 1), size)):
            bookmark, end = reader.bookmark(max(start - 1, 0)), min(start + size, total)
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
    dictionary: Dictionaries | None = None,
    storage_options: dict[str, Any] | None = None,
) -> Array:
    """A one-dimensional Array of what the file decodes to, after a header of `offset` bytes.

    `chunks` is as for any Dask array: a number of elements, a size such as "64MiB", or "auto".
    """
    kind = np.dtype(dtype)
    if kind.hasobject or kind.itemsize == 0 or kind.shape:
        raise TypeError(f"elements of {kind} cannot be read from bytes into one dimension")
    file = _File.find(path, table, dictionary, storage_options)
    with file.survey() as reader:
        total = reader.seek(0, io.SEEK_END)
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
            bookmark = reader.bookmark(offset + before * kind.itemsize)
            graph[name, index] = (partial(_read_elements, file, bookmark, counts[index], kind),)
    return Array(graph, name, (counts,), meta=np.empty(0, kind))
