"""hufflane.dask, on a real cluster of two worker processes."""

import os
import random
import signal

import dask
import dask.array as da
import dask.bag as db
import fsspec
import numpy as np
import pytest
from distributed import Client, LocalCluster
from fsspec.implementations.local import LocalFileOpener

from hufflane import HufflaneError, compress, decompress
from hufflane.dask import read_array, read_text, write_array, write_text


@pytest.fixture(scope="module")
def cluster():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        LocalCluster(processes=True, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def on_cluster(cluster):
    with dask.config.set(scheduler=cluster):
        yield


@pytest.fixture
def here():
    with dask.config.set(scheduler="synchronous"):
        yield


def test_every_line_comes_out_once_wherever_the_shares_fall(tmp_path, here):
    rng, path = random.Random(1), tmp_path / "a.hfl"
    for ending in ["", "last", "\n"]:
        lines = ["é" * rng.choice([0, 0, 1, 3, 40]) + rng.choice(["\n", "\r\n"]) for _ in range(30)]
        lines += [ending] if ending else []
        path.write_bytes(compress("".join(lines).encode(), block_size=64))
        for size in [1, 2, 3, 7, 64, 10_000]:
            assert read_text(path, size).compute() == lines
    path.write_bytes(compress(b""))
    assert read_text(path).compute() == [] and read_array(path, "f8").compute().size == 0


def test_lines_and_arrays_go_there_and_back_on_a_cluster(tmp_path, log, grid, on_cluster):
    lines = log.decode().splitlines(keepends=True)
    write_text(
        db.from_sequence([line.strip() for line in lines], npartitions=5), tmp_path / "log.hfl"
    )
    assert decompress((tmp_path / "log.hfl").read_bytes()) == log
    assert read_text(f"file://{tmp_path}/log.hfl", "50kB").compute() == lines

    write_array(da.from_array(np.asfortranarray(grid), chunks=(70, 110)), tmp_path / "grid.hfl")
    array = read_array(tmp_path / "grid.hfl", "i2", chunks=33_333)
    assert array.numblocks == (4,) and (array.compute() == grid.ravel()).all()
    assert sorted(os.listdir(tmp_path)) == ["grid.hfl", "log.hfl"]


def test_a_worker_that_is_killed_midway_changes_nothing(tmp_path, walk, on_cluster):
    source, target, marker = tmp_path / "in.hfl", tmp_path / "out.hfl", str(tmp_path / "killed")
    source.write_bytes(compress(walk))

    def double_or_die(block, block_id=None):
        if block_id == (7,) and not os.path.exists(marker):
            open(marker, "w").close()
            os.kill(os.getpid(), signal.SIGKILL)
        return 2 * block

    write_array(
        read_array(source, "i4", chunks=10_000).map_blocks(double_or_die, dtype="i4"), target
    )
    assert os.path.exists(marker) and decompress(target.read_bytes()) == (2 * walk).tobytes()


@pytest.mark.parametrize("parts", [1, 40])
def test_a_task_reads_only_its_share(parts, tmp_path, monkeypatch, here):
    data, path, counts = (
        np.random.default_rng(3).integers(0, 99, 8 << 20, "u1"),
        tmp_path / "a.hfl",
        [],
    )
    path.write_bytes(b"".join(map(compress, np.array_split(data, parts))))
    array, lines = read_array(path, "u1", chunks=1 << 20), read_text(path, 1 << 20)
    read = LocalFileOpener.read
    monkeypatch.setattr(
        LocalFileOpener, "read", lambda *args: counts.append(len(got := read(*args))) or got
    )
    assert (array.blocks[6].compute() == data[6 << 20 : 7 << 20]).all()
    assert lines.to_delayed()[6].compute()
    assert 0.24 < sum(counts) / path.stat().st_size < 0.32


def test_urls_headers_and_dates(walk, here):
    dates = walk.astype("M8[s]")
    write_array(da.from_array(dates, chunks=40_000), "memory://dates.hfl")
    assert (
        read_array("memory://dates.hfl", dates.dtype, "100kB", offset=16).compute() == dates[2:]
    ).all()
    assert fsspec.filesystem("memory").glob("/dates*") == ["/dates.hfl"]


def test_faults_are_raised_and_an_older_file_stays(tmp_path, walk, here):
    path = tmp_path / "a.hfl"
    path.write_bytes(packed := compress(walk))
    with pytest.raises(ValueError, match="whole elements of 7"):
        read_array(path, "S7")
    with pytest.raises(ValueError, match="utf-16"):
        read_text(path, encoding="utf-16")
    with pytest.raises(ZeroDivisionError):
        write_text(db.from_sequence([1, 0], npartitions=2).map(lambda n: str(1 / n)), path)
    assert os.listdir(tmp_path) == ["a.hfl"] and path.read_bytes() == packed

    array = read_array(path, "i4", chunks=10_000)
    path.write_bytes(packed[:999] + bytes(9) + packed[1008:])
    with pytest.raises(HufflaneError):
        array.compute()
    path.write_bytes(packed * 2)
    with pytest.raises(OSError, match="has changed"):
        array.compute()
