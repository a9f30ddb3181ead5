"""Windows and references, and the format that stores and datasets get."""

import json
import pickle
import random

import dask.array as da
import h5py
import numpy as np
import pytest
import zarr

import hufflane
from hufflane import Compressor, Decompressor, HufflaneError, Reference, compress, decompress
from hufflane.dask import read_array, write_array
from hufflane.hdf5 import Filter
from hufflane.numcodecs import Hufflane
from hufflane.zarr import HufflaneCodec

NOISE = random.Random(1).randbytes(1_300_000)
NEW = NOISE[700_000:] + b"a change" + NOISE[:600_000]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_window_finds_a_far_copy(threads):
    packed = compress(NOISE * 3, window=2 << 20, threads=threads)
    assert len(packed) < len(NOISE) + 500
    assert packed == compress(NOISE * 3, window=2 << 20)
    assert decompress(packed, threads=threads) == NOISE * 3


def test_every_reader_refuses_a_window_over_its_limit(tmp_path):
    path = tmp_path / "a.hfl"
    path.write_bytes(packed := compress(b"abc", window=256 << 20))

    def from_file(**options):
        with hufflane.open(path, **options) as file:
            return file.read()

    for read in [
        lambda **options: decompress(packed, **options),
        lambda **options: Decompressor(**options).decompress(packed),
        from_file,
    ]:
        with pytest.raises(HufflaneError, match="max_window") as caught:
            read()
        assert caught.value.cause == "window-limit"
        assert read(max_window=256 << 20) == b"abc"


@pytest.mark.parametrize(
    "options",
    [
        {"window": 1023},
        {"window": 2**30 + 1},
        {"window": -1},
        {"window": 4096, "format_version": 3},
    ],
)
def test_a_wrong_window_is_a_value_error(options):
    with pytest.raises(ValueError, match="window"):
        compress(b"", **options)


def test_a_file_with_a_window_seeks_and_can_be_appended_to(tmp_path):
    for mode in "wa":
        with hufflane.open(tmp_path / "a.hfl", mode, window=256 << 20) as file:
            file.write(NOISE * 2)
    with hufflane.open(tmp_path / "a.hfl", max_window=256 << 20) as file:
        file.seek(3 * len(NOISE) + 5)
        assert file.read() == NOISE[5:]


def test_flushed_messages_copy_from_far_back():
    sender, receiver = Compressor(window=4 << 20), Decompressor()
    messages = [NOISE[:200_000], NOISE[200_000:], NOISE[:200_000]]
    packed = [sender.compress(message, Compressor.FLUSH_BLOCK) for message in messages]
    assert len(packed[2]) < 100
    assert [receiver.decompress(message) for message in packed] == messages


@pytest.mark.parametrize("old", [NOISE, Reference(NOISE), np.frombuffer(NOISE, "u4")], ids=type)
def test_a_patch_needs_its_reference(old):
    patch = compress(NEW, reference=old)
    assert len(patch) < 300
    assert decompress(patch, reference=old) == NEW
    assert decompress(patch, reference=pickle.loads(pickle.dumps(old))) == NEW
    for wrong in [None, NOISE[:-1] + b"?"]:
        with pytest.raises(HufflaneError, match="1300000 bytes") as caught:
            decompress(patch, reference=wrong)
        assert caught.value.cause == "reference-needed"


@pytest.mark.parametrize(("version", "written"), [(None, 3), (2, 2), (4, 4)])
def test_a_reopened_store_keeps_its_format(tmp_path, grid, version, written):
    codec = HufflaneCodec(format_version=version)
    zarr.create_array(tmp_path, data=grid, chunks=grid.shape, compressors=codec)
    zarr.open(tmp_path)[:] = grid + 1
    assert (tmp_path / "c/0/0").read_bytes()[2] == written
    # Hufflane 0.3 refuses any setting but the level.
    settings = json.loads((tmp_path / "zarr.json").read_text())["codecs"][-1]["configuration"]
    assert (list(settings) == ["level"]) == (written < 4)


@pytest.mark.parametrize(("version", "written"), [(None, 3), (4, 4)])
def test_a_reopened_store_of_zarr_2_keeps_its_format(tmp_path, grid, version, written):
    codec = Hufflane(format_version=version)
    zarr.create_array(tmp_path, data=grid, chunks=grid.shape, compressors=codec, zarr_format=2)
    zarr.open(tmp_path)[:] = grid + 1
    assert (tmp_path / "0.0").read_bytes()[2] == written


@pytest.mark.parametrize(("version", "written"), [(None, 3), (2, 2), (4, 4)])
def test_a_reopened_dataset_keeps_its_format(tmp_path, grid, version, written):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("x", data=grid, chunks=grid.shape, **Filter(format_version=version))
    with h5py.File(tmp_path / "a.h5", "a") as file:
        file["x"][:] = grid + 1
    with h5py.File(tmp_path / "a.h5") as file:
        assert file["x"].id.read_direct_chunk((0, 0))[1][2] == written
        assert (file["x"][:] == grid + 1).all()


@pytest.mark.parametrize("make", [HufflaneCodec, Hufflane, Filter])
def test_a_wrong_format_is_refused_where_it_is_named(make):
    with pytest.raises(ValueError, match="format_version"):
        make(format_version=5)


def test_dask_writes_any_format_and_reads_shares_of_a_window(tmp_path):
    path, data = tmp_path / "a.hfl", np.frombuffer(NOISE * 3, "u1")
    write_array(da.from_array(data), path, format_version=2)
    assert path.read_bytes()[2] == 2
    write_array(da.from_array(data), path, window=2 << 20)
    assert path.stat().st_size < len(NOISE) + 500
    shares = read_array(path, "u1", 500_000)
    assert shares.npartitions > 5
    assert (shares.compute() == data).all()
