"""Models, solutions and bases in files. A file that cannot be read or written raises Error."""

from __future__ import annotations

import os
import warnings

from . import _core
from ._model import Model, handle_of
from ._options import Path
from ._records import Basis, Result


def read_model(path: Path) -> Model:
    """Reads MPS, CPLEX LP or AMPL .nl, compressed or not, and warns where other readers may differ."""
    handle, remarks = _core.read_model(os.fspath(path))
    for remark in remarks:
        warnings.warn(remark, stacklevel=2)
    return Model._wrap(handle)


def write_model(model: Model, path: Path) -> None:
    """Writes MPS (.mps, .qps) or CPLEX LP (.lp); a further .gz, .bz2 or .xz compresses."""
    _core.write_model(handle_of(model), os.fspath(path))


def read_solution(model: Model, path: Path) -> list[float | None]:
    """The value that the file gives to each variable, or None, as `Model.set_start` takes them."""
    return _core.read_solution(handle_of(model), os.fspath(path))


def write_solution(model: Model, result: Result, path: Path) -> None:
    """Writes the status, the objective and the variables' values."""
    _core.write_solution(handle_of(model), result, os.fspath(path))


def read_basis(model: Model, path: Path) -> Basis:
    """Reads a file in the MPS basis format."""
    return _core.read_basis(handle_of(model), os.fspath(path))


def write_basis(model: Model, basis: Basis, path: Path) -> None:
    """Writes a file in the MPS basis format."""
    _core.write_basis(handle_of(model), basis, os.fspath(path))
