"""NumPy arrays as compressed .npy files. NumPy is imported only when one is asked for."""

from typing import TYPE_CHECKING, Any

from ._native import compress_with_header, decompress, decompressed_size
from ._types import Buffer, Level, check_level

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def pack_array(array: "ArrayLike", level: Level | None = None) -> bytes:
    """Compresses an array with its dtype, shape and order, as a .npy file that has no pickle.

    `level` is as for `compress`, and "fast" by default. A contiguous array is not copied. As with
    `np.save`, a strided array is kept in C order. Objects and masked arrays raise `TypeError`.
    """
    import numpy as np

    from ._npy import header_of

    level = "fast" if level is None else level
    check_level(level)
    array = np.asanyarray(array)
    if isinstance(array, np.ma.MaskedArray):
        raise TypeError(
            "a .npy file cannot keep a mask; pack array.filled(), "
            "or array.data and array.mask apart"
        )
    return compress_with_header(header_of(array), array, level)


def unpack_array(data: Buffer) -> "NDArray[Any]":
    """Restores what `pack_array` gave, or any other compressed .npy file, as a writable array.

    It never unpickles. Data that is sound but is not one such array raises `ValueError`. Check
    `decompressed_size` first if you do not trust the data.
    """
    import numpy as np

    from ._npy import read_header

    decoded = decompress(data, out=np.zeros(decompressed_size(data), np.uint8))
    header = read_header(decoded.data)
    header.check_length(decoded.size)
    elements = decoded[header.size :]
    array = np.ndarray(header.shape, header.dtype, elements, order=header.order)
    # Only a writer that does not pad its header makes a copy necessary.
    return array if array.flags.aligned else array.copy("K")
