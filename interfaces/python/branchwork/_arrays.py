"""Checked copies of the caller's vectors and matrices. An error names the argument and the entry."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Error

Vector: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intc]


class SparseLike(Protocol):
    """A sparse array or matrix of SciPy's, in any format."""

    def tocoo(self) -> Any: ...


MatrixLike: TypeAlias = ArrayLike | SparseLike

SYMMETRY_TOLERANCE = 1e-10


def is_sparse(given: object) -> bool:
    return hasattr(given, "tocoo")


def numbers(name: str, given: object) -> Vector:
    try:
        if np.iscomplexobj(given):  # type: ignore[arg-type]
            raise TypeError("they are complex")
        return np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise Error(f"{name} must hold real numbers: {error}") from None


def sized(name: str, given: object, size: int | None) -> Vector:
    """A vector of `size` entries, or of any size for None."""
    values = numbers(name, given)
    if values.ndim == 0 and size in (None, 1):
        return values.reshape(1)
    if values.ndim != 1 or size not in (None, values.size):
        wanted = "one dimension" if size is None else f"the shape ({size},)"
        raise Error(f"{name} has the shape {values.shape}, but must have {wanted}")
    return values


def spread(name: str, given: object, size: int) -> Vector:
    """As `sized`, but one number stands for all."""
    values = numbers(name, given)
    return np.full(size, values) if values.ndim == 0 else sized(name, values, size)


def refuse(name: str, values: Vector, bad: NDArray[np.bool_]) -> Vector:
    if bad.any():
        k = int(np.argmax(bad))
        raise Error(f"{name}[{k}] is {values[k]}")
    return values


def finite(name: str, values: Vector) -> Vector:
    return refuse(name, values, ~np.isfinite(values))


def bounds(lower: object, upper: object, size: int, prefix: str = "") -> tuple[Vector, Vector]:
    low, high = spread(f"{prefix}lower", lower, size), spread(f"{prefix}upper", upper, size)
    return refuse(f"{prefix}lower", low, ~(low < np.inf)), refuse(f"{prefix}upper", high, ~(high > -np.inf))


def positions(kind: str, given: Any, size: int) -> list[int]:
    """One or many positions, given as whole numbers or as variables."""
    found = []
    for item in given if np.iterable(given) else [given]:
        if isinstance(item, bool | np.bool_):
            raise TypeError(f"a {kind} cannot be given as a truth value")
        index = operator.index(getattr(item, "index", item))
        if not 0 <= index < size:
            raise Error(f"{kind} {index} is not one of the {size} that there are")
        found.append(index)
    return found


@dataclass(frozen=True)
class Matrix:
    """Finite entries, each once, by rows and then by columns."""

    shape: tuple[int, int]
    rows: Indices
    columns: Indices
    values: Vector

    @cached_property
    def start(self) -> Indices:
        """Where each row begins. It is kept, because the compiled module reads it in place."""
        return np.searchsorted(self.rows, np.arange(self.shape[0] + 1)).astype(np.intc)


def check_compressed(name: str, given: Any) -> None:
    """SciPy trusts these arrays, and would read outside them."""
    lines, length = given.shape if given.format == "csr" else given.shape[::-1]
    start, index = given.indptr, given.indices
    if len(start) != lines + 1 or start[0] != 0 or (np.diff(start) < 0).any():
        raise Error(f"{name}.indptr must have {lines + 1} entries that rise from 0")
    if start[-1] > min(len(index), len(given.data)):
        raise Error(f"{name}.indptr ends at {start[-1]}, beyond {name}.indices or {name}.data")
    outside = np.flatnonzero((index < 0) | (index >= length))
    if outside.size:
        raise Error(f"{name}.indices[{outside[0]}] is {index[outside[0]]}, outside [0, {length})")


def summed(shape: tuple[int, int], rows: Any, columns: Any, values: Vector) -> Matrix:
    width = max(shape[1], 1)
    places, slots = np.unique(rows.astype(np.int64) * width + columns, return_inverse=True)
    sums = np.bincount(slots, values, len(places)).astype(np.float64)
    return Matrix(shape, (places // width).astype(np.intc), (places % width).astype(np.intc), sums)


def from_sparse(name: str, given: Any) -> Matrix:
    if given.ndim == 1:
        given = given.reshape((1, -1))
    if given.ndim != 2:
        raise Error(f"{name} has the shape {given.shape}, but must have two dimensions")
    if given.format in ("csr", "csc"):
        check_compressed(name, given)
    listed = given.tocoo()
    for axis, index, size in zip(("row", "col"), (listed.row, listed.col), given.shape, strict=True):
        outside = np.flatnonzero((index < 0) | (index >= size))
        if outside.size:
            raise Error(f"{name}.{axis}[{outside[0]}] is {index[outside[0]]}, outside [0, {size})")
    return summed(given.shape, listed.row, listed.col, numbers(name, listed.data))


def from_dense(name: str, given: object) -> Matrix:
    full = np.atleast_2d(numbers(name, given))
    if full.ndim != 2:
        raise Error(f"{name} has the shape {full.shape}, but must have two dimensions")
    rows, columns = np.nonzero(full)
    shape = (full.shape[0], full.shape[1])
    return Matrix(shape, rows.astype(np.intc), columns.astype(np.intc), full[rows, columns])


def matrix(name: str, given: MatrixLike, variables: int) -> Matrix:
    """A matrix with a column for each variable. A vector is one row."""
    read = from_sparse(name, given) if is_sparse(given) else from_dense(name, given)
    if read.shape[1] != variables:
        raise Error(f"{name} has {read.shape[1]} columns for {variables} variables")
    bad = np.flatnonzero(~np.isfinite(read.values))
    if bad.size:
        raise Error(f"{name}[{read.rows[bad[0]]}, {read.columns[bad[0]]}] is {read.values[bad[0]]}")
    return read


def symmetric(name: str, given: MatrixLike, variables: int) -> Matrix:
    """The mean of a matrix and its transpose, which may differ by rounding errors only."""
    read = matrix(name, given, variables)
    if read.shape[0] != variables:
        raise Error(f"{name} has {read.shape[0]} rows for {variables} variables")
    rows, columns = np.concatenate([read.rows, read.columns]), np.concatenate([read.columns, read.rows])
    absent = np.zeros_like(read.values)
    own = summed(read.shape, rows, columns, np.concatenate([read.values, absent]))
    mirrored = summed(read.shape, rows, columns, np.concatenate([absent, read.values])).values
    largest = np.zeros(variables)
    np.maximum.at(largest, own.columns, np.abs(own.values))
    allowed = SYMMETRY_TOLERANCE * np.maximum(largest[own.rows], largest[own.columns])
    bad = np.flatnonzero(np.abs(own.values - mirrored) > allowed)
    if bad.size:
        k, i, j = bad[0], own.rows[bad[0]], own.columns[bad[0]]
        raise Error(
            f"{name}[{i}, {j}] is {own.values[k]} but {name}[{j}, {i}] is {mirrored[k]}: it must be symmetric"
        )
    return Matrix(read.shape, own.rows, own.columns, own.values / 2 + mirrored / 2)
