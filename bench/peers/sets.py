"""Folders of reference models, and judging an answer against their reference.solu."""

import gzip
import math
from dataclasses import dataclass
from pathlib import Path

FORMATS = {".mps", ".qps", ".lp", ".nl"}

Incumbent = tuple[float, float]  # Seconds into the solve, and the objective.


@dataclass(frozen=True)
class Instance:
    name: str
    path: Path
    kind: str  # opt, best, inf, unbd, or empty without a reference
    value: float

    @property
    def format(self) -> str:
        return Path(self.path.name.removesuffix(".gz")).suffix

    def unpack(self, folder: Path) -> Path:
        """A plain copy, since not every peer reads every format compressed."""
        data = self.path.read_bytes()
        target = folder / (self.name + (".mps" if self.format == ".qps" else self.format))
        target.write_bytes(gzip.decompress(data) if self.path.suffix == ".gz" else data)
        return target


@dataclass(frozen=True)
class Answer:
    status: str  # as branchwork's statuses, or unsupported, crashed, grid_optimal or grid_infeasible
    objective: float | None = None
    seconds: float = 0.0
    maximize: bool = False
    nodes: int = 0  # Known only for branchwork.
    incumbents: list[Incumbent] | None = None  # None if the solver does not report them.


def read_set(folder: Path, subset: str | None, only: list[str]) -> list[Instance]:
    references: dict[str, tuple[str, float]] = {}
    for fields in map(str.split, (folder / "reference.solu").read_text().splitlines()):
        if len(fields) >= 2 and fields[0].startswith("="):
            references[fields[1]] = (fields[0].strip("="), float(fields[2]) if fields[2:] else math.nan)
    plain = {path: Path(path.name.removesuffix(".gz")) for path in sorted(folder.iterdir())}
    paths = {name.stem: path for path, name in plain.items() if name.suffix in FORMATS}
    names = only or ((folder / f"{subset}.list").read_text().split() if subset else list(paths))
    if missing := [name for name in names if name not in paths]:
        raise ValueError(f"{folder} has no model {', '.join(missing)}")
    if not names:
        raise ValueError(f"{folder} holds no models")
    return [Instance(name, paths[name], *references.get(name, ("", math.nan))) for name in names]


def judge(instance: Instance, answer: Answer, gap: float, time_limit: float) -> str:
    """One of solved, unsolved, wrong and unsupported."""
    if answer.status == "unsupported":
        return answer.status
    verdicts = {"inf": "infeasible", "unbd": "unbounded"}
    in_time = "solved" if answer.seconds <= time_limit else "unsolved"
    if answer.status in verdicts.values():
        return in_time if not instance.kind or verdicts.get(instance.kind) == answer.status else "wrong"
    proved = answer.status == "optimal"
    # Nonlinear references are local optima too.
    local = answer.status == "locally_optimal" and instance.format == ".nl"
    # An optimum over a grid of values proves nothing, so it counts only where it meets the reference.
    on_grid = answer.status == "grid_optimal" and instance.kind in ("opt", "best")
    if answer.objective is None or not (proved or local or on_grid):
        return "unsolved"
    if instance.kind in verdicts:
        return "wrong"
    slack = max(1e-5, 2 * gap) * max(1.0, abs(instance.value))
    excess = (answer.objective - instance.value) * (-1 if answer.maximize else 1)
    if excess > slack:
        return "wrong" if proved else "unsolved"
    return "wrong" if excess < -slack and instance.kind == "opt" else in_time
