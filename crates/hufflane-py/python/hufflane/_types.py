"""Types that several modules share."""

from typing import Any, Literal, TypeAlias, get_args

from ._native import Dictionary

Level: TypeAlias = Literal["fast", "balanced", "best"]
ByteOrder: TypeAlias = Literal["little", "big"]
# Python 3.11 has no type for "any buffer" that NumPy's arrays satisfy.
Buffer: TypeAlias = Any
Dictionaries: TypeAlias = Dictionary | list[Dictionary] | tuple[Dictionary, ...]


def check_level(level: object) -> None:
    """Refuses a level where it is named, which may be long before it is used."""
    if not isinstance(level, str):
        raise TypeError(f"level must be a str, not {type(level).__name__}")
    if level not in get_args(Level):
        raise ValueError(f"level is {level!r}, and must be 'fast', 'balanced' or 'best'")
