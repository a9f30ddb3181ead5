"""Byte orders and records: those that an array shows, and those that are stated."""

import ctypes
import io

import numpy as np
import pytest

import hufflane
from hufflane import compress, decompress, pack_array, unpack_array
from hufflane._hooks import fields_of

RNG = np.random.default_rng(1)
WALK = np.cumsum(RNG.integers(-90, 91, 50_000))


def size(data, **options):
    packed = compress(data, "fast", **options)
    assert decompress(packed) == np.asarray(data).tobytes()
    return len(packed)


@pytest.mark.parametrize("kind", ["i2", "u4", "i8", "f4", "f8", "c8", "M8[s]", "m8[ns]"])
def test_a_big_endian_array_is_about_as_small_as_a_native_one(kind):
    assert size(WALK.astype(">" + kind)) < 1.03 * size(WALK.astype("<" + kind))


def test_an_array_is_compressed_as_if_its_byte_order_were_stated():
    big = WALK.astype(">i4")
    assert compress(big) == compress(big.tobytes(), "fast", element_width=4, byte_order="big")
    assert size(big, byte_order="little") > 1.1 * size(big)


@pytest.mark.parametrize("align", [False, True])
def test_records_take_about_what_their_fields_do(align):
    fields = [("time", "M8[ms]"), ("flag", "u1"), ("xy", ">i4", 2), ("price", "f8"), ("tag", "S5")]
    table = np.zeros(len(WALK), np.dtype(fields, align=align))
    table["time"] = np.cumsum(RNG.integers(900, 1100, len(WALK))).astype("M8[ms]")
    table["flag"] = RNG.integers(0, 3, len(WALK))
    table["xy"] = np.stack([WALK, WALK[::-1]], axis=1)
    table["price"] = WALK / 100
    table["tag"] = b"north"
    apart = sum(size(table[name].copy()) for name, *_ in fields)
    assert size(table) < 1.1 * apart
    assert len(pack_array(table)) < 1.1 * apart
    assert (unpack_array(pack_array(table)) == table).all()


@pytest.mark.parametrize(
    ("dtype", "fields"),
    [
        ([("a", ">c8"), ("b", "<U2")], [(4, True), (4, True), (4, False), (4, False)]),
        ([("a", [("b", ">i2", (2,))]), ("c", "S0"), ("d", "i4", (0,))], [(2, True), (2, True)]),
        (
            {"names": list("abc"), "formats": [">i2", "i4", "u1"], "offsets": [6, 1, 2]},
            [(1, False), (4, False), (1, False), (2, True)],
        ),
        ("V2000", []),
        ([], []),
    ],
)
def test_the_fields_of_a_dtype_add_up_to_it(dtype, fields):
    array = np.zeros(300, dtype)
    assert fields_of(array) == fields
    assert decompress(compress(array)) == bytes(array.nbytes)


def test_records_without_a_dtype_come_back():
    class Point(ctypes.Structure):
        _fields_ = (("x", ctypes.c_int32), ("y", ctypes.c_int16))

    points = (Point * 999)(*(Point(x, -x) for x in range(999)))
    assert decompress(compress(points)) == bytes(points)


def test_many_channels_are_found_through_a_file():
    channels = np.cumsum(RNG.integers(-5, 6, (2000, 384)), axis=0) + RNG.integers(-999, 999, 384)
    channels, file = channels.astype("i2"), io.BytesIO()
    with hufflane.open(file, "wb") as writer:
        np.save(writer, channels)
    assert file.tell() < 1.05 * size(channels)


def test_a_file_can_be_told_its_layout():
    data, file = WALK.astype(">i4").tobytes(), io.BytesIO()
    with hufflane.open(file, "wb", record_width=4, byte_order="big") as writer:
        writer.write(data)
    assert file.getvalue() == compress(data, record_width=4, byte_order="big")
    with pytest.raises(ValueError, match="'little' or 'big'"):
        compress(data, byte_order=">")
    with pytest.raises(ValueError, match="at least 1 byte"):
        compress(data, record_width=0)
