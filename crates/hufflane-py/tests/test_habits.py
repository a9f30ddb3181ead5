"""What programs written for bz2's and gzip's files, and for the built-in open, expect."""

import io
import os
import pickle
import random
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import hufflane
from hufflane import Decompressor, HufflaneError, compress, decompress


@pytest.mark.parametrize("mode", ["wb", "wt", "rb", "rt"])
def test_fileno_and_name_are_the_compressed_file_s(mode, tmp_path):
    (path := tmp_path / "a.hfl").write_bytes(compress(b""))
    with hufflane.open(path, mode) as file:
        assert os.path.samestat(os.fstat(file.fileno()), path.stat())
    assert file.name == str(path)
    with pytest.raises(ValueError, match="closed file"):
        file.fileno()
    with hufflane.open(io.BytesIO(), mode) as file, pytest.raises(io.UnsupportedOperation):
        file.fileno()
    assert not hasattr(file, "name")


def test_tell_works_while_another_thread_reads(log):
    is_reading, may_go_on = threading.Event(), threading.Event()

    class Slow(io.BytesIO):
        def read(self, size):
            if self.tell() > 100_000:
                is_reading.set()
                assert may_go_on.wait(60)
            return super().read(size)

    with hufflane.open(Slow(compress(log, "fast"))) as file, ThreadPoolExecutor(1) as pool:
        assert file.read(7) == log[:7]
        rest = pool.submit(file.read, len(log))
        assert is_reading.wait(60)
        try:
            assert file.tell() == 7
        finally:
            may_go_on.set()
        assert rest.result() == log[7:] and file.tell() == len(log)


def test_reads_of_every_size_agree_with_a_plain_file_s(log):
    data, rng = log + b"x" * 1_500_000 + log, random.Random(1)
    ours = hufflane.open(io.BytesIO(compress(data)))
    theirs = io.BufferedReader(io.BytesIO(data))
    for _ in range(600):
        size = rng.choice([0, 1, 43, 44, 5000, 70_000, 1_200_000])
        method, *arguments = rng.choice(
            [
                ("read", size),
                ("read", None),
                ("readline", size),
                ("readline", None),
                ("readlines", size),
                ("seek", rng.randrange(len(data))),
                ("seek", -min(size, theirs.tell()), io.SEEK_CUR),
                ("seek", size, io.SEEK_CUR),
            ]
        )
        assert getattr(ours, method)(*arguments) == getattr(theirs, method)(*arguments)
        assert ours.tell() == theirs.tell()


@pytest.mark.parametrize("read", [decompress, lambda data: hufflane.open(io.BytesIO(data)).read()])
def test_a_cut_is_an_eof_error_and_damage_an_os_error(read, log):
    packed = compress(log)
    for data, cause, is_cut in [
        (packed[:-9], "truncated", True),
        (hufflane.Compressor().compress(log, 1), "unfinished", True),
        (compress(b"abc")[:-1] + b"?", "checksum", False),
        (b"junk data", "not-hufflane", False),
    ]:
        with pytest.raises(EOFError if is_cut else OSError, match=r"^at byte \d+: ") as caught:
            read(data)
        error = caught.value
        assert isinstance(error, HufflaneError) and isinstance(error, EOFError) == is_cut
        assert (error.cause, error.args) == (cause, (str(error),))
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), copy.args, vars(copy)) == (type(error), error.args, vars(error))
    with pytest.raises(OSError):
        Decompressor().decompress(b"junk data")


@pytest.mark.parametrize("encoding", ["utf-16", "UTF_32", "utf-8-sig", "utf-16-be"])
def test_text_has_one_byte_order_mark_as_the_built_in_open_writes(encoding, tmp_path):
    for number, writes in enumerate(
        [[("w", "é\n"), ("a", "ü\n")], [("a", "é\n")], [("x", None), ("a", "é\n"), ("a", "ü")]]
    ):
        plain, packed = tmp_path / f"{number}", tmp_path / f"{number}.hfl"
        for mode, text in writes:
            for opener, path in [(open, plain), (hufflane.open, packed)]:
                with opener(path, mode + "t", encoding=encoding) as file:
                    file.writelines(text or [])
        assert decompress(packed.read_bytes()) == plain.read_bytes()
        with hufflane.open(packed, "rt", encoding=encoding) as file:
            assert file.read() == plain.read_text(encoding)
    sink = io.BytesIO()
    for mode in ["wt", "at"]:
        with hufflane.open(sink, mode, encoding=encoding) as file:
            file.write("é")
    assert decompress(sink.getvalue()) == "éé".encode(encoding)
