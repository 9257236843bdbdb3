"""Quadratic programs as arrays, without a Model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import MatrixLike, Vector
from ._core import Error, Stop
from ._exclusive import Exclusive
from ._functions import checked
from ._model import Rows
from ._options import OptionValue
from ._records import Result
from ._solve import Log

Hessian = MatrixLike | Callable[[Vector], ArrayLike] | None


class Problem:
    """Checked copies of the arrays, as the compiled module reads them."""

    def __init__(
        self,
        cost: ArrayLike,
        hessian: Hessian,
        a: MatrixLike | None,
        bounds: tuple[ArrayLike, ArrayLike],
        row_bounds: tuple[ArrayLike, ArrayLike],
        elastic_weights: ArrayLike | None = None,
    ) -> None:
        self.cost = _arrays.finite("cost", _arrays.sized("cost", cost, None))
        n = len(self.cost)
        self.hessian = (
            None if hessian is None or callable(hessian) else _arrays.symmetric("hessian", hessian, n)
        )
        self.hessian_product = checked("hessian", hessian, n) if callable(hessian) else None
        self.a = None if a is None else _arrays.matrix("a", a, n)
        m = 0 if self.a is None else self.a.shape[0]
        self.lower, self.upper = _arrays.bounds(*bounds, n)
        self.row_lower, self.row_upper = _arrays.bounds(*row_bounds, m, "row_")
        self.elastic_weights = (
            np.empty(0)
            if elastic_weights is None
            else _arrays.spread("elastic_weights", elastic_weights, n + m)
        )
        # The module always gets compressed rows, so their form cannot choose the solver.
        self.relaxation = "sparse" if _arrays.is_sparse(hessian) or _arrays.is_sparse(a) else "dense"

    def choose_solver(self, options: dict[str, OptionValue]) -> dict[str, OptionValue]:
        undecided = options.get("relaxation") in (None, "auto")
        return {**options, "relaxation": self.relaxation} if undecided else options


def solve_qp(
    cost: ArrayLike,
    hessian: Hessian = None,
    *,
    lower: ArrayLike = -inf,
    upper: ArrayLike = inf,
    a: MatrixLike | None = None,
    row_lower: ArrayLike = -inf,
    row_upper: ArrayLike = inf,
    elastic_weights: ArrayLike | None = None,
    start: Result | ArrayLike | None = None,
    log: Log | None = None,
    stop: Stop | None = None,
    **options: OptionValue,
) -> Result:
    """Minimises cost @ x + x @ hessian @ x / 2 for lower <= x <= upper and row_lower <= a @ x <= row_upper.

    `hessian` is a symmetric matrix, or a function that multiplies a vector by one. Sparse input selects the
    sparse solver. `elastic_weights` prices the violation of each bound and then each row; infinity allows
    none. `start` is a point, or an earlier result whose point and working set are taken.
    """
    problem = Problem(cost, hessian, a, (lower, upper), (row_lower, row_upper), elastic_weights)
    x, states = np.empty(0), []
    if isinstance(start, Result):
        x, states = start.variables.values.copy(), start.variables.states + start.constraints.states
    elif start is not None:
        x = _arrays.finite("start", _arrays.sized("start", start, len(problem.cost)))
    return _core.solve_qp(problem, x, states, problem.choose_solver(options), log, stop)


class QpSolver:
    """A convex problem, given as to `solve_qp`, that keeps its factors while its bounds change.

    Positions and arrays cover the variables and then the rows. One thread at a time may use an instance.
    """

    def __init__(
        self,
        cost: ArrayLike,
        hessian: Hessian = None,
        *,
        lower: ArrayLike = -inf,
        upper: ArrayLike = inf,
        a: MatrixLike | None = None,
        row_lower: ArrayLike = -inf,
        row_upper: ArrayLike = inf,
        **options: OptionValue,
    ) -> None:
        problem = Problem(cost, hessian, a, (lower, upper), (row_lower, row_upper))
        self._size = len(problem.lower) + len(problem.row_lower)
        self._solver = Exclusive(_core.QpSolver(problem, problem.choose_solver(options)))

    def set_bounds(self, positions: Rows, lower: ArrayLike, upper: ArrayLike) -> None:
        """Replaces both bounds at one position or many."""
        chosen = _arrays.positions("position", positions, self._size)
        low, high = _arrays.bounds(lower, upper, len(chosen))
        for k in np.flatnonzero(low > high):
            raise Error(f"lower[{k}] is {low[k]}, above upper[{k}], which is {high[k]}")
        with self._solver as solver:
            for change in zip(chosen, low, high, strict=True):
                solver.set_bounds(*change)

    def set_states(self, states: Sequence[str]) -> None:
        """The working set to go on from. A poor choice is mended."""
        with self._solver as solver:
            solver.set_states(states)

    def solve(self, cutoff: float = inf, *, stop: Stop | None = None) -> str:
        """Returns the status, which is "cutoff" once no point can be better than that."""
        with self._solver as solver:
            return solver.solve(cutoff, stop)

    @property
    def objective(self) -> float:
        """The optimum after "optimal", and otherwise a lower bound on it."""
        with self._solver as solver:
            return solver.objective()

    @property
    def values(self) -> Vector:
        """At the optimum, after "optimal" and until the next change."""
        with self._solver as solver:
            return solver.values()

    @property
    def multipliers(self) -> Vector:
        """As `values`."""
        with self._solver as solver:
            return solver.multipliers()

    @property
    def states(self) -> list[str]:
        """As `values`."""
        with self._solver as solver:
            return solver.states()

    @property
    def iterations(self) -> int:
        """Of all solves so far."""
        with self._solver as solver:
            return solver.iterations()
