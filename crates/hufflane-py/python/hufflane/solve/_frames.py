"""Data frames whose columns have roles."""

import warnings
from typing import Any


def is_data_frame(table: Any) -> bool:
    return hasattr(table, "columns") and hasattr(table, "index")


def rows_by_role(frame: Any, *layouts: tuple[str, ...], stacklevel: int) -> list[tuple[Any, ...]]:
    """The columns of the first layout whose headings the frame has, or else all in their order."""
    headings = list(frame.columns)
    for layout in layouts:
        if set(layout) <= set(headings):
            return list(frame[list(layout)].itertuples(index=False, name=None))
    if headings != list(range(len(headings))):
        pairs = zip(headings, layouts[0], strict=False)
        reading = ", ".join(f"{heading!r} for {role}" for heading, role in pairs)
        message = (
            f"only their order makes the columns stand so: {reading}; rename them to confirm it"
        )
        warnings.warn(message, stacklevel=stacklevel)
    return list(frame.itertuples(index=False, name=None))
