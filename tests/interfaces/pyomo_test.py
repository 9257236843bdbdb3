"""Drives the command from Pyomo, as a user would. BRANCHWORK_COMMAND names the built command."""

import math
import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

import pyomo.environ as pyo
from pyomo.opt import TerminationCondition

COMMAND = os.environ["BRANCHWORK_COMMAND"]


def solve(model, **options):
    solver = pyo.SolverFactory("asl:branchwork", executable=COMMAND)
    solver.options.update(options)
    results = solver.solve(model, load_solutions=False)
    if results.solver.termination_condition == TerminationCondition.optimal:
        model.solutions.load_from(results)
    return results.solver


def linear_model(domain):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(within=domain)
    model.y = pyo.Var(within=domain)
    model.wood = pyo.Constraint(expr=2 * model.x + 5 * model.y <= 15)
    model.time = pyo.Constraint(expr=2 * model.x - 2 * model.y <= 5)
    model.profit = pyo.Objective(expr=3 * model.x + 4 * model.y, sense=pyo.maximize)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def market_split():
    """Far too hard to finish, and it always has a solution."""
    numbers = random.Random(1)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(60), within=pyo.Binary)
    model.slack = pyo.Var(range(7), within=pyo.NonNegativeReals)
    model.rows = pyo.ConstraintList()
    for slack in model.slack.values():
        weights = [numbers.randrange(100) for _ in model.x]
        model.rows.add(sum(w * model.x[j] for j, w in enumerate(weights)) + slack == sum(weights) // 2)
    model.cost = pyo.Objective(expr=sum(model.slack.values()))
    return model


class PyomoTest(unittest.TestCase):
    def assert_solved(self, model, **options):
        self.assertEqual(solve(model, **options).termination_condition, TerminationCondition.optimal)

    def test_is_available(self):
        self.assertTrue(pyo.SolverFactory("asl:branchwork", executable=COMMAND).available())

    def test_lp_with_duals(self):
        model = linear_model(pyo.NonNegativeReals)
        self.assert_solved(model)
        self.assertAlmostEqual(model.profit(), 17.5)
        self.assertAlmostEqual(model.dual[model.wood], 1)
        self.assertAlmostEqual(model.dual[model.time], 0.5)

    def test_milp_and_options(self):
        model = linear_model(pyo.NonNegativeIntegers)
        self.assert_solved(model, node_selection="depth-first", threads=1)
        self.assertEqual((model.x.value, model.y.value), (2, 2))
        self.assert_solved(model, relax="true")
        self.assertAlmostEqual(model.profit(), 17.5)

    def test_nlp_with_duals_and_a_named_expression(self):
        model = pyo.ConcreteModel()
        x = model.x = pyo.Var(range(4), bounds=(1, 5), initialize={0: 1, 1: 5, 2: 5, 3: 1})
        model.ends = pyo.Expression(expr=x[0] * x[3])
        model.cost = pyo.Objective(expr=model.ends * (x[0] + x[1] + x[2]) + x[2])
        model.product = pyo.Constraint(expr=model.ends * x[1] * x[2] >= 25)
        model.sphere = pyo.Constraint(expr=sum(x[j] ** 2 for j in x) == 40)
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        self.assert_solved(model)
        self.assertAlmostEqual(model.cost(), 17.0140173, places=6)
        self.assertAlmostEqual(model.dual[model.product], 0.5522937, places=6)
        self.assertAlmostEqual(model.dual[model.sphere], -0.1614686, places=6)

    def test_minlp(self):
        model = pyo.ConcreteModel()
        model.k = pyo.Var(within=pyo.Integers, bounds=(0, 9))
        model.x = pyo.Var(bounds=(0, None))
        model.limit = pyo.Constraint(expr=pyo.exp(model.x) + model.k**2 <= 30)
        model.gain = pyo.Objective(expr=2 * model.x + model.k, sense=pyo.maximize)
        for method in ("outer-approximation", "branch-and-bound"):
            self.assert_solved(model, minlp_method=method)
            self.assertEqual(model.k.value, 4)
            self.assertAlmostEqual(model.x.value, math.log(14), places=6)

    def test_special_ordered_set(self):
        model = pyo.ConcreteModel()
        model.x = pyo.Var([1, 2, 3], bounds=(0, 1))
        model.set = pyo.SOSConstraint(var=model.x, sos=2)
        model.gain = pyo.Objective(expr=3 * model.x[1] + model.x[2] + 2 * model.x[3], sense=pyo.maximize)
        self.assert_solved(model)
        self.assertAlmostEqual(model.gain(), 4)

    def test_infeasible(self):
        model = linear_model(pyo.NonNegativeReals)
        model.circle = pyo.Constraint(expr=(model.x - 20) ** 2 + model.y**2 <= 1)
        self.assertEqual(solve(model).termination_condition, TerminationCondition.infeasible)

    def test_time_limit(self):
        outcome = solve(market_split(), time_limit=0.2, threads=1)
        self.assertEqual(outcome.termination_condition, TerminationCondition.maxIterations)
        self.assertIn("time_limit", outcome.message)

    def test_reduced_costs_come_as_a_suffix(self):
        model = linear_model(pyo.NonNegativeReals)
        model.x.setub(1)
        model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        self.assert_solved(model, outlev=0, timelim=60)
        self.assertAlmostEqual(model.rc[model.x], 3 - 2 * 0.8)
        self.assertAlmostEqual(model.rc[model.y], 0)

    def test_the_bound_comes_as_a_suffix_after_a_limit(self):
        model = market_split()
        model.cost.expr += 5
        model.bestbound = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        pyo.SolverFactory("asl:branchwork", executable=COMMAND).solve(model, options={"nodelim": 50})
        self.assertAlmostEqual(model.bestbound[model.cost], 5, places=4)
        self.assertGreater(model.cost(), 5)

    def test_the_customary_keywords(self):
        model = linear_model(pyo.NonNegativeReals)
        model.second = pyo.Objective(expr=model.y, sense=pyo.maximize)
        with tempfile.TemporaryDirectory() as folder:
            stub = str(Path(folder) / "model")
            model.write(stub + ".nl")
            for number, objective in ((1, 17.5), (2, 3), (0, 0)):
                words = [COMMAND, "-s", stub, "version", "outlev=0", f"objno={number}"]
                self.assertRegex(subprocess.check_output(words, text=True), r"\Abranchwork [0-9.]+\n\Z")
                answer = Path(stub + ".sol").read_text()
                self.assertAlmostEqual(float(answer.splitlines()[0].split()[-1]), objective)
                self.assertIn(f"objno {max(number - 1, 0)} 0", answer)
            refused = subprocess.run([COMMAND, stub, "-AMPL", "objno=3"], capture_output=True, text=True)
            self.assertIn("no objective 3", refused.stderr)

    def test_the_command_line_wins_over_the_environment(self):
        with tempfile.TemporaryDirectory() as folder:
            stub = str(Path(folder) / "model")
            linear_model(pyo.NonNegativeIntegers).write(stub + ".nl")
            environment = {**os.environ, "branchwork_options": "log_level 0 relax='true'"}

            def run(*words):
                return subprocess.run(
                    [COMMAND, stub, "-AMPL", *words], env=environment, capture_output=True, text=True
                )

            for words, objective in (((), "objective 17.5"), (("relax=false",), "objective 14")):
                done = run(*words)
                self.assertEqual((done.returncode, done.stdout), (0, ""))
                self.assertIn(objective, Path(stub + ".sol").read_text())
            refused = run("no_such_option=1")
            self.assertEqual(refused.returncode, 2)
            self.assertRegex(refused.stderr, "no.such.option")


if __name__ == "__main__":
    unittest.main()
