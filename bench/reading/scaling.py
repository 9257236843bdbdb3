"""How the CPU time and the memory to read and presolve grow when a file grows tenfold.

Each shape is read as MPS and presolved as a MIP, and read as LP and presolved as an LP. If highspy is
installed, HiGHS reads the small MPS file too. The exit status is 1 if a ratio exceeds 12 or HiGHS is faster.
"""

import argparse
import importlib.util
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

SHAPES = ["scattered", "staircase", "transport", "knapsacks", "chain"]
SUFFIXES = {"mip": ".mps", "lp": ".lp"}
LARGEST_RATIO = 12


class Cost(NamedTuple):
    reading: float
    presolving: float
    megabytes: float

    @property
    def seconds(self) -> float:
        return self.reading + self.presolving


def measure(program: str, file: Path, kind: str, repeats: int) -> list[Cost]:
    """Each run is a new process."""
    outputs = [
        subprocess.run([program, file, kind], capture_output=True, check=True).stdout for _ in range(repeats)
    ]
    return [Cost(*map(float, output.split())) for output in outputs]


def mean(runs: list[Cost]) -> Cost:
    return Cost(*map(statistics.fmean, zip(*runs, strict=True)))


def highs_seconds(file: Path) -> float | None:
    if file.suffix != ".mps" or importlib.util.find_spec("highspy") is None:
        return None
    highspy = importlib.import_module("highspy")
    highs = highspy.Highs()
    highs.silent()
    start = time.process_time()
    if highs.readModel(str(file)) != highspy.HighsStatus.kOk:
        raise RuntimeError(f"HiGHS cannot read {file}")
    return time.process_time() - start


def written(program: str, shape: str, nonzeros: int, folder: Path, suffix: str) -> Path:
    file = folder / f"{shape}-{nonzeros}{suffix}"
    if not file.exists():
        subprocess.run([program, shape, str(nonzeros), file], check=True)
    return file


def compare(program: str, shape: str, kind: str, folder: Path, arguments: argparse.Namespace) -> bool:
    file, large_file = (
        written(program, shape, nonzeros, folder, SUFFIXES[kind])
        for nonzeros in (arguments.nonzeros // 10, arguments.nonzeros)
    )
    # A shared machine's speed drifts, so the two sizes take turns.
    small_runs, large_runs = measure(program, file, kind, 3), []
    for _ in range(arguments.rounds):
        large_runs += measure(program, large_file, kind, 1)
        small_runs += measure(program, file, kind, 3)
    small, large = mean(small_runs), mean(large_runs)
    highs = highs_seconds(file)
    # Longer names make ten times the nonzeros up to eleven times the file.
    tenfold = 10 * file.stat().st_size / large_file.stat().st_size
    ratios = tenfold * large.seconds / small.seconds, tenfold * large.megabytes / small.megabytes
    print(
        f"{shape:11}{file.suffix:6}{kind:9}{small.seconds:7.2f}{large.seconds:8.2f}{ratios[0]:7.1f}"
        f"{small.megabytes:9.0f}{large.megabytes:9.0f}{ratios[1]:7.1f}{small.reading:9.2f}",
        "" if highs is None else f"{highs:8.2f}",
        flush=True,
    )
    return max(ratios) <= LARGEST_RATIO and (highs is None or small.reading <= highs)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run reading", description=__doc__)
    parser.add_argument("program", help=argparse.SUPPRESS)
    parser.add_argument("--nonzeros", type=int, default=10_000_000, help="of the large file")
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=SHAPES)
    parser.add_argument("--rounds", type=int, default=2, help="runs of the large file")
    parser.add_argument("--folder", type=Path, help="keeps the files, 3.5 GB, for another run")
    arguments = parser.parse_args()
    print("shape      file  presolve small s large s  ratio small MB large MB  ratio  reading    HiGHS")
    with tempfile.TemporaryDirectory() as folder:
        passed = [
            compare(arguments.program, shape, kind, arguments.folder or Path(folder), arguments)
            for shape in arguments.shapes
            for kind in SUFFIXES
        ]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
