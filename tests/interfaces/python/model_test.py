"""Building, changing, reading and writing models."""

import copy
import math
import pickle
from pathlib import Path

import branchwork as bw
import numpy as np
import pytest
import scipy.sparse as sp
from pytest import approx

DEPOTS = Path(__file__).parents[3] / "examples/data/depots.lp"


def two_integers():
    model = bw.Model()
    x, y = model.add_integer("x"), model.add_integer("y")
    model.add_constraint(2 * x + 5 * y <= 15)
    model.add_constraint(2 * x - 2 * y <= 5)
    model.maximize(3 * x + 4 * y)
    return model, x, y


def test_a_milp_and_its_relaxation():
    model, x, y = two_integers()
    result = bw.solve(model)
    assert (result.status, result.sense, result.objective) == ("optimal", "maximize", 14)
    assert (result[x], result[2 * x * y + 1]) == (2, 9)
    assert list(result[[x, y]]) == list(result.x) == [2, 2]
    relaxed = bw.solve(model, relax=True)
    assert relaxed.objective == approx(17.5)
    assert relaxed.constraints.states == ["upper", "upper"]
    assert relaxed.constraints.multipliers == approx([1, 0.5])


@pytest.mark.parametrize(
    "form", [np.array, np.asfortranarray, list, sp.csr_array, sp.csc_matrix, sp.lil_array]
)
def test_a_miqp_from_arrays_agrees_with_enumeration(form):
    random = np.random.default_rng(1)
    factor = random.normal(size=(4, 4))
    hessian, cost, a = factor.T @ factor, random.normal(size=4) * 5, np.array([[1, 2, 0, 1]])
    model = bw.Model()
    x = model.add_variables(4, "x", -3, 3, "integer")
    model.add_constraints(form(a), lower=1)
    model.minimize(cost, form(hessian))
    points = np.array(list(np.ndindex(7, 7, 7, 7))) - 3
    best = min(cost @ p + p @ hessian @ p / 2 for p in points if a @ p >= 1)
    assert bw.solve(model).objective == approx(best)
    model.minimize(cost @ x + x @ hessian @ x / 2)
    assert bw.solve(model).objective == approx(best)


def test_repeated_sparse_entries_add_up():
    model = bw.Model()
    x = model.add_continuous()
    model.add_constraints(sp.coo_array(([1, 3], ([0, 0], [0, 0]))), upper=8)
    model.maximize(x)
    assert bw.solve(model).objective == 2


def test_long_sums_that_share_terms_stay_apart():
    model = bw.Model()
    x = model.add_variables(40, lower=1, upper=1)
    common = sum(x[:30])
    sums = [common + 5, common + x[30], common + 7 * x[31] * x[32], common - 1, common + common, common]
    assert list(bw.solve(model)[sums]) == [35, 31, 37, 29, 60, 30]


def test_numpy_numbers_and_arrays_mix_with_expressions():
    model = bw.Model()
    x = model.add_continuous()
    model.add_constraint(np.float64(3) <= x)
    model.add_constraint(np.int32(2) * x >= np.float32(1))
    model.minimize(x)
    result = bw.solve(model)
    assert list(result[np.array([1, 2]) * x]) == list(result[x * np.array([1, 2])]) == [3, 6]
    assert {x: "kept"}[model.variables[0]] == "kept"


def test_every_function_has_its_value():
    model = bw.Model()
    x = model.add_continuous("x", 0.5, 0.5)
    result = bw.solve(model)
    for name in "sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh atanh".split():  # noqa: SIM905
        assert result[getattr(bw, name)(x)] == approx(getattr(math, name)(0.5)), name
    others = [
        bw.acosh(x + 1),
        bw.atan2(x, 2),
        bw.minimum(x, 0),
        bw.maximum(x, 0),
        abs(-x),
        2**x,
        1 / x,
        1 - x,
    ]
    assert result[others] == approx([math.acosh(1.5), math.atan2(0.5, 2), 0, 0.5, 0.5, 2**0.5, 2, 0.5])


