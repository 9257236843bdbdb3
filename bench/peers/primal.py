"""Berthold's primal gap and primal integral, by the rules of docs/benchmarks.md."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from sets import Answer, Incumbent, Instance

# Values this small are zero but for the solvers' tolerances, and their ratio would be noise.
NEARLY_ZERO = 1e-6


@dataclass(frozen=True)
class Measures:
    gap: float
    integral: float  # In seconds.


def primal_gap(objective: float, reference: float) -> float:
    size = max(abs(objective), abs(reference))
    return 0.0 if size <= NEARLY_ZERO else min(1.0, abs(objective - reference) / size)


def primal_integral(incumbents: Sequence[Incumbent], reference: float, horizon: float) -> float:
    integral, since, gap = 0.0, 0.0, 1.0
    for seconds, objective in incumbents:
        until = min(max(seconds, since), horizon)
        integral += gap * (until - since)
        since, gap = until, primal_gap(objective, reference)
    return integral + gap * (horizon - since)


def history(answer: Answer) -> list[Incumbent]:
    """The incumbents, ending with the answer's own point, which not every solver announces."""
    if answer.objective is None:
        return []
    points = [(min(seconds, answer.seconds), value) for seconds, value in answer.incumbents or []]
    if not points or points[-1][1] != answer.objective:
        points.append((answer.seconds, answer.objective))
    return points


def known_value(instance: Instance) -> float | None:
    """Infinite for a model that is known to have no optimum."""
    if instance.kind in ("inf", "unbd"):
        return math.inf
    return instance.value if instance.kind in ("opt", "best") and math.isfinite(instance.value) else None


def measure(
    known: float | None, runs: Sequence[tuple[Answer, str]], time_limit: float
) -> list[Measures | None]:
    """For the answers on one model, each with its verdict."""
    reference = known if known is not None else found_value(runs)
    if reference is not None and math.isinf(reference):
        return [None] * len(runs)

    def of(answer: Answer, verdict: str) -> Measures | None:
        if verdict == "unsupported":
            return None
        if reference is None or answer.objective is None or verdict == "wrong":
            return Measures(1.0, time_limit)
        gap = primal_gap(answer.objective, reference)
        return Measures(gap, primal_integral(history(answer), reference, time_limit))

    return [of(*run) for run in runs]


def found_value(runs: Sequence[tuple[Answer, str]]) -> float | None:
    """What the runs themselves say of the optimum: the best value, or infinity if there is none."""
    proved = {answer.status for answer, verdict in runs if verdict == "solved"}
    points = [
        (-answer.objective if answer.maximize else answer.objective, answer.objective)
        for answer, verdict in runs
        if answer.objective is not None and verdict != "wrong"
    ]
    if "unbounded" in proved or ("infeasible" in proved and not points):
        return math.inf
    return min(points)[1] if points else None
