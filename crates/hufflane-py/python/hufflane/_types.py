"""Types that several modules share."""

from typing import Any, Literal, TypeAlias, TypedDict, get_args

from ._native import Dictionary, Reference, SharedTable

Level: TypeAlias = Literal["fast", "balanced", "best", "max"]
ByteOrder: TypeAlias = Literal["little", "big"]
# Python 3.11 has no type for "any buffer" that NumPy's arrays satisfy.
Buffer: TypeAlias = Any
Dictionaries: TypeAlias = Dictionary | list[Dictionary] | tuple[Dictionary, ...]

# What a Zarr store gets that names no version, since its readers may have Hufflane 0.3.
STORE_VERSION = 3


class Reading(TypedDict):
    """What a file may need to be read, as the keywords of every reader."""

    table: SharedTable | None
    dictionary: Dictionaries | None
    max_window: int | None
    reference: Reference | Buffer | None


def check_level(level: object) -> None:
    """Refuses a level where it is named, which may be long before it is used."""
    if not isinstance(level, str):
        raise TypeError(f"level must be a str, not {type(level).__name__}")
    if level not in get_args(Level):
        choices = "'fast', 'balanced' or 'best', or else 'max'"
        raise ValueError(f"level is {level!r}, and must be {choices}")


def check_format_version(version: object) -> None:
    """The same for a format version, which may be None."""
    if version is not None and type(version) is not int:
        raise TypeError(f"format_version must be an int, not {type(version).__name__}")
    if version not in (None, 1, 2, 3, 4):
        raise ValueError(f"format_version is {version}, and must be from 1 to 4")
