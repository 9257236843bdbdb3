"""Constraint handlers written in Python."""

import itertools

import branchwork as bw
import pytest

COSTS = [3, -2, 5, -4]


def permutation_model():
    model = bw.Model()
    x = list(model.add_variables(4, upper=3, type="integer"))
    model.add_constraint(x[0] + x[2] >= 3)
    model.minimize(COSTS)
    return model, x


def best_permutation():
    allowed = (p for p in itertools.permutations(range(4)) if p[0] + p[2] >= 3)
    return min(sum(c * v for c, v in zip(COSTS, p, strict=True)) for p in allowed)


def are_different(point):
    return len(set(point)) == len(point)


@pytest.mark.parametrize("functions", [(), ("propagate",), ("branch",), ("propagate", "separate", "branch")])
def test_each_function_is_used_and_keeps_the_optimum(functions):
    model, x = permutation_model()
    called = set()

    def propagate(domains):
        called.add("propagate")
        for a, b in itertools.permutations(x, 2):
            value = domains.lower(a)
            if domains.upper(a) == value == domains.lower(b):
                domains.tighten(b, lower=value + 1, because=[a, b])

    def separate(point):
        called.add("separate")
        return [sum(x) == 6]

    def branch(point, domains):
        called.add("branch")
        a, b = next((a, b) for a, b in itertools.combinations(x, 2) if point[a.index] == point[b.index])
        return [[a <= b - 1], [a >= b + 1]]

    given = {"propagate": propagate, "separate": separate, "branch": branch}
    handler = bw.Handler(iter(x), are_different, **{name: given[name] for name in functions})
    for concurrent in (False, True):
        result = bw.solve(model, handlers=[handler], concurrent=concurrent)
        assert (result.status, result.objective) == ("optimal", best_permutation())
    assert called == set(functions)


def test_a_failure_in_propagation_proves_infeasibility():
    model, x = permutation_model()
    handler = bw.Handler(x, lambda point: False, propagate=lambda domains: domains.fail())
    assert bw.solve(model, handlers=[handler]).status == "infeasible"


def test_domains_end_with_their_call():
    model, x = permutation_model()
    kept = []
    bw.solve(model, handlers=[bw.Handler(x, are_different, propagate=kept.append)])
    with pytest.raises(bw.Error, match="has returned"):
        kept[0].lower(x[0])


def test_mistakes_are_named():
    model, x = permutation_model()

    def solve(**functions):
        bw.solve(model, handlers=[bw.Handler(x, **functions)])

    with pytest.raises(TypeError, match="check of handler 0 must return True or False"):
        solve(check=lambda point: None)
    with pytest.raises(TypeError, match="a list of constraints for each child"):
        solve(check=are_different, branch=lambda point, domains: [x[0] <= 1, x[0] >= 2])
    with pytest.raises(bw.Error, match="only `propagate` may change"):
        solve(check=are_different, branch=lambda point, domains: domains.fail())
    with pytest.raises(ZeroDivisionError):
        solve(check=lambda point: 1 / 0)
    with pytest.raises(TypeError, match="handler 0 must be a Handler"):
        bw.solve(model, handlers=[are_different])
