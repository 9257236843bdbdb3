"""PIQP and Clarabel on continuous quadratic models."""

import importlib
import time
from dataclasses import dataclass
from typing import Any

from sets import Answer

TOLERANCE = 1e-7  # That of branchwork's feasibility and optimality.
MOST_ITERATIONS = 1000


@dataclass(frozen=True)
class Quadratic:
    """Minimise offset + cost'x + x'Hx/2 with lower <= (x, Ax) <= upper."""

    hessian: Any  # Its upper triangle.
    cost: Any
    offset: float
    rows: Any
    lower: Any
    upper: Any
    sign: int  # -1 if the model maximises.

    @staticmethod
    def of(model: Any) -> "Quadratic":
        """From a model of HiGHS."""
        import numpy as np

        sparse = importlib.import_module("scipy.sparse")
        lp, sign = model.lp_, int(model.lp_.sense_)

        def matrix(columns: Any, rows: int) -> Any:
            return sparse.csc_matrix((columns.value_, columns.index_, columns.start_), (rows, lp.num_col_))

        return Quadratic(
            hessian=(sign * matrix(model.hessian_, lp.num_col_).T).tocsc(),
            cost=sign * np.array(lp.col_cost_),
            offset=sign * lp.offset_,
            rows=matrix(lp.a_matrix_, lp.num_row_).tocsr(),
            lower=np.array([*lp.col_lower_, *lp.row_lower_]),
            upper=np.array([*lp.col_upper_, *lp.row_upper_]),
            sign=sign,
        )

    def answer(self, status: str, objective: float, seconds: float) -> Answer:
        value = self.sign * (self.offset + objective) if status == "optimal" else None
        return Answer(status, value, seconds, self.sign < 0)


def solve_piqp(qp: Quadratic, _time_limit: float) -> Answer:
    piqp = importlib.import_module("piqp")
    n = len(qp.cost)
    lower, upper = qp.lower[n:], qp.upper[n:]
    equal = lower == upper
    equations = (qp.rows[equal].tocsc(), lower[equal])
    ranges = (qp.rows[~equal].tocsc(), lower[~equal], upper[~equal])
    solver = piqp.SparseSolver()
    solver.settings.max_iter = MOST_ITERATIONS
    for name in ("eps_abs", "eps_rel", "eps_duality_gap_abs", "eps_duality_gap_rel"):
        setattr(solver.settings, name, TOLERANCE)
    start = time.perf_counter()
    solver.setup(qp.hessian, qp.cost, *equations, *ranges, qp.lower[:n], qp.upper[:n])
    outcome = solver.solve().name
    seconds = time.perf_counter() - start
    status = {"PIQP_SOLVED": "optimal", "PIQP_PRIMAL_INFEASIBLE": "infeasible"}.get(outcome, outcome.lower())
    return qp.answer(status, solver.result.info.primal_obj, seconds)


def solve_clarabel(qp: Quadratic, time_limit: float) -> Answer:
    import numpy as np

    clarabel = importlib.import_module("clarabel")
    sparse = importlib.import_module("scipy.sparse")
    both = sparse.vstack([sparse.identity(len(qp.cost)), qp.rows]).tocsr()
    equal = qp.lower == qp.upper
    above, below = np.isfinite(qp.upper) & ~equal, np.isfinite(qp.lower) & ~equal
    rows = sparse.vstack([both[equal], both[above], -both[below]]).tocsc()
    sides = np.concatenate([qp.upper[equal], qp.upper[above], -qp.lower[below]])
    cones = [clarabel.ZeroConeT(int(equal.sum())), clarabel.NonnegativeConeT(int(above.sum() + below.sum()))]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.max_iter = MOST_ITERATIONS
    settings.time_limit = time_limit
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = TOLERANCE
    start = time.perf_counter()
    solution = clarabel.DefaultSolver(qp.hessian, qp.cost, rows, sides, cones, settings).solve()
    seconds = time.perf_counter() - start
    outcome = str(solution.status)
    status = {"Solved": "optimal", "PrimalInfeasible": "infeasible"}.get(outcome, outcome.lower())
    return qp.answer(status, solution.obj_val, seconds)
