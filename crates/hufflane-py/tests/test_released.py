"""Stores that release 0.2.0 wrote. They must never be changed."""

from pathlib import Path

import numpy as np
import pytest
import zarr


@pytest.mark.parametrize("name", ["zarr-2", "zarr-3"])
def test_a_zarr_store_opens_whole(name):
    group = zarr.open_group(Path(__file__).parent / "released" / name, mode="r")
    steps = np.arange(60 * 50).reshape(60, 50) ** 2 % 7 - 3
    assert (group["heights"][...] == np.cumsum(steps, axis=1).astype("i2")).all()
    assert (group["prices"][...] == np.cumsum(steps) / 100).all()
