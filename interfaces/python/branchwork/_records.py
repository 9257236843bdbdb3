"""What the solvers hand back. These are plain data: any thread may read them, and they can be pickled."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Vector
from ._core import Error, Expression, Variable, value_at

VariableType: TypeAlias = Literal["continuous", "integer", "semi_continuous", "semi_integer"]


@dataclass(frozen=True)
class Column:
    """What a model holds about one variable."""

    name: str
    lower: float
    upper: float
    type: VariableType
    start: float | None
    priority: float


@dataclass(frozen=True, eq=False)
class Entries:
    """The variables or the constraints at the returned point; empty if there is no point to show.

    A state is "free", "lower", "upper", "equal", "held", "superbasic", "below" or "above". A multiplier is
    the objective's rate of change with the active bound.
    """

    values: Vector
    states: list[str]
    multipliers: Vector


@dataclass(frozen=True, eq=False)
class Point:
    """Values of the model's variables, and their objective."""

    values: Vector
    objective: float


@dataclass(frozen=True)
class TechniqueStatistics:
    """What one technique cost and gave. `effect` counts reductions, cuts or solutions."""

    name: str
    calls: int
    effect: int
    seconds: float


@dataclass(frozen=True)
class Violations:
    """The largest absolute amounts by which a point misses the model."""

    bounds: float
    rows: float
    integrality: float


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of a solve, in the model's own sense.

    `objective` is None unless the point is feasible, and `bound` unless it is proved. `ray` is a direction
    if the model is unbounded, or Farkas multipliers if it is infeasible, where the solver has them.
    `work` counts operations, and `violations` is None if there is no point to show.
    """

    status: str
    detail: str
    sense: str
    objective: float | None
    bound: float | None
    gap: float | None
    nodes: int
    iterations: int
    seconds: float
    threads: int
    variables: Entries = field(repr=False)
    constraints: Entries = field(repr=False)
    ray: Vector = field(repr=False)
    pool: list[Point] = field(repr=False)
    statistics: list[TechniqueStatistics] = field(repr=False)
    work: int = 0
    violations: Violations | None = None

    @property
    def x(self) -> Vector | None:
        """The variables' values if the point is feasible, and otherwise None."""
        return None if self.objective is None else self.variables.values

    @overload
    def __getitem__(self, key: Expression) -> float: ...
    @overload
    def __getitem__(self, key: ArrayLike | list[Any]) -> Vector: ...
    def __getitem__(self, key: Any) -> Any:
        """The value of a variable, an expression or an array of them. Raises Error without a solution."""
        x = self.x
        if x is None:
            raise Error(f"the solve ended as {self.status}, without a feasible point")
        if isinstance(key, Variable) and key.index < len(x):
            return float(x[key.index])
        if isinstance(key, Expression):
            return value_at(key, x)
        if isinstance(key, list | tuple | np.ndarray):
            return np.array([self[item] for item in key], dtype=np.float64)
        raise TypeError(f"a result is indexed by variables or expressions, not by {type(key).__name__}")


@dataclass(frozen=True)
class NodeReport:
    """A node that has just been solved.

    `outcome` is "branched", "solution", "infeasible", "cut_off" or "unsolved". `variable` is the position
    of the variable whose branching made the node; then come its value at the parent, and its bounds and
    value here.
    """

    number: int
    parent: int
    depth: int
    outcome: str
    objective: float | None
    variable: int | None
    value_before: float
    lower: float
    upper: float
    value_after: float | None


@dataclass(frozen=True)
class PointCheck:
    """A point's objective, its worst violation, and the name of what it violates most."""

    objective: float
    violation: float
    worst: str


@dataclass(frozen=True)
class Basis:
    """A state for each variable and constraint; "free" is basic."""

    variables: list[str]
    constraints: list[str]


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """The lowest and highest value that one number may take while the basis stays optimal.

    `costs[j]` is such a pair. `variables[j]` and `constraints[i]` hold two: for the lower and upper bound.
    """

    costs: Vector
    variables: Vector
    constraints: Vector


@dataclass(frozen=True)
class IisMember:
    """The position of a variable or a constraint, and which of its bounds take part in a conflict."""

    index: int
    lower: bool
    upper: bool


@dataclass(frozen=True)
class Iis:
    """Bounds that conflict, if `status` is "infeasible"; if `irreducible`, no fewer of them do."""

    status: str
    irreducible: bool
    variables: list[IisMember]
    constraints: list[IisMember]


@dataclass(frozen=True)
class OptionInfo:
    """An option's keyword, and its default, allowed values and meaning as text."""

    name: str
    initial: str
    range: str
    help: str
