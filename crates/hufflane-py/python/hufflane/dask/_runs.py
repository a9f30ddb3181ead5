"""Cutting an Array into runs: boxes whose elements follow each other in C order.

A run is one item deep on the first axes, spans part of the next, and all of the rest. It needs
every chunk that it crosses, and those may be far more than fits in memory. They then go through
the stage's folder, cut up by run.
"""

import bisect
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from dask.array.core import Array
from dask.base import compute
from dask.delayed import delayed
from numpy.typing import NDArray

from .._native import compress, decompress
from ._staging import Stage

# Long enough that a task and a file for each cost little, and short enough for every thread.
_RUN_BYTES = 16 << 20
# The most that the chunks which one run crosses may hold in memory: half of Dask's own chunk size.
_MOST_CROSSED_BYTES = 64 << 20

_Box: TypeAlias = tuple[slice, ...]
Chunks: TypeAlias = tuple[tuple[int, ...], ...]


def runs_in_c_order(array: Array, stage: Stage) -> list[Any]:
    """Delayed arrays whose elements, one array after another, are those of `array` in C order."""
    if all(blocks == 1 for blocks in array.numblocks[1:]):
        return list(array.to_delayed().ravel())
    if math.isnan(array.size):
        raise ValueError("the array's chunk sizes are unknown; call its compute_chunk_sizes first")
    if array.nbytes == 0:
        return [np.empty(0, array.dtype)]
    runs = run_lengths(array.chunks, _RUN_BYTES // array.itemsize)
    crossed = math.prod(max(*ours, *its) for ours, its in zip(runs, array.chunks, strict=True))
    if crossed * array.itemsize > _MOST_CROSSED_BYTES:
        return _through_folder(array, runs, stage)
    # Under its usual threshold, Dask would go by way of larger chunks to save tasks.
    return list(array.rechunk(runs, threshold=array.size).to_delayed().ravel())


def run_lengths(all_chunks: Chunks, most_items: int) -> Chunks:
    """The runs of an array with these chunks, as chunks themselves."""
    lengths, room = [], max(most_items, 1)
    for chunks in reversed(all_chunks):
        lengths.append(_regrouped(chunks, room))
        room = max(room // sum(chunks), 1)
    return tuple(reversed(lengths))


def _regrouped(chunks: tuple[int, ...], most: int) -> tuple[int, ...]:
    """Joins short chunks and cuts long ones. No cut chunk shares a run, which would chain them."""
    lengths: list[int] = []
    room = 0
    for chunk in filter(None, chunks):
        if chunk <= room:
            lengths[-1] += chunk
            room -= chunk
        else:
            lengths.extend(min(most, chunk - start) for start in range(0, chunk, most))
            room = max(most - chunk, 0)
    return tuple(lengths)


def _overlaps(start: int, end: int, run_edges: list[int]) -> Iterator[tuple[int, slice, slice]]:
    """Along one axis, each run that `start:end` meets, and their overlap in the chunk and in it."""
    for run in range(bisect.bisect_right(run_edges, start) - 1, bisect.bisect_left(run_edges, end)):
        origin = run_edges[run]
        low, high = max(start, origin), min(end, run_edges[run + 1])
        yield run, slice(low - start, high - start), slice(low - origin, high - origin)


def _spill(stage: Stage, boxes: list[_Box], chunk: NDArray[Any]) -> tuple[str, list[int]]:
    """Stores boxes of a chunk in one file. Returns its path, and the edges between the boxes."""
    pieces = [compress(np.ascontiguousarray(chunk[box])) for box in boxes]
    return stage.put(b"".join(pieces)), [0, *itertools.accumulate(map(len, pieces))]


def _assemble(
    stage: Stage,
    shape: tuple[int, ...],
    dtype: np.dtype[Any],
    pieces: list[tuple[_Box, str, int, int]],
) -> NDArray[Any]:
    run = np.zeros(shape, dtype)
    for box, path, start, end in pieces:
        packed = stage.system.cat_file(path, start=start, end=end)
        run[box] = np.frombuffer(decompress(packed), dtype).reshape(run[box].shape)
    return run


def _through_folder(array: Array, runs: Chunks, stage: Stage) -> list[Any]:
    """Computes and spills each chunk now, and returns the tasks that assemble the runs."""
    overlaps = []
    for chunk_lengths, run_lengths in zip(array.chunks, runs, strict=True):
        run_edges = [0, *itertools.accumulate(run_lengths)]
        spans = itertools.pairwise([0, *itertools.accumulate(chunk_lengths)])
        overlaps.append([list(_overlaps(start, end, run_edges)) for start, end in spans])

    spills, destinations = [], []
    for chunk, axes in zip(array.to_delayed().ravel(), itertools.product(*overlaps), strict=True):
        meetings = [tuple(zip(*meeting, strict=True)) for meeting in itertools.product(*axes)]
        boxes = [in_chunk for _, in_chunk, _ in meetings]
        spills.append(delayed(partial(_spill, stage, boxes))(chunk))
        destinations.append([(run, in_run) for run, _, in_run in meetings])

    pieces = defaultdict(list)
    for (path, edges), places in zip(compute(*spills), destinations, strict=True):
        for (run, box), (start, end) in zip(places, itertools.pairwise(edges), strict=True):
            pieces[run].append((box, path, start, end))
    indexes = itertools.product(*(range(len(lengths)) for lengths in runs))
    return [
        delayed(partial(_assemble, stage, shape, array.dtype, pieces[run]))()
        for run, shape in zip(indexes, itertools.product(*runs), strict=True)
    ]
