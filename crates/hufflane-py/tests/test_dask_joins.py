"""Patterns and lists give the files that were named, as they are."""

import numpy as np
import pytest

import hufflane
from hufflane.dask import read_npy, read_text


def save(path, array):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(hufflane.pack_array(array))


def test_brackets_in_the_working_folder_are_no_pattern(tmp_path, monkeypatch):
    save(tmp_path / "b[1]" / "x.hfl", np.arange(3))
    save(tmp_path / "b1" / "y.hfl", np.arange(5))
    monkeypatch.chdir(tmp_path / "b[1]")
    assert read_npy("*.hfl").shape == (3,)
    for missing in ["y.hfl", tmp_path / "b[1]" / "y.hfl"]:
        with pytest.raises(FileNotFoundError):
            read_npy(missing)


@pytest.mark.parametrize("dtype", [">i4", [("a", ">f8"), ("b", "u1")]])
def test_joining_keeps_the_byte_order(tmp_path, dtype):
    whole = np.arange(60).reshape(10, 6).astype(dtype)
    save(tmp_path / "1.hfl", whole[:4])
    save(tmp_path / "2.hfl", np.asfortranarray(whole[4:]))
    joined = read_npy(str(tmp_path / "?.hfl"), chunks="48B")
    assert joined.dtype == joined.blocks[-1, -1].compute().dtype == whole.dtype
    assert (joined.compute() == whole).all()


@pytest.mark.parametrize("read", [read_npy, read_text])
def test_a_bad_file_in_a_list_is_named(tmp_path, read):
    save(tmp_path / "1.hfl", np.arange(3))
    (tmp_path / "2.hfl").write_bytes(b"no stream")
    with pytest.raises(hufflane.HufflaneError, match=r"2\.hfl"):
        read(str(tmp_path / "?.hfl"))
