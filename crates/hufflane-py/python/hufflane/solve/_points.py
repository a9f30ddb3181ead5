"""Points, whose distances the solvers work out themselves."""

from array import array
from typing import Any

from ._frames import is_data_frame, rows_by_role
from ._names import Names, listed
from ._numbers import finite


class Points:
    """Points in a plane or in space, or on the earth.

    Args:
        coordinates: A row of up to three numbers for each point, or a dict of such rows by name.
            A data frame has the names as its index, and the columns x, y and z, or lat and lon.
        earth: Each row is a latitude and a longitude in degrees, and distances are in kilometres.
    """

    __module__ = "hufflane.solve"

    def __init__(self, coordinates: Any, *, earth: bool = False) -> None:
        if is_data_frame(coordinates):
            layouts = [("lat", "lon")] if earth else [("x", "y", "z"), ("x", "y")]
            names, rows = coordinates.index, rows_by_role(coordinates, *layouts, stacklevel=3)
        elif hasattr(coordinates, "items"):
            names, rows = coordinates.keys(), [row for _, row in coordinates.items()]
        else:
            rows = list(listed("coordinates", coordinates))
            names = range(len(rows))
        self._names = Names("point", names)
        self._dimensions = 2 if earth else 0
        flat = array("d")
        for index, row in enumerate(rows):
            point = self._names.describe(index)
            place = [finite(f"a coordinate of {point}", value) for value in listed(point, row)]
            self._dimensions = self._dimensions or min(max(len(place), 1), 3)
            if len(place) != self._dimensions:
                raise ValueError(
                    f"{point} has {len(place)} coordinates, and needs {self._dimensions}"
                )
            if earth and (abs(place[0]) > 90 or abs(place[1]) > 360):
                raise ValueError(f"{point}: a latitude is at most 90 degrees, and a longitude 360")
            flat.extend([*place, 0.0, 0.0][:3])
        self._packed = flat.tobytes(), earth

    def __len__(self) -> int:
        return len(self._names)
