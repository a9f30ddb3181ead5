"""Threads, forks, memory and long inputs."""

import io
import mmap
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import hufflane
from hufflane import Compressor, Decompressor, compress, decompress


def run(script):
    return subprocess.run(
        [sys.executable, "-c", script], check=True, stdout=subprocess.PIPE, text=True, timeout=120
    ).stdout


def test_the_package_imports_nothing_optional():
    loaded = run("import sys, hufflane; print(*sys.modules)").split()
    assert "hufflane._native" in loaded and not {"numpy", "zarr", "fsspec", "dask"} & set(loaded)


@pytest.mark.parametrize("job", ["compress", "decompress", "compressor", "decompressor", "file"])
def test_the_gil_is_released(job, log):
    """With forced switches put off for an hour, the other thread runs only if the call lets it."""
    packed, gate, has_run = compress(log), threading.Lock(), []
    # More than a block at the default level, which gives no output for less.
    blocks = 3 * log
    call = {
        "compress": lambda: compress(log),
        "decompress": lambda: decompress(packed),
        "compressor": lambda: Compressor().compress(blocks),
        "decompressor": lambda: Decompressor().decompress(packed),
        "file": lambda: hufflane.open(io.BytesIO(packed)).read(),
    }[job]
    gate.acquire()
    other = threading.Thread(target=lambda: has_run.append(gate.acquire()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(3600)
    try:
        other.start()
        gate.release()
        assert any(call() and has_run for _ in range(20_000))
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_no_thread_outlives_a_call_so_fork_is_safe():
    run("""
import os, time, hufflane
data = os.urandom(999) * 9000
assert hufflane.decompress(hufflane.compress(data, threads=4), threads=4) == data
# The kernel lists a thread for a moment after it has ended.
assert any(len(os.listdir("/proc/self/task")) == 1 or time.sleep(0.01) for _ in range(500))
if (child := os.fork()) == 0:
    os._exit(hufflane.decompress(hufflane.compress(data, threads=4), threads=4) != data)
assert os.waitpid(child, 0)[1] == 0
""")


def test_threads_that_share_an_object_take_turns():
    compressor, sink = Compressor(), io.BytesIO()
    pieces = [bytes([n]) * 50_000 for n in range(64)]
    with ThreadPoolExecutor(4) as pool, hufflane.open(sink, "wb") as file:
        streams = pool.map(lambda piece: compressor.compress(piece, Compressor.FLUSH_FRAME), pieces)
        assert [decompress(stream) for stream in streams] == pieces
        assert sum(pool.map(file.write, pieces)) == 64 * 50_000
    with ThreadPoolExecutor(4) as pool, hufflane.open(io.BytesIO(sink.getvalue())) as file:
        assert sorted(pool.map(file.read, [50_000] * 64)) == pieces


@pytest.mark.skipif(os.name != "posix", reason="it needs the resource module")
def test_memory_stays_flat_over_many_calls():
    before, after = run("""
import io, os, resource, hufflane
data = os.urandom(50_000) * 2
for calls in [300, 3000]:
    for _ in range(calls):
        packed = hufflane.compress(memoryview(bytearray(data))[::1], "balanced")
        hufflane.decompress(packed, out=bytearray(len(data)))
        hufflane.open(io.BytesIO(packed)).read()
        hufflane.Decompressor().decompress(hufflane.Compressor().compress(data, 2))
        try:
            hufflane.decompress(packed[:-1] + b"?")
        except hufflane.HufflaneError:
            pass
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
""").split()
    assert int(after) < 1.1 * int(before)


@pytest.mark.skipif(os.name != "posix", reason="it needs a private mapping")
def test_more_than_4_gib():
    size = (4 << 30) + 5
    data = mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE)
    data[-5:] = b"final"
    packed = compress(data)
    assert hufflane.decompressed_size(packed) == size
    with hufflane.open(io.BytesIO(packed)) as file:
        assert (file.seek(-7, io.SEEK_END), file.read()) == (size - 7, b"\0\0final")
    data[-5:] = b"other"
    assert decompress(packed, out=data)[-7:] == b"\0\0final"
