"""The codec for numcodecs, and so for version 2 of Zarr's format."""

from typing import Any

from numcodecs.abc import Codec

from ._native import compress, decompress, decompressed_size
from ._types import STORE_VERSION, Buffer, Level, check_format_version, check_level


class Hufflane(Codec):  # type: ignore[misc]
    """Compresses an array in memory order, knowing its element width and row length.

    Without a `format_version` it writes format 3, which Hufflane 0.3 reads. A store keeps a later
    version in its metadata. It cannot keep an earlier one, since the releases which need that would
    refuse the setting, so a store that is opened again gets format 3.
    """

    codec_id = "hufflane"
    # For one that an older release has pickled.
    format_version: int | None = None

    def __init__(self, level: Level = "fast", format_version: int | None = None) -> None:
        check_level(level)
        check_format_version(format_version)
        self.level, self.format_version = level, format_version

    def get_config(self) -> dict[str, Any]:
        """The codec's entry in a store's metadata."""
        is_kept = (self.format_version or 0) > STORE_VERSION
        version = {"format_version": self.format_version} if is_kept else {}
        return {"id": self.codec_id, "level": self.level, **version}

    def encode(self, buf: Buffer) -> bytes:
        """Returns `buf` as one stream."""
        return compress(buf, self.level, format_version=self.format_version or STORE_VERSION)

    def decode(self, buf: Buffer, out: Buffer = None) -> Buffer:
        """Returns the bytes of `buf`, or fills `out`, which has just their size, and returns it."""
        restored = decompress(buf, out=out)
        if out is not None and restored is not out:
            raise ValueError(
                f"the data decodes to {decompressed_size(buf)} bytes, and out has more"
            )
        return restored
