"""pack_array and unpack_array, and the warnings where bytes alone would lose something."""

import io
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest

import hufflane
from hufflane import Compressor, HufflaneError, SharedTable, compress, decompress
from hufflane.numcodecs import Hufflane

CUBE = np.arange(4 * 5 * 6).reshape(4, 5, 6)
LAYOUTS = {
    "C": lambda a: a,
    "F": np.asfortranarray,
    "rows of F": lambda a: np.asfortranarray(a)[:2],
    "strided": lambda a: a[::-1, 1::2, ::3],
    "rows of C": lambda a: a[::2],
    "permuted": lambda a: a.transpose(1, 0, 2),
    "reversed F": lambda a: np.asfortranarray(a)[::-1],
    "broadcast rows": lambda a: np.broadcast_to(a[0, 0], (3, 6)),
    "broadcast columns": lambda a: np.broadcast_to(a[0, :, :1], (5, 3)),
    "one row of F": lambda a: np.asfortranarray(a)[:1, :1],
    "0-d": lambda a: a[1, 2, 3, ...],
    "empty": lambda a: a[:, :0],
}


def saved(array, **options):
    np.lib.format.write_array(file := io.BytesIO(), array, **options)
    return file.getvalue()


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "dtype", ["?", "u1", ">i4", "f2", "c16", "g", "M8[ns]", ">m8[s]", "S3", "U3", "i2,>f8,M8[D]"]
)
def test_dtype_shape_and_order_come_back_as_numpy_saves_them(dtype, layout):
    array = LAYOUTS[layout](CUBE.astype(dtype))
    with warnings.catch_warnings(action="error"):
        packed = hufflane.pack_array(array)
    loaded = np.load(hufflane.open(io.BytesIO(packed)))
    for restored in [hufflane.unpack_array(packed), loaded]:
        assert (restored.dtype, restored.shape) == (array.dtype, array.shape)
        assert (restored == array).all() and restored.flags.fnc == array.flags.fnc
        assert restored.flags.writeable and restored.flags.aligned
    header = saved(array)[: -array.nbytes or None]
    assert hufflane.Decompressor().decompress(packed).startswith(header)


@pytest.mark.parametrize(
    "dtype",
    [
        [("温度", "f4"), ("é\\", "i1", (2, 3)), ("inner", [("a", ">u2")])],
        np.dtype("i1,f8", align=True),
        [(f"field number {n}", "u1") for n in range(4000)],
        [],
    ],
    ids=["nested", "aligned", "wide", "no fields"],
)
@pytest.mark.filterwarnings("ignore:Stored array in format")
def test_any_structure_comes_back_whoever_compressed_it(dtype):
    array = np.ones((3, 2), dtype)
    for packed in [hufflane.pack_array(array, "best"), compress(saved(array))]:
        restored = hufflane.unpack_array(packed)
        assert restored.dtype == array.dtype and np.array_equal(restored, array)


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
def test_a_npy_file_in_any_streams_is_read(version, grid):
    plain = saved(grid.T, version=version)
    packed = compress(plain[:5]) + compress(plain[5:999], "balanced") + compress(plain[999:])
    assert np.array_equal(hufflane.unpack_array(bytearray(packed)), grid.T)


def test_a_header_with_no_padding_still_gives_an_aligned_array():
    text = b"{'descr':'<f8','fortran_order':False,'shape':(2,)} \n"
    plain = b"\x93NUMPY\1\0" + bytes([len(text), 0]) + text + np.array([1.5, 2], "<f8").tobytes()
    restored = hufflane.unpack_array(compress(plain))
    assert restored.tolist() == [1.5, 2] and restored.flags.aligned


@pytest.mark.parametrize("level", [None, "balanced"])
def test_packing_costs_only_the_header(level, grid, walk):
    records = np.rec.fromarrays([walk, walk / 8])
    for array in [grid, grid.T, grid.astype("c8"), walk, walk.astype("M8[s]"), records]:
        alone = compress(array, level or "fast")
        assert len(hufflane.pack_array(array, level)) < len(alone) + 160


