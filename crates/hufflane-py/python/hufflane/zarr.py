"""The codec for version 3 of Zarr's format."""

import asyncio
import math
from dataclasses import dataclass
from typing import Any, Self

from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer

from ._native import compress, decompress
from ._types import STORE_VERSION, Level, check_format_version, check_level

_NAME = "hufflane"


def _array_bytes(spec: ArraySpec) -> int | None:
    """The size of a chunk's elements, unless they vary in length."""
    dtype = spec.dtype.to_native_dtype()
    return None if dtype.hasobject else math.prod(spec.shape) * dtype.itemsize


def _most_bytes(spec: ArraySpec) -> int | None:
    """What a chunk may decode to. A codec before this one may have added a checksum or an index."""
    size = _array_bytes(spec)
    return None if size is None else 2 * size + 4096


@dataclass(frozen=True)
class HufflaneCodec(BytesBytesCodec):
    """Compresses each chunk, knowing its element width and row length from the array.

    The array keeps its `format_version`. Without one it gets format 3, which Hufflane 0.3 reads.
    """

    is_fixed_size = False

    level: Level = "fast"
    format_version: int | None = None

    def __post_init__(self) -> None:
        check_level(self.level)
        check_format_version(self.format_version)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        """Takes back what `to_dict` gave."""
        if data.get("name") != _NAME:
            raise ValueError(f"the codec is named {data.get('name')!r}, not {_NAME!r}")
        return cls(
            **{"format_version": data.get("format_version"), **data.get("configuration", {})}
        )

    def to_dict(self) -> dict[str, Any]:
        """The codec's entry in zarr.json."""
        configuration: dict[str, Any] = {"level": self.level}
        entry: dict[str, Any] = {"name": _NAME, "configuration": configuration}
        if self.format_version is not None:
            # An older release refuses an unknown setting, and ignores a key beside the settings.
            is_for_older = self.format_version <= STORE_VERSION
            (entry if is_for_older else configuration)["format_version"] = self.format_version
        return entry

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """The size depends on the data."""
        raise NotImplementedError

    def _encode_sync(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        data, most = chunk_bytes.as_numpy_array(), _most_bytes(chunk_spec)
        if most is not None and data.nbytes > most:
            raise ValueError(
                f"the codecs before Hufflane make {data.nbytes} bytes of this chunk, and it would "
                f"read no more than {most}; with shards, put it inside them"
            )
        # The spec is that of this very chunk, also inside a shard or after a transposition.
        if data.nbytes == _array_bytes(chunk_spec):
            data = data.view(chunk_spec.dtype.to_native_dtype()).reshape(chunk_spec.shape)
        packed = compress(data, self.level, format_version=self.format_version or STORE_VERSION)
        return chunk_spec.prototype.buffer.from_bytes(packed)

    def _decode_sync(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        data = decompress(chunk_bytes.as_numpy_array(), max_output=_most_bytes(chunk_spec))
        return chunk_spec.prototype.buffer.from_bytes(data)

    async def _encode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk_data, chunk_spec)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk_data, chunk_spec)
