"""Nonlinear terms that the caller's code computes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import combinations_with_replacement, product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Vector
from ._core import Error, Variable


@dataclass(frozen=True, kw_only=True)
class NonlinearFunctions:
    """Terms that are added to the objective and the constraints of a linear model. All are optional.

    Each function gets the values of all variables. Where it is undefined it returns NaN, and the solver tries
    a shorter step. Derivatives that are left out are estimated by differences.

    `constraints` returns an entry for each of the model's constraints. `jacobian` returns a dense matrix; or,
    if `jacobian_pattern` lists each (constraint, variable) that matters, the entries in that order.
    `hessian(x, w, y)` is that of w * objective + y @ constraints: a dense symmetric matrix, or the entries
    for `hessian_pattern`, which lists one of each symmetric pair.
    """

    objective: Callable[[Vector], float] | None = None
    gradient: Callable[[Vector], ArrayLike] | None = None
    constraints: Callable[[Vector], ArrayLike] | None = None
    jacobian: Callable[[Vector], ArrayLike] | None = None
    jacobian_pattern: Iterable[tuple[int, Variable | int]] | None = None
    hessian: Callable[[Vector, float, Vector], ArrayLike] | None = None
    hessian_pattern: Iterable[tuple[Variable | int, Variable | int]] | None = None

    def __post_init__(self) -> None:
        for part, whole in (
            ("gradient", "objective"),
            ("jacobian", "constraints"),
            ("jacobian_pattern", "constraints"),
            ("hessian_pattern", "hessian"),
        ):
            if getattr(self, part) is not None and getattr(self, whole) is None:
                raise Error(f"{part} is given without {whole}")
        # An iterator would be used up by the first solve.
        for name in ("jacobian_pattern", "hessian_pattern"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, tuple(getattr(self, name)))


def checked(name: str, function: Callable[..., Any] | None, size: int) -> Callable[..., Vector] | None:
    if function is None:
        return None

    def call(*arguments: object) -> Vector:
        answer = function(*arguments)
        if answer is None:
            raise Error(f"{name} returned None")
        return _arrays.sized(f"what {name} returned", answer, size)

    return call


def dense(name: str, answer: object, shape: tuple[int, int]) -> Vector:
    values = np.atleast_2d(_arrays.numbers(f"what {name} returned", answer))
    if values.shape != shape:
        raise Error(f"what {name} returned has the shape {values.shape}, but must have the shape {shape}")
    return values


def pairs(pattern: Iterable[tuple[Any, Any]], kind: str, rows: int, variables: int) -> list[tuple[int, int]]:
    listed = list(pattern)
    first = _arrays.positions(kind, [i for i, _ in listed], rows)
    return list(zip(first, _arrays.positions("variable", [j for _, j in listed], variables), strict=True))


def jacobian_of(given: NonlinearFunctions, m: int, n: int) -> dict[str, object]:
    jacobian = given.jacobian
    if given.constraints is None:
        return {}
    if given.jacobian_pattern is not None:
        pattern = pairs(given.jacobian_pattern, "constraint", m, n)
        return {"jacobian": checked("jacobian", jacobian, len(pattern)), "jacobian_pattern": pattern}
    entries = None if jacobian is None else lambda x: dense("jacobian", jacobian(x), (m, n)).ravel()
    return {"jacobian": entries, "jacobian_pattern": product(range(m), range(n))}


def hessian_of(given: NonlinearFunctions, n: int) -> dict[str, object]:
    hessian = given.hessian
    if hessian is None:
        return {}
    if given.hessian_pattern is not None:
        pattern = pairs(given.hessian_pattern, "variable", n, n)
        return {"hessian": checked("hessian", hessian, len(pattern)), "hessian_pattern": pattern}
    triangle = np.triu_indices(n)

    def entries(x: Vector, objective_weight: float, row_weights: Vector) -> Vector:
        full = dense("hessian", hessian(x, objective_weight, row_weights), (n, n))
        if not np.isfinite(full).all():
            return np.full(len(triangle[0]), np.nan)
        _arrays.symmetric("hessian", full, n)
        return full[triangle]

    return {"hessian": entries, "hessian_pattern": combinations_with_replacement(range(n), 2)}


def for_core(given: NonlinearFunctions | None, shape: tuple[int, int]) -> dict[str, object]:
    """The functions, made to return flat arrays of the right size."""
    if given is None:
        return {}
    m, n = shape
    return {
        "objective": checked("objective", given.objective, 1),
        "gradient": checked("gradient", given.gradient, n),
        "constraints": checked("constraints", given.constraints, m),
        "jacobian": None,
        "hessian": None,
        **jacobian_of(given, m, n),
        **hessian_of(given, n),
    }
