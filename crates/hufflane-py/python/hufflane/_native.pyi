from collections.abc import Callable, Iterable
from typing import Any, Final, final, overload

from ._types import Buffer, Level

VERSION: Final[str]

@final
class SharedTable:
    def __new__(cls, saved: Buffer) -> SharedTable: ...
    @staticmethod
    def train(samples: Iterable[Buffer]) -> SharedTable: ...
    def to_bytes(self) -> bytes: ...
    @property
    def id(self) -> int: ...

def compress(
    data: Buffer,
    level: Level = "fast",
    *,
    threads: int = 1,
    table: SharedTable | None = None,
    element_width: int | None = None,
    row_length: int | None = None,
    block_size: int | None = None,
    format_version: int | None = None,
) -> bytes: ...
@overload
def decompress(
    data: Buffer,
    *,
    out: None = None,
    max_output: int | None = None,
    threads: int = 1,
    table: SharedTable | None = None,
) -> bytes: ...
@overload
def decompress(
    data: Buffer,
    *,
    out: Buffer,
    max_output: int | None = None,
    threads: int = 1,
    table: SharedTable | None = None,
) -> Any: ...
def decompressed_size(data: Buffer) -> int: ...

@final
class Compressor:
    CONTINUE: Final = 0
    FLUSH_BLOCK: Final = 1
    FLUSH_FRAME: Final = 2
    def __new__(
        cls,
        level: Level = "fast",
        *,
        table: SharedTable | None = None,
        element_width: int | None = None,
        row_length: int | None = None,
        block_size: int | None = None,
        format_version: int | None = None,
    ) -> Compressor: ...
    def compress(self, data: Buffer, mode: int = 0) -> bytes: ...
    def flush(self, mode: int = 2) -> bytes: ...
    @property
    def total_in(self) -> int: ...

@final
class Decompressor:
    def __new__(
        cls, *, max_output: int | None = None, table: SharedTable | None = None
    ) -> Decompressor: ...
    def decompress(self, data: Buffer, max_length: int = -1) -> bytes: ...
    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...

@final
class Reader:
    def __new__(
        cls,
        read: Callable[[int], Buffer],
        seek: Callable[[int, int], int],
        max_output: int | None,
        table: SharedTable | None,
    ) -> Reader: ...
    def readinto(self, out: Buffer) -> int: ...
    def seek(self, offset: int, whence: int) -> int: ...
    def tell(self) -> int: ...
    def bookmark(self, position: int) -> bytes: ...
    def seek_bookmark(self, bookmark: bytes) -> None: ...
