"""Solving a model."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeAlias

from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Vector
from ._core import Stop, Variable
from ._functions import NonlinearFunctions, for_core
from ._handlers import Handler, Separator, handler_for_core, rows_from
from ._model import Model, handle_of
from ._options import OptionValue
from ._records import Iis, NodeReport, Point, Result

Log: TypeAlias = Callable[[str], object]


def solve(
    model: Model,
    functions: NonlinearFunctions | None = None,
    *,
    log: Log | None = None,
    stop: Stop | None = None,
    on_root: Callable[[Point], object] | None = None,
    on_node: Callable[[NodeReport], object] | None = None,
    on_incumbent: Callable[[Point], object] | None = None,
    on_bound: Callable[[float], object] | None = None,
    lazy_constraints: Separator | None = None,
    user_cuts: Separator | None = None,
    heuristic: Callable[[Vector], ArrayLike | None] | None = None,
    branching_rule: Callable[[Vector, list[Variable]], Variable | None] | None = None,
    handlers: Iterable[Handler] = (),
    concurrent: bool = False,
    **options: OptionValue,
) -> Result:
    """Solves an LP, QP or NLP, with or without integers, and checks the answer against the model.

    It is silent unless `log`, such as `print`, takes its lines. Ctrl-C raises KeyboardInterrupt, and
    `stop.request()` ends the solve as "interrupted". An exception from a callback reaches the caller.

    The callbacks apply to models with integers. They may run on any thread, but never two at once; only
    `functions` may be called from several threads together, unless `threads` is 1.

    on_root, on_incumbent: hear the first relaxation's optimum, and each improving solution.
    on_node, on_bound: hear each node, and the proven bound now and then.
    lazy_constraints: sees each would-be solution, and returns linear constraints that it violates.
    user_cuts: sees fractional points, and returns linear constraints that every solution satisfies.
    heuristic: sees fractional points, and may return a point to try.
    branching_rule: sees a point and its fractional variables, and may return the one to branch on.
    handlers: constraints of your own.
    concurrent: lets these last five run on several threads at once, as far as they release the GIL.
    """
    handle = handle_of(model)
    variables = model.variables

    def guess(point: Vector) -> Vector | None:
        answer = heuristic(point) if heuristic else None
        return None if answer is None else _arrays.sized("what heuristic returned", answer, len(variables))

    def choose(point: Vector, fractional: list[int]) -> int | None:
        answer = branching_rule(point, [variables[j] for j in fractional]) if branching_rule else None
        return None if answer is None else model._one(answer)

    callbacks = {
        "on_root": on_root,
        "on_node": on_node,
        "on_incumbent": on_incumbent,
        "on_bound": on_bound,
        "lazy_constraints": rows_from("lazy_constraints", lazy_constraints),
        "user_cuts": rows_from("user_cuts", user_cuts),
        "heuristic": heuristic and guess,
        "branching_rule": branching_rule and choose,
        "handlers": [handler_for_core(model, handler, k) for k, handler in enumerate(handlers)],
        "concurrent": bool(concurrent),
    }
    return _core.solve(handle, for_core(functions, handle.shape()), callbacks, options, log, stop)


def solve_nlp(
    model: Model,
    functions: NonlinearFunctions | None = None,
    *,
    start: Result | None = None,
    log: Log | None = None,
    stop: Stop | None = None,
    **options: OptionValue,
) -> Result:
    """Finds a local optimum by SQP alone, ignoring integrality. All callbacks run on the calling thread.

    It begins at the variables' start values; or with the point, working set and multipliers of `start`, an
    earlier result for a model of the same size.
    """
    handle = handle_of(model)
    return _core.solve_nlp(handle, for_core(functions, handle.shape()), start, options, log, stop)


def find_iis(
    model: Model, *, log: Log | None = None, stop: Stop | None = None, **options: OptionValue
) -> Iis:
    """Finds bounds of variables and linear constraints that conflict, while any fewer of them do not."""
    return _core.find_iis(handle_of(model), options, log, stop)
