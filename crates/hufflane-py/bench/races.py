"""Races the Python package against its peers. docs/performance.md has the method and the results.

python races.py arrays|hdf5|zarr|threads|calls|dask FOLDER_OF_ARRAYS
"""

import csv
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
from numpy.typing import NDArray

import hufflane

Codec = tuple[Callable[[Any], Any], Callable[[Any], Any]]
ROUNDS = 12


def load(folder: Path) -> list[NDArray[Any]]:
    rows = csv.DictReader((folder / "peers.tsv").read_text().splitlines(), delimiter="\t")
    return [
        np.fromfile(folder / row["file"], row["dtype"]).reshape(
            [int(n) for n in row["shape"].split("x")]
        )
        for row in rows
    ]


def seconds(work: Callable[[], object], calls: int = 1) -> float:
    """The quickest of some calls."""
    times = []
    for _ in range(calls):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def table(columns: str, rows: list[list[object]]) -> None:
    print(f"\n| {columns} |\n" + "| --- " * len(columns.split("|")) + "|")
    for row in rows:
        print(
            "|",
            " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row),
            "|",
        )


def compare(columns: str, scores: dict[str, NDArray[Any]]) -> None:
    """Prints the means of each size and pair of speeds, and those over the first contender's."""
    means = {
        name: np.array([geometric_mean(column) for column in score.T])
        for name, score in scores.items()
    }
    first = next(iter(means.values()))
    table(
        columns,
        [
            [name, f"{mean[0]:.3f}", *mean[1:], f"{mean[0] / first[0]:.3f}", *(mean / first)[1:]]
            for name, mean in means.items()
        ],
    )


def arrays(samples: list[NDArray[Any]]) -> None:
    import blosc2
    import pcodec
    import zstandard

    def blosc(codec: Any, level: int) -> Codec:
        def pack(array: NDArray[Any]) -> Any:
            return blosc2.compress2(
                array, codec=codec, clevel=level, typesize=array.itemsize, nthreads=1
            )

        return pack, partial(blosc2.decompress2, nthreads=1)

    config = pcodec.ChunkConfig(enable_8_bit=True)
    codecs: dict[str, Codec] = {
        "Blosc2, lz4 and shuffle": blosc(blosc2.Codec.LZ4, 5),
        "Blosc2, zstd -1 and shuffle": blosc(blosc2.Codec.ZSTD, 1),
        "pcodec": (
            lambda array: pcodec.standalone.simple_compress(array.ravel(), config),
            pcodec.standalone.simple_decompress,
        ),
        "zstd -3": (zstandard.ZstdCompressor(3).compress, zstandard.ZstdDecompressor().decompress),
        "Hufflane": (hufflane.compress, hufflane.decompress),
    }
    scores = {name: np.zeros((len(samples), 3)) for name in codecs}
    for _ in range(ROUNDS):
        for index, array in enumerate(samples):
            for name, (pack, unpack) in codecs.items():
                packed, gigabytes = pack(array), array.nbytes / 1e9
                if bytes(unpack(packed)) != array.tobytes():
                    sys.exit(f"{name} did not restore its input")
                speeds = [
                    gigabytes / seconds(call, 3)
                    for call in [partial(pack, array), partial(unpack, packed)]
                ]
                scores[name][index] = np.maximum(
                    scores[name][index], [len(packed) / array.nbytes, *speeds]
                )
    compare(
        "codec | size | encode GB/s | decode GB/s | over Blosc2 lz4: size | encode | decode", scores
    )


