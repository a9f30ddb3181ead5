"""The Zarr 3 and numcodecs codecs, with the real zarr and xarray."""

import json
import pickle
import subprocess
import sys

import numcodecs
import numpy as np
import pytest
import xarray as xr
import zarr
from zarr.codecs import Crc32cCodec, TransposeCodec

from hufflane import HufflaneError, compress
from hufflane.numcodecs import Hufflane
from hufflane.zarr import HufflaneCodec

LAYOUTS = {
    "plain": {"compressors": HufflaneCodec(), "chunks": (200, 300)},
    "max": {"compressors": HufflaneCodec("max", format_version=4), "chunks": (100, 150)},
    "sharded": {"compressors": HufflaneCodec("best"), "chunks": (100, 150), "shards": (200, 300)},
    "among others": {
        "compressors": [Crc32cCodec(), HufflaneCodec()],
        "filters": TransposeCodec(order=(1, 0)),
    },
    "format 2": {"compressors": Hufflane("balanced"), "zarr_format": 2, "chunks": (150, 300)},
    "format 2, Fortran": {"compressors": Hufflane(), "zarr_format": 2, "order": "F"},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_process_that_never_imported_us_reads_the_store(layout, tmp_path, grid):
    zarr.create_array(tmp_path, data=grid, **LAYOUTS[layout])
    script = f"import sys, zarr; sys.stdout.buffer.write(zarr.open({str(tmp_path)!r})[:].tobytes())"
    assert subprocess.check_output([sys.executable, "-c", script], timeout=60) == grid.tobytes()


@pytest.mark.parametrize("layout", ["plain", "sharded", "format 2"])
def test_the_width_and_the_rows_reach_the_codec(layout, tmp_path, wide_grid):
    shapes = {"chunks": (50, 1200), "shards": (100, 1200) if layout == "sharded" else None}
    stored = zarr.create_array(tmp_path, data=wide_grid, **{**LAYOUTS[layout], **shapes})
    assert stored.nbytes_stored() < len(compress(wide_grid.tobytes())) / 3


def test_the_metadata_names_the_codec(tmp_path, grid):
    entry = {"name": "hufflane", "configuration": {"level": "balanced"}}
    zarr.create_array(tmp_path, data=grid, compressors=entry)
    assert json.loads((tmp_path / "zarr.json").read_text())["codecs"][-1] == entry
    assert HufflaneCodec.from_dict({"name": "hufflane"}) == HufflaneCodec()
    assert Hufflane("best").get_config() == {"id": "hufflane", "level": "best"}
    for codec in [HufflaneCodec("best"), numcodecs.get_codec({"id": "hufflane", "level": "best"})]:
        assert pickle.loads(pickle.dumps(codec)) == codec
        with pytest.raises(ValueError, match="must be 'fast'"):
            type(codec)(level="9")


@pytest.mark.filterwarnings("ignore::zarr.errors.UnstableSpecificationWarning")
@pytest.mark.parametrize("dtype", ["T", "U3", "M8[s]", "c16", "?", ">f4"])
@pytest.mark.parametrize("shape", [(), (500,)])
def test_other_types_and_scalars(dtype, shape):
    data = np.arange(1, 1 + np.prod(shape, dtype=int)).reshape(shape).astype(dtype)
    array = zarr.create_array({}, shape=shape, dtype=data.dtype, compressors=HufflaneCodec())
    array[...] = data
    assert np.all(array[...] == data)


def test_a_chunk_decodes_to_no_more_than_its_array_allows(tmp_path, grid):
    array = zarr.create_array(tmp_path, data=grid, **LAYOUTS["plain"])
    (tmp_path / "c/0/0").write_bytes(compress(bytes(1 << 20)) * 50_000)
    with pytest.raises(HufflaneError, match="the limit of"):
        array[0, 0]


@pytest.mark.parametrize(("zarr_format", "codec"), [(3, HufflaneCodec()), (2, Hufflane())])
def test_through_xarray(zarr_format, codec, tmp_path, grid):
    dataset = xr.Dataset(
        {"height": (("y", "x"), grid)}, {"y": np.arange(400).astype("M8[D]").astype("M8[ns]")}
    )
    encoding = {name: {"compressors": [codec]} for name in ["height", "y"]}
    dataset.to_zarr(tmp_path, zarr_format=zarr_format, encoding=encoding, consolidated=False)
    read = xr.open_zarr(tmp_path, consolidated=False)
    assert read.load().identical(dataset) and read.height.encoding["compressors"] == (codec,)


def test_numcodecs_fills_out_in_memory_order(grid):
    codec = Hufflane()
    for data in [grid, np.asfortranarray(grid), grid.astype("M8[ns]")]:
        out = np.empty_like(data)
        assert codec.decode(codec.encode(data), out=out) is out and (out == data).all()
    with pytest.raises(ValueError, match="out has more"):
        codec.decode(codec.encode(b"abc"), out=bytearray(4))
