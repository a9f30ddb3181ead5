"""What releases wrote: Zarr stores by 0.2.0, and the rest by 0.3.0. None may ever be changed."""

from pathlib import Path

import h5py
import numpy as np
import pytest
import zarr

import hufflane.hdf5

RELEASED = Path(__file__).parent / "released"


def check_arrays(group):
    steps = np.arange(60 * 50).reshape(60, 50) ** 2 % 7 - 3
    assert (group["heights"][...] == np.cumsum(steps, axis=1).astype("i2")).all()
    assert (group["prices"][...] == np.cumsum(steps) / 100).all()


@pytest.mark.parametrize("name", ["zarr-2", "zarr-3"])
def test_a_zarr_store_opens_whole(name):
    check_arrays(zarr.open_group(RELEASED / name, mode="r"))


@pytest.mark.parametrize("level", ["fast", "balanced", "best"])
def test_an_hdf5_file_opens_whole(level):
    with h5py.File(RELEASED / "arrays.h5") as file:
        check_arrays(file[level])


def test_a_saved_dictionary_opens_its_streams(log):
    saved = (RELEASED / "log.dictionary").read_bytes()
    dictionary = hufflane.Dictionary(saved)
    assert dictionary.to_bytes() == saved
    with hufflane.open(RELEASED / "log.hfl", dictionary=dictionary) as file:
        assert list(file) == log.splitlines(True)[:21]
