"""The runs as a CSV file in the format of `branchwork bench`."""

import csv
from pathlib import Path

from primal import history, known_value
from race import Row

FORMAT = 2
COLUMNS = ["model", "setting", "status", "verdict", "objective", "seconds", "time_limit", "format"]
COLUMNS += ["primal_gap", "primal_integral", "sense", "reference", "incumbents"]


def fields(row: Row, time_limit: float) -> list[object]:
    name, answer = row.instance.name, row.answer
    name = "'" + name if name[0] in "=+-@'" else name  # A spreadsheet would take it for a formula.
    return [
        *(name, row.solver, answer.status, row.verdict, answer.objective, answer.seconds, time_limit, FORMAT),
        *((row.primal.gap, row.primal.integral) if row.primal else (None, None)),
        "maximize" if answer.maximize else "minimize",
        known_value(row.instance),
        " ".join(f"{seconds}:{objective}" for seconds, objective in history(answer)),
    ]


def write_csv(path: Path, rows: list[Row], time_limit: float) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        writer.writerows(fields(row, time_limit) for row in rows if row.verdict != "unsupported")