def test_a_convex_minlp():
    model = bw.Model()
    x, y = model.add_integer("x", 1, 10), model.add_continuous("y", 0.1, 10)
    model.add_constraint(x**2 + bw.exp(y) <= 20)
    model.maximize(bw.log(x) + bw.log(y))
    result = bw.solve(model)
    assert result.status == "optimal"
    assert result.objective == approx(max(math.log(k * math.log(20 - k * k)) for k in range(1, 5)))


def test_indicators_sets_and_semi_continuous_variables():
    model = bw.Model()
    on, spill = model.add_binary(), model.add_continuous(upper=30)
    flow = model.add_variable("flow", 10, 80, "semi_continuous")
    model.add_constraint(flow <= 20, when=(on, False))
    model.maximize(flow + spill - 55 * on)
    assert bw.solve(model).objective == approx(55)
    model.add_special_ordered_set(1, [flow, spill])
    assert bw.solve(model)[[flow, spill]] == approx([0, 30])


def test_changes_between_solves_leave_a_copy_alone():
    model, x, y = two_integers()
    twin = copy.deepcopy(model)
    model.set_bounds([x, y], 0, [1, 5])
    assert bw.solve(model).objective == 12
    model.set_constraint_bounds(0, -math.inf, 8)
    assert bw.solve(model).objective == 7
    model.set_type(y, "continuous")
    assert bw.solve(model).objective == approx(7.8)
    model.set_start([x, y], [1, None])
    model.set_priority(x, 3)
    assert model.column(x) == bw.Column("x", 0, 1, "integer", 1, 3)
    assert model.column(y).start is None
    assert bw.solve(twin)[x] == 2


def test_a_result_without_a_point_says_so():
    model, x, y = two_integers()
    model.add_constraint(x + y >= 9, "many")
    result = bw.solve(model)
    assert (result.status, result.objective, result.x) == ("infeasible", None, None)
    with pytest.raises(bw.Error, match="infeasible"):
        result[x]
    conflict = bw.find_iis(model)
    assert conflict.irreducible and bw.IisMember(2, True, False) in conflict.constraints
    assert model.check([0, 0]).worst.endswith("many")


def test_options_come_from_the_table(tmp_path):
    model, _, _ = two_integers()
    defaults = {option.name: option.initial for option in bw.option_table()}
    assert defaults["time_limit"] == "inf"
    assert bw.solve(model, **defaults).objective == 14
    pool = bw.solve(model, pool_size=np.int64(3), node_selection="depth_first", time_limit=None).pool
    assert [point.objective for point in pool] == [14, 13, 12]
    (tmp_path / "options").write_text("pool-size = 2\n")
    assert len(bw.solve(model, **bw.read_options(tmp_path / "options")).pool) == 2
    with pytest.raises(bw.Error, match="nearest is 'time-limit'"):
        bw.solve(model, time_limt=1)
    with pytest.raises(bw.Error, match="threads"):
        bw.solve(model, threads=-1)


def test_files(tmp_path):
    bw.write_model(bw.read_model(DEPOTS), tmp_path / "depots.mps.gz")
    model = bw.read_model(tmp_path / "depots.mps.gz")
    result = pickle.loads(pickle.dumps(bw.solve(model)))
    assert result.objective == approx(1720)
    assert {x.name: result[x] for x in model.variables}["open_west"] == 1
    bw.write_solution(model, result, tmp_path / "depots.sol")
    assert bw.read_solution(model, tmp_path / "depots.sol") == list(result.x)
    with pytest.raises(bw.Error, match="each of the model's variables"):
        bw.write_solution(bw.Model(), result, tmp_path / "other.sol")
    with pytest.raises(bw.Error, match="absent.lp"):
        bw.read_model(tmp_path / "absent.lp")


