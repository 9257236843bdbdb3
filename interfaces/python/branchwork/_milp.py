"""A stand-in for scipy.optimize.milp."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays
from ._core import Error
from ._model import TYPES, Model
from ._options import OptionValue, option_table
from ._records import Result
from ._solve import solve

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

OUR_NAMES = {"mip_rel_gap": "gap", "mip_abs_gap": "absolute_gap"}
STATUS_CODES = {"optimal": 0, "infeasible": 2, "unbounded": 3}


def is_one_constraint(given: Any) -> bool:
    """Whether this is (A, lb, ub) rather than three constraints."""
    if not isinstance(given, list | tuple) or len(given) != 3:
        return False
    try:
        return all(_arrays.numbers("", side).ndim <= 1 for side in given[1:])
    except Error:
        return False


def add_constraints(model: Model, given: Any) -> None:
    if hasattr(given, "A") or is_one_constraint(given):
        given = [given]
    if not np.iterable(given):
        raise Error("constraints must be a LinearConstraint, a tuple (A, lb, ub), or a list of those")
    for k, constraint in enumerate(given):
        if hasattr(constraint, "lb"):
            constraint = (constraint.A, constraint.lb, constraint.ub)
        if not isinstance(constraint, list | tuple) or not 1 <= len(constraint) <= 3:
            raise Error(f"constraints[{k}] must be a LinearConstraint or a tuple (A, lb, ub)")
        try:
            model.add_constraints(constraint[0], *map(np.squeeze, constraint[1:]))
        except Error as error:
            raise Error(f"constraints[{k}]: {error}") from None


def make_model(c: ArrayLike, integrality: ArrayLike, bounds: Any, constraints: Any) -> Model:
    cost = _arrays.finite("c", _arrays.sized("c", c, None))
    if cost.size == 0:
        raise Error("c has no entries")
    codes = _arrays.spread("integrality", np.squeeze(integrality), cost.size)
    _arrays.refuse("integrality", codes, ~np.isin(codes, range(len(TYPES))))
    if hasattr(bounds, "lb"):
        bounds = (bounds.lb, bounds.ub)
    if not np.iterable(bounds) or len(bounds := list(bounds)) not in (1, 2):
        raise Error("bounds must be a Bounds or a tuple (lb, ub)")
    lower, upper = map(np.squeeze, [*bounds, inf][:2])
    model = Model()
    model.add_variables(cost.size, "", lower, upper, [TYPES[int(code)] for code in codes])
    model.minimize(cost)
    add_constraints(model, constraints)
    return model


def translate(given: Mapping[str, OptionValue]) -> dict[str, OptionValue]:
    options = {OUR_NAMES.get(name, name): value for name, value in given.items() if name != "disp"}
    if options and (unknown := options.keys() - {option.name for option in option_table()}):
        warnings.warn(
            f"these options are unknown, and ignored: {sorted(unknown)}", RuntimeWarning, stacklevel=3
        )
        options = {name: value for name, value in options.items() if name not in unknown}
    return {**options, "log": print if given.get("disp") else None}


def fields(result: Result, is_linear: bool) -> dict[str, object]:
    status = STATUS_CODES.get(result.status, 1 if result.status.endswith("_limit") else 4)
    has_point = result.x is not None and status != 3
    has_tree = has_point and not is_linear
    return {
        "status": status,
        "message": f"{result.status}: {result.detail}" if result.detail else result.status,
        "success": status == 0,
        "x": result.x if has_point else None,
        "fun": result.objective if has_point else None,
        "mip_node_count": result.nodes if has_tree else None,
        "mip_dual_bound": (-inf if result.bound is None else result.bound) if has_tree else None,
        "mip_gap": (inf if result.gap is None else result.gap) if has_tree else None,
    }


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, OptionValue] | None = None,
) -> OptimizeResult:
    """Minimises c @ x, with the arguments and the result's fields of scipy.optimize.milp.

    `options` takes disp, presolve, time_limit, node_limit and mip_rel_gap, and any of branchwork's own.
    `status` is 0 for optimal, 1 for a limit, 2 for infeasible, 3 for unbounded and 4 otherwise.
    """
    # Importing this takes longer than all the rest of the package.
    from scipy.optimize import OptimizeResult

    integrality = 0 if integrality is None else integrality
    model = make_model(
        c, integrality, (0, inf) if bounds is None else bounds, [] if constraints is None else constraints
    )
    return OptimizeResult(fields(solve(model, **translate(options or {})), not np.any(integrality)))
