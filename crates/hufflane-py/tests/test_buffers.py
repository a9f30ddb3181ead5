"""compress and decompress."""

import array
import mmap
import pickle
import random
import tracemalloc

import numpy as np
import pytest

import hufflane
from hufflane import HufflaneError, SharedTable, compress, decompress


@pytest.mark.parametrize("level", ["fast", "balanced", "best", "max"])
@pytest.mark.parametrize("threads", [1, 2, 0])
def test_levels_and_threads_come_back_and_threads_change_nothing(level, threads, log):
    for data in [b"", b"a", log, log * 12 if level == "fast" else log[:999]]:
        packed = compress(data, level, threads=threads)
        assert packed == compress(data, level=level)
        assert decompress(packed, threads=threads) == data
        assert hufflane.decompressed_size(packed) == len(data)


def test_the_bytes_do_not_depend_on_how_a_long_input_is_stepped_through(log):
    for options in [{}, {"block_size": 100_000}]:
        data = (log * 30)[: 8 << 20]
        assert compress(data, **options) == compress(data, threads=2, **options)


def test_any_buffer_is_taken(walk):
    raw = walk.tobytes()
    mapped = mmap.mmap(-1, len(raw))
    mapped.write(raw)
    for data in [
        bytearray(raw),
        memoryview(raw),
        pickle.PickleBuffer(walk),
        mapped,
        array.array("i", raw),
    ]:
        assert decompress(compress(data)) == raw
    packed = compress(raw)
    for data in [
        bytearray(packed),
        memoryview(packed),
        np.frombuffer(packed, "u1"),
        np.repeat(bytearray(packed), 2)[::2],
    ]:
        assert decompress(data) == raw


@pytest.mark.parametrize(
    "dtype", ["?", "u1", ">i2", "f2", "c8", "c16", "g", "M8[ns]", "m8[s]", "S3", "U2", "i2,f8"]
)
def test_every_item_type_comes_back(dtype):
    data = np.arange(6000).reshape(20, 300).astype(dtype)
    out = np.empty_like(data)
    assert decompress(compress(data), out=out) is out
    assert out.tobytes() == data.tobytes()


def test_scalars_and_empty_arrays():
    for data in [np.float64(1.5), np.array(7), np.empty((0, 3)), np.empty(0, "i2")]:
        assert decompress(compress(data)) == data.tobytes()


def test_fortran_arrays_go_in_memory_order_and_strided_ones_in_c_order(grid):
    columns = np.asfortranarray(grid)
    assert decompress(compress(columns)) == grid.tobytes("F")
    assert (decompress(compress(columns), out=np.empty_like(columns)) == grid).all()
    for strided in [grid[::2, 1::3], grid[::-1], columns[::2]]:
        assert decompress(compress(strided)) == strided.tobytes("C")


def test_an_array_s_width_and_rows_are_passed_on(wide_grid):
    grid = wide_grid
    told = compress(grid.tobytes(), element_width=2, row_length=1200)
    assert compress(grid) == told == compress(grid.T) == compress(grid.reshape(50, 400, 3))
    assert len(told) < len(compress(grid.tobytes())) / 4


def test_contiguous_input_is_not_copied_and_never_changed(walk):
    big = np.tile(walk, 20)
    before = big.copy()
    tracemalloc.start()
    packed = compress(big)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * len(packed) < big.nbytes / 4
    assert (big == before).all()


def test_out_must_be_writable_contiguous_apart_and_fit(walk):
    packed = compress(walk)
    frozen = walk.copy()
    frozen.flags.writeable = False
    for out in [bytes(walk.nbytes), frozen]:
        with pytest.raises(TypeError, match="read-only"):
            decompress(packed, out=out)
    with pytest.raises(ValueError, match="not contiguous"):
        decompress(packed, out=np.empty(2 * walk.size, "i4")[::2])
    both = bytearray(packed + bytes(walk.nbytes))
    with pytest.raises(ValueError, match="overlaps"):
        decompress(memoryview(both)[: len(packed)], out=both)
    with pytest.raises(HufflaneError, match="decodes to 600000 bytes"):
        decompress(packed, out=bytearray(9))
    with pytest.raises(ValueError, match="the array has 600004"):
        decompress(packed, out=np.empty(walk.size + 1, "i4"))
    assert decompress(packed, out=both) == walk.tobytes()


def test_max_output_stops_a_bomb_before_it_is_allocated():
    bomb = compress(bytes(1 << 20)) * 100_000
    with pytest.raises(HufflaneError, match="the limit of 1000 bytes") as caught:
        decompress(bomb, max_output=1000)
    assert (caught.value.cause, caught.value.offset) == ("output-limit", 3)
    assert decompress(compress(b"abc"), max_output=3) == b"abc"


def test_all_streams_are_read_and_a_cut_or_junk_is_an_error():
    packed = compress(b"one ") + compress(b"") + compress(b"two")
    assert decompress(packed) == b"one two"
    for data, cause, offset in [
        (b"", "truncated", 0),
        (packed[:-1], "truncated", len(packed) - 1),
        (packed + b"x", "trailing-data", len(packed)),
        (packed[:-1] + b"x", "checksum", len(packed) - 9),
        (b"\x1f\x8b\x08", "not-hufflane", 0),
    ]:
        with pytest.raises(HufflaneError, match=f"at byte {offset}: ") as caught:
            decompress(data)
        assert (caught.value.cause, caught.value.offset) == (cause, offset)


def test_damage_gives_the_data_or_our_error(walk, log):
    rng = random.Random(1)
    for data, level in [(walk[:2000].tobytes(), "fast"), (log[:9000], "balanced")]:
        for _ in range(2000):
            packed = bytearray(compress(data, level))
            packed[rng.randrange(len(packed))] ^= 1 << rng.randrange(8)
            try:
                assert decompress(packed) == data
            except HufflaneError as error:
                assert 0 <= error.offset <= len(packed)


@pytest.mark.parametrize(
    "data", ["text", 5, None, [1], np.array([{}]), np.array(["a"], "T"), np.zeros(2, "i4,O")]
)
def test_a_wrong_type_is_a_type_error(data):
    for call in [compress, decompress, hufflane.decompressed_size]:
        with pytest.raises(TypeError):
            call(data)


@pytest.mark.parametrize(
    "options",
    [
        {"level": "quick"},
        {"threads": -1},
        {"element_width": 3},
        {"row_length": -1},
        {"block_size": 1},
        {"format_version": 5},
    ],
)
def test_a_wrong_value_is_a_value_error(options):
    with pytest.raises(ValueError):
        compress(b"", **options)


def test_shared_tables_and_format_1(log):
    table = SharedTable.train(log.splitlines())
    packed = compress(log[:90], table=table)
    assert len(packed) < len(compress(log[:90]))
    assert decompress(packed, table=SharedTable(table.to_bytes())) == log[:90]
    with pytest.raises(HufflaneError, match=f"needs shared table {table.id:04x}"):
        decompress(packed)
    with pytest.raises(HufflaneError, match="not a saved"):
        SharedTable(b"junk")
    assert compress(log, format_version=1)[:3] == b"\xb7\x4c\x01"


def test_errors_and_tables_can_be_pickled(log):
    table = SharedTable.train([log])
    assert pickle.loads(pickle.dumps(table)) == table
    with pytest.raises(HufflaneError) as caught:
        decompress(b"junk data")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy), copy.cause, copy.offset) == (
        HufflaneError,
        str(caught.value),
        "not-hufflane",
        0,
    )
