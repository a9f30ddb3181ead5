"""open, the file class, and the compressor and decompressor objects."""

import io
import os
import pickle
import random
import tarfile

import fsspec
import numpy as np
import pandas as pd
import pytest

import hufflane
import hufflane.fsspec
from hufflane import Compressor, Decompressor, HufflaneError, compress, decompress


def test_modes_and_paths(tmp_path):
    path = tmp_path / "a.hfl"
    for target, mode, text in [
        (path, "x", b"old"),
        (str(path), "wb", b"one\n"),
        (bytes(path), "a", b"two\n"),
    ]:
        with hufflane.open(target, mode) as file:
            assert isinstance(file, io.BufferedIOBase) and file.write(text) == file.tell() == len(
                text
            )
    with hufflane.open(path, "at", encoding="utf-8", newline="\r\n") as file:
        file.write("é\n")
    with hufflane.open(path, "rt", encoding="utf-8") as file:
        assert list(file) == ["one\n", "two\n", "é\n"]
    with pytest.raises(FileExistsError):
        hufflane.open(path, "xb")
    for mode, options in [
        ("rw", {}),
        ("wbt", {}),
        ("w", {"encoding": "utf-8"}),
        ("w", {"level": "x"}),
        ("wt", {"newline": "x"}),
    ]:
        with pytest.raises(ValueError):
            hufflane.open(path, mode, **options)
    with pytest.raises(TypeError):
        hufflane.open(3.5)
    assert decompress(path.read_bytes()) == "one\ntwo\né\r\n".encode()


def test_it_closes_only_a_file_that_it_opened_and_counts_bytes(walk):
    sink = io.BytesIO()
    with hufflane.open(sink, "wb") as file:
        assert file.write(walk) == walk.nbytes
        with pytest.raises(io.UnsupportedOperation):
            file.read()
    assert file.closed and decompress(sink.getvalue()) == walk.tobytes()
    with pytest.raises(ValueError, match="closed file"):
        file.write(b"")


def test_it_reads_and_seeks_as_a_plain_file_does(log):
    rng, plain = random.Random(1), io.BytesIO(log)
    file = hufflane.open(io.BytesIO(compress(log[:200_000]) + compress(log[200_000:], "balanced")))
    for _ in range(500):
        where = rng.choice(
            [(rng.randrange(len(log) + 9), 0), (-rng.randrange(len(log)), 2), (7, 1)]
        )
        size, buffers = rng.randrange(300), [bytearray(99), bytearray(99)]
        assert file.seek(*where) == plain.seek(*where)
        assert file.peek()[:1] == log[plain.tell() :][:1]
        assert (file.read(size), file.readline()) == (plain.read(size), plain.readline())
        assert file.readinto(buffers[0]) == plain.readinto(buffers[1]) and buffers[0] == buffers[1]
    assert file.seek(0) == 0 and list(file) == log.splitlines(keepends=True)


def test_a_flush_reaches_the_other_end_of_a_pipe():
    reading, writing = os.pipe()
    with (
        open(reading, "rb") as source,
        open(writing, "wb") as sink,
        hufflane.open(sink, "wb") as file,
    ):
        file.write(b"hello\n")
        file.flush()
        reader = hufflane.open(source)
        assert reader.readline() == b"hello\n" and not reader.seekable()


def test_faults_of_the_data_and_of_the_file_are_raised(log):
    packed = compress(log)
    for data, options, cause in [
        (packed[:-9], {}, "truncated"),
        (b"", {}, "truncated"),
        (packed, {"max_output": 9}, "output-limit"),
    ]:
        with pytest.raises(HufflaneError) as caught:
            hufflane.open(io.BytesIO(data), **options).read()
        assert caught.value.cause == cause

    class Broken(io.BytesIO):
        def read(self, size):
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        hufflane.open(Broken()).read()


