"""Set cover."""

import re
from array import array
from collections.abc import Hashable, Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, NamedTuple

from .. import _native
from ._cells import MEMBERSHIP, Cells, Meaning, cells_of, distance_up_to
from ._names import Names, listed
from ._numbers import amount, plain, whole
from ._points import Points
from ._search import Algorithm, Cover, search_of


class Request(NamedTuple):
    """The sets are `cells`, or else `sites` and `places`."""

    cells: tuple[bytes, bytes, bytes] | None
    sites: tuple[bytes, bool] | None
    places: tuple[bytes, bool] | None
    within: float | None
    elements: int
    costs: bytes
    times: bytes
    weights: list[float] | None
    required: list[int]
    forbidden: list[int]
    at_least: float | None
    share: tuple[int, int] | None
    budget: float | None


def _is_column(members: Any) -> bool:
    """Whether it has the same 0 or 1 twice, as marks do and members do not."""
    values = () if hasattr(members, "items") else plain(members)
    return (
        isinstance(values, list | tuple)
        and len(values) > 2
        and all(isinstance(value, int | float) and value in (0, 1) for value in values)
    )


def _named_cells(sets: Mapping[Any, Any], universe: Any, meaning: Meaning) -> Cells:
    elements = Names("element", None if universe is None else listed("universe", universe))
    # The caller does not know the order of a set, so no list of values can follow it.
    elements.are_given &= not isinstance(universe, Set)
    if sets and all(_is_column(members) for members in sets.values()):
        raise ValueError("each set is a list of 0 and 1; give its elements, or give a matrix")
    cells = Cells(elements, Names("set", sets))
    for column, (name, members) in enumerate(sets.items()):
        has_values = hasattr(members, "items")
        if not has_values and meaning is not MEMBERSHIP:
            raise TypeError(f"with `within`, set {name!r} must be a dict of distances")
        pairs = (
            members.items() if has_values else ((at, 1) for at in listed(f"set {name!r}", members))
        )
        for element, value in pairs:
            try:
                row = elements.add(element) if universe is None else elements.indexes.get(element)
            except (TypeError, ValueError) as error:
                raise type(error)(f"set {name!r}: {error}") from None
            if row is not None:
                cells.offer(row, column, value, meaning)
    return cells


def _cells(matrix: Any, universe: Any, meaning: Meaning) -> Cells:
    is_series = hasattr(matrix, "items") and len(getattr(matrix, "shape", ())) == 1
    if is_series:
        matrix = dict(zip(Names("set", matrix.index).all, matrix, strict=True))
    elif not hasattr(matrix, "shape") and not isinstance(matrix, Mapping):
        if isinstance(matrix, Set):
            raise TypeError("the sets are in a set, which has no order; give a list or a dict")
        matrix = list(listed("the matrix", matrix))
        if any(isinstance(row, Set | Mapping) for row in matrix):
            matrix = dict(enumerate(matrix))
    # SciPy's dok_matrix is a dict too.
    if isinstance(matrix, Mapping) and not hasattr(matrix, "shape"):
        return _named_cells(matrix, universe, meaning)
    if universe is not None:
        raise ValueError("`universe` is for named sets; the elements of a matrix are its rows")
    return cells_of(matrix, meaning)


def _share(percentage: str) -> tuple[int, int]:
    # With more digits the fraction would not fit 64 bits.
    found = re.fullmatch(r"\s*([0-9]{1,3}(?:\.[0-9]{1,16})?)\s*%\s*", percentage)
    if not found or Fraction(found[1]) > 100:
        raise ValueError(f"at_least is {percentage!r}, and must be a number, or '0%' to '100%'")
    return (Fraction(found[1]) / 100).as_integer_ratio()


def _check_points(sites: Points, places: Any, within: float | None, universe: Any) -> None:
    if not isinstance(places, Points):
        raise TypeError("`places` must be Points")
    if within is None or universe is not None:
        raise ValueError("Points need `within`, and take `places` in place of `universe`")
    if sites and places and sites._dimensions != places._dimensions:
        raise ValueError("the sites and the places do not have the same number of coordinates")


