"""Files to read in shares. The client finds where each starts, so a worker reads only its own."""

import glob
import io
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeAlias

import fsspec
from dask.tokenize import tokenize

from .._errors import HufflaneError
from .._file import HufflaneFile
from .._types import Reading

Paths: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
# A smaller fetch from a remote store would cost more in waiting than in bytes.
_LEAST_FETCH_BYTES = 128 << 10


def _pattern(typed: str, name: str) -> str | None:
    """`name` is `typed` made absolute. The folders that this added are taken literally."""
    tail = next(typed[at:] for at in range(len(typed) + 1) if name.endswith(typed[at:]))
    return glob.escape(name.removesuffix(tail)) + tail if glob.has_magic(tail) else None


class MarkedFile(HufflaneFile):
    """A file in which one process finds a position for another to go to."""

    def finished_len(self) -> int:
        """The decoded length. A log that was never finished has one too, but raises here."""
        total = self.seek(0, io.SEEK_END)
        self.peek()
        return total

    def bookmark(self, position: int) -> bytes:
        reader, source = self._reading()
        return reader.bookmark(source, position)

    def seek_bookmark(self, bookmark: bytes) -> None:
        reader, source = self._reading()
        reader.seek_bookmark(source, bookmark)


@dataclass(frozen=True)
class File:
    system: Any
    path: str
    reading: Reading
    stored_bytes: int

    @classmethod
    def find(cls, urls: Paths, reading: Reading, options: dict[str, Any] | None) -> "list[File]":
        """The files in turn. A string that names no file may be a pattern, whose matches sort."""
        files = []
        for url in [urls] if isinstance(urls, str | os.PathLike) else urls:
            system, name = fsspec.url_to_fs(os.fspath(url), **(options or {}))
            pattern = _pattern(url, name) if isinstance(url, str) else None
            if pattern is None or system.exists(name):
                paths = [name]
            else:
                paths = sorted(filter(system.isfile, system.glob(pattern)))
            if not paths:
                raise FileNotFoundError(f"no file matches {url}")
            files += [cls(system, path, reading, system.size(path)) for path in paths]
        if not files:
            raise ValueError("the list of files is empty")
        return files

    def token(self, *details: object) -> str:
        return tokenize(
            self.system.unstrip_protocol(self.path), self.system.ukey(self.path), details
        )

    @contextmanager
    def open(self, **caching: Any) -> Iterator[MarkedFile]:
        with self.system.open(self.path, "rb", **caching) as file:
            if file.seek(0, io.SEEK_END) != self.stored_bytes:
                raise OSError(f"{self.path} has changed since its shares were found")
            file.seek(0)
            with MarkedFile(file, **self.reading) as decoded:
                yield decoded

    @contextmanager
    def survey(self) -> Iterator[MarkedFile]:
        """Opens the file for a few small reads far apart, which reading ahead would multiply."""
        try:
            with self.open(cache_type="none") as reader:
                yield reader
        except HufflaneError as error:
            error.add_note(f"in {self.path}")
            raise

    @contextmanager
    def open_at(self, bookmark: bytes, share_bytes: int) -> Iterator[MarkedFile]:
        # A remote file is fetched in a few large pieces, and not far past the share's end.
        piece_bytes = min(max(share_bytes // 32, _LEAST_FETCH_BYTES), 4 << 20)
        with self.open(cache_type="readahead", block_size=piece_bytes) as reader:
            reader.seek_bookmark(bookmark)
            yield reader
