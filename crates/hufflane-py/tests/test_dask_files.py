"""How hufflane.dask treats names, older files, chunks, masks and text."""

import os
import random
import stat
import subprocess
import sys

import dask
import dask.array as da
import dask.bag as db
import fsspec
import numpy as np
import pytest

import hufflane
from hufflane import compress, decompress
from hufflane.dask import read_array, read_text, write_array, write_text

posix = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX's modes and links")
COUNTS = da.arange(100, chunks=30)
WRITERS = [
    lambda path: write_array(da.from_array(np.frombuffer(b"new\n", "u1"), chunks=2), path),
    lambda path: write_text(db.from_sequence(["new"]), path),
]


@pytest.fixture(autouse=True)
def here():
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("is_local", [False, pytest.param(True, marks=posix)])
@pytest.mark.parametrize("name", ["run[1].hfl", "why?.hfl", "*.hfl", "run[1]/a.hfl", "a" * 250])
def test_a_name_is_never_a_pattern(name, is_local, write, tmp_path):
    root = f"{'file' if is_local else 'memory'}://{tmp_path.as_posix()}"
    system, folder = fsspec.url_to_fs(root)
    others = {f"{folder}/{other}" for other in ["run1.hfl", "whyx.hfl", "run1/a.hfl"]}
    system.makedirs(f"{folder}/run1")
    for other in others:
        system.pipe_file(other, b"other")
    for _ in range(2):
        write(f"{root}/{name}")
    assert read_text(f"{root}/{name}").compute() == ["new\n"]
    assert set(system.find(folder)) == others | {f"{folder}/{name}"}
    assert not [path for path in system.find(folder, withdirs=True) if "parts-" in path]
    assert all(system.cat_file(other) == b"other" for other in others)


@posix
@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_a_link_s_target_is_replaced_and_keeps_its_mode(mode, write, tmp_path):
    target, link = tmp_path / "target.hfl", tmp_path / "link.hfl"
    link.symlink_to("target.hfl")
    for _ in range(2):
        write(link)
        assert link.is_symlink() and decompress(target.read_bytes()) == b"new\n"
        target.write_bytes(b"old")
    target.chmod(mode)
    write(link)
    assert stat.S_IMODE(target.stat().st_mode) == mode
    assert sorted(os.listdir(tmp_path)) == ["link.hfl", "target.hfl"]


@posix
def test_the_parts_of_a_private_file_are_private(tmp_path):
    (path := tmp_path / "a.hfl").touch(0o600)

    def folder_modes(_):
        return [oct(stat.S_IMODE(p.stat().st_mode)) for p in tmp_path.iterdir() if p.is_dir()]

    write_text(db.from_sequence([0]).map_partitions(folder_modes), path)
    assert decompress(path.read_bytes()) == b"0o700\n"


@posix
def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with pytest.raises(OSError, match="not a regular file"):
        write_array(COUNTS, path)
    assert path.is_fifo() and os.listdir(tmp_path) == ["pipe"]


def test_masked_values_are_refused_even_where_dask_does_not_know_of_them(tmp_path):
    path = tmp_path / "a.hfl"
    write_array(da.ma.masked_less(COUNTS, 0), path)
    hidden = COUNTS.map_blocks(np.ma.masked_equal, 99, meta=np.empty(0, COUNTS.dtype))
    for array in [da.ma.masked_equal(COUNTS, 99), hidden]:
        with pytest.raises(TypeError, match="mask"):
            write_array(array, path)
    assert (read_array(path, COUNTS.dtype).compute() == np.arange(100)).all()


@pytest.mark.parametrize("most_crossed", [0, 1 << 30], ids=["through the folder", "in memory"])
def test_any_chunks_are_written_in_c_order(most_crossed, tmp_path, monkeypatch):
    rng, path = random.Random(1), tmp_path / "a.hfl"
    monkeypatch.setattr("hufflane.dask._runs._MOST_CROSSED_BYTES", most_crossed)
    for _ in range(40):
        monkeypatch.setattr("hufflane.dask._runs._RUN_BYTES", rng.choice([40, 200, 9999]))
        shape = [rng.choice([0, 1, 3, 4, 5, 6, 7]) for _ in range(rng.randrange(4))]
        dtype = rng.choice([">i4", "M8[s]", "i2,f4"])
        array = np.arange(np.prod(shape, dtype=int)).reshape(shape).astype(dtype, "F")
        write_array(da.from_array(array, chunks=[rng.randint(2, 5) for _ in shape]), path)
        assert decompress(path.read_bytes()) == array.tobytes()
    write_array(da.from_array(np.eye(4), chunks=((1, 0, 3), (0, 2, 2, 0))), path)
    assert decompress(path.read_bytes()) == np.eye(4).tobytes()
    assert os.listdir(tmp_path) == ["a.hfl"]


@pytest.mark.parametrize(
    ("shape", "chunks"), [((2, 4000, 5000), (1, 500, 500)), ((8000, 5000), (8000, 100))]
)
def test_small_chunks_are_written_in_little_memory(shape, chunks, tmp_path):
    script = f"""
import tracemalloc, dask, dask.array as da
from hufflane.dask import write_array
array = da.ones({shape}, chunks={chunks}) + 1
tracemalloc.start()
with dask.config.set(num_workers=2):
    write_array(array, "a.hfl")
print(tracemalloc.get_traced_memory()[1] / array.nbytes)
"""
    assert float(subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path)) < 0.5


def test_lines_end_where_they_do_for_open(tmp_path):
    rng, path = random.Random(1), tmp_path / "a.hfl"
    for ending in ["", "\r", "\r\n", "last"]:
        text = "".join(rng.choices(["\r", "\n", "\r\n", "é", "\x0c\u2028", "long" * 9], k=60))
        path.write_bytes(compress((text + ending).encode(), block_size=64))
        with hufflane.open(path, "rt", encoding="utf-8") as file:
            expected = list(file)
        for size in [1, 2, 3, 7, 10_000]:
            lines = read_text(path, size).compute()
            assert [line.replace("\r\n", "\n") for line in lines] == expected


@pytest.mark.parametrize(
    ("encoding", "data"),
    [
        ("iso2022_kr", "한글\n둘째 줄\n셋째\n".encode("iso2022_kr")),
        ("ISO-2022-JP", b"\x1b$BF|\nK\\\n8l\x1b(B\n"),
        ("hz", b"one~\n line\n~{<:Ky~}\n"),
        ("utf-7", b"a+AAoA6Q-\nb\n"),
        ("utf-8-sig", "one\n\ufefftwo\n".encode("utf-8-sig")),
        ("shift_jis", "日本\n語\n".encode("shift_jis")),
    ],
)
def test_an_encoding_with_state_reads_as_it_does_for_open(encoding, data, tmp_path):
    (path := tmp_path / "a.hfl").write_bytes(compress(data))
    with hufflane.open(path, "rt", encoding=encoding) as file:
        expected = list(file)
    for size in [1, 5, 999]:
        assert read_text(path, size, encoding=encoding).compute() == expected
