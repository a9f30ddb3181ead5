"""One big .hfl file as a Dask collection, and the way back.

A path may be an fsspec URL. Every worker must be able to open it.
"""

from ._reading import read_array, read_text
from ._writing import write_array, write_text

__all__ = ["read_array", "read_text", "write_array", "write_text"]
