"""Reads and writes that an exception cuts off."""

import io
import itertools
import os
import random
import signal
import sys
import tracemalloc

import numpy as np
import pytest

import hufflane
from hufflane import HufflaneError, compress, decompress

posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX's pipes and signals")


class Stalling(io.RawIOBase):
    """Gives a few reads, and then has nothing ready or raises."""

    def __init__(self, data, error):
        self.data, self.error, self.rng = io.BytesIO(data), error, random.Random(1)

    def read(self, size):
        if self.rng.random() > 0.1:
            return self.data.read(size)
        if self.error:
            raise self.error


def read_into(method, size):
    buffer = bytearray(size)
    return bytes(buffer[: method(buffer)])


@pytest.mark.parametrize("error", [None, TimeoutError, KeyboardInterrupt])
@pytest.mark.parametrize(
    "read",
    [
        lambda file: file.read(),
        lambda file: file.read(5000),
        lambda file: file.read(700_000),
        lambda file: file.read(99_000_000),
        lambda file: file.read1(),
        lambda file: file.readline(),
        lambda file: file.readline(400_000),
        lambda file: b"".join(file.readlines()),
        lambda file: b"".join(file.readlines(300_000)),
        lambda file: read_into(file.readinto, 700_000),
        lambda file: read_into(file.readinto1, 700_000),
    ],
)
def test_a_read_that_raises_loses_nothing(read, error, log):
    data = log + log.replace(b"\n", b" ") * 5 + log
    file = hufflane.open(Stalling(compress(data, "fast", block_size=30_000), error))
    got, stalls, expected = bytearray(), 0, error or BlockingIOError
    while True:
        assert file.tell() == len(got)
        try:
            if not (piece := read(file)):
                break
            got += piece
        except expected:
            stalls += 1
    assert got == data and stalls > 3


@posix
@pytest.mark.parametrize("buffering", [0, -1])
def test_an_empty_pipe_that_does_not_block_has_not_ended(buffering):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    with open(reading, "rb", buffering) as source, hufflane.open(source) as file:
        for packed in [b"", compress(b"one "), compress(b"two")[:5], compress(b"two")[5:]]:
            os.write(writing, packed)
            with pytest.raises(BlockingIOError):
                file.read()
        os.close(writing)
        assert file.read() == b"one two"


def test_the_good_bytes_before_a_cut_stay_and_a_growing_file_can_be_followed(tmp_path, log):
    packed = compress(log * 4)
    (path := tmp_path / "a.hfl").write_bytes(packed[:-99])
    with hufflane.open(path) as file:
        with pytest.raises(HufflaneError):
            file.read()
        assert file.read(len(log)) == log
        with pytest.raises(HufflaneError):
            file.read()
        path.write_bytes(packed)
        assert file.seek(0, io.SEEK_CUR) == len(log) and file.read() == log * 3


def interrupt_at(step):
    """Raises KeyboardInterrupt at the package's `step`th bytecode, as a signal might."""
    steps = itertools.count()

    def trace(frame, event, _):
        if frame.f_globals.get("__package__") != "hufflane":
            return None
        frame.f_trace_opcodes = True
        if event in ("call", "opcode") and next(steps) == step:
            raise KeyboardInterrupt
        return trace

    sys.settrace(trace)


@pytest.mark.parametrize("mode", ["wb", "wt"])
@pytest.mark.parametrize("call", ["write", "flush"])
def test_an_interrupt_anywhere_leaves_the_stream_whole_or_unfinished(call, mode, log):
    first, second = b"first\n", log * 4 if call == "write" else b""
    convert, unfinished, tracer = bytes.decode if mode == "wt" else bytes, 0, sys.gettrace()
    for step in itertools.count():
        file = hufflane.open(sink := io.BytesIO(), mode)
        file.write(convert(first))
        arguments = [convert(second)] if call == "write" else []
        try:
            with file:
                try:
                    interrupt_at(step)
                    getattr(file, call)(*arguments)
                finally:
                    sys.settrace(tracer)
        except KeyboardInterrupt:
            assert file.closed
        else:
            break
        try:
            assert decompress(sink.getvalue()) in (first, first + second)
        except HufflaneError as error:
            assert error.cause in ("unfinished", "truncated")
            unfinished += 1
    assert unfinished > 0 and decompress(sink.getvalue()) == first + second


@posix
def test_ctrl_c_stops_a_large_write_at_the_next_piece():
    class Sink(io.BytesIO):
        def write(self, data):
            count = super().write(data)
            signal.raise_signal(signal.SIGINT)
            return count

    file = hufflane.open(sink := Sink(), "wb")
    with pytest.raises(KeyboardInterrupt):
        file.write(os.urandom(1 << 20) * 16)
    assert 0 < len(sink.getvalue()) < 2 << 20
    for call in [lambda: file.write(b"more"), file.flush, file.close]:
        with pytest.raises(OSError, match="an earlier write failed"):
            call()
    with pytest.raises(HufflaneError, match="never finished"):
        decompress(sink.getvalue())


@pytest.mark.parametrize("layout", [np.asarray, np.asfortranarray, lambda a: a[::-1, 1::2]])
def test_a_large_write_goes_out_in_pieces(layout, tmp_path):
    array = layout(np.random.default_rng(1).integers(0, 1 << 62, (1001, 4001)))
    with hufflane.open(path := tmp_path / "a.hfl", "wb") as file:
        tracemalloc.start()
        assert file.write(array) == array.nbytes
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < 3 << 20 and path.read_bytes() == compress(array.tobytes("A"))


@pytest.mark.filterwarnings("error")
def test_data_that_is_refused_does_not_harm_the_stream():
    with hufflane.open(sink := io.BytesIO(), "wb") as file:
        for wrong in ["text", np.array([{}]), np.ma.array([1], mask=True)]:
            file.write(b"a")
            with pytest.raises((TypeError, UserWarning)):
                file.write(wrong)
        with pytest.raises(ValueError, match="mode must be"):
            file.flush(7)
    with hufflane.open(sink, "at", encoding="ascii") as file:
        with pytest.raises(UnicodeEncodeError):
            file.write("é")
        file.write("b")
    assert decompress(sink.getvalue()) == b"aaab"
