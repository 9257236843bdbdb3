"""A linear program that keeps its simplex basis from one solve to the next."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._core import Constraint, Stop
from ._exclusive import Exclusive
from ._model import Model, Rows, Variables, handle_of, own_positions
from ._options import OptionValue
from ._records import Basis, Result, Sensitivity
from ._solve import Log


class LpSolver:
    """Copies a linear model, which must be continuous unless the option `relax` is set.

    The methods that change it are those of Model. One thread at a time may use an instance.
    """

    def __init__(self, model: Model, **options: OptionValue) -> None:
        self._solver = Exclusive(_core.LpSolver(handle_of(model), options))
        self._variables = model.variables

    @property
    def model(self) -> Model:
        """A copy of the model, with the changes so far."""
        with self._solver as solver:
            return Model._wrap(solver.model())

    def set_bounds(self, variables: Variables, lower: ArrayLike, upper: ArrayLike) -> None:
        """Replaces both bounds."""
        with self._solver as solver:
            chosen = own_positions(variables, self._variables)
            for change in zip(chosen, *_arrays.bounds(lower, upper, len(chosen)), strict=True):
                solver.set_bounds(*change)

    def set_constraint_bounds(self, constraints: Rows, lower: ArrayLike, upper: ArrayLike) -> None:
        """Replaces both bounds."""
        with self._solver as solver:
            chosen = _arrays.positions("constraint", constraints, solver.shape()[0])
            for change in zip(chosen, *_arrays.bounds(lower, upper, len(chosen)), strict=True):
                solver.set_constraint_bounds(*change)

    def set_cost(self, variables: Variables, cost: ArrayLike) -> None:
        """Replaces coefficients of the objective."""
        with self._solver as solver:
            chosen = own_positions(variables, self._variables)
            costs = _arrays.finite("cost", _arrays.spread("cost", cost, len(chosen)))
            for change in zip(chosen, costs, strict=True):
                solver.set_cost(*change)

    def add_constraint(self, constraint: Constraint, name: str = "") -> int:
        """Returns its position."""
        with self._solver as solver:
            return solver.add_constraint(constraint, name)

    def remove_constraints(self, constraints: Rows) -> None:
        """Later ones move up."""
        with self._solver as solver:
            chosen = _arrays.positions("constraint", constraints, solver.shape()[0])
            solver.remove_constraints(np.array(chosen, dtype=np.intc))

    def set_cutoff(self, cutoff: float) -> None:
        """Solves end as "cutoff" once no point can be better than this. An infinite value sets none."""
        with self._solver as solver:
            solver.set_cutoff(cutoff)

    def solve(self, *, log: Log | None = None, stop: Stop | None = None) -> Result:
        """The first solve presolves; later ones go on from the last basis. Limits count for each call."""
        with self._solver as solver:
            return solver.solve(log, stop)

    def basis(self) -> Basis:
        """The current basis."""
        with self._solver as solver:
            return solver.basis()

    def set_basis(self, basis: Basis) -> None:
        """Takes the place of presolve. A singular basis is mended."""
        with self._solver as solver:
            solver.set_basis(basis)

    def sensitivity(self) -> Sensitivity:
        """Raises Error unless the last solve was optimal and nothing has changed since."""
        with self._solver as solver:
            return solver.sensitivity()
