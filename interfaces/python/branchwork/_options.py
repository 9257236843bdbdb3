"""Options are keyword arguments of the solvers. None leaves one at its default."""

from __future__ import annotations

import os
from typing import Any, TypeAlias

from . import _core
from ._records import OptionInfo

Path: TypeAlias = str | os.PathLike[str]
# A number, a truth value, the name of a choice, or a path. The option's own entry decides which.
OptionValue: TypeAlias = Any


def keyword(name: str) -> str:
    return name.replace("-", "_")


def option_table() -> list[OptionInfo]:
    """Every option."""
    return [OptionInfo(keyword(name), *rest) for name, *rest in _core.option_table()]


def read_options(path: Path) -> dict[str, OptionValue]:
    """The options that a file changes, for `solve(model, **read_options(path))`."""
    return {keyword(name): value for name, value in _core.read_options(os.fspath(path)).items()}
