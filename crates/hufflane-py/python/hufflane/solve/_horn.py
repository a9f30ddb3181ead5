"""Horn formulas."""

import warnings
from array import array
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from .. import _native
from ._names import Names, listed
from ._numbers import MOST_INDEXES, plain


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """Rules and clauses are given by their indexes, and those of a text by its lines, from 0.

    Attributes:
        kind: "horn", "renamable-horn" or "2sat".
        model: The true atoms, if the formula is satisfiable. For a Horn formula none is to spare.
        conflict: If it is not, the rules that lead to a contradiction, in order.
        reasons: The rules that lead from the facts to the atom `why`, if any do.
    """

    __module__ = "hufflane.solve"

    satisfiable: bool
    kind: str
    model: list[Any] | None
    conflict: list[int]
    reasons: list[int] | None


def _is_rule(row: list[Any]) -> bool:
    return len(row) == 2 and isinstance(row[0], Iterable) and not isinstance(row[0], str | bytes)


def _literals_of_rule(row: list[Any], atoms: Names) -> list[int]:
    if not _is_rule(row):
        raise TypeError("a rule is a list of premises and a conclusion, as row 0 is")
    premises = [-1 - atoms.add(atom) for atom in listed("the premises", row[0])]
    return premises if row[1] is None else [*premises, 1 + atoms.add(row[1])]


def _literals_of_clause(row: list[Any]) -> list[int]:
    for literal in (literals := [plain(literal) for literal in row]):
        if type(literal) is not int or not 0 < abs(literal) <= MOST_INDEXES:
            raise ValueError(
                f"{literal!r} is no literal; a clause has numbers such as 3 and -3, and a rule "
                "is a list of premises and a conclusion"
            )
    return literals


def _numbered(formula: Any) -> tuple[bytes, Names | None]:
    """The clauses as DIMACS has them, and the atoms if the rows are rules."""
    rows = [list(listed(f"row {at}", row)) for at, row in enumerate(listed("the formula", formula))]
    atoms = Names("atom") if rows and _is_rule(rows[0]) else None
    numbers = array("i")
    for at, row in enumerate(rows):
        try:
            numbers.extend(
                _literals_of_clause(row) if atoms is None else _literals_of_rule(row, atoms)
            )
        except (TypeError, ValueError) as error:
            raise type(error)(f"row {at}: {error}") from None
        numbers.append(0)
    return numbers.tobytes(), atoms


def horn(formula: str | Iterable[Any], *, why: Hashable | None = None) -> Verdict:
    """Solves a formula that is Horn, or becomes so by renaming, or is 2-SAT.

    Args:
        formula: Rules such as `(["rain", "outside"], "wet")`, in which a fact has no premises and
            a constraint concludes None. Or clauses of numbers, such as `[-1, -2, 3]`. Or the text
            of a file that `hufflane-solve horn` reads.
        why: An atom to find the reasons for.
    """
    source, atoms = (formula, None) if isinstance(formula, str) else _numbered(formula)
    if atoms is not None and why is not None:
        why = 1 + atoms.find("why", [why])[0]
    found = _native.solve_horn(source, None if why is None else str(why))
    for warning in found["warnings"]:
        warnings.warn(warning, stacklevel=2)
    names, model = found["names"] if atoms is None else atoms.all, found["model"]
    return Verdict(
        satisfiable=model is not None,
        kind=found["kind"],
        model=[names[number - 1] for number in model] if names and model else model,
        conflict=found["conflict"],
        reasons=found["reasons"],
    )