def with_bad_index():
    a = sp.csr_array(np.eye(2))
    a.indices[1] = 7
    return a


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.minimize([1, math.nan]), r"cost\[1\] is nan"),
        (lambda m: m.minimize([1, 2, 3]), r"cost has the shape \(3,\), but must have the shape \(2,\)"),
        (lambda m: m.minimize([1, 2j]), "cost must hold real numbers"),
        (lambda m: m.minimize(0, [[2, 1], [0, 2]]), r"hessian\[0, 1\] is 1.0 but hessian\[1, 0\] is 0.0"),
        (lambda m: m.minimize(0, sp.csc_array([[2, 1], [3, 2]])), r"hessian\[0, 1\] is 1.0 but"),
        (lambda m: m.minimize(0, [[2, 1]]), "hessian has 1 rows for 2 variables"),
        (lambda m: m.minimize(math.inf * m.variables[1]), "the objective"),
        (lambda m: m.add_constraints([[1, 2], [math.inf, 0]]), r"a\[1, 0\] is inf"),
        (lambda m: m.add_constraints(sp.coo_array([[1, math.nan]])), r"a\[0, 1\] is nan"),
        (lambda m: m.add_constraints([[1, 2, 3]]), "a has 3 columns for 2 variables"),
        (lambda m: m.add_constraints(with_bad_index()), r"a.indices\[1\] is 7"),
        (lambda m: m.add_constraints(np.eye(2), upper=[1, math.nan]), r"upper\[1\] is nan"),
        (lambda m: m.add_variables(2, lower=[0, math.inf]), r"lower\[1\] is inf"),
        (lambda m: m.add_variables(2, type=["integer", "whole"]), r"type\[1\] is 'whole'"),
        (lambda m: m.set_bounds([0, 2], 5, 5), "variable 2 is not one"),
        (lambda m: m.set_bounds(-1, 5, 5), "variable -1 is not one"),
        (lambda m: m.set_constraint_bounds(2, 0, 0), "constraint 2 is not one"),
        (lambda m: m.set_start([0, 1], [1, math.nan]), r"values\[1\] is nan"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(change, message):
    model, x, _ = two_integers()
    before = model.column(x)
    with pytest.raises(bw.Error, match=message):
        change(model)
    assert (len(model.variables), len(model.constraints), model.column(x)) == (2, 2, before)
    assert bw.solve(model).objective == 14


def test_mistakes_that_python_would_let_through_are_refused():
    model, x, _ = two_integers()
    for mistake in (lambda: 0 <= x <= 1, lambda: math.exp(x), lambda: model.add_constraint(True)):
        with pytest.raises(TypeError):
            mistake()


def test_a_model_takes_only_its_own_variables_and_those_of_its_original():
    model, other = bw.Model(), bw.Model()
    x, foreign = model.add_variable("x", 0, 8), other.add_variable("foreign", 0, 1)
    long_sum = sum([x] * 20)
    for change in (
        lambda: model.add_constraint(foreign <= 3),
        lambda: model.maximize(long_sum + foreign + x),
        lambda: model.add_constraint(x <= 3, when=(foreign, True)),
        lambda: model.set_bounds([x, foreign], 0, 1),
        lambda: bw.LpSolver(model).set_cost(foreign, 1),
        lambda: bw.read_model(DEPOTS).set_start(x, 1),
        lambda: other.minimize(bw.read_model(DEPOTS).variables[0]),
    ):
        with pytest.raises(bw.Error, match="another model"):
            change()
    twin = model.copy()
    twin.add_constraint(bw.Variable(0, "by position") <= 5)
    twin.maximize(long_sum + twin.add_binary())
    assert bw.solve(twin).objective == 101


def test_a_result_has_its_work_and_its_violations():
    model = bw.Model()
    x = model.add_integer("x", 0, 8)
    model.add_constraint(2 * x <= 7)
    model.maximize(x)
    result = bw.solve(model)
    assert result.work > 0 and result.violations == bw.Violations(0, 0, 0)
    assert bw.solve(model, cutoff=5).violations is None
