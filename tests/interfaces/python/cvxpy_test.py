"""The solver class for CVXPY."""

import itertools

import cvxpy as cp
import numpy as np
from branchwork.cvxpy import Branchwork
from pytest import approx


def test_integer_least_squares_agrees_with_enumeration_as_a_parameter_changes():
    random = np.random.default_rng(5)
    a, b = random.normal(size=(6, 4)), cp.Parameter(6)
    x, z = cp.Variable(3, integer=True, bounds=[-3, 3]), cp.Variable(1, boolean=True)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(a @ cp.hstack([x, z]) - b) + 2), [cp.sum(x) >= z])
    points = [p for p in itertools.product(*[range(-3, 4)] * 3, range(2)) if sum(p[:3]) >= p[3]]
    for _ in range(3):
        b.value = 4 * random.normal(size=6)
        best = min(np.sum((a @ p - b.value) ** 2) + 2 for p in points)
        assert problem.solve(solver=Branchwork(), threads=1) == approx(best)
        assert problem.status == cp.OPTIMAL
        assert problem.solver_stats.extra_stats.threads == 1


def test_duals_agree_with_another_solver():
    x = cp.Variable(3)
    constraints = [cp.sum(x) == 1, x >= 0.1]
    problem = cp.Problem(cp.Maximize([1, 4, -2] @ x - cp.sum_squares(x)), constraints)
    answers = []
    for solver in (cp.CLARABEL, Branchwork()):
        value = problem.solve(solver=solver)
        answers.append(np.hstack([value, x.value, *(row.dual_value for row in constraints)]))
    assert answers[1] == approx(answers[0], abs=1e-6)


def test_verdicts():
    x = cp.Variable(integer=True)
    for constraints, status in (([2 * x == 1], cp.INFEASIBLE), ([x <= 0], cp.UNBOUNDED), ([], cp.UNBOUNDED)):
        problem = cp.Problem(cp.Minimize(x), constraints)
        problem.solve(solver=Branchwork())
        assert problem.status == status
