from collections.abc import Callable, Iterable
from typing import Any, Final, final, overload

from ._source import Source
from ._types import Buffer, ByteOrder, Dictionaries, Level
from .solve._search import Search
from .solve._sets import Request

VERSION: Final[str]

@final
class SharedTable:
    def __new__(cls, saved: Buffer) -> SharedTable: ...
    @staticmethod
    def train(samples: Iterable[Buffer]) -> SharedTable: ...
    def to_bytes(self) -> bytes: ...
    @property
    def id(self) -> int: ...

@final
class Dictionary:
    def __new__(cls, saved: Buffer) -> Dictionary: ...
    @staticmethod
    def train(samples: Iterable[Buffer], size: int = 16384) -> Dictionary: ...
    def to_bytes(self) -> bytes: ...
    @property
    def id(self) -> int: ...

@final
class Reference:
    def __new__(cls, data: Buffer) -> Reference: ...
    @property
    def hash(self) -> int: ...

def compress(
    data: Buffer,
    level: Level | None = None,
    *,
    threads: int = 1,
    table: SharedTable | None = None,
    dictionary: Dictionaries | None = None,
    element_width: int | None = None,
    row_length: int | None = None,
    record_width: int | None = None,
    byte_order: ByteOrder | None = None,
    block_size: int | None = None,
    format_version: int | None = None,
    window: int | None = None,
    reference: Reference | Buffer | None = None,
) -> bytes: ...
@overload
def decompress(
    data: Buffer,
    *,
    out: None = None,
    max_output: int | None = None,
    threads: int = 1,
    table: SharedTable | None = None,
    dictionary: Dictionaries | None = None,
    max_window: int | None = None,
    reference: Reference | Buffer | None = None,
) -> bytes: ...
@overload
def decompress(
    data: Buffer,
    *,
    out: Buffer,
    max_output: int | None = None,
    threads: int = 1,
    table: SharedTable | None = None,
    dictionary: Dictionaries | None = None,
    max_window: int | None = None,
    reference: Reference | Buffer | None = None,
) -> Any: ...
def decompressed_size(data: Buffer) -> int: ...
def compress_with_header(header: bytes, array: Buffer, level: Level) -> bytes: ...
def find_tail(
    file: Source,
    compressor: Compressor,
    checks_all: bool,
    table: SharedTable | None,
    dictionary: Dictionaries | None,
    max_window: int | None,
    reference: Reference | Buffer | None,
) -> tuple[int, int, bytes, int]: ...
def end_stream(compressor: Compressor) -> bytes: ...
def compress_message(
    compressor: Compressor, data: Buffer, send: Callable[[bytes], None]
) -> int: ...
def compress_in_pieces(
    compressor: Compressor, data: Buffer, send: Callable[[bytes], None]
) -> int: ...

@final
class Compressor:
    CONTINUE: Final = 0
    FLUSH_BLOCK: Final = 1
    FLUSH_FRAME: Final = 2
    def __new__(
        cls,
        level: Level | None = None,
        *,
        threads: int = 1,
        table: SharedTable | None = None,
        dictionary: Dictionaries | None = None,
        element_width: int | None = None,
        row_length: int | None = None,
        record_width: int | None = None,
        byte_order: ByteOrder | None = None,
        block_size: int | None = None,
        format_version: int | None = None,
        history: bool | None = None,
        window: int | None = None,
        reference: Reference | Buffer | None = None,
    ) -> Compressor: ...
    def compress(self, data: Buffer, mode: int = 0) -> bytes: ...
    def flush(self, mode: int = 2) -> bytes: ...
    @property
    def total_in(self) -> int: ...

@final
class Decompressor:
    def __new__(
        cls,
        *,
        max_output: int | None = None,
        table: SharedTable | None = None,
        dictionary: Dictionaries | None = None,
        max_window: int | None = None,
        reference: Reference | Buffer | None = None,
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
        max_output: int | None,
        table: SharedTable | None,
        dictionary: Dictionaries | None,
        max_window: int | None,
        reference: Reference | Buffer | None,
        threads: int,
    ) -> Reader: ...
    def read(self, file: Source, size: int | None) -> bytes: ...
    def read1(self, file: Source, size: int) -> bytes: ...
    def readinto(self, file: Source, out: Buffer) -> int: ...
    def readinto1(self, file: Source, out: Buffer) -> int: ...
    def readline(self, file: Source, size: int | None) -> bytes: ...
    def read_lines_past(self, file: Source, size: int) -> bytes: ...
    def read_message(self, file: Source) -> bytes | None: ...
    def peek(self, file: Source, size: int) -> bytes: ...
    def seek(self, file: Source, offset: int, whence: int) -> int: ...
    def tell(self) -> int: ...
    def bookmark(self, file: Source, position: int) -> bytes: ...
    def seek_bookmark(self, file: Source, bookmark: bytes) -> None: ...

class InfeasibleError(ValueError): ...

_Cells = tuple[bytes, bytes, bytes]
_Tree = tuple[float, list[tuple[int, int, float]]]

def set_cover(
    request: Request, search: Search, describe: Callable[[int], str]
) -> dict[str, Any]: ...
def vertex_cover(
    vertices: int, edges: _Cells, weights: list[float] | None, search: Search
) -> dict[str, Any]: ...
def spanning_forest(vertices: int, edges: _Cells, is_maximum: bool) -> _Tree: ...
def point_tree(packed: tuple[bytes, bool], is_maximum: bool) -> _Tree: ...
def solve_horn(source: str | bytes, why: str | None) -> dict[str, Any]: ...
