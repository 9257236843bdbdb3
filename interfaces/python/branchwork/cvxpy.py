"""branchwork as a solver of CVXPY's, for LP, QP, MILP and MIQP: `problem.solve(solver=Branchwork())`."""

from __future__ import annotations

from math import inf
from typing import Any

import cvxpy.settings as keys
import numpy as np
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values, stack_vals

from ._arrays import Vector
from ._model import Model
from ._records import Result
from ._solve import solve

__all__ = ["Branchwork"]

NAME = "BRANCHWORK"
START = "init_value"


def decline_derived_bounds() -> bool:
    """Keeps CVXPY from deriving bounds on its own extra variables for us. Returns whether it could.

    It derives them for each solver that takes the user's bounds, and in version 1.9.4 they can be wrong.
    Only its record of a solver tells the two apart, so ours is amended there. Others' stay as they are.
    """
    try:
        from cvxpy.utilities.solver_context import SolverInfo
    except ImportError:
        return False
    if not {"solver_name", "solver_supports_bounds"} <= vars(SolverInfo()).keys():
        return False
    describe = SolverInfo.__init__

    def describe_without_bounds(info: Any, *arguments: Any, **keywords: Any) -> None:
        describe(info, *arguments, **keywords)
        if info.solver_name == NAME:
            info.solver_supports_bounds = False

    SolverInfo.__init__ = describe_without_bounds
    return True


def make_model(data: dict[str, Any]) -> Model:
    size = len(data[keys.Q])
    lower, upper = (
        np.full(size, default if data.get(key) is None else data[key], dtype=np.float64)
        for key, default in ((keys.LOWER_BOUNDS, -inf), (keys.UPPER_BOUNDS, inf))
    )
    binaries = data[keys.BOOL_IDX]
    lower[binaries] = np.maximum(lower[binaries], 0)
    upper[binaries] = np.minimum(upper[binaries], 1)
    model = Model()
    model.add_variables(size, lower=lower, upper=upper)
    model.set_type([*binaries, *data[keys.INT_IDX]], "integer")
    model.add_constraints(data[keys.A], data[keys.B], data[keys.B])
    model.add_constraints(data[keys.F], upper=data[keys.G])
    # CVXPY means xᵀPx, and takes for symmetric what is only nearly so.
    model.minimize(data[keys.Q], (data[keys.P] + data[keys.P].T) / 2)
    return model


def start_of(values: Vector, last: Vector | None) -> Vector:
    """The variables' values, NaN for none. The last solution also has those of CVXPY's own variables."""
    given = ~np.isnan(values)
    if last is not None and len(last) == len(values) and np.allclose(last[given], values[given]):
        return last
    return values


def status_of(result: Result) -> Any:
    verdicts = {"optimal": keys.OPTIMAL, "infeasible": keys.INFEASIBLE, "unbounded": keys.UNBOUNDED}
    if result.status in verdicts:
        return verdicts[result.status]
    if result.x is None:
        return keys.SOLVER_ERROR
    is_limit = result.status.endswith("_limit") or result.status == "interrupted"
    return keys.USER_LIMIT if is_limit else keys.OPTIMAL_INACCURATE


class Branchwork(QpSolver):  # type: ignore[misc]
    """Further keywords of `problem.solve` go to `branchwork.solve`, whose Result comes back as
    `problem.solver_stats.extra_stats`. An instance holds no state, so threads may share it.
    """

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = decline_derived_bounds()  # Otherwise the bounds come as rows, which is always safe.

    def name(self) -> str:
        return NAME

    def import_solver(self) -> None:
        """There is nothing more to import."""

    def cite(self, data: object) -> str:
        return "@misc{branchwork, title = {branchwork}}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], Any]:
        data, inverse_data = super().apply(problem)
        data[START] = stack_vals(problem.variables, np.nan)
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> Result:
        model = make_model(data)
        cache = {} if solver_cache is None else solver_cache
        if warm_start:
            start = start_of(data.get(START, np.full(len(data[keys.Q]), np.nan)), cache.get(self.name()))
            given = np.flatnonzero(np.isfinite(start))
            model.set_start(given, start[given])
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        result = solve(model, **{"log": print if verbose else None, **options})
        cache[self.name()] = result.x
        return result

    def invert(self, solution: Result, inverse_data: Any) -> Any:
        status = status_of(solution)
        statistics = {
            keys.SOLVE_TIME: solution.seconds,
            keys.NUM_ITERS: solution.iterations,
            keys.EXTRA_STATS: solution,
        }
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        if status not in keys.SOLUTION_PRESENT:
            failure = failure_solution(status, statistics)
            if status == keys.INFEASIBLE and len(solution.ray) > 0:
                failure.dual_vars = get_dual_values(-solution.ray, extract_dual_value, constraints)
            return failure
        duals = None
        if not inverse_data[self.IS_MIP]:
            duals = get_dual_values(-solution.constraints.multipliers, extract_dual_value, constraints)
        objective = solution.objective + inverse_data[keys.OFFSET]
        return Solution(status, objective, {inverse_data[self.VAR_ID]: solution.x}, duals, statistics)