def test_short_writes_are_finished_and_a_failed_one_never_looks_whole(log):
    class Narrow(io.BytesIO):
        fails_at = -1

        def write(self, data):
            if self.tell() == self.fails_at:
                self.fails_at = -1
                raise OSError("disk full")
            return super().write(data[:1000])

    with hufflane.open(sink := Narrow(), "wb") as file:
        file.write(log)
    assert decompress(sink.getvalue()) == log
    file = hufflane.open(sink := Narrow(), "wb")
    sink.fails_at = 0
    with pytest.raises(OSError, match="disk full"):
        # More than two blocks, since the last that is encoded may wait for the next call.
        file.write(6 * log)
    with pytest.raises(OSError, match="an earlier write failed"):
        file.close()
    assert file.closed and sink.getvalue() == b""


def test_numpy_pickle_tarfile_and_pandas_work_through_it(tmp_path, grid, log):
    path, columns = tmp_path / "a.hfl", np.asfortranarray(grid)
    with hufflane.open(path, "wb") as file:
        np.save(file, grid)
        pickle.dump(columns, file, protocol=5)
    with hufflane.open(path) as file:
        assert (np.load(file) == grid).all() and (pickle.load(file) == grid).all()

    (tmp_path / "log").write_bytes(log)
    with hufflane.open(path, "wb") as file, tarfile.open(fileobj=file, mode="w") as archive:
        archive.add(tmp_path / "log", "first")
        archive.add(tmp_path / "log", "second")
    with hufflane.open(path) as file, tarfile.open(fileobj=file) as archive:
        assert [archive.extractfile(name).read() for name in ["second", "first"]] == [log, log]

    frame = pd.DataFrame({"a": range(5000), "b": "é"})
    with hufflane.open(path, "wt", encoding="utf-8", newline="") as file:
        frame.to_csv(file, index=False)
    with hufflane.open(path) as file:
        assert pd.read_csv(file).equals(frame)


def test_fsspec_knows_the_extension(log):
    with fsspec.open("memory://a.log.hfl", "wb", compression="infer") as file:
        file.write(log)
    assert decompress(fsspec.filesystem("memory").cat("a.log.hfl")) == log
    with fsspec.open("memory://a.log.hfl", "rt", compression="hufflane") as file:
        assert file.read() == log.decode()


def test_the_compressor_gives_what_compress_does_and_can_go_on(log):
    compressor = Compressor("balanced")
    for _ in range(2):
        pieces = [compressor.compress(log[at : at + 7777]) for at in range(0, len(log), 7777)]
        assert b"".join(pieces) + compressor.flush() == compress(log, "balanced")
    sent = compressor.compress(b"so far") + compressor.flush(Compressor.FLUSH_BLOCK)
    assert Decompressor().decompress(sent) == b"so far"
    with pytest.raises(HufflaneError) as caught:
        decompress(sent)
    assert caught.value.cause == "unfinished"


@pytest.mark.parametrize(
    ("step", "most"), [(1 << 30, -1), (999, -1), (50_000, 1000), (1 << 30, 131_072)]
)
def test_the_decompressor_holds_back_and_keeps_what_follows(step, most, log):
    source, decompressor, pieces = io.BytesIO(compress(log) + b"next"), Decompressor(), []
    assert decompressor.needs_input and decompressor.decompress(b"", 0) == b""
    while not decompressor.eof:
        assert decompressor.unused_data == b""
        pieces.append(
            decompressor.decompress(source.read(step if decompressor.needs_input else 0), most)
        )
    assert b"".join(pieces) == log and (most < 0 or max(map(len, pieces)) == most)
    assert decompressor.unused_data + source.read() == b"next" and not decompressor.needs_input
    with pytest.raises(EOFError):
        decompressor.decompress(b"")


def test_a_failed_decompressor_stays_failed(log):
    decompressor = Decompressor()
    for data in [compress(log)[:-1] + b"?", b""]:
        with pytest.raises(HufflaneError):
            decompressor.decompress(data)
