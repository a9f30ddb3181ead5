"""Python's exit, leaks, and running out of memory."""

import gc
import io
import subprocess
import sys
import tracemalloc
import weakref

import pytest

import hufflane
from hufflane import compress, decompress


def run(script):
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize(
    "job",
    [
        "hufflane.open(Slow(packed)).read()",
        "hufflane.open(Slow(packed)).seek(0, 2)",
        "hufflane.open(Slow(), 'wb').write(bytes(9 << 20))",
        "hufflane.SharedTable.train(iter(stall, 0))",
        "started.set(); any(not hufflane.decompress(packed) for _ in iter(int, 1))",
    ],
)
def test_a_daemon_thread_at_work_does_not_crash_the_exit(job):
    """The thread asks for the GIL again and again, while a finaliser holds up the exit."""
    run(f"""
import io, sys, threading, time, hufflane
packed, started = hufflane.compress(bytes(range(256)) * 9000), threading.Event()
def stall(*_):
    started.set()
    while True:
        time.sleep(0.001)
class Slow(io.BytesIO):
    read = write = stall
class Lingers:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
def work():
    {job}
sys.modules["lingers"] = Lingers()
threading.Thread(target=work, daemon=True).start()
started.wait()
""")


def test_a_finaliser_can_read_seek_write_and_meet_errors_at_exit():
    printed = run("""
import io, hufflane
class Last:
    def __del__(self):
        with hufflane.open(sink := io.BytesIO(), "wb") as file:
            file.write(b"last words")
        with hufflane.open(io.BytesIO(sink.getvalue())) as file:
            print(file.seek(5), file.read())
        try:
            hufflane.decompress(b"junk")
        except hufflane.HufflaneError as error:
            print(error.cause)
last = Last()
""")
    assert printed == "5 b'words'\nnot-hufflane\n"


def test_a_source_that_holds_its_own_reader_is_collected():
    class Source(io.BytesIO):
        pass

    source = Source(compress(b"data"))
    source.reader = hufflane.open(source)
    assert source.reader.seek(1) == 1 and source.reader.read(2) == b"at"
    reference = weakref.ref(source)
    del source
    gc.collect()
    assert reference() is None


def test_a_longer_out_leaks_nothing():
    packed, out = compress(bytes(1000)), bytearray(2000)
    tracemalloc.start()
    for _ in range(5000):
        decompress(packed, out=out)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 5000


SHORT_OF_MEMORY = """
import io, os, resource, hufflane, numpy as np
def limit(spare):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + spare if spare else -1, -1))
def raises(kind, call):
    try:
        call()
    except kind:
        return True
noise, zeros = os.urandom(1 << 20) * 64, hufflane.compress(bytes(64 << 20))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
@pytest.mark.parametrize(
    ("setup", "call", "afterwards"),
    [
        ("", "hufflane.compress(noise)", "hufflane.compress(noise)"),
        ("", "hufflane.compress(memoryview(noise)[::2])", "hufflane.compress(noise)"),
        ("", "hufflane.decompress(zeros)", "hufflane.decompress(zeros)"),
        ("", "hufflane.pack_array(np.frombuffer(noise))", "hufflane.compress(noise)"),
        ("s = [b'a'] * 500_000", "hufflane.SharedTable.train(s)", "hufflane.SharedTable.train(s)"),
        ("c = hufflane.Compressor()", "c.compress(noise)", "raises(OSError, c.flush)"),
        (
            "d = hufflane.Decompressor(); packed = hufflane.compress(noise)",
            "d.decompress(packed)",
            "raises(OSError, lambda: d.decompress(b''))",
        ),
        (
            "d = hufflane.Decompressor()",
            "d.decompress(zeros)",
            "raises(OSError, lambda: d.decompress(b'')) and not d.eof",
        ),
        (
            "d = hufflane.Decompressor(); d.decompress(hufflane.compress(b'') + noise)",
            "d.unused_data",
            "d.unused_data == noise",
        ),
        ("f = hufflane.open(io.BytesIO(zeros))", "f.readline()", "len(f.read()) == 64 << 20"),
        (
            "f = hufflane.open(io.BytesIO(zeros))",
            "f.read()",
            "raises(OSError, f.read) and f.seek(0) == 0 and len(f.read()) == 64 << 20",
        ),
    ],
)
def test_no_memory_is_a_memory_error_and_never_a_silent_gap(setup, call, afterwards):
    run(f"""{SHORT_OF_MEMORY}
{setup}
limit(16 << 20)
assert raises(MemoryError, lambda: {call})
limit(None)
assert {afterwards}
""")


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_a_large_write_needs_little_memory_even_if_it_is_strided():
    run(f"""{SHORT_OF_MEMORY}
limit(16 << 20)
with hufflane.open(os.devnull, "wb") as file:
    assert file.write(noise) == 2 * file.write(np.frombuffer(noise)[::2])
""")
