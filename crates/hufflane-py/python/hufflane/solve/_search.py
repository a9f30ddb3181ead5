"""What the two covers share: the limits of a search, and its answer."""

import math
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ._numbers import amount, whole

Algorithm = Literal["search", "greedy"]
DEFAULT_SECONDS = 2.0
MOST_STEPS = 2**64 - 1


@dataclass(frozen=True, kw_only=True)
class Cover:
    """Sets or vertices, by their indexes in a matrix, and otherwise by their names.

    Attributes:
        cost: What the chosen ones cost together.
        lower_bound: No others that cover as much cost less.
        optimal: Whether it is proved that no others meet the goal better.
        interrupted: Whether Ctrl-C ended the search.
        covered: With `at_least` or `budget`, the number of covered elements.
        covered_weight: Their weight. Without `weights`, that is their number.
        uncovered: With `at_least` or `budget`, the other elements.
        upper_bound: With `budget`, no sets within it cover more weight.
        served_by: With `within`, the nearest chosen site of each covered place.
    """

    __module__ = "hufflane.solve"

    cost: float
    lower_bound: float
    optimal: bool
    chosen: list[Any]
    interrupted: bool = False
    covered: int | None = None
    covered_weight: float | None = None
    uncovered: list[Any] | None = None
    upper_bound: float | None = None
    served_by: dict[Any, Any] | None = None


class Search(NamedTuple):
    is_greedy: bool
    seconds: float
    steps: int
    seed: int


def search_of(
    algorithm: Algorithm, time_limit: float | None, steps: int | None, seed: int
) -> Search:
    if algorithm not in ("search", "greedy"):
        raise ValueError(f"algorithm is {algorithm!r}, and must be 'search' or 'greedy'")
    if time_limit is None:
        time_limit = DEFAULT_SECONDS if steps is None else math.inf
    return Search(
        is_greedy=algorithm == "greedy",
        seconds=math.inf if time_limit == math.inf else amount("time_limit", time_limit),
        steps=MOST_STEPS if steps is None else whole("steps", steps, MOST_STEPS),
        seed=whole("seed", seed, MOST_STEPS),
    )
