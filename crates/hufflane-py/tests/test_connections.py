"""History across flushes, dictionaries, and logs that outlive their writers."""

import io
import pickle

import pytest

import hufflane
from hufflane import Compressor, Decompressor, Dictionary, HufflaneError, compress, decompress
from hufflane.dask import read_text


def flushed(lines, **options):
    compressor = Compressor(**options)
    return [compressor.compress(line, Compressor.FLUSH_BLOCK) for line in lines]


def test_flushes_keep_their_history_unless_it_is_turned_off(log):
    lines = log.splitlines(True)[:1000]
    chained, apart = flushed(lines), flushed(lines, history=False)
    assert 2 * len(b"".join(chained)) < len(b"".join(apart))
    for packed in [chained, apart]:
        assert list(map(Decompressor().decompress, packed)) == lines


def test_fast_keeps_a_history_only_when_asked(log):
    lines = log.splitlines(True)[:1000]
    asked, unasked = flushed(lines, level="fast", history=True), flushed(lines, level="fast")
    assert 2 * len(b"".join(asked)) < len(b"".join(unasked))
    assert unasked == flushed(lines, level="fast", history=False)


def test_a_flushed_file_seeks_and_is_read_in_shares(log, tmp_path):
    path, lines = tmp_path / "log.hfl", (log * 4).splitlines(True)
    with hufflane.open(path, "wb") as file:
        for start in range(0, len(lines), 5):
            file.write(b"".join(lines[start : start + 5]))
            file.flush()
    with hufflane.open(path, threads=2) as file:
        for position in [len(log) * 3, 17, len(log) + 5]:
            file.seek(position)
            assert file.read(999) == (log * 4)[position : position + 999]
    shares = read_text(path, 300_000).compute(scheduler="sync")
    assert "".join(shares).encode() == log * 4


def test_dictionaries_are_saved_rotated_and_named(log):
    *samples, line = log.splitlines(True)[:2000]
    old, new = Dictionary.train(samples, size=2000), Dictionary.train(iter(samples))
    assert Dictionary(old.to_bytes()) == pickle.loads(pickle.dumps(old)) == old != new
    packed = compress(line, dictionary=old)
    assert len(packed) < len(compress(line)) * 0.6
    assert packed == Compressor(dictionary=old).compress(line, Compressor.FLUSH_FRAME)
    assert decompress(packed, dictionary=[old, new]) == line
    assert Decompressor(dictionary=old).decompress(packed) == line
    assert hufflane.open(io.BytesIO(packed), dictionary=(new, old)).read() == line
    with pytest.raises(HufflaneError, match=f"{old.id:08x}") as raised:
        decompress(packed, dictionary=new)
    assert raised.value.cause == "dictionary-needed"


def test_wrong_dictionaries_are_refused():
    with pytest.raises(TypeError, match="or a list or tuple of them"):
        compress(b"", dictionary=b"bytes")
    with pytest.raises(ValueError, match="format_version 3"):
        compress(b"", dictionary=Dictionary.train([]), format_version=2)
    with pytest.raises(HufflaneError):
        Dictionary(Dictionary.train([]).to_bytes()[:-1])


def test_appending_goes_on_after_a_writer_killed_at_any_byte(log, tmp_path):
    path, lines = tmp_path / "log.hfl", log.splitlines(True)[:6]
    packed = flushed(lines)
    stream = b"".join(packed)
    for length in range(len(stream) + 1):
        whole = sum(len(b"".join(packed[: count + 1])) <= length for count in range(len(lines)))
        path.write_bytes(stream[:length])
        (memory := io.BytesIO()).write(stream[:length])
        for target in [path, memory]:
            with hufflane.open(target, "ab") as file:
                file.write(b"later")
        assert path.read_bytes() == memory.getvalue()
        assert decompress(path.read_bytes()) == b"".join(lines[:whole]) + b"later"


def test_appending_refuses_other_damage_and_changes_nothing(log, tmp_path):
    path, packed = tmp_path / "log.hfl", bytearray(b"".join(flushed(log.splitlines(True)[:9])))
    packed[20] ^= 1
    path.write_bytes(packed)
    with pytest.raises(HufflaneError):
        hufflane.open(path, "at")
    assert path.read_bytes() == packed


def test_a_file_object_may_start_with_a_header_of_its_own():
    (sink := io.BytesIO()).write(b"HEAD")
    with hufflane.open(sink, "ab") as file:
        file.write(b"data")
    assert decompress(sink.getvalue().removeprefix(b"HEAD")) == b"data"


def test_close_reports_a_broken_stream_while_another_error_is_handled():
    class Full(io.BytesIO):
        def write(self, data):
            raise OSError("disk full")

    file = hufflane.open(Full(), "wb")
    file.write(b"data")
    with pytest.raises(OSError, match="disk full"):
        file.flush()
    try:
        raise OSError("something else")
    except OSError:
        with pytest.raises(OSError, match="an earlier write failed"):
            file.close()
