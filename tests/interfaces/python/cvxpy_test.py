"""The solver class for CVXPY."""

import itertools
import warnings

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


def test_losses_and_norms_agree_with_another_solver():
    random = np.random.default_rng(2)
    for _ in range(5):
        a, signs, w = random.normal(size=(5, 3)), random.choice([-1.0, 1.0], 5), cp.Variable(3)
        margins = cp.multiply(signs, a @ w)
        for loss in (cp.sum(cp.pos(1 - margins)), cp.norm1(margins - 2), cp.norm_inf(margins - 2)):
            problem = cp.Problem(cp.Minimize(loss + cp.sum_squares(w)))
            assert problem.solve(solver=Branchwork()) == approx(problem.solve(solver=cp.CLARABEL), abs=1e-6)


def test_the_duals_of_an_infeasible_problem_prove_it():
    x = cp.Variable(2)
    for objective in (cp.sum(x), cp.sum_squares(x)):
        total, caps = x[0] + 2 * x[1] == 9, x <= 2
        problem = cp.Problem(cp.Minimize(objective), [total, caps])
        problem.solve(solver=Branchwork())
        assert problem.status == cp.INFEASIBLE
        assert total.dual_value * np.array([1, 2]) + caps.dual_value == approx(0, abs=1e-9)
        assert min(caps.dual_value) >= 0 and 9 * total.dual_value + 2 * sum(caps.dual_value) < 0


def test_the_variables_values_are_the_start():
    random = np.random.default_rng(3)
    a = random.integers(0, 1000, (5, 40))
    for attributes in ({"integer": True}, {"boolean": True}, {"integer": True, "bounds": [0, 1]}):
        z, side = cp.Variable(40, **attributes), cp.Parameter(5)
        problem = cp.Problem(cp.Minimize(cp.norm1(z - 0.25)), [a @ z == side, z >= 0, z <= 1])
        for _ in range(2):
            z.value = known = random.integers(0, 2, 40)
            side.value = a @ known
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # CVXPY's, about a limit.
                problem.solve(solver=Branchwork(), node_limit=0, threads=1)
            assert z.value == approx(known)
