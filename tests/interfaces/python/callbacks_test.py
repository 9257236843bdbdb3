"""Callbacks, nonlinear functions, and the solvers that keep their state."""

import math

import branchwork as bw
import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx

PLAIN = {"presolve": False, "cut_effort": 0, "heuristic_effort": 0}


def knapsack():
    weights = np.random.default_rng(3).integers(20, 90, 14)
    model = bw.Model()
    x = model.add_variables(14, upper=1, type="integer")
    model.add_constraints(weights, upper=weights.sum() // 2)
    model.maximize(weights + 10)
    return model, x


def test_watchers_hear_the_search(capfd):
    model, _ = knapsack()
    lines, roots, nodes, incumbents = [], [], [], []
    result = bw.solve(
        model,
        log=lines.append,
        on_root=roots.append,
        on_node=nodes.append,
        on_incumbent=incumbents.append,
        **PLAIN,
    )
    assert any("optimal" in line for line in lines)
    assert roots[0].objective == approx(bw.solve(model, relax=True).objective)
    assert {"branched", "solution"} <= {node.outcome for node in nodes}
    assert incumbents[-1].objective == result.objective == model.check(incumbents[-1].values).objective
    assert capfd.readouterr() == ("", "")


def test_lazy_constraints_give_the_optimum_of_stated_ones():
    model, x = knapsack()
    lazy = bw.solve(model, lazy_constraints=lambda point: [sum(x) <= 4] if point.sum() > 4.5 else None)
    model.add_constraint(sum(x) <= 4)
    assert lazy.objective == bw.solve(model).objective


def test_cuts_a_heuristic_and_a_branching_rule_are_used():
    model, x = knapsack()
    best = bw.solve(model)
    heard, chosen, nodes, cut = [], [], [], []
    result = bw.solve(
        model,
        heuristic=lambda point: best.x,
        user_cuts=lambda point: cut.append(point) or [model.objective <= best.objective + 3],
        branching_rule=lambda point, fractional: chosen.append(fractional[-1].index) or fractional[-1],
        on_incumbent=heard.append,
        on_node=nodes.append,
        **PLAIN,
    )
    assert result.objective == heard[0].objective == best.objective
    assert cut and chosen and {node.variable for node in nodes} - {None} <= set(chosen)


@pytest.mark.parametrize("name", ["log", "on_node", "on_incumbent", "lazy_constraints", "heuristic"])
def test_an_exception_reaches_the_caller(name):
    with pytest.raises(ZeroDivisionError):
        bw.solve(knapsack()[0], **{name: lambda _: 1 / 0}, **PLAIN)


def test_wrong_answers_of_callbacks_are_named():
    model, _ = knapsack()
    with pytest.raises(bw.Error, match="what heuristic returned has the shape"):
        bw.solve(model, heuristic=lambda point: [1, 2], **PLAIN)
    with pytest.raises(TypeError, match="lazy_constraints must return constraints"):
        bw.solve(model, lazy_constraints=lambda point: [True])


def disc(type="continuous"):
    """With `circle`, the point of x² + y² <= 20 that is nearest to (6, 3)."""
    model = bw.Model()
    model.add_variables(2, lower=-10, upper=10, type=type)
    model.add_constraint(bw.Constraint(0, upper=20))
    return model


def circle(**derivatives):
    return bw.NonlinearFunctions(
        objective=lambda x: (x[0] - 6) ** 2 + (x[1] - 3) ** 2, constraints=lambda x: [x @ x], **derivatives
    )


@pytest.mark.parametrize(
    "derivatives",
    [
        {},
        {"gradient": lambda x: 2 * (x - [6, 3]), "jacobian": lambda x: [2 * x]},
        {"jacobian": lambda x: 2 * x[::-1], "jacobian_pattern": [(0, 1), (0, 0)]},
        {"hessian": lambda x, w, y: 2 * (w + y[0]) * np.eye(2)},
        {"hessian": lambda x, w, y: [2 * (w + y[0])] * 2, "hessian_pattern": [(0, 0), (1, 1)]},
    ],
)
def test_nonlinear_functions(derivatives):
    result = bw.solve_nlp(disc(), circle(**derivatives))
    assert (result.status, list(result.x)) == ("locally_optimal", approx([4, 2], abs=1e-5))
    assert bw.solve_nlp(disc(), circle(**derivatives), start=result).iterations < result.iterations
    whole = bw.solve(disc("integer"), circle(**derivatives), convex=True)
    assert (whole.status, list(whole.x)) == ("optimal", [4, 2])


def test_faults_of_nonlinear_functions_are_named():
    assert bw.solve_nlp(disc(), circle(gradient=lambda x: x + 1)).status == "derivative_error"
    assert (
        bw.solve_nlp(disc(), bw.NonlinearFunctions(objective=lambda x: math.nan)).status == "evaluation_error"
    )
    with pytest.raises(bw.Error, match=r"what gradient returned has the shape \(1,\)"):
        bw.solve_nlp(disc(), circle(gradient=lambda x: [1]))
    with pytest.raises(bw.Error, match=r"hessian\[0, 1\]"):
        bw.solve_nlp(disc(), circle(hessian=lambda x, w, y: [[2, 1], [0, 2]]))
    with pytest.raises(bw.Error, match="constraint 3 is not one"):
        bw.solve_nlp(disc(), circle(jacobian_pattern=[(3, 0)]))


def test_an_lp_solver_goes_on_from_its_basis(tmp_path):
    model = bw.Model()
    x, y = model.add_variables(2)
    model.add_constraints([[1, 0], [0, 2], [3, 2]], upper=[4, 12, 18])
    model.maximize([3, 5])
    solver = bw.LpSolver(model)
    assert solver.solve().objective == approx(36)
    ranges = solver.sensitivity()
    assert (list(ranges.costs[0]), list(ranges.constraints[2, 1])) == (approx([0, 7.5]), approx([12, 24]))
    bw.write_basis(model, solver.basis(), tmp_path / "basis")
    other = bw.LpSolver(model)
    other.set_basis(bw.read_basis(model, tmp_path / "basis"))
    assert other.solve().iterations == 0

    row = solver.add_constraint(x + y <= 7)
    solver.set_cost(x, 4)
    solver.set_bounds(y, 0, 5)
    solver.set_constraint_bounds(0, 0, 1)
    assert solver.solve().objective == approx(bw.solve(solver.model).objective) == 29
    solver.remove_constraints([0, row])
    assert solver.solve().objective == approx(25 + 32 / 3)
    with pytest.raises(bw.Error, match="in use"):
        bw.LpSolver(model).solve(log=lambda line: solver.solve(log=lambda _: solver.basis()))


@pytest.mark.parametrize("form", [np.array, sp.csc_array, lambda h: lambda x: np.array(h) @ x])
def test_a_qp_from_arrays(form):
    problem = {
        "cost": [-1, -3],
        "hessian": form([[2, 1], [1, 4]]),
        "lower": 0,
        "a": [[1, 1]],
        "row_upper": 0.5,
    }
    result = bw.solve_qp(**problem)
    assert (result.status, result.objective, list(result.x)) == ("optimal", approx(-1), approx([0, 0.5]))
    assert bw.solve_qp(**problem, start=result).iterations <= 1
    assert bw.solve_qp(**problem, elastic_weights=[math.inf, math.inf, 0]).variables.values == approx(
        [1 / 7, 5 / 7]
    )

    solver = bw.QpSolver(**problem)
    assert (solver.solve(), solver.objective) == ("optimal", approx(-1))
    solver.set_bounds(0, 0.25, 1)
    assert (solver.solve(), list(solver.values)) == ("optimal", approx([0.25, 0.25, 0.5]))
    assert (solver.states[2], solver.multipliers[2]) == ("upper", approx(-1.75))
    solver.set_bounds([0, 2], [0.5, 0], [1, 0.5])
    assert solver.solve(cutoff=-0.5) == "cutoff"