def set_cover(
    matrix: Any,
    costs: Any = None,
    *,
    times: Any = 1,
    at_least: float | str | None = None,
    budget: float | None = None,
    weights: Any = None,
    require: Iterable[Hashable] = (),
    forbid: Iterable[Hashable] = (),
    within: float | None = None,
    places: Points | None = None,
    universe: Iterable[Hashable] | None = None,
    algorithm: Algorithm = "search",
    time_limit: float | None = None,
    steps: int | None = None,
    seed: int = 0,
) -> Cover:
    """Finds the cheapest sets that cover every element, or so many, or the most for a budget.

    Args:
        matrix: Zeros and ones with a row for each element and a column for each set, as an array,
            a sparse matrix, a data frame or a list of lists. Or a dict of sets, or a list of sets.
        costs: One for each set, as a sequence or a dict. By default each costs 1.
        times: How many chosen sets an element needs: one number, or one for each element.
        at_least: Covers only so many elements, or so much weight, or a share such as "90%".
        budget: Covers as much as possible for this cost.
        weights: With `at_least` or `budget`, what each element counts for.
        require: The sets that must be chosen.
        forbid: The sets that must not be.
        within: `matrix` holds distances, or is `Points`. A site covers the places up to so far.
        places: With `Points`, the places to cover, if those are not the sites themselves.
        universe: With a dict or a list of sets, the elements to cover. By default all that occur.
        algorithm: "greedy" answers at once, and "search" goes on from there.
        time_limit: In seconds. It is 2, unless `steps` is given.
        steps: Limits the search by work and not by time, so that it repeats exactly.
        seed: Seeds the search.

    Raises:
        InfeasibleError: If no choice of sets meets the goal.
    """
    search = search_of(algorithm, time_limit, steps, seed)
    if at_least is not None and budget is not None:
        raise ValueError("give `at_least` or `budget`, and not both")
    if weights is not None and at_least is None and budget is None:
        raise ValueError("`weights` need `at_least` or `budget`; what sets cost goes in `costs`")
    within = None if within is None else amount("within", within)
    cells = sites = None
    if isinstance(matrix, Points):
        sites, places = matrix, matrix if places is None else places
        _check_points(sites, places, within, universe)
        elements, sets = places._names, sites._names
    elif places is not None:
        raise ValueError("with `places`, the sites must be Points too")
    else:
        cells = _cells(matrix, universe, MEMBERSHIP if within is None else distance_up_to(within))
        elements, sets = cells.rows, cells.columns

    required, forbidden = sets.find("require", require), sets.find("forbid", forbid)
    for both in sorted({*required} & {*forbidden}):
        raise ValueError(f"{sets.describe(both)} is both required and forbidden")
    if isinstance(plain(times), Iterable):
        times = elements.values("times", times, whole, takes_more=False)
    else:
        times = [whole("times", times)] * len(elements)
    if weights is not None:
        weights = elements.values("weights", weights, amount, takes_more=False)
    share = _share(at_least) if isinstance(at_least, str) else None
    as_amount = whole if weights is None else amount
    request = Request(
        cells=None if cells is None else cells.packed(),
        sites=None if sites is None else sites._packed,
        places=None if places is None else places._packed,
        within=within,
        elements=len(elements),
        costs=array(
            "d",
            [1.0] * len(sets)
            if costs is None
            else sets.values("costs", costs, amount, takes_more=True),
        ).tobytes(),
        times=array("I", times).tobytes(),
        weights=weights,
        required=required,
        forbidden=forbidden,
        at_least=None if at_least is None or share else as_amount("at_least", at_least),
        share=share,
        budget=None if budget is None else amount("budget", budget),
    )
    return _named(_native.set_cover(request, search, elements.describe), elements.all, sets.all)


def _named(fields: dict[str, Any], elements: list[Any], sets: list[Any]) -> Cover:
    fields["chosen"] = [sets[index] for index in fields["chosen"]]
    if fields["served_by"] is not None:
        fields["served_by"] = {elements[place]: sets[site] for place, site in fields["served_by"]}
    if "covered" in fields:
        covered = set(fields["covered"])
        fields["covered"] = len(covered)
        fields["uncovered"] = [name for index, name in enumerate(elements) if index not in covered]
    return Cover(**fields)
