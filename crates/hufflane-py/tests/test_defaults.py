"""The level that a caller gets who names none, and threads in files."""

import array
import io

import fsspec
import numpy as np
import pytest

import hufflane
import hufflane.fsspec
from hufflane import compress


def test_bytes_are_searched_for_repeats(log):
    balanced = compress(log, "balanced")
    assert len(balanced) < len(compress(log, "fast")) / 2
    for data in [log, bytearray(log), memoryview(log)]:
        assert compress(data) == compress(data, None) == balanced
    compressor = hufflane.Compressor()
    assert compressor.compress(log) + compressor.flush() == balanced


def test_files_and_fsspec_are_too(log, tmp_path):
    path = tmp_path / "log.hfl"
    for opened in [hufflane.open(path, "wb"), fsspec.open(path, "wb", compression="infer")]:
        with opened as file:
            file.write(log)
        # fsspec flushes before it closes, which takes a header more.
        assert hufflane.decompress(path.read_bytes()) == log
        assert 0 <= path.stat().st_size - len(compress(log, "balanced")) < 16


def test_typed_arrays_are_not(log):
    raw = log[:64_000]
    typed = [np.frombuffer(raw, kind) for kind in ["u1", "i1", "i2", "f8", "M8[s]"]]
    for data in [*typed, array.array("h", raw), memoryview(raw).cast("B", (250, 256))]:
        assert compress(data) == compress(data, "fast") != compress(data, "balanced")


@pytest.mark.parametrize("threads", [0, 3])
def test_a_file_with_threads_has_the_same_bytes(threads, log):
    data = log * (1 + (7 << 20) // len(log))
    packed = io.BytesIO()
    with hufflane.open(packed, "wb", threads=threads) as file:
        file.write(data[:100])
        file.write(data[100:])
    assert packed.getvalue() == compress(data)
    with hufflane.open(io.BytesIO(packed.getvalue()), threads=threads) as file:
        assert file.read() == data
        assert file.seek(3_000_000) == 3_000_000 and file.read(99) == data[3_000_000:3_000_099]
    with pytest.raises(ValueError, match="threads"):
        hufflane.open(io.BytesIO(), threads=-1)
