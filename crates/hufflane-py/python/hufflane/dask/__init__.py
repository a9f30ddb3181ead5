"""Big .hfl files as a Dask collection, and the way back.

A path may be an fsspec URL. Every worker must be able to open it.
"""

from ._arrays import read_array, read_npy
from ._lines import read_text
from ._writing import write_array, write_text

__all__ = ["read_array", "read_npy", "read_text", "write_array", "write_text"]
