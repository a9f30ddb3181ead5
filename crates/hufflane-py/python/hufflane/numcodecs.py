"""The codec for numcodecs, and so for version 2 of Zarr's format."""

from numcodecs.abc import Codec

from ._native import compress, decompress, decompressed_size
from ._types import Buffer, Level, check_level


class Hufflane(Codec):  # type: ignore[misc]
    """Compresses an array in memory order, knowing its element width and row length."""

    codec_id = "hufflane"

    def __init__(self, level: Level = "fast") -> None:
        check_level(level)
        self.level = level

    def encode(self, buf: Buffer) -> bytes:
        """Returns `buf` as one stream."""
        return compress(buf, self.level)

    def decode(self, buf: Buffer, out: Buffer = None) -> Buffer:
        """Returns the bytes of `buf`, or fills `out`, which has just their size, and returns it."""
        restored = decompress(buf, out=out)
        if out is not None and restored is not out:
            raise ValueError(
                f"the data decodes to {decompressed_size(buf)} bytes, and out has more"
            )
        return restored
