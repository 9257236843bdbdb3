"""Constraints of the user's own."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

from . import _core
from ._arrays import Vector
from ._core import Constraint, Variable
from ._model import Model

Separator: TypeAlias = Callable[[Vector], Iterable[Constraint] | None]


class Domains:
    """The bounds of a handler's variables at one node. It lasts only for the call that got it."""

    def __init__(self, model: Model, lent: _core.Domains) -> None:
        self._model = model
        self._lent = lent

    def lower(self, variable: Variable) -> float:
        return self._lent.lower(self._model._one(variable))

    def upper(self, variable: Variable) -> float:
        return self._lent.upper(self._model._one(variable))

    def tighten(
        self,
        variable: Variable,
        lower: float = -math.inf,
        upper: float = math.inf,
        because: Iterable[Variable] = (),
    ) -> bool:
        """Says that the constraint, with the present bounds of `because`, keeps the variable in this range.

        By default that is all of the handler's variables; fewer let the search learn more from a failure.
        Returns False once the node is infeasible.
        """
        return self._lent.tighten(self._model._one(variable), lower, upper, self._model._positions(because))

    def fail(self, because: Iterable[Variable] = ()) -> None:
        """Says that no point within the bounds of `because` satisfies the constraint."""
        self._lent.fail(self._model._positions(because))


@dataclass(frozen=True)
class Handler:
    """A constraint that need not be linear or even algebraic, for the `handlers` of `solve`.

    A point has a value for each of the model's variables, but only those of `variables` are meaningful, and
    only these may be named in an answer. Only `check` is required; the rest make the search faster.

    check: says whether a point, whose integers are whole, satisfies the constraint.
    propagate: tightens the domains. It is called at the root, and whenever one of the bounds has moved.
    separate: returns linear constraints that every solution satisfies, best those that the point violates.
    branch: splits a node whose point `check` has refused, as one list of linear constraints for each child.
        Every solution of the node must lie in some child, and the point in none.
    """

    variables: Iterable[Variable]
    check: Callable[[Vector], object]
    propagate: Callable[[Domains], object] | None = None
    separate: Separator | None = None
    branch: Callable[[Vector, Domains], Iterable[Iterable[Constraint]] | None] | None = None

    def __post_init__(self) -> None:
        # An iterator would serve only one solve.
        object.__setattr__(self, "variables", tuple(self.variables))


def as_rows(name: str, answer: Iterable[Constraint] | None) -> list[Constraint]:
    rows = [] if answer is None else list(answer)
    for row in rows:
        if not isinstance(row, Constraint):
            raise TypeError(f"{name} must return constraints, not {row!r}")
    return rows


def rows_from(name: str, separator: Separator | None) -> Callable[[Vector], list[Constraint]] | None:
    return None if separator is None else lambda point: as_rows(name, separator(point))


def handler_for_core(model: Model, handler: Handler, number: int) -> dict[str, object]:
    name = f"handler {number}"
    if not isinstance(handler, Handler):
        raise TypeError(f"{name} must be a Handler, not {handler!r}")

    def check(point: Vector) -> bool:
        answer = handler.check(point)
        if answer is None:
            raise TypeError(f"check of {name} must return True or False, not None")
        return bool(answer)

    def propagate(lent: _core.Domains) -> None:
        if handler.propagate:
            handler.propagate(Domains(model, lent))

    def branch(point: Vector, lent: _core.Domains) -> list[list[Constraint]]:
        answer = handler.branch(point, Domains(model, lent)) if handler.branch else None
        children = [] if answer is None else list(answer)
        if any(isinstance(child, Constraint) for child in children):
            raise TypeError(f"branch of {name} must return a list of constraints for each child")
        return [as_rows(f"branch of {name}", child) for child in children]

    return {
        "variables": model._positions(handler.variables),
        "check": check,
        "propagate": handler.propagate and propagate,
        "separate": rows_from(f"separate of {name}", handler.separate),
        "branch": handler.branch and branch,
    }
