"""branchwork.milp against scipy.optimize.milp."""

import os
from collections import Counter

import branchwork as bw
import numpy as np
import pytest
import scipy.optimize as so
import scipy.sparse as sp
from pytest import approx

SEEDS = int(os.environ.get("BRANCHWORK_SEEDS", 400))


def random_problem(seed):
    random = np.random.default_rng(seed)
    n, m = random.integers(1, 10), random.integers(0, 7)
    integrality = random.integers(0, random.choice([1, 2, 2, 4]), n)
    lower = random.integers(-4, 3, n).astype(float)
    lower[integrality > 1] = abs(lower[integrality > 1]) + 1
    upper = lower + random.integers(0, 9, n)
    # SciPy's solver needs finite bounds on semi-continuous variables, and may never finish on free integers.
    lower[(integrality == 0) & (random.random(n) < 0.25)] = -np.inf
    upper[(integrality == 0) & (random.random(n) < 0.25)] = np.inf
    a = random.integers(-6, 7, (m, n)) * (random.random((m, n)) < 0.6)
    middle = a @ np.clip(random.integers(-3, 4, n), lower, upper) + random.integers(-3, 4, m)
    row_lower = np.where(random.random(m) < 0.5, -np.inf, middle - random.integers(0, 5, m))
    row_upper = np.where(random.random(m) < 0.3, np.inf, middle + random.integers(0, 5, m))
    return {
        "c": random.integers(-9, 10, n),
        "integrality": integrality,
        "bounds": so.Bounds(lower, upper),
        "constraints": so.LinearConstraint(sp.csr_array(a) if seed % 2 else a, row_lower, row_upper),
    }


def reference(problem):
    result = so.milp(**problem, options={"mip_rel_gap": 0})
    if result.status == 4:
        # "Unbounded or infeasible", which a solve without costs decides.
        assert "unbounded or infeasible" in result.message
        result.status = {0: 3, 2: 2}[so.milp(**{**problem, "c": 0 * problem["c"]}).status]
    return result


def test_random_models_agree():
    statuses = Counter()
    for seed in range(SEEDS):
        problem = random_problem(seed)
        ours, theirs = bw.milp(**problem), reference(problem)
        assert (ours.status, ours.success, ours.keys()) == (theirs.status, theirs.success, theirs.keys()), (
            seed
        )
        statuses[ours.status] += 1
        if ours.success:
            assert ours.fun == approx(theirs.fun, abs=1e-5) == problem["c"] @ ours.x, seed
            assert np.min(problem["constraints"].residual(ours.x), initial=0) > -1e-6, seed
            assert [value is None for value in ours.values()] == [theirs[key] is None for key in ours], seed
        else:
            assert ours.x is None and ours.fun is None, seed
    assert min(statuses[status] for status in (0, 2, 3)) >= SEEDS // 20


A = np.array([[-1, 1], [3, 2], [2, 3]])


@pytest.mark.parametrize(
    "arguments",
    [
        {"constraints": (A, -np.inf, [1, 12, 12])},
        {"constraints": [(row, -np.inf, side) for row, side in zip(A, [1, 12, 12], strict=True)]},
        {"constraints": [so.LinearConstraint(row, ub=12) for row in A]},
        {"constraints": [(sp.coo_matrix(A), [-1], [12])], "integrality": [True, False]},
        {"bounds": (0, 2.5), "constraints": []},
        {"bounds": so.Bounds(ub=[1, 2.5]), "options": {"presolve": False, "time_limit": 60, "disp": False}},
        {"bounds": ([0, 3], [1, 2])},
    ],
)
def test_each_form_of_the_arguments(arguments):
    ours, theirs = (milp([0, -1], **{"integrality": 1, **arguments}) for milp in (bw.milp, so.milp))
    assert isinstance(ours, so.OptimizeResult)
    assert (ours.status, ours.fun) == (theirs.status, approx(theirs.fun))


def test_limits_and_unknown_options():
    problem = {"c": [0, -1], "integrality": 1, "constraints": (A, -np.inf, [1, 12, 12])}
    assert bw.milp(**problem, options={"time_limit": 0}).status == 1
    with pytest.warns(RuntimeWarning, match="colour"):
        assert bw.milp(**problem, options={"colour": 1, "threads": 1}).success


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"c": [1, np.nan]}, r"c\[1\] is nan"),
        ({"integrality": [0, 4]}, r"integrality\[1\] is 4"),
        ({"bounds": ([0, 0, 0], 1)}, "lower has the shape"),
        ({"constraints": [(A, 0, 1), ([1, 2, 3], 0, 1)]}, r"constraints\[1\]: a has 3 columns"),
        ({"constraints": 10}, "constraints must be"),
    ],
)
def test_bad_arguments_are_value_errors(arguments, message):
    with pytest.raises(ValueError, match=message):
        bw.milp(**{"c": [1, 1], **arguments})
