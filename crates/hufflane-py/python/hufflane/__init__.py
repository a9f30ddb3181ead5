"""A very fast codec for arrays of numbers, text and logs, with a checksum on every block.

`pack_array` and `unpack_array` keep a NumPy array, `compress` and `decompress` take any buffer, and
`open` gives a seekable file. The modules `hufflane.zarr`, `hufflane.numcodecs`, `hufflane.fsspec`
and `hufflane.dask` need their namesakes, and `hufflane.hdf5` serves h5py and netCDF4.
`hufflane.solve` has the solvers for covers, spanning trees and Horn formulas.
"""

from . import solve as solve
from ._arrays import pack_array, unpack_array
from ._errors import HufflaneError
from ._file import HufflaneFile
from ._native import (
    VERSION,
    Compressor,
    Decompressor,
    Dictionary,
    Reference,
    SharedTable,
    compress,
    decompress,
    decompressed_size,
)
from ._open import open
from ._types import Level

__version__ = VERSION
__all__ = [
    "Compressor",
    "Decompressor",
    "Dictionary",
    "HufflaneError",
    "HufflaneFile",
    "Level",
    "Reference",
    "SharedTable",
    "compress",
    "decompress",
    "decompressed_size",
    "open",
    "pack_array",
    "unpack_array",
]