def test_neither_way_copies_the_elements(walk):
    big = np.tile(walk, 20)
    tracemalloc.start()
    packed = hufflane.pack_array(big)
    packing = tracemalloc.get_traced_memory()[1]
    hufflane.unpack_array(packed)
    unpacking = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert packing < big.nbytes / 4 and unpacking < 1.25 * big.nbytes


def test_a_frame_s_values_come_back():
    values = pd.DataFrame(np.arange(60.0).reshape(10, 6)).to_numpy()[:4]
    assert np.array_equal(hufflane.unpack_array(hufflane.pack_array(values)), values)


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (np.array([{}]), "references to objects"),
        (np.zeros(2, "i4,O"), "references to objects"),
        (np.array(["a"], "T"), "references to objects"),
        (np.ma.array([1, 2], mask=[0, 1]), "mask"),
        (np.zeros(2, "i4,f8")[["f1", "f0"]], "cannot describe"),
    ],
)
def test_what_npy_cannot_keep_is_refused(array, words):
    with pytest.raises(TypeError, match=words):
        hufflane.pack_array(array)


@pytest.mark.parametrize(
    ("plain", "words"),
    [
        (b"", "no .npy file"),
        (CUBE.tobytes(), "no .npy file"),
        (b"\x93NUMPY\4\0", "version 4.0"),
        (saved(CUBE)[:9], "inside its .npy header"),
        (saved(CUBE)[:99], "inside its .npy header"),
        (saved(CUBE)[:-1], "takes 960 bytes, and 959 follow"),
        (saved(CUBE) * 2, "takes 960 bytes, and 2048 follow"),
        (saved(CUBE).replace(b"}", b"("), "header is invalid"),
        (saved(CUBE).replace(b"4, 5, 6", b"-4,-5,6"), "its shape is"),
        (saved(np.array([{}])), "pickled"),
        (b"\x93NUMPY\2\0\0\0\x20\0" + bytes(2 << 20), "the limit is"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_one_plain_array_is_refused(plain, words):
    with pytest.raises(ValueError, match=words):
        hufflane.unpack_array(compress(plain))


def test_every_cut_of_a_packed_array_is_an_error():
    packed = hufflane.pack_array(CUBE)
    for end in range(len(packed)):
        with pytest.raises(HufflaneError):
            hufflane.unpack_array(packed[:end])


def write_to_file(data):
    with hufflane.open(sink := io.BytesIO(), "wb") as file:
        file.write(data)
    return sink.getvalue()


COMPRESSORS = {
    "compress": lambda data: compress(data),
    "Compressor": lambda data: Compressor().compress(data, Compressor.FLUSH_FRAME),
    "write": write_to_file,
    "numcodecs": lambda data: Hufflane().encode(data),
}


@pytest.mark.parametrize("entry", COMPRESSORS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_there_is_a_warning_just_where_empty_like_would_scramble(layout, entry):
    array = LAYOUTS[layout](CUBE)
    with warnings.catch_warnings(record=True, action="always") as caught:
        plain = decompress(COMPRESSORS[entry](array))
    assert plain == array.tobytes("A")
    like = np.empty_like(array)
    like.ravel("K")[:] = np.frombuffer(plain, array.dtype)
    assert len(caught) == (0 if np.array_equal(like, array) else 1)
    assert all("pack_array" in str(w.message) and w.filename == __file__ for w in caught)


@pytest.mark.parametrize(
    "entry",
    [*COMPRESSORS.values(), lambda data: SharedTable.train([data])],
    ids=[*COMPRESSORS, "train"],
)
@pytest.mark.parametrize("dtype", ["f8", "M8[s]", "i2,f4"])
def test_a_mask_that_hides_something_is_not_dropped_in_silence(entry, dtype):
    array = np.ma.array(CUBE.astype(dtype))
    with warnings.catch_warnings(action="error"):
        assert entry(array) == entry(array.data)
    array[1, 2, 3] = np.ma.masked
    with pytest.warns(UserWarning, match="mask is dropped"):
        assert entry(array) == entry(array.data)
