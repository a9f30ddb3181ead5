"""Matrices of every kind, as the cells that count."""

import math
from array import array
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._frames import is_data_frame
from ._names import Names, listed
from ._numbers import number


class Meaning(NamedTuple):
    """Each test takes one float, or a NumPy array of them."""

    counts: Callable[[Any], Any]
    is_wrong: Callable[[Any], Any]
    expected: str = ""


MEMBERSHIP = Meaning(
    lambda value: value != 0,
    lambda value: value != 1,
    "0 or 1; for distances give `within`, and for lists of members give a dict or a list of sets",
)
EDGE_WEIGHT = Meaning(
    lambda value: (value != 0) & (value < math.inf), lambda value: value == -math.inf, "finite"
)


def distance_up_to(reach: float) -> Meaning:
    return Meaning(lambda value: value <= reach, lambda value: value < 0, "0 or more")


@dataclass
class Cells:
    rows: Names
    columns: Names

    def __post_init__(self) -> None:
        self._arrays: tuple[array[Any], ...] = array("I"), array("I"), array("d")

    def drop_diagonal(self) -> None:
        import numpy as np

        found = [np.frombuffer(own, own.typecode) for own in self._arrays]
        rows, columns, values = (own[found[0] != found[1]].tobytes() for own in found)
        self._arrays = array("I", rows), array("I", columns), array("d", values)

    def packed(self) -> tuple[bytes, bytes, bytes]:
        rows, columns, values = self._arrays
        return rows.tobytes(), columns.tobytes(), values.tobytes()

    def add(self, row: int, column: int, value: float = 1.0) -> None:
        rows, columns, values = self._arrays
        rows.append(row)
        columns.append(column)
        values.append(value)

    def offer(self, row: int, column: int, value: Any, meaning: Meaning) -> None:
        """Adds the cell if it counts. None is a missing value, as NaN is."""
        if type(value) not in (int, float, bool):
            value = math.nan if value is None else number(self._describe(row, column), value)
        if meaning.counts(value):
            if meaning.is_wrong(value):
                place = self._describe(row, column)
                raise ValueError(f"{place} is {value:g}, and must be {meaning.expected}")
            self.add(row, column, value)

    def _describe(self, row: int, column: int) -> str:
        return f"the value for {self.rows.describe(row)}, {self.columns.describe(column)}"

    def offer_rows(self, rows: Iterable[Any], meaning: Meaning) -> None:
        for row, values in enumerate(rows):
            if len(values) != len(self.columns):
                raise ValueError(
                    f"row {row} has {len(values)} values, and row 0 has {len(self.columns)}"
                )
            for column, value in enumerate(values):
                self.offer(row, column, value, meaning)

    def offer_array(self, matrix: Any, meaning: Meaning) -> None:
        import numpy as np

        if is_sparse(matrix):
            matrix = matrix.tocoo(copy=True)
            matrix.sum_duplicates()
            values = matrix.data
        else:
            values = np.asarray(matrix)
            if np.ma.is_masked(matrix):
                values = matrix.astype(float).filled(math.nan).view(np.ndarray)
        if values.dtype.kind not in "biuf":
            if is_data_frame(matrix):
                values = matrix.to_numpy(object, na_value=None)
            self.offer_rows((matrix.toarray() if is_sparse(matrix) else values).tolist(), meaning)
            return
        # NumPy would compare shorter floats in their own precision.
        counts = meaning.counts(
            values.astype(float, copy=False) if values.dtype.kind == "f" else values
        )
        rows, columns = (
            (matrix.row[counts], matrix.col[counts]) if is_sparse(matrix) else counts.nonzero()
        )
        values = values[counts].astype(float)
        for wrong in np.flatnonzero(meaning.is_wrong(values))[:1]:
            self.offer(rows[wrong], columns[wrong], values[wrong], meaning)
        for own, found in zip(self._arrays, (rows, columns, values), strict=True):
            own.frombytes(found.astype(own.typecode).tobytes())


def is_sparse(matrix: Any) -> bool:
    return hasattr(matrix, "tocoo")


def cells_of(matrix: Any, meaning: Meaning) -> Cells:
    """From an array, a sparse matrix, a data frame or a list of rows."""
    if not hasattr(matrix, "shape"):
        rows = [list(listed(f"row {row}", values)) for row, values in enumerate(matrix)]
        cells = Cells(
            Names("row", range(len(rows))), Names("column", range(len(rows[0]) if rows else 0))
        )
        cells.offer_rows(rows, meaning)
        return cells
    if len(matrix.shape) != 2:
        raise ValueError(f"the matrix has the shape {matrix.shape}, and must have two dimensions")
    names = (matrix.index, matrix.columns) if is_data_frame(matrix) else map(range, matrix.shape)
    cells = Cells(*map(Names, ("row", "column"), names))
    cells.offer_array(matrix, meaning)
    return cells
