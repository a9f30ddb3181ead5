"""Reading arrays in shares."""

import itertools
import math
import warnings
from functools import partial
from typing import Any

import dask.config
import numpy as np
from dask.array.core import Array, normalize_chunks
from dask.highlevelgraph import HighLevelGraph
from dask.tokenize import tokenize
from dask.utils import parse_bytes
from numpy.lib.format import MAGIC_PREFIX
from numpy.typing import DTypeLike, NDArray

from .._native import Reference, SharedTable
from .._npy import Header, read_header_of_file
from .._types import Dictionaries, Reading
from ._runs import Chunks, run_lengths
from ._shares import File, MarkedFile, Paths


def _read_run(
    file: File, bookmark: bytes, shape: tuple[int, ...], dtype: np.dtype[Any]
) -> NDArray[Any]:
    data = np.empty(math.prod(shape) * dtype.itemsize, np.uint8)
    with file.open_at(bookmark, data.nbytes) as reader:
        if reader.readinto(data.data) != data.nbytes:
            raise OSError(f"{file.path} has changed since its shares were found")
    return np.ndarray(shape, dtype, data)


def _array_of(
    file: File, reader: MarkedFile, offset: int, runs: Chunks, dtype: np.dtype[Any]
) -> Array:
    """The Array whose chunks follow each other from `offset` on."""
    name = "hufflane-read-array-" + file.token(dtype, runs, offset)
    indexes = itertools.product(*(range(len(lengths)) for lengths in runs))
    graph: dict[Any, Any] = {}
    for index, shape in zip(indexes, itertools.product(*runs), strict=True):
        graph[name, *index] = (partial(_read_run, file, reader.bookmark(offset), shape, dtype),)
        offset += math.prod(shape) * dtype.itemsize
    return Array(graph, name, runs, meta=np.empty((0,) * len(runs), dtype))


def _joined(arrays: list[Array]) -> Array:
    """Dask's `concatenate` would change the byte order."""
    first = arrays[0]
    if len(arrays) == 1:
        return first
    name = "hufflane-join-" + tokenize(*(array.name for array in arrays))
    parts = [array.rechunk((array.chunks[0], *first.chunks[1:])) for array in arrays]
    graph: dict[Any, Any] = {}
    lengths: tuple[int, ...] = ()
    for part in parts:
        for row, *rest in np.ndindex(part.numblocks):
            graph[name, len(lengths) + row, *rest] = (part.name, row, *rest)
        lengths += part.chunks[0]
    layers = HighLevelGraph.from_collections(name, graph, dependencies=parts)
    meta = np.empty((0,) * first.ndim, first.dtype)
    return Array(layers, name, (lengths, *first.chunks[1:]), meta=meta)


def read_array(
    path: Paths,
    dtype: DTypeLike,
    chunks: Any = "auto",
    *,
    offset: int = 0,
    table: SharedTable | None = None,
    dictionary: Dictionaries | None = None,
    max_window: int | None = None,
    reference: Reference | None = None,
    storage_options: dict[str, Any] | None = None,
) -> Array:
    """A one-dimensional Array of what the file decodes to, after a header of `offset` bytes.

    `chunks` is as for any Dask array: a number of elements, a size such as "64MiB", or "auto".
    `path` may be a pattern or a list of files, and `chunks` and `offset` then apply to each.
    """
    kind = np.dtype(dtype)
    if kind.hasobject or kind.itemsize == 0 or kind.shape:
        raise TypeError(f"elements of {kind} cannot be read from bytes into one dimension")
    arrays = []
    reading = Reading(
        table=table, dictionary=dictionary, max_window=max_window, reference=reference
    )
    for file in File.find(path, reading, storage_options):
        with file.survey() as reader:
            if offset == 0 and reader.read(len(MAGIC_PREFIX)) == MAGIC_PREFIX:
                warnings.warn(
                    f"{file.path} is a .npy file, whose header is taken for data; use read_npy",
                    UserWarning,
                    stacklevel=2,
                )
            total = reader.finished_len()
            count, rest = divmod(total - offset, kind.itemsize)
            if rest or not 0 <= offset <= total:
                raise ValueError(
                    f"{file.path} decodes to {total} bytes, which is not a header of {offset} "
                    f"and whole elements of {kind.itemsize}"
                )
            runs = normalize_chunks(chunks, (count,), dtype=kind)
            arrays.append(_array_of(file, reader, offset, runs, kind))
    return _joined(arrays)


def _is_in_runs(chunks: Chunks) -> bool:
    """Whether the elements of each chunk follow each other in C order."""
    cut = [axis for axis, lengths in enumerate(chunks) if len(lengths) > 1]
    return all(max(lengths) <= 1 for lengths in chunks[: max(cut, default=0)])


def _npy_array(file: File, reader: MarkedFile, header: Header, chunks: Any) -> Array:
    # A Fortran array is the transpose of a C array.
    step = -1 if header.order == "F" else 1
    shape, width = header.shape[::step], max(header.dtype.itemsize, 1)
    is_size = isinstance(chunks, str)
    size = chunks if is_size and chunks != "auto" else dask.config.get("array.chunk-size")
    if is_size:
        wanted = tuple((length,) for length in shape)
    else:
        wanted = normalize_chunks(chunks, header.shape, dtype=header.dtype)[::step]
    is_cut = math.prod(shape) > 0 and (is_size or not _is_in_runs(wanted))
    runs = run_lengths(wanted, parse_bytes(size) // width) if is_cut else wanted
    array = _array_of(file, reader, header.size, runs, header.dtype)
    array = array if is_size else array.rechunk(wanted)
    return array.T if step < 0 else array


def read_npy(
    path: Paths,
    chunks: Any = "auto",
    *,
    table: SharedTable | None = None,
    dictionary: Dictionaries | None = None,
    max_window: int | None = None,
    reference: Reference | None = None,
    storage_options: dict[str, Any] | None = None,
) -> Array:
    """The Array in a compressed .npy file, with its dtype and shape. It never unpickles.

    `chunks` is as for any Dask array. "auto" and a size such as "64MiB" give chunks that each lie
    in one piece in the file. Any others are put together from such pieces.
    `path` may be a pattern or a list of files, which are joined along their first axis.
    `chunks` then applies to each.
    """
    arrays: list[Array] = []
    reading = Reading(
        table=table, dictionary=dictionary, max_window=max_window, reference=reference
    )
    for file in File.find(path, reading, storage_options):
        with file.survey() as reader:
            total = reader.finished_len()
            reader.seek(0)
            try:
                header = read_header_of_file(reader)
                header.check_length(total)
            except ValueError as error:
                raise ValueError(f"{file.path}: {error}") from error
            array = _npy_array(file, reader, header, chunks)
        first = arrays[0] if arrays else array
        if arrays and first.ndim == 0:
            raise ValueError(f"{file.path} follows a scalar, which has no axis to join along")
        if (array.dtype, array.ndim, array.shape[1:]) != (first.dtype, first.ndim, first.shape[1:]):
            raise ValueError(
                f"{file.path} has the dtype {array.dtype} and the shape {array.shape}, "
                f"which cannot follow {first.dtype} and {first.shape}"
            )
        arrays.append(array)
    return _joined(arrays)
