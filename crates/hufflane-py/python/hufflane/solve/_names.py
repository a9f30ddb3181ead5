"""What the caller calls the sets, elements or vertices, which the solvers know by index."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from typing import Any, TypeVar

from ._numbers import MOST_INDEXES, plain

T = TypeVar("T")


def listed(what: str, items: Any) -> Iterable[Any]:
    """The items of a collection, in an order that is the same in every run."""
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise TypeError(f"{what} is {items!r}, and must be a collection such as a list")
    # The order of a set of strings changes from one process to the next.
    return sorted(items, key=repr) if isinstance(items, set | frozenset) else plain(items)


class Names:
    """Without `given` names, they are gathered as they occur, in no order that the caller knows."""

    def __init__(self, thing: str, given: Iterable[Hashable] | None = None) -> None:
        self.thing = thing
        self.are_given = given is not None
        if isinstance(given, range) and len(given) > MOST_INDEXES:
            raise ValueError(f"there are {len(given)} of {thing}, and the limit is {MOST_INDEXES}")
        self.all: list[Any] = [] if given is None else list(given)
        self.indexes = {name: index for index, name in enumerate(self.all)}
        if len(self.indexes) < len(self.all):
            raise ValueError(f"{thing} {Counter(self.all).most_common(1)[0][0]!r} comes twice")

    def __len__(self) -> int:
        return len(self.all)

    def add(self, name: Hashable) -> int:
        index = self.indexes.setdefault(name, len(self.all))
        if index == len(self.all):
            # Each NaN would be a thing of its own.
            if name is None or plain(name != name) is not False:
                raise ValueError(f"{name!r} is no name")
            self.all.append(name)
        return index

    def describe(self, index: int) -> str:
        return f"{self.thing} {self.all[index]!r}"

    def find(self, what: str, names: Any) -> list[int]:
        found = []
        for name in listed(what, names):
            # True equals 1, so a mask would pass for the indexes 0 and 1.
            if isinstance(name, bool) or name not in self.indexes:
                raise ValueError(f"{what}: there is no {self.thing} {name!r}")
            found.append(self.indexes[name])
        return found

    def values(
        self, what: str, values: Any, convert: Callable[[str, Any], T], *, takes_more: bool
    ) -> list[T]:
        """A value for each, from a mapping by name, or from a sequence by position."""
        if not hasattr(values, "items"):
            values = self._by_position(what, values)
        elif not isinstance(values, Mapping):
            # A pandas Series, whose index may repeat.
            values = dict(zip(Names(f"in {what}, the name", values.index).all, values, strict=True))
        for stray in () if takes_more else (name for name in values if name not in self.indexes):
            raise ValueError(f"{what}: there is no {self.thing} {stray!r}")
        found = []
        for name in self.all:
            try:
                value = values[name]
            except KeyError:
                raise ValueError(f"{what} has no value for {self.thing} {name!r}") from None
            found.append(convert(f"in {what}, the value for {self.thing} {name!r}", value))
        return found

    def _by_position(self, what: str, values: Any) -> dict[Any, Any]:
        if isinstance(values, Set):
            raise TypeError(f"{what} is a set, which has no order; give a list or a dict")
        values = list(listed(what, values))
        if self.are_given and len(values) != len(self):
            raise ValueError(
                f"{what} has {len(values)} values, and needs {len(self)}: one for each {self.thing}"
            )
        if not self.are_given and any(isinstance(name, str) for name in self.all):
            raise TypeError(f"{what} must be a dict, since each {self.thing} has a name")
        return dict(zip(self.all, values, strict=True) if self.are_given else enumerate(values))