def hdf5(samples: list[NDArray[Any]]) -> None:
    """Through h5py, in chunks of 1 MiB, with the file in memory and no cache of chunks."""
    import h5py
    import hdf5plugin

    from hufflane.hdf5 import Filter

    filters: dict[str, Any] = {
        "gzip 4 with shuffle": {"compression": "gzip", "shuffle": True},
        "Zstd -3": hdf5plugin.Zstd(),
        "Zstd -3 with shuffle": {**hdf5plugin.Zstd(), "shuffle": True},
        "Blosc2, zstd -1 and shuffle": hdf5plugin.Blosc2("zstd", 1),
        "Blosc2, lz4 and shuffle": hdf5plugin.Blosc2("lz4"),
        "Hufflane": Filter(),
    }
    scores = {name: np.zeros((len(samples), 3)) for name in filters}
    for (index, array), name, _ in product(enumerate(samples), filters, range(ROUNDS // 2)):
        chunks = (min(len(array), max((1 << 20) // array[0].nbytes, 1)), *array.shape[1:])
        with h5py.File("race", "w", "core", backing_store=False, rdcc_nbytes=0) as file:
            data = file.create_dataset(
                "x", array.shape, array.dtype, chunks=chunks, **filters[name]
            )
            back = np.ones_like(array)
            calls = [partial(data.write_direct, array), partial(data.read_direct, back)]
            speeds = [array.nbytes / 1e9 / seconds(call, 2) for call in calls]
            if back.tobytes() != array.tobytes():
                sys.exit(f"{name} did not restore its input")
            size = data.id.get_storage_size() / array.nbytes
        scores[name][index] = np.maximum(scores[name][index], [size, *speeds])
    compare("filter | size | write GB/s | read GB/s | over gzip: size | write | read", scores)


def zarr(samples: list[NDArray[Any]]) -> None:
    """1 GB in all: each array repeated to its share of that, and stored a copy to a chunk."""
    import zarr

    from hufflane.zarr import HufflaneCodec

    codecs: dict[str, Any] = {
        "Zarr's default, zstd": "auto",
        "no codec": None,
        "Hufflane": HufflaneCodec(),
    }
    best = {name: np.full((len(samples), 3), np.inf) for name in codecs}
    total = 0
    with zarr.config.set({"threading.max_workers": 1}):
        for index, sample in enumerate(samples):
            data = np.concatenate([sample] * round(1e9 / len(samples) / sample.nbytes))
            total += data.nbytes
            for name, codec in list(codecs.items()) * 3:
                with tempfile.TemporaryDirectory() as folder:
                    array = zarr.create_array(
                        folder,
                        shape=data.shape,
                        dtype=data.dtype,
                        chunks=sample.shape,
                        compressors=codec,
                    )
                    times = [
                        seconds(partial(array.__setitem__, ..., data)),
                        seconds(partial(array.__getitem__, ...)),
                    ]
                    if array[...].tobytes() != data.tobytes():
                        sys.exit(f"{name} did not restore its input")
                    best[name][index] = np.minimum(
                        best[name][index], [array.nbytes_stored(), *times]
                    )
    sums = {name: scores.sum(0) for name, scores in best.items()}
    first = next(iter(sums.values()))
    table(
        "codec | size | write, s | / default's speed | read, s | / default's speed",
        [
            [name, f"{size / total:.3f}", write, first[1] / write, read, first[2] / read]
            for name, (size, write, read) in sums.items()
        ],
    )


def threads(samples: list[NDArray[Any]]) -> None:
    rows: list[list[object]] = []
    for name, call, inputs in [
        ("compress", hufflane.compress, samples),
        ("decompress", hufflane.decompress, [hufflane.compress(array) for array in samples]),
    ]:

        def work(_: int, call: Any = call, inputs: Any = inputs) -> None:
            for data in inputs * 10:
                call(data)

        best = [np.inf, np.inf]
        with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(2) as two:
            for _ in range(ROUNDS):
                best = np.minimum(
                    best,
                    [
                        seconds(lambda pool=pool: list(pool.map(work, range(2))))
                        for pool in [one, two]
                    ],
                )
        rows.append([name, best[0] / best[1]])
    table("call | two Python threads / one", rows)


def middle(array: NDArray[Any], length: int) -> NDArray[Any]:
    return array[len(array) // 16 * 8 :][:length].copy()


def calls(samples: list[NDArray[Any]]) -> None:
    """A run leaves the codec next to nothing to do, so its time bounds what Python adds."""
    rows: list[list[object]] = []
    compress = partial(hufflane.compress, level="fast")
    for name, data in [
        ("one repeated byte", bytes(1024)),
        ("an array", middle(samples[0].ravel().view("u1"), 1024)),
    ]:
        packed = compress(data)

        def many(call: Callable[[Any], object], argument: object) -> None:
            for _ in range(1000):
                call(argument)

        times = [
            seconds(partial(many, *job), 200)
            for job in [(compress, data), (hufflane.decompress, packed)]
        ]
        rows.append([name, *(1000 * time for time in times)])
    table("1 KiB of | compress, µs | decompress, µs", rows)


def usage() -> tuple[int, int]:
    """This process's peak memory, and the bytes that it has read. Linux only."""
    status, counters = (Path("/proc/self", name).read_text().split() for name in ["status", "io"])
    return int(status[status.index("VmHWM:") + 1]) << 10, int(counters[1])


def dask(samples: list[NDArray[Any]]) -> None:
    from distributed import Client, LocalCluster

    from hufflane.dask import read_array

    rows: list[list[object]] = []
    data = b"".join(array.tobytes() for array in samples)
    for megabytes in [400, 4000]:
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, name) for name in ["warm.hfl", "big.hfl"]]
            for path, copies in zip(paths, [1, round(megabytes * 1e6 / len(data))], strict=True):
                with hufflane.open(path, "wb") as file:
                    for _ in range(copies):
                        file.write(data)
            options = {
                "n_workers": 2,
                "threads_per_worker": 1,
                "host": "127.0.0.1",
                "dashboard_address": None,
            }
            with LocalCluster(**options) as cluster, Client(cluster) as client:
                # The workers import what they need before anything is counted.
                read_array(paths[0], "u1", chunks="1MB").max().compute()
                before = client.run(usage)
                array = read_array(paths[1], "u1", chunks="32MB")
                array.max().compute()
                after = client.run(usage)
            peaks = " and ".join(f"{after[worker][0] / 1e6:.0f}" for worker in after)
            read = " and ".join(
                f"{(after[worker][1] - before[worker][1]) / 1e6:.0f}" for worker in after
            )
            rows.append(
                [round(array.nbytes / 1e6), round(paths[1].stat().st_size / 1e6), peaks, read]
            )
    table("decoded MB | file MB | each worker's peak MB | MB that each read", rows)


if __name__ == "__main__":
    RACES = {race.__name__: race for race in [arrays, hdf5, zarr, threads, calls, dask]}
    if len(sys.argv) != 3 or sys.argv[1] not in RACES:
        sys.exit(__doc__)
    RACES[sys.argv[1]](load(Path(sys.argv[2])))
