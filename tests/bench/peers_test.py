"""The parts of the comparison with peers that need no peer. BRANCHWORK_COMMAND names the program."""

import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import unittest
from itertools import groupby
from pathlib import Path
from types import SimpleNamespace

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS.parent / "bench/peers"))

from cp_sat import is_whole_model  # noqa: E402
from race import OURS, Row, attempt, primal_table, with_measures  # noqa: E402
from run_table import write_csv  # noqa: E402
from sets import Answer, Instance, judge  # noqa: E402
from solvers import Terms, read_incumbents  # noqa: E402

COMMAND = os.environ["BRANCHWORK_COMMAND"]
LIMIT = 10.0  # That of every run in the sample.
SAMPLE = list(csv.DictReader((TESTS / "bb/tune/runs-2.csv").read_text().splitlines()))


def number(text):
    return float(text) if text else None


def row_of(run):
    kind = {"": "", "inf": "inf"}.get(run["reference"], "opt")
    instance = Instance(run["model"], Path("m.mps"), kind, float(run["reference"] or "nan"))
    answer = Answer(
        run["status"],
        number(run["objective"]),
        float(run["seconds"]),
        run["sense"] == "maximize",
        incumbents=[tuple(map(float, word.split(":"))) for word in run["incumbents"].split()],
    )
    return Row(instance, OURS if run["setting"] == "a" else run["setting"], answer, run["verdict"], LIMIT)


def sample_rows():
    models = groupby(map(row_of, SAMPLE), key=lambda row: row.instance.name)
    return [row for _, line in models for row in with_measures(list(line), LIMIT)]


class PrimalMeasures(unittest.TestCase):
    expected = [(number(run["primal_gap"]), number(run["primal_integral"])) for run in SAMPLE]

    def test_agree_with_the_sample(self):
        found = [
            (row.primal.gap, row.primal.integral) if row.primal else (None, None) for row in sample_rows()
        ]
        self.assertEqual(found, self.expected)

    def test_survive_the_table_of_runs(self):
        with tempfile.TemporaryDirectory() as folder:
            write_csv(Path(folder, "runs.csv"), sample_rows(), LIMIT)
            done = subprocess.run(
                [COMMAND, "summary", f"{folder}/runs.csv", "--json", "-"], capture_output=True
            )
        runs = json.loads(done.stdout)["runs"]
        self.assertEqual([(run["primal_gap"], run["primal_integral"]) for run in runs], self.expected)

    def test_stand_beside_ours_on_the_same_models(self):
        line = primal_table(sample_rows(), [OURS, "b"]).splitlines()[-1]
        self.assertEqual(line.split(), ["b", "3", "50.000%", "6.6667", "0.000%", "2.3333"])

    def test_count_a_silent_solver_from_its_end(self):
        row = Row(Instance("m", Path("m.mps"), "opt", 5), OURS, Answer("optimal", 5, 3), "solved", 3)
        rows = with_measures([row], LIMIT)
        self.assertEqual(rows[0].primal.integral, 3)
        self.assertIn("by its last point", primal_table(rows, [OURS]))

    def test_hear_our_own_incumbents(self):
        path = TESTS / "samples/two_integers.lp"
        row = attempt(Instance("m", path, "opt", 21), path, OURS, Terms(1, 600, 1e-6, False), [COMMAND])
        self.assertEqual(row.answer.incumbents[-1][1], 21)

    def test_read_incumbents_of_version_one(self):
        self.assertEqual(read_incumbents(TESTS / "samples/incumbents-1.txt"), [(0.25, 12), (1.5, 21)])


class Grid(unittest.TestCase):
    def test_only_bounded_integers_are_searched_whole(self):
        for integer, upper, whole in [(True, 9, True), (False, 9, False), (True, math.inf, False)]:
            variables = SimpleNamespace(
                integers=[True, integer], lower_bounds=[0, 0], upper_bounds=[1, upper]
            )
            self.assertEqual(is_whole_model(variables), whole)

    def test_an_answer_counts_only_where_it_meets_the_reference(self):
        for kind, answer, verdict in [
            ("opt", Answer("grid_optimal", 5), "solved"),
            ("opt", Answer("grid_optimal", 6), "unsolved"),
            ("", Answer("grid_optimal", 5), "unsolved"),
            ("opt", Answer("grid_infeasible"), "unsolved"),
        ]:
            self.assertEqual(judge(Instance("m", Path("m.mps"), kind, 5), answer, 1e-6, LIMIT), verdict)


if __name__ == "__main__":
    unittest.main()
