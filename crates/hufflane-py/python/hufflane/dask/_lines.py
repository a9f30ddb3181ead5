"""Reading lines in shares."""

import codecs
import io
import re
from functools import partial
from typing import Any

from dask.bag.core import Bag, concat
from dask.utils import parse_bytes

from .._file import HufflaneFile
from .._native import Reference, SharedTable
from .._types import Dictionaries, Reading
from ._shares import File, Paths

_LINE_END = re.compile(rb"\r\n?|\n")
# In these, what a byte means depends on earlier lines, so reading can start only at the start.
_STATEFUL_ENCODINGS = ("iso2022", "hz", "utf-7", "unicode-escape", "idna", "punycode")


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
    file: File, bookmark: bytes, start: int, end: int, encoding: str, errors: str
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
    path: Paths,
    blocksize: int | str = "64MiB",
    *,
    encoding: str = "utf-8",
    errors: str = "strict",
    table: SharedTable | None = None,
    dictionary: Dictionaries | None = None,
    max_window: int | None = None,
    reference: Reference | None = None,
    storage_options: dict[str, Any] | None = None,
) -> Bag:
    r"""A Bag of the file's lines, each with its "\n", in a partition for each `blocksize` bytes.

    Those are decoded bytes. A line belongs to the partition in which it starts. Lines end where
    they do for `open`: a lone "\r" becomes "\n", though "\r\n" is kept. An encoding with state,
    such as ISO-2022, gives one partition. `path` may be a pattern, or a list of files.
    """
    size = parse_bytes(blocksize)
    if size < 1:
        raise ValueError(f"blocksize is {blocksize!r}, and must be at least one byte")
    if b"\n".decode(encoding, "replace") != "\n":
        raise ValueError(
            f"lines in {encoding} do not end in the byte 10, so cannot be read in shares"
        )
    encoding = codecs.lookup(encoding).name
    reading = Reading(
        table=table, dictionary=dictionary, max_window=max_window, reference=reference
    )
    files = File.find(path, reading, storage_options)
    bags = [_lines_of(file, size, encoding, errors) for file in files]
    return bags[0] if len(bags) == 1 else concat(bags)


def _lines_of(file: File, size: int, encoding: str, errors: str) -> Bag:
    name = "hufflane-read-text-" + file.token(size, encoding, errors)
    graph: dict[Any, Any] = {}
    with file.survey() as reader:
        total = reader.finished_len()
        if encoding.startswith(_STATEFUL_ENCODINGS):
            size = max(total, 1)
        for index, start in enumerate(range(0, max(total, 1), size)):
            bookmark, end = reader.bookmark(max(start - 1, 0)), min(start + size, total)
            graph[name, index] = (
                partial(_read_lines, file, bookmark, start, end, encoding, errors),
            )
    return Bag(graph, name, len(graph))
