"""Whole records, in logs whose writers may die."""

import io
import os

import dask
import pytest

import hufflane
import hufflane.dask


def messages_of(file, **options):
    with hufflane.open(file, **options) as reader:
        return list(iter(reader.read_message, None))


def unfinished(messages, **options):
    file = io.BytesIO()
    with hufflane.open(file, "w", **options) as writer:
        for message in messages:
            writer.write_message(message)
        return file.getvalue()


@pytest.mark.parametrize("level", ["fast", "balanced", "best", "max"])
@pytest.mark.parametrize("threads", [1, 2])
def test_messages_keep_their_bounds(tmp_path, log, walk, level, threads):
    messages = [b"", log[:90], b"", log, walk.tobytes(), b"x", b""]
    with hufflane.open(tmp_path / "log", "w", level=level, threads=threads) as writer:
        for message in [*messages[:4], walk, *messages[5:]]:
            writer.write_message(message)
    assert messages_of(tmp_path / "log", threads=threads) == messages
    assert hufflane.decompress((tmp_path / "log").read_bytes()) == b"".join(messages)


@pytest.mark.parametrize("level", ["fast", "balanced"])
@pytest.mark.parametrize("check", ["all", "tail"])
def test_appending_drops_a_torn_message_whole_and_adds_none(tmp_path, log, level, check):
    path = tmp_path / "log"
    path.write_bytes(unfinished([b"kept", log * 4], level=level)[:-10])
    hufflane.open(path, "a", check=check).close()
    with hufflane.open(path, "a", level=level, check=check) as writer:
        assert (writer.start_position, writer.tell()) == (4, 0)
        writer.write_message(b"next")
    assert messages_of(path) == [b"kept", b"next"]


def test_a_log_that_was_only_opened_has_no_message(tmp_path):
    lent = io.BytesIO()
    for file in (tmp_path / "log", lent):
        hufflane.open(file, "a").close()
    assert messages_of(tmp_path / "log") == messages_of(io.BytesIO(lent.getvalue())) == []


def test_a_reader_finds_what_is_added_and_seeks_to_any_message(tmp_path):
    with hufflane.open(tmp_path / "log", "a") as writer, hufflane.open(tmp_path / "log") as reader:
        for message in (b"first", b"second", b"third"):
            assert reader.read_message() is None
            writer.write_message(message)
            assert reader.read_message() == message
        assert reader.seek(0, os.SEEK_END) == 16
        reader.seek(5)
        assert (reader.read(2), reader.read_message(), reader.tell()) == (b"se", b"cond", 11)
        assert reader.read_message() == b"third"


def test_checking_the_tail_reads_little_however_often_the_log_was_reopened():
    class Counted(io.BytesIO):
        count = 0

        def read(self, size=-1):
            data = super().read(size)
            self.count += len(data)
            return data

    file = Counted()
    for number in range(40):
        file.count = 0
        with hufflane.open(file, "a", level="fast", check="tail") as writer:
            assert writer.start_position == number * 300_000
            writer.write_message(os.urandom(300_000))
        assert file.count < 3 << 20


def test_a_refused_message_does_no_harm(tmp_path):
    with hufflane.open(tmp_path / "log", "w") as writer:
        with pytest.raises(TypeError):
            writer.write_message("text")
        writer.write_message(b"bytes")
    assert messages_of(tmp_path / "log") == [b"bytes"]
    with pytest.raises(ValueError, match="check is for appending"):
        hufflane.open(tmp_path / "log", "w", check="tail")


def test_dask_takes_no_unfinished_log_for_whole(tmp_path):
    (tmp_path / "log.hfl").write_bytes(unfinished([b"one\n", b"two\n"]))
    with pytest.raises(EOFError), dask.config.set(scheduler="sync"):
        hufflane.dask.read_text(str(tmp_path / "log.hfl")).compute()
