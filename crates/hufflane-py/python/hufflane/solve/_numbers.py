"""Single numbers from the caller. `what` says where each came from, for the error."""

import math
from typing import Any

# What the solvers count with has 32 bits.
MOST_INDEXES = 2**31 - 1


def plain(value: Any) -> Any:
    """NumPy's scalars and arrays as Python's own values."""
    return value.tolist() if hasattr(value, "tolist") else value


def number(what: str, value: Any) -> float:
    # `float` would parse a string too.
    if not isinstance(value, str | bytes):
        try:
            return float(value)
        except TypeError:
            pass
        except OverflowError:
            raise ValueError(f"{what} is too large for a float") from None
    raise TypeError(f"{what} is {value!r}, and must be a number")


def finite(what: str, value: Any) -> float:
    if not math.isfinite(found := number(what, value)):
        raise ValueError(f"{what} is {found}, and must be finite")
    return found


def amount(what: str, value: Any) -> float:
    if (found := finite(what, value)) < 0:
        raise ValueError(f"{what} is {value}, and must not be negative")
    return abs(found)


def whole(what: str, value: Any, most: int = MOST_INDEXES) -> int:
    if not amount(what, value).is_integer() or int(value) > most:
        raise ValueError(f"{what} is {value}, and must be a whole number up to {most}")
    return int(value)
