"""The HDF5 filter. Importing this module lets h5py read and write with it.

`python -m hufflane.hdf5` prints the folder to put in HDF5_PLUGIN_PATH for any other program.
"""

import ctypes
import functools
import importlib
import importlib.util
import os
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, get_args

from ._types import Level, check_format_version, check_level

__all__ = ["FILTER_ID", "PLUGIN_PATH", "Filter", "enable_netcdf4"]

FILTER_ID = 46924
PLUGIN_PATH = os.path.join(os.path.dirname(__file__), "plugin")


if not TYPE_CHECKING and importlib.util.find_spec("h5py"):
    # By this class h5py also knows a filter that is given as `compression=`.
    _Keywords = importlib.import_module("h5py").filters.FilterRefBase
else:
    _Keywords = Mapping[str, Any]


class Filter(_Keywords):
    """The keywords that make h5py compress a dataset: `create_dataset(..., **Filter())`.

    The dataset keeps its `format_version`. Without one it gets format 3, which Hufflane 0.3 reads.
    """

    def __init__(self, level: Level = "fast", format_version: int | None = None) -> None:
        check_level(level)
        check_format_version(format_version)
        self.level, self.format_version = level, format_version
        version = () if format_version is None else (format_version,)
        self.filter_id, self.filter_options = FILTER_ID, (get_args(Level).index(level), *version)

    def _keywords(self) -> dict[str, Any]:
        return {"compression": self.filter_id, "compression_opts": self.filter_options}

    def __getitem__(self, keyword: str) -> Any:
        return self._keywords()[keyword]

    def __iter__(self) -> Iterator[str]:
        return iter(self._keywords())

    def __len__(self) -> int:
        return len(self._keywords())

    def __repr__(self) -> str:
        version = "" if self.format_version is None else f", format_version={self.format_version}"
        return f"Filter(level={self.level!r}{version})"


def enable_netcdf4() -> None:
    """Lets netCDF4, and so xarray, read with the filter. Call it before a file is opened.

    It adds a folder to `netCDF4.get_plugin_path()`, so call it again if you replace that list.
    """
    netcdf4 = importlib.import_module("netCDF4")
    if not getattr(netcdf4, "__has_plugin_path__", False):
        _prepend_inside_netcdf4()
    elif PLUGIN_PATH not in (folders := netcdf4.get_plugin_path()):
        netcdf4.set_plugin_path([PLUGIN_PATH, *folders])


@functools.cache
def _prepend_inside_netcdf4() -> None:
    """For a netCDF4 that keeps no list of its own."""
    # Its wheel has an HDF5 of its own, whose functions are found through the module that links it.
    library = ctypes.CDLL(importlib.import_module("netCDF4._netCDF4").__file__)
    if not hasattr(library, "H5PLprepend") or library.H5PLprepend(os.fsencode(PLUGIN_PATH)) < 0:
        raise OSError(
            "netCDF4's HDF5 cannot be given a folder now; "
            f"add {PLUGIN_PATH} to HDF5_PLUGIN_PATH before Python starts"
        )


if __name__ == "__main__":
    print(PLUGIN_PATH)
elif importlib.util.find_spec("h5py"):
    import h5py

    # In front, since HDF5 gives up at the first folder that it cannot open.
    h5py.h5pl.prepend(os.fsencode(PLUGIN_PATH))
