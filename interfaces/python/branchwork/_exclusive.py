"""A solver works without the GIL, so something else has to keep a second caller out of it."""

from __future__ import annotations

import threading
from typing import Generic, TypeVar

from ._core import Error

Solver = TypeVar("Solver")


class Exclusive(Generic[Solver]):
    """Lends the solver to one `with` block at a time. To wait would deadlock a callback, so it refuses."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._lock = threading.Lock()

    def __enter__(self) -> Solver:
        if not self._lock.acquire(blocking=False):
            raise Error("this solver is in use, by another thread or by the solve that called back")
        return self._solver

    def __exit__(self, *exception: object) -> None:
        self._lock.release()
