"""read_npy, and the readers on several files."""

import io

import dask
import numpy as np
import pytest

import hufflane
from hufflane import compress, pack_array
from hufflane.dask import read_array, read_npy, read_text

CUBE = np.arange(7 * 8 * 9).reshape(7, 8, 9).astype(">i4")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with dask.config.set(scheduler="synchronous"):
        yield


def save(name, packed):
    with open(name, "wb") as file:
        file.write(packed)
    return name


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("chunks", ["auto", "100B", "1B", 3, (2, -1, -1), (1, 3, 9), {2: 4}, -1])
def test_any_chunks_give_the_array(order, chunks):
    array = read_npy(save("a.hfl", pack_array(CUBE.copy(order))), chunks)
    assert (array.dtype, array.shape) == (CUBE.dtype, CUBE.shape)
    assert (array.compute() == CUBE).all()
    if isinstance(chunks, str):
        assert np.prod(array.chunksize) <= {"auto": CUBE.size, "100B": 25, "1B": 1}[chunks]
    else:
        assert array.chunks == dask.array.from_array(CUBE, chunks).chunks


@pytest.mark.parametrize(
    "array",
    [np.array(2.5), CUBE[:, :0], CUBE.astype("M8[s]"), np.rec.fromarrays([CUBE, CUBE / 2])],
)
def test_odd_arrays_come_back(array):
    with hufflane.open("a.hfl", "wb") as file:
        np.save(file, array)
    for chunks in ["auto", 2]:
        restored = read_npy("a.hfl", chunks).compute()
        assert (restored.dtype, restored.shape) == (array.dtype, array.shape)
        assert restored.tobytes() == array.tobytes()


def test_a_task_reads_only_its_share():
    noise = np.random.default_rng(1).integers(0, 256, (40, 100_000), "u1")
    array = read_npy(save("a.hfl", pack_array(noise)), (10, -1))
    with open("a.hfl", "r+b") as file:
        for place in [500_000, 3_500_000]:
            file.seek(place)
            file.write(b"damage")
    assert (array[10:30].compute() == noise[10:30]).all()
    with pytest.raises(hufflane.HufflaneError):
        array[30:].compute()


def test_what_is_no_plain_array_is_refused_by_name():
    pickled, whole = io.BytesIO(), hufflane.decompress(pack_array(CUBE))
    np.save(pickled, np.array([None]))
    for data, cause in [
        (b"", "no .npy file"),
        (b"plain text, and enough of it", "no .npy file"),
        (whole[:20], "inside its .npy header"),
        (whole[:-4], "takes 2016 bytes, and 2012 follow"),
        (pickled.getvalue(), "pickled"),
    ]:
        with pytest.raises(ValueError, match=f"a.hfl: .*{cause}"):
            read_npy(save("a.hfl", compress(data)))


def test_read_array_warns_of_a_header_that_it_takes_for_data():
    save("a.hfl", pack_array(CUBE))
    with pytest.warns(UserWarning, match="use read_npy") as warned:
        assert read_array("a.hfl", ">i4").size == CUBE.size + 32
    assert warned[0].filename == __file__


def test_lists_and_patterns_are_read_in_order():
    for number in [2, 0, 1]:
        save(f"{number}.npy.hfl", pack_array(CUBE[3 * number : 3 * number + 3]))
        save(f"{number}.txt.hfl", compress(b"line %d\n" % number))
    assert (read_npy("*.npy.hfl").compute() == CUBE).all()
    assert (read_array("?.npy.hfl", ">i4", offset=128).compute() == CUBE.ravel()).all()
    lines = read_text(["2.txt.hfl", "[01].txt.hfl", "2.txt.hfl"]).compute()
    assert lines == ["line 2\n", "line 0\n", "line 1\n", "line 2\n"]
    assert read_text(save("[01].txt.hfl", compress(b"its name"))).compute() == ["its name"]

    with pytest.raises(FileNotFoundError, match="no file matches"):
        read_text("*.csv")
    with pytest.raises(ValueError, match="empty"):
        read_text([])
    with pytest.raises(ValueError, match=r"3\.npy\.hfl has the dtype float32"):
        read_npy(["0.npy.hfl", save("3.npy.hfl", pack_array(CUBE.astype("f4")))])
