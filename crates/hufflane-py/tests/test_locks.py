"""One writer to a file at a time."""

import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import fsspec
import pytest

import hufflane
import hufflane.fsspec
from hufflane import compress, decompress

fcntl = pytest.importorskip("fcntl", reason="only Unix has these locks")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log.hfl"


def append(target, data):
    with hufflane.open(target, "a") as file:
        file.write(data)


def append_lent(path, data):
    with open(path, "a+b") as lent:
        append(lent, data)


def append_by_descriptor(path, data):
    with os.fdopen(os.open(path, os.O_RDWR), "a+b") as lent:
        append(lent, data)


def write_to_an_appending_file(path, data):
    with open(path, "ab") as lent, hufflane.open(lent, "w") as file:
        file.write(data)


def append_by_fsspec(path, data):
    with fsspec.open(str(path), "ab", compression="hufflane") as file:
        file.write(data)


@pytest.mark.parametrize("mode", ["a", "w", "x"])
@pytest.mark.parametrize("is_lent", [False, True])
@pytest.mark.parametrize(
    "second",
    [
        append,
        append_lent,
        append_by_descriptor,
        write_to_an_appending_file,
        append_by_fsspec,
        lambda path, _: hufflane.open(path, "w"),
        lambda path, _: hufflane.open(path, "at", encoding="utf-16"),
    ],
)
def test_a_second_writer_is_refused_and_changes_nothing(path, mode, is_lent, second):
    target = open(path, mode + "b") if is_lent else path
    with hufflane.open(target, mode) as first:
        first.write(b"one")
        first.flush()
        before = path.read_bytes()
        with pytest.raises(OSError, match="another writer") as caught:
            second(path, b"lost")
        assert caught.value.errno == errno.EBUSY and path.read_bytes() == before
        first.write(b"two")
    append(path, b"three")
    assert decompress(path.read_bytes()) == b"onetwothree"
    if is_lent:
        target.close()


def test_a_killed_writer_s_worker_keeps_the_log_shut_until_it_ends(path):
    script = f"""
import os, sys, hufflane
log = hufflane.open({str(path)!r}, "a")
log.write(b"one")
log.flush()
if os.fork() == 0:
    sys.stdin.read()
    os.close(log.fileno())
os._exit(0)
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as writer:
        writer.wait()
        with pytest.raises(OSError, match="another writer"):
            append(path, b"lost")
        writer.communicate()
    append(path, b"two")
    assert decompress(path.read_bytes()) == b"onetwo"


def test_a_copy_of_the_descriptor_does_not_outlast_a_writer_that_closed(path):
    with hufflane.open(path, "w") as first:
        in_a_child = os.dup(first.fileno())
    append(path, b"data")
    os.close(in_a_child)
    assert decompress(path.read_bytes()) == b"data"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lists a descriptor's locks")
@pytest.mark.parametrize("mode", ["a", "w"])
@pytest.mark.parametrize("kind", [fcntl.LOCK_EX, fcntl.LOCK_SH])
@pytest.mark.parametrize("lock", [fcntl.flock, fcntl.lockf])
def test_the_caller_s_own_lock_stays_as_it_is(path, mode, kind, lock):
    with open(path, "a+b") as lent:
        lock(lent, kind)
        info = Path(f"/proc/self/fdinfo/{lent.fileno()}")
        before = info.read_text().partition("lock:")[2]
        hufflane.open(lent, mode).close()
        assert info.read_text().partition("lock:")[2] == before != ""


def test_one_file_object_takes_one_writer_at_a_time(path):
    with open(path, "a+b") as lent, hufflane.open(lent, "a"):
        with pytest.raises(OSError, match="another writer"):
            hufflane.open(lent, "a")


def test_a_spooled_file_stays_in_memory():
    with tempfile.SpooledTemporaryFile() as lent:
        append(lent, b"data")
        assert lent.name is None


def test_the_file_is_read_back_through_the_descriptor_that_has_the_lock(path):
    path.write_bytes(compress(b"one"))
    script = f"""
import sys, hufflane
sys.addaudithook(lambda event, details: event in ("open", "fcntl.flock") and print(event))
hufflane.open({str(path)!r}, "a")
"""
    events = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "open" not in events[events.index("fcntl.flock") :]


def test_w_empties_a_file_and_devices_take_any_number_of_writers(path):
    path.write_bytes(b"x" * 999)
    with hufflane.open(path, "w"), hufflane.open(os.devnull, "w"), hufflane.open(os.devnull, "a"):
        pass
    assert path.read_bytes() == compress(b"")
