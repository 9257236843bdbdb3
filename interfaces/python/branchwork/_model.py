"""A model, built from expressions, from arrays, or from both."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from math import inf, isnan
from typing import Any, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._arrays import MatrixLike
from ._core import Constraint, Error, Expression, Variable
from ._records import Column, PointCheck, VariableType

# One variable or many, each as a Variable or by its position.
Variables: TypeAlias = Variable | int | Iterable[Variable | int]
Rows: TypeAlias = int | Iterable[int]

TYPES: tuple[VariableType, ...] = get_args(VariableType)


def type_codes(given: VariableType | Sequence[VariableType], size: int) -> list[int]:
    names = list(given) if np.iterable(given) and not isinstance(given, str) else [given] * size
    if len(names) != size:
        raise Error(f"type has {len(names)} entries, not {size}")
    for k, name in enumerate(names):
        if name not in TYPES:
            raise Error(f"type[{k}] is {name!r}, not one of {', '.join(TYPES)}")
    return [TYPES.index(name) for name in names]


def own_positions(given: Any, own: Sequence[Variable]) -> list[int]:
    """The positions of one or many variables, which must be among `own` unless given by position."""
    items = list(given) if np.iterable(given) else [given]
    found = _arrays.positions("variable", items, len(own))
    for item, j in zip(items, found, strict=True):
        if isinstance(item, Variable) and item._maker not in (0, own[j]._maker):
            raise Error(f"variable {item.name} belongs to another model")
    return found


class Model:
    """An objective, bounds on variables and constraints, and integrality.

    A bad change raises Error and leaves the model as it was. Where a method takes many variables or
    constraints, it takes a value for each, or one for all. One thread at a time may change a model. A solve
    works on a copy, so it does not see later changes.
    """

    def __init__(self, name: str = "") -> None:
        self._handle = _core.Model()
        self._handle.set_name(name)
        self._variables: list[Variable] = []

    @classmethod
    def _wrap(cls, handle: _core.Model) -> Model:
        model = cls()
        model._handle = handle
        model._variables = [
            Variable(j, handle.column(j)[0], handle.maker(j)) for j in range(handle.shape()[1])
        ]
        return model

    def add_variable(
        self, name: str = "", lower: float = 0, upper: float = inf, type: VariableType = "continuous"
    ) -> Variable:
        """An empty name becomes x0, x1, ... A semi-continuous variable is zero or within its bounds."""
        return self._add(name, lower, upper, type_codes(type, 1)[0])

    def add_continuous(self, name: str = "", lower: float = 0, upper: float = inf) -> Variable:
        """A variable that takes any value within its bounds."""
        return self.add_variable(name, lower, upper)

    def add_integer(self, name: str = "", lower: float = 0, upper: float = inf) -> Variable:
        """A variable that takes whole values."""
        return self.add_variable(name, lower, upper, "integer")

    def add_binary(self, name: str = "") -> Variable:
        """A variable that is 0 or 1."""
        return self.add_integer(name, 0, 1)

    def add_variables(
        self,
        count: int,
        name: str = "",
        lower: ArrayLike = 0,
        upper: ArrayLike = inf,
        type: VariableType | Sequence[VariableType] = "continuous",
    ) -> NDArray[Any]:
        """A NumPy array of new variables, named by `name` and a number, for use as in `cost @ x`."""
        if operator.index(count) < 0:
            raise Error(f"count is {count}")
        low, high = _arrays.bounds(lower, upper, count)
        added = np.empty(count, dtype=object)
        for k, code in enumerate(type_codes(type, count)):
            added[k] = self._add(name and f"{name}{k}", low[k], high[k], code)
        return added

    def add_constraint(
        self, constraint: Constraint, name: str = "", *, when: tuple[Variable, bool] | None = None
    ) -> int:
        """Returns its position. With `when=(binary, value)` it holds only if that variable has that value."""
        if not isinstance(constraint, Constraint):
            raise TypeError(f"a constraint such as x + y <= 1 is needed, not {constraint!r}")
        binary, value = (None, True) if when is None else (self._one(when[0]), bool(when[1]))
        return self._handle.add_constraint(constraint, name, binary, value)

    def add_constraints(
        self, a: MatrixLike, lower: ArrayLike = -inf, upper: ArrayLike = inf, name: str = ""
    ) -> range:
        """Adds lower <= a @ x <= upper over all variables so far, and returns the new rows' positions."""
        first, variables = self._handle.shape()
        read = _arrays.matrix("a", a, variables)
        low, high = _arrays.bounds(lower, upper, read.shape[0])
        self._handle.add_rows(read.rows, read.columns, read.values, low, high, name)
        return range(first, first + read.shape[0])

    def add_special_ordered_set(
        self, order: int, variables: Variables, weights: ArrayLike | None = None, name: str = ""
    ) -> None:
        """At most `order` (1 or 2) variables are nonzero: neighbours by weight, or in the given order."""
        members = np.array(self._positions(variables), dtype=np.intc)
        keys = _arrays.sized("weights", np.arange(len(members)) if weights is None else weights, len(members))
        self._handle.add_special_ordered_set(order, members, keys, name)

    def minimize(self, objective: Expression | ArrayLike, hessian: MatrixLike | None = None) -> None:
        """`objective` is an expression, or a cost for each variable. `hessian` adds x @ hessian @ x / 2."""
        self._handle.minimize(self._objective(objective, hessian))

    def maximize(self, objective: Expression | ArrayLike, hessian: MatrixLike | None = None) -> None:
        """As `minimize`."""
        self._handle.maximize(self._objective(objective, hessian))

    def set_bounds(self, variables: Variables, lower: ArrayLike, upper: ArrayLike) -> None:
        """Replaces both bounds."""
        chosen = self._positions(variables)
        for change in zip(chosen, *_arrays.bounds(lower, upper, len(chosen)), strict=True):
            self._handle.set_bounds(*change)

    def set_constraint_bounds(self, constraints: Rows, lower: ArrayLike, upper: ArrayLike) -> None:
        """Replaces both bounds on the constraints' bodies, which hold no constant."""
        chosen = _arrays.positions("constraint", constraints, self._handle.shape()[0])
        for change in zip(chosen, *_arrays.bounds(lower, upper, len(chosen)), strict=True):
            self._handle.set_constraint_bounds(*change)

    def set_type(self, variables: Variables, type: VariableType | Sequence[VariableType]) -> None:
        """Keeps the bounds."""
        chosen = self._positions(variables)
        for change in zip(chosen, type_codes(type, len(chosen)), strict=True):
            self._handle.set_type(*change)

    def set_start(self, variables: Variables, values: ArrayLike | Sequence[float | None] | None) -> None:
        """A first guess, which may be partial or infeasible. None takes a variable's guess away."""
        chosen = self._positions(variables)
        given = np.array(values, dtype=object)
        absent = np.vectorize(lambda value: value is None, otypes=[bool])(given)
        guesses = _arrays.finite("values", _arrays.spread("values", np.where(absent, 0, given), len(chosen)))
        for j, guess in zip(chosen, np.where(absent, np.nan, guesses), strict=True):
            self._handle.set_start(j, None if isnan(guess) else guess)

    def set_priority(self, variables: Variables, priority: ArrayLike) -> None:
        """Fractional variables of higher priority are branched on first."""
        chosen = self._positions(variables)
        priorities = _arrays.finite("priority", _arrays.spread("priority", priority, len(chosen)))
        for change in zip(chosen, priorities, strict=True):
            self._handle.set_priority(*change)

    @property
    def name(self) -> str:
        """As given, or as read from a file."""
        return self._handle.name()

    @property
    def sense(self) -> str:
        """Either "minimize" or "maximize"."""
        return self._handle.sense()

    @property
    def objective(self) -> Expression:
        """What is minimised or maximised."""
        return self._handle.objective()

    @property
    def variables(self) -> list[Variable]:
        """A new list of all variables, in order."""
        return list(self._variables)

    @property
    def constraints(self) -> list[Constraint]:
        """A new list of all constraints, in order."""
        return self._handle.constraints()

    def column(self, variable: Variable | int) -> Column:
        """A variable's name, bounds, type, start and priority."""
        name, lower, upper, code, start, priority = self._handle.column(self._one(variable))
        return Column(name, lower, upper, TYPES[code], start, priority)

    def check(self, point: ArrayLike, *, relax: bool = False) -> PointCheck:
        """Evaluates a point. `relax` ignores all but bounds and unconditional rows."""
        return self._handle.check(_arrays.sized("point", point, len(self._variables)), relax)

    def copy(self) -> Model:
        """An independent model, in which this one's variables are valid too."""
        twin = Model()
        twin._handle, twin._variables = _core.Model(self._handle), self.variables
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Model:
        return self.copy()

    def __reduce__(self) -> str:
        raise TypeError("a Model cannot be pickled: build it in the other process, or pass it as a file")

    def __repr__(self) -> str:
        constraints, variables = self._handle.shape()
        return f"<Model {self.name!r}: {variables} variables, {constraints} constraints>"

    def _add(self, name: str, lower: float, upper: float, code: int) -> Variable:
        variable = Variable(len(self._variables), *self._handle.add_variable(name, lower, upper, code))
        self._variables.append(variable)
        return variable

    def _positions(self, variables: Variables) -> list[int]:
        return own_positions(variables, self._variables)

    def _one(self, variable: Variable | int) -> int:
        return self._positions([variable])[0]

    def _objective(self, given: Any, hessian: MatrixLike | None) -> Expression | float:
        size = len(self._variables)
        objective: Expression | float = given
        if np.ndim(given) > 0:
            objective = _core.linear_form(_arrays.finite("cost", _arrays.sized("cost", given, size)))
        if hessian is None:
            return objective
        read = _arrays.symmetric("hessian", hessian, size)
        return _core.quadratic_form(read.rows, read.columns, read.values) + objective


def handle_of(model: Model) -> _core.Model:
    if not isinstance(model, Model):
        raise TypeError(f"a branchwork.Model is needed, not {type(model).__name__}")
    return model._handle
