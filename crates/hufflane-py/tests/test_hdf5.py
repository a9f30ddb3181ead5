"""The HDF5 filter, through h5py's and netCDF4's own copies of HDF5."""

import os
import subprocess
import sys

import h5py
import numpy as np
import pytest

import hufflane
from hufflane.hdf5 import FILTER_ID, PLUGIN_PATH, Filter

WALK = np.cumsum(np.random.default_rng(1).integers(-9, 10, 300_000)).reshape(500, 600)
RECORDS = np.rec.fromarrays([WALK, WALK / 100, WALK % 3], [("a", ">i4"), ("b", "f8"), ("c", "u1")])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.h5"


def write(path, data, **options):
    with h5py.File(path, "w") as file:
        return file.create_dataset("x", data=data, **options).id.get_storage_size()


def read(path, part=...):
    with h5py.File(path) as file:
        return file["x"][part]


def python(code, **environment):
    environment = {**os.environ, **environment}
    return subprocess.run([sys.executable, *code], env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("level", ["fast", "balanced", "best", "max"])
@pytest.mark.parametrize("data", [WALK.astype("i2"), (WALK / 100).astype(">f4"), RECORDS])
def test_partial_chunks_of_any_type_come_back_and_beat_gzip(path, data, level):
    gzip = write(path, data, chunks=(170, 600), compression="gzip", shuffle=True)
    assert write(path, data, chunks=(170, 600), fletcher32=True, **Filter(level)) < 0.8 * gzip
    assert read(path).tobytes() == data.tobytes()


def test_chunks_can_be_appended_to_and_overwritten(path):
    write(path, WALK[:3], chunks=(64, 250), maxshape=(None, 600), **Filter())
    for start in range(3, 500, 71):
        with h5py.File(path, "a") as file:
            file["x"].resize(start + 71, axis=0)
            file["x"][start - 1 :] = WALK[start - 1 : start + 71]
    assert (read(path) == WALK).all()


@pytest.mark.parametrize(("number", "level"), [(None, "fast"), (2, "best"), (3, "max")])
def test_a_chunk_is_an_ordinary_stream_at_the_level_of_its_parameter(path, number, level):
    options = {} if number is None else {"compression_opts": (number,)}
    noise = np.frombuffer(np.random.default_rng(2).bytes(999), "u1")
    for data in [WALK, noise, noise[:1]]:
        write(path, data, chunks=data.shape, compression=FILTER_ID, **options)
        with h5py.File(path) as file:
            _, stream = file["x"].id.read_direct_chunk((0,) * data.ndim)
        assert stream == hufflane.compress(data.tobytes(), level, format_version=3)


def flipped(stream):
    return stream[:99] + bytes([stream[99] ^ 1]) + stream[100:]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (flipped, "at byte 3"),
        (lambda stream: stream[:-1], "ends"),
        (lambda stream: b"\x1f\x8b\x08" + stream, "gzip"),
        (lambda _: hufflane.compress(bytes(1 << 20), "balanced") * 4096, "limit"),
        (lambda _: hufflane.compress(b""), "empty"),
    ],
)
def test_a_bad_chunk_fails_its_own_read_with_the_cause(path, capfd, damage, cause):
    write(path, WALK, chunks=(10, 600), **Filter())
    with h5py.File(path, "a") as file:
        file["x"].id.write_direct_chunk((0, 0), damage(file["x"].id.read_direct_chunk((0, 0))[1]))
    with pytest.raises(OSError, match="filter"):
        read(path)
    assert cause in capfd.readouterr().err.partition("hufflane: an HDF5 chunk cannot be read")[2]
    assert (read(path, np.s_[10:]) == WALK[10:]).all()


def test_a_wrong_level_is_refused_or_named(path, capfd):
    with pytest.raises(ValueError, match="'fast', 'balanced' or 'best'"):
        Filter("quick")
    # h5py makes every filter optional, so HDF5 would store a chunk that failed as it is.
    size = write(path, WALK, **Filter("best"))
    assert write(path, WALK, compression=FILTER_ID, compression_opts=(9,)) == size
    assert capfd.readouterr().err.count("must be 0 (fast)") == 1
    assert (read(path) == WALK).all()


def test_another_process_needs_the_import_the_call_or_the_folder(path):
    write(path, WALK, **Filter())
    with_h5py = f"import h5py; print(h5py.File({str(path)!r})['x'][-1, -1])"
    with_xarray = (
        f"import xarray; print(int(xarray.open_dataset({str(path)!r}, engine='netcdf4').x[-1, -1]))"
    )
    folder, last = python(["-m", "hufflane.hdf5"]).stdout.strip(), f"{WALK[-1, -1]}\n"
    assert folder == PLUGIN_PATH
    for code, step in [(with_h5py, ""), (with_xarray, "hufflane.hdf5.enable_netcdf4();")]:
        assert python(["-c", code]).returncode == 1
        assert python(["-c", f"import hufflane.hdf5; {step} {code}"]).stdout == last
        assert python(["-c", code], HDF5_PLUGIN_PATH=folder).stdout == last


def test_a_filter_can_be_given_as_the_compression(path):
    size = write(path, WALK, compression=Filter("best"))
    assert size == write(path, WALK, **Filter("best")) < WALK.nbytes / 8


@pytest.mark.parametrize(
    "change",
    [
        "netCDF4.set_plugin_path([*netCDF4.get_plugin_path(), '.'])",
        "netCDF4.set_plugin_path('.'); enable_netcdf4()",
        "netCDF4.set_plugin_path('.'); netCDF4.__has_plugin_path__ = 0; enable_netcdf4()",
    ],
)
def test_netcdf4_s_plugin_path_can_be_changed(path, change):
    write(path, WALK, **Filter())
    code = f"""
import netCDF4
from hufflane.hdf5 import enable_netcdf4
enable_netcdf4()
{change}
print(netCDF4.Dataset({str(path)!r})["x"][-1, -1])
"""
    assert python(["-c", code]).stdout == f"{WALK[-1, -1]}\n"
